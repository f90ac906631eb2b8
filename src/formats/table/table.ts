/**
 * The one reader of tables. It takes what Excel, R and pandas save in any country, and never guesses: a value that
 * could be read in two ways, or a row that does not fit the header, is an error that names its line and column.
 */
import type { InputError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { readChoice } from "../../base/values.js";
import { NEWLINE, NUMBER, QUOTE, SKIPPED, TEXT } from "../../kernels/table.js";
import { type Input, narrowBytes, type ReadOptions } from "../text.js";
import { type Column, findHeader, type Header } from "./header.js";
import { type DecimalMark, inRange, isMissing, markShownBy, parseNumber, type Range } from "./numbers.js";
import { decodeColumn, quoted, TableText } from "./rows.js";
import { type Cells, scanPlain } from "./scan.js";
import { scanSimd } from "./scan-simd.js";

export interface TableOptions extends ReadOptions {
  /** The decimal mark, for a file in which no value settles it. */
  readonly decimal?: "point" | "comma";
  /** `auto` reads a large table with WebAssembly SIMD where that is allowed. */
  readonly kernels?: "auto" | "plain";
}

/** Below this many bytes, compiling the kernel takes longer than the plain scan. */
const LARGE_TABLE = 30_000;
const COMMA = 44;
const POINT = 46;
/** Old DOS programs end a file with this. */
const END_OF_FILE = "\x1a";
const MOST_LINES_NAMED = 5;
const TOTAL = /^(?:grand )?(?:totals?|totale|totaal|sum|summe|gesamt|итого|合計|合计):?$/i;

export class Table<Other extends Omit<Column, "heading"> = Omit<Column, "heading">> {
  /** The columns with a heading that the reader did not name, if it asked for them. */
  readonly others: (Column & Other)[] = [];
  rowCount: number;
  private readonly text: TableText;
  private readonly header: Header;
  private readonly indexOfColumn: Map<Column, number>;
  private readonly kinds: number[];
  private readonly cells: Cells;
  /** Undefined if nothing settles it. `shownAt` is where the row starts that did. */
  private readonly decimal: { readonly mark?: DecimalMark; readonly shownAt?: number };
  /** The scanned rows that count, if not all do. */
  private rows: readonly number[] | undefined;
  /** By column, for every scanned row. Number columns are scanned again as text only if some cell needs it. */
  private readonly decoded = new Map<number, ReturnType<typeof decodeColumn>>();
  private readonly rescanned: { cells?: Cells } = {};

  /** `others` says how to read the columns that are not named. Without it they are skipped. */
  constructor(
    input: Input,
    columns: readonly Column[],
    private readonly options: TableOptions = {},
    others?: Other,
  ) {
    const bytes = narrowBytes(input, options);
    this.text = new TableText(bytes, options);
    this.header = findHeader(this.text, columns);
    this.indexOfColumn = new Map(this.header.indexOfColumn);
    if (others) this.addOthers(others);
    this.kinds = this.header.headings.map(() => SKIPPED);
    for (const [column, index] of this.indexOfColumn) this.kinds[index] = column.range ? NUMBER : TEXT;
    this.decimal = this.settleDecimalMark();
    this.cells = this.scan(this.kinds);
    this.rowCount = this.cells.rowCount;
    if (bytes.length > LIMITS.lineLength) this.checkLineLengths();
    this.warnOfLines(this.header.skipped, "skipped, being above the header");
    if (this.cells.regular.includes(0)) this.judgeUnusualRows();
    this.dropTotals();
  }

  has(column: Column): boolean {
    return this.indexOfColumn.has(column);
  }

  /** The same table with only these rows, so that the others are neither read nor checked. */
  select(rows: readonly number[]): Table {
    const all = this.rows;
    const selected = { rows: all ? rows.map((row) => all[row]) : rows, rowCount: rows.length };
    return Object.assign(Object.create(this), selected);
  }

  /** A column's values, each within its range. NaN stands for a missing one in an optional column. */
  numbers(column: Column & { readonly range: Range }): Float64Array {
    const index = this.indexOfColumn.get(column);
    const { rows, rowCount } = this;
    if (index === undefined) return new Float64Array(rowCount).fill(NaN);
    const { values, least, most } = this.cells.numbers[index];
    const { range } = column;
    const sound = inRange(least, range) && inRange(most, range) && (!range.whole || least === most);
    if (sound && !rows) return values;
    const numbers = new Float64Array(rowCount);
    const { min, max, whole } = range;
    for (let row = 0; row < rowCount; row++) {
      const scanned = rows ? rows[row] : row;
      const number = values[scanned];
      const plain = sound || (number >= min && number <= max && (!whole || Number.isInteger(number)));
      numbers[row] = plain ? number : this.readNumber(row, column, this.decode(index).texts[scanned]);
    }
    return numbers;
  }

  /** Whether any cell of a column of numbers has a digit at its start, as one of remarks has not. */
  holdsNumbers(column: Column): boolean {
    const index = this.indexOfColumn.get(column);
    if (index === undefined) return false;
    const scanned = this.cells.numbers[index].values.some((value) => !Number.isNaN(value));
    return scanned || this.decode(index).texts.some((cell) => /^[-+.,]*\p{Nd}/u.test(cell));
  }

  /** The values that a column of numbers takes, in rising order. */
  distinctNumbers(column: Column & { readonly range: Range }): number[] {
    const values = this.numbers(column);
    const cells = this.cells.numbers[this.indexOfColumn.get(column) ?? -1];
    return cells && cells.least === cells.most ? [cells.least] : [...new Set(values)].sort((a, b) => a - b);
  }

  /** A column's cells. Only an optional column has empty ones. */
  texts(column: Column): readonly string[] {
    const index = this.indexOfColumn.get(column);
    if (index === undefined) return new Array<string>(this.rowCount).fill("");
    const all = this.decode(index).texts;
    const texts = this.rows ? this.rows.map((row) => all[row]) : all;
    const empty = column.optional ? -1 : texts.indexOf("");
    if (empty >= 0) throw this.error(empty, column, "the cell is empty. Fill it in, or remove the row");
    return texts;
  }

  allDiffer(column: Column): boolean {
    const index = this.indexOfColumn.get(column);
    return (index !== undefined && this.decode(index).allDiffer) || new Set(this.texts(column)).size === this.rowCount;
  }

  /** A column's cells, which must all differ. */
  ids(column: Column): readonly string[] {
    const ids = this.texts(column);
    if (this.allDiffer(column)) return ids;
    const seen = new Set<string>();
    const repeat = ids.findIndex((id) => seen.size === seen.add(id).size);
    const earlier = this.lineOf(ids.indexOf(ids[repeat]));
    throw this.error(repeat, column, `${quoted(ids[repeat])} is on line ${earlier} too. Each row needs its own`);
  }

  lineOf(row: number): number {
    return this.text.lineAt(this.startOf(row));
  }

  error(row: number, column: Column, reason: string): InputError {
    const index = this.indexOfColumn.get(column);
    return this.text.error(
      this.startOf(row),
      reason,
      index === undefined ? column.heading : this.header.headings[index],
    );
  }

  headerError(reason: string, column?: string): InputError {
    return this.text.error(this.header.start, reason, column);
  }

  /** Refuses a table that has a header and nothing else. */
  needRows(what: string): void {
    if (this.rowCount === 0)
      throw this.headerError(`there are no rows below the header. It needs a row for each ${what}`);
  }

  warn(message: string): void {
    this.options.warn?.(this.options.file === undefined ? message : `${this.options.file}: ${message}`);
  }

  /** One warning for all these rows, which are in order. */
  warnOfRows(rows: readonly number[], what: string): void {
    this.warnOfLines(
      rows.map((row) => this.startOf(row)),
      what,
    );
  }

  private warnOfLines(starts: readonly number[], what: string): void {
    if (starts.length === 0) return;
    const lines = starts.slice(0, MOST_LINES_NAMED).map((start) => this.text.lineAt(start));
    const more = starts.length > lines.length ? ` and ${starts.length - lines.length} more` : "";
    this.warn(`line${starts.length > 1 ? "s" : ""} ${lines.join(", ")}${more}: ${what}`);
  }

  private startOf(row: number): number {
    return this.cells.rowStart[this.rows ? this.rows[row] : row];
  }

  private scan(kinds: readonly number[]): Cells {
    const { bytes, file } = this.text;
    const { separator, bodyStart } = this.header;
    const mark = this.decimal.mark ?? (separator === COMMA ? "." : undefined);
    const byte = mark?.charCodeAt(0) ?? 0;
    const request = { bytes, start: bodyStart, separator, mark: byte === separator ? 0 : byte, kinds };
    const simd = bytes.length >= LARGE_TABLE && this.options.kernels !== "plain";
    return (simd ? scanSimd(request) : undefined) ?? scanPlain(request, file);
  }

  private decode(index: number): ReturnType<typeof decodeColumn> {
    let column = this.decoded.get(index);
    if (!column) {
      const { kinds, rescanned } = this;
      if (kinds[index] === NUMBER)
        rescanned.cells ??= this.scan(kinds.map((kind) => (kind === NUMBER ? TEXT : SKIPPED)));
      column = decodeColumn(rescanned.cells?.texts[index] ?? this.cells.texts[index], this.text.onLegacy);
      this.decoded.set(index, column);
    }
    return column;
  }

  /** pandas calls a column with no heading "Unnamed: 0" once it has read and saved it. */
  private addOthers(template: Other): void {
    const named = new Set(this.indexOfColumn.values());
    this.header.headings.forEach((heading, index) => {
      if (named.has(index) || heading === "" || /^Unnamed: \d+$/.test(heading)) return;
      const column = { ...template, heading };
      this.others.push(column);
      this.indexOfColumn.set(column, index);
    });
  }

  /** The first value in a column of numbers that shows the mark decides. Failing that, one in a column that is not read does. */
  private settleDecimalMark(): Table["decimal"] {
    const { decimal } = this.options;
    if (decimal !== undefined) {
      return { mark: readChoice(decimal, ["point", "comma"], { field: "decimal" }) === "comma" ? "," : "." };
    }
    const { bytes } = this.text;
    const { separator, bodyStart } = this.header;
    if (!bytes.includes(POINT, bodyStart) && !bytes.includes(separator === COMMA ? QUOTE : COMMA, bodyStart)) return {};
    const ranges: (Range | undefined)[] = [];
    const ids: boolean[] = [];
    for (const [column, index] of this.indexOfColumn) ranges[index] = column.range;
    for (const [column, index] of this.header.indexOfColumn) ids[index] = !column.range;
    let elsewhere: Table["decimal"] = {};
    for (let shownAt = bodyStart; shownAt < bytes.length; ) {
      const { cells, next } = this.text.rowAt(shownAt, separator);
      for (let index = 0; index < cells.length; index++) {
        if (!ranges[index] && (elsewhere.mark || ids[index])) continue;
        const mark = markShownBy(cells[index], ranges[index]);
        if (mark && ranges[index]) return { mark, shownAt };
        if (mark === "." || (mark && separator !== COMMA)) elsewhere = { mark, shownAt };
      }
      shownAt = next;
    }
    return elsewhere;
  }

  private readNumber(row: number, column: Column & { readonly range: Range }, cell: string): number {
    const { range } = column;
    if (isMissing(cell)) {
      if (column.optional) return NaN;
      throw this.error(row, column, `the value is missing${cell && ` (${cell})`}. It must be ${range.wanted}`);
    }
    const { shownAt } = this.decimal;
    const point = parseNumber(cell, ".", range.percent);
    // Commas between the cells make the point the decimal mark, unless a quoted value has a comma too.
    const mark = this.decimal.mark ?? (this.header.separator === COMMA && !cell.includes(",") ? "." : undefined);
    if (mark === "." && inRange(point, range)) return point;
    const comma = parseNumber(cell, ",", range.percent);
    if (mark !== "." && inRange(comma, range) && (mark === "," || point === comma)) return comma;

    let reason = `must be ${range.wanted}, not ${quoted(cell)}`;
    if (mark === undefined && Math.abs(point - comma) > 0) {
      reason = `${quoted(cell)} could be ${Math.min(point, comma)} or ${Math.max(point, comma)}, and no other value settles the decimal mark. Write it without a thousands mark or with another decimal place, or state the mark (--decimal point or comma)`;
    } else if (mark !== undefined && inRange(mark === "." ? comma : point, range)) {
      const source = shownAt === undefined ? "" : `, as line ${this.text.lineAt(shownAt)} shows`;
      reason += `. The file's decimal mark is a ${mark === "." ? "point" : "comma"}${source}`;
    }
    throw this.error(row, column, reason);
  }

  private checkLineLengths(): void {
    const { rowStart, rowCount, regular } = this.cells;
    for (let row = 0; row < rowCount; row++) {
      if (regular[row]) this.text.checkLimit("lineLength", rowStart[row + 1] - rowStart[row] - 1, rowStart[row]);
    }
  }

  /** Empty rows and comments go. Any other row must fit the header, but for empty or unneeded cells at its end. */
  private judgeUnusualRows(): void {
    const { regular, rowStart, rowCount } = this.cells;
    const { headings, separator } = this.header;
    const { bytes } = this.text;
    const width = headings.findLastIndex((heading) => heading !== "") + 1;
    let needed = 0;
    for (const [column, index] of this.indexOfColumn) if (!column.optional) needed = Math.max(needed, index + 1);
    const rows: number[] = [];
    const comments: number[] = [];
    const short: number[] = [];
    for (let row = 0; row < rowCount; row++) {
      const start = rowStart[row];
      if (bytes[start] === NEWLINE) continue;
      if (!regular[row]) {
        const { cells, next, runaway } = this.text.rowAt(start, separator);
        if (runaway)
          throw this.text.error(start, 'a quote is never closed. Inside quotes, write " twice', headings[cells.length]);
        const filled = cells.findLastIndex((cell) => cell !== "") + 1;
        if (filled === 0 || (filled === 1 && (cells[0].startsWith("```") || cells[0] === END_OF_FILE))) continue;
        if (cells[0].startsWith("#") && width > 1 && filled < Math.max(2, needed)) {
          comments.push(start);
          continue;
        }
        const counts = `the row has ${cells.length} cell${cells.length > 1 ? "s" : ""} and the header has ${headings.length}`;
        if (filled > headings.length) {
          throw this.text.error(start, `${counts}. Put quotes round a value that holds the separator`);
        }
        if (cells.length < needed || (cells.length < width && next > bytes.length)) {
          const cause = next > bytes.length ? "The file may be cut off" : "Fill in the row or remove it";
          throw this.text.error(start, `${counts}. ${cause}`, headings[cells.length]);
        }
        if (cells.length < width) short.push(start);
      }
      rows.push(row);
    }
    this.warnOfLines(comments, "skipped as a comment");
    this.warnOfLines(short, "fewer cells than the header, so the last columns count as empty");
    [this.rows, this.rowCount] = [rows, rows.length];
  }

  /** A last row is one of totals if it says so and some column adds up to it. */
  private dropTotals(): void {
    const last = this.rowCount - 1;
    if (last < 1) return;
    const { cells } = this.text.rowAt(this.startOf(last), this.header.separator);
    if (!cells.some((cell) => TOTAL.test(cell))) return;
    const above = (this.rows ?? Array.from({ length: last }, (_, row) => row)).slice(0, last);
    const numberIn = (cell: string) => parseNumber(cell, this.decimal.mark ?? ".", true);
    const addsUp = ([column, index]: [Column, number]) => {
      if (!column.range) return false;
      const { texts } = this.decode(index);
      const sum = above.reduce((total, row) => total + (numberIn(texts[row]) || 0), 0);
      return sum > 0 && Math.abs(sum - numberIn(cells[index] ?? "")) <= 1e-3 * sum;
    };
    if (![...this.indexOfColumn].some(addsUp)) return;
    this.warnOfRows([last], "skipped as a row of totals");
    [this.rows, this.rowCount] = [above, last];
  }
}
