/** A solve as a sequence of events that the caller pulls one at a time. */
import { refuseUnknownOptions } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DETAILS, type TraceDetail, type TraceEvent } from "../../base/trace.js";
import { readChoice } from "../../base/values.js";
import type { Problem } from "../../dtrap/problem.js";
import type { Result, SolveOptions } from "../../dtrap/result.js";
import { solveSteps } from "../../dtrap/solve.js";
import { type PivotListener, PivotTracer } from "../../lp/dense/pivot-trace.js";

export interface TraceOptions {
  /** Default `search`. */
  readonly detail?: TraceDetail;
}

/**
 * Yields the events of `solve`, and returns its result. The engine works only while events are asked for, and at most
 * a few milliseconds ahead of them. Leaving a `for … of` early ends the solve.
 * Other threads' nodes could not be heard, so it has one thread.
 */
export function* traceSolve(
  problem: Problem,
  options: SolveOptions & TraceOptions = {},
): Generator<TraceEvent, Result> {
  refuseUnknownOptions(options, ["detail"]);
  const { detail = "search", ...rest } = options;
  const heard: TraceEvent[] = [];
  const tracer: PivotListener = {
    pivotTracer: PivotTracer,
    detail: readChoice(detail, DETAILS, { field: "detail" }),
    emit: (event) => heard.push(event),
  };
  const steps: Steps<Result | undefined> = solveSteps(problem, { ...rest, threads: 1 }, { tracer });
  try {
    for (;;) {
      const step = steps.next();
      yield* heard.splice(0);
      if (step.done) return step.value as Result;
    }
  } finally {
    steps.return(undefined);
  }
}
