/** A study as a list of exhibits, each a table or a figure of the paper. The page shows all of each, and the terminal all but its charts. */
import type { Figures, OpenSolve, Outcome, StudyRecord } from "../../study/paper/experiments.js";
import { fixed, NO_FIGURE, percent } from "../figures.js";
import {
  type Column,
  counted,
  EVIDENCE_NOTICE,
  type Grid,
  gridOf,
  gridText,
  SYNTHETIC_NOTICE,
  wrap,
} from "../format.js";
import type { Content } from "../html/markup.js";
import type { Card } from "../html/page.js";
import type { Pair } from "../html/table.js";

export interface Exhibit {
  readonly title: string;
  /** What was done, and how to read it. */
  readonly about: string;
  /** What the paper reports, in our words, and what this run found. */
  readonly paper?: string;
  readonly found?: string;
  readonly charts?: Content;
  readonly grid?: Grid;
}

export interface Exhibits {
  readonly title: string;
  readonly introduction: string;
  /** Names that the exhibits use. */
  readonly terms?: readonly Pair[];
  readonly cards: readonly Card[];
  readonly list: readonly Exhibit[];
}

export function statusOf({ status, gap }: Pick<Outcome, "status" | "gap">): string {
  if (status === "unknown") return "not settled";
  return status === "feasible" || (gap ?? 0) > 1e-4 ? `gap ${percent(gap, 2)}` : status;
}

/** The columns that the paper's tables have, and the miss rate that they lack. */
export function figureColumns<Row extends { readonly figures: Figures | null }>(): Column<Row>[] {
  return [
    { heading: "Errors", cell: ({ figures }) => fixed(figures?.errors) },
    { heading: "Detected", cell: ({ figures }) => fixed(figures?.detected) },
    { heading: "Cleared", cell: ({ figures }) => fixed(figures?.cleared) },
    { heading: "Miss rate", cell: ({ figures }) => (figures ? percent(figures.missRate, 1) : NO_FIGURE) },
  ];
}

export function gapsSentence({ solves, open }: StudyRecord): string {
  if (open.length === 0) return `All ${counted(solves, "solve")} were proved, to a gap of 0.01% or as infeasible.`;
  const unsettled = open.filter(({ status }) => status === "unknown").length;
  const widest = Math.max(0, ...open.map(({ gap }) => gap ?? 0));
  return [
    `${open.length} of the ${counted(solves, "solve")} ended before the gap was closed to 0.01%.`,
    widest > 0 && `The widest gap is ${percent(widest)}.`,
    unsettled > 0 && `No answer was reached in ${unsettled}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function openGrid(open: readonly OpenSolve[]): Grid {
  return gridOf(open, [
    { heading: "Solve", cell: ({ name }) => name, text: true },
    { heading: "Left open", cell: statusOf, text: true },
  ]);
}

export function studyText(study: StudyRecord, { title, list }: Exhibits): string {
  const paragraph = (lines: readonly (string | false | undefined)[]) => lines.filter(Boolean).join("\n");
  const paragraphs = [
    paragraph([`${title} (${study.seconds.toFixed(1)} s)`, study.synthetic && SYNTHETIC_NOTICE]),
    ...list.map(({ title, found, grid }) =>
      paragraph([title, found && wrap(found).join("\n"), grid && gridText(grid)]),
    ),
    paragraph([...wrap(gapsSentence(study)), study.open.length > 0 && gridText(openGrid(study.open))]),
    EVIDENCE_NOTICE,
  ];
  return `${paragraphs.join("\n\n")}\n`;
}
