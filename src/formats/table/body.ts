/** Which of the rows below a header are data. The scan passes the regular ones, and the others are judged here as text. */
import { withCommas } from "../../base/limits.js";
import { NEWLINE } from "../../kernels/table.js";
import { isNeeded } from "./column.js";
import type { Header } from "./header.js";
import { filledCount } from "./headings.js";
import { isNumber } from "./numbers.js";
import type { TableText } from "./rows.js";
import type { Cells } from "./scan.js";

/** Old DOS programs end a file with this. */
const END_OF_FILE = "\x1a";
/** How a note under a table starts: with a word that says so, a footnote's mark, a ruled line, or a sentence. */
const NOTE =
  /^(?:(?:(?:data )?sources?|(?:foot)?notes?|fuentes?|fonte|notas?|quelle|key(?=:|$)|legend|special values?|last updated?)\b|[*†‡§©¹²³⁴-⁹]|[-_=]{4}|[([]?(?:\d\d?|[a-z])[)\]./] |(?:\S+ ){7})/i;
const MOST_MISFITS_NAMED = 4;

/**
 * Empty rows go, and so do comments, headers that are printed again and notes under the table, each with a warning. Any
 * other row must fit the header, but for empty or unneeded cells at its end. `mayBeShort` lets needed ones be absent too.
 */
export function dataRows(text: TableText, header: Header, scan: Cells, mayBeShort: boolean): number[] {
  const { regular, rowStart } = scan;
  const { headings, separator } = header;
  const { bytes } = text;
  const width = headings.findLastIndex((heading) => heading !== "") + 1;
  let needed = 0;
  for (const [column, index] of header.indexOfColumn) if (isNeeded(column)) needed = Math.max(needed, index + 1);
  const end = firstNote(text, header, scan);
  const rows: number[] = [];
  const [comments, repeats, short, notes]: number[][] = [[], [], [], []];
  const misfits: { start: number; reason: string; column?: string }[] = [];
  for (let row = 0; row < scan.rowCount; row++) {
    const start = rowStart[row];
    if (bytes[start] === NEWLINE) continue;
    if (regular[row] && row < end) {
      rows.push(row);
      continue;
    }
    const { cells, next, runaway } = text.rowAt(start, separator);
    if (runaway)
      throw text.error(start, 'a quote is never closed. Inside quotes, write " twice', headings[cells.length]);
    const filled = cells.findLastIndex((cell) => cell !== "") + 1;
    if (filled === 0 || (filled === 1 && (cells[0].startsWith("```") || cells[0] === END_OF_FILE))) continue;
    const counts = `the row has ${cells.length} cell${cells.length > 1 ? "s" : ""} and the header has ${headings.length}`;
    const cutOff = next > bytes.length;
    if (cells[0].startsWith("#") && width > 1 && filled < Math.max(2, needed)) comments.push(start);
    else if (row >= end) notes.push(start);
    else if (width > 1 && header.row.cells.every((cell, index) => cell === cells[index])) repeats.push(start);
    else if (filled > headings.length) {
      misfits.push({ start, reason: `${counts}. Put quotes round a value that holds the separator` });
    } else if (cutOff ? cells.length < width : cells.length < needed && !mayBeShort) {
      const cause = cutOff ? "The file may be cut off" : "Fill in the row or remove it";
      misfits.push({ start, reason: `${counts}. ${cause}`, column: headings[cells.length] });
    } else {
      if (cells.length < width && cells.length >= needed) short.push(start);
      rows.push(row);
    }
  }
  if (misfits.length > 0) {
    const [{ start, reason, column }, ...others] = misfits;
    const lines = others.slice(0, MOST_MISFITS_NAMED).map((other) => `- ${text.lines([other.start])}: ${other.reason}`);
    const count = others.length > 0 ? `. In all, ${withCommas(misfits.length)} rows do not fit, among them:` : "";
    throw text.error(start, [reason + count, ...lines].join("\n  "), column);
  }
  text.warnOfLines(comments, "skipped as a comment");
  text.warnOfLines(repeats, "skipped, being the header again");
  text.warnOfLines(notes, "skipped as a note under the table");
  text.warnOfLines(short, "fewer cells than the header, so the last columns count as empty");
  return rows;
}

/** Notes have no figure in any column of numbers. They start with a row that reads as one, or with a lone cell after a gap. */
function firstNote(text: TableText, { indexOfColumn, separator }: Header, { rowStart, rowCount }: Cells): number {
  const numeric = [...indexOfColumn].flatMap(([{ range }, index]) => (range ? index : []));
  let first = rowCount;
  let loneCell: number | undefined;
  for (let row = rowCount - 1; row >= 0 && (numeric.length > 0 || indexOfColumn.size === 0); row--) {
    if (text.bytes[rowStart[row]] === NEWLINE) {
      first = loneCell ?? first;
      continue;
    }
    const { cells } = text.rowAt(rowStart[row], separator);
    const filled = filledCount(cells);
    const figures = numeric.length > 0 ? numeric.map((index) => cells[index] ?? "") : filled > 2 ? cells : [];
    // A footnote's own number may stand in the first column.
    if (figures.some((cell) => isNumber(cell) && !(filled === 2 && cell === cells[0]))) return first;
    const words = cells.filter((cell) => cell !== "");
    if (filled === 0) first = loneCell ?? first;
    else if (NOTE.test(words[0]) || (filled === 2 && NOTE.test(words[1]))) first = row;
    if (filled > 0) loneCell = filled === 1 ? row : undefined;
  }
  return rowCount;
}
