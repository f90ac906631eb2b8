/** The ROWS section of an MPS file, in which the other sections look names up. */

import { MpsLines } from "./mps-lines.js";
import { quote, type Warnings } from "./shared.js";

/** Row indices of the N rows: the objective, and the others, which limit nothing and are dropped. */
export const OBJECTIVE = -1;
export const DROPPED = -2;

export class MpsRows {
  readonly indexOf = new Map<string, number>();
  readonly names: string[] = [];
  readonly types: string[] = [];
  /** From OBJNAME. Without it, the first N row is the objective. */
  objectiveName: string | undefined;
  hasObjective = false;

  constructor(
    private readonly lines: MpsLines,
    private readonly fixed: boolean,
    private readonly warnings: Warnings,
  ) {}

  /** Reads a line, and returns whether it added a row to the model, as an N row does not. A lazy row may end with a level. */
  read(lazy: boolean): boolean {
    const { lines } = this;
    if (this.fixed) lines.cutFixed(true);
    const type = lines.first.toUpperCase();
    const name = lines.second;
    if (type !== "N" && type !== "L" && type !== "G" && type !== "E") {
      throw lines.error(`a row's type is N, L, G or E, not ${quote(lines.first)}`);
    }
    const after = lazy && /^-?\d$/.test(lines.third) ? lines.fourth : lines.third;
    if (name === "" || !MpsLines.ends(after)) throw lines.error("a row needs a type and one name, and no more");
    if (this.indexOf.has(name)) throw lines.error(`there is already a row named ${quote(name)}`);
    if (type === "N") {
      const chosen = !this.hasObjective && (this.objectiveName ?? name) === name;
      this.hasObjective ||= chosen;
      this.indexOf.set(name, chosen ? OBJECTIVE : DROPPED);
      if (!chosen)
        this.warnings.add("free row", lines.line, `the N row ${quote(name)} is not the objective, and is dropped`);
      return false;
    }
    this.indexOf.set(name, this.names.push(name) - 1);
    this.types.push(type);
    return true;
  }

  find(name: string): number {
    const row = this.indexOf.get(name);
    if (row !== undefined) return row;
    throw this.lines.error(name === "" ? "a row's name is missing" : `the row ${quote(name)} is not listed in ROWS`);
  }

  /** A word that starts with $ opens a comment, unless a row has that name. */
  isComment(word: string): boolean {
    return word[0] === "$" && !this.indexOf.has(word);
  }
}
