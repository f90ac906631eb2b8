/**
 * A sheet as lines of tab-separated text, which the one reader of tables then reads as it does any other.
 * Invariant: line n is the sheet's row n, so that messages name the rows that the user sees.
 */
import type { InputPlace } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import { type DecimalMark, markShownBy, parseNumber, UNSAVED_FORMULA } from "../table/numbers.js";
import { type NumberWriter, plainNumber } from "./styles.js";
import { attributeNamed, BrokenXml, type Element, elementsNamed, plainText } from "./xml.js";

/** What a sheet's cells refer to. */
export interface SheetContext {
  readonly strings: readonly string[];
  readonly writers: readonly NumberWriter[];
  /** Whether the program that wrote the workbook left its formulas for a spreadsheet to work out. */
  readonly uncalculated: boolean;
}

export interface SheetText {
  readonly text: string;
  /** The mark that numbers are written with: that of any numbers which were typed as text. */
  readonly mark: DecimalMark;
  /** Numbers typed as text, such as 1,234, that nothing in the sheet settles. */
  readonly doubtful: ReadonlySet<string>;
}

interface Cell {
  text: string;
  readonly numeric: boolean;
}

/** By number from 0, with holes for whatever is empty. */
type Grid = Cell[][];

const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 2 ** 14;

const [ROWS, CELLS, VALUES, RUNS, TEXTS, PHONETICS, MERGES] = ["row", "c", "v", "r", "t", "rPh", "mergeCell"].map(
  elementsNamed,
);
const DATA = elementsNamed("sheetData");
const [REFERENCE, TYPE, STYLE, AREA] = ["r", "t", "s", "ref"].map(attributeNamed);
const FORMULA = /<(?:\w+:)?f[\s>/]/;
const SUPERSCRIPT = /vertAlign\s+val=.superscript/;

/** Reads no further than `mostRows` rows that hold anything. */
export function sheetText(
  xml: string,
  context: SheetContext,
  options: { readonly place: InputPlace; readonly mark?: DecimalMark; readonly mostRows?: number },
): SheetText {
  // A control's anchor has rows too.
  const grid = readGrid(DATA(xml).next().value?.content ?? "", context, options.mostRows ?? Infinity);
  let [width, height] = [0, 0];
  grid.forEach((row) => {
    width = Math.max(width, row.length);
    height++;
  });
  checkLimit("cells", width * height, options.place);
  fillMerged(grid, xml, width * height);
  const { mark, doubtful } = options.mark ? { mark: options.mark, doubtful: new Set<string>() } : markOfTexts(grid);
  const written = ({ text, numeric }: Cell) =>
    numeric ? text.replace(".", mark) : text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = grid.map((row) => row.map(written).join("\t") + "\t".repeat(width - row.length));
  return { text: `${lines.join("\n")}\n`, mark, doubtful };
}

function readGrid(xml: string, context: SheetContext, mostRows: number): Grid {
  const grid: Grid = [];
  const formulas: Cell[] = [];
  let rowIndex = -1;
  let filledRows = 0;
  for (const row of ROWS(xml)) {
    rowIndex = Number(REFERENCE(row) ?? rowIndex + 2) - 1;
    if (!Number.isInteger(rowIndex) || rowIndex < 0 || rowIndex >= MOST_ROWS) throw new BrokenXml();
    // A sheet may format a million rows that hold nothing.
    if (!row.content.includes("</")) continue;
    const cells: Cell[] = [];
    let column = -1;
    for (const element of CELLS(row.content)) {
      const reference = REFERENCE(element);
      column = reference === undefined ? column + 1 : columnOf(reference);
      const cell = element.content === "" ? undefined : readCell(element, context);
      if (!cell?.text) continue;
      cells[column] = cell;
      if (context.uncalculated && FORMULA.test(element.content)) formulas.push(cell);
    }
    if (cells.length === 0) continue;
    grid[rowIndex] = cells;
    if (++filledRows >= mostRows) break;
  }
  // Some libraries save 0 as the value of every formula.
  if (formulas.every(({ text }) => /^0%?$/.test(text))) for (const cell of formulas) cell.text = UNSAVED_FORMULA;
  return grid;
}

/** From 0, for a reference such as AB12. */
function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /[A-Z]*/.exec(reference)?.[0] ?? "") column = 26 * column + Number.parseInt(letter, 36) - 9;
  if (column < 1 || column > MOST_COLUMNS) throw new BrokenXml();
  return column - 1;
}

function readCell(element: Element, { strings, writers }: SheetContext): Cell {
  const text = (content: string) => ({ text: content.replace(/[^ -\uffff]+/g, " ").trim(), numeric: false });
  const type = TYPE(element);
  if (type === "inlineStr") return text(richText(element.content));
  const value = VALUES(element.content).next().value?.content ?? "";
  if (value === "") return text(type !== "str" && FORMULA.test(element.content) ? UNSAVED_FORMULA : "");
  if (type === "s") {
    const shared = strings[Number(value)];
    if (shared === undefined) throw new BrokenXml();
    return text(shared);
  }
  if (type === "b") return text(value === "0" ? "FALSE" : "TRUE");
  if (type === "d") return text(value.replace(/T00:00:00[.0Z]*$/, ""));
  if ((type ?? "n") !== "n" || !Number.isFinite(Number(value))) return text(plainText(value));
  return { text: (writers[Number(STYLE(element) ?? 0)] ?? plainNumber)(Number(value)), numeric: true };
}

/** A string, without its guides to pronunciation, and without raised footnote marks, which would read as more digits. */
export function richText(xml: string): string {
  const guide = PHONETICS(xml).next().done ? -1 : xml.search(/<(?:\w+:)?rPh\b/);
  const main = guide < 0 ? xml : xml.slice(0, guide);
  const parts = SUPERSCRIPT.test(main)
    ? [...RUNS(main)].map(({ content }) => content).filter((run) => !SUPERSCRIPT.test(run))
    : [main];
  return parts.flatMap((part) => [...TEXTS(part)].map(({ content }) => plainText(content))).join("");
}

/**
 * A merged cell's value holds for each row that it spans, as a region's name does beside its sites. A number holds for
 * each column too. Text that spans columns is a title, a note or a heading over several, and stays in the first.
 */
function fillMerged(grid: Grid, xml: string, cellCount: number): void {
  let filled = 0;
  for (const merge of MERGES(xml)) {
    const corners = (AREA(merge) ?? "").split(":");
    const [top, bottom] = corners.map((corner) => Number(/\d+/.exec(corner)) - 1);
    const [left, right] = corners.map(columnOf);
    const cell = grid[top]?.[left];
    if (!cell) continue;
    const last = cell.numeric && grid[top].some((other) => other !== cell) ? right : left;
    for (let row = top; row <= Math.min(bottom, grid.length - 1); row++) {
      const cells = grid[row] ?? [];
      const end = Math.min(last, Math.max(cells.length, grid[top].length, grid[top - 1]?.length ?? 0) - 1);
      for (let column = left; column <= end; column++) cells[column] = cell;
      // Merged areas never overlap, so they cannot cover more than the sheet.
      filled += 1 + Math.max(0, end - left);
      if (filled > cellCount + MOST_ROWS * 4) throw new BrokenXml();
    }
  }
}

function markOfTexts(grid: Grid): Pick<SheetText, "mark" | "doubtful"> {
  const doubtful = new Set<string>();
  const votes = { ".": 0, ",": 0 };
  grid.forEach((row) => {
    row.forEach(({ text, numeric }) => {
      if (numeric || !/\d[.,]\d/.test(text)) return;
      const shown = markShownBy(text);
      if (shown) votes[shown]++;
      else if (!Number.isNaN(parseNumber(text, ".", true))) doubtful.add(text);
    });
  });
  if (votes["."] !== votes[","]) doubtful.clear();
  return { mark: votes[","] > votes["."] ? "," : ".", doubtful };
}
