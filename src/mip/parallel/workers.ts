/**
 * How a search gets other threads. The engine itself starts none: an entry point whose platform has them hands in a
 * way to open a pool, so a bundle for a page holds no code for threads and otherwise runs the very same engine.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Search } from "../search/search.js";

export interface WorkerPool {
  /**
   * As `search.solve()`. `describe` gives the plain data from which a worker can set up the same search.
   * `onFinding` is handed whatever a worker's heuristics find outside that search.
   */
  solve(search: Search, describe: (worker: number) => unknown, onFinding?: (finding: unknown) => void): Steps<void>;
  /** Stops the workers. */
  dismiss(): void;
}

let openPool: ((run: Run) => WorkerPool) | undefined;

export function provideWorkers(open: (run: Run) => WorkerPool): void {
  openPool = open;
}

/** A pool for this solve, if it asks for threads and the platform has them. */
export function workersFor(run: Run): WorkerPool | undefined {
  return run.threads > 1 ? openPool?.(run) : undefined;
}
