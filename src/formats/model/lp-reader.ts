/**
 * Reads the CPLEX LP format: an objective, rows, bounds, and lists of general and binary variables.
 *
 * Invariant: every token is either understood or refused, so the model returned is the model in the file.
 */
import { nearestName } from "../../base/spelling.js";
import { type NamedModel, RowList } from "../../lp/model.js";
import type { Input, ReadOptions } from "../text.js";
import { type Heading, LpTokens, UNSUPPORTED } from "./lp-tokens.js";
import {
  asLimit,
  ColumnList,
  checkSize,
  claimName,
  INFINITE_FROM,
  modelText,
  quote,
  unsupported,
  Warnings,
} from "./shared.js";

/** Which side of a comparison is the smaller: −1 for ≤, 1 for ≥, 0 for =. */
type Sense = -1 | 0 | 1;

const INFINITY = /^inf(inity)?$/i;
/** The headings that can follow a list of variables, and are long enough for a misspelling to show. */
const LONG_HEADINGS = ["binary", "binaries", "general", "generals", "integers", "bounds", "semicontinuous"];

export function readLp(input: Input, options: ReadOptions = {}): NamedModel {
  const text = modelText(input, options.file);
  const reader = new LpReader(new LpTokens(text, options.file));
  const model = reader.read(/^\\ ?Problem name: *(.*)/im.exec(text.slice(0, 1000))?.[1].trim() ?? "");
  reader.warnings.report(options);
  return model;
}

class LpReader {
  readonly warnings = new Warnings();
  private section: Heading | undefined;
  /** Whether the list of variables being read is set further in than its heading. */
  private listIndented = false;
  /** Undefined until an objective is read. Without one, any answer is optimal. */
  private maximize: boolean | undefined;
  private offset = 0;
  private readonly columns = new ColumnList();
  private readonly rows = new RowList();
  private readonly rowNames = new Map<string, number>();
  private rowCount = 0;
  private entryCount = 0;
  private readonly binaries: number[] = [];
  private readonly lowerGiven = new Set<number>();
  /** The line of each negative upper bound, by column. */
  private readonly negativeUppers = new Map<number, number>();
  /** The expression last read: its columns in order, each one's summed coefficient, and its constant. */
  private readonly termColumns: number[] = [];
  private readonly coefficients: number[] = [];
  private constant = 0;
  private expressionCount = 0;
  private readonly lastExpression: number[] = [];
  /** The limits that the comparisons of the row or bound being read have set. */
  private lower: number | undefined;
  private upper: number | undefined;

  constructor(private readonly tokens: LpTokens) {}

  read(name: string): NamedModel {
    const { tokens, columns } = this;
    if (tokens.is("end of file")) throw tokens.error("holds no model. An LP file starts with Minimize or Maximize");
    const first = this.heading();
    if (first !== "minimize" && first !== "maximize" && first !== "rows")
      throw tokens.unexpected("Minimize, Maximize or Subject To to start an LP file");
    while (this.section !== "end") this.readStatement();
    if (!tokens.is("end of file")) throw tokens.error(`found ${quote(tokens.word)} after End`);
    this.settleBounds();
    const rows = this.rows.build();
    const rowNames = rows.rowNames.map((given, row) => given || claimName(`c${row + 1}`, this.rowNames));
    if (this.maximize === undefined)
      this.warnings.add("objective", 1, "there is no objective, so any answer is optimal");
    return { name, maximize: this.maximize ?? false, offset: this.offset, ...columns.build(), ...rows, rowNames };
  }

  private heading(): Heading | undefined {
    return this.tokens.heading(this.section, this.columns.indexOf);
  }

  private enter(section: Heading): void {
    this.section = section;
    this.listIndented = false;
    this.tokens.takeHeading();
  }

  private readStatement(): void {
    const { tokens, section } = this;
    const heading = this.heading();
    if (heading === "minimize" || heading === "maximize") this.readObjective(heading);
    else if (heading) this.enter(heading);
    else if (tokens.is("end of file")) throw tokens.unexpected("End");
    else if (section === "rows") this.readRow();
    else if (section === "bounds") this.readBound();
    else if (section === "general" || section === "binary") this.readInteger();
    else throw tokens.error(unsupported(UNSUPPORTED[section as keyof typeof UNSUPPORTED]));
  }

  private readObjective(sense: "minimize" | "maximize"): void {
    const { tokens } = this;
    if (this.maximize !== undefined) throw tokens.error(unsupported(UNSUPPORTED.objectives));
    this.maximize = sense === "maximize";
    this.enter(sense);
    if (!this.heading()) tokens.takeLabel();
    this.readExpression();
    for (const column of this.termColumns) this.columns.cost[column] = this.coefficients[column];
    this.offset = this.constant;
    if (!Number.isFinite(this.offset))
      throw tokens.error("the objective's constant must be finite", tokens.previousLine);
    if (!this.heading()) throw tokens.unexpected("+, - or Subject To");
  }

  private column(name: string): number {
    const known = this.columns.indexOf.get(name);
    if (known !== undefined) return known;
    this.checkSize(1);
    this.coefficients.push(0);
    this.lastExpression.push(0);
    return this.columns.add(name);
  }

  private checkSize(newVariables: number): void {
    const { file, line } = this.tokens;
    checkSize(this.columns.names.length + newVariables, this.rowCount, this.entryCount, file, line);
  }

  /** Takes any signs, and returns their product, or 0 if there are none. */
  private readSigns(): number {
    const { tokens } = this;
    let sign = 0;
    for (; tokens.kind === "sign"; tokens.advance()) sign = (sign || 1) * (tokens.word === "-" ? -1 : 1);
    return sign;
  }

  private atNumber(): boolean {
    return this.tokens.kind === "number" || INFINITY.test(this.tokens.word);
  }

  private takeNumber(): number {
    const { tokens } = this;
    const value = tokens.kind === "number" ? Number(tokens.word) : Infinity;
    tokens.advance();
    return value;
  }

  /** A name is a variable unless it starts a line and heads a section. */
  private atVariable(): boolean {
    return this.tokens.kind === "name" && !(this.tokens.indent >= 0 && this.heading());
  }

  /** Reads a sum of terms, which may be empty. Terms in one variable add up, and so do constants. */
  private readExpression(): void {
    const { tokens } = this;
    this.termColumns.length = 0;
    this.constant = 0;
    this.expressionCount++;
    for (let first = true; first || tokens.kind === "sign"; first = false) {
      const sign = this.readSigns();
      const numbered = this.atNumber();
      const value = (sign || 1) * (numbered ? this.takeNumber() : 1);
      const starred = numbered && tokens.word === "*";
      if (starred) tokens.advance();
      if (this.atVariable()) this.addTerm(value);
      else if (numbered && !starred) this.constant += value;
      else if (sign !== 0 || starred) throw tokens.unexpected("a number or a variable");
    }
    if (Number.isNaN(this.constant)) throw tokens.error("infinities cannot be added up");
  }

  private addTerm(value: number): void {
    const { tokens, coefficients } = this;
    const column = this.column(tokens.word);
    if (this.lastExpression[column] === this.expressionCount) coefficients[column] += value;
    else {
      this.lastExpression[column] = this.expressionCount;
      coefficients[column] = value;
      this.termColumns.push(column);
    }
    if (!(Math.abs(coefficients[column]) < INFINITE_FROM)) {
      throw tokens.error(`the coefficient of ${quote(tokens.word)} must be below 1e20 in size`);
    }
    tokens.advance();
  }

  private readSense(expected: string): Sense {
    const { tokens } = this;
    if (tokens.kind !== "sense") throw tokens.unexpected(expected);
    const sense = tokens.word.includes("<") ? -1 : tokens.word.includes(">") ? 1 : 0;
    tokens.advance();
    return sense;
  }

  private readLimit(): number {
    const sign = this.readSigns() || 1;
    if (!this.atNumber()) throw this.tokens.unexpected("a number (variables go on the other side)");
    return sign * this.takeNumber();
  }

  /** Records "expression sense limit". */
  private compare(sense: number, given: number): void {
    const { tokens } = this;
    const limit = asLimit(given) + 0;
    if ((sense >= 0 && this.lower !== undefined) || (sense <= 0 && this.upper !== undefined)) {
      throw tokens.error("two comparisons must point the same way, as in 1 <= x <= 5", tokens.previousLine);
    }
    if (sense >= 0) this.lower = limit;
    if (sense <= 0) this.upper = limit;
    if (this.lower === Infinity || this.upper === -Infinity) {
      throw tokens.error("no value can meet this infinite limit. Check its sign", tokens.previousLine);
    }
  }

  private forgetLimits(): void {
    this.lower = this.upper = undefined;
  }

  /** [name:] [limit sense] expression [sense limit], with at least one comparison. */
  private readRow(): void {
    const { tokens, rows, termColumns } = this;
    const { line } = tokens;
    const label = tokens.takeLabel();
    this.forgetLimits();
    this.readExpression();
    const sense = this.readSense("+, -, <=, >= or =");
    const left = this.constant;
    if (termColumns.length > 0) this.compare(sense, this.readLimit() - this.finiteConstant());
    else this.readReversedRow(left, sense);
    // Otherwise "x >= 2 y", with a row on the next line, would pass for two other rows.
    if (tokens.indent < 0 && !tokens.is("end of file") && !tokens.atLabel && !this.heading()) {
      throw tokens.unexpected("a new line after the right-hand side, which must be one number");
    }
    this.rowCount++;
    this.entryCount += termColumns.length;
    this.checkSize(0);
    for (const column of termColumns) rows.push(column, this.coefficients[column]);
    const name = label === undefined ? "" : claimName(label, this.rowNames);
    if (label !== undefined && name !== label) {
      this.warnings.add("row", line, `a second row is named ${quote(label)}, and becomes ${quote(name)}`);
    }
    rows.close(this.lower ?? -Infinity, this.upper ?? Infinity, name);
  }

  /** What follows "limit sense": an expression and perhaps a second comparison, or a number alone in an empty row. */
  private readReversedRow(left: number, sense: Sense): void {
    const { tokens } = this;
    if (tokens.atLoneNumber) {
      this.compare(sense, this.readLimit() - this.finiteConstant());
      return;
    }
    this.readExpression();
    if (this.termColumns.length === 0 && !tokens.is("sense")) throw tokens.unexpected("a variable");
    const constant = this.finiteConstant();
    this.compare(-sense, left - constant);
    if (tokens.is("sense")) this.compare(this.readSense("a comparison"), this.readLimit() - constant);
  }

  private finiteConstant(): number {
    if (Number.isFinite(this.constant)) return this.constant;
    throw this.tokens.error("a constant among a row's terms must be finite", this.tokens.previousLine);
  }

  /** "x free", or [limit sense] x [sense limit] with at least one comparison. */
  private readBound(): void {
    const { tokens, columns } = this;
    this.forgetLimits();
    const reversed = tokens.is("sign") || this.atNumber();
    if (reversed) {
      const limit = this.readLimit();
      this.compare(-this.readSense("<=, >= or = (a bound's variable has no coefficient)"), limit);
    }
    if (!tokens.is("name")) throw tokens.unexpected("a variable");
    const column = this.listedColumn();
    if (!reversed && tokens.word.toLowerCase() === "free") {
      tokens.advance();
      [this.lower, this.upper] = [-Infinity, Infinity];
    } else if (!reversed || tokens.is("sense")) this.compare(this.readSense("<=, >=, = or free"), this.readLimit());
    if (this.lower !== undefined) {
      columns.lower[column] = this.lower;
      this.lowerGiven.add(column);
    }
    if (this.upper !== undefined) {
      columns.upper[column] = this.upper;
      if (this.upper < 0) this.negativeUppers.set(column, tokens.previousLine);
    }
  }

  private readInteger(): void {
    const { tokens, columns } = this;
    if (!tokens.is("name")) throw tokens.unexpected("a variable");
    if (this.atMisspeltHeading()) {
      throw tokens.error(`${quote(tokens.word)} is neither a heading nor a variable of the model`);
    }
    if (tokens.indent >= 0) this.listIndented = !tokens.outdented;
    const column = this.listedColumn();
    columns.integer[column] = 1;
    if (this.section === "binary") this.binaries.push(column);
  }

  /** A new name alone on its line is an unused variable, unless its place or its spelling is that of a heading. */
  private atMisspeltHeading(): boolean {
    const { outdented, endsLine, word } = this.tokens;
    if (!outdented || !endsLine || this.columns.indexOf.has(word)) return false;
    return this.listIndented || (!/[\d_]/.test(word) && nearestName(word, LONG_HEADINGS) !== undefined);
  }

  /** Takes a variable's name in a section after the rows, where a new name may be a slip. */
  private listedColumn(): number {
    const { tokens } = this;
    if (!this.columns.indexOf.has(tokens.word)) {
      this.warnings.add("unused", tokens.line, `${quote(tokens.word)} is not in the objective or in any row`);
    }
    const column = this.column(tokens.word);
    tokens.advance();
    return column;
  }

  private settleBounds(): void {
    const { lower, upper, names } = this.columns;
    for (const column of this.binaries) {
      lower[column] = Math.max(lower[column], 0);
      upper[column] = Math.min(upper[column], 1);
    }
    for (const [column, line] of this.negativeUppers) {
      if (this.lowerGiven.has(column) || upper[column] >= 0) continue;
      const reason = `${quote(names[column])} has a negative upper bound but keeps its lower bound of 0, so no value fits`;
      this.warnings.add("negative", line, reason);
    }
  }
}
