/**
 * Mends a point that is a little short of a solution, which happens where several limits are tight at once and only swaps
 * can meet them all. It is the walk of exchange.ts with every cost set to zero, so the energy is the charge for what is
 * broken alone. Charges rise on whatever stays broken (Morris, 1993), and the walk ends at its first solution.
 *
 * Where all the limits are broken a little, their charges rise together, and that frees no walk from a local minimum. So it
 * is reheated again and again, each time to a random share of the charge that the least miss so far would carry.
 *
 * Invariant: the point left is the nearest to a solution at which a cooling ended. Only the exact check makes it one.
 */
import { alea } from "../../base/random.js";
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import { hasChance } from "../model/problem.js";
import { NONE, type SampledProgram } from "../model/program.js";
import type { Activities } from "./activities.js";
import { Exchange } from "./exchange.js";
import { Walk } from "./walk.js";

/** Unless told otherwise, in nanoseconds' worth: up to some 50,000 moves. After that, more sites or the relaxation help sooner. */
const MOST_WORK = 6e6;
/** It goes on for longer with a small plan that the relaxation helps little: with differing resources, or under a chance constraint. */
const MOST_WORK_IF_UNAIDED = 3e7;
const SMALL_PLAN = 100;
/** A cooling has this many moves. It starts at up to this many times that charge for each site placed, and ends at this share of its start. */
const MOVES = 4096;
const MOST_HEAT = 2;
const COOLING = 0.05;

/** How far a point is from a solution: the shares by which it misses the hard families, and the average rule. */
export function missOf(
  { families, model, assignment }: SampledProgram,
  rules: Activities,
  margins: ArrayLike<number>,
): number {
  // The supplies of resources are seldom broken, and would only dilute the mean.
  let miss = rules.meanMiss(assignment ? assignment.firstHeadsRow - assignment.viability.length : model.rowCount);
  families.forEach(({ slack, limit }, k) => {
    if (slack === NONE && margins[k] < 0) miss -= margins[k] / (Math.abs(limit[0]) - margins[k]);
  });
  return miss;
}

/** Moves `point`, and returns its miss. The slacks of soft families are left to be set. */
export function* repair(
  program: SampledProgram,
  arena: Arena,
  point: Float64Array,
  run: Run,
  mostWork?: number,
): Steps<number> {
  let least = Infinity;
  if (!run.uses("local-search")) return least;
  const { model, families, probability } = program;
  const mark = arena.used;
  const walk = new Walk({ ...program, model: { ...model, cost: new Float64Array(point.length) } }, arena);
  const exchange = new Exchange(walk, new Array<number>(families.length).fill(0));
  const keep = (values: Float64Array, miss: number) => {
    if (miss >= least) return;
    point.set(values);
    least = miss;
  };
  const keeper = { bestObjective: Infinity, offer: (values: Float64Array) => keep(values, 0) };
  // A later try from the same point must walk another way.
  const random = alea(`repair/${point.length}/${run.statistics.pivots}`);
  walk.point.set(point);
  walk.fitRates();
  const isUnaided = walk.placedCount <= SMALL_PLAN && (program.assignment || hasChance(program));
  const allowed = mostWork ?? (isUnaided ? MOST_WORK_IF_UNAIDED : MOST_WORK);
  for (let work = 0, hot = 0; work < allowed && least > 0 && !run.clock.stopped; ) {
    yield* exchange.cool({ moves: MOVES, hot, cold: COOLING * hot, gradesOnly: false }, random, keeper, run.clock);
    // No site can move.
    if (exchange.work === 0) break;
    work += exchange.work + 2 * walk.placedCount * families.length * probability.length;
    const miss = missOf(program, walk.rules, walk.judge());
    keep(walk.point, miss);
    hot = (MOST_HEAT * random() ** 2 * exchange.energy(walk.judged) * least) / miss / (walk.placedCount + 1);
  }
  arena.rewind(mark);
  return least;
}
