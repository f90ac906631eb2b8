/** The problem type. Every variant of DTRAP is an option of it, and the options combine freely. */

export type Distribution = "triangular" | "uniform" | "normal";

/** A node (vessel, town, station) or, with `from` and `to`, an edge (route). */
export interface Site {
  readonly id: string;
  /** The people at the site, or its flow. */
  readonly population: number;
  /** Of one unit of monitoring. */
  readonly cost: number;
  /** The true-positive rate. Where victims and traffickers differ, the victims' rate. */
  readonly tpr: number;
  /** The true-negative rate. */
  readonly tnr: number;
  /** The centre of the uncertain trafficking proportion. Not needed when scenarios are given outright. */
  readonly proportion?: number;
  /** Half the width of a triangular or uniform proportion, or a normal one's deviation. Default: the problem's. */
  readonly spread?: number;
  /** In place of `spread`: the share of min(proportion, 1 − proportion) to take for it, from 0 to 1. */
  readonly relativeSpread?: number;
  /** In place of either, both of these: the ends of a triangular proportion whose mode is `proportion`. */
  readonly proportionLow?: number;
  readonly proportionHigh?: number;
  readonly distribution?: Distribution;
  /** The ids of an edge's two nodes. */
  readonly from?: string;
  readonly to?: string;
  /** The least and most units, whole numbers. Default 0 and 1. Equal values fix the site. */
  readonly min?: number;
  readonly max?: number;
  /** The share of the site's trafficking activity that is victims. Default: the problem's. */
  readonly victimShare?: number;
  /** The traffickers' true-positive rate. Needs a victim share. Default `tpr`. */
  readonly traffickerTpr?: number;
  /** Labels for rules and reports, such as `{ gear: "trawlers" }`. */
  readonly tags?: Readonly<Record<string, string>>;
}

/**
 * A number, or a share of a total over all sites in each scenario. The total is of the `cases` that the threshold
 * counts (trafficking, non-trafficking, victims or traffickers; the default), or of the whole `population`.
 */
export type Threshold = number | { readonly share: number; readonly of?: "cases" | "population" };

export type ThresholdName = "minDetected" | "maxCleared" | "minVictims" | "minTraffickers";

export interface Scenario {
  readonly probability: number;
  /** Each site's trafficking proportion, by id. */
  readonly proportions: Readonly<Record<string, number>>;
}

/** Separate tables for nodes and edges. Every pair of a node scenario and an edge scenario is a scenario. */
interface PairedScenarios {
  readonly nodes: readonly Scenario[];
  readonly edges: readonly Scenario[];
}

/** A resource that goes to at most one site, where it adds `viability` units' worth of monitoring. */
export interface Resource {
  readonly id: string;
  readonly viability: number;
}

interface Limits {
  readonly name?: string;
  readonly min?: number;
  readonly max?: number;
}

/** A user's own row on the units placed. */
export type Rule =
  /** Limits on the units at the listed sites together. */
  | (Limits & { readonly sites: readonly string[] })
  /** Limits on the units at all sites that carry these tags. */
  | (Limits & { readonly where: Readonly<Record<string, string>> })
  /** Limits on a weighted sum of units, by site id. */
  | (Limits & { readonly weights: Readonly<Record<string, number>> })
  /** `site` may be monitored only if `requires` is. */
  | { readonly name?: string; readonly site: string; readonly requires: string };

export interface Problem {
  /** Where an editor finds the JSON Schema. */
  readonly $schema?: string;
  /** The version of the JSON format. */
  readonly version?: 1;
  readonly name?: string;
  /** Marks made-up data, so that every report says so. */
  readonly synthetic?: boolean;
  /** Sentences on what was assumed and not measured, which every summary and report repeats. */
  readonly assumptions?: readonly string[];
  /** Marks populations that are weights, so that reports do not call them people. */
  readonly weighted?: boolean;
  /** What is in place today, for reports to compare with. */
  readonly current?: Allocation;
  readonly sites: readonly Site[];

  /** K: the least trafficking detected in each scenario. "max" detects as much as the rest allows, with the fewest errors. */
  readonly minDetected: Threshold | "max";
  /** L: the most non-trafficking cases cleared in each scenario. */
  readonly maxCleared?: Threshold;
  /** B: the most that may be spent. */
  readonly budget?: number;
  /** Spend exactly the budget, if there is one, and place every resource, if there are any. */
  readonly spendAll?: boolean;

  /** The share of trafficking activity that is victims, the rest being traffickers. */
  readonly victimShare?: number;
  readonly minVictims?: Threshold;
  readonly minTraffickers?: Threshold;

  /** Differing resources. Units, costs and rules then count resources. */
  readonly resources?: readonly Resource[];

  /** ε, the price of missing a threshold by one. A number softens `minDetected` and `maxCleared`. */
  readonly penalty?: number | Readonly<Partial<Record<ThresholdName, number>>>;
  /** Whether the penalty is on the worst miss over the scenarios (the default) or the expected one. */
  readonly shortfall?: "worst" | "expected";
  /** The scenarios that miss any hard threshold may have a total probability of 1 − reliability. Default 1. */
  readonly reliability?: number;

  /** How many to sample (default 1,000), or the scenarios themselves. */
  readonly scenarios?: number | readonly Scenario[] | PairedScenarios;
  /** Default 1. */
  readonly seed?: number | string;
  /** Defaults for the sites: 0.1 and triangular. */
  readonly spread?: number;
  /** In place of `spread`, for small proportions. */
  readonly relativeSpread?: number;
  readonly distribution?: Distribution;

  readonly rules?: readonly Rule[];
}

/** The units at one monitored site. */
export interface Placement {
  readonly id: string;
  readonly units: number;
  /** The ids of the resources there, when resources differ. */
  readonly resources?: readonly string[];
}

export type Allocation = readonly Placement[];
