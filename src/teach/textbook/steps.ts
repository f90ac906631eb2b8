/** What textbook mode tells as it works. Each step carries the tableau that it reads from. */
import type { Fraction } from "./fraction.js";
import type { Constraint } from "./program.js";
import type { Tableau } from "./tableau.js";

export const PIVOT_RULES = ["dantzig", "bland"] as const;
export const METHODS = ["primal", "dual"] as const;
export const TEXTBOOK_CUTS = ["gomory", "cover"] as const;
export type PivotRule = (typeof PIVOT_RULES)[number];
export type Method = (typeof METHODS)[number];
export type CutFamily = (typeof TEXTBOOK_CUTS)[number];

export type Limit = "pivots" | "nodes" | "time";

/** Constraints whose multiples add up to 0 ≤ a negative number. */
export type Contradiction = readonly (readonly [constraint: Constraint, multiplier: Fraction])[];

export interface SearchNode {
  readonly number: number;
  readonly parent: SearchNode | undefined;
  /** What it adds to its parent's constraints. */
  readonly branch: Constraint | undefined;
}

export type Cut = { readonly constraint: Constraint } & (
  | {
      readonly family: "gomory";
      /** The line that it rounds, and the cut as Σ entries[j] × column j ≥ least. */
      readonly row: number;
      readonly entries: readonly Fraction[];
      readonly least: Fraction;
      readonly mixed: boolean;
    }
  | {
      readonly family: "cover";
      readonly knapsack: Constraint;
      /** Variables, with the value at which each loads the knapsack. */
      readonly cover: readonly (readonly [variable: number, value: number])[];
      readonly extension: readonly number[];
    }
);

/** Why a model has no optimum, or the one that it has. Points are in the model's variables. */
export type Verdict =
  | { readonly status: "optimal"; readonly point: readonly Fraction[] }
  /** There is no contradiction if the search was needed to show it. */
  | { readonly status: "infeasible"; readonly contradiction?: Contradiction }
  | { readonly status: "unbounded"; readonly point: readonly Fraction[]; readonly ray: readonly Fraction[] }
  | {
      readonly status: "stopped";
      readonly limit: Limit;
      readonly point?: readonly Fraction[];
      readonly bound?: Fraction;
    };

export type TextbookStep = { readonly tableau: Tableau } & (
  | { readonly type: "form"; readonly method: Method }
  /** `feasibility` is phase 1, and `objective` phase 2. A solve that needs no phase 1 has the phase `only`. */
  | { readonly type: "phase"; readonly phase: "feasibility" | "objective" | "only"; readonly method: Method }
  | {
      readonly type: "pivot";
      readonly method: Method;
      readonly rule: PivotRule;
      readonly row: number;
      readonly column: number;
      /** By line for the primal method, and by column for the dual. Undefined where there is no ratio. */
      readonly ratios: readonly (Fraction | undefined)[];
    }
  | { readonly type: "cycle"; readonly first: Tableau; readonly length: number }
  /** No column improves the objective, and no value is negative. */
  | { readonly type: "optimum"; readonly method: Method; readonly feasibility: boolean }
  /** Nothing limits the rise of a column. */
  | { readonly type: "ray"; readonly column: number }
  /** A line's value is negative, and no column can raise it. */
  | { readonly type: "dead-end"; readonly row: number }
  /** An artificial is still basic, at 0, after phase 1. With no column to replace it, its constraint is redundant. */
  | { readonly type: "drive-out"; readonly row: number; readonly column: number | undefined }
  /** The relaxation is unbounded, so any one integer point settles the model. */
  | { readonly type: "seek" }
  /** An equation over integers, whose limit is no multiple of its coefficients' common divisor. */
  | { readonly type: "indivisible"; readonly constraint: Constraint; readonly divisor: Fraction }
  | { readonly type: "cut"; readonly cut: Cut }
  | { readonly type: "node"; readonly node: SearchNode }
  | { readonly type: "wait"; readonly node: SearchNode }
  | { readonly type: "branch"; readonly node: SearchNode; readonly variable: number; readonly rivals: number }
  | {
      readonly type: "close";
      readonly node: SearchNode;
      readonly reason: "infeasible" | "integer" | "bound";
      /** The objective of the best integer point, once this node has been counted. */
      readonly incumbent: Fraction | undefined;
    }
  | { readonly type: "end"; readonly verdict: Verdict; readonly nodes: number }
);

export type TextbookSteps<Result> = Generator<TextbookStep, Result, void>;
