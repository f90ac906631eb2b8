/**
 * A sampled problem as a whole, before anything is drawn. It may have a million columns, of which the search will see
 * a few hundred, so it borrows its arrays and builds no matrix. Column i is the units at the sample's site i, and the
 * slacks of soft families follow. Differing resources bring further columns, which resources.ts makes on demand.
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

/** All the resources of one viability. Counting them together removes the symmetry of swapping equal ones. */
export interface Grade {
  readonly name: string;
  readonly viability: number;
  readonly count: number;
}

/**
 * Each unit at a site is one of these resources. The rows still count units, but the families and the cost see the
 * site's level, which is the sum of its resources' viabilities.
 */
export interface Resources {
  /** The most viable first. */
  readonly grades: readonly Grade[];
  /** Whether every resource must be placed. */
  readonly placeAll: boolean;
  /** Whether the cost goes by units after all, as money does. `costSlope` is then zero. */
  readonly costPerUnit: boolean;
}

export interface SampledProblem {
  readonly columnCount: number;
  readonly cost: Float64Array;
  /** By site: its cost is `cost`, plus this times the mean of its draws. No column's cost is negative. */
  readonly costSlope: Float64Array;
  /** Never negative, and finite. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** 1 for the sites, 0 for the slacks. */
  readonly integer: Uint8Array;
  /** The sites with a lower bound above zero, and the slacks. No screening leaves them out. */
  readonly standing: readonly number[];
  readonly rows: readonly ProblemRow[];
  /** Their `base` and `slope` go by site, and are yet to be multiplied by `sense`. */
  readonly families: readonly Family[];
  readonly resources?: Resources | undefined;
  readonly scenarioNumber: Int32Array;
  readonly missAllowance: number;
  columnName(column: number): string;
}

export function hasChance({ families }: Pick<SampledProblem, "families">): boolean {
  return families.some(({ kind }) => kind === "chance");
}

/** A point, by its columns that are not zero. */
export type Point = ReadonlyMap<number, number>;

/** A point that meets every row, and its value. */
export interface Solution {
  readonly point: Point;
  readonly objective: number;
}

/** What a heuristic ends with. If it is no solution, its value is infinite, and `miss` may say how far it is from one. */
export interface Attempt extends Solution {
  readonly miss?: number;
}

/** The point with `values` in `columns`, and `held` elsewhere. Values beyond the last column are ignored. */
export function pointOf(columns: ArrayLike<number>, values: Float64Array, held?: Point): Point {
  const point = new Map<number, number>(held);
  for (let k = 0; k < columns.length; k++) if (values[k] !== 0) point.set(columns[k], values[k]);
  return point;
}
