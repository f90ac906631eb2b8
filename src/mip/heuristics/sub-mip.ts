/** A sub-MIP: a heuristic's own short search of the model within narrower bounds. It proves nothing, and only offers solutions. */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { createRelaxation } from "../../lp/create.js";
import type { LinearModel } from "../../lp/model.js";
import type { NodeTask, SearchContext, Strategy } from "../plugins.js";
import { presolve } from "../presolve/presolve.js";
import { Search } from "../search/search.js";

interface SubMipResult {
  /** A solution below the outer search's cutoff, in its columns. */
  readonly values?: Float64Array | undefined;
  /** Whether it was searched to the end. */
  readonly finished: boolean;
  /** In pivots, or their equal. */
  readonly work: number;
}

/** `watch` must be among the tasks. */
export type SubMipStrategy = (model: LinearModel, run: Run, watch: NodeTask) => Strategy;

/** A sub-MIP that needs more nodes than this is no longer easier than the model. */
const MOST_NODES = 300;
/** Nor is one that keeps this share of the columns. */
const LARGEST_SHARE = 0.6;
/** Presolve costs about a pivot for this many entries. */
const ENTRIES_PER_PIVOT = 20;

/** `run` is a sub-solve's, which keeps these cuts and solutions out of the statistics and the trace. */
export function* solveSubMip(
  narrowed: LinearModel,
  outer: SearchContext,
  run: Run,
  strategyFor: SubMipStrategy,
  pivotLimit: number,
): Steps<SubMipResult> {
  const presolved = yield* presolve(narrowed, run);
  const work = narrowed.rowStart[narrowed.rowCount] / ENTRIES_PER_PIVOT;
  if (presolved === undefined) return { finished: true, work };
  const { model, origin, restore } = presolved;
  if (model.columnCount === 0) return { values: restore(model.cost).values, finished: true, work };
  if (model !== narrowed && model.columnCount > LARGEST_SHARE * narrowed.columnCount) return { finished: false, work };
  const lp = createRelaxation(model, run);
  try {
    const watch: NodeTask = {
      due(search) {
        if (lp.pivots > pivotLimit) search.suspend();
        return false;
      },
      *run() {},
    };
    const search = new Search(model, lp, strategyFor(model, run, watch), run, {
      nested: true,
      nodeLimit: MOST_NODES,
      cutoff: outer.cutoff,
      pseudocosts: outer.pseudocosts.select(origin),
    });
    yield* search.solve();
    return { values: search.best && restore(search.best).values, finished: search.finished, work: work + lp.pivots };
  } finally {
    lp.release();
  }
}
