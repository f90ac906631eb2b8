/** Where scenarios come from. Plain data, by site number. */

export const TRIANGULAR = 0;
export const UNIFORM = 1;
export const NORMAL = 2;
/** Triangular, with each of its three corners given. */
export const SKEWED = 3;

/** Equally likely scenarios: site i draws from the stream `${seed}/${ids[i]}`. */
export interface SampledSource {
  readonly kind: "sampled";
  readonly scenarioCount: number;
  readonly seed: string;
  readonly ids: readonly string[];
  /** The mean, before draws are clamped to [0, 1]. */
  readonly centre: Float64Array;
  /** Half the range's width, or a normal proportion's deviation. */
  readonly spread: Float64Array;
  /** `TRIANGULAR`, `UNIFORM`, `NORMAL` or `SKEWED`. */
  readonly shape: Uint8Array;
  /** A skewed site i has its low end, mode and high end from 3i on. Empty if no site is skewed. */
  readonly corners: Float64Array;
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
      corners: new Float64Array(source.corners.length > 0 ? 3 * sites.length : 0).map(
        (_, at) => source.corners[3 * sites[Math.floor(at / 3)] + (at % 3)],
      ),
    };
  }
  const count = source.scenarioCount;
  const proportions = new Float64Array(sites.length * count);
  sites.forEach((site, k) => {
    proportions.set(source.proportions.subarray(site * count, (site + 1) * count), k * count);
  });
  return { ...source, proportions };
}
