/** What each step of a solve means, in sentences. The terminal and the playground both show these. */
import { TECHNIQUES } from "../../base/techniques.js";
import type { TracedRow, TracedValues } from "../../base/trace.js";
import { counted } from "../../report/format.js";
import { noteOn } from "../techniques.js";
import type { EventOf } from "../trace/replay.js";
import { presolveBlocks, reductionBlocks } from "./presolve.js";
import type { Step } from "./steps.js";
import { artificialValue, explainMove } from "./tableau.js";
import {
  apart,
  type Block,
  figure,
  isIntegral,
  level,
  type Naming,
  pointText,
  readsBetterTurned,
  rowText,
  some,
  text,
  within,
  worth,
} from "./wording.js";

/** A heading, for a step that begins a part of the solve. */
export function headingOf(step: Step, naming: Naming): Extract<Block, { text: string }> | undefined {
  const [event] = step.events;
  const heading = (title: string) => ({ kind: "heading" as const, text: title });
  if (event.type === "pass" && step.passes === 1) return heading("The root relaxation");
  if (event.type === "round" && naming.variableCount === undefined)
    return heading(`Round ${step.rounds} of the search`);
  if (event.type === "round") return heading(step.rounds === 1 ? "The search" : "The search starts again");
  return event.type === "node" ? { kind: "subheading", text: nodeTitle(event, naming) } : undefined;
}

export function nodeTitle(opening: EventOf<"node">, naming: Naming): string {
  const { node, parent, variable } = opening;
  if (variable === null) return `Node ${node}: the root`;
  return `Node ${node}: node ${parent} with ${within(naming.variable(variable), opening)}`;
}

export function narrate(step: Step, naming: Naming): Block[] {
  const { events } = step;
  const event = events.at(-1);
  if (step.trial) return [text(`Heuristics and trial branchings look ahead, in ${counted(events.length, "pivot")}.`)];
  switch (event?.type) {
    case "reduction":
      return reductionBlocks(events as EventOf<"reduction">[], naming, step.rounds > 0);
    case "presolve":
      return presolveBlocks(event, naming);
    case "pass":
      return [passText(event, step)];
    case "root":
      return [
        text(
          `The relaxation gives the bound ${worth(event.bound, naming)}, with ${pointText(event.values, naming)}.`,
          "Every answer is also a point of the relaxation, so none can be better.",
          event.fractional > 0 && `But this point is no answer: it has ${counted(event.fractional, "fraction")}.`,
        ),
      ];
    case "round":
      return [roundText(event, step, naming)];
    case "bound":
      return [text(`Proved so far: no answer is better than ${worth(step.bound, naming)}.`)];
    case "relaxed":
      return [
        text(
          `Nothing is out of limits, so the node's bound is ${worth(event.bound, naming)},`,
          `with ${valuesText(step.point.values, step, naming)}.`,
          event.tight.length > 0 && `Tight: ${some(event.tight)}.`,
        ),
      ];
    case "branch":
      return [branchText(event, step, naming)];
    case "close":
      return [text(`Node ${event.node} closes: ${closeReason(event, naming)}.`)];
    case "prune":
      return [
        text(
          `What still waits below node ${event.parent} is never opened:`,
          `its bound ${apart(naming.sign * event.bound, naming.sign * event.cutoff).join(" now reaches the cutoff ")}.`,
        ),
      ];
    case "fix":
      return [fixText(events as EventOf<"fix">[], naming)];
    case "symmetry":
      return [
        text(
          `By symmetry, this node sets to 0: ${some(event.variables.map(naming.variable))}.`,
          "An answer with one of them at 1 has an equally good twin in another part of the tree, so what follows here leaves it out.",
        ),
      ];
    case "row-enters": {
      const rows = (events as EventOf<"row-enters">[]).map(({ row, violation }) => `${row} by ${figure(violation)}`);
      return [text(`A scan of the scenarios finds rows that this point misses, and adds them: ${some(rows)}.`)];
    }
    case "row-leaves": {
      const rows = (events as EventOf<"row-leaves">[]).map(({ row }) => row);
      return [text(`Slack for a while, and dropped until violated again: ${some(rows)}.`)];
    }
    case "cut":
      return cutBlocks(event, naming);
    case "answer":
      return [answerText(event, step, naming)];
    case "flip":
      return [
        text(
          `Flipped to the other bound, with no pivot: ${some((events as EventOf<"flip">[]).map(({ variable }) => variable))}.`,
        ),
      ];
    case "pivot":
    case "proof":
      return explainMove(step, event, naming);
    default:
      return [];
  }
}

function passText({ variables }: EventOf<"pass">, { passes }: Step): Block {
  if (passes > 1) {
    return text(
      `The prices show that sites outside the working set could help, so it grows to ${counted(variables, "variable")}`,
      "and the simplex starts again.",
    );
  }
  if (variables === 0) return text("Fractions are allowed for now. A first pass, with no site, finds what is missed.");
  return text(
    `Fractions are allowed for now. The dual simplex starts with a working set of ${counted(variables, "variable")},`,
    "each resting at its cheapest bound. That is the best value conceivable, and each pivot gives up as little of it as",
    "it can to repair one broken limit.",
  );
}

function roundText(
  { free, held, cutoff, outside, scenarios }: EventOf<"round">,
  { rounds }: Step,
  naming: Naming,
): Block {
  const aim = cutoff === null ? "any answer, and then better ones" : `an answer better than ${worth(cutoff, naming)}`;
  if (naming.variableCount !== undefined)
    return text(
      rounds > 1 && "The last tree is dropped, and a new one begins. Any answer found so far is kept.",
      `The search looks for ${aim}, over ${counted(free.length, "variable")}.`,
      rounds === 1 &&
        "At each node, propagation may first tighten bounds from the rows, so a tableau's limits can be narrower than the model's.",
    );
  return text(
    `This round looks for ${aim}.`,
    free.length === 0 ? "No variable is free." : `Free: ${some(free.map(naming.variable))}.`,
    held.length > 0 && `Held, and left out of the rows' totals and limits: ${pointText(held, naming)}.`,
    outside !== null &&
      `The rest are 0. The root's prices show that moving a variable that is not free costs at least ${figure(outside)}.`,
    scenarios &&
      `Only ${scenarios.length === 1 ? "scenario" : "scenarios"} ${some(scenarios.map(String))} can bind: the others are dominated, and hold whenever these do.`,
  );
}

function branchText({ variable, value, source }: EventOf<"branch">, { point }: Step, naming: Naming): Block {
  const name = naming.variable(variable);
  const sides = `${name} ≤ ${figure(Math.floor(value))} or ${name} ≥ ${figure(Math.floor(value) + 1)}`;
  const actual = point.values.find(([other]) => other === variable)?.[1] ?? 0;
  const chooser = source !== undefined && `The plug-in ${source} chose this variable.`;
  return !isIntegral(actual)
    ? text(`${name} = ${level(value)} is not an integer, so the node branches: every answer has ${sides}.`, chooser)
    : text(`The point settles nothing, as it fails the exact check of an answer. The node branches: ${sides}.`);
}

function closeReason({ reason, bound, cutoff }: EventOf<"close">, { sign }: Naming): string {
  if (reason === "infeasible") {
    return `no ${cutoff === null ? "answer" : "better answer"} lies within its rows and bounds`;
  }
  if (reason === "unbounded") return "its relaxation is unbounded, so it has no bound to give";
  if (reason === "numerical") return "the simplex could not settle it, so its bound stays in the final one";
  if (reason === "integer") {
    return bound === null
      ? "every integer variable is fixed, and that one point has been checked"
      : "its best point is integral, so nothing else in it is better";
  }
  if (bound === null || cutoff === null) return "each side of a trial branching is empty";
  const [reached, limit] = apart(sign * bound, sign * cutoff);
  return `its bound ${reached} reaches the cutoff ${limit}, so it holds no answer that is wanted`;
}

function fixText(fixes: readonly EventOf<"fix">[], naming: Naming): Block {
  const each = fixes.map(
    (fix) => `${within(naming.variable(fix.variable), fix)} (${figure(Math.abs(fix.reducedCost))})`,
  );
  return text(
    `Only ${figure(fixes[0].room)} is left before the cutoff, so a variable whose move costs more is fixed.`,
    `With its cost for a unit: ${some(each)}.`,
  );
}

function cutBlocks({ family, row, violation, cover }: EventOf<"cut">, naming: Naming): Block[] {
  const origin = (TECHNIQUES as readonly string[]).includes(family)
    ? `A cut, "${row.name}", holds for every wanted answer`
    : `The plug-in ${family} says that every answer meets this row`;
  return [
    text(`${origin}, but this point breaks it by ${figure(violation)}:`),
    { kind: "formula", text: rowText(row, naming) },
    text(
      cover && coverText(cover, row, naming),
      !cover && noteOn(family),
      readsBetterTurned(row) && "A tableau holds it with its signs turned.",
    ),
  ];
}

/** The sign of a member's coefficient shows at which of its bounds it loads the row. */
function coverText(cover: readonly string[], { terms, upper }: TracedRow, naming: Naming): string {
  const coefficients = new Map(terms);
  const sideOf = (name: string) => Math.sign(coefficients.get(name) ?? 0) * (upper === null ? -1 : 1);
  const sides = [" at the lower bound", "", " at the upper bound"].flatMap((side, index) => {
    const members = cover.filter((name) => sideOf(name) === index - 1);
    return members.length > 0 ? some(members.map(naming.variable)) + side : [];
  });
  const others = terms.some(([name]) => !cover.includes(name))
    ? ", or the cut's other variables must make up for it"
    : "";
  return `The cover behind it is ${sides.join(", with ")}. That would break the row that the cut comes from, so one of them must move${others}.`;
}

/** A point of the search, which knows only the variables that presolve left, and may rest on an artificial bound. */
function valuesText(values: TracedValues, { round, tableau }: Step, naming: Naming): string {
  const partial = round !== undefined && round.free.length < (naming.variableCount ?? 0);
  const written = pointText(values, naming, (name) => tableau && artificialValue(tableau, name));
  return partial ? `${written} (of the variables that presolve left)` : written;
}

function answerText({ objective, source, values }: EventOf<"answer">, step: Step, naming: Naming): Block {
  const value = worth(objective, naming);
  if (source === "postsolve") {
    return text(
      `Checked on the model as it was written, the answer is worth ${value}, with ${pointText(values, naming)}.`,
    );
  }
  const origins: Record<string, string> = {
    relaxation: "The point is integral and passes the check of every row: an answer",
    start: "The given start is an answer",
  };
  const origin = Object.hasOwn(origins, source) ? origins[source] : `The ${source} heuristic finds an answer`;
  const point = valuesText(values, source === "relaxation" ? step : { ...step, tableau: undefined }, naming);
  return text(`${origin} worth ${value}, with ${point}.`, "From now on, only a better one is wanted.");
}
