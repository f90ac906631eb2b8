/**
 * The root relaxation of the whole problem, by column generation. The mean scenario gives the first prices, the first
 * bound and a first working set of sites, from which the greedy method makes a first solution. Each pass then solves
 * the working set, and its prices rate the sites outside: those that would pay join it. While the working set is
 * infeasible, its proof of that serves as prices instead.
 *
 * Invariant: the bound handed to the incumbent is always the Lagrangian bound of some prices, so it is true however
 * early the passes are stopped. When no site outside would pay, it is the relaxation's optimum.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { greedySolution } from "../heuristics/greedy.js";
import type { Incumbent } from "../incumbent.js";
import type { Point } from "../model/problem.js";
import { type MeanSolution, solveMeanScenario } from "./mean-scenario.js";
import { smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";
import { solveWorkingSet, type WorkingSolution } from "./working-set.js";

/** The screen holds the prices that go with it. */
export interface Root {
  /** What those prices prove. */
  readonly bound: number;
  /** The relaxation's optimum, or a point near it. */
  readonly point: Point;
  /** The final working set. */
  readonly working: readonly number[];
  /** How many of the problem's own rows have a price. */
  readonly bindingRules: number;
}

/** Up to this many sites, drawing them all costs less than a second pass would. */
const FEW_SITES = 300;
/** A pass adds at most this many sites, or as many as there are already. */
const LEAST_BATCH = 64;
/** The first working set has the sites that the mean scenario uses, and as many again up to this, to cover the noise. */
const MOST_SPARE_SITES = 500;
/** It also has this many times the sites that each rule with a minimum needs, so that there is a choice. */
const CHOICES_PER_RULE = 2;
/** Sites that look to pay this share of their cost come along with those that pay it all, since the draws may tip them. */
const NEARLY = 0.95;
/** Of a long list, about this many are rated to find what rating the best reach. */
const POLL = 1000;
/** The usual root ends within this many passes. A longer one draws for a true bound after each, in case it is stopped. */
const QUICK_PASSES = 5;
/** First-order passes end when one raises the bound by less than this share of the gap left, or after this many. */
const LEAST_GAIN = 0.005;
const MOST_FIRST_ORDER_PASSES = 12;
/** Each first-order step reads the draws of the working set, so idle sites leave once there are this many (32 MB). */
const MOST_DRAWS = 1 << 22;

/** Undefined if the incumbent is done: it is proved optimal or infeasible, or the clock has stopped. */
export function* solveRoot(
  screen: Screen,
  incumbent: Incumbent,
  run: Run,
  known: readonly number[] = [],
): Steps<Root | undefined> {
  const { problem, sample, least } = screen;
  const screening = sample.siteCount > FEW_SITES && run.uses("screening");
  const mean = yield* solveMeanScenario(screen, run, screening);
  incumbent.raiseBound(mean ? screen.bound() : Infinity);
  if (mean === undefined) return undefined;
  const working = new Set(
    screening ? [...problem.standing, ...known, ...firstSites(screen, mean)] : problem.cost.keys(),
  );
  let solved: WorkingSolution | undefined;
  for (let pass = 0, firstOrderPasses = 0; ; pass++) {
    const sites = [...working];
    if (!(yield* screen.draw(sites))) return undefined;
    if (pass === 0 || incumbent.point === undefined) yield* tryGreedy(screen, sites, incumbent, run);
    if (pass === 0 && incumbent.cutoff <= mean.value) incumbent.raiseBound((yield* screen.exactBound()) ?? -Infinity);
    if (incumbent.isDone) return undefined;

    run.tracer?.emit({ type: "pass", variables: sites.length });
    if (solved?.optimal === false) firstOrderPasses++;
    solved = yield* solveWorkingSet(screen, sites, solved, run);
    if (solved === undefined) return yield* withMeanPrices(screen, sites, run);
    const { point, optimal, bindingRules } = solved;
    const room = Math.max(LEAST_BATCH, sites.length);
    const quick = optimal && pass < QUICK_PASSES;
    let batch = quick ? mostPromising(screen, working, point ? 1 : 0, room) : [];
    if (batch.length === 0) {
      const bound = yield* screen.exactBound();
      if (bound === undefined) return undefined;
      const gain = bound - incumbent.bound;
      if (point || bound > 0) incumbent.raiseBound(point ? bound : Infinity);
      if (incumbent.bound === Infinity) return undefined;
      batch = screen.suspects(0).filter((site) => !working.has(site) && problem.upper[site] > 0);
      const gap = Math.min(incumbent.objective - bound, Math.abs(bound));
      const stalled = firstOrderPasses > 0 && gain >= 0 && gain < LEAST_GAIN * gap;
      if (optimal ? batch.length === 0 : stalled || firstOrderPasses >= MOST_FIRST_ORDER_PASSES) {
        if (point === undefined) return yield* withMeanPrices(screen, sites, run);
        return { bound, point, working: sites, bindingRules };
      }
      batch = batch.sort((a, b) => least[a] - least[b]).slice(0, room);
    }
    if (!optimal && (sites.length + batch.length) * sample.stride > MOST_DRAWS) {
      const idle = sites.filter((site) => site < sample.siteCount && least[site] > 0 && !point?.has(site));
      for (const site of idle) working.delete(site);
      batch = batch.slice(0, Math.max(idle.length, MOST_DRAWS / sample.stride / 4));
    }
    for (const site of batch) working.add(site);
  }
}

export function* tryGreedy(screen: Screen, sites: readonly number[], incumbent: Incumbent, run: Run): Steps<void> {
  const solution = run.uses("greedy") ? yield* greedySolution(screen, sites, run) : undefined;
  if (solution) incumbent.offer(solution, "greedy");
}

/** If the simplex has failed, the search can still go on from the mean scenario's prices. */
function* withMeanPrices(screen: Screen, working: readonly number[], run: Run): Steps<Root | undefined> {
  if (run.clock.stopped) return undefined;
  yield* solveMeanScenario(screen, run, false);
  const bound = yield* screen.exactBound();
  return bound === undefined ? undefined : { bound, point: new Map(), working, bindingRules: 0 };
}

/** The best rated sites, overall and within each rule that has a minimum. */
function firstSites({ problem }: Screen, { rating, used }: MeanSolution): number[] {
  const sites: number[] = [];
  const wanted = Math.max(LEAST_BATCH, used + Math.min(used, MOST_SPARE_SITES + used / 10));
  for (const site of smallestFirst(rating)) if (sites.push(site) >= wanted) break;
  for (const { columns, weights, lower, upper } of problem.rows) {
    const side = lower > 0 ? 1 : upper < 0 ? -1 : 0;
    if (side === 0 || typeof columns === "number") continue;
    let short = CHOICES_PER_RULE * (side > 0 ? lower : -upper);
    for (const k of [...columns.keys()].sort((a, b) => rating[columns[a]] - rating[columns[b]] || 0)) {
      if (short <= 0) break;
      if (side * weights[k] <= 0) continue;
      sites.push(columns[k]);
      short -= side * weights[k] * problem.upper[columns[k]];
    }
  }
  return sites;
}

/** About `room` sites outside that look to be paid the most for their cost; none if none looks to be paid `enough`. */
function mostPromising(screen: Screen, working: ReadonlySet<number>, enough: number, room: number): number[] {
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
