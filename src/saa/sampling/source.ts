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

/** The same scenarios for some of the sites, numbered in the order given. */
export function restrictSource(source: ScenarioSource, sites: readonly number[]): ScenarioSource {
  if (source.kind === "sampled") {
    return {
      ...source,
      ids: sites.map((site) => source.ids[site]),
      centre: Float64Array.from(sites, (site) => source.centre[site]),
      spread: Float64Array.from(sites, (site) => source.spread[site]),
      shape: Uint8Array.from(sites, (site) => source.shape[site]),
    };
  }
  const count = source.scenarioCount;
  const proportions = new Float64Array(sites.length * count);
  sites.forEach((site, k) => {
    proportions.set(source.proportions.subarray(site * count, (site + 1) * count), k * count);
  });
  return { ...source, proportions };
}
