/** One row of a table as text: for the header, and for the rows that the scan marks as unusual. */
import { InputError, type InputPlace } from "../../base/errors.js";
import { checkLimit, LIMITS, withCommas } from "../../base/limits.js";
import { NEWLINE } from "../../kernels/table.js";
import { decodeNarrow, type ReadOptions, warnOfCodePage } from "../text.js";
import type { DecimalMark } from "./numbers.js";
import { afterQuotes, cellEnd, type TextCells } from "./scan.js";

/** A column with this many rows for each distinct value makes each string only once. */
const FEW_VALUES = 50;
const MOST_LINES_NAMED = 5;
const MOST_LISTED = 40;
const LONGEST_QUOTE = 120;

/** The sheet of a workbook that a table's text was made from, and how its numbers are written. */
interface Sheet {
  readonly name: string;
  readonly mark: DecimalMark;
  readonly doubtful: ReadonlySet<string>;
}

export interface TextRow {
  readonly cells: string[];
  /** Where the next row starts. */
  readonly next: number;
  /** Whether a quote runs past its cell, and may have swallowed other rows. */
  readonly runaway: boolean;
}

/** A table's bytes, which know their line numbers. */
export class TableText {
  private countedTo = 0;
  private countedLine = 1;
  private codePageJudged = false;
  readonly place: InputPlace;

  constructor(
    readonly bytes: Uint8Array,
    private readonly options: ReadOptions,
    readonly sheet?: Sheet,
  ) {
    this.place = sheet ? { file: options.file, sheet: sheet.name } : { file: options.file };
  }

  /** Hears that some cell is not UTF-8. */
  readonly onLegacy = (): void => {
    if (!this.codePageJudged) warnOfCodePage(this.bytes, this.options);
    this.codePageJudged = true;
  };

  /** Counts on from the last answer, so that asking in order takes one pass. */
  lineAt(position: number): number {
    if (position < this.countedTo) [this.countedTo, this.countedLine] = [0, 1];
    const { bytes } = this;
    for (
      let at = bytes.indexOf(NEWLINE, this.countedTo);
      at >= 0 && at < position;
      at = bytes.indexOf(NEWLINE, at + 1)
    ) {
      this.countedLine++;
    }
    this.countedTo = position;
    return this.countedLine;
  }

  error(position: number, reason: string, column?: string): InputError {
    return new InputError(reason, { ...this.place, line: this.lineAt(position), column });
  }

  /** Such as "lines 4, 7" for the rows that start there, or "rows 4, 7" in a sheet. */
  lines(starts: readonly number[]): string {
    const lines = starts.slice(0, MOST_LINES_NAMED).map((start) => this.lineAt(start));
    const more = starts.length > lines.length ? ` and ${withCommas(starts.length - lines.length)} more` : "";
    return `${this.sheet ? "row" : "line"}${starts.length > 1 ? "s" : ""} ${lines.join(", ")}${more}`;
  }

  warn(message: string): void {
    this.options.warn?.(new InputError(message, this.place).message);
  }

  warnOfLines(starts: readonly number[], what: string): void {
    if (starts.length > 0) this.warn(`${this.lines(starts)}: ${what}`);
  }

  checkLimit(limit: "lineLength" | "columns", count: number, position: number): void {
    if (count > LIMITS[limit]) checkLimit(limit, count, { ...this.place, line: this.lineAt(position) });
  }

  rowAt(start: number, separator: number): TextRow {
    const { bytes } = this;
    const cells: string[] = [];
    let runaway = false;
    let at = start;
    do {
      const quoted = afterQuotes(bytes, at);
      const end = quoted < 0 ? bytes.length : cellEnd(bytes, quoted, separator);
      if (quoted < 0) return { cells, next: end + 1, runaway: true };
      this.checkLimit("lineLength", end - start, start);
      this.checkLimit("columns", cells.length + 1, start);
      const raw = end === at ? "" : decodeNarrow(bytes.subarray(at, end), this.onLegacy);
      if (raw.includes("\n") && raw.replace(/"[^"]*"/g, "").trim() !== "") runaway = true;
      cells.push(cleanCell(raw));
      at = end + 1;
    } while (bytes[at - 1] === separator);
    return { cells, next: at, runaway };
  }
}

/** A cell without the spaces and quotes round it. `="007"` is how a spreadsheet is made to keep leading zeros. */
function cleanCell(raw: string): string {
  let cell = raw.trim();
  if (isQuoted(cell, 0)) cell = cell.slice(1, -1).replaceAll('""', '"').trim();
  return cell.startsWith("=") && isQuoted(cell, 1) ? cell.slice(2, -1) : cell;
}

/** A text column's cells, and whether they are known to differ from one another. */
export function decodeColumn(
  { bytes, repeats }: TextCells,
  onLegacy?: () => void,
): { texts: string[]; allDiffer: boolean } {
  if (repeats && repeats.distinct * FEW_VALUES < repeats.firsts.length) {
    const { firsts, origin } = repeats;
    const texts = new Array<string>(firsts.length);
    const textAt = new Map<number, string>();
    for (let row = 0; row < firsts.length; row++) {
      if (row > 0 && firsts[row] === firsts[row - 1]) {
        texts[row] = texts[row - 1];
        continue;
      }
      const first = firsts[row] - origin;
      let text = textAt.get(first);
      if (text === undefined) {
        text = cleanCell(decodeNarrow(bytes.subarray(first, bytes.indexOf(0, first)), onLegacy));
        textAt.set(first, text);
      }
      texts[row] = text;
    }
    return { texts, allDiffer: false };
  }
  const joined = decodeNarrow(bytes, onLegacy);
  const texts = joined.split("\0");
  texts.pop();
  if (/["\s]/.test(joined)) return { texts: texts.map(cleanCell), allDiffer: false };
  return { texts, allDiffer: repeats?.distinct === texts.length };
}

function isQuoted(cell: string, from: number): boolean {
  if (cell.length < from + 2 || cell[from] !== '"' || !cell.endsWith('"')) return false;
  return !cell
    .slice(from + 1, -1)
    .replaceAll('""', "")
    .includes('"');
}

/** A user's text, short enough for a message, in quotes. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3)}...` : text);
}

/** A long list keeps both its ends, since a table with a column for each year has the latest last. */
export function quotedList(texts: readonly string[], most = MOST_LISTED): string {
  const list = (part: readonly string[]) => part.map(quoted).join(", ");
  if (texts.length <= most) return list(texts);
  const last = Math.floor(most / 4);
  return `${list(texts.slice(0, most - last))}, ... (${withCommas(texts.length - most)} more), ${list(texts.slice(-last))}`;
}
