/** `--trace`: a solve's events, streamed to a file. Only the flags are loaded unless it is given. */
import { InputError } from "../../base/errors.js";
import { DETAILS } from "../../base/trace.js";
import type { TraceSubject, TraceWriter } from "../../teach/trace/format.js";
import { choiceFlag, type Flags, fileFlag, type Values } from "../usage/flags.js";

export const TRACE_FLAGS = {
  trace: fileFlag("output", "Save each step of the solve as JSON Lines. A name that ends in .gz is compressed."),
  traceDetail: choiceFlag(DETAILS, "How much to trace: search (the default), pivots too, or each tableau too."),
};

/** The listener for a solve, if the flags ask for one. The file appears when it is closed, and not before. */
export async function openTrace(flags: Flags, subject: TraceSubject): Promise<TraceWriter | undefined> {
  const { trace: path, traceDetail } = flags as Values<typeof TRACE_FLAGS>;
  if (path === undefined) {
    if (traceDetail !== undefined) throw new InputError("--trace-detail needs --trace FILE");
    return undefined;
  }
  if (path === "-") throw new InputError("--trace needs a file, since standard output carries the result");
  refuseThreads(flags, "--trace");
  const { TraceWriter } = await import("../../teach/trace/format.js");
  return new TraceWriter(await (await import("../io/output.js")).openOutput(path), traceDetail ?? "search", subject);
}

export function refuseThreads({ threads = 1 }: Flags, listener: string): void {
  if (threads !== 1) throw new InputError(`${listener} follows one thread. Leave out --threads`);
}
