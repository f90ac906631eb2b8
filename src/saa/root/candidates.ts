/** Which sites to try in the working set, judged by their centres before they are drawn. These choices prove nothing. */
import type { MeanSolution } from "./mean-scenario.js";
import { smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";

/** A first working set has at least this many sites, and a pass may add as many. */
export const LEAST_SITES = 64;
/** To cover the noise, the first set has as many spare sites as the mean scenario uses, up to this many plus this share. */
const MOST_SPARE_SITES = 500;
const SPARE_SHARE = 0.1;
/** It also has this many times the sites that each rule with a minimum needs, so that there is a choice. */
const CHOICES_PER_RULE = 2;
/** Sites that look to pay this share of their cost come along with those that pay it all, since the draws may tip them. */
const NEARLY = 0.95;
/** Of a long list, about this many are rated to find what rating the best reach. */
const POLL = 1000;

/** The best rated sites, overall and within each rule that has a minimum: `multiple` times the usual number. */
export function firstSites({ problem }: Screen, { rating, used }: MeanSolution, multiple: number): number[] {
  const sites: number[] = [];
  const wanted = multiple * Math.max(LEAST_SITES, used + Math.min(used, MOST_SPARE_SITES + SPARE_SHARE * used));
  for (const site of smallestFirst(rating)) if (sites.push(site) >= wanted) break;
  for (const { columns, weights, lower, upper } of problem.rows) {
    const side = lower > 0 ? 1 : upper < 0 ? -1 : 0;
    if (side === 0 || typeof columns === "number") continue;
    let short = multiple * CHOICES_PER_RULE * (side > 0 ? lower : -upper);
    for (const k of smallestFirst(weights.map((_, at) => Math.min(Number.MAX_VALUE, rating[columns[at]])))) {
      if (short <= 0) break;
      if (side * weights[k] <= 0) continue;
      sites.push(columns[k]);
      short -= side * weights[k] * problem.upper[columns[k]];
    }
  }
  return sites;
}

/** About `room` sites outside that look to be paid the most for their cost; none if none looks to be paid `enough`. */
export function mostPromising(screen: Screen, working: ReadonlySet<number>, enough: number, room: number): number[] {
  const { cost, costSlope, upper } = screen.problem;
  const suspects = screen.suspects(0);
  const rating = (site: number) => {
    if (upper[site] === 0 || working.has(site)) return 0;
    return screen.likelyWorth(site) / (Math.abs(cost[site] + costSlope[site] * screen.centres[site]) + 1e-12);
  };
  const skip = Math.ceil(suspects.length / Math.max(POLL, 4 * room));
  const poll = new Float64Array(Math.floor(suspects.length / skip) || 0)
    .map((_, k) => rating(suspects[k * skip]))
    .sort();
  const bar = Math.max(NEARLY * enough, poll[poll.length - Math.ceil(room / skip)] ?? 0, Number.MIN_VALUE);
  const chosen: number[] = [];
  let pays = false;
  for (let k = 0; k < suspects.length && chosen.length < 3 * room; k++) {
    const value = rating(suspects[k]);
    if (value >= bar) chosen.push(suspects[k]);
    if (value >= bar && value > enough) pays = true;
  }
  return pays ? chosen : [];
}
