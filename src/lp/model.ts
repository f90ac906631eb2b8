/**
 * The engine's one model: minimise cost·x + offset subject to rowLower ≤ Ax ≤ rowUpper and
 * lower ≤ x ≤ upper, with some x integral. A missing limit is ±Infinity.
 *
 * It is plain data, so that it can be sent to another thread, and nothing ever changes it.
 */

import { FEASIBILITY, LAST_PLACE, sumTolerance } from "../base/tolerances.js";
import { sumError } from "./compensated.js";

export interface LinearModel {
  readonly columnCount: number;
  readonly rowCount: number;
  readonly cost: Float64Array;
  readonly offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** 1 where the variable must be integral. */
  readonly integer: Uint8Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** A by rows: row i's entries are at rowStart[i] ≤ k < rowStart[i + 1]. No column repeats in a row, and no entry is 0. */
  readonly rowStart: Int32Array;
  readonly rowColumn: Int32Array;
  readonly rowValue: Float64Array;
  /** A row is also met within this share of its limit. DTRAP's programs set `ALLOCATION_SHARE`; general models have none. */
  readonly limitShare?: number;
  /** Needed only for files, results and traces. */
  readonly columnNames?: readonly string[];
  readonly rowNames?: readonly string[];
  /** While traced: the variables that were fixed away from zero in making this model from another. */
  readonly held?: readonly (readonly [name: string, value: number])[];
}

/** A model as a user states it. `cost` and `offset` are the user's own, so they are to be maximised if `maximize` is set. */
export interface NamedModel extends LinearModel {
  readonly name: string;
  readonly maximize: boolean;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
}

/**
 * A copy with some fields changed. Every copy has the same fields in the same order, because a JavaScript engine discards
 * the optimised code of a search that meets a second layout, as it would at each restart and sub-search.
 */
export function modelWith(source: LinearModel, changes?: Partial<LinearModel>): LinearModel {
  const model = { ...source, ...changes };
  const copy = {
    columnCount: model.columnCount,
    rowCount: model.rowCount,
    cost: model.cost,
    // A field that starts as a whole number would change the layout at its first fraction.
    offset: Number.NaN,
    lower: model.lower,
    upper: model.upper,
    integer: model.integer,
    rowLower: model.rowLower,
    rowUpper: model.rowUpper,
    rowStart: model.rowStart,
    rowColumn: model.rowColumn,
    rowValue: model.rowValue,
    limitShare: model.limitShare,
    columnNames: model.columnNames,
    rowNames: model.rowNames,
    held: model.held,
  } satisfies Record<keyof LinearModel, unknown>;
  copy.offset = model.offset;
  return copy;
}

/** A reusable buffer for one row: lower ≤ Σ values[k]·x[columns[k]] ≤ upper over k < count. */
export class Row {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  count = 0;
  lower = -Infinity;
  upper = Infinity;
  /** Set only while a solve is traced. */
  name = "";
  /** Whatever its maker needs to know it again by. The dense relaxation keeps it; 0 is no tag. */
  tag = 0;

  constructor(columnCount: number) {
    this.columns = new Int32Array(columnCount);
    this.values = new Float64Array(columnCount);
  }

  reset(lower: number, upper: number): void {
    this.count = 0;
    this.tag = 0;
    this.lower = lower;
    this.upper = upper;
  }

  push(column: number, value: number): void {
    if (value === 0) return;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }
}

/** Collects rows one at a time into the row fields of a `LinearModel`. */
export class RowList {
  private readonly starts = [0];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];
  private readonly lowers: number[] = [];
  private readonly uppers: number[] = [];
  private readonly names: string[] = [];

  /** Adds a term to the row that the next `close` ends. */
  push(column: number, value: number): void {
    if (value === 0) return;
    this.columns.push(column);
    this.values.push(value);
  }

  close(lower: number, upper: number, name = ""): void {
    this.starts.push(this.columns.length);
    this.lowers.push(lower);
    this.uppers.push(upper);
    this.names.push(name);
  }

  add(row: Row): void {
    for (let k = 0; k < row.count; k++) this.push(row.columns[k], row.values[k]);
    this.close(row.lower, row.upper, row.name);
  }

  build() {
    return {
      rowCount: this.lowers.length,
      rowLower: new Float64Array(this.lowers),
      rowUpper: new Float64Array(this.uppers),
      rowStart: new Int32Array(this.starts),
      rowColumn: new Int32Array(this.columns),
      rowValue: new Float64Array(this.values),
      rowNames: this.names,
    };
  }
}

export function isBinary({ integer, lower, upper }: Pick<LinearModel, "integer" | "lower" | "upper">, column: number) {
  return integer[column] === 1 && lower[column] === 0 && upper[column] === 1;
}

/** Copies a point `into` a buffer, with its integer columns rounded and every column within its bounds. */
export function roundAndClamp(model: LinearModel, point: Float64Array, into: Float64Array): Float64Array {
  const { integer, lower, upper } = model;
  for (let column = 0; column < model.columnCount; column++) {
    const value = integer[column] ? Math.round(point[column]) : point[column];
    // Adding 0 turns −0 into 0.
    into[column] = Math.min(upper[column], Math.max(lower[column], value)) + 0;
  }
  return into;
}

export function objectiveValue(model: LinearModel, values: Float64Array): number {
  let sum = model.offset;
  for (let column = 0; column < model.columnCount; column++) sum += model.cost[column] * values[column];
  return sum;
}

/** The first row that `values` breaks, or −1. `sumTolerance` defines that. Integer columns' values must be integral. */
export function firstBrokenRow(model: LinearModel, values: Float64Array): number {
  const { rowStart, rowColumn, rowValue, rowLower, rowUpper } = model;
  for (let row = 0; row < model.rowCount; row++) {
    let activity = 0;
    let size = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const term = rowValue[k] * values[rowColumn[k]];
      activity += term;
      size += Math.abs(term);
    }
    // Most rows are met so clearly that no rounding of this sum could matter.
    const room = FEASIBILITY - LAST_PLACE * (rowStart[row + 1] - rowStart[row]) * size;
    if (rowLower[row] - activity <= room && activity - rowUpper[row] <= room) continue;
    if (!meetsLimit(model, row, values, rowLower[row], -1) || !meetsLimit(model, row, values, rowUpper[row], 1))
      return row;
  }
  return -1;
}

/** For a row's upper limit (`sign` 1) or its lower (−1). The sum is compensated, so large terms hide no small ones. */
function meetsLimit(model: LinearModel, row: number, values: Float64Array, limit: number, sign: number): boolean {
  if (limit === sign * Infinity) return true;
  const { rowStart, rowColumn, rowValue, integer, limitShare = 0 } = model;
  let excess = -limit;
  let lost = 0;
  let continuous = 0;
  let decimal = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    const term = rowValue[k] * values[rowColumn[k]];
    lost += sumError(excess, term);
    excess += term;
    if (!integer[rowColumn[k]]) continuous += Math.abs(term);
    // A coefficient such as 0.1 was rounded when it was read, so even its multiples cannot move across exactly.
    else if (!Number.isInteger(rowValue[k])) decimal += Math.abs(term);
  }
  const tolerance = Math.max(sumTolerance(continuous), LAST_PLACE * decimal, limitShare * Math.abs(limit));
  return sign * (excess + lost) <= tolerance;
}

export function columnName(model: LinearModel, column: number): string {
  return model.columnNames?.[column] ?? `x${column + 1}`;
}
