/** Where scenarios come from. Plain data, by site number. */

/** Sums of probabilities this close count as equal. */
export const PROBABILITY_TOLERANCE = 1e-11;

export const TRIANGULAR = 0;
export const UNIFORM = 1;
export const NORMAL = 2;

/** Equally likely scenarios: site i draws from the stream `${seed}/${ids[i]}`. */
export interface SampledSource {
  readonly kind: "sampled";
  readonly scenarioCount: number;
  readonly seed: string;
  readonly ids: readonly string[];
  readonly centre: Float64Array;
  readonly spread: Float64Array;
  /** `TRIANGULAR`, `UNIFORM` or `NORMAL`. */
  readonly shape: Uint8Array;
}

export interface GivenSource {
  readonly kind: "given";
  readonly scenarioCount: number;
  /** All positive. */
  readonly probability: Float64Array;
  /** Site i's proportion in scenario ω is at i × scenarioCount + ω. */
  readonly proportions: Float64Array;
}

export type ScenarioSource = SampledSource | GivenSource;
