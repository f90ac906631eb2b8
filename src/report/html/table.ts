/** Tables, described by their columns. */
import { figure } from "../figures.js";
import type { Column } from "../format.js";
import { html, type Markup } from "./markup.js";
import { note } from "./page.js";

interface TableOptions<Row> {
  readonly sortable?: boolean;
  /** Whether a row begins a group, and gets a rule above it. */
  readonly beginsGroup?: (row: Row) => boolean;
}

/** Keeps a page light whatever the problem's size. */
const MOST_ROWS = 2000;
/** A longer table scrolls on a screen, and may break across printed pages. */
const LONG_ROWS = 24;
/** A table with no more columns than this does not stretch across the page. */
const FEW_COLUMNS = 3;
/** One with this many is set more tightly. */
const MANY_COLUMNS = 11;
/** A longer cell may wrap. */
const LONG_CELL = 28;

export function table<Row>(
  rows: readonly Row[],
  columns: readonly (Column<Row> | false | undefined)[],
  { sortable, beginsGroup }: TableOptions<Row> = {},
): Markup {
  const present = columns.filter((column) => !!column);
  const cell = (row: Row, column: Column<Row>) => {
    const text = column.cell(row);
    if (!column.text) return html`<td>${text}</td>`;
    return html`<td class="text${text.length > LONG_CELL && " wrap"}">${text}</td>`;
  };
  const line = (row: Row) =>
    html`<tr${beginsGroup?.(row) && html` class="first"`}>${present.map((column) => cell(row, column))}</tr>`;
  return html`<div class="scroll${rows.length > LONG_ROWS && " long"}${present.length <= FEW_COLUMNS && " few"}${present.length >= MANY_COLUMNS && " many"}" tabindex="0"><table${sortable && html` class="sortable"`}>
    <thead><tr>${present.map(({ heading, text }) => html`<th scope="col"${text && html` class="text"`}>${heading}</th>`)}</tr></thead>
    <tbody>${rows.slice(0, MOST_ROWS).map(line)}</tbody></table></div>
    ${rows.length > MOST_ROWS && note(`The first ${figure(MOST_ROWS)} of ${figure(rows.length)} rows. JSON and CSV output hold them all.`)}`;
}

export type Pair = readonly [name: string, value: string];

/** Names beside their values. */
export function pairs(list: readonly (Pair | false | undefined)[]): Markup {
  const lines = list.map((pair) => pair && html`<tr><td>${pair[0]}</td><td>${pair[1]}</td></tr>`);
  return html`<div class="scroll"><table class="pairs"><tbody>${lines}</tbody></table></div>`;
}
