/** A solve of a general model, recorded for a narration. */
import type { Steps } from "../../base/steps.js";
import type { TraceDetail, TraceEvent } from "../../base/trace.js";
import type { ModelOptions, ModelResult } from "../../general/result.js";
import { solveModelSteps } from "../../general/solve.js";
import type { NamedModel } from "../../lp/model.js";
import { Recorder } from "../trace/recorder.js";

/**
 * Only the dense simplex can show a tableau, so it is used for them unless the options name another. It can end a node on an
 * artificial bound, where a variable's value costs nothing. The search would then pass that bound off as part of an answer,
 * so such a model is solved again by the method that suits it.
 */
export function* recordModelSolve(
  model: NamedModel,
  options: ModelOptions,
  detail: TraceDetail,
): Steps<{ recorder: Recorder; result: ModelResult }> {
  const recorder = new Recorder(detail);
  const forced = detail === "tableau" && options.simplex === undefined;
  const result = yield* solveModelSteps(model, forced ? { ...options, simplex: "dense" } : options, {
    tracer: recorder,
  });
  if (!forced || result.statistics.stoppedBy || !endsFarOut(recorder.events)) return { recorder, result };
  return yield* recordModelSolve(model, { ...options, simplex: "auto" }, detail);
}

function endsFarOut(events: readonly TraceEvent[]): boolean {
  return events.some((event, index) => {
    const before = events[index - 1];
    return event.type === "relaxed" && before.type === "tableau" && before.artificialBound !== undefined;
  });
}
