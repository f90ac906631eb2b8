/** Finds a table's header and its separator, below any title, and the wanted columns in it. */
import { InputError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { nearestName } from "../../base/spelling.js";
import { NEWLINE, QUOTE } from "../../kernels/table.js";
import { type Column, isNeeded } from "./column.js";
import {
  columnLetters,
  continuesHeader,
  filledCount,
  headingKey,
  headingsOf,
  leansOn,
  looksLikeData,
  MOST_EXTRA_ROWS,
  matchHeadings,
  mayHeadGroups,
} from "./headings.js";
import { quoted, quotedList, type TableText, type TextRow } from "./rows.js";

export interface Header {
  readonly separator: number;
  /** As the file spells them. */
  readonly headings: readonly string[];
  readonly indexOfColumn: ReadonlyMap<Column, number>;
  /** The columns that are needed and are not there. */
  readonly missing: readonly Column[];
  /** A column that several headings answer to, and those. */
  readonly ambiguous?: readonly [Column, readonly number[]];
  /** Its main row, and where that starts. */
  readonly row: TextRow;
  readonly start: number;
  readonly bodyStart: number;
  /** Where the lines above it start that have enough cells to be data. */
  readonly skipped: readonly number[];
}

/** Lets a reader that has more to suggest say it. */
export class MissingColumns extends InputError {
  constructor(
    error: InputError,
    readonly header: Header,
  ) {
    super(error.reason, error.place);
  }
}

const [COMMA, SEMICOLON, TAB, BAR] = [",", ";", "\t", "|"].map((separator) => separator.charCodeAt(0));
/** The header must be among this many lines that are not empty. */
export const MOST_TITLE_LINES = 50;

/** With no column wanted, it is the row that looks most like a header. */
export function findHeader(text: TableText, columns: readonly Column[]): Header {
  const header = searchHeader(text, columns);
  if (!header) {
    throw new InputError(
      `holds no table${columns.length > 0 ? `. It needs ${wantedColumns(columns)}` : ""}`,
      text.place,
    );
  }
  const { start, headings, missing, ambiguous, indexOfColumn } = header;
  if (missing.length > 0 || (indexOfColumn.size === 0 && columns.length > 0)) {
    throw new MissingColumns(text.error(start, missingColumns(header, columns)), header);
  }
  if (header.row.runaway) throw text.error(start, "a quote in the header is never closed");
  if (!ambiguous) return header;
  const [{ heading, chosen }, indices] = ambiguous;
  const names = indices.map((index) => headings[index]);
  const differ = new Set(names.map(headingKey)).size === names.length;
  const choices = quotedList(differ ? names : indices.map(columnLetters));
  const advice = chosen || differ ? `Name one of them: ${choices}` : "Rename or remove one";
  const reason = `columns ${indices[0] + 1} and ${indices[1] + 1} have this heading. ${advice}`;
  throw text.error(start, reason, differ ? heading : names[1]);
}

/** The first header with all the needed columns, or else the one with most of them. Undefined if there is no text. */
export function searchHeader(text: TableText, columns: readonly Column[]): Header | undefined {
  const { bytes } = text;
  let best: Header | undefined;
  let separators = text.sheet ? [TAB] : [COMMA, SEMICOLON, TAB, BAR];
  const starts: number[] = [];
  for (let start = 0; start < bytes.length && starts.length < MOST_TITLE_LINES; start++) {
    if (bytes[start] === NEWLINE) continue;
    const lineEnd = bytes.indexOf(NEWLINE, start) < 0 ? bytes.length : bytes.indexOf(NEWLINE, start);
    text.checkLimit("lineLength", lineEnd - start, start);
    const line = bytes.subarray(start, lineEnd);
    const declared = /^"?sep=([\t!#-,/:-@^|~])"?[,;\t]*$/i.exec(String.fromCharCode(...line.subarray(0, 40)));
    if (declared) separators = [declared[1].charCodeAt(0), ...separators];
    const present = separators.filter((separator) => line.includes(separator));
    // A heading with a line break in its quotes may hide the separator from the first line.
    const likely = present.length > 0 ? present : line.includes(QUOTE) ? separators : separators.slice(0, 1);
    for (const separator of columns.length > 0 ? likely : []) {
      const header = headerAt(text, start, starts, separator, columns);
      if (rank(header) > (best ? rank(best) : 0)) best = header;
    }
    // Where a header has several rows, a lower one may be the better for its main one.
    if (best?.missing.length === 0 && best.bodyStart <= lineEnd + 1) return best;
    starts.push(start);
    start = lineEnd;
  }
  return best ?? likeliestHeader(text, starts, separators, columns);
}

function rank({ indexOfColumn: { size }, missing }: Header): number {
  return size > 0 && missing.length === 0 ? LIMITS.columns + size : size;
}

/** The header whose main row starts here. `above` has the starts of the lines before it. */
function headerAt(
  text: TableText,
  start: number,
  above: readonly number[],
  separator: number,
  columns: readonly Column[],
  mostBelow = MOST_EXTRA_ROWS,
): Header {
  const row = text.rowAt(start, separator);
  const main = hasUnnamedRowNumbers(text, row, separator) ? ["", ...row.cells] : row.cells;
  const upper: string[][] = [];
  for (let top = start; upper.length < Math.min(MOST_EXTRA_ROWS, above.length); ) {
    const at = above[above.length - 1 - upper.length];
    const { cells, next } = text.rowAt(at, separator);
    if (next !== top || !mayHeadGroups(cells, upper[0] ?? main)) break;
    upper.unshift(cells);
    top = at;
  }
  const lower: string[][] = [];
  let bodyStart = row.next;
  while (lower.length < mostBelow && bodyStart < text.bytes.length) {
    const { cells, next, runaway } = text.rowAt(bodyStart, separator);
    if (runaway || !continuesHeader(main, cells)) break;
    lower.push(cells);
    bodyStart = next;
  }
  const rows = [...upper, main, ...lower];
  let firstNamed = upper.length;
  while (firstNamed > 0 && leansOn(rows[firstNamed], rows[firstNamed - 1])) firstNamed--;
  const headings = headingsOf(rows, upper.length, firstNamed);
  const matches = [...matchHeadings(headings, columns)];
  // A row with an id of its own is data, however little else it holds.
  const withId = lower.findIndex((cells) =>
    matches.some(
      ([{ range, optional }, [at]]) => !range && !optional && main[at] && cells[at] && cells[at] !== main[at],
    ),
  );
  if (withId >= 0) return headerAt(text, start, above, separator, columns, withId);
  const indexOfColumn = new Map(matches.map(([column, [index]]) => [column, index]));
  const missing = columns.filter((column) => isNeeded(column) && !indexOfColumn.has(column));
  const width = filledCount(row.cells);
  const titles = missing.length === 0 && width > 2 ? above.slice(0, above.length - upper.length + firstNamed) : [];
  return {
    separator,
    headings: headings.map(({ name }) => name),
    indexOfColumn,
    missing,
    ambiguous: matches.find(([, indices]) => indices.length > 1),
    row,
    start,
    bodyStart,
    skipped: titles.filter((at) => filledCount(text.rowAt(at, separator).cells) >= width),
  };
}

/** By shape alone: the fullest row of words above the first full row with numbers. */
function likeliestHeader(
  text: TableText,
  starts: readonly number[],
  separators: readonly number[],
  columns: readonly Column[],
): Header | undefined {
  // The separator is the one that cuts most lines alike. A comma may be a decimal mark, so it loses a tie.
  const [{ separator, rows }] = separators
    .map((separator) => {
      const rows = starts.map((start) => text.rowAt(start, separator).cells);
      const alike = rows.map(({ length }) => rows.filter((cells) => length > 1 && cells.length === length).length);
      return { separator, rows, score: Math.max(0, ...alike) - (separator === COMMA ? 0.5 : 0) };
    })
    .sort((a, b) => b.score - a.score);
  const counts = rows.map(filledCount);
  const most = Math.max(0, ...counts);
  if (most === 0) return undefined;
  const firstData = rows.findIndex((cells, k) => 2 * counts[k] > most && looksLikeData(cells));
  const words = rows.map((cells, k) => ((firstData >= 0 && k > firstData) || looksLikeData(cells) ? 0 : counts[k]));
  const fullest = Math.max(...words);
  const line = firstData >= 0 && 2 * fullest <= counts[firstData] ? firstData : words.indexOf(fullest);
  return headerAt(text, starts[line], starts.slice(0, line), separator, columns);
}

/** R's `write.table` puts a quoted row number before each row, and nothing above it, not even a separator. */
function hasUnnamedRowNumbers(text: TableText, header: TextRow, separator: number): boolean {
  if (text.bytes[header.next] !== QUOTE) return false;
  const { cells } = text.rowAt(header.next, separator);
  return cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]) && cells.at(-1) !== "";
}

function wantedColumns(columns: readonly Column[]): string {
  const required = columns.filter(isNeeded);
  const names = (required.length > 0 ? required : columns).map((column) => `"${column.heading}"`);
  return `a header with the column${required.length > 1 ? "s" : ""} ${names.join(required.length > 0 ? ", " : " or ")}`;
}

function missingColumns({ headings, missing, indexOfColumn }: Header, columns: readonly Column[]): string {
  const named = headings.filter((heading) => heading !== "");
  if (indexOfColumn.size === 0) return `expected ${wantedColumns(columns)}, but found ${quotedList(named)}`;
  const taken = new Set(indexOfColumn.values());
  const spare = headings.filter((heading, index) => heading !== "" && !taken.has(index));
  const faults = missing.map(({ heading }) => {
    const near = spare.find((other) => nearestName(headingKey(other), [headingKey(heading)]));
    return `no column "${heading}"${near === undefined ? "" : ` (is ${quoted(near)} meant for it?)`}`;
  });
  return `${faults.join("; ")}. The table needs ${wantedColumns(columns)}, and has ${quotedList(named)}`;
}
