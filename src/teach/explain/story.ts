/** A recorded solve, told from start to end: its steps in order, each tableau once, and the milestones of a long one. */
import type { TracedTableau } from "../../base/trace.js";
import { counted } from "../../report/format.js";
import { isMilestone, type Recorder } from "../trace/recorder.js";
import { headingOf, narrate } from "./narrate.js";
import { type Step, storyOf } from "./steps.js";
import { tableauBlocks } from "./tableau.js";
import { type Block, figure, heading, type Naming, text } from "./wording.js";

/** Past the steps that were asked for, this many milestones are still told. */
const MOST_MILESTONES = 40;

const HOW_TO_READ = text(
  "In a tableau, each column is a variable or a tight row that rests at a limit. Each line shows its own value, and then",
  "how much that changes when a column rises by 1. A ! marks a value out of limits, and [ ] the pivot.",
);
const WHY_ARTIFICIAL =
  "The dual simplex starts with each variable at its cheapest bound, and pivots until no limit is broken. Where that bound is missing, an artificial one is put in its place: M, a large number that is no part of the model.";
const WHAT_A_CUTOFF_IS = text(
  "The cutoff is what an answer must beat to be wanted. It lies beyond the best so far, by the gap that is allowed or, where",
  "all answers' values are a whole step apart, by almost that step.",
);

/** The first `most` steps of a recorded solve, and after them its milestones. */
export function solveBlocks(recorder: Recorder, naming: Naming, most: number): Block[] {
  const { steps, lastTableau } = storyOf(recorder.events);
  const tableaux = new TableauPrinter(naming);
  const told = new Set<string>();
  const firstAnswer = steps.find(
    ({ events: [event], rounds }) => event.type === "answer" && rounds > 0 && event.source !== "postsolve",
  );
  const blocks = steps.slice(0, most).flatMap((step, index) => {
    // A round of cuts and the node that it serves can each come upon the same proof.
    const [last, before] = [step, steps[index - 1]].map((one) => one?.events.at(-1));
    if (last?.type === "proof" && before?.type === "proof" && last.leaving === before.leaving) return [];
    const said = narrate(step, naming);
    // A round solves its root again, often by the very pivots that were just explained.
    const repeats = last?.type === "pivot" && told.size === told.add(JSON.stringify(said)).size;
    const shown = tableaux.before(step, step.tableau);
    return [
      headingOf(step, naming) ?? [],
      shown,
      repeats ? said.slice(-1) : said,
      step === firstAnswer ? WHAT_A_CUTOFF_IS : [],
    ].flat();
  });
  if (steps.length > most || recorder.capped) {
    const milestones = steps.slice(most).filter((step) => isMilestone(step.events[0]));
    return [
      ...blocks,
      heading("The rest, in brief"),
      text(
        `The solve is too long to tell in full, so after ${counted(Math.min(most, steps.length), "step")} only its`,
        `${milestones.length > MOST_MILESTONES ? "last " : ""}rounds, answers and bounds follow.`,
        "--steps N tells more, and dtrap solve --trace FILE saves every event.",
      ),
      ...milestones.slice(-MOST_MILESTONES).flatMap((step) => narrate(step, naming)),
    ];
  }
  // A linear program with no optimum can end on a tableau that no step reads.
  const linear = !steps.some(({ rounds, passes }) => rounds + passes > 0);
  if (!linear || lastTableau === undefined || lastTableau === steps.at(-1)?.tableau) return blocks;
  return [...blocks, ...tableaux.before({ events: [], trial: false }, lastTableau)];
}

export function closingText({ opened, closed }: Recorder, nodes: number): Block {
  const counts = [
    [closed.bound, "closed at the cutoff"] as const,
    [closed.infeasible, "had no feasible point"] as const,
    [closed.integer, "ended on an integral point"] as const,
    [closed.unbounded, "had an unbounded relaxation"] as const,
    [closed.numerical, "defeated the simplex"] as const,
  ].flatMap(([count, fate]) => (count > 0 ? `${figure(count)} ${fate}` : []));
  const untold = nodes - opened;
  return text(
    opened > 0 && `The search opened ${counted(opened, "node")}${counts.length > 0 ? ": " : ""}${counts.join(", ")}.`,
    untold > 0 && `Side searches, which are not told, opened ${counted(untold, "node")}.`,
  );
}

/** Prints each tableau once, and refers to it by number when the simplex comes back to it. */
class TableauPrinter {
  private readonly numbers = new Map<string, number>();
  private last = 0;
  private metArtificial = false;

  constructor(private readonly naming: Naming) {}

  before(step: Pick<Step, "events" | "trial">, tableau: TracedTableau | undefined): Block[] {
    if (step.events[0]?.type === "node" || step.events[0]?.type === "pass") this.last = 0;
    if (tableau === undefined) return [];
    const [table, remark] = tableauBlocks(step, tableau, this.naming);
    const key = JSON.stringify(table.rows);
    const known = this.numbers.get(key);
    if (known === this.last) return [];
    const number = known ?? this.numbers.set(key, this.numbers.size + 1).size;
    this.last = number;
    if (known !== undefined) return [text(`This is tableau ${known} again.`)];
    const introduces = tableau.artificialBound !== undefined && !this.metArtificial;
    this.metArtificial ||= introduces;
    const rows = table.rows.with(0, table.rows[0].with(0, `Tableau ${number}`));
    return [introduces ? text(WHY_ARTIFICIAL) : [], number === 1 ? HOW_TO_READ : [], { ...table, rows }, remark].flat();
  }
}
