/**
 * The columns and rows of differing resources. Site i has a count y[i, g] of the resources of each grade g, and
 *
 *     units[i] = Σ y[i, g],    level[i] = Σ viability[g] × y[i, g],    Σ over the sites of y[i, g] ≤ count[g].
 *
 * A fleet would have hundreds of thousands of these columns, so they are numbered after the problem's own and made
 * only for the sites that screening keeps.
 */
import type { ProblemRow, Resources, SampledProblem } from "./problem.js";

/** What the numbering depends on. */
export type Numbering = Pick<SampledProblem, "columnCount" | "resources">;

/** The column of a site's level. Those of its grades follow it, in order. */
export function levelColumn({ columnCount, resources }: Numbering, site: number): number {
  return columnCount + site * (1 + (resources?.grades.length ?? 0));
}

/** Whose a column from `columnCount` up is. The grade of a level is −1. */
export function placeOf({ columnCount, resources }: Numbering, column: number): { site: number; grade: number } {
  const width = 1 + (resources?.grades.length ?? 0);
  return { site: Math.floor((column - columnCount) / width), grade: ((column - columnCount) % width) - 1 };
}

/** `columns`, and after them all that belong to the sites among them. */
export function withResourceColumns(problem: SampledProblem, columns: readonly number[]): readonly number[] {
  const { resources, integer } = problem;
  if (resources === undefined) return columns;
  const all = [...columns];
  for (const site of columns) {
    if (integer[site]) for (let k = 0; k <= resources.grades.length; k++) all.push(levelColumn(problem, site) + k);
  }
  return all;
}

/** The level that the best `units` resources reach together. */
export function greatestLevel({ grades }: Resources, units: number): number {
  let level = 0;
  for (let grade = 0, left = units; grade < grades.length && left > 0; left -= grades[grade++].count) {
    level += Math.min(left, grades[grade].count) * grades[grade].viability;
  }
  return level;
}

/** How many resources there are, of all grades. 0 if resources do not differ. */
export function totalSupply(resources: Resources | undefined): number {
  return resources?.grades.reduce((sum, { count }) => sum + count, 0) ?? 0;
}

/** 1 if resources do not differ. */
export function averageViability(resources: Resources | undefined): number {
  const level = resources?.grades.reduce((sum, { viability, count }) => sum + viability * count, 0) ?? 0;
  return level / totalSupply(resources) || 1;
}

/** The limits on how many resources of each grade are placed. */
export function supplyLimits({ grades, placeAll }: Resources): { lower: number; upper: number }[] {
  return grades.map(({ count }) => ({ lower: placeAll ? count : -Infinity, upper: count }));
}

/** Each grade's supply, and then the rows that define each site's level and units. */
export function resourceRows(problem: SampledProblem, sites: readonly number[]): ProblemRow[] {
  const { resources } = problem;
  if (resources === undefined) return [];
  const { grades } = resources;
  const viabilities = Float64Array.from([-1, ...grades.map(({ viability }) => viability)]);
  const ones = viabilities.map(Math.sign);
  const offsets = Int32Array.from(viabilities.keys());
  const everySite = new Float64Array(sites.length).fill(1);
  const defining = (name: string, total: number, site: number, weights: Float64Array): ProblemRow => ({
    name: `${name} ${problem.columnName(site)}`,
    columns: offsets.map((k) => (k === 0 ? total : levelColumn(problem, site) + k)),
    weights,
    lower: 0,
    upper: 0,
  });
  return [
    ...supplyLimits(resources).map((limits, grade) => ({
      name: `supply of ${grades[grade].name}`,
      columns: new Int32Array(sites).map((site) => levelColumn(problem, site) + 1 + grade),
      weights: everySite,
      ...limits,
    })),
    ...sites.map((site) => defining("level of", levelColumn(problem, site), site, viabilities)),
    ...sites.map((site) => defining("heads at", site, site, ones)),
  ];
}
