/** Numbers, paragraphs and tables for people to read. */
import { withCommas } from "../base/limits.js";

export const SYNTHETIC_NOTICE = "The data is synthetic: it describes no real vessel, place or person.";
export const WEIGHTS_NOTICE =
  "Each site's size is a weight, not a head count. The figures compare plans, and count nobody.";
export const EVIDENCE_NOTICE =
  "An allocation ranks where to look. It is no evidence against any vessel, place or person.";

/** At most this many decimals, but three significant digits at least, and no zeros at the end. */
export function formatNumber(value: number, decimals = 3): string {
  if (!Number.isFinite(value) || Math.abs(value) >= 1e15) return String(Number(value.toPrecision(7)));
  const small = Math.abs(value) < 10 ** (2 - decimals);
  const text = String(Number(small ? Math.abs(value).toPrecision(3) : Math.abs(value).toFixed(decimals)));
  return `${value < 0 ? "-" : ""}${withCommas(Number(text))}`;
}

export function formatPercent(share: number): string {
  return `${formatNumber(Number((100 * share).toPrecision(share > 0.99 ? 6 : 3)), 4)}%`;
}

/** "1 site", "8,500 sites". */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and c". */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

export function wrap(text: string, width = 100): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Rows in columns, indented. `align` has an "r" for each column that is set to the right, as numbers are. */
export function textTable(rows: readonly (readonly string[])[], align = ""): string {
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\s/g, " ")));
  const widths: number[] = [];
  for (const row of cells)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const padded = (cell: string, column: number) =>
    align[column] === "r" ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => `  ${row.map(padded).join("  ")}`.trimEnd()).join("\n");
}

export interface Column<Row> {
  readonly heading: string;
  readonly cell: (row: Row) => string;
  /** Words, which go to the left and sort by the alphabet. */
  readonly text?: boolean;
}

/** A table's cells, with each column's heading and whether it holds words. */
export interface Grid {
  readonly columns: readonly Omit<Column<never>, "cell">[];
  readonly rows: readonly (readonly string[])[];
}

export function gridOf<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Grid {
  return { columns, rows: rows.map((row) => columns.map(({ cell }) => cell(row))) };
}

export function gridText({ columns, rows }: Grid): string {
  return textTable(
    [columns.map(({ heading }) => heading), ...rows],
    columns.map(({ text }) => (text ? "l" : "r")).join(""),
  );
}
