/**
 * What the engine tells a listener as it works. Variables and rows go by name, since the engine
 * renumbers them whenever it drops columns. A row's name also stands for its total.
 *
 * The engine always minimises, so the values of a model that maximises appear with their signs turned.
 */
import type { Steps } from "./steps.js";

/** `search`: rounds, nodes, cuts, fixings and answers. `pivots` adds the simplex's steps. `tableau` adds each tableau. */
export const DETAILS = ["search", "pivots", "tableau"] as const;
export type TraceDetail = (typeof DETAILS)[number];

/** Numbers by variable. A variable that is not listed has 0. */
export type TracedValues = readonly (readonly [variable: string, value: number])[];

/** Null is no limit. */
export interface TracedLimits {
  readonly lower: number | null;
  readonly upper: number | null;
}

/** Σ coefficient × variable, within limits. */
export interface TracedRow extends TracedLimits {
  readonly name: string;
  readonly terms: TracedValues;
}

/** A variable, or the total of a row. */
export interface TableauEntry extends TracedLimits {
  readonly name: string;
  readonly row: boolean;
  readonly value: number;
}

/** Each basic entry, and the objective, as its value plus a rate times each nonbasic one's move from its value. */
export interface TracedTableau {
  readonly objective: number;
  /** Set if some nonbasic variable lacks a bound on its cheap side, and rests this far out instead. */
  readonly artificialBound?: number;
  readonly nonbasic: readonly (TableauEntry & { readonly reducedCost: number })[];
  readonly basic: readonly (TableauEntry & { readonly rates: readonly number[] })[];
}

export interface TracedBounds extends TracedLimits {
  readonly name: string;
}

/** Minimise the objective's terms plus the constant. */
export interface TracedModel {
  readonly objective: TracedValues;
  readonly constant: number;
  readonly variables: readonly (TracedBounds & { readonly integer: boolean })[];
  readonly rows: readonly TracedRow[];
}

export type CloseReason =
  /** No point meets the node's rows. */
  | "infeasible"
  /** Its bound reaches the cutoff. */
  | "bound"
  /** Its best point is integral, and was offered as an answer. */
  | "integer"
  /** Its relaxation has no best point, since the objective improves without limit. */
  | "unbounded"
  /** The simplex failed there, so its bound stays in the final one. */
  | "numerical";

export type TraceEvent =
  /**
   * One step of presolve, told only for a small model. `rule` names the kind of reasoning, and `subject` the row or variable
   * that it looked at. An `eliminated` variable gets its value from the others afterwards.
   */
  | {
      readonly type: "reduction";
      readonly rule: string;
      readonly subject: string | null;
      readonly fixed: TracedValues;
      readonly eliminated: readonly string[];
      readonly bounds: readonly TracedBounds[];
      readonly dropped: readonly string[];
      readonly rewritten: readonly TracedRow[];
      readonly infeasible: boolean;
    }
  /** Presolve ends with this many variables and rows, and with the same optimum. A small model is given whole. */
  | {
      readonly type: "presolve";
      readonly infeasible: boolean;
      readonly variables: number;
      readonly rows: number;
      readonly model?: TracedModel;
    }
  /** The relaxation of the whole problem starts afresh on a working set of this many variables. */
  | { readonly type: "pass"; readonly variables: number }
  /** The relaxation of the whole problem is solved. */
  | { readonly type: "root"; readonly bound: number; readonly fractional: number; readonly values: TracedValues }
  /**
   * A search starts over the `free` variables, for answers below `cutoff`. The others are `held`, or 0.
   * An answer that this leaves out costs at least `outside`.
   */
  | {
      readonly type: "round";
      readonly free: readonly string[];
      readonly held: TracedValues;
      readonly cutoff: number | null;
      readonly outside: number | null;
      /** The numbers of the scenarios kept, if the others were dropped as dominated. */
      readonly scenarios?: readonly number[];
    }
  /** A solve within the solve, whose own steps are not told, has opened this many nodes. */
  | { readonly type: "side-search"; readonly nodes: number }
  /** No answer is better than `bound`. The last such event of a solve holds the result's bound. */
  | { readonly type: "bound"; readonly bound: number | null }
  /** A node opens: its parent's region, with `variable` held within the limits. A root has no parent. */
  | ({
      readonly type: "node";
      readonly node: number;
      readonly parent: number | null;
      readonly variable: string | null;
    } & TracedLimits)
  /** The node's relaxation is solved. `values` are the round's free variables; `tight` names the rows with a price. */
  | {
      readonly type: "relaxed";
      readonly node: number;
      readonly bound: number;
      readonly values: TracedValues;
      readonly tight: readonly string[];
    }
  /** `source` names the plug-in that chose the variable, if one did. */
  | {
      readonly type: "branch";
      readonly node: number;
      readonly variable: string;
      readonly value: number;
      readonly source?: string;
    }
  | {
      readonly type: "close";
      readonly node: number;
      readonly reason: CloseReason;
      readonly bound: number | null;
      readonly cutoff: number | null;
    }
  /** The children of `parent` that still wait are never opened: the cutoff has fallen to their bound. */
  | { readonly type: "prune"; readonly parent: number; readonly bound: number; readonly cutoff: number }
  /** Moving `variable` out of the new limits would cost `reducedCost` a unit, more than the `room` left below the cutoff. */
  | ({
      readonly type: "fix";
      readonly variable: string;
      readonly reducedCost: number;
      readonly room: number;
    } & TracedLimits)
  /** These are set to 0 in the present node: an answer with one at 1 has an equally good twin elsewhere in the tree. */
  | { readonly type: "symmetry"; readonly variables: readonly string[] }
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
  /** A better answer. `source` is the technique or plug-in that found it, `relaxation` or `start`. */
  | { readonly type: "answer"; readonly objective: number; readonly source: string; readonly values: TracedValues }
  /**
   * `leaving` lay outside its limit by `violation`, which is 0 in a primal pivot. The ratio test stopped at `entering`, whose
   * ratio is `ratio`. If the simplex is working with `provisional` bounds or costs, the figures are not the model's own.
   */
  | {
      readonly type: "pivot";
      readonly leaving: string;
      readonly entering: string;
      readonly violation: number;
      readonly ratio: number;
      readonly objective: number;
      readonly provisional?: "bounds" | "costs";
    }
  /** The ratio test passed a variable, which jumps to its other bound. The pivot follows. */
  | { readonly type: "flip"; readonly variable: string; readonly value: number }
  /** The ratio test for `leaving` ends the relaxation with no pivot: nothing can repair it, or nothing below the cutoff. */
  | {
      readonly type: "proof";
      readonly leaving: string;
      readonly violation: number;
      readonly outcome: "infeasible" | "cutoff";
      readonly provisional?: "bounds";
    }
  | ({ readonly type: "tableau" } & TracedTableau);

export interface Tracer {
  readonly detail: TraceDetail;
  emit(event: TraceEvent): void;
}

/** JSON has no infinity, so events hold null for it. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Does a heuristic's own search out of the listener's hearing. The search that it serves still tells of its answers. */
export function* untraced<T>(run: { tracer: Tracer | undefined }, work: Steps<T>): Steps<T> {
  const { tracer } = run;
  run.tracer = undefined;
  try {
    return yield* work;
  } finally {
    run.tracer = tracer;
  }
}
