/**
 * What is left of a problem once some sites are held at a point. Their totals move into the limits, scenario by
 * scenario, and their draws are not kept. So a plan of any size can be finished, or checked, in little memory.
 *
 * Invariant: a point on the other columns meets the new limits just if, together with the held one, it meets the old.
 */
import type { Steps } from "../../base/steps.js";
import type { Sample } from "../sampling/sample.js";
import { sumDraws } from "../sampling/sums.js";
import type { Point, ProblemRow, SampledProblem } from "./problem.js";
import type { Family } from "./program.js";
import { levelAt, placeOf } from "./resources.js";

export interface Remainder {
  readonly problem: SampledProblem;
  /** By row of that problem: the number that it had. A rule that is met, and has no free site, is left out. */
  readonly origins: readonly number[];
  /** What the held sites cost. */
  readonly cost: number;
}

/** The problem for the `free` columns. They and the `held` ones must between them have every site with a minimum. */
export function* remainder(
  problem: SampledProblem,
  sample: Sample,
  held: Point,
  free: readonly number[],
): Steps<Remainder> {
  const grades = problem.resources?.grades.map((grade) => ({ ...grade })) ?? [];
  held.forEach((count, column) => {
    if (column >= problem.columnCount) grades[placeOf(problem, column).grade].count -= count;
  });
  const { rows, origins } = rowsBeyond(problem, held, free);
  const { families, cost } = yield* familiesBeyond(problem, sample, held);
  const resources = problem.resources && { ...problem.resources, grades };
  return { problem: { ...problem, rows, families, resources }, origins, cost };
}

/** The families less what the point's sites add to them, and what those sites cost. */
export function* familiesBeyond(
  problem: SampledProblem,
  sample: Sample,
  held: Point,
): Steps<{ families: Family[]; cost: number }> {
  const sites = [...held.keys()].filter((column) => column < sample.siteCount);
  const slopes = problem.families.map(() => new Float64Array(sample.siteCount));
  const constants = new Float64Array(slopes.length);
  const levels = sites.map((site) => levelAt(problem, held, site));
  problem.families.forEach(({ base, slope }, f) => {
    for (let k = 0; k < sites.length; k++) {
      slopes[f][sites[k]] = levels[k] * slope[sites[k]];
      constants[f] += levels[k] * base[sites[k]];
    }
  });
  const sums = yield* sumDraws(sample, sites, slopes);
  const families = problem.families.map((family, f) => ({
    ...family,
    limit: family.limit.map((limit, at) => limit - family.sense * (constants[f] + sums[f][at])),
  }));
  const paid = (site: number, k: number) => (problem.resources?.costPerUnit ? (held.get(site) ?? 0) : levels[k]);
  const costOf = (site: number, k: number) =>
    paid(site, k) * problem.cost[site] + levels[k] * problem.costSlope[site] * sample.mean[site];
  return { families, cost: sites.reduce((sum, site, k) => sum + costOf(site, k), 0) };
}

/** The rows less what the point adds to them. With no column free, they are those that it breaks. */
export function rowsBeyond({ rows: all, columnCount }: SampledProblem, held: Point, free: readonly number[]) {
  const units = new Float64Array(columnCount);
  const isFree = new Uint8Array(columnCount);
  held.forEach((count, column) => {
    if (column < columnCount) units[column] = count;
  });
  for (const column of free) isFree[column] = 1;
  const rows: ProblemRow[] = [];
  const origins: number[] = [];
  for (let row = 0; row < all.length; row++) {
    const { name, columns, weights, lower, upper } = all[row];
    let total = 0;
    let moves = 0;
    for (let k = 0; k < weights.length; k++) {
      const site = typeof columns === "number" ? columns + k : columns[k];
      total += weights[k] * units[site];
      moves |= isFree[site];
    }
    if (!moves && total >= lower && total <= upper) continue;
    rows.push({ name, columns, weights, lower: lower - total, upper: upper - total });
    origins.push(row);
  }
  return { rows, origins };
}
