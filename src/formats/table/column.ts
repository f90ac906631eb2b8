/** What a reader asks of a table. */
import type { Range } from "./numbers.js";

/** The ways in which a cell can be unusable. */
export type FaultKind = "missing" | "formula" | "word" | "range" | "mark" | "repeat";

/** A column that a reader wants. With a range it holds numbers, and otherwise text. */
export interface Column {
  readonly heading: string;
  readonly range?: Range;
  /** Whether the column, or any cell of it, may be absent. */
  readonly optional?: boolean;
  /** Whether cells may be absent from a column that must be there. */
  readonly mayHaveGaps?: boolean;
  /** Whether the user gave the heading. The column must then be there, and no optional column is read from it unasked. */
  readonly chosen?: boolean;
  /** Whether its cells must all differ. */
  readonly unique?: boolean;
  /** Multiplies each number. The range is that of the product. */
  readonly scale?: number;
  /** The way out of each kind of fault, where the reader has one to offer. */
  readonly advice?: Readonly<Partial<Record<FaultKind, string>>>;
}

export type NumberColumn = Column & { readonly range: Range };

export function isNeeded({ optional, chosen }: Column): boolean {
  return !optional || chosen === true;
}
