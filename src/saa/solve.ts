/**
 * Solves a sample average approximation (SAA): a problem whose uncertain rows are stated once for each scenario drawn.
 *
 *  1. The mean scenario gives a first bound, and the greedy method a first solution, before any scenario row is solved.
 *  2. The root relaxation gives prices. They show that a solution within δ of the root bound leaves nearly every column
 *     where the root put it. The few columns that remain are the core of width δ.
 *  3. A round searches that core for a solution below root bound + δ. If it finds one, that is the optimum. If not,
 *     root bound + δ is proved, and the next round is wider. So no round waits for a lucky heuristic.
 *  4. Local search takes turns with the rounds, so the incumbent improves however long they are.
 *
 * Invariant: the incumbent holds a true bound and, from the first that is found, a solution. The solve can stop anywhere.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { INTEGRALITY } from "../base/tolerances.js";
import { reportedBound } from "../mip/search/cutoff.js";
import { Rounds } from "./core/rounds.js";
import { WidthSchedule } from "./core/schedule.js";
import { discardScenarios } from "./heuristics/discard.js";
import { Incumbent } from "./incumbent.js";
import type { Point, SampledProblem, Solution } from "./model/problem.js";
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
const SMALL_PROBLEM = 300;
const DISCARD_GAP = 1e-3;
const DISCARD_WORK = 1e8;
const DISCARD_FRACTIONAL = 10;

export function* solveSampled(problem: SampledProblem, sample: Sample, run: Run, start?: Solution): Steps<Outcome> {
  const incumbent = new Incumbent(problem, run);
  if (start) incumbent.offer(start, "start");
  const screen = new Screen(problem, sample, run);
  const root = yield* solveRoot(screen, incumbent, run);
  incumbent.traceBound();
  if (root) yield* searchCores(screen, root, incumbent, run);
  const { point, objective, bound } = incumbent;
  return { point, objective, bound: reportedBound(objective, Math.min(bound, objective)) };
}

function* searchCores(screen: Screen, root: Root, incumbent: Incumbent, run: Run): Steps<void> {
  const { problem, sample, least } = screen;
  const isFractional = ([column, value]: [number, number]) =>
    column < sample.siteCount && Math.abs(value - Math.round(value)) > INTEGRALITY;
  const fractional = [...root.point].filter(isFractional).length;
  run.tracer?.emit({ type: "root", bound: root.bound, fractional, values: incumbent.named(root.point) });
  const hasChance = problem.families.some(({ kind }) => kind === "chance");
  if (hasChance && problem.columnCount > SMALL_PROBLEM && run.uses("neighbourhood") && !incumbent.isDone)
    yield* discard(screen, root.point, incumbent, run);
  // Twice what the gap forgives. Even the first core, which may be far narrower, is searched for a solution this near.
  const forgiven = 2 * run.gap * Math.abs(root.bound);
  const reducedCosts = Float64Array.from(
    run.uses("reduced-cost-fixing") ? root.working : [],
    (column) => least[column],
  );
  const schedule = new WidthSchedule(reducedCosts, root.bound, forgiven, hasChance);
  const rounds = new Rounds(screen, root, incumbent, run, fractional);
  try {
    if (!incumbent.isDone && (incumbent.point === undefined || rounds.effort.isHopeless)) yield* rounds.improve();
    for (let patience = PATIENCE_NODES; !incumbent.isDone; ) {
      const delta = schedule.next(rounds.room);
      const before = rounds.nodes;
      if (!(yield* rounds.search(delta, root.bound + Math.max(delta, forgiven)))) continue;
      if (rounds.room <= delta) return;
      schedule.record(rounds.nodes - before, incumbent.bound - root.bound, rounds.room);
      if (incumbent.point || rounds.nodes < patience || incumbent.isDone) continue;
      yield* rounds.search(2 * schedule.next(rounds.room), Infinity, rounds.nodes);
      patience = PATIENCE_GROWTH * rounds.nodes;
    }
  } finally {
    rounds.release();
  }
}

/** Looks for a solution by a short solve with the scenarios to give up chosen in advance. */
function* discard({ problem, sample }: Screen, start: Point, incumbent: Incumbent, run: Run): Steps<void> {
  const chosen = yield* run.subSolve({}, (inner) => discardScenarios(problem, sample, start, inner));
  if (chosen === undefined) return;
  const fractional = [...chosen.point.values()].filter((value) => !Number.isInteger(value)).length;
  const nodeLimit = Math.ceil(DISCARD_WORK / (DISCARD_FRACTIONAL + fractional) ** 3);
  const limits = { gap: Math.max(run.gap, DISCARD_GAP), nodeLimit };
  const { point, objective } = yield* run.subSolve(limits, (inner) => solveSampled(chosen.problem, sample, inner));
  if (point) incumbent.offer({ point, objective }, "neighbourhood");
}
