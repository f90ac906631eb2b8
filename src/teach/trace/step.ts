/** A solve as a sequence of events that the caller pulls one at a time. */
import type { Steps } from "../../base/steps.js";
import { DETAILS, type TraceDetail, type TraceEvent } from "../../base/trace.js";
import { isObject, readChoice, readObject } from "../../base/values.js";
import type { Problem } from "../../dtrap/problem.js";
import type { Result, SolveOptions } from "../../dtrap/result.js";
import { solveSteps } from "../../dtrap/solve.js";
import type { ModelOptions, ModelResult } from "../../general/result.js";
import { solveModelSteps } from "../../general/solve.js";
import type { ModelSource } from "../../general/validate.js";
import { type PivotListener, PivotTracer } from "../../lp/dense/pivot-trace.js";

export interface TraceOptions {
  /** Default `search`. */
  readonly detail?: TraceDetail;
}

/**
 * Yields the events of `solve`, or of `solveModel`, and returns its result. The engine works only while events are asked
 * for, and at most a few milliseconds ahead of them. Leaving a `for … of` early ends the solve. Other threads' nodes could
 * not be heard, so it has one thread.
 */
export function traceSolve(problem: Problem, options?: SolveOptions & TraceOptions): Generator<TraceEvent, Result>;
export function traceSolve(
  model: ModelSource,
  options?: ModelOptions & TraceOptions,
): Generator<TraceEvent, ModelResult>;
export function* traceSolve(
  subject: Problem | ModelSource,
  options: (SolveOptions | ModelOptions) & TraceOptions = {},
): Generator<TraceEvent, Result | ModelResult> {
  readObject(options, "an object", { field: "options" });
  const { detail = "search", ...rest } = options;
  const heard: TraceEvent[] = [];
  const tracer: PivotListener = {
    pivotTracer: PivotTracer,
    detail: readChoice(detail, DETAILS, { field: "detail" }),
    emit: (event) => heard.push(event),
  };
  const steps: Steps<Result | ModelResult | undefined> =
    isObject(subject) && ("columnCount" in subject || "toNamedModel" in subject)
      ? solveModelSteps(subject as ModelSource, { ...(rest as ModelOptions), threads: 1 }, { tracer })
      : solveSteps(subject as Problem, { ...(rest as SolveOptions), threads: 1 }, { tracer });
  try {
    for (;;) {
      const step = steps.next();
      yield* heard.splice(0);
      if (step.done) return step.value as Result | ModelResult;
    }
  } finally {
    steps.return(undefined);
  }
}
