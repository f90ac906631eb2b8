/**
 * A model that presolve can edit. Each entry of the matrix is linked into its row and its column, so it can be
 * removed at once. Rows and columns keep their numbers until `compact`.
 *
 * Invariant: undoing the logged steps, last first, turns any optimum of this model into an optimum of the first.
 */

import {
  ACTIVITY_ROUNDING,
  FAR_BOUND,
  FEASIBILITY,
  HARMLESS_ERROR,
  LAST_DIGITS,
  MOST_CANCELLATION,
  NEGLIGIBLE_EXCESS,
  SUM_ROUNDING,
  WIDEST_ROUNDING,
} from "../../base/tolerances.js";
import { copyOf, zeros } from "../../kernels/heap.js";
import { sumError } from "../../lp/compensated.js";
import type { LinearModel } from "../../lp/model.js";
import type { Vertex } from "../../lp/sparse/basis/saved.js";
import { Links, NONE } from "./links.js";

/** Reverses one reduction. Columns and rows go by their numbers in the workspace. */
type UndoStep = (vertex: Vertex) => void;

/** The range of a row's activity: the sum of the finite terms at each end, and how many are infinite. */
interface Activity {
  least: number;
  most: number;
  infiniteBelow: number;
  infiniteAbove: number;
  /** The sum of the finite terms' sizes, which bounds the rounding error. */
  size: number;
  stale: boolean;
}

/** Room for a few substitutions before the store of entries has to grow. */
const SPARE_ENTRIES = 16;

export class Workspace {
  readonly columnCount: number;
  readonly rowCount: number;
  readonly cost: Float64Array;
  offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integer: Uint8Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** How far rounding may have moved a row's limits. */
  readonly rowError: Float64Array;
  readonly rows: Links;
  readonly columns: Links;
  /** By entry. */
  value: Float64Array;
  readonly rowGone: Uint8Array;
  readonly columnGone: Uint8Array;
  /** Set when a row or column is worth another look. */
  readonly rowTouched: Uint8Array;
  readonly columnTouched: Uint8Array;
  readonly log: UndoStep[] = [];
  /** Whether some column is integer. If none is, only reductions that can give back a basis are made. */
  readonly mixed: boolean;
  /** The least cost of the first model that is not 0. */
  readonly leastCost: number;
  infeasible = false;
  changes = 0;
  /** Entries read so far, roughly. */
  work = 0;
  private entryCount = 0;
  private readonly activities: Activity[];

  constructor(model: LinearModel) {
    const { columnCount, rowCount, rowStart, rowColumn, rowValue } = model;
    this.columnCount = columnCount;
    this.rowCount = rowCount;
    this.cost = copyOf(model.cost);
    this.leastCost = model.cost.reduce((least, cost) => Math.min(least, Math.abs(cost) || Infinity), Infinity);
    this.offset = model.offset;
    this.lower = copyOf(model.lower);
    this.upper = copyOf(model.upper);
    this.integer = model.integer.slice();
    this.mixed = model.integer.includes(1);
    this.rowLower = copyOf(model.rowLower);
    this.rowUpper = copyOf(model.rowUpper);
    this.rowError = zeros(rowCount);
    const room = rowStart[rowCount] + SPARE_ENTRIES;
    this.rows = new Links(rowCount, room);
    this.columns = new Links(columnCount, room);
    this.value = zeros(room);
    this.rowGone = new Uint8Array(rowCount);
    this.columnGone = new Uint8Array(columnCount);
    this.rowTouched = new Uint8Array(rowCount).fill(1);
    this.columnTouched = new Uint8Array(columnCount).fill(1);
    this.activities = Array.from({ length: rowCount }, () => ({
      least: 0,
      most: 0,
      infiniteBelow: 0,
      infiniteAbove: 0,
      size: 0,
      stale: true,
    }));
    // Entries go in at the front of their lists.
    for (let row = rowCount - 1; row >= 0; row--) {
      for (let k = rowStart[row + 1] - 1; k >= rowStart[row]; k--) this.insert(row, rowColumn[k], rowValue[k]);
    }
  }

  insert(row: number, column: number, value: number): void {
    const entry = this.entryCount++;
    if (entry === this.value.length) {
      const old = this.value;
      this.value = new Float64Array(2 * entry);
      this.value.set(old);
      this.rows.grow(2 * entry);
      this.columns.grow(2 * entry);
    }
    this.rows.link(row, entry);
    this.columns.link(column, entry);
    this.setValue(entry, value);
  }

  /** A value of 0 removes the entry, whose `next` links stay good for a loop that stands on it. */
  setValue(entry: number, value: number): void {
    this.value[entry] = value;
    this.touchRow(this.rows.owner[entry]);
    this.columnTouched[this.columns.owner[entry]] = 1;
    if (value !== 0) return;
    this.rows.unlink(entry);
    this.columns.unlink(entry);
  }

  /** Whether a column has a bound so large that computing with it would wipe out the other terms of its rows. */
  hasFarBound(column: number): boolean {
    const isFar = (bound: number) => Math.abs(bound) >= FAR_BOUND && Number.isFinite(bound);
    return isFar(this.lower[column]) || isFar(this.upper[column]);
  }

  /** How far a solution, or rounding, may take a row past a limit, where its terms have this size. */
  tolerance(row: number, size: number): number {
    return FEASIBILITY + this.rowError[row] + (size < Infinity ? ACTIVITY_ROUNDING * size : 0);
  }

  /** Bounds that cross by no more than `tolerance` meet at the old bound. */
  narrow(column: number, lower: number, upper: number, tolerance: number): void {
    const integral = this.integer[column] === 1;
    // A tolerance of a unit or more comes from a tiny coefficient, which rounding errors can outweigh.
    const most = WIDEST_ROUNDING * Math.max(1, tolerance);
    const slack = (bound: number) => Math.min(tolerance + LAST_DIGITS * Math.abs(bound), most) + NEGLIGIBLE_EXCESS;
    let newLower = Math.max(this.lower[column], integral ? Math.ceil(lower - slack(lower)) + 0 : lower);
    let newUpper = Math.min(this.upper[column], integral ? Math.floor(upper + slack(upper)) : upper);
    // A step this small is rounding, which a huge cost would turn into a real one.
    const noise = (NEGLIGIBLE_EXCESS / FEASIBILITY) * Math.min(tolerance, FEASIBILITY);
    if (newLower - this.lower[column] <= noise) newLower = this.lower[column];
    if (this.upper[column] - newUpper <= noise) newUpper = this.upper[column];
    if (newLower > newUpper) {
      if (newLower - newUpper > tolerance + LAST_DIGITS * Math.abs(newUpper)) this.infeasible = true;
      if (newUpper === this.upper[column]) newLower = newUpper;
      else newUpper = newLower;
    }
    if (newLower !== this.lower[column] || newUpper !== this.upper[column]) this.setBounds(column, newLower, newUpper);
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { columns, rows } = this;
    this.lower[column] = lower;
    this.upper[column] = upper;
    this.columnTouched[column] = 1;
    this.changes++;
    this.work += columns.size[column];
    for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) this.touchRow(rows.owner[e]);
  }

  setLimits(row: number, lower: number, upper: number): void {
    const { rows, columns } = this;
    this.rowLower[row] = lower;
    this.rowUpper[row] = upper;
    this.rowTouched[row] = 1;
    this.changes++;
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) this.columnTouched[columns.owner[e]] = 1;
  }

  /**
   * Adds a constant, known to within `error`, to both limits of a row. Where they cancel to within rounding, the
   * result is 0. Once the row's errors could matter, its limits move apart by that much, so that no solution is lost.
   */
  shiftLimits(row: number, shift: number, error = 0): void {
    const { rowLower, rowUpper, rowError } = this;
    const size = Math.abs(shift);
    // An integral shift, such as a big M's, is exact, and only its sum with the limit can round.
    const nearer = Math.abs(rowLower[row]) < Math.abs(rowUpper[row]) ? rowLower[row] : rowUpper[row];
    rowError[row] +=
      error + (Math.abs(sumError(nearer, shift)) || 0) + (Number.isSafeInteger(shift) ? 0 : LAST_DIGITS * size);
    const margin = this.mixed && rowError[row] > HARMLESS_ERROR ? rowError[row] : 0;
    const moved = (limit: number) =>
      Math.abs(limit + shift) < Math.min(SUM_ROUNDING * size, HARMLESS_ERROR) ? 0 : limit + shift;
    rowLower[row] = moved(rowLower[row]) - margin;
    rowUpper[row] = moved(rowUpper[row]) + margin;
    rowError[row] -= margin;
  }

  /** Its slack comes back basic. */
  removeRow(row: number): void {
    const { rows } = this;
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) this.setValue(e, 0);
    this.rowGone[row] = 1;
    this.changes++;
  }

  /** Takes a column out as if it had this value. It comes back with that value, nonbasic. */
  removeColumn(column: number, value: number): void {
    const { columns, rows } = this;
    for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
      if (value !== 0) this.shiftLimits(rows.owner[e], -this.value[e] * value);
      this.setValue(e, 0);
    }
    this.offset += this.cost[column] * value;
    this.lower[column] = this.upper[column] = value;
    this.columnGone[column] = 1;
    this.changes++;
  }

  activity(row: number): Activity {
    const activity = this.activities[row];
    if (!activity.stale) return activity;
    const { rows, columns, value, lower, upper } = this;
    activity.least = activity.most = activity.size = activity.infiniteBelow = activity.infiniteAbove = 0;
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
      const column = columns.owner[e];
      const low = value[e] * (value[e] > 0 ? lower[column] : upper[column]);
      const high = value[e] * (value[e] > 0 ? upper[column] : lower[column]);
      if (low === -Infinity) activity.infiniteBelow++;
      else {
        activity.least += low;
        activity.size += Math.abs(low);
      }
      if (high === Infinity) activity.infiniteAbove++;
      else {
        activity.most += high;
        activity.size += Math.abs(high);
      }
    }
    this.work += rows.size[row];
    activity.stale = false;
    return activity;
  }

  /** The bound on an entry's column that its row and the other columns' bounds imply: upper if `sign` is 1, lower if −1. */
  impliedBound(entry: number, sign: number): number {
    const row = this.rows.owner[entry];
    const column = this.columns.owner[entry];
    const a = this.value[entry];
    const fromUpper = a * sign > 0;
    const limit = fromUpper ? this.rowUpper[row] : this.rowLower[row];
    if (!Number.isFinite(limit)) return sign * Infinity;
    const activity = this.activity(row);
    const own = sign > 0 ? this.lower[column] : this.upper[column];
    const infinite = fromUpper ? activity.infiniteBelow : activity.infiniteAbove;
    if (infinite > (Number.isFinite(own) ? 0 : 1)) return sign * Infinity;
    const bound = (limit - (fromUpper ? activity.least : activity.most)) / a + (Number.isFinite(own) ? own : 0);
    return activity.size > MOST_CANCELLATION * Math.max(Math.abs(a), Math.abs(a * bound)) ? sign * Infinity : bound;
  }

  /** A copy of a row without one column. */
  otherTerms(row: number, except: number): { columns: number[]; values: number[] } {
    const { rows } = this;
    const columns: number[] = [];
    const values: number[] = [];
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
      if (this.columns.owner[e] === except) continue;
      columns.push(this.columns.owner[e]);
      values.push(this.value[e]);
    }
    this.work += columns.length;
    return { columns, values };
  }

  private touchRow(row: number): void {
    this.rowTouched[row] = 1;
    this.activities[row].stale = true;
  }
}
