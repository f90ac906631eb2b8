/** What presolve did to a general model, in sentences. */
import { counted } from "../../report/format.js";
import type { EventOf } from "../trace/replay.js";
import { modelBlocks } from "./model.js";
import { type Block, figure, formula, type Naming, rowText, some, TIE, text, within } from "./wording.js";

/** By rule, the reasoning behind a reduction. It is given the row or variable that was looked at. */
const REASONS: Readonly<Record<string, (subject: string | null) => string>> = {
  bounds: () => "Presolve checks each variable's own bounds.",
  row: (row) => `Presolve compares the limits of ${row} with the least and the most that its terms can add up to.`,
  column: (variable) =>
    `Presolve weighs the cost of ${variable} against the rows that it is in, and keeps one optimum at least.`,
  substitution: (row) => `Presolve solves the equation ${row} for one variable, and substitutes it everywhere.`,
  "parallel-rows": () => "Presolve merges rows that are multiples of one another.",
  "parallel-columns": () =>
    "Presolve merges variables whose columns are multiples of one another. The name that stays now stands for both.",
  dominance: () => "Presolve finds a variable that another can replace at no loss, and keeps one optimum at least.",
  probing: () => "Presolve probes: it tries each 0-1 variable both ways, and follows what the rows then force.",
};

/** After a search, presolve works on the model as that search narrowed it. */
export function reductionBlocks(event: EventOf<"reduction">, naming: Naming, afterSearch: boolean): Block[] {
  const { rule, subject, fixed, eliminated, bounds, dropped, rewritten, infeasible } = event;
  const reason = Object.hasOwn(REASONS, rule) ? REASONS[rule](subject) : `Presolve applies its ${rule} rule.`;
  const limits = [
    ...fixed.map(([name, value]) => [name, "=", figure(value)].join(TIE)),
    ...bounds.map((variable) => within(variable.name, variable).replaceAll(" ", TIE)),
  ];
  const several = (names: readonly string[], one: string, many: string) =>
    names.length > 0 && `${some(names)} ${names.length > 1 ? many : one}.`;
  return [
    text(
      reason,
      afterSearch && "Only answers better than the best so far count now.",
      infeasible && "That leads to a contradiction.",
      limits.length > 0 && `That gives ${some(limits)}.`,
      several(
        eliminated,
        "is taken out, to be worked out from the rest",
        "are taken out, to be worked out from the rest",
      ),
      several(dropped, "is no longer needed", "are no longer needed"),
      rewritten.length > 0 && "It rewrites:",
    ),
    ...rewritten.map((row) => formula(`${row.name}: ${rowText(row, naming)}`)),
  ];
}

export function presolveBlocks({ infeasible, variables, rows, model }: EventOf<"presolve">, naming: Naming): Block[] {
  if (infeasible)
    return [text("So presolve has proved that there is no answer, or none better than one already found.")];
  if (variables === 0) return [text("Presolve has settled every variable, so nothing is left to solve.")];
  const size = `Presolve leaves ${counted(variables, "variable")} and ${counted(rows, "row")}`;
  if (model === undefined) return [text(`${size}.`)];
  const { sign } = naming;
  const objective = model.objective.map(([name, cost]) => [name, sign * cost] as const);
  return [
    text(`${size}, and the steps below speak of these.`),
    ...modelBlocks({ ...model, objective, constant: sign * model.constant }, sign < 0, naming),
  ];
}
