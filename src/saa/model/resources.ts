/**
 * The columns and rows of differing resources. Site i has a count y[i, g] of the resources of each grade g, and
 *
 *     units[i] = Σ y[i, g],    Σ over the sites of y[i, g] ≤ count[g].
 *
 * The cost and the families see the site's level, Σ viability[g] × y[i, g], so each y has the site's draws and its
 * coefficients times its viability. A site that is not used then needs no row in the simplex.
 *
 * A fleet would have hundreds of thousands of these columns, so they are numbered after the problem's own and made
 * only for the sites that screening keeps.
 */
import type { Point, ProblemRow, Resources, SampledProblem } from "./problem.js";

/** What the numbering depends on. */
export type Numbering = Pick<SampledProblem, "columnCount" | "resources">;

export function gradeColumn({ columnCount, resources }: Numbering, site: number, grade: number): number {
  return columnCount + site * (resources?.grades.length ?? 0) + grade;
}

/** Whose a column from `columnCount` up is. */
export function placeOf({ columnCount, resources }: Numbering, column: number): { site: number; grade: number } {
  const width = resources?.grades.length ?? 1;
  return { site: Math.floor((column - columnCount) / width), grade: (column - columnCount) % width };
}

/** The site that any column belongs to. A slack stands for itself. */
export function siteOf(problem: Numbering, column: number): number {
  return column < problem.columnCount ? column : placeOf(problem, column).site;
}

/** `columns`, and after them all that belong to the sites among them. */
export function withResourceColumns(problem: SampledProblem, columns: readonly number[]): readonly number[] {
  const { resources, integer } = problem;
  if (resources === undefined) return columns;
  const all = [...columns];
  for (const site of columns) {
    if (integer[site]) for (let k = 0; k < resources.grades.length; k++) all.push(gradeColumn(problem, site, k));
  }
  return all;
}

/** The sum of the viabilities at a site, or its units if resources do not differ. */
export function levelAt(problem: Numbering, point: Point, site: number): number {
  const add = (sum: number, { viability }: { viability: number }, grade: number) =>
    sum + viability * (point.get(gradeColumn(problem, site, grade)) ?? 0);
  return problem.resources?.grades.reduce(add, 0) ?? point.get(site) ?? 0;
}

/** How many resources there are, of all grades. 0 if resources do not differ. */
export function totalSupply(resources: Resources | undefined): number {
  return resources?.grades.reduce((sum, { count }) => sum + count, 0) ?? 0;
}

/** Whether the sites' minimums alone ask for more resources than there are. */
export function lacksResources({ resources, standing, lower }: SampledProblem): boolean {
  return resources !== undefined && standing.reduce((sum, site) => sum + lower[site], 0) > totalSupply(resources);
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

/** Each grade's supply, and then each site's heads row, which defines its units and has them as its first entry. */
export function resourceRows(problem: SampledProblem, sites: readonly number[]): ProblemRow[] {
  const { resources } = problem;
  if (resources === undefined) return [];
  const { grades } = resources;
  const everySite = new Float64Array(sites.length).fill(1);
  const everyGrade = new Float64Array(1 + grades.length).fill(1).fill(-1, 0, 1);
  return [
    ...supplyLimits(resources).map((limits, grade) => ({
      name: `supply of ${grades[grade].name}`,
      columns: new Int32Array(sites).map((site) => gradeColumn(problem, site, grade)),
      weights: everySite,
      ...limits,
    })),
    ...sites.map((site) => ({
      name: `heads at ${problem.columnName(site)}`,
      columns: new Int32Array(everyGrade.length).map((_, k) => (k === 0 ? site : gradeColumn(problem, site, k - 1))),
      weights: everyGrade,
      lower: 0,
      upper: 0,
    })),
  ];
}
