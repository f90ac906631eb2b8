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
/** Unless their grades of resource make more columns than this, which would slow every try and pivot. */
const FEW_COLUMNS = 2000;
/** Keeping this many draws, 48 MB, takes about as long as a greedy try on the centres alone. */
const MANY_DRAWS = 6e6;
/**
 * With this many sites in the mean scenario's plan, the noise changes little of it, so it is rounded first. With fewer,
 * down to the second number, it is a start for when the greedy method's own order fails.
 */
const MANY_USED = 300;
const SEVERAL_USED = 30;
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
  const columns = sample.siteCount * (problem.resources?.grades.length ?? 1);
  const screening = (sample.siteCount > FEW_SITES || columns > FEW_COLUMNS) && run.uses("screening");
  const scenario = new MeanScenario(screen, run);
  const mean = lacksResources(problem) ? undefined : yield* scenario.solve(screening);
  if (mean === undefined) {
    incumbent.raiseBound(Infinity);
    return undefined;
  }
  for (const site of screening ? firstSites(screen, mean, 1) : problem.cost.keys()) working.add(site);
  // With differing resources the plans are only nearly the best, so finding none may be a mistake.
  const isHopeful = (mean.value < Infinity || problem.resources !== undefined) && run.uses("greedy");
  const tries = new Tries(screen, scenario, working, incumbent, run);

  // The first bound sorts every site that may pay, and a large plan does not wait for that.
  const isBoundLate = tries.isLarge;
  if (!isBoundLate) incumbent.raiseBound(shrunkBound(screen));
  let point = yield* isHopeful ? tries.attempt(mean, screening ? NEAR_MISS : Infinity) : tries.onDraws({});
  if (isBoundLate) incumbent.raiseBound(shrunkBound(screen));
  const isBrief = working.size > (run.options.mostRootSites ?? Infinity);
  if (screening && isHopeful && !isBrief && !incumbent.point && !incumbent.isDone) {
    const prices = screen.save();
    for (const { worth, multiple } of ROOMY_TRIES) {
      const roomy = yield* scenario.solveForRoom(mean.value, worth);
      if (roomy === undefined) incumbent.raiseBound(Infinity);
      if (roomy === undefined || incumbent.isDone) break;
      for (const site of firstSites(screen, roomy, multiple)) working.add(site);
      point = yield* tries.attempt(roomy, Infinity);
      if (incumbent.point || incumbent.isDone) break;
    }
    screen.moveTowards(prices, 1);
  }
  // Drawing for the exact bound is worth it now if that may close the gap, or if the passes will be slow.
  const slow =
    !tries.hasDrawn ||
    problem.resources ||
    screen.pricedRowCount > 1 ||
    (screening && mean.used > FEW_SITES) ||
    isBrief ||
    working.size > mostFreeSites(screen, 0);
  if (point && (slow || (incumbent.point && incumbent.cutoff <= mean.value)))
    incumbent.raiseBound(Math.max((yield* screen.exactBound()) ?? -Infinity, shrunkBound(screen)));
  if (tries.hasDrawn || incumbent.isDone) return point;
  // The root needs the true draws in any case, and with them the greedy method needs no cushion.
  return (yield* tries.onDraws({})) && (incumbent.point ?? point);
}

/** The ways to a first solution on the working set. Each offers what it finds, and returns its point, solution or not. */
class Tries {
  /** Whether the last try kept the working set's draws. */
  hasDrawn = false;

  constructor(
    private readonly screen: Screen,
    private readonly scenario: MeanScenario,
    private readonly working: Set<number>,
    private readonly incumbent: Incumbent,
    private readonly run: Run,
  ) {}

  get isLarge(): boolean {
    return this.working.size * this.screen.sample.stride > MANY_DRAWS;
  }

  /** Each way that suits the plan's size in turn, until there is a solution. `mends` is as for `greedyPoint`. */
  *attempt(guide: MeanSolution, mends: number): Steps<Point | undefined> {
    const { screen, working, incumbent, run } = this;
    const fits = screen.hasMemoryFor(working.size);
    const isCentred = this.isLarge || !fits;
    const isLastResort = mends === Infinity;
    if (isCentred || guide.used > MANY_USED) {
      const point = yield* this.onCentres(guide, isCentred, mends);
      // The cushions may ask for more room than there is, so a try that spares no effort goes on to the true draws.
      if (incumbent.point || !fits || (isCentred && !isLastResort)) return point ?? incumbent.point;
    }
    const point = yield* this.onDraws({ mends });
    const start = point && !incumbent.point && isLastResort && guide.used > SEVERAL_USED && guide.plan();
    if (!start || run.clock.stopped) return point;
    for (const column of start.keys()) if (column < screen.sample.siteCount) working.add(column);
    return yield* this.onDraws({ start, startOnly: true, mends: NEAR_MISS });
  }

  onDraws(options: GreedyOptions): Steps<Point | undefined> {
    this.hasDrawn = true;
    return tryGreedy(this.screen, [...this.working], this.incumbent, this.run, options);
  }

  /** Finishes the guide's own plan. Failing that, if the draws `areSlow`, it starts afresh. */
  private *onCentres(guide: MeanSolution, areSlow: boolean, mends: number): Steps<Point | undefined> {
    const { screen, run } = this;
    const [sites, cushions, plan] = [[...this.working], this.scenario.cushions(), guide.plan()];
    this.hasDrawn = false;
    // Mending takes no care of the cost, which matters little only where nearly all of the plan is held.
    const options = plan && { start: plan, mends: areSlow ? Infinity : 0 };
    let found = options && (yield* finishedPlan(screen, sites, guide.rating, cushions, run, options));
    if (areSlow && !(found && found.objective < Infinity) && !run.clock.stopped)
      found = yield* centredPoint(screen, sites, cushions, run, { mends });
    if (found) this.incumbent.offer(found, "greedy");
    return found?.point;
  }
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
