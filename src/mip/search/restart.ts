/**
 * Restarts. Once many integer columns are fixed for good, presolve can do much more, so the search begins again on
 * the smaller model, with the root's tight cuts as rows.
 *
 * The root's reduced costs stay valid all through the search, so each better solution fixes more columns with them.
 * Invariant: the smaller model holds every solution below the search's cutoff.
 */
import type { Steps } from "../../base/steps.js";
import { type LinearModel, Row, RowList } from "../../lp/model.js";
import { withRows } from "../cuts/append.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { FARTHEST, reducedCostNoise } from "../propagation/reduced-cost-fixing.js";

/** The share of the integer columns that must be fixed for a restart at the root, and in the tree. */
const ROOT_SHARE = 0.1;
const TREE_SHARE = 0.3;
/** A tree larger than this is not thrown away. */
const MOST_NODES = 1000;

export class Restart implements NodeTask {
  /** Set when the search has been suspended to restart on this. */
  smaller: LinearModel | undefined = undefined;
  private root: { objective: number; values: Float64Array; reducedCosts: Float64Array; cuts: RowList } | undefined;
  private lastCutoff = Infinity;

  due(search: SearchContext): boolean {
    return search.nodes <= MOST_NODES && (search.depth === 0 || search.cutoff < this.lastCutoff);
  }

  *run(search: SearchContext): Steps<void> {
    const { model, cutoff } = search;
    if (search.depth === 0) this.noteRoot(search);
    this.lastCutoff = cutoff;
    const { root } = this;
    if (root === undefined) return;
    const lower = search.rootLower.slice();
    const upper = search.rootUpper.slice();
    const noise = reducedCostNoise(model);
    let integers = 0;
    let fixed = 0;
    for (let column = 0; column < model.columnCount; column++) {
      if (!model.integer[column] || model.lower[column] === model.upper[column]) continue;
      const rate = root.reducedCosts[column];
      const reach = Math.max(0, Math.ceil((cutoff - root.objective) / Math.max(0, Math.abs(rate) - noise)) - 1);
      const from = Math.round(root.values[column]);
      if (reach < FARTHEST && rate > 0) upper[column] = Math.min(upper[column], from + reach);
      if (reach < FARTHEST && rate < 0) lower[column] = Math.max(lower[column], from - reach);
      integers++;
      if (lower[column] >= upper[column]) fixed++;
    }
    if (fixed < (search.depth === 0 ? ROOT_SHARE : TREE_SHARE) * integers) return;
    this.smaller = withRows({ ...model, lower, upper }, root.cuts);
    search.suspend();
    if (search.run.clock.due()) yield;
  }

  private noteRoot({ lp, model }: SearchContext): void {
    const reducedCosts = lp.values.map((_, column) =>
      lp.lower[column] < lp.upper[column] ? lp.reducedCost(column) : 0,
    );
    const cuts = new RowList();
    const row = new Row(model.columnCount);
    for (let index = model.rowCount; index < lp.rowCount; index++) {
      lp.readRow(index, row);
      row.name ||= "cut";
      if (lp.rowDual(index) !== 0) cuts.add(row);
    }
    this.root = { objective: lp.objective, values: lp.values.slice(), reducedCosts, cuts };
  }
}
