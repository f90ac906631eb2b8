/** Cuts an MPS file into lines, and each line into fields: at blanks in free format, by position in fixed format. */
import { InputError } from "../../base/errors.js";
import { quote } from "./shared.js";

/** A line's indent, its first six words and the rest. Every part may be empty, so it never backtracks. */
const FREE_LINE = /([^\S\n]*)(\S*)[^\S\n]*(\S*)[^\S\n]*(\S*)[^\S\n]*(\S*)[^\S\n]*(\S*)[^\S\n]*(\S*)[^\n]*\n?/y;
/** Fixed fields start at columns 2, 5, 15, 25, 40 and 50. A number may run on into the gap after it. */
const FIXED_LINE = /^ (..) (.{8}) {2}(.{8}) {2}(.{14}) (.{8}) {2}(.{23})/;
const FIXED_WIDTH = 72;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[de][+-]?\d+)?$/i;
const LONGEST_NUMBER = 400;
const STAR = 42;
const DOLLAR = 36;
const NINE = 57;

export class MpsLines {
  line = 0;
  indented = false;
  /** The line's first six words, with "" for those it lacks. */
  first = "";
  second = "";
  third = "";
  fourth = "";
  fifth = "";
  sixth = "";
  private start = 0;
  private end = 0;

  constructor(
    private readonly text: string,
    readonly file?: string,
  ) {}

  /** The whole line. */
  get content(): string {
    return this.text.slice(this.start, this.end).trimEnd();
  }

  /** Whether nothing follows this line. */
  get last(): boolean {
    return this.text.slice(this.end).trim() === "";
  }

  /** Moves to the next line that is neither blank nor a comment, if there is one. */
  advance(): boolean {
    const { text } = this;
    while (this.end < text.length) {
      this.start = FREE_LINE.lastIndex = this.end;
      const words = FREE_LINE.exec(text) as RegExpExecArray;
      this.end = FREE_LINE.lastIndex;
      this.line++;
      if (words[2] === "" || text.charCodeAt(this.start) === STAR || words[2] === "*") continue;
      this.indented = words[1] !== "";
      this.first = words[2];
      this.second = words[3];
      this.third = words[4];
      this.fourth = words[5];
      this.fifth = words[6];
      this.sixth = words[7];
      return true;
    }
    return false;
  }

  /** Cuts the line again by position. `coded` says whether its section uses the first field, which is dropped if not. */
  cutFixed(coded: boolean): void {
    let content = this.content;
    for (const start of [39, 14]) if (content.startsWith("$ ", start)) content = content.slice(0, start);
    const match = FIXED_LINE.exec(content.padEnd(FIXED_WIDTH));
    if (!match || (!coded && match[1] !== "  ")) {
      throw this.error(
        "names have spaces, so fields must start at columns 2, 5, 15, 25, 40 and 50, and here they do not",
      );
    }
    const fields = match.slice(coded ? 1 : 2).map((field) => field.trim());
    [this.first, this.second, this.third, this.fourth, this.fifth, this.sixth = ""] = fields;
  }

  /** Whether a word holds nothing: it is absent, or starts a comment. */
  static ends(word: string): boolean {
    return word === "" || word.charCodeAt(0) === DOLLAR;
  }

  expectEnd(word: string): void {
    if (!MpsLines.ends(word)) throw this.error(`unexpected ${quote(word)} after the last field`);
  }

  /** A decimal number, with an E or D exponent, or an infinity. */
  number(word: string): number {
    const value = Number(word);
    // Number() also takes "", 0x10, 0o7 and 0b1, which have no digit or point in second place.
    if (!Number.isNaN(value) && (word.length === 1 || word.charCodeAt(1) <= NINE)) return value;
    if (word.length <= LONGEST_NUMBER && NUMBER.test(word)) return Number(word.replace(/d/i, "e"));
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    throw this.error(
      word === "" ? "a number is missing" : `expected a number such as 1.5 or -2e3, found ${quote(word)}`,
    );
  }

  error(reason: string): InputError {
    return new InputError(reason, { file: this.file, line: Math.max(1, this.line) });
  }
}
