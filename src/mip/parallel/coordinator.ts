/**
 * One search on several threads, by work stealing. The calling thread searches as ever. It lends an idle worker its
 * most promising open subtrees, and when it runs out itself it asks for part of one back. Solutions go to all.
 * Workers are started only once a search has run for a while, and nothing ever waits for them to start.
 *
 * Invariant: a lent subtree is remembered, and counts in the bound, until its worker reports it done. If the worker
 * falls silent the whole subtree is taken back, so a death may repeat work but loses none.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Subtree } from "../search/queue.js";
import type { Search } from "../search/search.js";
import { type Link, type Order, POLL_MILLISECONDS, type Report } from "./messages.js";
import type { WorkerPool } from "./workers.js";

const SPAWN_AFTER_SECONDS = 0.2;
/** A worker that says nothing for this long, while the others wait for it, is given up. */
const SILENCE_SECONDS = 1.5;

/** A worker idles for about a millisecond between loans, so they grow until one lasts this long. */
const LOAN_SECONDS = 0.03;
const LARGEST_BATCH = 256;

interface Member {
  readonly link: Link<Order, Report>;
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
  private members: Member[] | undefined = undefined;
  private job = 0;
  private onFinding: ((finding: unknown) => void) | undefined = undefined;
  private spawnAt: number | undefined = undefined;
  /** The caller's own milliseconds between pauses. */
  private readonly slice: number;

  /** `spawnWorker` returns undefined if no thread can be had. */
  constructor(
    private readonly run: Run,
    private readonly spawnWorker: () => Link<Order, Report> | undefined,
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
          this.confer(search, describe);
          // The search pauses far more often for messages than the caller needs.
          if (++pauses % Math.ceil(slice / clock.slice) === 0) yield;
        }
        if (clock.stopped || search.suspended || search.lentBound === undefined) return;
        const idleSince = clock.seconds;
        while (search.exhausted && search.lentBound !== undefined && !clock.stopped && !search.suspended) {
          this.confer(search, describe);
          this.dropSilent(search, idleSince);
          if (search.exhausted && search.lentBound !== undefined) this.members?.[0]?.link.wait(POLL_MILLISECONDS);
          if (!clock.due()) continue;
          search.announce();
          yield;
        }
        if (search.suspended) return;
      }
    } finally {
      for (const member of this.members ?? []) if (member.job === this.job) member.link.post({ type: "rest" });
    }
  }

  dismiss(): void {
    for (const { link } of this.members ?? []) link.close();
    this.members = [];
    this.run.clock.slice = this.slice;
  }

  private confer(search: Search, describe: (worker: number) => unknown): void {
    if (this.members === undefined && this.run.clock.seconds < (this.spawnAt ?? 0)) return;
    this.members ??= this.spawn();
    let wanted = search.exhausted;
    for (const member of this.members) {
      const { link } = member;
      if (member.job !== this.job) this.brief(member, search, describe(member.number));
      for (let report = link.receive(); report; report = link.receive()) this.hear(member, report, search);
      if (search.bestObjective < member.knows) link.post({ type: "beat", objective: search.bestObjective });
      member.knows = search.bestObjective;
      if (!member.ready || member.lent) continue;
      const subtrees = search.giveAway(member.batch);
      wanted ||= subtrees.length === 0;
      if (subtrees.length === 0) continue;
      const bound = Math.min(...subtrees.map((subtree) => subtree.bound));
      Object.assign(member, { lent: subtrees, lentAt: this.run.clock.seconds, bound, asked: false });
      link.post({ type: "explore", subtrees });
      this.account(search);
    }
    for (const member of this.members) {
      if (!wanted || !member.lent || member.asked) continue;
      member.asked = true;
      member.link.post({ type: "split" });
    }
  }

  private spawn(): Member[] {
    const { run } = this;
    const members: Member[] = [];
    for (let number = 0; number < run.threads - 1; number++) {
      const link = this.spawnWorker();
      if (link === undefined) break;
      members.push({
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
    run.statistics.threads = Math.max(run.statistics.threads, 1 + members.length);
    return members;
  }

  private brief(member: Member, { cutoff }: Search, job: unknown): void {
    const { gap, memoryLimit, threads } = this.run;
    const { kernels, simplex, disable } = this.run.options;
    const options = { gap, kernels, simplex, disable, memoryLimit: Math.max(1, memoryLimit / threads) };
    Object.assign(member, { job: this.job, ready: false, knows: Infinity, lent: undefined });
    member.link.post({ type: "job", id: this.job, worker: member.number, job, options, cutoff });
  }

  private hear(member: Member, report: Report, search: Search): void {
    const { statistics, clock } = this.run;
    statistics.nodes += report.nodes;
    statistics.pivots += report.pivots;
    member.heardAt = clock.seconds;
    if (report.finding) this.onFinding?.(report.finding);
    if (report.finding || report.id !== this.job) return;
    member.ready = true;
    if (report.givenBack.length > 0) {
      search.take(report.givenBack);
      member.asked = false;
    }
    if (member.lent) member.bound = report.bound;
    if (member.lent && report.idle) {
      search.discard(report.bound);
      member.lent = undefined;
      const brief = clock.seconds - member.lentAt < LOAN_SECONDS;
      member.batch = brief ? Math.min(2 * member.batch, LARGEST_BATCH) : Math.ceil(member.batch / 2);
    }
    this.account(search);
    if (report.solution) search.offer(report.solution, "relaxation");
  }

  private dropSilent(search: Search, idleSince: number): void {
    const now = this.run.clock.seconds;
    this.members = this.members?.filter((member) => {
      if (!member.lent || now - Math.max(idleSince, member.heardAt) < SILENCE_SECONDS) return true;
      member.link.close();
      search.take(member.lent);
      return false;
    });
    this.account(search);
  }

  private account(search: Search): void {
    const busy = this.members?.filter(({ job, lent }) => job === this.job && lent) ?? [];
    search.lentBound = busy.length > 0 ? Math.min(...busy.map(({ bound }) => bound)) : undefined;
  }
}
