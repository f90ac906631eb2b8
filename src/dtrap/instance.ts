/**
 * A problem after validation: defaults filled in, ids turned to numbers, a typed array a field.
 * The evaluator and the encoder both read it, and neither changes it.
 *
 * Every quantity that one unit of monitoring adds is linear in the site's proportion s: base + slope × s.
 */
import type { ScenarioSource } from "../saa/sampling/source.js";
import type { ThresholdName } from "./problem.js";
import type { SiteIndex } from "./site-index.js";

/** By site: one unit adds base + slope × s. */
export interface Quantity {
  readonly base: Float64Array;
  readonly slope: Float64Array;
}

export interface ThresholdRow {
  readonly name: ThresholdName;
  /** 1 for a floor, −1 for a ceiling. */
  readonly sense: 1 | -1;
  readonly quantity: Quantity;
  /** The limit in a scenario is `level`, times the sum of `shareOf` over all sites there if that is given. */
  readonly level: number;
  readonly shareOf?: Quantity;
  /** Undefined for a hard threshold. */
  readonly penalty?: number;
  /** For `minDetected: "max"`. The level is then 0, until a solve or an allocation settles it. */
  readonly maximize?: boolean;
  /** Makes the limit this much stricter in every scenario, for the engine alone. See levels/furthest.ts. */
  readonly headroom?: number;
}

/** lower ≤ Σ weights[k] × units[sites[k]] ≤ upper. No site repeats. */
export interface UnitRow {
  /** The field that states it, such as `rules[2]`, and what to call it. */
  readonly field: string;
  readonly name: string;
  readonly sites: Int32Array;
  readonly weights: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

export interface Instance {
  readonly siteCount: number;
  readonly ids: readonly string[];
  readonly siteOfId: SiteIndex;
  readonly population: Float64Array;
  readonly cost: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly falsePositives: Quantity;
  readonly falseNegatives: Quantity;
  readonly detected: Quantity;
  readonly cleared: Quantity;
  readonly victims?: Quantity;
  readonly traffickers?: Quantity;

  readonly thresholds: readonly ThresholdRow[];
  readonly shortfall: "worst" | "expected";
  /** 1 − reliability. Unless it is 0, scenarios with this probability plus `PROBABILITY_TOLERANCE` may miss. */
  readonly missAllowance: number;
  /** Infinity if there is none. */
  readonly budget: number;
  readonly spendAll: boolean;
  readonly resources?: { readonly ids: readonly string[]; readonly viability: Float64Array };
  readonly rules: readonly UnitRow[];
  readonly source: ScenarioSource;
  /** Each scenario's number in the problem, from 1, if some were left out for having probability 0. */
  readonly scenarioNumbers?: Int32Array;
}

export function withRow(instance: Instance, row: ThresholdRow, change: Partial<ThresholdRow>): Instance {
  return {
    ...instance,
    thresholds: instance.thresholds.map((other) => (other === row ? { ...row, ...change } : other)),
  };
}

/** Without the thresholds that a penalty lets an allocation miss. */
export function hardPart(instance: Instance): Instance {
  return { ...instance, thresholds: instance.thresholds.filter(({ penalty }) => penalty === undefined) };
}

/** Whether the problem says `minDetected: "max"`. That threshold is always the first. */
export function maximizes({ thresholds }: Instance): boolean {
  return thresholds[0]?.maximize === true;
}
