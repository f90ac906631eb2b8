/** Finds a table's header and its separator, below any title, and the wanted columns in it. */
import { InputError } from "../../base/errors.js";
import { nearestName } from "../../base/spelling.js";
import { NEWLINE, QUOTE } from "../../kernels/table.js";
import type { Range } from "./numbers.js";
import { quoted, type TableText, type TextRow } from "./rows.js";

/** A column that a reader wants. With a range it holds numbers, and otherwise text. */
export interface Column {
  readonly heading: string;
  readonly range?: Range;
  /** Whether the column, or any cell of it, may be absent. */
  readonly optional?: boolean;
}

export interface Header {
  readonly separator: number;
  /** As the file spells them. */
  readonly headings: readonly string[];
  readonly indexOfColumn: ReadonlyMap<Column, number>;
  readonly start: number;
  readonly bodyStart: number;
  /** Where the lines above it start that have enough cells to be data. */
  readonly skipped: readonly number[];
}

const SEPARATORS = [",", ";", "\t", "|"].map((separator) => separator.charCodeAt(0));
/** The header must be among this many lines that are not empty. */
const MOST_TITLE_LINES = 50;
const MOST_HEADINGS_SHOWN = 12;

/** Headings are equal if they differ only in case, spacing and punctuation. A % sign changes the meaning, so it stays. */
export function headingKey(heading: string): string {
  return heading.toLowerCase().replace(/[^a-z0-9%\u00c0-\u1fff\u3001-\ufefe]/g, "");
}

export function findHeader(text: TableText, columns: readonly Column[]): Header {
  const { bytes } = text;
  const columnOfKey = new Map(columns.map((column) => [headingKey(column.heading), column]));
  const required = columns.filter((column) => !column.optional);
  let best: { row: TextRow; separator: number; start: number; found: Set<Column> } | undefined;
  let separators = SEPARATORS;
  const starts: number[] = [];
  for (let start = 0; start < bytes.length && starts.length < MOST_TITLE_LINES; start++) {
    if (bytes[start] === NEWLINE) continue;
    const lineEnd = bytes.indexOf(NEWLINE, start) < 0 ? bytes.length : bytes.indexOf(NEWLINE, start);
    text.checkLimit("lineLength", lineEnd - start, start);
    const line = bytes.subarray(start, lineEnd);
    const declared = /^"?sep=([\t!#-,/:-@^|~])"?[,;\t]*$/i.exec(String.fromCharCode(...line.subarray(0, 40)));
    if (declared) separators = [declared[1].charCodeAt(0), ...SEPARATORS];
    const present = separators.filter((separator) => line.includes(separator));
    // A heading with a line break in its quotes may hide the separator from the first line.
    for (const separator of present.length > 0 ? present : line.includes(QUOTE) ? separators : separators.slice(0, 1)) {
      const row = text.rowAt(start, separator);
      const found = new Set(row.cells.flatMap((cell) => columnOfKey.get(headingKey(cell)) ?? []));
      const wider = best?.found.size === 0 && row.cells.length > best.row.cells.length;
      if (!best || found.size > best.found.size || wider) best = { row, separator, start, found };
    }
    const found = best?.found;
    if (best && found?.size && required.every((column) => found.has(column))) {
      const { separator } = best;
      const filled = (at: number) => text.rowAt(at, separator).cells.filter((cell) => cell !== "").length;
      const width = filled(best.start);
      return describe(text, best, columnOfKey, width > 2 ? starts.filter((at) => filled(at) >= width) : []);
    }
    starts.push(start);
    start = lineEnd;
  }
  if (!best || best.row.cells.every((cell) => cell === "")) {
    throw new InputError(`holds no table. It needs ${wantedColumns(columns)}`, { file: text.file });
  }
  const { found } = best;
  throw text.error(
    best.start,
    missingColumns(
      best.row.cells,
      columns,
      required.filter((column) => !found.has(column)),
    ),
  );
}

function describe(
  text: TableText,
  { row, separator, start }: { row: TextRow; separator: number; start: number },
  columnOfKey: ReadonlyMap<string, Column>,
  skipped: number[],
): Header {
  if (row.runaway) throw text.error(start, "a quote in the header is never closed");
  const headings = hasUnnamedRowNumbers(text, row, separator) ? ["", ...row.cells] : row.cells;
  const indexOfColumn = new Map<Column, number>();
  headings.forEach((heading, index) => {
    const column = columnOfKey.get(headingKey(heading));
    if (!column) return;
    const earlier = indexOfColumn.get(column);
    if (earlier !== undefined) {
      throw text.error(
        start,
        `columns ${earlier + 1} and ${index + 1} have this heading. Rename or remove one`,
        heading,
      );
    }
    indexOfColumn.set(column, index);
  });
  return { separator, headings, indexOfColumn, start, bodyStart: row.next, skipped };
}

/** R's `write.table` puts a quoted row number before each row, and nothing above it, not even a separator. */
function hasUnnamedRowNumbers(text: TableText, header: TextRow, separator: number): boolean {
  if (text.bytes[header.next] !== QUOTE) return false;
  const { cells } = text.rowAt(header.next, separator);
  return cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]) && cells.at(-1) !== "";
}

function wantedColumns(columns: readonly Column[]): string {
  const required = columns.filter((column) => !column.optional);
  const names = (required.length > 0 ? required : columns).map((column) => `"${column.heading}"`);
  return `a header with the column${required.length > 1 ? "s" : ""} ${names.join(required.length > 0 ? ", " : " or ")}`;
}

function missingColumns(headings: readonly string[], columns: readonly Column[], missing: readonly Column[]): string {
  const known = new Set(columns.map((column) => headingKey(column.heading)));
  const spare = headings.filter((heading) => heading !== "" && !known.has(headingKey(heading)));
  if (missing.length === 0 || spare.length === headings.filter((heading) => heading !== "").length) {
    const shown = spare.slice(0, MOST_HEADINGS_SHOWN).map(quoted).join(", ");
    return `expected ${wantedColumns(columns)}, but found ${shown}${spare.length > MOST_HEADINGS_SHOWN ? ", ..." : ""}`;
  }
  const faults = missing.map(({ heading }) => {
    const near = spare.find((other) => nearestName(headingKey(other), [headingKey(heading)]));
    return `no column "${heading}"${near === undefined ? "" : ` (is ${quoted(near)} meant for it?)`}`;
  });
  return `${faults.join("; ")}. The table needs ${wantedColumns(columns)}`;
}
