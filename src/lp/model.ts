/**
 * The engine's one model: minimise cost·x + offset subject to rowLower ≤ Ax ≤ rowUpper and
 * lower ≤ x ≤ upper, with some x integral. A missing limit is ±Infinity.
 *
 * It is plain data, so that it can be sent to another thread, and nothing ever changes it.
 */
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
      rowLower: Float64Array.from(this.lowers),
      rowUpper: Float64Array.from(this.uppers),
      rowStart: Int32Array.from(this.starts),
      rowColumn: Int32Array.from(this.columns),
      rowValue: Float64Array.from(this.values),
      rowNames: this.names,
    };
  }
}

/** How far a solution may lie beyond a limit: 1e-6, or 1e-9 of a limit above 1,000. */
export function rowTolerance(limit: number): number {
  return Math.max(1e-6, 1e-9 * Math.abs(limit));
}

export function objectiveValue(model: LinearModel, values: Float64Array): number {
  let sum = model.offset;
  for (let column = 0; column < model.columnCount; column++) sum += model.cost[column] * values[column];
  return sum;
}

/** The first row that `values` breaks by more than its tolerance, or −1. */
export function firstBrokenRow(model: LinearModel, values: Float64Array): number {
  const { rowStart, rowColumn, rowValue, rowLower, rowUpper } = model;
  for (let row = 0; row < model.rowCount; row++) {
    let activity = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) activity += rowValue[k] * values[rowColumn[k]];
    const lower = rowLower[row];
    const upper = rowUpper[row];
    if (!(activity >= lower - rowTolerance(lower) && activity <= upper + rowTolerance(upper))) return row;
  }
  return -1;
}

export function columnName(model: LinearModel, column: number): string {
  return model.columnNames?.[column] ?? `x${column + 1}`;
}
