/** What solving a general model takes and returns. The result's fields are also those of the command's JSON. */
import type { EngineOptions, Statistics, Status } from "../base/run.js";
import type { Plugin } from "./plugins/plugin.js";

export interface ModelOptions extends EngineOptions {
  /** Values to start from, by name. Those left out are filled in. A start that cannot be used is ignored, with a warning. */
  readonly start?: Readonly<Record<string, number>>;
  /** Lazy rows, cuts, heuristics and branching rules of your own. */
  readonly plugins?: readonly Plugin[];
}

/**
 * The status tells which figures there are. `objective` is the answer's value, the constant included. `bound` is
 * proved: no answer is better. For an optimal LP they are equal.
 */
type Figures =
  | { readonly status: "optimal"; readonly objective: number; readonly bound: number; readonly gap: number }
  | {
      readonly status: "feasible";
      readonly objective: number;
      readonly bound: number | null;
      readonly gap: number | null;
    }
  | {
      readonly status: Exclude<Status, "optimal" | "feasible">;
      readonly objective: null;
      readonly bound: number | null;
      readonly gap: null;
    };

export type Verdict = Figures & Solution;
export type ModelResult = Verdict & Account;

interface Solution {
  /** Every variable's value. Empty without an answer. */
  readonly variables: Readonly<Record<string, number>>;
  /** For an optimal LP: how the objective changes for each unit that a row's binding limit rises. */
  readonly duals?: Readonly<Record<string, number>>;
  /** For an optimal LP: how the objective changes for each unit that a variable is made to rise. */
  readonly reducedCosts?: Readonly<Record<string, number>>;
  /** Why the status is `unknown`, or why an LP's is `feasible`. */
  readonly reason?: string;
}

interface Account {
  /** The version of the JSON format. */
  readonly version: 1;
  readonly warnings: readonly string[];
  readonly statistics: Statistics & {
    /** Plug-ins are counted under their names. */
    readonly techniques: Partial<Record<string, { count: number; gain: number }>>;
    readonly variables: number;
    readonly integerVariables: number;
    readonly rows: number;
    readonly nonzeros: number;
  };
}

/** The object gets its prototype last, so that a name such as `__proto__` is stored like any other. */
export function byName(names: readonly string[], values: Float64Array, sign = 1): Record<string, number> {
  const record: Record<string, number> = Object.create(null);
  for (let k = 0; k < names.length; k++) record[names[k]] = sign * values[k] + 0;
  return Object.setPrototypeOf(record, Object.prototype);
}
