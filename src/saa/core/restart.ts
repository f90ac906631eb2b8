/**
 * Restarting after fixing. A core's own root can have sharper rows than the problem's, quantile rows above all, and then
 * fixes most of the core. The simplex skips fixed columns, but scans and new rows do not, so the search starts again
 * without them.
 */
import type { Steps } from "../../base/steps.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";

const LEAST_COLUMNS = 200;
const FREE_SHARE = 0.6;

export class CoreRestart implements NodeTask {
  /** Once the search is suspended: its root's bounds, and the cutoff under which they were fixed. */
  found: { readonly lower: Float64Array; readonly upper: Float64Array; readonly cutoff: number } | undefined =
    undefined;

  /** It looks at the first `count` columns, which leaves out any indicators. */
  constructor(private readonly count: number) {}

  due({ depth, lp, run }: SearchContext): boolean {
    const { count } = this;
    if (depth > 0 || count < LEAST_COLUMNS || !run.uses("restart")) return false;
    return lp.lower.filter((lower, column) => column < count && lower < lp.upper[column]).length < FREE_SHARE * count;
  }

  *run(search: SearchContext): Steps<void> {
    const { lp, cutoff } = search;
    this.found = { lower: lp.lower.slice(0, this.count), upper: lp.upper.slice(0, this.count), cutoff };
    search.suspend();
    yield;
  }
}
