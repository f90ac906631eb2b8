/**
 * Which sites the simplex may move in a pass, when the working set is more than it can take at once (sifting: Bixby,
 * Gregory, Lustig, Marsten and Shanno, 1992). The others are held where the last pass left them.
 *
 * At any prices, the last point's value exceeds the Lagrangian bound by the sum of the sites' regrets: what each one's
 * units add at its reduced cost, less the least that it could add. Freeing the sites with the most regret attacks the
 * gap where it is. Those nearest to paying fill the places left, since a small change of prices will tip them next.
 *
 * Invariant: the last point is among the next pass's choices, so the value never rises but for rows that it missed.
 */
import { INTEGRALITY } from "../../base/tolerances.js";
import type { LinearModel } from "../../lp/model.js";
import type { Point, SampledProblem } from "../model/problem.js";
import { siteOf } from "../model/resources.js";
import { smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";

/** Each first-order step reads every free site's draws, and this many (24 MB) still fit a processor's cache. */
const MOST_DRAWS = 3e6;
/** The dense simplex slows as the square of its tight rows. Beyond this many binding rules, it gets two sites for each. */
const MOST_TIGHT_RULES = 120;
/** Differing resources bring a tight row a site, and a column for each grade. */
const MOST_RESOURCE_SITES = 70;
const MOST_RESOURCE_COLUMNS = 3000;
/** However many scenarios or grades there are, a pass needs this many sites to make headway. */
const LEAST_SITES = 24;
/** While the passes find no point, the free sites pile up to this many times their usual number. */
const MOST_GROWTH = 4;

export function mostFreeSites({ problem: { resources }, sample }: Screen, bindingRules: number): number {
  const byResources = resources
    ? Math.min(MOST_RESOURCE_SITES, MOST_RESOURCE_COLUMNS / resources.grades.length)
    : Infinity;
  const byRules = bindingRules > MOST_TIGHT_RULES ? 2 * MOST_TIGHT_RULES : Infinity;
  return Math.max(LEAST_SITES, Math.min(byResources, byRules, Math.max(10 * LEAST_SITES, MOST_DRAWS / sample.stride)));
}

/** The sites at which a point is not integral, in its units or its resources. */
function fractionalSites(problem: SampledProblem, point: Point): Set<number> {
  const sites = new Set<number>();
  for (const [column, value] of point) {
    if (Math.abs(value - Math.round(value)) <= INTEGRALITY) continue;
    const site = siteOf(problem, column);
    if (problem.integer[site]) sites.add(site);
  }
  return sites;
}

/**
 * About `most` of these sites: those that are fractional, then by regret, then by how little they lose if moved. Those of
 * a pass that found no point were `tooFew`, and stay free as well. Otherwise the passes could trade one proof of that for another without end.
 */
export function sitesToFree(
  screen: Screen,
  sites: readonly number[],
  point: Point,
  most: number,
  tooFew: Iterable<number> = [],
): Set<number> {
  const { problem, least } = screen;
  const free = fractionalSites(problem, point);
  const keys = Float64Array.from(sites, (site) => {
    if (!problem.integer[site] || free.has(site)) return Infinity;
    const regret = screen.regret(site, point);
    return regret > 0 ? -regret : Math.abs(least[site]);
  });
  const wanted = Math.max(most, free.size + most / 2);
  for (const k of smallestFirst(keys)) if (free.add(sites[k]).size >= wanted) break;
  for (const site of tooFew) if (free.size < MOST_GROWTH * most) free.add(site);
  return free;
}

/** The bounds that hold the integer columns of every site but those in `free` at the point's values. */
export function heldBounds(
  problem: SampledProblem,
  { lower, upper }: LinearModel,
  columns: readonly number[],
  free: ReadonlySet<number>,
  point: Point,
): [lower: Float64Array, upper: Float64Array] {
  const hold = (bound: number, k: number) => {
    const column = columns[k];
    const site = siteOf(problem, column);
    if (free.has(site) || !problem.integer[site]) return bound;
    return Math.max(lower[k], Math.min(upper[k], Math.round(point.get(column) ?? 0)));
  };
  return [lower.map(hold), upper.map(hold)];
}
