/**
 * A sampled program: a linear model plus families of rows, one row a scenario. In scenario ω, column j's
 * coefficient in a family is base[j] + slope[j] × s[j][ω], where s[j] is the column's vector of draws. All
 * families share those vectors, and no scenario row is stored. Everything here is plain data.
 */
import type { LinearModel } from "../../lp/model.js";

/** The column has no draws, or the family no slack. */
export const NONE = -1;

/** A floor in each scenario; a ceiling is stated with its signs turned. The margin is the row's value less its limit. */
export interface Family {
  readonly name: string;
  /** −1 if the signs were turned, so that traces can show the row as the user knows it. */
  readonly sense: 1 | -1;
  /**
   * `every`: margin + slack ≥ 0 in every scenario. `expected`: slack ≥ the expected negative margin.
   * `chance`: the scenarios with a negative margin in any such family stay within the miss allowance.
   */
  readonly kind: "every" | "expected" | "chance";
  readonly base: Float64Array;
  readonly slope: Float64Array;
  /** By scenario. */
  readonly limit: Float64Array;
  /** The evaluator's tolerance. A hard family's limits are already eased by it, so a solution has no negative margin. */
  readonly tolerance: number;
  /** The column that buys slack, or `NONE`, and how much one unit of it buys. */
  readonly slack: number;
  readonly slackScale: number;
}

/** Which columns and rows are those of differing resources (resources.ts). */
export interface Assignment {
  /** By column: its site's number in the problem, and its grade. A site's units have no grade, and a slack has neither. */
  readonly site: Int32Array;
  readonly grade: Int32Array;
  /** By grade. */
  readonly viability: readonly number[];
  /** The rows from here on are heads rows. */
  readonly firstHeadsRow: number;
}

export interface SampledProgram {
  /** Columns with draws are never negative, and all bounds are finite. */
  readonly model: LinearModel;
  /** By column: where its draws are in the sample's arena, or `NONE`; and their least and greatest. */
  readonly vector: Int32Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly assignment: Assignment | undefined;
  readonly families: readonly Family[];
  /** By scenario: its probability, and the number that the user knows it by. */
  readonly probability: Float64Array;
  readonly scenarioNumber: Int32Array;
  readonly missAllowance: number;
  /** If set, the columns from here on are one a scenario, 1 where it is missed. They steer the search and are no part of a solution. */
  readonly firstIndicator?: number;
}

/** Whether a column only counts the differing resources at a site. */
export function countsHeads({ assignment }: SampledProgram, column: number): boolean {
  return assignment !== undefined && assignment.grade[column] === NONE && assignment.site[column] !== NONE;
}

/** The column of units that a heads row defines, which is its one negative entry and comes first. `NONE` if those are fixed. */
export function unitsOf({ rowStart, rowColumn, rowValue }: LinearModel, headsRow: number): number {
  const first = rowStart[headsRow];
  return first < rowStart[headsRow + 1] && rowValue[first] < 0 ? rowColumn[first] : NONE;
}

/** What a unit of miss costs, given the columns' costs. Infinity for a hard family. */
export function penaltyOf({ slack, slackScale }: Family, cost: Float64Array): number {
  return slack === NONE ? Infinity : cost[slack] / slackScale;
}

/** The least that a unit of `column` adds to a family in any scenario. */
export function leastCoefficient(program: SampledProgram, family: Family, column: number): number {
  const slope = family.slope[column];
  return family.base[column] + slope * (slope > 0 ? program.low[column] : program.high[column]);
}

export function greatestOf(values: Float64Array): number {
  let greatest = -Infinity;
  for (let k = 0; k < values.length; k++) if (values[k] > greatest) greatest = values[k];
  return greatest;
}
