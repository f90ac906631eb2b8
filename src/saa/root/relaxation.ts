/**
 * The root relaxation of the whole problem, by column generation. It starts from the prices, the working set of sites
 * and the point that opening.ts leaves. Each pass solves the working set, and its prices rate the sites outside: those
 * that would pay join it. While the working set is infeasible, its proof of that serves as prices instead. A working
 * set too large for one pass is sifted.
 *
 * Invariant: the bound handed to the incumbent is always the Lagrangian bound of some prices, so it is true however
 * early the passes are stopped. When it reaches the working set's value, it is the relaxation's optimum.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { WIDE_GAP } from "../heuristics/effort.js";
import type { Incumbent } from "../incumbent.js";
import type { Point } from "../model/problem.js";
import { LEAST_SITES, mostPromising } from "./candidates.js";
import { open, tryGreedy } from "./opening.js";
import type { Prices, Screen } from "./screening.js";
import { shrunkBound } from "./shrinking.js";
import { mostFreeSites, sitesToFree } from "./sifting.js";
import { solveWorkingSet, type WorkingSolution } from "./working-set.js";

/** The screen holds the prices that go with it. */
export interface Root {
  /** What those prices prove. */
  readonly bound: number;
  /** The relaxation's optimum, or a point near it. */
  readonly point: Point;
  /** The final working set. */
  readonly working: readonly number[];
  /** Nanoseconds' worth of work in its passes, by count. */
  readonly work: number;
}

/** A pass adds at most as many sites as there are already. The first-order method takes this many times more. */
const FIRST_ORDER_BATCHES = 4;
/** The usual root ends within this many passes. A longer one draws for a true bound after each, in case it is stopped. */
const QUICK_PASSES = 5;
/** Passes that are not exact end after this many, or after so many that each close less than this share of the gap. */
const MOST_PASSES = 60;
const MOST_IDLE_PASSES = 2;
const LEAST_GAIN = 0.05;
/** A relaxation is solved once the bound is within this share of the solve's gap from its value. */
const CLOSE_ENOUGH = 0.01;
/** While the gap is wide, local search has a turn after so much work, and again after this many times as much. */
const FIRST_IMPROVEMENT = 4e7;
const IMPROVE_GROWTH = 4;
/** How far towards the best prices those of a worse pass are moved. */
const SMOOTHING = 0.9;

/** What local search needs of a root, even of one that is not finished. */
export type RootPoint = Pick<Root, "point" | "working">;

/** Called between slow passes. It may draw sites, but must leave the prices. */
type Improve = (sofar: RootPoint) => Steps<void>;

/** Undefined if the incumbent is done: proved optimal or infeasible, or at a limit. */
export function* solveRoot(screen: Screen, incumbent: Incumbent, run: Run, improve?: Improve): Steps<Root | undefined> {
  const working = new Set(screen.problem.standing);
  const start = yield* open(screen, working, incumbent, run);
  if (!start || incumbent.isDone || working.size > (run.options.mostRootSites ?? Infinity)) return undefined;
  return yield* generateColumns(screen, working, start, incumbent, run, improve);
}

/** Goes on from the screen's prices, and adds to `working`. */
export function* generateColumns(
  screen: Screen,
  working: Set<number>,
  start: Point,
  incumbent: Incumbent,
  run: Run,
  improve: Improve | undefined,
): Steps<Root | undefined> {
  const { problem, least } = screen;
  const progress = new Progress(screen.save(), screen.bound(), incumbent);
  let [point, weigh] = [start, false];
  let triedSites = working.size;
  let tooFew: ReadonlySet<number> | undefined;
  let [work, improveAt] = [0, FIRST_IMPROVEMENT];
  let bindingRules = Math.max(
    screen.pricedRowCount,
    problem.rows.filter(({ lower, upper }) => lower > 0 || upper < 0).length,
  );
  for (let pass = 0; ; pass++) {
    const sites = [...working];
    if (!(yield* screen.draw(sites))) return undefined;
    const most = mostFreeSites(screen, bindingRules);
    if (sites.length > most && !(yield* screen.sharpen(sites, 0))) return undefined;
    const free = sites.length > most ? sitesToFree(screen, sites, point, most, tooFew) : undefined;
    run.tracer?.emit({ type: "pass", variables: free?.size ?? sites.length });
    const last = yield* solveWorkingSet(screen, { sites, free, point, weigh }, run);
    if (last === undefined) break;
    work += last.work;
    tooFew = last.point ? undefined : free;
    if (last.point) [point, weigh] = [last.point, !last.optimal];
    const exact = last.optimal && !free;
    const room = Math.max(LEAST_SITES, sites.length * (last.optimal ? 1 : FIRST_ORDER_BATCHES));
    let batch = exact && pass < QUICK_PASSES ? mostPromising(screen, working, last.point ? 1 : 0, room) : [];
    if (batch.length === 0) {
      const bound = yield* boundAfterPass(screen, free !== undefined);
      if (bound === undefined) return undefined;
      if (last.point || bound > 0) incumbent.raiseBound(last.point ? bound : Infinity);
      if (!exact) incumbent.raiseBound(shrunkBound(screen));
      if (incumbent.isDone) return undefined;
      const outside = () => screen.suspects(0).filter((site) => !working.has(site) && problem.upper[site] > 0);
      if (exact && outside().length === 0) {
        if (last.point) return { bound, point, working: sites, work };
        break;
      }
      if (last.point) progress.record(bound, last, screen);
      if (!exact && (progress.hasEnded(run) || pass >= MOST_PASSES)) break;
      // A few free sites can give wild prices, so the next are chosen by prices nearer to the best so far (Wentges, 1997).
      if (free && last.point && bound < progress.bound) {
        screen.moveTowards(progress.prices, SMOOTHING);
        const smoothed = yield* boundAfterPass(screen, true);
        if (smoothed === undefined) return undefined;
        incumbent.raiseBound(smoothed);
        progress.keep(smoothed, screen);
      }
      batch = outside()
        .sort((a, b) => least[a] - least[b])
        .slice(0, free ? Math.max(most, sites.length / 4) : room);
    }
    // Ever more seldom while sifting, since it takes as long as a pass.
    if (last.point && (!incumbent.point || (free && (pass & (pass + 1)) === 0)))
      yield* tryGreedy(screen, sites, incumbent, run, { start: point });
    if (improve && last.point && work >= improveAt && incumbent.objective > (1 + WIDE_GAP) * last.value) {
      improveAt = IMPROVE_GROWTH * work;
      yield* improve({ point, working: sites });
      if (incumbent.isDone) return undefined;
    }
    // The free sites may be too few for a point, though the working set has grown large enough.
    if (!last.point && !incumbent.point && free && sites.length >= 2 * triedSites) {
      triedSites = sites.length;
      yield* tryGreedy(screen, sites, incumbent, run);
    }
    if (free && incumbent.point && (!last.point || incumbent.objective < last.value)) point = incumbent.point;
    bindingRules = screen.pricedRowCount;
    for (const site of batch) working.add(site);
  }
  // The passes have not reached the optimum, and the search goes on from the best prices that they found.
  if (run.clock.stopped) return undefined;
  screen.moveTowards(progress.prices, 1);
  const bound = yield* screen.exactBound();
  incumbent.raiseBound(bound ?? -Infinity);
  return bound === undefined ? undefined : { bound, point, working: [...working], work };
}

/** After sifting, a rule with no free site has no price yet. The second turn at them knows the draws that matter. */
function* boundAfterPass(screen: Screen, sifted: boolean): Steps<number | undefined> {
  if (sifted && screen.problem.rows.length > 1) {
    screen.priceRules();
    if ((yield* screen.exactBound()) === undefined) return undefined;
    screen.priceRules();
  }
  return yield* screen.exactBound();
}

/** The best prices so far with what they prove, and whether further passes that are not exact are worth their time. */
class Progress {
  private value = Infinity;
  private optimal = true;
  private idlePasses = 0;

  constructor(
    public prices: Prices,
    public bound: number,
    private readonly incumbent: Incumbent,
  ) {}

  keep(bound: number, screen: Screen): void {
    if (bound > this.bound) [this.bound, this.prices] = [bound, screen.save()];
  }

  record(bound: number, { value, optimal }: WorkingSolution, screen: Screen): void {
    const moved = Math.max(0, bound - this.bound) + Math.abs(value - this.value);
    [this.value, this.optimal] = [value, optimal];
    this.keep(bound, screen);
    this.idlePasses = moved < LEAST_GAIN * this.gap ? this.idlePasses + 1 : 0;
  }

  /** A first-order value is itself only a bound on the working set, so reaching it is not enough. */
  hasEnded(run: Run): boolean {
    const closeEnough = this.optimal ? CLOSE_ENOUGH * run.gap * Math.abs(this.bound) : LEAST_GAIN * this.gap;
    const close = this.value - this.bound <= closeEnough;
    return this.idlePasses > (close ? 0 : MOST_IDLE_PASSES) || (close && this.optimal);
  }

  private get gap(): number {
    const { objective, bound } = this.incumbent;
    return Math.min(objective - bound, Math.abs(bound));
  }
}
