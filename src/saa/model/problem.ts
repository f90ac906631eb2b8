/**
 * A sampled problem as a whole, before anything is drawn. It may have a hundred thousand columns, of which the search
 * will see a few hundred, so it borrows its arrays and builds no matrix. Its first columns are the sample's sites.
 */
import type { Family } from "./program.js";

/** lower ≤ Σ weights[k] × x[column k] ≤ upper, where column k is `columns[k]`, or `columns + k` for a number. */
export interface ProblemRow {
  readonly name: string;
  readonly columns: Int32Array | number;
  readonly weights: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

export interface SampledProblem {
  readonly columnCount: number;
  readonly cost: Float64Array;
  /** By site: its cost is `cost`, plus this times the mean of its draws. */
  readonly costSlope: Float64Array;
  /** Never negative, and finite. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integer: Uint8Array;
  readonly priority: Uint8Array;
  /** The columns with a lower bound above zero, and all that are not sites. No screening leaves them out. */
  readonly standing: readonly number[];
  readonly rows: readonly ProblemRow[];
  /** Their `base` and `slope` go by site, and are yet to be multiplied by `sense`. */
  readonly families: readonly Family[];
  readonly scenarioNumber: Int32Array;
  readonly missAllowance: number;
  columnName(column: number): string;
}

/** A point, by its columns that are not zero. */
export type Point = ReadonlyMap<number, number>;

export function pointOf(columns: ArrayLike<number>, values: Float64Array): Point {
  const point = new Map<number, number>();
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) point.set(columns[k], values[k]);
  return point;
}
