/** The flags of any solve, and the engine's options that they give. */
import type { EngineOptions } from "../../base/run.js";
import { CUT_FAMILIES, TECHNIQUES } from "../../base/techniques.js";
import {
  choiceFlag,
  type Flags,
  fileFlag,
  fractionFlag,
  numberFlag,
  repeated,
  switchFlag,
  type Values,
  wholeFlag,
} from "../usage/flags.js";

const GAP = fractionFlag("G", "");
const TECHNIQUE = choiceFlag(["cuts", ...TECHNIQUES], "");

export const ENGINE_FLAGS = {
  gap: {
    value: "G",
    help: "Stop once the answer is proved within this share of the best. Default 0.0001. auto stops once the gap is below the noise of the sample.",
    parse: (text: string) => (text.toLowerCase() === "auto" ? ("auto" as const) : GAP.parse(text)),
  },
  timeLimit: numberFlag("SECONDS", "Stop after this long, reading included, with the best answer so far."),
  nodeLimit: wholeFlag("N", "Stop after this many nodes of the search."),
  threads: wholeFlag("N", "Threads for a long search. Default 1, which is exactly repeatable.", 1),
  memoryLimit: numberFlag(
    "MB",
    "Memory for scenarios, past which the solve stops, and for open nodes. Default 1024.",
    1,
  ),
  kernels: choiceFlag(["auto", "plain"], "Use WebAssembly SIMD where it is allowed (auto), or never."),
  simplex: choiceFlag(["auto", "dense", "sparse"], "The simplex method: auto (by the model's shape), dense or sparse."),
  disable: repeated({
    value: "NAME,...",
    help: `Switch techniques off: ${TECHNIQUES.join(", ")}; or cuts, for every cut family.`,
    parse: (text) =>
      text
        .split(",")
        .map(TECHNIQUE.parse)
        .flatMap((name) => (name === "cuts" ? CUT_FAMILIES : [name])),
  }),
};

export const OUTPUT_FLAGS = {
  json: switchFlag("Print the result as one line of JSON, and nothing else."),
  out: fileFlag("output", "Save the result too: all of it to FILE.json, or the answer as a table to FILE.csv.", [
    /\.(?:xlsx?|ods|html?|pdf|mps|lp)$/i,
    "FILE.json or FILE.csv (a spreadsheet opens CSV, --report writes a page, and dtrap export a model)",
  ]),
  statistics: switchFlag("Print the search's counts, with what each cut family and heuristic added and gained."),
  quiet: switchFlag("Show no progress."),
};

/** The time limit is the flag's own, for one solve. */
export function engineOptionsOf(flags: Flags): EngineOptions {
  const { gap, timeLimit, nodeLimit, threads, memoryLimit, kernels, simplex, disable } = flags as Values<
    typeof ENGINE_FLAGS
  >;
  return { gap, timeLimit, nodeLimit, threads, memoryLimit, kernels, simplex, disable: disable?.flat() };
}

/** The options with the time since the process started taken off the limit. */
export function withTimeLeft<Options extends EngineOptions>(options: Options): Options {
  const { timeLimit } = options;
  return timeLimit === undefined ? options : { ...options, timeLimit: Math.max(0, timeLimit - process.uptime()) };
}
