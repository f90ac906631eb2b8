/** Solves under a listener, by way of the text of a trace file. */
import { finish } from "../../src/base/steps.js";
import { solveSteps } from "../../src/dtrap/solve.js";
import { solveModelSteps } from "../../src/general/solve.js";
import { TraceWriter } from "../../src/teach/trace/format.js";
import { readTrace } from "../../src/teach/trace/read.js";

/** `subject` is a problem or a general model. */
export function traced(subject, options = {}, detail = "search") {
  let text = "";
  const sink = {
    write(piece) {
      text += piece;
    },
    commit() {},
  };
  const tracer = new TraceWriter(sink, detail, subject);
  const result = finish(("sites" in subject ? solveSteps : solveModelSteps)(subject, options, { tracer }));
  tracer.close(result);
  return { result, text, trace: readTrace(text) };
}

export const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);
