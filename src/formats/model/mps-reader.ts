/**
 * Reads MPS, free or fixed. One parser serves both: the file is read with fields cut at blanks, and if that fails
 * (names hold spaces, or are left blank), again with fields cut by position.
 *
 * Invariant: every line is either understood or refused, so the model returned is the model in the file.
 */
import { InputError } from "../../base/errors.js";
import type { NamedModel } from "../../lp/model.js";
import { transpose } from "../../lp/stream.js";
import { type Input, lineAt, type ReadOptions } from "../text.js";
import { MpsLimits } from "./mps-limits.js";
import { MpsLines } from "./mps-lines.js";
import { DROPPED, MpsRows, OBJECTIVE } from "./mps-rows.js";
import { ColumnList, checkSize, INFINITE_FROM, modelText, quote, unsupported, Warnings } from "./shared.js";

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

/** These may be present only if they are empty, as some tools always write their headings. */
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

/** PuLP gives the sense in a comment only, at the head of the file. Other solvers ignore it too. */
const PULP_MAXIMIZE = /^\* ?SENSE: ?Max/im;
const HEAD_LENGTH = 1000;
const COMMENT_IS_NO_SENSE =
  'a comment says to maximise, but the model is minimised. To maximise it, add the line "OBJSENSE MAX" before ROWS';

export function readMps(input: Input, options: ReadOptions = {}): NamedModel {
  const text = modelText(input, options.file);
  let fault: InputError | undefined;
  for (const fixed of [false, true]) {
    const reader = new MpsReader(new MpsLines(text, options.file), fixed);
    try {
      const model = reader.read();
      const comment = model.maximize ? -1 : text.slice(0, HEAD_LENGTH).search(PULP_MAXIMIZE);
      if (comment >= 0) reader.warnings.add("sense", lineAt(text, comment), COMMENT_IS_NO_SENSE);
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

class MpsReader {
  readonly warnings = new Warnings();
  private section: Section = "start";
  /** The last heading as it was written, which tells apart the sections that are read alike or not at all. */
  private heading = "";
  private readonly seen = new Set<Section>();
  private name = "";
  private maximize: boolean | undefined;
  private readonly rows: MpsRows;
  private readonly columns = new ColumnList();
  private readonly limits: MpsLimits;
  /** The last column with an entry in each row, at the row's index + 1, so that the objective's is first. */
  private readonly lastColumn = [-1];
  private column = -1;
  private columnName = "";
  private betweenMarkers = false;
  private readonly starts: number[] = [];
  private readonly entryRows: number[] = [];
  private readonly entryValues: number[] = [];

  constructor(
    private readonly lines: MpsLines,
    private readonly fixed: boolean,
  ) {
    this.rows = new MpsRows(lines, fixed, this.warnings);
    this.limits = new MpsLimits(lines, fixed, this.warnings, this.rows, this.columns);
  }

  read(): NamedModel {
    const { lines } = this;
    try {
      while (this.section !== "ENDATA" && lines.advance()) {
        const mayBeHeading = !lines.indented || lines.second === "" || !this.seen.has("ROWS");
        if (!(mayBeHeading && this.readHeading())) this.readData();
        checkSize(this.columns.names.length, this.rows.indexOf.size - 1, this.entryRows.length, lines.file, lines.line);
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
      if (lines.indented || !(UNSUPPORTED_SECTIONS[word] || SECTIONS[word])) this.refuseUnsupported();
      if (lines.indented) continue;
      this.heading = word;
      if (word !== "NAME" && word !== "ENDATA" && SECTIONS[word]) throw lines.error(`${word} comes after ENDATA`);
    }
    return model;
  }

  private refuseUnsupported(): void {
    const feature = UNSUPPORTED_SECTIONS[this.heading];
    if (feature) throw this.lines.error(unsupported(feature));
  }

  /** Starts a section if this line heads one. Free format lets data start in column 1 too. */
  private readHeading(): boolean {
    const { lines, seen } = this;
    const long = lines.third !== "" && !MpsLines.ends(lines.second);
    if (long && seen.has("ROWS") && lines.first !== "CSECTION") return false;
    const word = lines.first.toUpperCase();
    const section = SECTIONS[word];
    if (section || UNSUPPORTED_SECTIONS[word]) this.heading = word;
    if (UNSUPPORTED_SECTIONS[word]) return true;
    if (!section) {
      this.refuseUnsupported();
      if (lines.second !== "" || lines.indented || !seen.has("ROWS") || this.section === "OBJSENSE") return false;
      throw lines.error(`unknown section ${quote(lines.first)}. Expected ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA`);
    }
    if (this.section === "OBJSENSE" && this.maximize === undefined) throw lines.error("OBJSENSE lacks MAX or MIN");
    const needed = section === "COLUMNS" ? "ROWS" : /RHS|RANGES|BOUNDS|ENDATA/.test(section) ? "COLUMNS" : undefined;
    if (needed && !seen.has(needed)) throw lines.error(`${word} comes before any ${needed} section`);
    if (section === "ROWS" && seen.has("COLUMNS")) throw lines.error(`${word} must come before COLUMNS`);
    if (section === "OBJNAME" && seen.has("ROWS")) throw lines.error("OBJNAME must come before ROWS");
    this.section = section;
    seen.add(section);
    const rest = lines.content.trim().slice(word.length).trim();
    if (section === "NAME") this.name = rest;
    else if (section === "OBJSENSE" && rest !== "") this.readSense(rest);
    else if (section === "OBJNAME" && rest !== "") this.rows.objectiveName = rest;
    else if (!MpsLines.ends(rest)) throw lines.error(`unexpected ${quote(rest)} after ${word}`);
    return true;
  }

  private readData(): void {
    const { lines, section } = this;
    this.refuseUnsupported();
    if (section === "COLUMNS") this.readColumn();
    else if (section === "ROWS") {
      if (this.rows.read(this.heading === "LAZYCONS")) this.lastColumn.push(-1);
    } else if (section === "BOUNDS") this.limits.readBound();
    else if (section === "RHS" || section === "RANGES") this.limits.readRowValues(section);
    else if (section === "OBJSENSE" && this.maximize === undefined) this.readSense(lines.content.trim());
    else if (section === "OBJNAME" && this.rows.objectiveName === undefined)
      this.rows.objectiveName = lines.content.trim();
    else throw lines.error(`expected an MPS section such as NAME or ROWS, found ${quote(lines.content.trim())}`);
  }

  private readSense(word: string): void {
    if (!/^(max|min)(imi[sz]e|imum)?$/i.test(word)) throw this.lines.error(`expected MAX or MIN, found ${quote(word)}`);
    this.maximize = /^max/i.test(word);
  }

  private readColumn(): void {
    const { lines } = this;
    if (this.readMarker()) return;
    if (this.fixed) lines.cutFixed(false);
    // In fixed format, a blank name continues the column above.
    if (lines.first !== this.columnName && lines.first !== "") this.startColumn(lines.first);
    if (this.column < 0) throw lines.error("the column's name is missing");
    if (this.rows.isComment(lines.second) && (lines.second !== "" || this.fixed)) return;
    this.addEntry(lines.second, lines.third);
    if (lines.fourth === "" ? lines.fifth === "" : this.rows.isComment(lines.fourth)) return;
    this.addEntry(lines.fourth, lines.fifth);
    lines.expectEnd(lines.sixth);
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
    this.startColumnsUpTo(this.column);
  }

  /** Columns that only BOUNDS has named start, and end, here too. */
  private startColumnsUpTo(last: number): void {
    while (this.starts.length <= last) this.starts.push(this.entryRows.length);
  }

  private addEntry(rowName: string, word: string): void {
    const { lines, column } = this;
    const row = this.rows.find(rowName);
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

  private build(): NamedModel {
    if (this.rows.objectiveName !== undefined && !this.rows.hasObjective) {
      throw this.lines.error(`OBJNAME names ${quote(this.rows.objectiveName)}, but no N row has that name`);
    }
    const rowCount = this.rows.names.length;
    this.startColumnsUpTo(this.columns.names.length);
    const byColumns = {
      start: new Int32Array(this.starts),
      index: new Int32Array(this.entryRows),
      value: new Float64Array(this.entryValues),
    };
    const { start, index, value } = transpose(byColumns, rowCount);
    return {
      name: this.name,
      maximize: this.maximize ?? false,
      offset: this.limits.offset,
      ...this.limits.buildColumns(),
      rowCount,
      rowNames: this.rows.names,
      ...this.limits.buildRowLimits(),
      rowStart: start,
      rowColumn: index,
      rowValue: value,
    };
  }
}
