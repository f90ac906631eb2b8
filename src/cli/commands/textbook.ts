/** `dtrap explain --textbook`: a small model solved by the textbook's rules, in exact fractions. */
import { InputError } from "../../base/errors.js";
import { deterministicEquivalent } from "../../dtrap/equivalent.js";
import { type NamedModel, RowList } from "../../lp/model.js";
import { EVIDENCE_NOTICE, SYNTHETIC_NOTICE } from "../../report/format.js";
import { checkTextbookSize, TEXTBOOK_LIMIT } from "../../teach/textbook/program.js";
import { solveTextbook } from "../../teach/textbook/result.js";
import { METHODS, PIVOT_RULES, TEXTBOOK_CUTS } from "../../teach/textbook/steps.js";
import { exitStatus, print, printable } from "../io/terminal.js";
import type { Job, ModelJob } from "../solve/job.js";
import { choiceFlag, type Flags, flagName, repeated, switchFlag, type Values } from "../usage/flags.js";

const CUT = choiceFlag(TEXTBOOK_CUTS, "");
/** A problem's coefficients are sums of products of doubles, whose digits past this many are rounding errors. */
const TRUE_DIGITS = 12;

export const TEXTBOOK_FLAGS = {
  textbook: switchFlag(
    `Solve the model as written, by the textbook's rules and in exact fractions. Up to ${TEXTBOOK_LIMIT} variables and rows.`,
  ),
  pivotRule: choiceFlag(PIVOT_RULES, "Default dantzig, which gives way to bland if it cycles."),
  method: choiceFlag(METHODS, "The simplex method for the first relaxation. Default primal."),
  cuts: repeated({
    value: "gomory,cover",
    help: "Add these cuts before branching.",
    parse: (text: string) => text.split(",").map(CUT.parse),
  }),
};

const ENGINE_ONLY = ["detail", "why", "allocation", "start", "disable", "simplex", "threads"];

/** Refuses the flags of one mode in the other, where they would go unheeded. */
export function wantsTextbook(flags: Flags): boolean {
  const textbook = flags.textbook === true;
  const idle = (textbook ? ENGINE_ONLY : ["pivotRule", "method", "cuts"]).find((name) => flags[name] !== undefined);
  if (idle === undefined) return textbook;
  throw new InputError(`${flagName(idle)} ${textbook ? "is for the real engine, not for" : "needs"} --textbook`);
}

export function explainTextbook(
  job: Job | ModelJob,
  limits: { steps?: number; nodeLimit?: number; timeLimit: number },
) {
  const { pivotRule, method, cuts } = job.flags as Values<typeof TEXTBOOK_FLAGS>;
  const { model, notice } = "model" in job ? { model: job.model, notice: "" } : modelOfProblem(job);
  const { narration, status } = solveTextbook(model, { pivotRule, method, cuts: cuts?.flat(), ...limits });
  print(printable(narration + notice));
  return exitStatus(status);
}

function modelOfProblem(job: Job): { model: NamedModel; notice: string } {
  const problem = job.build(job.flags);
  const { rows, columns, ...stream } = deterministicEquivalent(problem);
  checkTextbookSize(stream);
  const rounded = (value: number) => Number(value.toPrecision(TRUE_DIGITS));
  const list = new RowList();
  let row = 0;
  for (const { indices, values, count } of rows()) {
    for (let k = 0; k < count; k++) list.push(indices[k], rounded(values[k]));
    list.close(rounded(stream.rowLower[row]), rounded(stream.rowUpper[row]), stream.rowNames[row++]);
  }
  return {
    model: { ...stream, cost: stream.cost.map(rounded), ...list.build() },
    notice: `\n${problem.synthetic ? `${SYNTHETIC_NOTICE}\n` : ""}${EVIDENCE_NOTICE}\n`,
  };
}
