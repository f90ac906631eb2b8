/**
 * Out-of-sample validation. An answer is fitted to its sample, so its misses there understate its misses in use.
 * On fresh scenarios the number of misses is binomial, which gives an exact interval for the true miss rate.
 */
import { InputError } from "../base/errors.js";
import { checkLimit } from "../base/limits.js";
import { finish, type Steps } from "../base/steps.js";
import { misses } from "../dtrap/broken.js";
import { withReached } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation, Problem, ThresholdName } from "../dtrap/problem.js";
import type { Totals } from "../dtrap/totals.js";
import { validateForScoring } from "../dtrap/validate.js";
import { type FreshDraw, sampledSource, scoreAfresh } from "./fresh.js";
import { type Interval, Moments, rateInterval } from "./statistics.js";

export interface Validation {
  readonly scenarios: number;
  /** The scenarios that miss any threshold, hard or soft. */
  readonly misses: number;
  readonly missRate: number;
  /** Exact, at 95%. */
  readonly missRateInterval: Interval;
  /** The miss rate of each threshold alone. */
  readonly missRates: Readonly<Partial<Record<ThresholdName, number>>>;
  /** Expected false positives plus false negatives, with Student's 95% interval. */
  readonly errors: number;
  readonly errorsInterval: Interval;
  /** With the penalties, where they are on the expected shortfall. A worst shortfall has no mean to estimate. */
  readonly objective?: number;
  readonly objectiveInterval?: Interval;
}

const USUAL_SCENARIOS = 10_000;
const FEWEST_USUAL_SCENARIOS = 1000;
/** About a twentieth of a second. */
const USUAL_DRAWS = 10_000_000;

/** As many fresh scenarios as cost next to nothing beside a solve. */
export function usualCount({ thresholds, siteCount }: Instance, allocation: Allocation): number {
  const drawn = thresholds.some(({ shareOf }) => shareOf) ? siteCount : allocation.length;
  const affordable = FEWEST_USUAL_SCENARIOS * Math.floor(USUAL_DRAWS / FEWEST_USUAL_SCENARIOS / drawn);
  return Math.max(FEWEST_USUAL_SCENARIOS, Math.min(USUAL_SCENARIOS, affordable));
}

/** Refuses a validation that cannot be done, so that a caller can do so before a long solve. */
export function checkValidation(instance: Instance, count: number): void {
  const place = { field: "validate" };
  sampledSource(instance, place.field);
  if (!Number.isInteger(count) || count < 2)
    throw new InputError(`must be a whole number from 2 up, not ${count}`, place);
  checkLimit("scenarios", count, place);
  if (instance.thresholds.some(({ shareOf }) => shareOf))
    checkLimit("siteScenarios", count * instance.siteCount, place);
}

/** Scores any allocation on fresh scenarios, independent of those that the problem's seed gives. */
export function validateAllocation(problem: Problem, allocation: Allocation, scenarios = USUAL_SCENARIOS): Validation {
  const instance = validateForScoring(problem);
  checkValidation(instance, scenarios);
  return finish(
    validationSteps(withReached(instance, allocation), allocation, { purpose: "validation", count: scenarios }),
  );
}

/** `visit` sees each batch too. */
export function* validationSteps(
  instance: Instance,
  allocation: Allocation,
  draw: FreshDraw,
  visit?: (totals: Totals) => void,
): Steps<Validation> {
  const errors = new Moments();
  const objective = new Moments();
  const missesOf = instance.thresholds.map(() => 0);
  let missCount = 0;
  yield* scoreAfresh(instance, allocation, draw, (totals) => {
    const { falsePositives, falseNegatives, thresholds } = totals;
    for (let scenario = 0; scenario < falsePositives.length; scenario++) {
      let missed = false;
      let penalty = 0;
      for (let k = 0; k < thresholds.length; k++) {
        const { row, value, limit } = thresholds[k];
        const shortfall = row.sense * (limit[scenario] - value[scenario]);
        if (shortfall <= 0) continue;
        penalty += (row.penalty ?? 0) * shortfall;
        if (!misses(row.sense, value[scenario], limit[scenario])) continue;
        missesOf[k]++;
        missed = true;
      }
      if (missed) missCount++;
      errors.add(falsePositives[scenario] + falseNegatives[scenario]);
      objective.add(falsePositives[scenario] + falseNegatives[scenario] + penalty);
    }
    visit?.(totals);
  });
  const scenarios = errors.count;
  const paid = instance.shortfall === "expected" && instance.thresholds.some(({ penalty }) => penalty !== undefined);
  return {
    scenarios,
    misses: missCount,
    missRate: missCount / scenarios,
    missRateInterval: rateInterval(missCount, scenarios),
    missRates: Object.fromEntries(instance.thresholds.map(({ name }, k) => [name, missesOf[k] / scenarios])),
    errors: errors.mean,
    errorsInterval: errors.interval(),
    ...(paid && { objective: objective.mean, objectiveInterval: objective.interval() }),
  };
}
