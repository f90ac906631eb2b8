/** Names that a model file can hold: legal in its format, and distinct. */
import { claimName } from "./shared.js";

export interface NameRules {
  /** Whether a letter keeps its accent. */
  readonly accents: boolean;
  /** Matches each character that the format forbids. */
  readonly forbidden: RegExp;
  /** Matches a name that a reader could take for something else, such as a number or a keyword. */
  readonly misleading: RegExp;
}

/** Leaves room for a suffix within the 255 characters that other readers allow. */
export const LONGEST_NAME = 240;

/** Hands out the names of one kind, rows or columns. A name that is already legal keeps its spelling. */
export class SafeNames {
  readonly names: readonly string[];
  private readonly taken = new Map<string, number>();

  /** An empty name becomes `stem` and its place, counted from 1. */
  constructor(given: readonly string[], stem: string, rules: NameRules) {
    const legal = given.map((name, index) => legalName(name || `${stem}${index + 1}`, rules));
    const kept = legal.map((name, index) => name === given[index] && !this.taken.has(name) && this.another(name));
    this.names = legal.map((name, index) => kept[index] || this.another(name));
  }

  /** A further name, as near to this legal one as is free. */
  another(name: string): string {
    return claimName(name, this.taken);
  }
}

function legalName(name: string, { accents, forbidden, misleading }: NameRules): string {
  const allowed = (accents ? name : name.normalize("NFD").replace(/(?<=[a-z])\p{M}+/giu, ""))
    .slice(0, LONGEST_NAME)
    .replace(forbidden, (found) => (found === "[" ? "(" : found === "]" ? ")" : "_"));
  return misleading.test(allowed) ? `_${allowed}` : allowed;
}
