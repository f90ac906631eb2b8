/**
 * A first bound and a first solution, before any simplex sees a scenario. The mean scenario gives prices and a working
 * set of sites, and the greedy method places units among those. If that misses a limit, it tries again at the prices
 * of plans with ever more room, on ever more sites, and local search mends what is still short. A large plan is
 * rounded from the mean scenario's own, and where the sites' draws would be slow to keep, each try uses their centres.
 *
 * Invariant: it leaves the cheapest plan's prices in the screen, and the bound that it gives is one that they prove.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { centredPoint, finishedPlan } from "../heuristics/centres.js";
import { type GreedyOptions, greedyPoint } from "../heuristics/greedy.js";
import type { Incumbent } from "../incumbent.js";
import type { Point } from "../model/problem.js";
import { lacksResources } from "../model/resources.js";
import { firstSites } from "./candidates.js";
import { MeanScenario, type MeanSolution } from "./mean-scenario.js";
import type { Screen } from "./screening.js";
import { shrunkBound } from "./shrinking.js";
import { mostFreeSites } from "./sifting.js";

/** Up to this many sites, drawing them all costs less than a second pass would. */
const FEW_SITES = 300;
/** Keeping this many draws, 48 MB, takes about as long as a greedy try on the centres alone. */
const MANY_DRAWS = 6e6;
/** With this many sites in the mean scenario's plan, the noise is too small to change much of it, so it is only finished. */
const MANY_USED = 300;
/** Mending a first try that misses by more than this would take longer than new prices do. */
const NEAR_MISS = 0.05;
/**
 * The tries with room. A share of room is `worth` so many times that share of the cost, and more room means a dearer plan.
 * Rules may bar many of the best sites, and under a ceiling units may have to be spread, so `multiple` adds more sites.
 */
const ROOMY_TRIES = [
  { worth: 30, multiple: 1 },
  { worth: 300, multiple: 4 },
];

/** Fills the working set, and returns the greedy point, which may break some rows. Undefined if there is no going on. */
export function* open(screen: Screen, working: Set<number>, incumbent: Incumbent, run: Run): Steps<Point | undefined> {
  const { problem, sample } = screen;
  const screening = sample.siteCount > FEW_SITES && run.uses("screening");
  const scenario = new MeanScenario(screen, run);
  const mean = lacksResources(problem) ? undefined : yield* scenario.solve(screening);
  if (mean === undefined) {
    incumbent.raiseBound(Infinity);
    return undefined;
  }
  for (const site of screening ? firstSites(screen, mean, 1) : problem.cost.keys()) working.add(site);
  const isLarge = () => working.size * sample.stride > MANY_DRAWS;
  // The first bound sorts every site that may pay, and a large plan does not wait for that.
  const isBoundLate = isLarge();
  if (!isBoundLate) incumbent.raiseBound(shrunkBound(screen));
  // With differing resources the plans are only nearly the best, so finding none may be a mistake.
  const isHopeful = (mean.value < Infinity || problem.resources !== undefined) && run.uses("greedy");

  /** Whether the last try kept no draws. */
  let isCentred = false;
  function* attempt(guide: MeanSolution, mends: number): Steps<Point | undefined> {
    const sites = [...working];
    const fits = screen.hasMemoryFor(sites.length);
    const wantsCentres = isHopeful && (isLarge() || !fits);
    const plan = wantsCentres || (isHopeful && guide.used > MANY_USED) ? guide.plan() : undefined;
    let found = plan && (yield* finishedPlan(screen, sites, plan, guide.rating, scenario.cushions(), run));
    if (wantsCentres && !(found && found.objective < Infinity) && !run.clock.stopped)
      found = yield* centredPoint(screen, sites, scenario.cushions(), run, { mends });
    if (found) incumbent.offer(found, "greedy");
    // The cushions may ask for more room than there is, so a try that spares no effort goes on to the true draws.
    isCentred = incumbent.point ? wantsCentres || plan !== undefined : wantsCentres && (mends < Infinity || !fits);
    return isCentred ? found?.point : yield* tryGreedy(screen, sites, incumbent, run, { mends });
  }

  let point = yield* attempt(mean, !isHopeful ? 0 : screening ? NEAR_MISS : Infinity);
  if (isBoundLate) incumbent.raiseBound(shrunkBound(screen));
  const isBrief = working.size > (run.options.mostRootSites ?? Infinity);
  if (screening && isHopeful && !isBrief && !incumbent.point && !incumbent.isDone) {
    const prices = screen.save();
    for (const { worth, multiple } of ROOMY_TRIES) {
      const roomy = yield* scenario.solveForRoom(mean.value, worth);
      if (roomy === undefined) incumbent.raiseBound(Infinity);
      if (roomy === undefined || incumbent.isDone) break;
      for (const site of firstSites(screen, roomy, multiple)) working.add(site);
      point = yield* attempt(roomy, Infinity);
      if (incumbent.point || incumbent.isDone) break;
    }
    screen.moveTowards(prices, 1);
  }
  // Drawing for the exact bound is worth it now if that may close the gap, or if the passes will be slow.
  const slow =
    isCentred ||
    problem.resources ||
    screen.pricedRowCount > 1 ||
    (screening && mean.used > FEW_SITES) ||
    isBrief ||
    working.size > mostFreeSites(screen, 0);
  if (point && (slow || (incumbent.point && incumbent.cutoff <= mean.value)))
    incumbent.raiseBound(Math.max((yield* screen.exactBound()) ?? -Infinity, shrunkBound(screen)));
  if (!isCentred || incumbent.isDone) return point;
  // The root needs the true draws in any case, and with them the greedy method needs no cushion.
  const isStopped = (yield* tryGreedy(screen, [...working], incumbent, run)) === undefined;
  return isStopped ? undefined : (incumbent.point ?? point);
}

/** Offers what the greedy method makes of these sites, and returns its point. Undefined if the clock stopped first. */
export function* tryGreedy(
  screen: Screen,
  sites: readonly number[],
  incumbent: Incumbent,
  run: Run,
  options: GreedyOptions = {},
): Steps<Point | undefined> {
  const found = (yield* screen.draw(sites)) ? yield* greedyPoint(screen, sites, run, options) : undefined;
  if (found && run.uses("greedy")) incumbent.offer(found, "greedy");
  return found?.point;
}
