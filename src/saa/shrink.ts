/**
 * Restarting after fixing. A core's own root can have sharper rows than the problem's, quantile rows above all, and then
 * fixes most of the core. The simplex skips fixed columns, but scans and new rows do not, so the search starts again
 * without them.
 */
import type { Steps } from "../base/steps.js";
import type { NodeTask, SearchContext } from "../mip/plugins.js";

const LEAST_COLUMNS = 200;
const FREE_SHARE = 0.6;

export class Shrink implements NodeTask {
  /** Once the search is suspended: its root's bounds, and the cutoff under which they were fixed. */
  found: { readonly lower: Float64Array; readonly upper: Float64Array; readonly cutoff: number } | undefined =
    undefined;

  due({ depth, lp, run }: SearchContext): boolean {
    if (depth > 0 || lp.columnCount < LEAST_COLUMNS || !run.uses("restart")) return false;
    return lp.lower.filter((lower, column) => lower < lp.upper[column]).length < FREE_SHARE * lp.columnCount;
  }

  *run(search: SearchContext): Steps<void> {
    this.found = { lower: search.lp.lower.slice(), upper: search.lp.upper.slice(), cutoff: search.cutoff };
    search.suspend();
    yield;
  }
}
