/**
 * A bound for a chance constraint over all the sites, which keeps no draws.
 *
 * The scenarios missed have probability at most α, so the mean margin is at least α × W, where W is a floor under every
 * margin. The root takes W with each site at its lowest draw. For a large plan that is far too low, as its sites are never
 * all low at once, and the bound falls short by α times their range. So measure from a corner C instead, a set of sites
 * that are used in full. Its own worst scenario is known, and only the moves away from it need their ranges:
 *
 *     W = (the least margin at C) + Σ worst[j] x[j] over j ∉ C − Σ best[j] (upper[j] − x[j]) over j ∈ C.
 *
 * This is linear, so any prices give a Lagrangian bound. C is the sites that pay at those prices on their means alone,
 * which leaves a loss only at the few whose reduced costs lie within α times their range of zero.
 *
 * Invariant: the result is a true bound, whatever the prices and the corner.
 */
import type { Run } from "../../base/run.js";
import { type Steps, untilStopped } from "../../base/steps.js";
import { greatestOf } from "../model/program.js";
import { RoundedSum } from "../root/passes.js";
import type { Screen } from "../root/screening.js";
import { sumDraws } from "../sampling/sums.js";

/** At the screen's prices. −Infinity if it has nothing to add. */
export function* cornerBound(screen: Screen, run: Run): Steps<number> {
  const { problem, sample } = screen;
  const { lower, upper, families } = problem;
  // With differing resources a site has no one level at which it is used in full.
  const plain = problem.resources ? undefined : yield* screen.exactBound();
  if (plain === undefined) return -Infinity;
  const { least, prices } = screen;
  const { low, high, mean } = sample;
  /** What a site's reduced cost gains if its draws are taken so far from their worst end. */
  const gain = (site: number, distance: (slope: number) => number) =>
    prices.reduce((sum, { family, worstWeight }) => {
      const slope = family.sense * family.slope[site];
      return sum + worstWeight * Math.abs(slope) * distance(slope);
    }, 0);
  const paysOnItsMean = (site: number) =>
    least[site] + gain(site, (slope) => Math.abs(mean[site] - (slope > 0 ? low : high)[site])) < 0;
  const corner = screen.suspects(0).filter(paysOnItsMean);
  const slopes = families.map(({ slope }) => slope.map((own, site) => own * upper[site]));
  const sums = yield* untilStopped(run.clock, sumDraws(sample, corner, slopes));
  if (sums === undefined) return -Infinity;

  const bound = new RoundedSum();
  bound.add(plain);
  for (const site of corner) {
    const raised = least[site] + gain(site, () => high[site] - low[site]);
    bound.add(-least[site] * upper[site]);
    bound.add(raised * (raised < 0 ? upper : lower)[site]);
  }
  prices.forEach(({ family: { sense, slope, limit }, worstWeight }, k) => {
    // The corner's constant terms are in its margin and in its best draws alike, and cancel.
    bound.add(-worstWeight * greatestOf(limit.map((own, scenario) => own - sense * sums[k][scenario])));
    bound.add(worstWeight * greatestOf(limit));
    for (const site of corner)
      bound.add(-worstWeight * sense * slopes[k][site] * (sense * slope[site] > 0 ? high : low)[site]);
  });
  return bound.atLeast;
}
