/** The report of a study. */
import { wrong } from "../../base/values.js";
import type { LjiStudy } from "../../study/paper/stations.js";
import type { GfwStudy } from "../../study/paper/vessels.js";
import { figure } from "../figures.js";
import type { Grid } from "../format.js";
import { html, type Markup } from "../html/markup.js";
import { cards, notice, page, type ReportOptions } from "../html/page.js";
import { settingsSection, termsSection } from "../html/settings.js";
import { pairs, table } from "../html/table.js";
import { gapsSentence, openGrid } from "./exhibits.js";
import { stationExhibits } from "./stations.js";
import { vesselExhibits } from "./vessels.js";

/** One self-contained page, with a chart or a table for each of the paper's. */
export function studyReport(study: GfwStudy | LjiStudy, options: ReportOptions = {}): string {
  if (!["gfw", "lji"].includes(study?.study)) throw wrong(study, "what studyGfw or studyLji gives", { field: "study" });
  const exhibits = study.study === "gfw" ? vesselExhibits(study) : stationExhibits(study);
  const gaps = gapsSentence(study);
  const sections = exhibits.list.map(({ title, about, paper, found, charts, grid }) => ({
    title,
    body: html`<p>${about}</p>
      ${paper && html`<div class="findings"><p><b>In the paper</b>${paper}</p><p><b>On this data</b>${found}</p></div>`}
      ${charts}${grid && gridTable(grid)}`,
  }));
  return page({
    kind: "The paper's experiments",
    title: options.title ?? exhibits.title,
    synthetic: study.synthetic,
    summary: html`<p class="lead">${exhibits.introduction}</p>${exhibits.terms && html`<div class="key">${pairs(exhibits.terms)}</div>`}${cards(exhibits.cards)}
      ${study.open.length > 0 ? notice(gaps) : html`<p>${gaps}</p>`}`,
    sections: [
      ...sections,
      study.open.length > 0 && {
        title: "Gaps left open",
        body: html`<p>${gaps}</p>${gridTable(openGrid(study.open))}`,
      },
      termsSection(),
      settingsSection(
        [
          ["Scenarios", `${figure(study.scenarios)}, sampled with seed ${study.seed}`],
          ["Solves", `${figure(study.solves)}, in ${figure(study.seconds)} s`],
        ],
        options,
      ),
    ],
  });
}

/** Rows with an empty first cell belong to the row above. */
function gridTable({ columns, rows }: Grid): Markup {
  const grouped = rows.some(([first]) => first === "");
  const cells = columns.map((column, index) => ({ ...column, cell: (row: readonly string[]) => row[index] }));
  return table(rows, cells, { beginsGroup: ([first]) => grouped && first !== "" });
}
