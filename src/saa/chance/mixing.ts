/**
 * Big-M rows and mixing inequalities (Günlük and Pochet, 2001; Luedtke, 2014), where z[ω] = 1 if scenario ω is missed.
 *
 * Let y be one scenario's margin. Wherever another scenario t is met, y ≥ y − (t's margin) ≥ h[t], the least of that
 * difference over the node's box. Sort the scenarios by falling h; y's own comes first, with h = 0. Those down to the
 * quantile q weigh more than may be missed, so one of them is met, and y ≥ q always. That tightens the big M to −q:
 *
 *     y − q z[own] ≥ 0.
 *
 * For any chain t₁ = own, t₂, …, tₗ of them, with h[tₗ₊₁] = q, the first one that is met gives y ≥ its h. So
 *
 *     y + Σ (h[tᵢ] − h[tᵢ₊₁]) z[tᵢ] ≥ 0,
 *
 * the mixing, or star, inequality. The most violated chain takes each scenario whose z is below all before it.
 *
 * Invariant: each row holds for every solution within the bounds of the node that made it, with z its true misses.
 */
import { DERIVED_ROW_SHARE } from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import { Row } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import type { SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";

export class MixingRows {
  private readonly row: Row;
  /** The scenarios that were compared with the row's own, and their h, in falling order. */
  private readonly order: Int32Array;
  private readonly heights: Float64Array;

  constructor(
    private readonly program: SampledProgram,
    private readonly firstIndicator: number,
    private readonly arena: Arena,
  ) {
    this.row = new Row(program.model.columnCount);
    this.order = new Int32Array(program.probability.length);
    this.heights = new Float64Array(program.probability.length);
  }

  /** Adds the row of a scenario that the node must meet. `margins` are those of the relaxation's point, here and below. */
  addPlain(search: SearchContext, margins: Margins, own: number): void {
    this.open(search, margins, own);
    this.add(search, margins, own, "", -this.marginOf(margins, own));
    search.run.credit("indicator", 1);
  }

  /**
   * Adds the strongest row for an undecided scenario, if the point violates it. The first `count` of `others` are the
   * scenarios to compare it with, and `allowance` is the probability that may still be missed.
   */
  addMixed(search: SearchContext, margins: Margins, own: number, others: Int32Array, count: number, allowance: number) {
    const { row, order, heights, firstIndicator } = this;
    const { values, upper } = search.lp;
    const { probability } = this.program;
    const sorted = this.sortByHeight(search, margins, own, others, count);
    const mixing = search.run.uses("mixing");
    let quantile = this.leastDifference(search, margins, own, -1);
    let last = own;
    let height = 0;
    let activity = this.marginOf(margins, own);
    let left = allowance - probability[own];
    this.open(search, margins, own);
    const sites = row.count;
    for (let at = 0; at < sorted && heights[at] > quantile; at++) {
      const column = firstIndicator + order[at];
      left -= probability[order[at]];
      if (left < 0 || upper[column] === 0) quantile = heights[at];
      else if (mixing && values[column] < values[firstIndicator + last]) {
        activity += this.link(search, last, height - heights[at]);
        last = order[at];
        height = heights[at];
      }
    }
    activity += this.link(search, last, height - quantile);
    if (activity >= -margins.family.tolerance) return false;
    const mixed = row.count > sites + 1;
    this.add(search, margins, own, mixed ? " (mixing)" : " (big M)", -activity);
    search.run.credit(mixed ? "mixing" : "indicator", 1);
    return true;
  }

  /** Adds one indicator's term to the row, and returns its value at the point. */
  private link(search: SearchContext, scenario: number, step: number): number {
    this.row.push(this.firstIndicator + scenario, step);
    return step * search.lp.values[this.firstIndicator + scenario];
  }

  /** An insertion sort, as there are few. Capping h at 0 keeps the row's own scenario first. Returns how many it listed. */
  private sortByHeight(search: SearchContext, margins: Margins, own: number, others: Int32Array, count: number) {
    const { order, heights } = this;
    let sorted = 0;
    for (let k = 0; k < count; k++) {
      if (others[k] === own) continue;
      const height = Math.min(0, this.leastDifference(search, margins, own, others[k]) - margins.family.tolerance);
      let at = sorted++;
      for (; at > 0 && heights[at - 1] < height; at--) {
        heights[at] = heights[at - 1];
        order[at] = order[at - 1];
      }
      heights[at] = height;
      order[at] = others[k];
    }
    return sorted;
  }

  /** The least over the box of one scenario's margin less another's, or of the first alone if `other` is −1. */
  private leastDifference(search: SearchContext, margins: Margins, own: number, other: number): number {
    const { liveColumns, liveCount, lower, upper, values } = search.lp;
    let least = this.marginOf(margins, own) - (other < 0 ? 0 : this.marginOf(margins, other));
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (column >= this.firstIndicator) continue;
      const rate = this.coefficient(margins, column, own) - (other < 0 ? 0 : this.coefficient(margins, column, other));
      least += rate * ((rate > 0 ? lower[column] : upper[column]) - values[column]);
    }
    return least;
  }

  private marginOf({ varying, constant }: Margins, scenario: number): number {
    return this.arena.f64[varying + scenario] + constant;
  }

  private coefficient({ family: { base, slope } }: Margins, column: number, scenario: number): number {
    if (slope[column] === 0) return base[column];
    return base[column] + slope[column] * this.arena.f64[this.program.vector[column] + scenario];
  }

  /** Starts the row as y ≥ 0 over the columns that are not fixed. */
  private open(search: SearchContext, margins: Margins, own: number): void {
    const { liveColumns, liveCount, lower, upper, values } = search.lp;
    const { row } = this;
    row.reset(-this.marginOf(margins, own) - DERIVED_ROW_SHARE * margins.family.tolerance, Infinity);
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      const isFixed = lower[column] === upper[column];
      // A fixed column that is basic may lie a hair off its bound, which a huge coefficient makes count.
      const counted = isFixed ? values[column] - lower[column] : values[column];
      if (column >= this.firstIndicator || (isFixed && counted === 0)) continue;
      const coefficient = this.coefficient(margins, column, own);
      if (!isFixed) row.push(column, coefficient);
      row.lower += coefficient * counted;
    }
  }

  private add(search: SearchContext, { family }: Margins, own: number, kind: string, violation: number): void {
    const { row } = this;
    const { tracer } = search.run;
    if (tracer) {
      row.name = `${family.name}[${this.program.scenarioNumber[own]}]${kind} at node ${search.nodes}`;
      tracer.emit({ type: "row-enters", row: row.name, violation });
    }
    search.lp.addRow(row, "local");
  }
}
