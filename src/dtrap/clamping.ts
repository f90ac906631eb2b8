/**
 * How far clamping distorts a problem. A draw below 0 counts as 0, so a spread that is wide beside a small proportion
 * invents cases: 0.005 ± 0.1 has a mean of about 0.019. The same loses cases near 1.
 *
 * A proportion at distance d from an end, with spread b > d, has its mean moved away from that end by
 *
 *     triangular: (b − d)³ / 6b²     uniform: (b − d)² / 4b     normal: b (φ(z) − z (1 − Φ(z))), with z = d / b
 */
import { withCommas } from "../base/limits.js";
import { NORMAL, type SampledSource, SKEWED, TRIANGULAR } from "../saa/sampling/source.js";
import type { Instance } from "./instance.js";
import type { Allocation } from "./problem.js";

/** The share by which the expected cases must move to be worth a warning. */
const NOTICEABLE = 0.05;
/** Beyond this many deviations, a normal tail moves the mean by under 1e-9 of one. */
const NEGLIGIBLE_TAIL = 6;
const OPENING = "The spread is too wide for these proportions";

export function isClampingWarning(warning: string): boolean {
  return warning.startsWith(OPENING);
}

/** One warning, if clamping moves the expected cases over all the sites or over the monitored ones. */
export function clampingWarnings({ source, population, siteOfId }: Instance, allocation: Allocation): string[] {
  if (source.kind !== "sampled") return [];
  const chosen = allocation.map(({ id }) => siteOfId.get(id) ?? 0);
  for (const sites of [undefined, chosen]) {
    let stated = 0;
    let moved = 0;
    for (let k = 0; k < (sites ?? population).length; k++) {
      const site = sites ? sites[k] : k;
      stated += population[site] * source.centre[site];
      moved += population[site] * clampingShift(source, site);
    }
    if (Math.abs(moved) <= NOTICEABLE * stated) continue;
    const [before, after] = [stated, stated + moved].map((cases) =>
      withCommas(cases < 100 ? Number(cases.toPrecision(3)) : Math.round(cases)),
    );
    return [
      `${OPENING}. Draws are clamped at ${moved > 0 ? "0, which invents" : "1, which loses"} cases: ${sites ? "the chosen sites" : "the sites"} hold ${before} as stated, but ${after} in an average scenario. Try --relative-spread 30% (relativeSpread: 0.3), which fits each proportion.`,
    ];
  }
  return [];
}

/** The mean of a site's clamped proportion, less its centre. */
export function clampingShift({ centre, spread, shape }: SampledSource, site: number): number {
  const width = spread[site];
  const middle = centre[site];
  if (shape[site] === SKEWED || (shape[site] !== NORMAL && width <= middle && width <= 1 - middle)) return 0;
  return width === 0 ? 0 : overhang(shape[site], middle, width) - overhang(shape[site], 1 - middle, width);
}

function overhang(shape: number, distance: number, width: number): number {
  if (shape === NORMAL) return width * normalLoss(distance / width);
  const excess = Math.max(0, width - distance);
  return shape === TRIANGULAR ? excess ** 3 / (6 * width ** 2) : excess ** 2 / (4 * width);
}

/** φ(z) − z (1 − Φ(z)), where Φ(z) = ½ + φ(z) (z + z³/3 + z⁵/15 + …). */
function normalLoss(z: number): number {
  if (z > NEGLIGIBLE_TAIL) return 0;
  let series = 0;
  for (let term = z, k = 3; series + term !== series; term *= (z * z) / k, k += 2) series += term;
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  return density - z * (0.5 - density * series);
}
