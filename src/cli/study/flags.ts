/** The flags that turn an answer into a decision. Of this folder, a plain solve with --json loads this file alone. */
import {
  choiceFlag,
  type Flags,
  fileFlag,
  fractionFlag,
  mustBe,
  repeated,
  switchFlag,
  type Values,
  wholeFlag,
} from "../usage/flags.js";

function parseShard(text: string): { index: number; count: number } {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count) throw mustBe("I/N with I from 1 to N, such as 2/8", text);
  return { index, count };
}

function parseSweep(text: string): { name: string; values: string } {
  const [, name, values] = /^(?:--)?([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined)
    throw mustBe("a flag's name and its values, such as gamma=0.1,0.2 or gamma=0.1:0.5:0.1", text);
  return { name: name.trim(), values };
}

export const REPORT_FLAGS = {
  report: fileFlag("output", "Write a report, as one self-contained HTML page.", [
    /^-$|\.(?:pdf|docx?|xlsx?|png|md|txt|csv|jsonl?)$/i,
    "a file's name, such as plan.html (a browser prints the page as PDF, and --out saves the result)",
  ]),
};

const CHECK_FLAGS = {
  validate: wholeFlag(
    "N",
    "Score the answer on N fresh scenarios. A summary uses up to 10000 by default; 0 uses none.",
  ),
  targetMissRate: fractionFlag("P", "Go on solving until fresh scenarios confirm a true miss rate of at most P."),
  targetMethod: choiceFlag(
    ["tighten", "grow"],
    "Reach it by tightening the thresholds (the default) or growing the sample.",
  ),
  baseline: switchFlag("Compare with monitoring the highest scores, as many as the answer monitors."),
  baselineSize: wholeFlag("N", "Compare with monitoring the N highest scores."),
};

export const SERIES_FLAGS = {
  replications: wholeFlag("M", "Solve M independent samples, to bound the true optimum and see which sites recur.", 2),
  sweep: repeated({
    value: "NAME=VALUES",
    help: "Solve for each value of a flag: gamma=0.1,0.2 or gamma=0.1:0.5:0.1 (from, to, step). With --out, a rerun skips finished points.",
    parse: parseSweep,
  }),
  shard: {
    value: "I/N",
    help: "Run share I of N of a sweep or of replications. dtrap merge joins them.",
    parse: parseShard,
  },
  frontier: repeated(
    choiceFlag(
      ["detected", "errors"],
      "Trace errors against K (detected), or false positives against false negatives (errors).",
    ),
  ),
  frontierPoints: wholeFlag("N", "How many solves a frontier gets. Default 11.", 3, 1000),
};

export const DECISION_GROUPS = {
  "Checking the answer": { ...CHECK_FLAGS, ...REPORT_FLAGS },
  "Many solves (the search's limits hold for each)": SERIES_FLAGS,
};

export type DecisionValues = Values<typeof CHECK_FLAGS & typeof SERIES_FLAGS & typeof REPORT_FLAGS>;

/** Whether there is more to do than solve. A summary for people includes validation. */
export function wantsDecision(flags: Flags): boolean {
  return (
    !flags.json || Object.values(DECISION_GROUPS).some((table) => Object.keys(table).some((name) => name in flags))
  );
}
