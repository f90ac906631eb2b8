/**
 * Solving to a target for the true miss rate, by tightening the thresholds or by growing the sample.
 *
 * A tuning sample steers each round, and since the answers then depend on it, it confirms nothing. An answer that looks
 * good there is tried on a sample that nothing has touched, and is confirmed if the exact upper bound on its miss rate
 * is within the target. The k-th trial may err with probability 0.05 / 2^k. Those sum to less than 0.05, so however
 * many rounds it takes, an answer whose true rate is above the target is confirmed in under 5% of runs.
 */
import { InputError } from "../base/errors.js";
import { LIMITS } from "../base/limits.js";
import type { Steps } from "../base/steps.js";
import { type Instance, maximizes } from "../dtrap/instance.js";
import type { Allocation, Problem, Threshold, ThresholdName } from "../dtrap/problem.js";
import type { Result } from "../dtrap/result.js";
import { validateProblem } from "../dtrap/validate.js";
import { sampledSource } from "./fresh.js";
import type { Series, SeriesOptions } from "./series.js";
import { CONFIDENCE, quantile, rateAtMost } from "./statistics.js";
import { type Validation, validationSteps } from "./validation.js";

export type TargetMethod = "tighten" | "grow";

/** The fields of a problem that a target may change. */
export type TargetChanges = Readonly<Partial<Record<ThresholdName, Threshold>>> & { readonly scenarios?: number };

export interface Target {
  readonly missRate: number;
  readonly method: TargetMethod;
  /** Whether, with 95% confidence, the answer's true miss rate is within the target. */
  readonly confirmed: boolean;
  /** The untouched sample that confirmed it, and the upper bound that it gave. */
  readonly confirmation?: { readonly scenarios: number; readonly misses: number; readonly atMost: number };
  /** The result's status, bound and evaluation are those of the problem with these changes. */
  readonly changes: TargetChanges;
  /** What it cost: the answer's expected errors less those of the first answer. Null without an answer. */
  readonly extraErrors: number | null;
  /** Each solve, with its errors and miss rate on the tuning sample. */
  readonly rounds: readonly {
    readonly changes: TargetChanges;
    readonly status: Result["status"];
    readonly errors: number | null;
    readonly missRate: number | null;
  }[];
}

const LEAST_TARGET = 1e-4;
/** Levels have few enough digits for a reader to type them. Rounding to those moves one by this share at most. */
const LEVEL_DIGITS = 6;
const HALF_DIGIT = 5e-6;
const MOST_ROUNDS = 12;
/** A sample holds this many misses at the target rate, which settles a rate to about 15%. */
const MISSES_AT_TARGET = 200;
const FEWEST_SCENARIOS = 20_000;
/** Shares of the target: the rate that a round aims for, and the highest that is worth a trial. */
const AIM = 0.65;
const PROMISING = 0.8;
/** No round moves a threshold, or grows the sample, by more than these factors. */
const MOST_TIGHTENING = 2;
const MOST_GROWTH = 8;
/** A sample grows no further than this many proportions, or 2 GB if every site is drawn. */
const MOST_PROPORTIONS = 250_000_000;

export function checkTarget(instance: Instance, missRate: number, method: TargetMethod): void {
  const place = { field: "targetMissRate" };
  sampledSource(instance, place.field);
  if (typeof missRate !== "number" || !(missRate >= LEAST_TARGET && missRate < 1)) {
    throw new InputError(`must be from ${LEAST_TARGET} to below 1, such as 0.01 for 1%, not ${missRate}`, place);
  }
  if (method !== "tighten" && method !== "grow") {
    throw new InputError(`must be tighten or grow, not ${method}`, { field: "targetMethod" });
  }
  if (maximizes(instance)) {
    const reason =
      "needs a number or a share for K, since max leaves no room to tighten it. Give a K below the one reached";
    throw new InputError(reason, place);
  }
  if (instance.thresholds.some(({ penalty }) => penalty !== undefined)) {
    throw new InputError(
      "needs hard thresholds: under a penalty, an answer may choose to miss. Drop the penalty",
      place,
    );
  }
  if (method === "grow" && instance.missAllowance >= missRate) {
    throw new InputError("no sample is large enough, since the reliability allows that many misses. Raise it", place);
  }
}

/** A fresh sample's verdict, with each threshold's value ÷ limit in each of its scenarios. */
interface Trial extends Validation {
  readonly ratios: readonly number[][];
}

/** The thresholds' levels and the sample's size in one round. */
interface Plan {
  readonly levels: readonly number[];
  readonly scenarios: number;
}

export function* targetSteps(
  problem: Problem,
  missRate: number,
  method: TargetMethod,
  options: SeriesOptions,
  series: Series,
): Steps<Result & { target: Target }> {
  const instance = validateProblem(problem);
  const count = Math.max(FEWEST_SCENARIOS, Math.ceil(MISSES_AT_TARGET / missRate));
  const rounds: Target["rounds"][number][] = [];
  let plan: Plan = { levels: instance.thresholds.map(({ level }) => level), scenarios: instance.source.scenarioCount };
  let answered: Plan | undefined;
  let best: { result: Result; changes: TargetChanges; tuning: Validation } | undefined;
  let confirmation: Target["confirmation"];
  let risk = 1 - CONFIDENCE;

  while (rounds.length < MOST_ROUNDS && !confirmation) {
    options.onStage?.(`miss-rate target, round ${rounds.length + 1}`);
    const changes = changesOf(problem, instance, plan);
    const first = rounds.length === 0;
    const solving = first ? options : { ...options, start: undefined, diagnose: false };
    const result = yield* series.solve(first ? instance : validateProblem({ ...problem, ...changes }), solving);
    if (!result.evaluation) {
      rounds.push({ changes, status: result.status, errors: null, missRate: null });
      if (!answered)
        return { ...result, target: { missRate, method, confirmed: false, changes, extraErrors: null, rounds } };
      if (method === "grow" || options.signal?.aborted) break;
      plan = halfway(answered, plan);
      continue;
    }
    answered = plan;
    const tuning = yield* trial(instance, result.allocation, "tuning", count, options);
    rounds.push({ changes, status: result.status, errors: tuning.errors, missRate: tuning.missRate });
    let guide = tuning;
    if (tuning.missRate <= PROMISING * missRate && !options.signal?.aborted) {
      risk /= 2;
      guide = yield* trial(instance, result.allocation, `confirmation ${rounds.length}`, count, options);
      const atMost = rateAtMost(guide.misses, guide.scenarios, risk);
      if (atMost <= missRate) confirmation = { scenarios: guide.scenarios, misses: guide.misses, atMost };
    }
    if (confirmation || !best || tuning.missRate < best.tuning.missRate) best = { result, changes, tuning };
    if (confirmation || options.signal?.aborted) break;
    const next =
      method === "grow" ? grown(instance, plan, guide, missRate) : tightened(instance, plan, guide, missRate, result);
    if (!next) break;
    plan = next;
  }

  if (!best) throw new Error("a round with an answer was not recorded");
  const { result, changes, tuning } = best;
  const extraErrors = tuning.errors - (rounds[0].errors ?? 0);
  const target = { missRate, method, confirmed: !!confirmation, confirmation, changes, extraErrors, rounds };
  const warning = `The target miss rate of ${missRate} is not confirmed. This answer came nearest, at ${tuning.missRate}.`;
  return { ...result, warnings: confirmation ? result.warnings : [...result.warnings, warning], target };
}

function* trial(
  instance: Instance,
  allocation: Allocation,
  purpose: string,
  count: number,
  { kernels, signal }: SeriesOptions,
): Steps<Trial> {
  const ratios = instance.thresholds.map((): number[] => []);
  const validation = yield* validationSteps(instance, allocation, { purpose, count, kernels, signal }, (totals) => {
    for (const [k, { value, limit }] of totals.thresholds.entries()) {
      for (let at = 0; at < value.length; at++) ratios[k].push(limit[at] > 0 ? value[at] / limit[at] : 1);
    }
  });
  return { ...validation, ratios };
}

/**
 * Each threshold that is missed gets its share of the misses allowed. If the answer's quantity reaches only r times the
 * limit at that quantile, the next answer must do 1 / r times as well in the sample as this one did.
 */
function tightened(
  { thresholds }: Instance,
  plan: Plan,
  guide: Trial,
  target: number,
  result: Result,
): Plan | undefined {
  const allRates = thresholds.reduce((sum, { name }) => sum + (guide.missRates[name] ?? 0), 0);
  const levels = thresholds.map(({ name, sense, shareOf }, k) => {
    const level = plan.levels[k];
    const report = result.evaluation?.thresholds[name];
    const allowed = (AIM * target * (guide.missRates[name] ?? 0)) / allRates;
    if (!(allowed > 0) || !report || report.limit <= 0) return level;
    const ratio = quantile(Float64Array.from(guide.ratios[k]).sort(), sense > 0 ? allowed : 1 - allowed);
    const reached = (level * report.value) / report.limit;
    const wanted =
      sense > 0
        ? Math.max(level, reached) / Math.min(1, Math.max(ratio, 1 / MOST_TIGHTENING))
        : Math.min(level, reached) / Math.max(1, Math.min(ratio, MOST_TIGHTENING));
    return rounded(shareOf ? Math.min(1, wanted) : wanted, sense);
  });
  return levels.some((level, k) => level !== plan.levels[k]) ? { ...plan, levels } : undefined;
}

/** To `LEVEL_DIGITS`, on the tighter side. */
function rounded(level: number, sense: 1 | -1): number {
  return Number((level * (1 + sense * HALF_DIGIT)).toPrecision(LEVEL_DIGITS));
}

function halfway(from: Plan, to: Plan): Plan {
  const between = (level: number, k: number) => Number(((level + from.levels[k]) / 2).toPrecision(LEVEL_DIGITS));
  return { ...to, levels: to.levels.map((level, k) => (level === from.levels[k] ? level : between(level, k))) };
}

/** The miss rate of an answer that meets N scenarios falls about as 1 / N. */
function grown({ siteCount }: Instance, plan: Plan, guide: Trial, target: number): Plan | undefined {
  const growth = Math.min(MOST_GROWTH, Math.max(2, Math.ceil(guide.missRate / (AIM * target))));
  const scenarios = Math.min(plan.scenarios * growth, LIMITS.scenarios, Math.floor(MOST_PROPORTIONS / siteCount));
  return scenarios > plan.scenarios ? { ...plan, scenarios } : undefined;
}

function changesOf(problem: Problem, { thresholds, source }: Instance, { levels, scenarios }: Plan): TargetChanges {
  const moved = thresholds.flatMap(({ name, level }, k) => {
    const stated = problem[name];
    if (levels[k] === level) return [];
    return [[name, typeof stated === "object" ? { ...stated, share: levels[k] } : levels[k]] as const];
  });
  return { ...Object.fromEntries(moved), ...(scenarios !== source.scenarioCount && { scenarios }) };
}
