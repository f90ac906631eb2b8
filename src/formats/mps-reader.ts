/**
 * Reads MPS, free or fixed. One parser serves both: the file is read with fields cut at blanks, and if that fails
 * (names hold spaces, or are left blank), again with fields cut by position.
 *
 * Invariant: every line is either understood or refused, so the model returned is the model in the file.
 */
import { InputError } from "../base/errors.js";
import type { NamedModel } from "../lp/model.js";
import { transpose } from "../lp/stream.js";
import {
  asLimit,
  ColumnList,
  checkSize,
  INFINITE_FROM,
  modelText,
  quote,
  unsupported,
  Warnings,
} from "./model-file.js";
import { MpsLines } from "./mps-lines.js";
import type { Input, ReadOptions } from "./text.js";

type Section = "start" | "NAME" | "OBJSENSE" | "OBJNAME" | "ROWS" | "COLUMNS" | "RHS" | "RANGES" | "BOUNDS" | "ENDATA";

/** Lazy rows and user cuts are read as ordinary rows. */
const SECTIONS: Readonly<Record<string, Section | undefined>> = {
  NAME: "NAME",
  OBJSENSE: "OBJSENSE",
  OBJSENS: "OBJSENSE",
  OBJNAME: "OBJNAME",
  ROWS: "ROWS",
  LAZYCONS: "ROWS",
  USERCUTS: "ROWS",
  COLUMNS: "COLUMNS",
  RHS: "RHS",
  RANGES: "RANGES",
  BOUNDS: "BOUNDS",
  ENDATA: "ENDATA",
};

const UNSUPPORTED_SECTIONS: Readonly<Record<string, string | undefined>> = {
  QUADOBJ: "quadratic objectives",
  QMATRIX: "quadratic objectives",
  QSECTION: "quadratic terms",
  QCMATRIX: "quadratic rows",
  CSECTION: "conic rows",
  SOS: "special ordered sets (SOS)",
  SETS: "special ordered sets (SOS)",
  INDICATORS: "indicator rows",
  GENCONS: "general constraints",
  PWLOBJ: "piecewise-linear objectives",
};

/** Row indices of the N rows: the objective, and the others, which limit nothing and are dropped. */
const OBJECTIVE = -1;
const DROPPED = -2;

export function readMps(input: Input, options: ReadOptions = {}): NamedModel {
  const text = modelText(input, options.file);
  let fault: InputError | undefined;
  for (const fixed of [false, true]) {
    const reader = new MpsReader(new MpsLines(text, options.file), fixed);
    try {
      const model = reader.read();
      if (!model.maximize && /^\*SENSE:Max/.test(text)) {
        reader.warnings.add("sense", 1, "a comment says to maximise, but with no OBJSENSE MAX the model is minimised");
      }
      reader.warnings.report(options);
      return model;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The format that gets further is the one that the file is in.
      if (!fault || (error.place.line ?? 0) > (fault.place.line ?? 0)) fault = error;
    }
  }
  throw fault;
}

/** Values of one kind (right-hand sides, lower bounds, …) by index, each with the set and the line that gave it. */
type Given = Map<number, { readonly value: number; readonly set: string; readonly line: number }>;

class MpsReader {
  readonly warnings = new Warnings();
  private section: Section = "start";
  private readonly seen = new Set<Section>();
  private name = "";
  private maximize: boolean | undefined;
  private objectiveName: string | undefined;
  private hasObjective = false;
  private readonly rowOf = new Map<string, number>();
  private readonly rowNames: string[] = [];
  private readonly rowTypes: string[] = [];
  /** The last column with an entry in each row, at the row's index + 1, so that the objective's is first. */
  private readonly lastColumn = [-1];
  private readonly columns = new ColumnList();
  private column = -1;
  private columnName = "";
  private betweenMarkers = false;
  private readonly starts: number[] = [];
  private readonly entryRows: number[] = [];
  private readonly entryValues: number[] = [];
  private firstSet: string | undefined;
  private readonly rightSides: Given = new Map();
  private readonly ranges: Given = new Map();
  private readonly lowers: Given = new Map();
  private readonly uppers: Given = new Map();

  constructor(
    private readonly lines: MpsLines,
    private readonly fixed: boolean,
  ) {}

  read(): NamedModel {
    const { lines } = this;
    try {
      while (this.section !== "ENDATA" && lines.advance()) {
        const mayBeHeading = !lines.indented || lines.second === "" || !this.seen.has("ROWS");
        if (!(mayBeHeading && this.readHeading())) this.readData();
        checkSize(this.column + 1, this.rowOf.size - 1, this.entryRows.length, lines.file, lines.line);
      }
    } catch (error) {
      if (!(error instanceof InputError && lines.last && this.section !== "start" && this.section !== "ENDATA"))
        throw error;
      throw lines.error(`the file ends here without ENDATA, so it may be cut off: ${error.reason}`);
    }
    if (this.section === "start") throw lines.error("holds no model. An MPS file starts with NAME or ROWS");
    if (this.section !== "ENDATA") throw lines.error("the file ends here without ENDATA, so it may be cut off");
    const model = this.build();
    // Notes may follow ENDATA, but some files put a second part of the model there.
    while (lines.advance()) {
      const word = lines.first.toUpperCase();
      if (lines.indented) continue;
      this.refuseUnsupported(word);
      if (word !== "NAME" && word !== "ENDATA" && SECTIONS[word]) throw lines.error(`${word} comes after ENDATA`);
    }
    return model;
  }

  private refuseUnsupported(word: string): void {
    const feature = UNSUPPORTED_SECTIONS[word];
    if (feature) throw this.lines.error(unsupported(feature));
  }

  /** Starts a section if this line heads one. Free format lets data start in column 1 too. */
  private readHeading(): boolean {
    const { lines, seen } = this;
    const long = lines.third !== "" && !MpsLines.ends(lines.second);
    if (long && seen.has("ROWS") && lines.first !== "CSECTION") return false;
    const word = lines.first.toUpperCase();
    this.refuseUnsupported(word);
    const section = SECTIONS[word];
    if (!section) {
      if (lines.second !== "" || lines.indented || !seen.has("ROWS") || this.section === "OBJSENSE") return false;
      throw lines.error(`unknown section ${quote(lines.first)}. Expected ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA`);
    }
    if (this.section === "OBJSENSE" && this.maximize === undefined) throw lines.error("OBJSENSE lacks MAX or MIN");
    const needed = section === "COLUMNS" ? "ROWS" : /RHS|RANGES|BOUNDS|ENDATA/.test(section) ? "COLUMNS" : undefined;
    if (needed && !seen.has(needed)) throw lines.error(`${word} comes before any ${needed} section`);
    if (section === "ROWS" && seen.has("COLUMNS")) throw lines.error(`${word} must come before COLUMNS`);
    if (section === "OBJNAME" && seen.has("ROWS")) throw lines.error("OBJNAME must come before ROWS");
    this.section = section;
    this.firstSet = undefined;
    seen.add(section);
    const rest = lines.content.trim().slice(word.length).trim();
    if (section === "NAME") this.name = rest;
    else if (section === "OBJSENSE" && rest !== "") this.readSense(rest);
    else if (section === "OBJNAME" && rest !== "") this.objectiveName = rest;
    else if (!MpsLines.ends(rest)) throw lines.error(`unexpected ${quote(rest)} after ${word}`);
    return true;
  }

  private readData(): void {
    const { lines, section } = this;
    if (section === "COLUMNS") this.readColumn();
    else if (section === "ROWS") this.readRow();
    else if (section === "BOUNDS") this.readBound();
    else if (section === "RHS" || section === "RANGES") this.readRowValues();
    else if (section === "OBJSENSE" && this.maximize === undefined) this.readSense(lines.content.trim());
    else if (section === "OBJNAME" && this.objectiveName === undefined) this.objectiveName = lines.content.trim();
    else throw lines.error(`expected an MPS section such as NAME or ROWS, found ${quote(lines.content.trim())}`);
  }

  private readSense(word: string): void {
    if (!/^(max|min)(imi[sz]e|imum)?$/i.test(word)) throw this.lines.error(`expected MAX or MIN, found ${quote(word)}`);
    this.maximize = /^max/i.test(word);
  }

  private readRow(): void {
    const { lines } = this;
    if (this.fixed) lines.cutFixed(true);
    const type = lines.first.toUpperCase();
    const name = lines.second;
    if (type !== "N" && type !== "L" && type !== "G" && type !== "E") {
      throw lines.error(`a row's type is N, L, G or E, not ${quote(lines.first)}`);
    }
    if (name === "" || !MpsLines.ends(lines.third)) throw lines.error("a row needs a type and one name, and no more");
    if (this.rowOf.has(name)) throw lines.error(`there is already a row named ${quote(name)}`);
    if (type === "N") {
      const chosen = !this.hasObjective && (this.objectiveName ?? name) === name;
      this.hasObjective ||= chosen;
      this.rowOf.set(name, chosen ? OBJECTIVE : DROPPED);
      if (!chosen)
        this.warnings.add("free row", lines.line, `the N row ${quote(name)} is not the objective, and is dropped`);
      return;
    }
    this.rowOf.set(name, this.rowNames.push(name) - 1);
    this.rowTypes.push(type);
    this.lastColumn.push(-1);
  }

  private readColumn(): void {
    const { lines } = this;
    if (this.readMarker()) return;
    if (this.fixed) lines.cutFixed(false);
    // In fixed format, a blank name continues the column above.
    if (lines.first !== this.columnName && lines.first !== "") this.startColumn(lines.first);
    if (this.column < 0) throw lines.error("the column's name is missing");
    if (this.isComment(lines.second) && (lines.second !== "" || this.fixed)) return;
    this.addEntry(lines.second, lines.third);
    if (lines.fourth === "" ? lines.fifth === "" : this.isComment(lines.fourth)) return;
    this.addEntry(lines.fourth, lines.fifth);
    this.expectEnd(lines.sixth);
  }

  /** A word that starts with $ opens a comment, unless a row has that name. */
  private isComment(word: string): boolean {
    return word[0] === "$" && !this.rowOf.has(word);
  }

  private expectEnd(word: string): void {
    if (!MpsLines.ends(word)) throw this.lines.error(`unexpected ${quote(word)} after the last field`);
  }

  private readMarker(): boolean {
    const { lines } = this;
    if (!this.fixed && lines.third[0] !== "'" && lines.second[0] !== "'" && lines.second !== "MARKER") return false;
    const marker = /\s(?:'MARKER'\s+'?(\w*)|MARKER\s+'?(INT\w*))/i.exec(lines.content);
    if (!marker) return false;
    const kind = (marker[1] ?? marker[2]).toUpperCase();
    if (kind.startsWith("SOS")) throw lines.error(unsupported("special ordered sets (SOS)"));
    const expected = this.betweenMarkers ? "INTEND" : "INTORG";
    if (kind !== expected) throw lines.error(`expected the marker '${expected}', found ${quote(kind)}`);
    this.betweenMarkers = !this.betweenMarkers;
    this.columnName = "";
    return true;
  }

  private startColumn(name: string): void {
    if (this.columns.indexOf.has(name)) {
      throw this.lines.error(`the column ${quote(name)} resumes here. Keep the lines of a column together`);
    }
    this.columnName = name;
    this.column = this.columns.add(name);
    if (this.betweenMarkers) this.columns.integer[this.column] = 1;
    this.starts.push(this.entryRows.length);
  }

  private findRow(name: string): number {
    const row = this.rowOf.get(name);
    if (row !== undefined) return row;
    throw this.lines.error(name === "" ? "a row's name is missing" : `the row ${quote(name)} is not listed in ROWS`);
  }

  private addEntry(rowName: string, word: string): void {
    const { lines, column } = this;
    const row = this.findRow(rowName);
    const value = lines.number(word);
    if (row === DROPPED || value === 0) return;
    if (Math.abs(value) >= INFINITE_FROM)
      throw lines.error(`the coefficient ${quote(word)} must be below 1e20 in size`);
    if (this.lastColumn[row + 1] === column) {
      throw lines.error(`the column ${quote(this.columnName)} has a second entry in the row ${quote(rowName)}`);
    }
    this.lastColumn[row + 1] = column;
    if (row === OBJECTIVE) this.columns.cost[column] = value;
    else {
      this.entryRows.push(row);
      this.entryValues.push(value);
    }
  }

  /** A line of RHS or RANGES: a set's name, which may be left out, and one or two pairs of a row and a value. */
  private readRowValues(): void {
    const { lines } = this;
    if (this.fixed) lines.cutFixed(false);
    const words = [lines.first, lines.second, lines.third, lines.fourth, lines.fifth, lines.sixth];
    const comment = words.findIndex((word, k) => k > 1 && this.isComment(word));
    if (comment >= 0) words.fill("", comment);
    const even = words.indexOf("") % 2 === 0;
    if (!this.fixed && even && (this.rowOf.has(words[0]) || !this.rowOf.has(words[1]))) words.unshift("");
    this.noteSet(words[0]);
    this.setRowValue(words[0], words[1], words[2]);
    if (words[3] !== "" || words[4] !== "") this.setRowValue(words[0], words[3], words[4]);
    this.expectEnd(words[5]);
  }

  private setRowValue(set: string, rowName: string, word: string): void {
    const { lines } = this;
    const row = this.findRow(rowName);
    const value = asLimit(lines.number(word));
    if (this.section === "RANGES") {
      if (row >= 0) this.give(this.ranges, row, value, set, "range", rowName);
      else this.warnings.add("range", lines.line, `the range on the N row ${quote(rowName)} is ignored`);
    } else if (row !== DROPPED) {
      const open = this.rowTypes[row] === (value > 0 ? "L" : "G");
      if (!Number.isFinite(value) && !open)
        throw lines.error(`the row ${quote(rowName)} needs a finite right-hand side`);
      this.give(this.rightSides, row, value, set, "right-hand side", rowName);
    }
  }

  private noteSet(set: string): void {
    this.firstSet ??= set;
    if (set === this.firstSet) return;
    const reason = `${this.section} has a second set, ${quote(set)}. The sets are merged, and the first value given wins`;
    this.warnings.add(this.section, this.lines.line, reason);
  }

  private give(given: Given, index: number, value: number, set: string, what: string, name: string): void {
    const first = given.get(index);
    if (!first) given.set(index, { value, set, line: this.lines.line });
    else if (first.set === set && first.value !== value) {
      throw this.lines.error(`${quote(name)} was given another ${what} on line ${first.line}. Keep one of them`);
    }
  }

  private readBound(): void {
    const { lines, columns } = this;
    if (this.fixed) lines.cutFixed(true);
    const type = lines.first.toUpperCase();
    if (type === "SC" || type === "SI") throw lines.error(unsupported("semicontinuous variables"));
    const valued = type === "UP" || type === "LO" || type === "FX" || type === "LI" || type === "UI";
    if (!valued && type !== "BV" && type !== "FR" && type !== "MI" && type !== "PL") {
      throw lines.error(`a bound's type is UP, LO, FX, FR, MI, PL, BV, LI or UI, not ${quote(lines.first)}`);
    }
    let { second: set, third: name, fourth: word } = lines;
    if (!this.fixed && MpsLines.ends(word) && columns.indexOf.has(set) && (valued || !columns.indexOf.has(name))) {
      [set, name, word] = ["", set, name];
    } else this.expectEnd(lines.fifth);
    const column = columns.indexOf.get(name);
    if (column === undefined) throw lines.error(`the column ${quote(name || set)} is not listed in COLUMNS`);
    const value = valued || !MpsLines.ends(word) ? asLimit(lines.number(word)) : 0;
    this.noteSet(set);
    if (type === "BV" || type === "LI" || type === "UI") columns.integer[column] = 1;
    if (type !== "UP" && type !== "UI" && type !== "PL") {
      const lower = valued ? value : type === "BV" ? 0 : -Infinity;
      if (lower === Infinity) throw lines.error(`the lower bound of ${quote(name)} cannot be +infinity`);
      this.give(this.lowers, column, lower, set, "lower bound", name);
    }
    if (type !== "LO" && type !== "LI" && type !== "MI") {
      const upper = valued ? value : type === "BV" ? 1 : Infinity;
      if (upper === -Infinity) throw lines.error(`the upper bound of ${quote(name)} cannot be -infinity`);
      this.give(this.uppers, column, upper, set, "upper bound", name);
    }
  }

  private build(): NamedModel {
    if (this.objectiveName !== undefined && !this.hasObjective) {
      throw this.lines.error(`OBJNAME names ${quote(this.objectiveName)}, but no N row has that name`);
    }
    const rowCount = this.rowNames.length;
    this.starts.push(this.entryRows.length);
    const byColumns = {
      start: new Int32Array(this.starts),
      index: new Int32Array(this.entryRows),
      value: new Float64Array(this.entryValues),
    };
    const { start, index, value } = transpose(byColumns, rowCount);
    return {
      name: this.name,
      maximize: this.maximize ?? false,
      offset: 0 - (this.rightSides.get(OBJECTIVE)?.value ?? 0),
      ...this.buildColumns(),
      rowCount,
      rowNames: this.rowNames,
      ...this.buildRowLimits(),
      rowStart: start,
      rowColumn: index,
      rowValue: value,
    };
  }

  private buildColumns() {
    const built = this.columns.build();
    for (let column = 0; column < built.columnCount; column++) {
      const lower = this.lowers.get(column);
      const upper = this.uppers.get(column);
      if (lower) built.lower[column] = lower.value;
      if (upper) built.upper[column] = upper.value;
      else if (!lower && built.integer[column]) built.upper[column] = 1;
      if (lower || !upper || upper.value >= 0) continue;
      built.lower[column] = -Infinity;
      const reason = `${quote(built.columnNames[column])} has a negative upper bound and no lower one, so its lower bound is -infinity`;
      this.warnings.add("negative", upper.line, reason);
    }
    return built;
  }

  /** A range R widens an L row to [b − |R|, b], a G row to [b, b + |R|], and an E row by R on the side of R's sign. */
  private buildRowLimits() {
    const rowLower = new Float64Array(this.rowNames.length);
    const rowUpper = new Float64Array(this.rowNames.length);
    this.rowTypes.forEach((type, row) => {
      const side = this.rightSides.get(row)?.value ?? 0;
      const range = this.ranges.get(row)?.value ?? (type === "E" ? 0 : Infinity);
      const below = type === "L" || (type === "E" && range < 0);
      if (!Number.isFinite(side) && Number.isFinite(range)) {
        throw this.lines.error(
          `the row ${quote(this.rowNames[row])} has a range, so it needs a finite right-hand side`,
        );
      }
      const far = Number.isFinite(range) ? side + (below ? -1 : 1) * Math.abs(range) : below ? -Infinity : Infinity;
      rowLower[row] = below ? far : side;
      rowUpper[row] = below ? side : far;
    });
    return { rowLower, rowUpper };
  }
}
