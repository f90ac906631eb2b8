/** A solve as the page does it: the answer, and then its trial on fresh scenarios. */
import type { Steps } from "../../../base/steps.js";
import type { Tracer } from "../../../base/trace.js";
import { withReached } from "../../../dtrap/evaluate.js";
import type { Instance } from "../../../dtrap/instance.js";
import type { Problem } from "../../../dtrap/problem.js";
import type { Result, SolveOptions } from "../../../dtrap/result.js";
import { solveInstanceSteps } from "../../../dtrap/solve.js";
import { validateProblem } from "../../../dtrap/validate.js";
import { usualCount, type Validation, validationSteps } from "../../../study/validation.js";

export interface Solved {
  /** With the K that was reached, if the problem asked for the most. */
  readonly instance: Instance;
  readonly result: Result;
  /** Undefined with no answer, or with scenarios that are given outright. */
  readonly validation: Validation | undefined;
}

export function* solveAndValidate(problem: Problem, options: SolveOptions, tracer?: Tracer): Steps<Solved> {
  const stated = validateProblem(problem);
  const result = yield* solveInstanceSteps(stated, options, { tracer });
  const { allocation, evaluation } = result;
  const instance = withReached(stated, allocation);
  if (evaluation === null || instance.source.kind !== "sampled") return { instance, result, validation: undefined };
  const draw = { purpose: "validation", count: usualCount(instance, allocation) };
  return { instance, result, validation: yield* validationSteps(instance, allocation, draw) };
}
