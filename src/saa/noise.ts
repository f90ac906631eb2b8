/**
 * How far the optimum would move on another sample of scenarios. A gap far below that only fits this sample more closely.
 *
 * To first order the optimum moves with the objective at a good point x, plus each family's price λ times the move in
 * the margin that the family asks of x. Let σ be the deviation of that margin over the S scenarios, and take it as normal.
 *
 *     the objective       is a mean, so its deviation is its own over the scenarios, ÷ √S. So is an expected shortfall's
 *     every scenario      asks for the least of S margins, whose deviation is about σ π / √(12 ln S) (Gumbel)
 *     a chance family     asks for the quantile at its allowance a, whose deviation is σ √(a (1 − a) / S) / φ(z(a))
 *
 * Where several scenarios bind, with shares w of the price, the optimum averages over them, which takes a factor √Σw².
 * The parts are added as if independent. It is an estimate, and no bound rests on it.
 */
import type { Point } from "./model/problem.js";
import { averageViability } from "./model/resources.js";
import type { FamilyPrices, Screen } from "./root/screening.js";
import { normalQuantile } from "./sampling/normal.js";

/** The standard deviation of the optimum, from the root's prices. 0 where scenarios are given outright. */
export function optimumNoise(screen: Screen, point: Point): number {
  const { problem, sample } = screen;
  if (sample.source.kind !== "sampled" || sample.scenarioCount < 2) return 0;
  let variance = varianceOf(totalsAt(screen, point, problem.costSlope)) / sample.scenarioCount;
  for (const prices of screen.prices) if (prices.total > 0) variance += familyVariance(screen, point, prices);
  return Math.sqrt(variance);
}

function familyVariance(screen: Screen, point: Point, { family, weights, total, worstWeight }: FamilyPrices): number {
  const { problem, sample } = screen;
  const count = sample.scenarioCount;
  const { sense, kind, limit, slack, slackScale } = family;
  const margins = totalsAt(screen, point, family.slope, family.base).map((value, k) => sense * value - limit[k]);
  if (kind === "expected") {
    const penalty = problem.cost[slack] / slackScale;
    return (penalty ** 2 * varianceOf(margins.map((margin) => Math.min(0, margin)))) / count;
  }
  const spread = (total - worstWeight) ** 2 * varianceOf(margins);
  const ofLeast = Math.min(1, Math.PI ** 2 / (12 * Math.log(count)));
  const allowance = problem.missAllowance;
  if (kind === "chance" && allowance * count >= 1) {
    const density = Math.exp(-(normalQuantile(allowance) ** 2) / 2) / Math.sqrt(2 * Math.PI);
    return spread * Math.min(ofLeast, (allowance * (1 - allowance)) / count / density ** 2);
  }
  const shares = sample.arena.f64.subarray(weights, weights + count);
  return spread * ofLeast * shares.reduce((sum, weight) => sum + (weight / total) ** 2, 0);
}

/** By scenario: the sum of base + slope × s over the point's sites. Differing resources count at their mean viability. */
function totalsAt({ problem, sample }: Screen, point: Point, slope: Float64Array, base?: Float64Array): Float64Array {
  const viability = averageViability(problem.resources);
  const totals = new Float64Array(sample.scenarioCount);
  for (const [site, units] of point) {
    if (site >= sample.siteCount) continue;
    const column = sample.column(site);
    const draws = sample.arena.f64;
    const [constant, rate] = [viability * units * (base?.[site] ?? 0), viability * units * slope[site]];
    for (let k = 0; k < totals.length; k++) totals[k] += constant + rate * draws[column + k];
  }
  return totals;
}

function varianceOf(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}
