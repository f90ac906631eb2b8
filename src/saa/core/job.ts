/** A round's search as it is sent to a worker, which reads the draws where they are, in shared memory. */
import type { Run } from "../../base/run.js";
import { Arena, type ArenaHandle } from "../../kernels/arena.js";
import type { OpenSearch } from "../../mip/parallel/worker.js";
import type { SearchOptions } from "../../mip/search/node.js";
import type { Effort } from "../heuristics/effort.js";
import { type Holder, LocalSearch } from "../heuristics/local-search.js";
import type { Solution } from "../model/problem.js";
import type { Core } from "./core.js";
import { CoreSearch } from "./search.js";
import { coreTasks, LocalSearchTurns, type TaskSettings } from "./strategy.js";

export interface SampledJob {
  readonly kind: "sampled";
  readonly core: Core;
  readonly settings: TaskSettings;
  /** For the worker's own local search: its pool, and the root's bound and count of fractional columns. */
  readonly pool: Core | undefined;
  readonly rootBound: number;
  readonly fractional: number;
  /** What was proved when the round began. */
  readonly bound: number;
  readonly arena: ArenaHandle;
}

/** A solution to the whole problem, from a worker's local search. */
export interface Finding extends Solution {
  readonly source: "local-search" | "neighbourhood";
}

/** The doubles that a worker's searches of a core may take from the arena: a few vectors each way for each family, thrice over. */
export function scratchFor({ program: { model, families, probability } }: Core): number {
  return 24 * (families.length + 1) * (model.columnCount + probability.length + 16);
}

export function openSampledJob(job: SampledJob, run: Run, options: SearchOptions, effort: Effort): OpenSearch {
  const { core, pool, settings } = job;
  const arena = Arena.attach(job.arena);
  effort.bound = job.bound;
  let best: Finding | undefined;
  let unsent: Finding | undefined;
  const holder: Holder = {
    get point() {
      return best?.point;
    },
    get objective() {
      return search.bestObjective;
    },
    offer(solution, source) {
      if (solution.objective >= search.bestObjective) return;
      unsent = best = { ...solution, source };
      search.bestObjective = solution.objective;
      search.beat(solution.objective);
    },
  };
  const local = pool && new LocalSearch(pool, arena, holder, effort, run);
  const turns =
    local &&
    new LocalSearchTurns(
      effort,
      job.rootBound,
      () => searcher.rows.work,
      () => local.improve(),
    );
  const tasks = (own: CoreSearch) => coreTasks(core, own, run, { ...settings, seeking: false });
  const searcher: CoreSearch = new CoreSearch(core.program, arena, run, options, tasks, turns);
  const { search } = searcher;
  return {
    search,
    takeFinding() {
      const finding = unsent;
      unsent = undefined;
      return finding;
    },
    release() {
      searcher.release();
      local?.release();
    },
  };
}
