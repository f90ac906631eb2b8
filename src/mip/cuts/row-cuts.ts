/** Cover and rounding cuts from any one valid row, within the bounds at depth 0. */
import { Row } from "../../lp/model.js";
import type { CutSink, SearchContext } from "../plugins.js";
import { CoverCuts } from "./cover.js";
import { Knapsack } from "./knapsack.js";
import { RoundingCuts } from "./rounding.js";

export class RowCuts {
  private readonly knapsack: Knapsack;
  private readonly covers: CoverCuts;
  private readonly roundings: RoundingCuts;
  private readonly cut: Row;

  constructor(columnCount: number) {
    this.knapsack = new Knapsack(columnCount);
    this.covers = new CoverCuts(this.knapsack);
    this.roundings = new RoundingCuts(this.knapsack);
    this.cut = new Row(columnCount);
  }

  /** Offers a lifted cover of each finite side of the row, if the relaxation's point violates one. */
  cover(row: Row, search: SearchContext, cuts: CutSink): void {
    if (this.read(row, 1, search) && this.covers.generate()) this.offer(cuts);
    if (this.read(row, -1, search) && this.covers.generate()) this.offer(cuts);
  }

  /** The same for mixed-integer rounding. */
  rounding(row: Row, search: SearchContext, cuts: CutSink): void {
    if (this.read(row, 1, search) && this.roundings.generate()) this.offer(cuts);
    if (this.read(row, -1, search) && this.roundings.generate()) this.offer(cuts);
  }

  /** Reads the upper side if `sign` is 1, and the lower side, negated, if it is −1. */
  private read(row: Row, sign: number, { model, lp, rootLower, rootUpper }: SearchContext): boolean {
    const { knapsack } = this;
    const limit = sign > 0 ? row.upper : -row.lower;
    if (limit === Infinity) return false;
    knapsack.open(limit);
    for (let k = 0; k < row.count; k++) {
      const j = row.columns[k];
      const integral = model.integer[j] === 1;
      if (!knapsack.add(j, sign * row.values[k], rootLower[j], rootUpper[j], lp.values[j], integral)) return false;
    }
    return knapsack.close();
  }

  private offer(cuts: CutSink): void {
    const { knapsack, cut } = this;
    cut.reset(-Infinity, knapsack.cutLimit);
    for (let k = 0; k < knapsack.count; k++) cut.push(knapsack.variable[k], knapsack.cut[k]);
    cuts.offer(cut, knapsack.coverCount > 0 ? knapsack.cover.subarray(0, knapsack.coverCount) : undefined);
  }
}
