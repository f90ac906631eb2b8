/** A worker's side of a search on several threads. See coordinator.ts. */
import { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { SearchOptions } from "../search/node.js";
import type { Search } from "../search/search.js";
import { type Failure, type Link, type Order, POLL_MILLISECONDS, type Report } from "./messages.js";
import { forgetTree, giveAway, take } from "./subtrees.js";

export interface OpenSearch {
  readonly search: Search;
  /** Whatever has been found outside the search since this was last called. */
  takeFinding?(): unknown;
  release(): void;
}

/** Sets up the search that a job describes. */
export type OpenJob = (job: unknown, worker: number, run: Run, options: SearchOptions) => OpenSearch;

const REPORT_SECONDS = 0.05;
const IDLE_MILLISECONDS = 1000;

/** Serves until the thread is stopped. An error goes down the line, since a blocking solve would hear of it no other way. */
export function serve(link: Link<Report | Failure, Order>, open: OpenJob): void {
  try {
    serveOrders(link, open);
  } catch (error) {
    link.post({ error: String(error) });
  }
}

function serveOrders(link: Link<Report, Order>, open: OpenJob): never {
  let current: WorkerSearch | undefined;
  for (;;) {
    const order = link.receive();
    if (order?.type === "job" || order?.type === "rest") {
      current?.end();
      current = order.type === "job" ? new WorkerSearch(link, order, open) : undefined;
    } else if (order) {
      current?.handle(order);
    } else if (!current?.work()) {
      link.wait(IDLE_MILLISECONDS);
    }
  }
}

/** A worker's part in one job. */
export class WorkerSearch {
  private readonly run: Run;
  private readonly opened: OpenSearch;
  private readonly id: number;
  private steps: Steps<void> | undefined;
  /** It first solves the root as the caller did, for the cuts and a warm basis, and throws the root's children away. */
  private atRoot = true;
  private asked = false;
  private sentIncumbent: Float64Array | undefined = undefined;
  private reportedAt = 0;

  constructor(
    private readonly link: Link<Report, Order>,
    { id, worker, job, options, cutoff }: Extract<Order, { type: "job" }>,
    open: OpenJob,
  ) {
    this.id = id;
    this.run = new Run(options);
    this.run.clock.slice = POLL_MILLISECONDS;
    this.opened = open(job, worker, this.run, { cutoff, nodeLimit: 1 });
    this.steps = this.opened.search.solve();
  }

  handle(order: Order): void {
    const { search } = this.opened;
    if (order.type === "beat") {
      search.bestObjective = Math.min(search.bestObjective, order.objective);
      search.beat(order.objective);
    } else if (order.type === "explore") {
      take(search, order.subtrees);
      this.steps = search.solve();
    }
    if (order.type !== "beat") this.asked = order.type === "split";
  }

  /** Searches until the next pause. False if there was nothing to do. */
  work(): boolean {
    if (this.steps === undefined) return false;
    const { search } = this.opened;
    const { statistics, clock } = this.run;
    const idle = this.steps.next().done === true;
    if (idle) this.steps = undefined;
    const finding = this.opened.takeFinding?.();
    if (finding)
      this.link.post({ id: this.id, idle: false, bound: -Infinity, nodes: 0, pivots: 0, finding, givenBack: [] });
    if (this.atRoot && !idle) return true;
    if (this.atRoot) forgetTree(search);
    this.atRoot = false;
    const givenBack = this.asked ? giveAway(search, Infinity) : [];
    const solution = search.best === this.sentIncumbent ? undefined : search.best;
    if (!idle && givenBack.length === 0 && !solution && clock.seconds < this.reportedAt + REPORT_SECONDS) return true;
    const { nodes, pivots } = statistics;
    this.link.post({ id: this.id, idle, bound: search.bound, nodes, pivots, solution, givenBack });
    statistics.nodes = statistics.pivots = 0;
    this.asked &&= givenBack.length === 0;
    this.sentIncumbent = search.best;
    this.reportedAt = clock.seconds;
    return true;
  }

  end(): void {
    this.steps?.return();
    this.opened.release();
  }
}
