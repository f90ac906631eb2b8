/**
 * Solves a sample average approximation (SAA): a problem whose uncertain rows are stated once for each scenario drawn.
 *
 *  1. The mean scenario gives a first bound, and the greedy method a first solution, before any scenario row is solved.
 *  2. The root relaxation gives prices. They show that a solution within δ of the root bound leaves nearly every column
 *     where the root put it. The few columns that remain are the core of width δ.
 *  3. A round searches that core for a solution below root bound + δ. If it finds one, that is the optimum. If not,
 *     root bound + δ is proved, and the next round is wider. So no round waits for a lucky heuristic.
 *  4. Local search takes turns with a slow root and with the rounds, so the incumbent improves however long they are.
 *
 * model/ defines the problems and programs that all this works on, and docs/architecture.md has a glossary.
 *
 * Invariant: the incumbent holds a true bound and, from the first that is found, a solution. The solve can stop anywhere.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { reportedBound } from "../mip/search/cutoff.js";
import { cornerBound } from "./chance/corner.js";
import { Rounds } from "./core/rounds.js";
import { type Discarded, discardScenarios } from "./heuristics/discard.js";
import { TINY_SITES } from "./heuristics/effort.js";
import { improveEarly } from "./heuristics/local-search.js";
import { fractionalCount } from "./heuristics/pool.js";
import { Incumbent } from "./incumbent.js";
import { hasChance, type Point, type SampledProblem, type Solution } from "./model/problem.js";
import { tryGreedy } from "./root/opening.js";
import { type Root, solveRoot } from "./root/relaxation.js";
import { Screen } from "./root/screening.js";
import type { Sample } from "./sampling/sample.js";

export interface Outcome {
  /** The best solution. */
  readonly point: Point | undefined;
  /** Infinity without a solution. */
  readonly objective: number;
  /** Infinity proves that there is no solution. */
  readonly bound: number;
}

/** With no solution after this many nodes, and then four times as many, a wider core is searched for any at all. */
const PATIENCE_NODES = 2000;
const PATIENCE_GROWTH = 4;
/** With this many sites placed, one more or less hardly matters, so rounding the root may close the gap by itself. */
const MANY_PLACED = 1000;

export function* solveSampled(problem: SampledProblem, sample: Sample, run: Run, start?: Solution): Steps<Outcome> {
  const incumbent = new Incumbent(problem, run);
  if (start) incumbent.offer(start, "start");
  const screen = new Screen(problem, sample, run);
  const root = yield* solveRoot(screen, incumbent, run, (sofar) => improveEarly(screen, sofar, incumbent, run));
  incumbent.traceBound();
  if (root) {
    incumbent.measureNoise(screen, root.point);
    incumbent.traceRoot(root.bound, fractionalCount(screen, root), root.point);
    const discarded = yield* facingChance(screen, root, incumbent, run);
    const rounds = new Rounds(screen, root, incumbent, run, discarded ?? { screen, root });
    try {
      yield* prepare(screen, root, discarded, rounds, incumbent, run);
      yield* searchCores(rounds, incumbent);
    } finally {
      rounds.release();
    }
  }
  const { point, objective, bound } = incumbent;
  return { point, objective, bound: reportedBound(objective, Math.min(bound, objective)) };
}

/** Searches ever wider cores, until one holds a proved optimum. */
function* searchCores(rounds: Rounds, incumbent: Incumbent): Steps<void> {
  const schedule = rounds.schedule();
  for (let seekAt = PATIENCE_NODES; !incumbent.isDone; ) {
    const delta = schedule.next(rounds.room);
    const before = rounds.nodes;
    const limits = { patience: schedule.patience(rounds.room) };
    if (!(yield* rounds.search(delta, rounds.rootBound + Math.max(delta, schedule.least), limits))) {
      // The next try differs: it is narrower, or has a better incumbent, or local search now has its pool.
      if (rounds.nodes - before > limits.patience) schedule.retreat(rounds.room);
      continue;
    }
    if (rounds.room <= delta) return;
    schedule.record(rounds.nodes - before, incumbent.bound - rounds.rootBound, rounds.room);
    if (incumbent.point || rounds.nodes < seekAt || incumbent.isDone) continue;
    yield* rounds.search(2 * schedule.next(rounds.room), Infinity, { nodeLimit: rounds.nodes });
    seekAt = PATIENCE_GROWTH * rounds.nodes;
  }
}

/** The root sees only a chance constraint's mean, so its bound is weak and its point a poor guide. This betters both. */
function* facingChance(screen: Screen, root: Root, incumbent: Incumbent, run: Run): Steps<Discarded | undefined> {
  if (!hasChance(screen.problem) || screen.sample.siteCount <= TINY_SITES) return undefined;
  incumbent.raiseBound(yield* cornerBound(screen, run));
  return run.uses("neighbourhood") && !incumbent.isDone
    ? yield* discardScenarios(screen, root, incumbent, run)
    : undefined;
}

/** Where the rounds will be slow to find a solution, looks for one first. */
function* prepare(
  screen: Screen,
  root: Root,
  discarded: Discarded | undefined,
  rounds: Rounds,
  incumbent: Incumbent,
  run: Run,
): Steps<void> {
  const isChance = hasChance(screen.problem);
  const isWanting = () => !incumbent.isDone && !incumbent.point;
  if (!discarded && (isWanting() || root.point.size > MANY_PLACED))
    yield* tryGreedy(screen, root.working, incumbent, run, { start: root.point, mends: isWanting() ? Infinity : 0 });
  if (screen.sample.siteCount <= TINY_SITES || incumbent.isDone) return;
  const gap = rounds.room / Math.abs(root.bound);
  if (isWanting() || isChance || rounds.effort.goesFirst(gap)) yield* rounds.improve();
  if (isChance && incumbent.point && !incumbent.isDone) yield* rounds.strengthenRoot();
}
