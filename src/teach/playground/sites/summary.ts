/** The playground's words and tables: the summary, a step's caption and tableau, and the answer. */
import type { Progress } from "../../../base/run.js";
import type { Problem, Site } from "../../../dtrap/problem.js";
import type { Result } from "../../../dtrap/result.js";
import { counted, EVIDENCE_NOTICE, formatPercent } from "../../../report/format.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { cards, note } from "../../../report/html/page.js";
import { table } from "../../../report/html/table.js";
import { statusText } from "../../../report/status.js";
import { headingOf, narrate, nodeTitle } from "../../explain/narrate.js";
import type { Step } from "../../explain/steps.js";
import { tableauBlocks } from "../../explain/tableau.js";
import { type Block, figure, SITE_NAMING, some } from "../../explain/wording.js";

const NONE = "–";
const orNone = (value: number | null) => (value === null ? NONE : figure(value));
const gapText = (gap: number | null) => (gap === null ? undefined : `gap ${formatPercent(gap)}`);

export function progressView({ seconds, objective, bound, gap, nodes }: Progress): Markup {
  return cards([
    ["Status", "solving", `${seconds.toFixed(1)} s`],
    ["Expected errors", orNone(objective), "the best so far"],
    ["Proved bound", orNone(bound), gapText(gap)],
    ["Sites monitored", NONE],
    ["Nodes", figure(nodes)],
  ]);
}

/** `usualNodes` is what the same problem took with every technique on, if that is known. */
export function summaryView(
  { status, objective, bound, gap, allocation, evaluation, statistics }: Result,
  usualNodes?: number,
): Markup {
  const ids = allocation.map(({ id }) => id);
  return cards([
    ["Status", status, `${statistics.stoppedBy ? "stopped after" : "in"} ${statistics.seconds.toFixed(2)} s`],
    [
      "Expected errors",
      orNone(objective),
      evaluation?.penalty ? `${figure(evaluation.penalty)} of it penalty` : undefined,
    ],
    ["Proved bound", orNone(bound), gapText(gap)],
    [
      "Sites monitored",
      evaluation ? `${figure(ids.length)} of ${figure(statistics.sites)}` : NONE,
      ids.join(", ").length <= 24 ? some(ids) : `cost ${figure(evaluation?.cost ?? 0, 1)}`,
    ],
    [
      "Nodes",
      figure(statistics.nodes),
      usualNodes === undefined ? counted(statistics.pivots, "pivot") : `${figure(usualNodes)} with everything on`,
    ],
  ]);
}

export function captionView(step: Step): Content {
  const title = headingOf(step, SITE_NAMING)?.text;
  const sentences = narrate(step, SITE_NAMING).map(
    (block) =>
      block.kind !== "table" && (block.kind === "formula" ? html`<code>${block.text}</code> ` : `${block.text} `),
  );
  const [event] = step.events;
  if (event.type === "node") return html`<b>${nodeTitle(event, SITE_NAMING)}.</b> The simplex solves its relaxation.`;
  return [title && html`<b>${title}.</b> `, sentences];
}

export function endingView(result: Result, capped: boolean): Content {
  return html`<b>${statusText(result)}.</b>
    ${capped && "Only the first part of so long a search is kept, and then its answers and bounds."}
    Press Start, and then Next or →, to follow the solve step by step.`;
}

export function tableauView(step: Step): Content {
  const { tableau } = step;
  const ratioTest = narrate(step, SITE_NAMING).map((block) => block.kind === "table" && ratioTable(block));
  if (tableau === undefined) {
    return note(
      "No tableau is kept for this step. One appears as the simplex starts work, in all but the later part of a long solve.",
    );
  }
  const [{ rows, marks }] = tableauBlocks(step, tableau, SITE_NAMING);
  const { row: leavingRow, column: enteringColumn, violated: violatedRows = [], objectiveRow } = marks ?? {};
  const styleOf = (row: number, column: number) => {
    if (row === leavingRow && column === enteringColumn) return "pivot";
    const moving = row === leavingRow || column === enteringColumn ? "moving" : "";
    return `${moving} ${column === 1 && violatedRows.includes(row) ? "violated" : ""} ${column === 0 ? "text" : ""}`;
  };
  const [headings, ...lines] = rows.map((cells, row) => {
    const line = cells.map((cell, column) =>
      row === 0 || column === 0
        ? html`<th scope="${row === 0 ? "col" : "row"}" class="${styleOf(row, column)}">${cell}</th>`
        : html`<td class="${styleOf(row, column)}">${cell}</td>`,
    );
    return html`<tr${row === objectiveRow && html` class="goal"`}>${line}</tr>`;
  });
  return [
    note(
      `${step.events.length === 0 ? "The root's last tableau. " : ""}How each line changes when a column rises by 1. Orange values are out of limits.`,
    ),
    html`<table><thead>${headings}</thead><tbody>${lines}</tbody></table>`,
    ratioTest,
  ];
}

function ratioTable({ rows: [headings, ...rows], align }: Extract<Block, { kind: "table" }>): Markup {
  const columns = headings.map((heading, column) => ({
    heading: heading || "ratio test",
    cell: (row: readonly string[]) => row[column],
    text: align[column] === "l",
  }));
  return table(rows, columns);
}

export function answerView({ sites }: Problem, { allocation, evaluation }: Result): Content {
  if (evaluation === null) return note("There is no answer.");
  const siteOfId = new Map(sites.map((site) => [site.id, site]));
  const { falsePositives, falseNegatives, cost, detected } = evaluation;
  const fields = (["population", "proportion", "tpr", "tnr", "cost"] as const).filter(
    (field) => sites[0][field] !== undefined,
  );
  const fieldOf = (id: string, field: (typeof fields)[number]) => (siteOfId.get(id) as Site)[field];
  return [
    html`<p>It expects ${figure(falsePositives)} false positives and ${figure(falseNegatives)} false negatives, costs
      ${figure(cost)}, and detects at least ${figure(detected.min)} in every scenario. ${EVIDENCE_NOTICE}</p>`,
    allocation.length > 0 &&
      table(allocation, [
        { heading: "site", cell: ({ id }) => id, text: true },
        { heading: "units", cell: ({ units }) => figure(units) },
        ...fields.map((field) => ({
          heading: field,
          cell: ({ id }: { id: string }) => orNone(fieldOf(id, field) ?? null),
        })),
      ]),
  ];
}
