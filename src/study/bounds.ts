/**
 * What independent solves say of v*, the optimum of the true problem: the one over the whole distribution.
 * Each solve's proved bound stands in for its sample optimum v_N, so an open gap weakens these bounds and never breaks them.
 *
 * Mak, Morton and Wood (1999). Let x* be truly optimal. Where thresholds must always hold, or are paid for, x* is
 * feasible in every sample, and its value there has a mean of at most v*. So E[v_N] ≤ v*, and Student's lower bound
 * on the mean of the v_N is one on v*.
 *
 * Luedtke and Ahmed (2008). Under a chance constraint x* is feasible in a sample only with a probability of at least
 * θ = P(Binomial(N, α) ≤ αN), α being the share that may be missed. So of M solves, the L-th lowest is above v* with
 * probability at most P(Binomial(M, θ) < L). That argument takes the objective as known, and ours is sampled too.
 * The sampled errors of x* are a sum of independent terms, sub-Gaussian with a variance of at most V v* / N, where
 * V = max over sites of (most units) × slope² × 2 Var(s) / (expected errors of a unit). They exceed their mean by
 * a √v*, with a² = 2 V ln(1/δ) / N, with probability at most δ. So θ − δ replaces θ, and v* + a √v* replaces v*.
 */

import { PROBABILITY_TOLERANCE } from "../base/tolerances.js";
import { type Instance, maximizes } from "../dtrap/instance.js";
import { NORMAL, type SampledSource, SKEWED, TRIANGULAR } from "../saa/sampling/source.js";
import { binomialAtMost, CONFIDENCE, Moments } from "./statistics.js";

/** Which bound holds for a problem, with the figures that it needs. */
export type BoundRule =
  | { readonly method: "mak-morton-wood" }
  /** `success` is θ − δ, and `noise` is a. */
  | { readonly method: "luedtke-ahmed"; readonly success: number; readonly noise: number }
  /** `moving` says that K is "max", and so differs from sample to sample. */
  | { readonly method: null; readonly moving?: true };

export interface LowerBound {
  /** Null where none is valid, and `note` then says why. */
  readonly lowerBound: number | null;
  readonly note?: string;
}

/** δ. */
const NOISE_RISK = 0.005;
const RISK = 1 - CONFIDENCE;

export function boundRuleOf(instance: Instance, source: SampledSource): BoundRule {
  const { thresholds, missAllowance, shortfall } = instance;
  if (maximizes(instance)) return { method: null, moving: true };
  const soft = thresholds.filter(({ penalty }) => penalty !== undefined);
  if (missAllowance === 0 || soft.length === thresholds.length) return { method: "mak-morton-wood" };
  // A sample's worst shortfall is never above the true one, but its mean shortfall may be, by an amount not bounded here.
  if (soft.length > 0 && shortfall === "expected") return { method: null };
  const count = source.scenarioCount;
  const allowed = Math.floor(count * (missAllowance + PROBABILITY_TOLERANCE));
  return {
    method: "luedtke-ahmed",
    success: binomialAtMost(allowed, count, missAllowance) - NOISE_RISK,
    noise: Math.sqrt((2 * variancePerError(instance, source) * Math.log(1 / NOISE_RISK)) / count),
  };
}

/** V. Clamping cannot add more than the factor 2 to a sub-Gaussian variance, by symmetrisation. */
function variancePerError({ falsePositives, falseNegatives, max, resources }: Instance, source: SampledSource): number {
  let most = 0;
  for (let site = 0; site < max.length; site++) {
    const base = falsePositives.base[site] + falseNegatives.base[site];
    const slope = falsePositives.slope[site] + falseNegatives.slope[site];
    const centre = source.centre[site];
    const spread = source.spread[site];
    const shape = source.shape[site];
    if (slope === 0 || spread === 0) continue;
    // A skewed triangle is bounded by its range alone, as in Hoeffding's lemma.
    const variance = spread ** 2 / (shape === NORMAL || shape === SKEWED ? 1 : shape === TRIANGULAR ? 6 : 3);
    // Clamping moves the mean toward a half, by under half the spread, and keeps it this far from 0 and 1.
    const rim = Math.min(spread, 1) / 6;
    const lowMean = Math.max(Math.min(centre, 0.5), centre - spread / 2, rim);
    const highMean = Math.min(Math.max(centre, 0.5), centre + spread / 2, 1 - rim);
    const leastErrors = base + slope * (shape === SKEWED ? centre : slope > 0 ? lowMean : highMean);
    const units = Math.min(max[site], resources?.ids.length ?? Infinity);
    most = Math.max(most, (units * slope ** 2 * 2 * variance) / leastErrors);
  }
  return most;
}

/** `bounds` holds each solve's proved bound: 0 if it has none, and Infinity if its sample is infeasible. */
export function lowerBoundOf(rule: BoundRule, bounds: readonly number[]): LowerBound {
  const none = (note: string) => ({ lowerBound: null, note });
  if (rule.method === null && rule.moving)
    return none("K differs from sample to sample, so their errors bound nothing.");
  if (rule.method === null) return none("No bound is known for a chance constraint with an expected shortfall.");
  if (rule.method === "mak-morton-wood") {
    if (bounds.includes(Infinity)) return none("A sample has no feasible allocation, so the true problem has none.");
    const moments = new Moments();
    for (const bound of bounds) moments.add(bound);
    return { lowerBound: Math.max(0, moments.mean - moments.margin(RISK)) };
  }
  let rank = 0;
  while (binomialAtMost(rank, bounds.length, rule.success) <= RISK) rank++;
  if (rank === 0) {
    return none(`A bound needs at least ${Math.ceil(Math.log(RISK) / Math.log1p(-rule.success))} replications.`);
  }
  const value = Float64Array.from(bounds).sort()[rank - 1];
  if (value === Infinity) return none("So many samples are infeasible that, with 95% confidence, the true problem is.");
  // An unbounded number of units makes the noise infinite, which JSON stores as null.
  if (!Number.isFinite(rule.noise)) return none("A bound needs a limit on the units at every site.");
  return { lowerBound: ((Math.sqrt(rule.noise ** 2 + 4 * value) - rule.noise) / 2) ** 2 };
}
