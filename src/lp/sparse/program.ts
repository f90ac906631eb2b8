/**
 * The scaled program that the simplex works on: minimise cost·x subject to [A I] x = 0 and lower ≤ x ≤ upper.
 *
 * Variables 0 to n − 1 are the model's columns. Variable n + i is row i's *logical*: minus the row's activity, so its
 * bounds are the row's limits, negated and swapped. Rows and columns then need no separate cases.
 *
 * A bound such as 1e12 usually means "no limit", and a variable that rested on it would wipe out the digits of every
 * other. So such a *far* bound is left out until a solution passes one, and then the nearest come in first.
 * Whatever is proved without a bound holds with it.
 *
 * Invariant: a variable's value in the model's units is its value here times its `unit`.
 */

import type { Run } from "../../base/run.js";
import { DUAL_TOLERANCE, FAR_BOUND, FEASIBILITY, PRIMAL_TOLERANCE } from "../../base/tolerances.js";
import { Heap, type int, NO_FLOATS } from "../../kernels/heap.js";
import type { LinearModel, Row } from "../model.js";
import { costScale, findColumnScales, rowScale } from "./scaling.js";
import { Lines } from "./vector.js";

/** `careful` trades speed for accuracy, for a second try after numerical trouble. `unscaled` is careful too. */
export type Care = "usual" | "careful" | "unscaled";

/** What care multiplies the tolerances by. */
const CAREFUL_PRECISION = 0.01;
/** A tolerance holds in the model's units too, but scaling tightens it by this factor at most: beyond lies noise. */
const TIGHTEST_PRIMAL = 1e-4;
const TIGHTEST_DUAL = 1e-2;
/** Room for added rows grows by half, and by this many more. */
const SPARE_ROWS = 32;

/** On fewer entries and variables than this, calling compiled code costs more than it saves. */
const LEAST_COMPILED_SIZE = 100;
/** The heap's size: at least half a base for added rows, and so much for each variable, each entry and each entry that may fill in. */
const BASE_BYTES = 2 ** 24;
const BYTES_PER_VARIABLE = 1000;
const BYTES_PER_ENTRY = 300;
const BYTES_PER_FILL = 24;
const MOST_FILL_PER_ENTRY = 100;

export function heapFor({ columnCount, rowCount, rowStart }: LinearModel, run: Run): Heap {
  const [variables, entries] = [columnCount + rowCount, rowStart[rowCount]];
  if (variables + entries < LEAST_COMPILED_SIZE || run.options.kernels === "plain") return Heap.acquire(0);
  const fill = Math.min(rowCount * rowCount, MOST_FILL_PER_ENTRY * entries);
  const bytes = BYTES_PER_VARIABLE * variables + BYTES_PER_ENTRY * entries + BYTES_PER_FILL * fill;
  // Sizes come in steps, so that a pooled heap usually fits.
  const heap = Heap.acquire(BASE_BYTES * Math.ceil(0.5 + bytes / BASE_BYTES));
  // A cold solve takes about a pivot for each row.
  heap.noteWork(rowCount * (variables + entries));
  return heap;
}

export class Program {
  readonly heap: Heap;
  readonly columnCount: int;
  rowCount: int = 0;
  /** Every array by row has this many places, and every array by variable `columnCount` more. */
  rowCapacity: int = 0;
  /** The model's objective is this one's divided by `costScale`. */
  readonly costScale: number = Number.NaN;
  /** The model's constant, in this objective's units. It only tells how large the objective is. */
  readonly offset: number = Number.NaN;
  /** The least cost that is not 0, or Infinity. */
  leastCost = Number.NaN;
  /** Multiplies every tolerance. */
  readonly precision: number = Number.NaN;
  /** Bounds from this size on are left out, in the model's units; and the least that has been, or Infinity. */
  farFrom = FAR_BOUND;
  nearestFar = Infinity;
  /** By column: 1 if it is integer in the model. */
  readonly integer: Int8Array;
  /** Whether a method has changed some tolerance, for the length of one solve. */
  tolerancesBent = false;
  cost = NO_FLOATS;
  lower = NO_FLOATS;
  upper = NO_FLOATS;
  unit = NO_FLOATS;
  primalTolerance = NO_FLOATS;
  dualTolerance = NO_FLOATS;
  /** A by rows. */
  readonly rows: Lines;
  private readonly byColumn: Lines;
  private readonly limitShare: number = Number.NaN;
  /** The columns and the logicals of the model's own rows. */
  readonly modelVariables: int;
  private columnsStale = true;

  constructor(model: LinearModel, care: Care, heap: Heap) {
    const { columnCount, rowCount, rowStart } = model;
    this.columnCount = columnCount;
    this.precision = care === "usual" ? 1 : CAREFUL_PRECISION;
    this.heap = heap;
    this.modelVariables = columnCount + rowCount;
    this.limitShare = model.limitShare ?? 0;
    this.integer = heap.array(Int8Array, columnCount);
    this.integer.set(model.integer);
    this.rows = new Lines(heap);
    this.byColumn = new Lines(heap);
    this.reserve(rowCount);
    const { rows, unit, lower, upper } = this;
    const entryCount = rowStart[rowCount];
    rows.reserve(rowCount, entryCount);
    rows.start.set(rowStart);
    rows.index.set(model.rowColumn);
    rows.value.set(model.rowValue);
    unit.fill(1);
    if (care !== "unscaled") findColumnScales(rows, rowCount, columnCount, unit, lower, upper);
    this.costScale = costScale(model.cost, unit);
    this.offset = model.offset * this.costScale;
    this.cost.set(model.cost);
    lower.set(model.lower);
    lower.set(model.rowLower, columnCount);
    upper.set(model.upper);
    upper.set(model.rowUpper, columnCount);
    this.scaleColumns();
    this.scaleRows(rowCount);
    this.reserveColumns();
  }

  get variableCount(): int {
    return this.columnCount + this.rowCount;
  }

  /** [A I] by columns. */
  get columns(): Lines {
    if (this.columnsStale) this.buildColumns();
    return this.byColumn;
  }

  setBounds(variable: number, lower: number, upper: number): void {
    const unit = this.unit[variable];
    this.lower[variable] = lower / unit;
    this.upper[variable] = upper / unit;
    if (!(upper - lower >= this.farFrom) || variable >= this.modelVariables) return;
    // A row rests on its only limit just when that binds, as a big M's does.
    if (variable >= this.columnCount && upper - lower === Infinity) return;
    if (lower <= -this.farFrom) {
      this.lower[variable] = -Infinity;
      this.nearestFar = Math.min(this.nearestFar, -lower);
    }
    if (upper >= this.farFrom) {
      this.upper[variable] = Infinity;
      this.nearestFar = Math.min(this.nearestFar, upper);
    }
  }

  /** How far beyond a bound of this size a solution may have a variable. */
  slackAllowed(variable: number, bound: number): number {
    return Math.max(FEASIBILITY / this.unit[variable], this.limitShare * Math.abs(bound));
  }

  restoreTolerances(): void {
    for (let variable = 0; variable < this.variableCount; variable++) this.setTolerances(variable);
    this.tolerancesBent = false;
  }

  addRow(row: Row): void {
    if (this.rowCount === this.rowCapacity) this.reserve(this.rowCount + SPARE_ROWS + (this.rowCount >> 1));
    const { rows, rowCount } = this;
    const place = rows.start[rowCount];
    rows.reserve(rowCount + 1, place + row.count);
    rows.index.set(row.columns.subarray(0, row.count), place);
    rows.value.set(row.values.subarray(0, row.count), place);
    rows.start[rowCount + 1] = place + row.count;
    this.lower[this.variableCount] = row.lower;
    this.upper[this.variableCount] = row.upper;
    this.scaleRows(rowCount + 1);
    this.reserveColumns();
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

  /** Brings the costs and bounds from the model's units into the program's. @compiled */
  private scaleColumns(): void {
    const { cost, unit, lower, upper } = this;
    this.leastCost = Infinity;
    for (let column = 0; column < this.columnCount; column++) {
      this.define(column, unit[column], lower[column], upper[column]);
      cost[column] *= unit[column] * this.costScale;
      if (cost[column] !== 0) this.leastCost = Math.min(this.leastCost, Math.abs(cost[column]));
    }
  }

  /** Takes in the new rows before `end`, whose entries and limits are in place but still as the model has them. @compiled */
  private scaleRows(end: int): void {
    const { start, index, value } = this.rows;
    for (let row = this.rowCount; row < end; row++) {
      const logical = this.columnCount + row;
      for (let k = start[row]; k < start[row + 1]; k++) value[k] *= this.unit[index[k]];
      const scale = rowScale(value, start[row], start[row + 1]);
      for (let k = start[row]; k < start[row + 1]; k++) value[k] *= scale;
      this.define(logical, 1 / scale, -this.upper[logical], -this.lower[logical]);
    }
    this.rowCount = end;
    this.columnsStale = true;
  }

  private define(variable: number, unit: number, lower: number, upper: number): void {
    this.unit[variable] = unit;
    this.setBounds(variable, lower, upper);
    this.setTolerances(variable);
  }

  private setTolerances(variable: number): void {
    const { precision, costScale } = this;
    const unit = this.unit[variable];
    this.primalTolerance[variable] = PRIMAL_TOLERANCE * Math.max(TIGHTEST_PRIMAL, precision * Math.min(1, 1 / unit));
    this.dualTolerance[variable] = DUAL_TOLERANCE * Math.max(TIGHTEST_DUAL, precision * Math.min(1, unit * costScale));
  }

  private reserve(rowCapacity: number): void {
    const size = this.columnCount + rowCapacity;
    this.rowCapacity = rowCapacity;
    this.cost = this.heap.grown(this.cost, size);
    this.lower = this.heap.grown(this.lower, size);
    this.upper = this.heap.grown(this.upper, size);
    this.unit = this.heap.grown(this.unit, size);
    this.primalTolerance = this.heap.grown(this.primalTolerance, size);
    this.dualTolerance = this.heap.grown(this.dualTolerance, size);
  }

  /** Done ahead, since the heap must not run out while a compiled function's arguments are being gathered. */
  private reserveColumns(): void {
    this.byColumn.reserve(this.variableCount, this.rows.start[this.rowCount] + this.rowCount);
  }

  private buildColumns(): void {
    const { byColumn, rows, rowCount, columnCount } = this;
    let place = rows.start[rowCount];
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
