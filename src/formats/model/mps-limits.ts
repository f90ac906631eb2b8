/** The sections of an MPS file that give limits: RHS and RANGES for rows, and BOUNDS for columns. */

import { suggestion } from "../../base/values.js";
import { MpsLines } from "./mps-lines.js";
import { DROPPED, type MpsRows, OBJECTIVE } from "./mps-rows.js";
import { asLimit, type ColumnList, quote, unsupported, type Warnings } from "./shared.js";

/** Values of one kind (right-hand sides, lower bounds, …) by index, each with the set and the line that gave it. */
type Given = Map<number, { readonly value: number; readonly set: string; readonly line: number }>;

export class MpsLimits {
  /** By section. */
  private readonly firstSets = new Map<string, string>();
  private readonly rightSides: Given = new Map();
  private readonly ranges: Given = new Map();
  private readonly lowers: Given = new Map();
  private readonly uppers: Given = new Map();

  constructor(
    private readonly lines: MpsLines,
    private readonly fixed: boolean,
    private readonly warnings: Warnings,
    private readonly rows: MpsRows,
    private readonly columns: ColumnList,
  ) {}

  /** The objective's constant: minus its row's right-hand side. */
  get offset(): number {
    return 0 - (this.rightSides.get(OBJECTIVE)?.value ?? 0);
  }

  /** A line of RHS or RANGES: a set's name, which may be left out, and one or two pairs of a row and a value. */
  readRowValues(section: "RHS" | "RANGES"): void {
    const { lines } = this;
    if (this.fixed) lines.cutFixed(false);
    const words = [lines.first, lines.second, lines.third, lines.fourth, lines.fifth, lines.sixth];
    const comment = words.findIndex((word, k) => k > 1 && this.rows.isComment(word));
    if (comment >= 0) words.fill("", comment);
    const even = words.indexOf("") % 2 === 0;
    if (!this.fixed && even && (this.rows.indexOf.has(words[0]) || !this.rows.indexOf.has(words[1]))) words.unshift("");
    this.noteSet(section, words[0]);
    this.setRowValue(section, words[0], words[1], words[2]);
    if (words[3] !== "" || words[4] !== "") this.setRowValue(section, words[0], words[3], words[4]);
    lines.expectEnd(words[5]);
  }

  private setRowValue(section: "RHS" | "RANGES", set: string, rowName: string, word: string): void {
    const { lines } = this;
    const row = this.rows.find(rowName);
    const value = asLimit(lines.number(word));
    if (section === "RANGES") {
      if (row >= 0) this.give(this.ranges, row, value, set, "range", rowName);
      else this.warnings.add("range", lines.line, `the range on the N row ${quote(rowName)} is ignored`);
    } else if (row !== DROPPED) {
      const open = this.rows.types[row] === (value > 0 ? "L" : "G");
      if (!Number.isFinite(value) && !open)
        throw lines.error(`the row ${quote(rowName)} needs a finite right-hand side`);
      this.give(this.rightSides, row, value, set, "right-hand side", rowName);
    }
  }

  private noteSet(section: string, set: string): void {
    if (!this.firstSets.has(section)) this.firstSets.set(section, set);
    if (set === this.firstSets.get(section)) return;
    const reason = `${section} has a second set, ${quote(set)}. The sets are merged, and the first value given wins`;
    this.warnings.add(section, this.lines.line, reason);
  }

  private give(given: Given, index: number, value: number, set: string, what: string, name: string): void {
    const first = given.get(index);
    if (!first) given.set(index, { value, set, line: this.lines.line });
    else if (first.set === set && first.value !== value) {
      throw this.lines.error(`${quote(name)} was given another ${what} on line ${first.line}. Keep one of them`);
    }
  }

  readBound(): void {
    const { lines, columns } = this;
    if (this.fixed) lines.cutFixed(true);
    const type = lines.first.toUpperCase();
    if (type === "SC" || type === "SI") throw lines.error(unsupported("semicontinuous variables"));
    const valued = type === "UP" || type === "LO" || type === "FX" || type === "LI" || type === "UI";
    if (!valued && type !== "BV" && type !== "FR" && type !== "MI" && type !== "PL") {
      throw lines.error(`a bound's type is UP, LO, FX, FR, MI, PL, BV, LI or UI, not ${quote(lines.first)}`);
    }
    let { second: set, third: name, fourth: word } = lines;
    if (!this.fixed && MpsLines.ends(word) && this.lacksSetName(set, name, valued)) {
      [set, name, word] = ["", set, name];
    } else lines.expectEnd(lines.fifth);
    const column = columns.indexOf.get(name) ?? this.addUnlistedColumn(name);
    const value = valued || !MpsLines.ends(word) ? asLimit(lines.number(word)) : 0;
    this.noteSet("BOUNDS", set);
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

  /** Whether the two words after a bound's type are a column and its value, if any, rather than a set and a column. */
  private lacksSetName(second: string, third: string, valued: boolean): boolean {
    const known = this.columns.indexOf;
    if (known.has(second)) return valued || !known.has(third);
    if (second === this.firstSets.get("BOUNDS") || known.has(third)) return false;
    return MpsLines.ends(third) || !Number.isNaN(Number(third));
  }

  /** Some tools leave a column with no entries out of COLUMNS. It may as well be a slip, hence the warning. */
  private addUnlistedColumn(name: string): number {
    const { lines } = this;
    if (name === "") throw lines.error("the column's name is missing");
    const reason = `the column ${quote(name)} is not listed in COLUMNS${suggestion(name, this.warnings.has("unlisted") ? [] : this.columns.names)}`;
    this.warnings.add(
      "unlisted",
      lines.line,
      `${reason}${reason.endsWith("?") ? "" : "."} It is read as a new variable, in no row`,
    );
    return this.columns.add(name);
  }

  buildColumns() {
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
  buildRowLimits() {
    const rowLower = new Float64Array(this.rows.names.length);
    const rowUpper = new Float64Array(this.rows.names.length);
    this.rows.types.forEach((type, row) => {
      const side = this.rightSides.get(row)?.value ?? 0;
      const range = this.ranges.get(row)?.value ?? (type === "E" ? 0 : Infinity);
      const below = type === "L" || (type === "E" && range < 0);
      if (!Number.isFinite(side) && Number.isFinite(range)) {
        throw this.lines.error(
          `the row ${quote(this.rows.names[row])} has a range, so it needs a finite right-hand side`,
        );
      }
      const far = Number.isFinite(range) ? side + (below ? -1 : 1) * Math.abs(range) : below ? -Infinity : Infinity;
      rowLower[row] = below ? far : side;
      rowUpper[row] = below ? side : far;
    });
    return { rowLower, rowUpper };
  }
}
