/** One row of a table as text: for the header, and for the rows that the scan marks as unusual. */
import { InputError } from "../../base/errors.js";
import { checkLimit, LIMITS } from "../../base/limits.js";
import { decodeNarrow } from "../text.js";
import { afterQuotes, cellEnd, NEWLINE } from "./scan.js";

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

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string | undefined,
  ) {}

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
    return new InputError(reason, { file: this.file, line: this.lineAt(position), column });
  }

  checkLimit(limit: "lineLength" | "columns", count: number, position: number): void {
    if (count > LIMITS[limit]) checkLimit(limit, count, { file: this.file, line: this.lineAt(position) });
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
      const raw = end === at ? "" : decodeNarrow(bytes.subarray(at, end));
      if (raw.includes("\n") && raw.replace(/"[^"]*"/g, "").trim() !== "") runaway = true;
      cells.push(cleanCell(raw));
      at = end + 1;
    } while (bytes[at - 1] === separator);
    return { cells, next: at, runaway };
  }
}

/** A cell without the spaces and quotes round it. `="007"` is how a spreadsheet is made to keep leading zeros. */
export function cleanCell(raw: string): string {
  let cell = raw.trim();
  if (isQuoted(cell, 0)) cell = cell.slice(1, -1).replaceAll('""', '"').trim();
  return cell.startsWith("=") && isQuoted(cell, 1) ? cell.slice(2, -1) : cell;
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
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
