/** A solve under a listener, and a solve as a sequence of events that the caller pulls one at a time. */
import type { EngineOptions } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DETAILS, type TraceDetail, type TraceEvent, type Tracer } from "../../base/trace.js";
import { readChoice } from "../../base/values.js";
import type { Problem } from "../../dtrap/problem.js";
import type { Result, SolveOptions } from "../../dtrap/result.js";
import { solveSteps } from "../../dtrap/solve.js";

export interface TraceOptions {
  /** Default `search`. */
  readonly detail?: TraceDetail;
}

/** Other threads' nodes could not be heard, so a traced solve has one thread. */
export function onOneThread<Options extends EngineOptions>(options: Options): Options {
  return { ...options, threads: 1 };
}

/**
 * Yields the events of `solve`, and returns its result. The engine works only while events are asked for, and at most
 * a few milliseconds ahead of them. Leaving a `for … of` early ends the solve.
 */
export function traceSolve(problem: Problem, options: SolveOptions & TraceOptions = {}): Generator<TraceEvent, Result> {
  const { detail, ...rest } = options;
  return eventsOf((tracer) => solveSteps(problem, onOneThread(rest), { tracer }), detail);
}

function* eventsOf<T>(start: (tracer: Tracer) => Steps<T>, detail: unknown = "search"): Generator<TraceEvent, T> {
  const heard: TraceEvent[] = [];
  const steps = start({ detail: readChoice(detail, DETAILS, { field: "detail" }), emit: (event) => heard.push(event) });
  try {
    for (;;) {
      const step = steps.next();
      yield* heard.splice(0);
      if (step.done) return step.value;
    }
  } finally {
    steps.return(undefined as T);
  }
}
