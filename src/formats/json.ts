/**
 * JSON with errors that people can act on. The text is checked here before `JSON.parse` reads it, because that
 * names no line, sets no limit on nesting, and lets the second of two equal keys win in silence.
 */
import { InputError } from "../base/errors.js";
import { checkLimit, LIMITS } from "../base/limits.js";
import { isObject, wrong } from "../base/values.js";
import { lineAt } from "./text.js";

const SPACE = /[ \t\n]*/y;
const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/y;
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** What people type in JSON's place. */
const SLIPS: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^(?:\/[/*]|#)/, "JSON allows no comments"],
  [/^['‘’“”]/, 'JSON takes straight double quotes (")'],
  [/^```/, "Remove the code fence"],
  [/^-?(?:NaN|Inf)/, "JSON has only finite numbers. For no limit, leave the field out"],
  [/^(?:True|False|None)/, "JSON writes true, false and null in lower case"],
  [/^[-+.\d]/, "Write a number as 0.5, 12 or 1e-3"],
];

/** Takes text whose line ends are all "\n". */
export function parseJson(text: string, file?: string): unknown {
  new Checker(text, file).document();
  return JSON.parse(text);
}

export function looksLikeJson(text: string): boolean {
  return /^(?:(?:```\w*|\/\/.*\n)\s*)?[[{]/.test(text.trimStart());
}

/** One field of a saved result or, if the text is no saved result, all of it. */
export function parseSaved(text: string, field: "allocation" | "variables", file?: string): unknown {
  const value = parseJson(text, file);
  if (!isObject(value) || typeof value[field] !== "object") return value;
  const { version = 1 } = value;
  if (version !== 1) throw wrong(version, "1, the version that this release reads", { file, field: "version" });
  if (value.objective === null) throw new InputError("this result holds no answer", { file });
  return value[field];
}

class Checker {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {}

  document(): void {
    if (this.next() === undefined) throw new InputError("the file is empty", { file: this.file });
    this.value(1);
    if (this.next() !== undefined) throw this.unexpected("the end of the file");
  }

  private value(depth: number): void {
    const first = this.next();
    if (first === '"') this.string();
    else if (first === "{") this.members("}", depth, new Set());
    else if (first === "[") this.members("]", depth);
    else if (!this.skip(LITERAL)) throw this.unexpected("a value");
  }

  /** The items of a list or, with `keys`, the fields of an object. */
  private members(close: string, depth: number, keys?: Set<string>): void {
    if (depth > LIMITS.nesting) checkLimit("nesting", depth, { file: this.file, line: lineAt(this.text, this.at) });
    this.at++;
    for (let more = this.next() !== close; more; ) {
      if (keys) this.key(keys);
      this.value(depth + 1);
      more = this.next() === ",";
      if (!more) break;
      const comma = this.at++;
      if (this.next() === close) throw this.error(comma, "JSON allows no comma after the last item");
    }
    if (this.next() !== close) throw this.unexpected(`a comma or ${close}`);
    this.at++;
  }

  private key(keys: Set<string>): void {
    if (this.next() !== '"') throw this.unexpected("a field's name in double quotes");
    const start = this.at;
    this.string();
    const written = this.text.slice(start, this.at);
    const key = written.includes("\\") ? JSON.stringify(JSON.parse(written)) : written;
    if (keys.has(key)) throw this.error(start, `the field ${key.slice(0, 80)} is given twice. Remove one`);
    keys.add(key);
    if (this.next() !== ":") throw this.unexpected("a colon");
    this.at++;
  }

  private string(): void {
    const start = this.at++;
    do this.skip(PLAIN_TEXT);
    while (this.text[this.at] === "\\" && this.skip(ESCAPE));
    const last = this.text[this.at++];
    if (last === "\\") throw this.error(this.at - 1, "a backslash in text must be written twice");
    if (last === "\n" || last === undefined) throw this.error(start, "the quote is not closed on its line");
    if (last !== '"') throw this.error(this.at - 1, "a tab or control character in text must be escaped, as in \\t");
  }

  /** The next character that is not a space. */
  private next(): string | undefined {
    if (this.text.charCodeAt(this.at) <= 32) this.skip(SPACE);
    return this.text[this.at];
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    const matched = pattern.test(this.text);
    if (matched) this.at = pattern.lastIndex;
    return matched;
  }

  private unexpected(wanted: string): InputError {
    if (this.at >= this.text.length)
      return this.error(this.at, `expected ${wanted}, but the file ends. It may be cut off`);
    const found = this.text.slice(this.at, this.at + 20).split("\n")[0];
    const advice = SLIPS.find(([start]) => start.test(found))?.[1];
    return this.error(this.at, `expected ${wanted}, but found ${JSON.stringify(found)}${advice ? `. ${advice}` : ""}`);
  }

  private error(position: number, reason: string): InputError {
    const column = position - (position > 0 ? this.text.lastIndexOf("\n", position - 1) : -1);
    return new InputError(`at column ${column}, ${reason}`, { file: this.file, line: lineAt(this.text, position) });
  }
}
