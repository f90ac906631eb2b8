/**
 * Cuts from a weighted sum of the relaxation's rows.
 *
 * Row i says aᵢ·x − rᵢ = 0, where the activity rᵢ lies within the row's limits. Any weighted sum of such equations
 * holds, whatever the weights, so errors in them cost strength but never validity. A continuous column is replaced by
 * its nearest variable bound plus a slack, which brings in the binary that switches it; rounding then has the
 * strength of a flow cover (Marchand and Wolsey, 2001). The cut found is written back in the columns.
 */
import { LAST_PLACE } from "../../base/tolerances.js";
import { type LinearModel, Row } from "../../lp/model.js";
import type { CutSink, SearchContext } from "../plugins.js";
import { CoverCuts } from "./cover.js";
import { slackOf, type VariableBound } from "./implications.js";
import { AT_BOUND, Knapsack } from "./knapsack.js";
import { RoundingCuts } from "./rounding.js";
import type { Snapshot } from "./snapshot.js";
import { SparseSum } from "./sparse-sum.js";

export class Combination {
  /** The columns' coefficients. */
  readonly sum: SparseSum;
  private readonly rows: number[] = [];
  private readonly weights: number[] = [];
  /** Whether any of the rows is fractional, and whether any is wide (see `SnapshotRow`). */
  private fractional = false;
  private wide = false;
  private readonly scratch: SparseSum;
  /** Its variables are numbered: columns, then the slacks of variable bounds by signed variable, then activities. */
  private readonly knapsack: Knapsack;
  private readonly covers: CoverCuts;
  private readonly roundings: RoundingCuts;
  private readonly cut: Row;

  constructor(
    private readonly model: LinearModel,
    readonly snapshot: Snapshot,
  ) {
    this.sum = new SparseSum(model.columnCount);
    this.scratch = new SparseSum(model.columnCount);
    this.knapsack = new Knapsack(3 * model.columnCount + 1);
    this.covers = new CoverCuts(this.knapsack);
    this.roundings = new RoundingCuts(this.knapsack);
    this.cut = new Row(model.columnCount);
  }

  clear(): void {
    this.sum.clear();
    this.rows.length = 0;
    this.weights.length = 0;
    this.fractional = false;
    this.wide = false;
  }

  has(row: number): boolean {
    return this.rows.includes(row);
  }

  add(row: number, weight: number): void {
    const { columns, values, fractional, wide } = this.snapshot.rows[row];
    this.fractional ||= fractional;
    this.wide ||= wide;
    this.sum.addVector(columns, values, weight);
    this.rows.push(row);
    this.weights.push(weight);
  }

  /** Offers the deepest cut of the kinds asked for, from `sign` × the sum ≤ 0. Returns whether there was one. */
  separate(search: SearchContext, sign: number, kinds: "cover" | "rounding" | "both", cuts: CutSink): boolean {
    if (!this.fractional || this.wide) return false;
    if (this.rows.length > this.model.columnCount + 1 || !this.read(search, sign)) return false;
    const covered = kinds !== "rounding" && this.covers.generate();
    const rounded = kinds !== "cover" && this.roundings.generate();
    if (covered || rounded) this.offer(cuts);
    return covered || rounded;
  }

  private read({ lp, rootLower, rootUpper }: SearchContext, sign: number): boolean {
    const { sum, scratch, knapsack, snapshot, rows, weights } = this;
    const { columnCount, integer } = this.model;
    const point = lp.values;
    scratch.clear();
    knapsack.open(0);
    const { nearest, magnitude } = snapshot;
    // What a solution's terms may be off by, from the rounding of coefficients and from dropping those that cancel.
    let error = 0;
    for (let k = 0; k < sum.count; k++) {
      const column = sum.places[k];
      const a = sign * sum.values[column];
      const size = sum.sizes[column];
      const cancels = sum.cancels(column);
      error += (LAST_PLACE * size + (cancels ? Math.abs(a) : 0)) * magnitude[column];
      if (cancels) continue;
      const plain = nearest[2 * column] === undefined && nearest[2 * column + 1] === undefined;
      const bound = plain
        ? undefined
        : this.chooseBound(column, a, point[column] - rootLower[column], rootUpper[column] - point[column]);
      if (bound === undefined) {
        // A continuous column gets no further term, as an integer one may from a variable bound.
        if (integer[column]) scratch.add(column, a);
        else if (!knapsack.add(column, a, rootLower[column], rootUpper[column], point[column], false)) return false;
        continue;
      }
      const signed = bound.variable & 1 ? -a : a;
      knapsack.capacity -= signed * bound.constant;
      scratch.add(bound.integer, signed * bound.slope);
      knapsack.add(columnCount + bound.variable, signed, 0, Infinity, slackOf(bound, point), false);
    }
    for (let k = 0; k < scratch.count; k++) {
      const j = scratch.places[k];
      const a = scratch.values[j];
      error += LAST_PLACE * scratch.sizes[j] * magnitude[j];
      if (a !== 0 && !knapsack.add(j, a, rootLower[j], rootUpper[j], point[j], true)) return false;
    }
    knapsack.capacity += error;
    for (let k = 0; k < rows.length; k++) {
      const { lower, upper, activity, integral } = snapshot.rows[rows[k]];
      if (!knapsack.add(3 * columnCount + rows[k], -sign * weights[k], lower, upper, activity, integral)) return false;
    }
    return knapsack.close();
  }

  /** The variable bound to measure a column from, or undefined for a plain bound. */
  private chooseBound(column: number, a: number, above: number, below: number): VariableBound | undefined {
    const { nearest, distance } = this.snapshot;
    // The slack of a bound under `own` has a positive weight, and so drops out of the knapsack.
    const own = 2 * column + (a < 0 ? 1 : 0);
    const other = own ^ 1;
    const plain = Math.min(above, below);
    if (above + below === 0) return undefined;
    if (this.model.integer[column] && (plain <= AT_BOUND || this.snapshot.freedom(column) > AT_BOUND)) return undefined;
    if (distance[own] < distance[other] - AT_BOUND) return nearest[own];
    if (distance[other] < distance[own] - AT_BOUND)
      return distance[other] < plain - AT_BOUND ? nearest[other] : undefined;
    return nearest[own] ?? nearest[other];
  }

  private offer(cuts: CutSink): void {
    const { knapsack, scratch, cut, snapshot } = this;
    const { columnCount } = this.model;
    scratch.clear();
    cut.reset(-Infinity, knapsack.cutLimit);
    for (let k = 0; k < knapsack.count; k++) {
      const variable = knapsack.variable[k];
      const a = knapsack.cut[k];
      if (a === 0) continue;
      if (variable < columnCount) scratch.add(variable, a);
      else if (variable < 3 * columnCount) {
        const bound = snapshot.nearest[variable - columnCount] as VariableBound;
        scratch.add(bound.variable >> 1, bound.variable & 1 ? -a : a);
        scratch.add(bound.integer, -a * bound.slope);
        cut.upper += a * bound.constant;
      } else {
        const { columns, values } = snapshot.rows[variable - 3 * columnCount];
        scratch.addVector(columns, values, a);
      }
    }
    for (let k = 0; k < scratch.count; k++) {
      const column = scratch.places[k];
      const a = scratch.values[column];
      const cancels = scratch.cancels(column);
      cut.upper += (LAST_PLACE * scratch.sizes[column] + (cancels ? Math.abs(a) : 0)) * snapshot.magnitude[column];
      if (!cancels) cut.push(column, a);
    }
    const cover = knapsack.cover.subarray(0, knapsack.coverCount);
    cuts.offer(cut, cover.length > 0 && cover.every((variable) => variable < columnCount) ? cover : undefined);
  }
}
