/**
 * The scaled program that the simplex works on: minimise cost·x subject to [A I] x = 0 and lower ≤ x ≤ upper.
 *
 * Variables 0 to n − 1 are the model's columns. Variable n + i is row i's *logical*: minus the row's activity, so its
 * bounds are the row's limits, negated and swapped. Rows and columns then need no separate cases.
 *
 * Invariant: a variable's value in the model's units is its value here times its `unit`.
 */
import type { LinearModel, Row } from "../model.js";
import { columnScales, costScale, rowScale } from "./scaling.js";
import { grown, Lines } from "./vector.js";

/** How far a variable may lie beyond a bound, both here and in the model's units. */
const PRIMAL_TOLERANCE = 1e-7;
/** How far a reduced cost may have the wrong sign, both here and in the model's units. */
export const DUAL_TOLERANCE = 1e-7;
/** Scaling tightens a tolerance by this factor at most: beyond it lies rounding noise. */
const TIGHTEST_PRIMAL = 1e-4;
const TIGHTEST_DUAL = 1e-2;
/** Scaling stretches the range of a big-M binary so far that even a reduced cost below that floor adds up. */
const TIGHTEST_DUAL_OF_WIDE = 1e-6;

export class Program {
  readonly columnCount: number;
  rowCount = 0;
  /** Every array by row has this many places, and every array by variable `columnCount` more. */
  rowCapacity = 0;
  /** The model's objective is this one's divided by `costScale`. */
  readonly costScale: number = Number.NaN;
  cost = new Float64Array(0);
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  unit = new Float64Array(0);
  primalTolerance = new Float64Array(0);
  dualTolerance = new Float64Array(0);
  /** A by rows. */
  readonly rows = new Lines();
  private readonly byColumn = new Lines();
  private columnsStale = true;

  /** `precision` multiplies every tolerance. */
  constructor(
    model: LinearModel,
    readonly precision: number,
  ) {
    const { columnCount, rowCount, rowStart } = model;
    this.columnCount = columnCount;
    this.reserve(rowCount);
    this.rows.reserve(rowCount, rowStart[rowCount]);
    const scales = columnScales(model);
    this.costScale = costScale(model.cost, scales);
    for (let column = 0; column < columnCount; column++) {
      this.define(column, scales[column], model.lower[column], model.upper[column]);
      this.cost[column] = model.cost[column] * scales[column] * this.costScale;
    }
    for (let row = 0; row < rowCount; row++) {
      this.append(model.rowColumn, model.rowValue, rowStart[row], rowStart[row + 1]);
      this.closeRow(model.rowLower[row], model.rowUpper[row]);
    }
  }

  get variableCount(): number {
    return this.columnCount + this.rowCount;
  }

  /** [A I] by columns. */
  get columns(): Lines {
    if (this.columnsStale) this.buildColumns();
    return this.byColumn;
  }

  setBounds(variable: number, lower: number, upper: number): void {
    this.lower[variable] = lower / this.unit[variable];
    this.upper[variable] = upper / this.unit[variable];
  }

  addRow(row: Row): void {
    if (this.rowCount === this.rowCapacity) this.reserve(this.rowCount + 32 + (this.rowCount >> 1));
    this.append(row.columns, row.values, 0, row.count);
    this.closeRow(row.lower, row.upper);
  }

  readRow(row: number, into: Row): void {
    const { start, index, value } = this.rows;
    const logical = this.columnCount + row;
    const unit = this.unit[logical];
    into.reset(0 - this.upper[logical] * unit, 0 - this.lower[logical] * unit);
    for (let k = start[row]; k < start[row + 1]; k++) into.push(index[k], (value[k] * unit) / this.unit[index[k]]);
  }

  /** Keeps the rows before `first` and, after them, the rows listed in rising order. */
  keepRows(first: number, kept: readonly number[]): void {
    const { start, index, value } = this.rows;
    const { columnCount } = this;
    this.rowCount = first;
    for (const row of kept) {
      const from = start[row];
      const to = start[row + 1];
      const place = start[this.rowCount];
      index.copyWithin(place, from, to);
      value.copyWithin(place, from, to);
      start[++this.rowCount] = place + to - from;
    }
    for (const array of [this.lower, this.upper, this.unit, this.primalTolerance, this.dualTolerance]) {
      keepEntries(array, columnCount, first, kept);
    }
    this.columnsStale = true;
  }

  private append(columns: Int32Array, values: Float64Array, from: number, to: number): void {
    const { rows, rowCount, unit } = this;
    let place = rows.start[rowCount];
    rows.reserve(rowCount + 1, place + to - from);
    const { index, value } = rows;
    for (let k = from; k < to; k++) {
      index[place] = columns[k];
      value[place++] = values[k] * unit[columns[k]];
    }
    rows.start[rowCount + 1] = place;
  }

  private closeRow(lower: number, upper: number): void {
    const { start, value } = this.rows;
    const row = this.rowCount++;
    const scale = rowScale(value, start[row], start[row + 1]);
    for (let k = start[row]; k < start[row + 1]; k++) value[k] *= scale;
    this.define(this.columnCount + row, 1 / scale, -upper, -lower);
    this.columnsStale = true;
  }

  private define(variable: number, unit: number, lower: number, upper: number): void {
    const { precision, costScale } = this;
    this.unit[variable] = unit;
    this.setBounds(variable, lower, upper);
    this.primalTolerance[variable] = PRIMAL_TOLERANCE * Math.max(TIGHTEST_PRIMAL, precision * Math.min(1, 1 / unit));
    const range = (upper - lower) / unit;
    const wide = range < Infinity && range * TIGHTEST_DUAL > 1;
    const tightest = wide ? Math.max(TIGHTEST_DUAL_OF_WIDE, 1 / range) : TIGHTEST_DUAL;
    this.dualTolerance[variable] = DUAL_TOLERANCE * Math.max(tightest, precision * Math.min(1, unit * costScale));
  }

  private reserve(rowCapacity: number): void {
    const size = this.columnCount + rowCapacity;
    this.rowCapacity = rowCapacity;
    this.cost = grown(this.cost, size);
    this.lower = grown(this.lower, size);
    this.upper = grown(this.upper, size);
    this.unit = grown(this.unit, size);
    this.primalTolerance = grown(this.primalTolerance, size);
    this.dualTolerance = grown(this.dualTolerance, size);
  }

  private buildColumns(): void {
    const { byColumn, rows, rowCount, columnCount } = this;
    let place = rows.start[rowCount];
    byColumn.reserve(columnCount + rowCount, place + rowCount);
    byColumn.transpose(rows, rowCount, columnCount);
    const { start, index, value } = byColumn;
    for (let row = 0; row < rowCount; row++) {
      index[place] = row;
      value[place] = 1;
      start[columnCount + row + 1] = ++place;
    }
    this.columnsStale = false;
  }
}

/** Closes the gaps in an array whose entry for row i is at `offset` + i, as `keepRows` does. */
export function keepEntries<T>(array: { [index: number]: T }, offset: number, first: number, kept: readonly number[]) {
  for (let k = 0; k < kept.length; k++) array[offset + first + k] = array[offset + kept[k]];
}
