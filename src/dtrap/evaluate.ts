/**
 * The one evaluator: everything about an allocation, for every variant, from the problem alone. It draws the chosen
 * sites afresh and takes nothing from the search but the allocation, so it is the check on each answer. The two share
 * only the whole that a share is taken of (wholes.ts), which no answer changes.
 *
 *     objective = E[false positives + false negatives] + Σ over soft thresholds of ε × slack
 *
 * A slack is the worst miss over the scenarios, or the expected one. An allocation is feasible if the scenarios that
 * miss any hard threshold have a total probability of at most 1 − reliability, and it keeps the rules in broken.ts.
 * Where K is "max", it is the level that the allocation itself reaches.
 */
import { finish, type Steps } from "../base/steps.js";
import { PROBABILITY_TOLERANCE } from "../base/tolerances.js";
import type { KernelChoice } from "../kernels/arena.js";
import type { ScenarioSource } from "../saa/sampling/source.js";
import { brokenRules, misses, shown } from "./broken.js";
import { type Instance, maximizes, type Quantity, withRow } from "./instance.js";
import type { Allocation, Problem, ThresholdName } from "./problem.js";
import type { BrokenRule, Evaluation, Spread, ThresholdReport } from "./result.js";
import { sumScenarios, type ThresholdTotals, type Totals } from "./totals.js";
import { validateForScoring } from "./validate.js";
import { type Placed, readAllocation } from "./validation/allocation.js";

interface ScenarioTotals extends Totals {
  /** False positives plus false negatives. */
  readonly errors: Float64Array;
}

/** Scores any allocation under any problem, and lists the rules that it breaks. */
export function evaluate(problem: Problem, allocation: Allocation): Evaluation {
  return evaluateInstance(validateForScoring(problem), allocation);
}

export function evaluateInstance(instance: Instance, allocation: Allocation, kernels?: KernelChoice): Evaluation {
  return finish(evaluateSteps(instance, allocation, kernels));
}

/** What an allocation adds up to in each scenario. */
export function scenarioTotals(instance: Instance, allocation: Allocation): ScenarioTotals {
  const totals = finish(totalsOf(instance, readAllocation(allocation, instance)));
  const errors = totals.falsePositives.map((value, scenario) => value + totals.falseNegatives[scenario]);
  return { ...totals, errors };
}

/** Pauses every few milliseconds. */
export function* evaluateSteps(instance: Instance, allocation: Allocation, kernels?: KernelChoice): Steps<Evaluation> {
  const placed = readAllocation(allocation, instance);
  return evaluationOf(instance, placed, yield* totalsOf(instance, placed, kernels));
}

/** The instance with a number for K, if it was "max": the level that this allocation reaches. */
export function withReached(instance: Instance, allocation: Allocation): Instance {
  if (!maximizes(instance)) return instance;
  const [level] = finish(totalsOf(instance, readAllocation(allocation, instance))).thresholds[0].limit;
  return withRow(instance, instance.thresholds[0], { level, maximize: false });
}

function* totalsOf(instance: Instance, placed: readonly Placed[], kernels?: KernelChoice): Steps<Totals> {
  const totals = yield* sumScenarios(instance, placed, kernels);
  if (maximizes(instance)) totals.thresholds[0].limit.fill(levelKept(instance, totals, 0).level);
  return totals;
}

/**
 * The furthest level of one threshold that an allocation keeps, and the number of the scenario that stops it there.
 * Its worst scenarios are given up for as long as the reliability allows. In `totals` that threshold must not count as
 * missed. `wholes` are what a share is taken of; any share of nothing is kept, at a level of Infinity.
 */
export function levelKept(instance: Instance, totals: Totals, index: number, wholes?: Float64Array) {
  const { probabilities } = totals;
  const { row, value } = totals.thresholds[index];
  // Turned so that the worst comes first.
  const levels = wholes
    ? value.map((amount, k) => (wholes[k] > 0 ? (row.sense * amount) / wholes[k] : Infinity))
    : value;
  let scenario = levels.reduce((worst, level, other) => (level < levels[worst] ? other : worst), 0);
  if (instance.missAllowance > 0) {
    const lost = hardMisses(totals);
    let allowance = instance.missAllowance - probabilityOf(lost, probabilities);
    for (scenario of [...levels.keys()].filter((other) => !lost[other]).sort((a, b) => levels[a] - levels[b] || 0)) {
      allowance -= probabilities[scenario];
      if (allowance < -PROBABILITY_TOLERANCE) break;
    }
  }
  return { level: Math.abs(levels[scenario]), scenario: instance.scenarioNumbers?.[scenario] ?? scenario + 1 };
}

export function evaluationOf(instance: Instance, placed: readonly Placed[], totals: Totals): Evaluation {
  const { probabilities } = totals;
  const thresholds: Partial<Record<ThresholdName, ThresholdReport>> = {};
  const missed: BrokenRule[] = [];
  let penalty = 0;
  for (const threshold of totals.thresholds) {
    const { name, penalty: price } = threshold.row;
    const report = reportOn(threshold, probabilities, instance);
    thresholds[name] = report;
    if (price !== undefined) penalty += price * report.slack;
    else if (report.missProbability > 0) missed.push({ field: name, message: describeMiss(name, report) });
  }
  const missProbability = missed.length > 0 ? probabilityOf(hardMisses(totals), probabilities) : 0;
  const cost = placed.reduce((sum, { site, units }) => sum + units * instance.cost[site], 0);
  const falsePositives = totals.expected(instance.falsePositives);
  const falseNegatives = totals.expected(instance.falseNegatives);
  const { victims, traffickers } = instance;
  const spread = (values: Float64Array, quantity: Quantity) =>
    spreadOf(values, totals.expected(quantity), instance.source);
  return {
    objective: falsePositives + falseNegatives + penalty,
    falsePositives,
    falseNegatives,
    penalty,
    cost,
    detected: spread(totals.detected, instance.detected),
    cleared: spread(totals.cleared, instance.cleared),
    ...(totals.victims && victims && { victims: spread(totals.victims, victims) }),
    ...(totals.traffickers && traffickers && { traffickers: spread(totals.traffickers, traffickers) }),
    thresholds,
    missProbability,
    broken: [...brokenRules(instance, placed, cost), ...brokenThresholds(instance, missed, missProbability)],
  };
}

/** By scenario: 1 where any hard threshold is missed. */
export function hardMisses({ thresholds, probabilities }: Totals): Uint8Array {
  const missed = new Uint8Array(probabilities.length);
  for (const { row, value, limit } of thresholds) {
    if (row.penalty !== undefined) continue;
    for (let scenario = 0; scenario < missed.length; scenario++) {
      if (misses(row.sense, value[scenario], limit[scenario])) missed[scenario] = 1;
    }
  }
  return missed;
}

/** With Kahan's compensation, since a million equal probabilities must still sum to within their tolerance. */
function probabilityOf(events: Uint8Array, probabilities: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (let scenario = 0; scenario < events.length; scenario++) {
    if (events[scenario] === 0) continue;
    const term = probabilities[scenario] - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return Math.min(1, sum);
}

function reportOn(threshold: ThresholdTotals, probabilities: Float64Array, instance: Instance): ThresholdReport {
  const { row, value, limit } = threshold;
  let worst = 0;
  let worstMiss = -Infinity;
  let expectedMiss = 0;
  let missProbability = 0;
  for (let scenario = 0; scenario < value.length; scenario++) {
    const miss = row.sense * (limit[scenario] - value[scenario]);
    if (miss > worstMiss) {
      worst = scenario;
      worstMiss = miss;
    }
    if (miss <= 0) continue;
    expectedMiss += probabilities[scenario] * miss;
    if (misses(row.sense, value[scenario], limit[scenario])) missProbability += probabilities[scenario];
  }
  const slack = instance.shortfall === "expected" ? expectedMiss : Math.max(0, worstMiss);
  return {
    worstScenario: instance.scenarioNumbers?.[worst] ?? worst + 1,
    value: value[worst],
    limit: limit[worst],
    missProbability: Math.min(1, missProbability),
    slack: row.penalty === undefined ? 0 : slack,
  };
}

function describeMiss(name: ThresholdName, { missProbability, worstScenario, value, limit }: ThresholdReport): string {
  const worst = `at worst ${shown(value)} against ${shown(limit)}, in scenario ${worstScenario}`;
  return `${name} is missed with probability ${shown(missProbability)}: ${worst}`;
}

function brokenThresholds({ missAllowance }: Instance, missed: BrokenRule[], missProbability: number): BrokenRule[] {
  if (missAllowance === 0) return missed;
  if (missProbability <= missAllowance + PROBABILITY_TOLERANCE) return [];
  const message = `the thresholds hold with probability ${shown(1 - missProbability)}, not ${shown(1 - missAllowance)}`;
  return [{ field: "reliability", message }, ...missed];
}

/** A quantile is the least value with at least that much probability at or below it. */
function spreadOf(values: Float64Array, expected: number, source: ScenarioSource): Spread {
  const sorted = values.slice().sort();
  const last = sorted.length - 1;
  const probabilities = source.kind === "given" ? source.probability : undefined;
  const order = probabilities && Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const quantile = (share: number) => {
    let wanted = share - PROBABILITY_TOLERANCE;
    if (!probabilities || !order) return sorted[Math.floor(wanted * sorted.length)];
    let rank = 0;
    for (; rank < last && wanted > probabilities[order[rank]]; rank++) wanted -= probabilities[order[rank]];
    return sorted[rank];
  };
  const [min, max] = [sorted[0], sorted[last]];
  const mean = Math.min(max, Math.max(min, expected));
  return { min, p05: quantile(0.05), median: quantile(0.5), mean, p95: quantile(0.95), max };
}
