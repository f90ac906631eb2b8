/** The end of a narration: the verdict, with the reason for it. */
import type { Result } from "../../dtrap/result.js";
import type { ModelResult } from "../../general/result.js";
import type { NamedModel } from "../../lp/model.js";
import { statusText } from "../../report/status.js";
import { certificateBlocks } from "../textbook/ending.js";
import { fitsTextbook } from "../textbook/program.js";
import { textbookEnding } from "../textbook/solve.js";
import type { Recorder } from "../trace/recorder.js";
import { closingText, solveBlocks } from "./story.js";
import { type Block, figure, heading, modelNaming, pointText, text } from "./wording.js";

/** The exact proof is an extra, so it gets little work. */
const EXACT_LIMITS = { nodeLimit: 50, timeLimit: 2 };
const MOST_PRICES = 20;
const NOTHING_LEFT = "No part of the search is left that could hold a better answer, beyond the gap allowed.";
const NOTHING_FOUND = "No part of the search is left, and none held an answer.";

export function modelSolveBlocks(model: NamedModel, recorder: Recorder, result: ModelResult, most: number): Block[] {
  const steps = solveBlocks(recorder, modelNaming(model), most);
  return [
    ...(steps.length === 0 || steps[0].kind === "heading" ? [] : [heading("The solve")]),
    ...steps,
    heading("The result"),
    text(statusText(result)),
    ...verdictBlocks(model, recorder, result),
  ];
}

/** What the result's own text leaves unsaid of a DTRAP problem. */
export function problemVerdictBlocks(recorder: Recorder, { status, statistics }: Result): Block[] {
  const searched = recorder.opened > 0;
  const reasons: Partial<Record<Result["status"], string>> = {
    optimal: searched
      ? NOTHING_LEFT
      : "No search was needed: a relaxation's bound meets the answer, within the gap allowed.",
    infeasible: searched
      ? NOTHING_FOUND
      : "No search was needed: the limits contradict each other before any branching.",
  };
  return [text(reasons[status]), closingText(recorder, statistics.nodes)];
}

export function verdictBlocks(model: NamedModel, recorder: Recorder, result: ModelResult): Block[] {
  const { objective, variables, duals = {}, statistics } = result;
  const prices = Object.entries(duals).filter(([, price]) => figure(price) !== "0");
  const priceRows = prices.slice(0, MOST_PRICES).map(([row, price]) => [row, figure(price)]);
  const point = pointText(Object.entries(variables), modelNaming(model));
  const exact =
    objective === null && fitsTextbook(model) && !statistics.stoppedBy && textbookEnding(model, EXACT_LIMITS);
  return [
    text(reasonFor(model, recorder, result)),
    closingText(recorder, statistics.nodes),
    ...(objective === null ? [] : [text(`The objective is ${figure(objective)}, with ${point}.`)]),
    ...(prices.length > 0
      ? [{ kind: "table" as const, align: "lr", rows: [["row", "shadow price"], ...priceRows] }]
      : []),
    ...(prices.length > MOST_PRICES
      ? [text(`Those are the first of ${figure(prices.length)} rows with a price.`)]
      : []),
    ...(exact && exact.verdict.status === result.status
      ? [text("Textbook mode agrees, in exact fractions."), ...certificateBlocks(exact)]
      : []),
  ];
}

function reasonFor(
  model: NamedModel,
  { events, closed, opened: nodes }: Recorder,
  { status, reason, statistics }: ModelResult,
): string {
  const { integerVariables, stoppedBy } = statistics;
  const linear = integerVariables === 0 && nodes === 0;
  const presolve = events.findLast((event) => event.type === "presolve");
  if (status === "optimal") {
    if (linear) return "The point breaks no limit, and no move from it improves the objective. That makes it optimal.";
    return nodes === 0 ? "Presolve keeps an optimum at every step, and it left nothing to search." : NOTHING_LEFT;
  }
  if (status === "unbounded") {
    const ray =
      "the simplex found a ray: a direction in which the objective improves, and no row or bound is ever in the way";
    return linear
      ? `There is a feasible point, and ${ray}.`
      : `In the relaxation ${ray}. Any one answer then makes the model unbounded too, and one was found.`;
  }
  if (status === "infeasible") {
    const crossed = crossedLimits(model);
    if (crossed !== undefined) return `No value of ${crossed} lies within its own limits.`;
    if (closed.unbounded > 0)
      return "The relaxation is unbounded, but a second search, for any one answer, proved that there is none.";
    if (presolve?.infeasible) return "Presolve found that the rows and bounds contradict each other.";
    return linear
      ? "The simplex found a broken limit that no move can repair, so the rows and bounds contradict each other."
      : NOTHING_FOUND;
  }
  return stoppedBy ? "The solve was stopped before it had a proof." : `There is no proof: ${reason}.`;
}

function crossedLimits({
  columnNames,
  lower,
  upper,
  integer,
  rowNames,
  rowLower,
  rowUpper,
}: NamedModel): string | undefined {
  return (
    columnNames.find((_, j) => (integer[j] ? Math.ceil(lower[j]) : lower[j]) > upper[j]) ??
    rowNames.find((_, row) => rowLower[row] > rowUpper[row])
  );
}
