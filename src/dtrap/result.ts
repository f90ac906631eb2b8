/** What solving and evaluating return. These are also the fields of the command's JSON. */
import type { EngineOptions, Statistics } from "../base/run.js";
import type { Allocation, ThresholdName } from "./problem.js";

export interface SolveOptions extends EngineOptions {
  /** A known allocation to start from. It is ignored, with a warning, if it breaks a rule. */
  readonly start?: Allocation;
  /** Whether to explain an infeasible problem. Default true. */
  readonly diagnose?: boolean;
}

/** A quantity over the scenarios, weighted by their probabilities. */
export interface Spread {
  readonly min: number;
  readonly p05: number;
  readonly median: number;
  readonly mean: number;
  readonly p95: number;
  readonly max: number;
}

/** How an allocation stands against one threshold. */
export interface ThresholdReport {
  /** The scenario, counted from 1, with the least room or the greatest miss. */
  readonly worstScenario: number;
  /** The quantity and its limit in that scenario. */
  readonly value: number;
  readonly limit: number;
  /** The total probability of the scenarios that miss it. */
  readonly missProbability: number;
  /** The miss that a penalty is paid on, worst or expected. 0 for a hard threshold. */
  readonly slack: number;
}

export interface BrokenRule {
  /** The problem's field that states the rule, such as `budget`, `max` or `rules[2]`. */
  readonly field: string;
  readonly site?: string;
  readonly message: string;
}

/** Everything about one allocation, recomputed from the problem alone. */
export interface Evaluation {
  /** falsePositives + falseNegatives + penalty. */
  readonly objective: number;
  /** Expected over the scenarios. */
  readonly falsePositives: number;
  readonly falseNegatives: number;
  readonly penalty: number;
  readonly cost: number;
  readonly detected: Spread;
  readonly cleared: Spread;
  /** Detected, by group, where there is a victim share. */
  readonly victims?: Spread;
  readonly traffickers?: Spread;
  readonly thresholds: Readonly<Partial<Record<ThresholdName, ThresholdReport>>>;
  /** The total probability of the scenarios that miss any hard threshold. */
  readonly missProbability: number;
  /** Empty if the allocation is feasible. */
  readonly broken: readonly BrokenRule[];
}

/** A change to one limit that would make the problem feasible, the others staying as they are. */
export interface Remedy {
  readonly field: ThresholdName | "budget";
  /** The largest floor or the least ceiling or budget found to work (a share, if the threshold is one), or null. */
  readonly value: number | null;
  /** Proved: nothing nearer than this works. Null if no value at all works. */
  readonly bound: number | null;
  /** Whether `value` is the nearest within the gap, or, when both are null, that no value works. */
  readonly proved: boolean;
  /** The scenario, counted from 1, that binds at `value`. */
  readonly bindingScenario?: number;
}

/** Why no allocation exists. */
export interface Diagnosis {
  /** Fields that cannot all hold together. */
  readonly conflict: readonly string[];
  /** Whether it is proved that the rest can hold once any one of them is dropped. */
  readonly minimal: boolean;
  readonly remedies: readonly Remedy[];
}

/** What `minDetected: "max"` reached. */
export interface MostDetected {
  /** K: what the allocation detects in its worst scenario or, under a reliability, in the worst that it must meet. */
  readonly value: number;
  /** Proved: no allocation reaches more. */
  readonly bound: number;
  /** Whether the two are within the gap. */
  readonly proved: boolean;
}

/**
 * The status tells which figures there are. `objective` is the answer's value, penalties included. `bound` is proved: no
 * allocation is better. `evaluation` is the answer, checked and measured on the untouched problem.
 */
export type Figures =
  | {
      readonly status: "optimal" | "feasible";
      readonly objective: number;
      readonly bound: number;
      readonly gap: number;
      readonly evaluation: Evaluation;
    }
  | {
      readonly status: "infeasible" | "unknown";
      readonly objective: null;
      readonly bound: number | null;
      readonly gap: null;
      readonly evaluation: null;
    };

export type Result = Figures & Account;

interface Account {
  /** The version of the JSON format. */
  readonly version: 1;
  /** The monitored sites, in the problem's order. Empty without an answer. */
  readonly allocation: Allocation;
  /** Where K is "max". The objective and its bound are then among the allocations that reach this K. */
  readonly mostDetected?: MostDetected;
  /** Where the gap is "auto" and the search passed its root: the optimum's estimated standard deviation from sample to sample. */
  readonly noise?: number;
  readonly diagnosis?: Diagnosis;
  /** Why the status is `unknown`. */
  readonly reason?: string;
  readonly warnings: readonly string[];
  readonly statistics: Statistics & {
    readonly sites: number;
    /** The sites whose scenarios had to be drawn. */
    readonly sitesDrawn: number;
    readonly scenarios: number;
  };
}
