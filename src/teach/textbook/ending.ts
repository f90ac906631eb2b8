/** How a solve in textbook mode ends, in words: the optimum with its prices, or the proof that there is none. */
import { withCommas } from "../../base/limits.js";
import { STOP_CAUSES } from "../../base/steps.js";
import { counted } from "../../report/format.js";
import { type Block, formula, heading, TIE, text } from "../explain/wording.js";
import { dot, type Fraction, sum } from "./fraction.js";
import { constraintText, pointText, sumText, withDecimal } from "./notation.js";
import type { Program } from "./program.js";
import { type Interval, sensitivityOf } from "./sensitivity.js";
import { MOST_PIVOTS } from "./simplex.js";
import type { Contradiction, Limit, TextbookStep } from "./steps.js";
import type { Tableau } from "./tableau.js";

type End = Extract<TextbookStep, { type: "end" }>;

export function objectiveAt({ cost, constant }: Program, point: readonly Fraction[]): Fraction {
  return dot(cost, point).plus(constant);
}

export function limitText(limit: Limit): string {
  return limit === "pivots" ? `the limit of ${withCommas(MOST_PIVOTS)} pivots came` : STOP_CAUSES[limit];
}

/** The ray, or the contradiction, that shows why a model has no optimum. */
export function certificateBlocks({ tableau: { program }, verdict, nodes }: End): Block[] {
  if (verdict.status === "infeasible" && verdict.contradiction)
    return contradictionBlocks(verdict.contradiction, program);
  if (verdict.status === "infeasible")
    return [text("The relaxation has points, but none of them is an integer solution.")];
  if (verdict.status !== "unbounded") return [];
  const { point, ray } = verdict;
  const step = [{ name: program.variables.some(({ name }) => name === "t") ? "θ" : "t" }];
  const along = (start: Fraction, move: Fraction) => sumText([move], step, start);
  return [
    text(`This ray meets every constraint, for every ${nodes > 0 ? "integer " : ""}${step[0].name} ≥ 0:`),
    ...program.variables.map(({ name }, j) => formula(`${name} = ${along(point[j], ray[j])}`)),
    text(
      `Along it the objective is ${along(objectiveAt(program, point), dot(program.cost, ray))}, which has no limit.`,
    ),
  ];
}

export function endingBlocks(end: End): Block[] {
  const { tableau, verdict, nodes } = end;
  const { program } = tableau;
  const worth = (point: readonly Fraction[]) =>
    `${withDecimal(objectiveAt(program, point))}, at ${pointText(point, program)}`;
  const searched =
    nodes > 0 && `The search opened ${counted(nodes, "node")}, and none is left that could hold a better solution.`;
  const title = heading("The result");
  switch (verdict.status) {
    case "optimal":
      return [
        title,
        text(`Status: optimal. The objective is ${worth(verdict.point)}.`, searched),
        ...(nodes === 0 ? sensitivityBlocks(tableau) : []),
      ];
    case "infeasible":
    case "unbounded":
      return [title, text(`Status: ${verdict.status}.`), ...certificateBlocks(end)];
    case "stopped":
      return [
        title,
        text(
          `Status: ${verdict.point ? "feasible" : "unknown"}, since ${limitText(verdict.limit)} before a proof.`,
          verdict.point && `The best solution so far is worth ${worth(verdict.point)}.`,
          verdict.bound && `No solution is better than ${withDecimal(verdict.bound)}.`,
          "The real engine has more techniques, and may well finish.",
        ),
      ];
  }
}

function contradictionBlocks(contradiction: Contradiction, program: Program): Block[] {
  const total = sum(contradiction.map(([{ limit }, multiplier]) => limit.times(multiplier)));
  const rows = contradiction.map(([constraint, multiplier]) => {
    const terms = constraint.terms.map((term) => term.times(multiplier));
    const sense = constraint.sense === "=" ? "=" : "≤";
    const multiple = constraintText({ name: "", terms, sense, limit: constraint.limit.times(multiplier) }, program);
    return [constraint.name, constraintText(constraint, program), `${multiplier}`, multiple];
  });
  return [
    text("These constraints contradict each other:"),
    { kind: "table", align: "llrl", rows: [["", "constraint", "times", "gives"], ...rows] },
    text(`Added up, they say 0${TIE}≤${TIE}${total}, which no point can meet.`),
  ];
}

function intervalText([least, most]: Interval): string {
  if (least && most) return least.compare(most) === 0 ? `only ${least}` : `${least} to ${most}`;
  return least ? `${least} or more` : most ? `${most} or less` : "any";
}

function sensitivityBlocks(tableau: Tableau): Block[] {
  const { program, point, columns, candidates, lines, basis } = tableau;
  const { rows, variables } = sensitivityOf(tableau);
  const rowCells = rows.flatMap(({ constraint, total, price, range }) =>
    constraint
      ? [[constraint.name, `${total}`, `${constraint.sense} ${constraint.limit}`, `${price}`, intervalText(range)]]
      : [],
  );
  const variableCells = variables.map(({ reducedCost, range }, j) => {
    return [program.variables[j].name, `${point[j]}`, `${program.cost[j]}`, `${reducedCost}`, intervalText(range)];
  });
  // Along an edge that costs nothing, only a basic variable that is already 0 can block the way.
  const opens = (column: number) =>
    tableau.direction(column).some(({ sign }) => sign !== 0) &&
    lines.every((line) => line.value.sign > 0 || line.at(column).sign <= 0);
  const tie = candidates.find((column) => tableau.gain(column).sign === 0 && opens(column));
  const degenerate = lines.some(({ value }, row) => value.sign === 0 && columns[basis[row]].kind !== "part");
  const table = (headings: string[], cells: string[][]): Block[] =>
    cells.length > 0 ? [{ kind: "table", align: "lrrrl", rows: [headings, ...cells] }] : [];
  return [
    ...table(["row", "total", "limit", "shadow price", "range of the limit"], rowCells),
    ...table(["variable", "value", "cost", "reduced cost", "range of the cost"], variableCells),
    text(
      "A shadow price is the change in the objective when the row's limit rises by 1, and a reduced cost the change when",
      "the variable is made to. With one limit changed within its range, the prices hold. With one cost changed within its",
      "range, the point stays optimal.",
      tie !== undefined &&
        `The optimum is not unique: ${columns[tie].name} can enter and leave the objective as it is.`,
      degenerate && "The last tableau is degenerate, so another basis at this vertex may give other prices and ranges.",
    ),
  ];
}
