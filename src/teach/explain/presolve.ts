/** What presolve did to a general model, in sentences. */
import { counted } from "../../report/format.js";
import type { EventOf } from "../trace/replay.js";
import { modelBlocks } from "./model.js";
import { type Block, figure, formula, type Naming, rowText, some, TIE, text, within } from "./wording.js";

/** By rule, the reasoning behind a reduction. */
const REASONS: Readonly<Record<string, string>> = {
  bounds: "Presolve checks each variable's own bounds.",
  row: "Presolve compares a row's limits with the least and the most that its terms can add up to.",
  column: "Presolve weighs a variable's cost against the rows that it is in, and keeps one optimum at least.",
  substitution: "Presolve solves an equation for one variable, and substitutes it everywhere.",
  "parallel-rows": "Presolve merges rows that are multiples of one another.",
  "parallel-columns":
    "Presolve merges variables whose columns are multiples of one another. The name that stays now stands for both.",
  dominance: "Presolve finds a variable that another can replace at no loss, and keeps one optimum at least.",
  probing: "Presolve probes: it tries each 0-1 variable both ways, and follows what the rows then force.",
};

/** A run of reductions by one rule. After a search, presolve works on the model as that search narrowed it. */
export function reductionBlocks(
  events: readonly EventOf<"reduction">[],
  naming: Naming,
  afterSearch: boolean,
): Block[] {
  const [{ rule }] = events;
  const reason = Object.hasOwn(REASONS, rule) ? REASONS[rule] : `Presolve applies its ${rule} rule.`;
  const lines = events.map(({ subject, fixed, eliminated, bounds, dropped, rewritten, infeasible }) => {
    const findings = [
      infeasible ? "a contradiction" : [],
      fixed.map(([name, value]) => [name, "=", figure(value)].join(TIE)),
      bounds.map((variable) => within(variable.name, variable).replaceAll(" ", TIE)),
      eliminated.length > 0 ? `${some(eliminated)} can be worked out from the rest` : [],
      dropped.length > 0 ? `${some(dropped)} can be dropped` : [],
      rewritten.map((row) => `${row.name} becomes ${rowText(row, naming)}`),
    ].flat();
    return formula(`${subject === null ? "" : `from ${subject}: `}${findings.join("; ")}`);
  });
  return [text(reason, afterSearch && "Only answers better than the best so far count now."), ...lines];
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
