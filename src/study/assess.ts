/** A solve with what turns its answer into a decision: a miss-rate target, validation and the baseline. */
import { refuseUnknownOptions } from "../base/run.js";
import { finish, type Steps } from "../base/steps.js";
import { withReached } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import { plainProblem } from "../dtrap/plain.js";
import type { Problem } from "../dtrap/problem.js";
import type { Result } from "../dtrap/result.js";
import { validateProblem } from "../dtrap/validate.js";
import { type Baseline, baselineSteps, checkBaselineSize, PAPER_PENALTY, unitsOf } from "./baseline.js";
import { type Series, type SeriesOptions, withSeries } from "./series.js";
import { checkTarget, type Target, type TargetMethod, targetSteps } from "./target.js";
import { checkValidation, usualCount, type Validation, validationSteps } from "./validation.js";

export interface AssessOptions extends SeriesOptions {
  /** How many fresh scenarios to score the answer on. True takes up to 10,000, if scenarios are sampled. */
  readonly validate?: number | boolean;
  /** True for a baseline that places as many units as the answer, or the units that it is to place. */
  readonly baseline?: number | boolean;
  /** The true miss rate to stay within, such as 0.01. */
  readonly targetMissRate?: number;
  /** Default `tighten`. */
  readonly targetMethod?: TargetMethod;
}

export const ASSESS_OPTIONS = ["onStage", "validate", "baseline", "targetMissRate", "targetMethod"];

export type Assessment = Result & {
  /** Always against the thresholds as they were stated, and on a sample that a target did not use. */
  readonly validation?: Validation;
  readonly baseline?: Baseline;
  readonly target?: Target;
};

/** Solves a problem, and adds what the options ask for. */
export function assess(problem: Problem, options: AssessOptions = {}): Assessment {
  refuseUnknownOptions(options, ASSESS_OPTIONS);
  return finish(withSeries((series) => assessSteps(plainProblem(problem), options, series)));
}

/** Validates a problem together with what is asked of it. */
export function checkAssessment(problem: Problem, options: AssessOptions): Instance {
  const { validate = false, baseline = false, targetMissRate, targetMethod = "tighten" } = options;
  const instance = validateProblem(problem);
  if (typeof validate !== "boolean") checkValidation(instance, validate);
  if (typeof baseline !== "boolean") checkBaselineSize(baseline);
  if (targetMissRate !== undefined) checkTarget(instance, targetMissRate, targetMethod);
  return instance;
}

export function* assessSteps(problem: Problem, options: AssessOptions, series: Series): Steps<Assessment> {
  const { validate = false, baseline = false, targetMissRate, targetMethod = "tighten", kernels, signal } = options;
  const stated = checkAssessment(problem, options);
  let result: Assessment =
    targetMissRate === undefined
      ? yield* series.solve(stated, options)
      : yield* targetSteps(problem, targetMissRate, targetMethod, options, series);
  const instance = withReached(stated, result.allocation);

  if (validate && result.evaluation && instance.source.kind === "sampled") {
    const count = validate === true ? usualCount(instance, result.allocation) : validate;
    const draw = { purpose: "validation", count, kernels, signal };
    result = { ...result, validation: yield* validationSteps(instance, result.allocation, draw) };
  }
  if (baseline === false) return result;
  const size = baseline === true ? yield* baselineSize(problem, result, options, series) : baseline;
  return size === undefined ? result : { ...result, baseline: yield* baselineSteps(instance, result.allocation, size) };
}

/** κ: the answer's units or, where no allocation meets the thresholds, those of the paper's soft problem. */
function* baselineSize(
  problem: Problem,
  result: Result,
  options: AssessOptions,
  series: Series,
): Steps<number | undefined> {
  if (result.evaluation) return unitsOf(result.allocation);
  if (result.status !== "infeasible" || problem.minDetected === "max") return undefined;
  options.onStage?.("sizing the baseline");
  const softened = validateProblem({ ...problem, penalty: PAPER_PENALTY });
  const soft = yield* series.solve(softened, { ...options, start: undefined, diagnose: false });
  return soft.evaluation ? unitsOf(soft.allocation) : undefined;
}
