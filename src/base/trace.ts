/**
 * What the engine tells a listener as it works. Variables and rows go by name, since the engine
 * renumbers them whenever it drops columns. A row's name also stands for its slack.
 */

/** `search`: rounds, nodes, cuts, fixings and answers. `pivots` adds the simplex's steps. `tableau` adds each tableau. */
export type TraceDetail = "search" | "pivots" | "tableau";

/** Σ coefficient × variable between `lower` and `upper`; null is no limit. */
export interface TracedRow {
  readonly name: string;
  readonly terms: readonly (readonly [variable: string, coefficient: number])[];
  readonly lower: number | null;
  readonly upper: number | null;
}

/** Each basic variable, and the objective, as its value plus a rate times each nonbasic one's move from its value. */
export interface TracedTableau {
  readonly objective: number;
  readonly nonbasic: readonly { readonly name: string; readonly value: number; readonly reducedCost: number }[];
  readonly basic: readonly { readonly name: string; readonly value: number; readonly rates: readonly number[] }[];
}

export type CloseReason =
  /** No point meets the node's rows. */
  | "infeasible"
  /** Its bound reaches the cutoff. */
  | "bound"
  /** Its best point is whole, and was offered as an answer. */
  | "integer"
  /** The simplex failed there, so its bound stays in the final one. */
  | "numerical";

export type TraceEvent =
  /** The relaxation of the whole problem is solved. */
  | { readonly type: "root"; readonly bound: number; readonly fractional: number }
  /** A search starts over `variables` unfixed variables, for answers below `cutoff`. */
  | { readonly type: "round"; readonly variables: number; readonly cutoff: number | null }
  /** No answer is better than `bound`. The last such event of a solve holds the result's bound. */
  | { readonly type: "bound"; readonly bound: number | null }
  /** A node opens: its parent's region, with `variable` held between `lower` and `upper`. A root has no parent. */
  | {
      readonly type: "node";
      readonly node: number;
      readonly parent: number | null;
      readonly variable: string | null;
      readonly lower: number | null;
      readonly upper: number | null;
    }
  /** The node's relaxation is solved. `tight` names the rows that hold with equality. */
  | {
      readonly type: "relaxed";
      readonly node: number;
      readonly bound: number;
      readonly values: readonly (readonly [variable: string, value: number])[];
      readonly tight: readonly string[];
    }
  | { readonly type: "branch"; readonly node: number; readonly variable: string; readonly value: number }
  | {
      readonly type: "close";
      readonly node: number;
      readonly reason: CloseReason;
      readonly bound: number | null;
      readonly cutoff: number | null;
    }
  /** Moving `variable` out of the new bounds would cost `reducedCost` a unit, more than the `room` left below the cutoff. */
  | {
      readonly type: "fix";
      readonly variable: string;
      readonly lower: number | null;
      readonly upper: number | null;
      readonly reducedCost: number;
      readonly room: number;
    }
  /** A lazy row, such as a scenario's, is found violated and joins the rows that the simplex watches. */
  | { readonly type: "row-enters"; readonly row: string; readonly violation: number }
  /** A watched row has long been slack, and gives up its place. */
  | { readonly type: "row-leaves"; readonly row: string }
  /** `cover` lists the variables that cannot all take their heavy value, where the cut comes from a cover. */
  | {
      readonly type: "cut";
      readonly family: string;
      readonly row: TracedRow;
      readonly violation: number;
      readonly cover?: readonly string[];
    }
  | { readonly type: "answer"; readonly objective: number; readonly source: string }
  /** `leaving` lay outside its bound by `violation`; `entering` had the least `ratio` among those that could mend it. */
  | {
      readonly type: "pivot";
      readonly leaving: string;
      readonly entering: string;
      readonly violation: number;
      readonly ratio: number;
      readonly objective: number;
    }
  /** The ratio test passed a variable, which jumps to its other bound. */
  | { readonly type: "flip"; readonly variable: string; readonly value: number }
  | ({ readonly type: "tableau" } & TracedTableau);

export interface Tracer {
  readonly detail: TraceDetail;
  emit(event: TraceEvent): void;
}

/** JSON has no infinity, so events hold null for it. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
