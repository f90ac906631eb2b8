/** What the readers and writers of MPS and LP share. */

import { InputError } from "../../base/errors.js";
import { checkLimit, LIMITS } from "../../base/limits.js";
import { type ModelSource, validModel } from "../../general/validate.js";
import { isStream, type ModelStream, streamOf } from "../../lp/stream.js";
import { type Input, lineAt, type ReadOptions, textOf } from "../text.js";

/** Both formats write an absent limit as a huge number. */
export const INFINITE_FROM = 1e20;
const LONGEST_QUOTE = 60;

export function asLimit(value: number): number {
  return Math.abs(value) >= INFINITE_FROM ? value * Infinity : value;
}

export function numberText(limit: number): string {
  return String(Number.isFinite(limit) ? limit : Math.sign(limit) * 1e30);
}

/** A piece of the input as a message shows it. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function unsupported(feature: string): string {
  return `${feature} are not supported: dtrap solves linear models with continuous and integer variables`;
}

export function streamToWrite(model: ModelSource | ModelStream): ModelStream {
  return isStream(model) ? model : streamOf(validModel(model));
}

/** The text with "\n" for every line end, and no line past the limit. */
export function modelText(input: Input, file?: string): string {
  const text = textOf(input, file);
  const colour = text.indexOf("\x1b[");
  if (colour >= 0) {
    const reason = "holds a terminal's colour codes. Save the model itself, not a coloured listing of it";
    throw new InputError(reason, { file, line: lineAt(text, colour) });
  }
  for (let start = 0; text.length - start > LIMITS.lineLength; ) {
    const end = text.indexOf("\n", start);
    const length = (end < 0 ? text.length : end) - start;
    if (length > LIMITS.lineLength) checkLimit("lineLength", length, { file, line: lineAt(text, start) });
    start += length + 1;
  }
  return text;
}

/** Holds warnings until the whole file is read, and keeps only the first of each kind. */
export class Warnings {
  private readonly kinds = new Map<string, { reason: string; line: number; others: number }>();

  has(kind: string): boolean {
    return this.kinds.has(kind);
  }

  add(kind: string, line: number, reason: string): void {
    const first = this.kinds.get(kind);
    if (first) first.others++;
    else this.kinds.set(kind, { reason, line, others: 0 });
  }

  report({ file, warn }: ReadOptions): void {
    for (const { reason, line, others } of this.kinds.values()) {
      warn?.(new InputError(others > 0 ? `${reason} (and ${others} more like it)` : reason, { file, line }).message);
    }
  }
}

/** Refuses a model that has grown past the stated limits. It is called for every line, so it first compares. */
export function checkSize(
  variables: number,
  rows: number,
  nonzeros: number,
  file: string | undefined,
  line: number,
): void {
  if (variables <= LIMITS.variables && rows <= LIMITS.rows && nonzeros <= LIMITS.nonzeros) return;
  checkLimit("variables", variables, { file, line });
  checkLimit("rows", rows, { file, line });
  checkLimit("nonzeros", nonzeros, { file, line });
}

/** The variables of a model while its file is read. */
export class ColumnList {
  readonly indexOf = new Map<string, number>();
  readonly names: string[] = [];
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integer: number[] = [];

  /** Adds a continuous variable in [0, ∞), and returns its index. */
  add(name: string): number {
    const column = this.names.push(name) - 1;
    this.indexOf.set(name, column);
    this.cost.push(0);
    this.lower.push(0);
    this.upper.push(Infinity);
    this.integer.push(0);
    return column;
  }

  build() {
    return {
      columnCount: this.names.length,
      columnNames: this.names,
      cost: new Float64Array(this.cost),
      lower: new Float64Array(this.lower),
      upper: new Float64Array(this.upper),
      integer: new Uint8Array(this.integer),
    };
  }
}

/** `name` if it is free, or else the first of name_2, name_3, … that is. `taken` holds each name's next suffix. */
export function claimName(name: string, taken: Map<string, number>): string {
  let suffix = taken.get(name);
  let claimed = name;
  if (suffix !== undefined) {
    do claimed = `${name}_${suffix++}`;
    while (taken.has(claimed));
    taken.set(name, suffix);
  }
  taken.set(claimed, 2);
  return claimed;
}
