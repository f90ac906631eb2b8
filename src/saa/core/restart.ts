/**
 * Restarting after fixing. A core's own root can have sharper rows than the problem's, quantile rows above all, and then
 * fixes most of the core. The simplex skips fixed columns, but scans and new rows do not, so the search starts again
 * without them.
 */
import type { Steps } from "../../base/steps.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";

/** What a core's root has shown of the solutions below `cutoff`: their bounds, and its own prices within those. */
export interface CoreRoot {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cutoff: number;
  readonly bound: number;
  readonly reducedCost: Float64Array;
}

/** A restart repays a second root only on a core this large, of which no more than this share is left free. */
const LEAST_COLUMNS = 200;
const FREE_SHARE = 0.6;

export class CoreRestart implements NodeTask {
  /** Set once the search is suspended. */
  found: CoreRoot | undefined = undefined;

  /** It looks at the first `count` columns, which leaves out any indicators. `always` ends every search at its root. */
  constructor(
    private readonly count: number,
    private readonly always: boolean,
  ) {}

  due({ depth, lp, run }: SearchContext): boolean {
    const { count } = this;
    if (depth > 0) return false;
    if (this.always) return true;
    if (count < LEAST_COLUMNS || !run.uses("restart")) return false;
    return lp.lower.filter((lower, column) => column < count && lower < lp.upper[column]).length < FREE_SHARE * count;
  }

  *run(search: SearchContext): Steps<void> {
    const { lp, cutoff } = search;
    const [lower, upper] = [lp.lower.slice(0, this.count), lp.upper.slice(0, this.count)];
    const reducedCost = lower.map((least, column) => (least < upper[column] ? lp.reducedCost(column) : 0));
    this.found = { lower, upper, cutoff, bound: lp.objective, reducedCost };
    search.suspend();
    yield;
  }
}
