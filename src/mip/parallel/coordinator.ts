/**
 * One search on several threads, by work stealing. The calling thread searches as ever. It lends an idle worker its
 * most promising open subtrees, and when it runs out itself it asks for part of one back. Solutions go to all.
 * Workers are started only once a search has run for a while, and nothing ever waits for them to start.
 *
 * Invariant: a lent subtree is remembered, and counts in the bound, until its worker reports it done. If the worker
 * fails or falls silent the whole subtree is taken back, with a warning, so a death may repeat work but loses none.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Subtree } from "../search/queue.js";
import type { Search } from "../search/search.js";
import { type Failure, type Link, type Order, POLL_MILLISECONDS, type Report } from "./messages.js";
import { giveAway, take } from "./subtrees.js";
import type { WorkerPool } from "./workers.js";

const SPAWN_AFTER_SECONDS = 0.2;
/** A worker that says nothing for this long, while the others wait for it, is given up. */
const SILENCE_SECONDS = 1.5;

/** A worker idles for about a millisecond between loans, so they grow until one lasts this long. */
const LOAN_SECONDS = 0.03;
const LARGEST_BATCH = 256;

interface Worker {
  readonly link: Link<Order, Report | Failure>;
  readonly number: number;
  /** The job that it was last sent, whether it is ready for a subtree of that, and the best value that it knows. */
  job: number;
  ready: boolean;
  knows: number;
  /** What it was lent and when, and how many subtrees to lend it next. */
  lent: Subtree[] | undefined;
  lentAt: number;
  batch: number;
  bound: number;
  asked: boolean;
  heardAt: number;
}

export class Coordinator implements WorkerPool {
  private workers: Worker[] | undefined = undefined;
  private job = 0;
  private onFinding: ((finding: unknown) => void) | undefined = undefined;
  private spawnAt: number | undefined = undefined;
  /** The caller's own milliseconds between pauses. */
  private readonly slice: number;

  /** `spawnWorker` throws if no thread can be had. */
  constructor(
    private readonly run: Run,
    private readonly spawnWorker: () => Link<Order, Report | Failure>,
  ) {
    this.slice = run.clock.slice;
  }

  *solve(search: Search, describe: (worker: number) => unknown, onFinding?: (finding: unknown) => void): Steps<void> {
    this.onFinding = onFinding;
    const { clock } = this.run;
    const { slice } = this;
    let pauses = 0;
    this.job++;
    this.spawnAt ??= clock.seconds + SPAWN_AFTER_SECONDS;
    try {
      for (;;) {
        for (const _pause of search.solve()) {
          this.exchangeMessages(search, describe);
          // The search pauses far more often for messages than the caller needs.
          if (++pauses % Math.ceil(slice / clock.slice) === 0) yield;
        }
        if (clock.stopped || search.suspended || search.lentBound === undefined) return;
        const idleSince = clock.seconds;
        while (search.exhausted && search.lentBound !== undefined && !clock.stopped && !search.suspended) {
          this.exchangeMessages(search, describe);
          this.dropSilent(search, idleSince);
          if (search.exhausted && search.lentBound !== undefined) this.workers?.[0]?.link.wait(POLL_MILLISECONDS);
          if (!clock.due()) continue;
          search.announce();
          yield;
        }
        if (search.suspended) return;
      }
    } finally {
      for (const worker of this.workers ?? []) if (worker.job === this.job) worker.link.post({ type: "rest" });
    }
  }

  dismiss(): void {
    for (const { link } of this.workers ?? []) link.close();
    this.workers = [];
    this.run.clock.slice = this.slice;
  }

  private exchangeMessages(search: Search, describe: (worker: number) => unknown): void {
    if (this.workers === undefined && this.run.clock.seconds < (this.spawnAt ?? 0)) return;
    this.workers ??= this.spawn();
    let wanted = search.exhausted;
    for (const worker of this.workers) {
      const { link } = worker;
      if (worker.job !== this.job) this.sendJob(worker, search, describe(worker.number));
      if (!this.receiveReports(worker, search)) continue;
      if (search.bestObjective < worker.knows) link.post({ type: "beat", objective: search.bestObjective });
      worker.knows = search.bestObjective;
      if (!worker.ready || worker.lent) continue;
      const subtrees = giveAway(search, worker.batch);
      wanted ||= subtrees.length === 0;
      if (subtrees.length === 0) continue;
      const bound = Math.min(...subtrees.map((subtree) => subtree.bound));
      Object.assign(worker, { lent: subtrees, lentAt: this.run.clock.seconds, bound, asked: false });
      link.post({ type: "explore", subtrees });
      this.updateLentBound(search);
    }
    for (const worker of this.workers) {
      if (!wanted || !worker.lent || worker.asked) continue;
      worker.asked = true;
      worker.link.post({ type: "split" });
    }
  }

  private spawn(): Worker[] {
    const { run } = this;
    const workers: Worker[] = [];
    for (let number = 0; number < run.threads - 1; number++) {
      const link = this.trySpawn();
      if (link === undefined) break;
      workers.push({
        link,
        number,
        job: 0,
        ready: false,
        knows: Infinity,
        lent: undefined,
        lentAt: 0,
        batch: 1,
        bound: Infinity,
        asked: false,
        heardAt: 0,
      });
      run.clock.slice = POLL_MILLISECONDS;
    }
    run.statistics.threads = Math.max(run.statistics.threads, 1 + workers.length);
    return workers;
  }

  private trySpawn(): Worker["link"] | undefined {
    try {
      return this.spawnWorker();
    } catch (error) {
      this.warn(`could not be started (${error})`);
      return undefined;
    }
  }

  /** Takes in a worker's messages. False if it has failed. */
  private receiveReports(worker: Worker, search: Search): boolean {
    for (let message = worker.link.receive(); message; message = worker.link.receive()) {
      if ("error" in message) {
        this.drop(worker, search, `failed (${message.error})`);
        return false;
      }
      this.handleReport(worker, message, search);
    }
    return true;
  }

  private sendJob(worker: Worker, { cutoff }: Search, job: unknown): void {
    const { gap, memoryLimit, threads } = this.run;
    const { kernels, simplex, disable } = this.run.options;
    const options = { gap, kernels, simplex, disable, memoryLimit: Math.max(1, memoryLimit / threads) };
    Object.assign(worker, { job: this.job, ready: false, knows: Infinity, lent: undefined });
    worker.link.post({ type: "job", id: this.job, worker: worker.number, job, options, cutoff });
  }

  private handleReport(worker: Worker, report: Report, search: Search): void {
    const { statistics, clock } = this.run;
    statistics.nodes += report.nodes;
    statistics.pivots += report.pivots;
    worker.heardAt = clock.seconds;
    if (report.finding) this.onFinding?.(report.finding);
    if (report.finding || report.id !== this.job) return;
    worker.ready = true;
    if (report.givenBack.length > 0) {
      take(search, report.givenBack);
      worker.asked = false;
    }
    if (worker.lent) worker.bound = report.bound;
    if (worker.lent && report.idle) {
      search.discard(report.bound);
      worker.lent = undefined;
      const brief = clock.seconds - worker.lentAt < LOAN_SECONDS;
      worker.batch = brief ? Math.min(2 * worker.batch, LARGEST_BATCH) : Math.ceil(worker.batch / 2);
    }
    this.updateLentBound(search);
    if (report.solution) search.offer(report.solution, "relaxation");
  }

  private dropSilent(search: Search, idleSince: number): void {
    const now = this.run.clock.seconds;
    for (const worker of this.workers ?? []) {
      const silent = now - Math.max(idleSince, worker.heardAt) >= SILENCE_SECONDS;
      if (worker.lent && silent) this.drop(worker, search, "stopped answering");
    }
  }

  private drop(worker: Worker, search: Search, what: string): void {
    worker.link.close();
    if (worker.lent && worker.job === this.job) take(search, worker.lent);
    this.workers = this.workers?.filter((other) => other !== worker);
    this.updateLentBound(search);
    this.warn(what);
  }

  private warn(what: string): void {
    const { warnings } = this.run;
    const warning = `A worker thread ${what}. The solve went on without it, and its result holds.`;
    if (!warnings.includes(warning)) warnings.push(warning);
  }

  private updateLentBound(search: Search): void {
    const busy = this.workers?.filter(({ job, lent }) => job === this.job && lent) ?? [];
    search.lentBound = busy.length > 0 ? Math.min(...busy.map(({ bound }) => bound)) : undefined;
  }
}
