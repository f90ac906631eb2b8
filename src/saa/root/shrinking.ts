/**
 * A better bound from prices that are a little too high. Among tied sites such prices make thousands of sites pay at
 * once, and each takes its profit off the Lagrangian bound, which may then be far below zero.
 *
 * Multiply every price by some θ from 0 to 1. A column of cost c and reduced cost d then has a reduced cost of
 * (1 − θ) c + θ d, so one that pays stops doing so at θ = c / (c − d). The bound is concave in θ and bends only at those
 * points, so sorting them finds its peak. No draw is needed, and the screen's prices stay as they are.
 *
 * Invariant: the result is at most the Lagrangian bound of the shrunk prices. No cost is negative, so a column that does
 * not pay at θ = 1 pays at no lower θ.
 */
import { indicesBelow, RoundedSum, smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";

/** −Infinity while the screen's prices are a proof of infeasibility. */
export function shrunkBound(screen: Screen): number {
  if (screen.isRefutation) return -Infinity;
  const { problem, least } = screen;
  const { lower, upper, standing } = problem;
  const paying = indicesBelow(least, problem.columnCount, 0);
  const columns = [...paying, ...standing.filter((column) => least[column] >= 0)];
  const costs = Float64Array.from(columns, (column) => leastCost(screen, column));
  const bends = costs.map((cost, k) => (k < paying.length ? cost / (cost - least[columns[k]]) : Infinity));
  const limits = screen.pricedLimits().atLeast;

  let slope = columns.reduce((sum, column, k) => sum + lower[column] * (least[column] - costs[k]), limits);
  let scale = 0;
  for (const k of smallestFirst(bends)) {
    if (slope <= 0) break;
    scale = bends[k];
    slope += (upper[columns[k]] - lower[columns[k]]) * (least[columns[k]] - costs[k]);
  }
  if (slope > 0) scale = 1;

  const sum = new RoundedSum();
  sum.add(scale * limits);
  columns.forEach((column, k) => {
    const [own, priced] = [(1 - scale) * costs[k], scale * least[column]];
    const units = (own + priced < 0 ? upper : lower)[column];
    sum.add(own * units);
    sum.add(priced * units);
  });
  return sum.atLeast;
}

/** The least that a unit of a column can cost, as far as its draws are known. */
function leastCost({ problem, sample }: Screen, column: number): number {
  const { cost, costSlope, resources } = problem;
  if (column >= sample.siteCount || resources?.costPerUnit) return cost[column];
  const slope = costSlope[column];
  const mean = Number.isNaN(sample.mean[column]) ? (slope > 0 ? sample.low : sample.high)[column] : sample.mean[column];
  return Math.max(0, cost[column] + slope * mean) * (resources?.grades.at(-1)?.viability ?? 1);
}
