/** What each step of textbook mode means, in sentences. The terminal and the playground both show these. */
import { counted, listed } from "../../report/format.js";
import { type Block, formula, heading, TIE, text } from "../explain/wording.js";
import { endingBlocks } from "./ending.js";
import { dot, ONE, ZERO } from "./fraction.js";
import { constraintText, lineText, pointText, sumText, tableauBlock, withDecimal } from "./notation.js";
import { originOf, type Program, type Variable } from "./program.js";
import type { Cut, SearchNode, TextbookStep } from "./steps.js";
import type { Tableau } from "./tableau.js";

type StepOf<Type extends TextbookStep["type"]> = Extract<TextbookStep, { type: Type }>;

/** The steps that are read off their tableau, which is therefore shown with them. */
const READ_OFF: readonly TextbookStep["type"][] = ["pivot", "optimum", "ray", "dead-end", "drive-out"];

/** Tells the steps of one solve, and numbers their tableaux. */
export class Narrator {
  private readonly numbers = new Map<Tableau, number>();

  /** Must see the steps in order. `tell` calls it. */
  number({ type, tableau }: TextbookStep): void {
    if (READ_OFF.includes(type) && !this.numbers.has(tableau)) this.numbers.set(tableau, this.numbers.size + 1);
  }

  tell(step: TextbookStep): Block[] {
    const told = this.numbers.size;
    this.number(step);
    // A tableau is printed again only to mark a pivot in it.
    const shown = this.numbers.size > told || ("column" in step && step.column !== undefined);
    return [...(shown ? [this.tableau(step)] : []), ...this.words(step)];
  }

  tableau(step: TextbookStep): Block {
    return tableauBlock(step, `Tableau ${this.numbers.get(step.tableau) ?? ""}`);
  }

  words(step: TextbookStep): Block[] {
    const { tableau } = step;
    const { program, columns, basis, goal, objective } = tableau;
    switch (step.type) {
      case "form":
        return [...modelBlocks(program), ...formBlocks(step)];
      case "phase":
        return phaseBlocks(step);
      case "pivot":
        return [step.method === "primal" ? primalText(step) : dualText(step)];
      case "cycle":
        return [
          text(
            `The basis is that of tableau ${this.numbers.get(step.first)} again, after ${counted(step.length, "degenerate pivot")}.`,
            "Dantzig's rule cycles here, and would go round for ever. Bland's rule never cycles, so it takes over.",
          ),
        ];
      case "optimum":
        return [optimumText(step)];
      case "ray":
        return [
          text(
            `${columns[step.column].name} improves ${goal.name} by ${tableau.gain(step.column)} a unit, and no entry in its column is positive.`,
            "So no basic variable falls as it rises: the ratio test is empty, and it can rise for ever.",
          ),
        ];
      case "dead-end":
        return [
          text(`${columns[basis[step.row]].name} is negative, but its line has no negative entry to pivot on:`),
          formula(lineText(tableau, step.row)),
          text("The left side is never negative, so no point meets these constraints."),
        ];
      case "drive-out": {
        const { name, constraint } = columns[basis[step.row]];
        return [
          text(
            `${name} is still basic, at 0.`,
            step.column === undefined
              ? `Its line has no other entry, so the constraint ${constraint?.name} is redundant: the others imply it. The line is dropped.`
              : `${columns[step.column].name} takes its place, by a pivot that moves nothing.`,
          ),
        ];
      }
      case "seek":
        return [
          text(
            "The relaxation is unbounded, so the model is unbounded too if it has any integer solution at all.",
            "The objective is set to 0, and the search looks for one.",
          ),
        ];
      case "indivisible":
        return [
          text(
            `At an integer point, the left side of ${step.constraint.name} is a multiple of ${step.divisor}.`,
            `But it must equal ${step.constraint.limit}, which is not.`,
          ),
        ];
      case "cut":
        return cutBlocks(step.cut, tableau);
      case "node":
        return nodeBlocks(step.node, tableau);
      case "wait":
        return [text(`That is fractional, so node ${step.node.number} waits, with the bound ${objective.value}.`)];
      case "branch": {
        const { name } = program.variables[step.variable];
        const value = tableau.point[step.variable];
        return [
          text(
            step.rivals > 0 && `Node ${step.node.number} has the best bound of those that wait, ${objective.value}.`,
            `In node ${step.node.number}, ${name} = ${value} is not an integer, so it branches:`,
            `every integer solution has ${name} ≤ ${value.floor()} or ${name} ≥ ${value.ceil()}.`,
          ),
        ];
      }
      case "close": {
        const reasons = {
          infeasible: "it holds no solution",
          integer: `its vertex is an integer solution. With ${goal.name} = ${objective.value} it is the best so far, the incumbent`,
          bound: `its bound ${withDecimal(objective.value)} is no better than the incumbent's ${step.incumbent}`,
        };
        return [text(`Node ${step.node.number} closes: ${reasons[step.reason]}.`)];
      }
      case "end":
        return endingBlocks(step);
    }
  }
}

function boundsText({ name, lower, upper }: Variable): string {
  if (lower && upper) return [lower, "≤", name, "≤", upper].join(TIE);
  return (lower ? [name, "≥", lower] : upper ? [name, "≤", upper] : [name, "free"]).join(TIE);
}

function modelBlocks(program: Program): Block[] {
  const { sense, cost, constant, variables, constraints } = program;
  const integers = variables.filter(({ integer }) => integer).map(({ name }) => name);
  return [
    heading("The model"),
    formula(`${sense > 0 ? "maximise" : "minimise"} ${sumText(cost, variables, constant)}`),
    ...constraints
      .filter(({ variable }) => variable === undefined)
      .map((constraint) => formula(`${constraint.name}: ${constraintText(constraint, program)}`)),
    formula(variables.map(boundsText).join(", ")),
    ...(integers.length > 0 ? [formula(`integer: ${integers.join(", ")}`)] : []),
    text(variables.some(({ rounded }) => rounded) && "The integers' bounds have been rounded inwards."),
  ];
}

function formBlocks({ tableau, method }: StepOf<"form">): Block[] {
  const { program, columns, lines, basis } = tableau;
  const substitutions = program.variables.flatMap((variable, j) => {
    if (variable.lower?.sign === 0) return [];
    const signs = columns.map((column) => ONE.times(column.variable === j ? column.sign : 0));
    return `${variable.name} = ${sumText(signs, columns, originOf(variable))}`;
  });
  const equations = lines.map((line, row) => {
    const entries = columns.map((_, column) => line.at(column));
    return formula(`${columns[basis[row]].constraint?.name}: ${sumText(entries, columns)} =${TIE}${line.value}`);
  });
  const artificials = columns.filter(({ kind }) => kind === "artificial").map(({ name }) => name);
  const turned = basis.some((column) => columns[column].sign < 0);
  const { name, costs, constant } = tableau.modelGoal();
  const objective = sumText([ONE, ...costs.map((cost) => cost.times(-1))], [{ name }, ...columns]);
  return [
    heading("The slack form"),
    text(
      "The method wants equations, over variables that are all at least 0.",
      substitutions.length > 0 && `So it puts ${listed(substitutions)}.`,
      program.constraints.some(({ variable }) => variable !== undefined) && "An upper bound counts as a constraint.",
      method === "dual" &&
        program.constraints.some(({ sense }) => sense === "=") &&
        "An equation counts as two inequalities.",
      columns.some(({ kind }) => kind === "slack") &&
        "Each inequality gets a slack variable, the gap between its two sides.",
      turned &&
        `A line is multiplied by -1 where that ${method === "dual" ? "gives its slack the sign +" : "makes its right side positive, or its slack basic at 0"}.`,
      artificials.length > 0 &&
        `A line with no slack that can start at its right side gets an artificial variable: ${listed(artificials)}.`,
      "The objective is one more equation.",
    ),
    ...equations,
    formula(`objective: ${objective} =${TIE}${constant}`),
    text(
      "A tableau holds these coefficients. Each line is named after its basic variable, which equals the line's value",
      "while the nonbasic variables are 0.",
    ),
  ];
}

function phaseBlocks({ phase, method, tableau }: StepOf<"phase">): Block[] {
  const { goal, columns, program } = tableau;
  const inNode = program.variables.some(({ integer }) => integer);
  const improving = `${goal.sense > 0 ? "negative" : "positive"} entry in the ${goal.name} line`;
  const aim = `To ${goal.sense > 0 ? "maximise" : "minimise"} ${goal.name}, a column with a ${improving} enters, until there is none.`;
  const title = (words: string): Block => ({ kind: inNode ? "subheading" : "heading", text: words });
  if (phase === "objective") {
    const start = `The ${goal.name} line is the model's objective, with the basic variables eliminated from it.`;
    return [title("Phase 2: the optimum"), text(start, aim)];
  }
  if (phase === "only" && method === "primal") {
    return [title("The primal simplex method"), text("The slacks are a feasible basis, so there is no phase 1.", aim)];
  }
  const dualAim = "The dual simplex keeps it so, and pivots until no value is negative.";
  if (phase === "only") return [title("The dual simplex method"), text(`There is no ${improving}.`, dualAim)];
  const words =
    method === "primal"
      ? [
          `A point of the model has every artificial at 0, so phase 1 minimises ${goal.name} = ${sumText(goal.costs, columns)}.`,
          `The ${goal.name} line has the artificials eliminated from it, and one that leaves the basis is dropped.`,
          aim,
        ]
      : [`${goal.name} is the objective with some costs set to 0, so that there is no ${improving}.`, dualAim];
  return [title("Phase 1: a feasible vertex"), text(...words)];
}

function primalText({ tableau, rule, row, column, ratios }: StepOf<"pivot">): Block {
  const { columns, basis, lines, goal, objective, program } = tableau;
  const [entering, leaving] = [columns[column].name, columns[basis[row]].name];
  const ratio = ratios[row] ?? ZERO;
  const side = goal.sense > 0 ? "negative" : "positive";
  const tied = ratios.filter((other) => other?.compare(ratio) === 0).length > 1;
  const next = objective.value.minus(objective.at(column).times(ratio));
  return text(
    `At ${pointText(tableau.point, program)}, ${goal.name} = ${objective.value}.`,
    `${entering} enters: its ${objective.at(column)} is the ${rule === "bland" ? `first ${side} entry (Bland's rule)` : `most ${side} entry (Dantzig's rule)`}.`,
    `${leaving} leaves: in the ratio test, its ${lines[row].value} ÷ ${lines[row].at(column)} = ${ratio} is the least${tied ? ", and a tie goes to the leftmost variable" : ""}.`,
    ratio.sign === 0
      ? "The pivot is degenerate: the basis changes, but not the point."
      : `${entering} rises to ${ratio}, and ${goal.name} goes to ${next}.`,
  );
}

function dualText({ tableau, rule, row, column, ratios }: StepOf<"pivot">): Block {
  const { columns, basis, lines, goal, objective } = tableau;
  const ratio = ratios[column] ?? ZERO;
  const next = objective.value.plus(ratio.times(lines[row].value).times(goal.sense));
  return text(
    `${columns[basis[row]].name} leaves: its ${lines[row].value} is the ${rule === "bland" ? "negative value of the leftmost variable (Bland's rule)" : "most negative value"}.`,
    `${columns[column].name} enters: of the columns that are negative in that line, it has the least ratio,`,
    `${objective.at(column).abs()} ÷ ${lines[row].at(column).abs()} = ${ratio}.`,
    `${goal.name} ${ratio.sign === 0 ? "stays at" : "goes to"} ${next}.`,
  );
}

function optimumText({ tableau, method, feasibility }: StepOf<"optimum">): Block {
  const { goal, objective, program, point } = tableau;
  const done =
    method === "dual"
      ? "No value is negative"
      : `No entry in the ${goal.name} line is ${goal.sense > 0 ? "negative" : "positive"}`;
  if (!feasibility) {
    return text(
      `${done}, so the tableau is optimal: ${goal.name} = ${withDecimal(objective.value)}, at ${pointText(point, program)}.`,
    );
  }
  if (method === "primal" && objective.value.sign > 0) {
    return text(
      `${done}, so ${goal.name} can go no lower than ${objective.value}. The artificials cannot all be 0, so no point meets the constraints.`,
    );
  }
  return text(
    `${method === "dual" ? done : `${goal.name} = 0`}, so phase 1 has found a feasible point: ${pointText(point, program)}.`,
  );
}

function nodeBlocks({ number, parent, branch }: SearchNode, { program, columns }: Tableau): Block[] {
  if (parent === undefined || branch === undefined) {
    return [
      heading("Node 1: the relaxation"),
      text("Integrality is set aside at first. No integer solution can beat the optimum of this relaxation."),
    ];
  }
  return [
    heading(`Node ${number}: node ${parent.number} with ${constraintText(branch, program)}`),
    text(
      `The bound joins the parent's last tableau as a line. Its slack ${columns.at(-1)?.name} is negative, so the dual simplex goes on.`,
    ),
  ];
}

function cutBlocks(cut: Cut, tableau: Tableau): Block[] {
  const { program, columns, point } = tableau;
  const { constraint } = cut;
  const nameOf = (variable: number) => program.variables[variable].name;
  const closing = [
    formula(`${constraint.name}: ${constraintText(constraint, program)}`),
    text(
      `The vertex has ${dot(constraint.terms, point)} on the left, so it is cut off.`,
      "The cut joins the tableau as a line with a negative slack, and the dual simplex goes on.",
    ),
  ];
  if (cut.family === "cover") {
    const cover = listed(cut.cover.map(([variable, value]) => [nameOf(variable), "=", value].join(TIE)));
    const extension = cut.extension.map(nameOf);
    return [
      { kind: "subheading", text: "A cover cut" },
      text(
        `No solution has ${cover}, since that alone breaks ${cut.knapsack.name}. They are a cover.`,
        extension.length > 0 &&
          `${listed(extension)} ${extension.length > 1 ? "weigh" : "weighs"} as much as any of them, and can join the cut.`,
      ),
      ...closing,
    ];
  }
  return [
    { kind: "subheading", text: "A Gomory cut" },
    text(`${columns[tableau.basis[cut.row]].name} must be an integer, but its line is`),
    formula(lineText(tableau, cut.row)),
    text(
      cut.mixed
        ? "Some of these variables need not be integers, so the mixed-integer form of the cut applies:"
        : "All these variables are integers. So the fractional parts on the left add up to the one on the right, or to more:",
    ),
    formula(`${sumText(cut.entries, columns)} ≥${TIE}${cut.least}`),
    text("In the model's variables, that is"),
    ...closing,
  ];
}
