/**
 * The one reader of tables. It takes what Excel, R and pandas save in any country, and never guesses: a value that
 * could be read in two ways, or a row that does not fit the header, is an error that names its line and column.
 */
import type { InputError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { NUMBER, SKIPPED, TEXT } from "../../kernels/table.js";
import { decodeNarrow } from "../text.js";
import { rowsThatAddUp, saysTotal } from "./aggregates.js";
import { dataRows } from "./body.js";
import type { Column, NumberColumn } from "./column.js";
import { NO_SAVED_VALUE, NumberReader, type Refusal } from "./decimal.js";
import { Faults } from "./faults.js";
import { findHeader, type Header } from "./header.js";
import { columnLetters } from "./headings.js";
import { currencyOf, hasFootnote, inRange, parseNumber, scaled, UNSAVED_FORMULA } from "./numbers.js";
import { decodeColumn, quoted, type TableText } from "./rows.js";
import { type Cells, scanPlain } from "./scan.js";
import { scanSimd } from "./scan-simd.js";
import { type SourceOptions, statedMark, type TableInput, tableText } from "./source.js";

export type { TableInput, TableOptions } from "./source.js";

interface Options extends SourceOptions {
  /** Whether a row may end before its needed columns do. */
  readonly skipIncomplete?: boolean;
}

/** Below this many bytes, compiling the kernel takes longer than the plain scan. */
const LARGE_TABLE = 30_000;

export class Table<Other extends Omit<Column, "heading"> = Omit<Column, "heading">> {
  /** The columns with a heading that the reader did not name, if it asked for them. */
  readonly others: (Column & Other)[] = [];
  rowCount: number;
  readonly text: TableText;
  readonly header: Header;
  private readonly indexOfColumn: Map<Column, number>;
  private readonly kinds: number[];
  private readonly cells: Cells;
  private readonly reader: NumberReader;
  /** The scanned rows that count, if not all do. */
  private rows: readonly number[] | undefined;
  /** By column, for every scanned row. Number columns are scanned again as text only if some cell needs it. */
  private readonly decoded = new Map<number, ReturnType<typeof decodeColumn>>();
  private readonly rescanned: { cells?: Cells } = {};

  /** `others` says how to read the columns that are not named. Without it they are skipped. With no `columns`, all are others. */
  constructor(
    input: TableInput,
    columns: readonly Column[],
    private readonly options: Options = {},
    others?: Other,
  ) {
    this.text = tableText(input, columns, options);
    this.header = findHeader(this.text, columns);
    this.indexOfColumn = new Map(this.header.indexOfColumn);
    if (others) this.addOthers(others);
    this.kinds = this.header.headings.map(() => SKIPPED);
    for (const [{ range }, index] of this.indexOfColumn)
      if (this.kinds[index] !== NUMBER) this.kinds[index] = range ? NUMBER : TEXT;
    this.reader = new NumberReader(this.text, this.header, this.indexOfColumn, statedMark(options));
    this.cells = this.scan(this.kinds);
    this.rowCount = this.cells.rowCount;
    if (this.text.bytes.length > LIMITS.lineLength) this.checkLineLengths();
    this.text.warnOfLines(this.header.skipped, "skipped, being above the header");
    if (this.cells.regular.includes(0)) {
      this.rows = dataRows(this.text, this.header, this.cells, options.skipIncomplete === true);
      this.rowCount = this.rows.length;
    }
    const last = this.rowCount - 1;
    if (last > 0 && this.text.rowAt(this.startOf(last), this.header.separator).cells.some(saysTotal))
      this.dropTotals([last]);
  }

  has(column: Column): boolean {
    return this.indexOfColumn.has(column);
  }

  /** As the file spells it. */
  headingOf(column: Column): string {
    return this.header.headings[this.indexOfColumn.get(column) ?? -1] || column.heading;
  }

  /** The same table with only these rows, which are in order, so that the others are neither read nor checked. */
  select(rows: readonly number[]): this {
    const all = this.rows;
    const selected = { rows: all ? rows.map((row) => all[row]) : rows, rowCount: rows.length };
    return Object.assign(Object.create(this), selected);
  }

  /** Drops those of these rows, which say that they are totals, that the others add up to. */
  dropTotals(labelled: readonly number[]): void {
    const columns = [...this.indexOfColumn.keys()].filter(({ range }) => range).map((column) => this.figures(column));
    const totals = new Set(rowsThatAddUp(labelled, columns));
    this.warnOfRows([...totals], "skipped as a row of totals");
    const all = this.rows ?? Array.from({ length: this.rowCount }, (_, row) => row);
    this.rows = all.filter((_, row) => !totals.has(row));
    this.rowCount = this.rows.length;
  }

  /** A column's values, each within its range. NaN stands for a missing one, where the column allows it. */
  numbers(column: NumberColumn): Float64Array {
    const index = this.indexOfColumn.get(column);
    if (index === undefined) return new Float64Array(this.rowCount).fill(NaN);
    const { values, least, most } = this.cells.numbers[index];
    const { range, scale } = column;
    const sound =
      inRange(least, range) &&
      inRange(most, range) &&
      (!range.whole || least === most || values.every(Number.isInteger));
    if (sound && scale === undefined && this.run) return values.subarray(...this.run);
    const numbers = this.readNumbers(column, index, () => this.refuse(column));
    if (Number.isNaN(least)) this.warnOfSigns(column, index);
    return numbers;
  }

  /** A column's cells as numbers, unscaled and unchecked. NaN stands for anything else. */
  figures(column: Column): Float64Array {
    return Float64Array.from(this.cellsOf(column), (cell) => parseNumber(cell, this.reader.mark ?? ".", true));
  }

  /** Whether any cell of a column of numbers has a digit at its start, as one of remarks has not. */
  holdsNumbers(column: Column): boolean {
    const index = this.indexOfColumn.get(column);
    if (index === undefined) return false;
    const scanned = this.cells.numbers[index].values.some((value) => !Number.isNaN(value));
    return scanned || this.decode(index).texts.some((cell) => /^[-+.,]*\p{Nd}/u.test(cell));
  }

  /** The values that a column of numbers takes, in rising order. */
  distinctNumbers(column: NumberColumn): number[] {
    const values = this.numbers(column);
    const cells = this.cells.numbers[this.indexOfColumn.get(column) ?? -1];
    if (cells && cells.least === cells.most) return [cells.least];
    const distinct = new Set<number>();
    for (let row = 0; row < values.length; row++)
      if (row === 0 || values[row] !== values[row - 1]) distinct.add(values[row]);
    return [...distinct].sort((a, b) => a - b);
  }

  /** Any column's cells, unchecked. */
  cellsOf(column: Column): readonly string[] {
    const index = this.indexOfColumn.get(column);
    if (index === undefined) return new Array<string>(this.rowCount).fill("");
    const all = this.decode(index).texts;
    return !this.rows ? all : this.run ? all.slice(...this.run) : this.rows.map((row) => all[row]);
  }

  /** A column's cells. Only an optional column has empty ones. */
  texts(column: Column): readonly string[] {
    const texts = this.cellsOf(column);
    const unusable = !column.optional && (texts.includes("") || (this.text.sheet && texts.includes(UNSAVED_FORMULA)));
    return unusable ? this.refuse(column) : texts;
  }

  allDiffer(column: Column): boolean {
    const index = this.indexOfColumn.get(column);
    return (index !== undefined && this.decode(index).allDiffer) || new Set(this.texts(column)).size === this.rowCount;
  }

  /** The cells of a column that is marked `unique`. */
  ids(column: Column): readonly string[] {
    const ids = this.texts(column);
    return this.allDiffer(column) ? ids : this.refuse(column, this.repeats(column, ids));
  }

  /** A fault for each of these texts, one a row, that an earlier row has too. */
  repeats(column: Column, texts: readonly string[], heading = this.headingOf(column)): Faults {
    const faults = new Faults(this.text);
    const firstRow = new Map<string, number>();
    texts.forEach((cell, row) => {
      const first = firstRow.get(cell);
      if (first === undefined) firstRow.set(cell, row);
      if (first === undefined || cell === "" || cell === UNSAVED_FORMULA) return;
      const earlier = this.startOf(first);
      const reason = () => `${quoted(cell)} is on ${this.text.lines([earlier])} too`;
      faults.add(column, heading, { kind: "repeat", cell, start: this.startOf(row), earlier, reason });
    });
    return faults;
  }

  /** Throws one error for all the unusable cells: those of this column, of every named one, and any found already. */
  refuse(faulty: Column, found?: Faults): never {
    const unique = [...this.header.indexOfColumn.keys()].find((column) => column.unique);
    const faults = found ?? (unique ? this.repeats(unique, this.cellsOf(unique)) : new Faults(this.text));
    for (const [column, index] of this.indexOfColumn) {
      const { range, optional } = column;
      if (column !== faulty && !this.header.indexOfColumn.has(column) && !(range && this.holdsNumbers(column)))
        continue;
      const add = (row: number, cell: string, [kind, reason]: Refusal) =>
        faults.add(column, this.headingOf(column), { kind, cell, start: this.startOf(row), reason });
      if (range) this.readNumbers({ ...column, range }, index, add);
      else if (!optional) {
        this.cellsOf(column).forEach((cell, row) => {
          if (cell === "") add(row, cell, ["missing", () => "the cell is empty"]);
          else if (cell === UNSAVED_FORMULA) add(row, cell, NO_SAVED_VALUE);
        });
      }
    }
    throw faults.error();
  }

  /** A row as the file has it, with a line end. */
  written(row: number): string {
    const start = this.startOf(row);
    return `${decodeNarrow(this.text.bytes.subarray(start, this.text.rowAt(start, this.header.separator).next - 1))}\n`;
  }

  lineOf(row: number): number {
    return this.text.lineAt(this.startOf(row));
  }

  error(row: number, column: Column, reason: string): InputError {
    return this.text.error(this.startOf(row), reason, this.headingOf(column));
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
    this.text.warn(message);
  }

  /** One warning for all these rows, which are in order. */
  warnOfRows(rows: readonly number[], what: string): void {
    this.text.warnOfLines(
      rows.map((row) => this.startOf(row)),
      what,
    );
  }

  /** One warning for all the rows that have a gap in any of these columns. */
  warnOfGaps(columns: readonly Float64Array[], what: string): void {
    const holed = columns.filter((values) => values.includes(NaN));
    if (holed.length === 0) return;
    const rows = [...holed[0].keys()].filter((row) => holed.some((values) => Number.isNaN(values[row])));
    this.warnOfRows(rows, what);
  }

  /** The rows that count, if they are next to one another, as a year's often are. Columns are then cut and not copied. */
  private get run(): [start: number, end: number] | undefined {
    const { rows, rowCount } = this;
    const start = rows?.[0] ?? 0;
    return !rows || rows.at(-1) === start + rowCount - 1 ? [start, start + rowCount] : undefined;
  }

  private startOf(row: number): number {
    return this.cells.rowStart[this.rows ? this.rows[row] : row];
  }

  private scan(kinds: readonly number[]): Cells {
    const { bytes, place } = this.text;
    const { separator, bodyStart } = this.header;
    const request = { bytes, start: bodyStart, separator, mark: this.reader.plainMark, kinds };
    const simd = bytes.length >= LARGE_TABLE && this.options.kernels !== "plain";
    return (simd ? scanSimd(request) : undefined) ?? scanPlain(request, place.file);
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
      const unnamed = heading === "" || /^Unnamed: \d+$/.test(heading);
      if (named.has(index) || (unnamed && named.size > 0)) return;
      const column = { ...template, heading: heading || columnLetters(index) };
      this.others.push(column);
      this.indexOfColumn.set(column, index);
    });
  }

  private readNumbers(column: NumberColumn, index: number, onFault: (row: number, cell: string, why: Refusal) => void) {
    const { rows, rowCount } = this;
    const { values } = this.cells.numbers[index];
    const { range, scale } = column;
    const { min, max, whole } = range;
    const numbers = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      const scanned = rows ? rows[row] : row;
      const number = scale === undefined ? values[scanned] : scaled(values[scanned], scale);
      numbers[row] = number;
      if (number >= min && number <= max && (!whole || Number.isInteger(number))) continue;
      const cell = this.decode(index).texts[scanned];
      const read = this.reader.read(column, cell);
      if (typeof read === "number") numbers[row] = read;
      else onFault(row, cell, read);
    }
    return numbers;
  }

  /** Of what was read past in a column of numbers, and might have mattered. */
  private warnOfSigns(column: NumberColumn, index: number): void {
    if (!this.decoded.has(index)) return;
    const cells = this.cellsOf(column);
    const name = `column ${quoted(this.headingOf(column))}`;
    const noted = cells.flatMap((cell, row) => (hasFootnote(cell) ? row : []));
    if (noted.length > 0)
      this.warnOfRows(noted, `in ${name}, a footnote mark is ignored, as in ${quoted(cells[noted[0]])}`);
    const currencies = new Set(cells.flatMap((cell) => currencyOf(cell) ?? []));
    if (currencies.size > 1)
      this.warn(`${name} mixes ${[...currencies].join(" and ")}, which are read as one currency`);
  }

  private checkLineLengths(): void {
    const { rowStart, rowCount, regular } = this.cells;
    for (let row = 0; row < rowCount; row++) {
      if (regular[row]) this.text.checkLimit("lineLength", rowStart[row + 1] - rowStart[row] - 1, rowStart[row]);
    }
  }
}
