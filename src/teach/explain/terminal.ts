/** A narration as plain text. */
import { counted, textTable, wrap } from "../../report/format.js";
import { isMilestone, type Recorder } from "../trace/recorder.js";
import { headingOf, narrate } from "./narrate.js";
import { type Step, storyOf } from "./steps.js";
import { GRID_MARGIN, gridOf } from "./tableau.js";
import { type Block, figure, type Naming, TIE, text } from "./wording.js";

const WIDTH = 100;
/** Past the steps that were asked for, this many milestones are still told. */
const MOST_MILESTONES = 40;

const HOW_TO_READ = text(
  "In a tableau, each column is a variable or a tight row that rests at a limit. Each line shows its own value, and then",
  "how much that changes when a column rises by 1. A ! marks a value out of limits, and [ ] the pivot.",
);

/** The first `most` steps of a recorded solve, and after them its milestones. */
export function solveBlocks(recorder: Recorder, naming: Naming, most: number): Block[] {
  const { steps } = storyOf(recorder.events);
  const tableaux = new TableauPrinter(naming);
  const told = new Set<string>();
  const blocks = steps.slice(0, most).flatMap((step) => {
    const said = narrate(step, naming);
    // A round solves its root again, often by the very pivots that were just explained.
    const repeats = step.events.at(-1)?.type === "pivot" && told.size === told.add(JSON.stringify(said)).size;
    return [headingOf(step, naming) ?? [], tableaux.before(step), repeats ? said.slice(-1) : said].flat();
  });
  if (steps.length > most || recorder.capped) {
    const milestones = steps.slice(most).filter((step) => isMilestone(step.events[0]));
    blocks.push(
      { kind: "heading", text: "The rest, in brief" },
      text(
        `The solve is too long to tell in full, so after ${counted(Math.min(most, steps.length), "step")} only its`,
        `${milestones.length > MOST_MILESTONES ? "last " : ""}rounds, answers and bounds follow.`,
        "--steps N tells more, and dtrap solve --trace FILE saves every event.",
      ),
      ...milestones.slice(-MOST_MILESTONES).flatMap((step) => narrate(step, naming)),
    );
  }
  return blocks;
}

export function closingText({ closed }: Recorder, nodes: number): Block {
  const counts = [
    [closed.bound, "closed at the cutoff"] as const,
    [closed.infeasible, "had no feasible point"] as const,
    [closed.integer, "ended on a whole point"] as const,
    [closed.numerical, "defeated the simplex"] as const,
  ].flatMap(([count, fate]) => (count > 0 ? `${figure(count)} ${fate}` : []));
  return text(
    nodes === 0
      ? "No search was needed."
      : `The search opened ${counted(nodes, "node")}${counts.length > 0 ? ": " : ""}${counts.join(", ")}.`,
  );
}

/** Prints each tableau once, and refers to it by number when the simplex comes back to it. */
class TableauPrinter {
  private readonly numbers = new Map<string, number>();
  private last = 0;

  constructor(private readonly naming: Naming) {}

  before(step: Step): Block[] {
    const { tableau } = step;
    if (step.events[0].type === "node" || step.events[0].type === "pass") this.last = 0;
    if (tableau === undefined) return [];
    const { rows, leavingRow, enteringColumn, violatedRows, remark } = gridOf(step, tableau, this.naming);
    const key = JSON.stringify(rows);
    const known = this.numbers.get(key);
    if (known === this.last) return [];
    const number = known ?? this.numbers.set(key, this.numbers.size + 1).size;
    this.last = number;
    if (known !== undefined) return [text(`This is tableau ${known} again.`)];
    const marked = rows.map((cells, row) =>
      cells.map((cell, column) => {
        if (row === 0 && column === 0) return `Tableau ${number}`;
        if (column === 1 && violatedRows.includes(row)) return `! ${cell}`;
        return row === leavingRow && column === enteringColumn ? `[${cell}]` : cell;
      }),
    );
    const align = `lrl${"r".repeat(rows[0].length - GRID_MARGIN)}`;
    return [
      number === 1 ? HOW_TO_READ : [],
      { kind: "table" as const, rows: marked, align },
      remark ? text(remark) : [],
    ].flat();
  }
}

export function blocksText(blocks: readonly Block[]): string {
  let written = "";
  blocks.forEach((block, index) => {
    const lines = linesOf(block);
    const together = block.kind === "formula" && blocks[index - 1]?.kind === "formula";
    if (lines !== "") written += `${written === "" || together ? "" : "\n"}${lines}\n`;
  });
  return written.replaceAll(TIE, " ");
}

function linesOf(block: Block): string {
  if (block.kind === "table") {
    const { rows, align, marks } = block;
    const marked = rows.map((cells, row) =>
      cells.map((cell, column) => {
        if (column === 1 && marks?.violated?.includes(row)) return `! ${cell}`;
        return row === marks?.row && column === marks.column ? `[${cell}]` : cell;
      }),
    );
    return splitTable(marked, align).join("\n\n");
  }
  const line = block.text.replace(/[\t\n\r]/g, " ");
  if (block.kind === "heading") return `${line}\n${"=".repeat(line.length)}`;
  if (block.kind === "subheading") return `--- ${line} ---`;
  return block.kind === "formula" ? `  ${wrap(line, WIDTH - 6).join("\n      ")}` : wrap(line, WIDTH).join("\n");
}

/** A table too wide for the terminal goes on below, with its first column repeated. */
function splitTable(rows: readonly (readonly string[])[], align: string): string[] {
  const widths = rows[0].map((_, column) => 2 + Math.max(...rows.map((row) => row[column].length)));
  const parts = [[0]];
  let used = widths[0];
  for (let column = 1; column < widths.length; column++) {
    if (used + widths[column] > WIDTH && used > widths[0]) {
      parts.push([0]);
      used = widths[0];
    }
    parts[parts.length - 1].push(column);
    used += widths[column];
  }
  return parts.map((columns) =>
    textTable(
      rows.map((row) => columns.map((column) => row[column])),
      columns.map((column) => align[column]).join(""),
    ),
  );
}
