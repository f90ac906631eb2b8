/** Cuts a CPLEX LP file into tokens, and tells section headings from names that look like them. */
import { InputError } from "../../base/errors.js";
import { quote, unsupported } from "./shared.js";

type TokenKind = "number" | "name" | "sign" | "sense" | "other" | "end of file";
export type Heading = "minimize" | "maximize" | "rows" | "bounds" | "general" | "binary" | "end" | Unsupported;
type Unsupported = keyof typeof UNSUPPORTED;

/** Sections that may be present only if they are empty, as some tools always write their headings. */
export const UNSUPPORTED = {
  objectives: "multiple objectives",
  functions: "general constraints",
  piecewise: "piecewise-linear functions",
  semi: "semicontinuous variables",
  sos: "special ordered sets (SOS)",
};

/** Blanks and operators, with the typeset minus, dash, ≤ and ≥ that a word processor puts in. */
const NOT_IN_NAME = String.raw`\s+\-<>=:\\*^\u2212\u2013\u2264\u2265`;
/** Groups: a number, a name (which a comma or a semicolon cannot end), a sign, a sense, anything else. */
const TOKEN = new RegExp(
  String.raw`((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)|([^${NOT_IN_NAME}.,;/[\]][^${NOT_IN_NAME}]*(?<![,;]))|(\+|-(?!>))|(=[<>]|<(?!->)=?|[>=]=?)|(<?->|\S)`,
  "y",
);
const KINDS: readonly TokenKind[] = ["number", "name", "sign", "sense", "other"];
/** A row's name may hold more than a variable's, since its colon marks it. */
const LABEL = /([^\s:<>=\\]+)[^\S\n]*:/y;
/** What must follow a word at once for it to be a variable's or a row's name, whatever it spells. */
const NAME_FOLLOWS = /[^\S\n]*(?:[<>=]|:[^\S\n]*[^\s\\]|free(?!\S))/iy;
const SIGN_OR_COLON_FOLLOWS = /[^\S\n]*[+\-:]/y;
const LINE_ENDS = /[^\S\n]*(?:[\n\\]|$)/y;
const LONE_NUMBER = /(?:[+-][^\S\n]*)?(?:[\d.]+(?:e[+-]?\d+)?|inf(?:inity)?)[^\S\n]*(?:[\n\\]|$)/iy;

/** Gurobi writes how lazy the rows are after their heading. It ends the line, unlike a row's first coefficient. */
const LAZY_LEVEL = String.raw`(?:[^\S\n]+-?\d+(?=[^\S\n]*(?:[\n\\]|[^\s:<>=\\]+[^\S\n]*:)))?`;

const HEADINGS: readonly (readonly [Heading, string])[] = [
  ["objectives", String.raw`m(?:in|ax)\w*\s+multi-objectives`],
  ["functions", "general[ \t]+constraints?|gencons|genconstrs?"],
  ["piecewise", "pwl(?:obj)?"],
  ["minimize", "min(?:imi[sz]e|imum)?"],
  ["maximize", "max(?:imi[sz]e|imum)?"],
  ["rows", String.raw`subject\s+to|such\s+that|s\.t\.?|st\.?|lazy\s+constraints${LAZY_LEVEL}|user\s+cuts`],
  ["bounds", "bounds?"],
  ["general", "gen(?:erals?)?|int(?:egers?)?"],
  ["binary", "bin(?:ary|aries)?"],
  ["semi", "semi-?continuous|semi-?integers?|semis?"],
  ["sos", "sos[12]?"],
  ["end", "end"],
];
const HEADING = new RegExp(
  String.raw`(?:${HEADINGS.map(([, words]) => `(${words})`).join("|")})(?![^\s+\-:\\])(?:[^\S\n]*:)?`,
  "iy",
);

const NEWLINE = 10;
const SPACE = 32;
const BACKSLASH = 92;
const LAST_ASCII = 127;

export class LpTokens {
  kind: TokenKind = "other";
  word = "";
  line = 1;
  /** The token's distance from the start of its line if it is the first there, or else −1. */
  indent = 0;
  /** The line of the token before. */
  previousLine = 1;
  private start = 0;
  private end = 0;
  private headingIndent = 0;
  private headingLine = 0;

  constructor(
    private readonly text: string,
    readonly file?: string,
  ) {
    this.advance();
  }

  /** Whether the token is first on its line, and set no further in than the last heading. */
  get outdented(): boolean {
    return this.indent >= 0 && this.indent <= this.headingIndent;
  }

  get endsLine(): boolean {
    return this.matchAt(LINE_ENDS, this.end) !== null;
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  advance(): void {
    const { text } = this;
    let position = this.end;
    let lineStart = position === 0 ? 0 : -1;
    this.previousLine = this.line;
    for (; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (code === NEWLINE) {
        this.line++;
        lineStart = position + 1;
      } else if (code === BACKSLASH) {
        const lineEnd = text.indexOf("\n", position);
        position = (lineEnd < 0 ? text.length : lineEnd) - 1;
      } else if (code > SPACE && (code <= LAST_ASCII || text[position].trim() !== "")) break;
    }
    this.indent = lineStart < 0 ? -1 : position - lineStart;
    const match = this.matchAt(TOKEN, position);
    let group = 1;
    while (match && match[group] === undefined) group++;
    this.kind = match ? KINDS[group - 1] : "end of file";
    this.word = match ? match[0] : "";
    if (!match) this.line = this.previousLine;
    this.start = position;
    this.end = position + this.word.length;
  }

  /** Whether a signed number is all that is left of the line. */
  get atLoneNumber(): boolean {
    return this.matchAt(LONE_NUMBER, this.start) !== null;
  }

  get atLabel(): boolean {
    return this.matchAt(LABEL, this.start) !== null;
  }

  /** Takes "name:" if it comes next. */
  takeLabel(): string | undefined {
    const match = this.matchAt(LABEL, this.start);
    if (match) this.skip(match);
    return match?.[1];
  }

  /**
   * The heading that starts here, if one does. A keyword is a name instead where what follows shows it to be one,
   * or where a variable has that name and it is set further in than a heading.
   */
  heading(section: Heading | undefined, variables: ReadonlyMap<string, number>): Heading | undefined {
    const match = this.kind === "name" ? this.matchAt(HEADING, this.start) : null;
    if (!match) return undefined;
    const [meaning] = HEADINGS[match.slice(1).findIndex((group) => group !== undefined)];
    const inObjective = section === "minimize" || section === "maximize";
    const certain = section === undefined || /\w\s+\w/.test(match[0]) || (inObjective && meaning === "rows");
    if (!certain) {
      const known = variables.has(this.word);
      if (meaning === "minimize" || meaning === "maximize" || meaning === "rows") {
        if (known || !this.outdented || !this.endsLine) return undefined;
      }
      // A file cut off in the middle of a name such as "ending" must not pass for whole.
      if (this.end === this.text.length && !this.outdented && this.line > this.headingLine) return undefined;
      if (this.matchAt(NAME_FOLLOWS, this.end)) return undefined;
      const goesOn = meaning !== "semi" && this.matchAt(SIGN_OR_COLON_FOLLOWS, this.end) !== null;
      if ((known || goesOn) && !this.outdented) return undefined;
      if (goesOn && !match[0].endsWith(":") && (known || meaning !== "bounds")) return undefined;
      if (known && (section === "general" || section === "binary") && meaning !== "end") {
        throw this.error(`${quote(this.word)} could be a variable or a heading. Indent the variable, or rename it`);
      }
    }
    if (meaning === "objectives") throw this.error(unsupported(UNSUPPORTED.objectives));
    return meaning;
  }

  /** Moves past the heading that `heading` found. */
  takeHeading(): void {
    this.headingLine = this.line;
    if (this.indent >= 0) this.headingIndent = this.indent;
    this.skip(this.matchAt(HEADING, this.start) as RegExpExecArray);
  }

  private skip(match: RegExpExecArray): void {
    this.end = this.start + match[0].length;
    for (const character of match[0]) if (character === "\n") this.line++;
    this.advance();
  }

  private matchAt(pattern: RegExp, position: number): RegExpExecArray | null {
    pattern.lastIndex = position;
    return pattern.exec(this.text);
  }

  error(reason: string, line = this.line): InputError {
    return new InputError(reason, { file: this.file, line });
  }

  /** The error for a token that does not belong here. */
  unexpected(expected: string): InputError {
    const { word } = this;
    if (this.kind === "end of file") return this.error("the file ends here without End, so it may be cut off");
    if (word === "[" || word === "^" || word === "*") return this.error(unsupported("quadratic terms"));
    if (word.endsWith("->")) return this.error(unsupported("indicator rows"));
    const hint = word === ";" ? ". This is not CPLEX LP format, which has no semicolons" : "";
    return this.error(`expected ${expected}, found ${quote(word)}${hint}`);
  }
}
