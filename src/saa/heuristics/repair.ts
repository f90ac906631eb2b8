/**
 * Mends a point that the greedy method left a little short, which happens where several limits are tight at once and
 * only swaps can meet them all. It is the walk of exchange.ts with every cost set to zero, so the energy is the charge
 * for what is broken alone. Charges rise on whatever stays broken (Morris, 1993), and the walk ends at its first solution.
 *
 * Invariant: a point is returned only if it has passed the exact check.
 */
import { alea } from "../../base/random.js";
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import { hasChance } from "../model/problem.js";
import type { SampledProgram } from "../model/program.js";
import { Exchange } from "./exchange.js";
import { Walk } from "./walk.js";

/** Unless told otherwise, in nanoseconds' worth: up to some 50,000 moves. After that, more sites or the relaxation help sooner. */
const MOST_WORK = 6e6;
/** It goes on for longer with a small plan that the relaxation helps little: with differing resources, or under a chance constraint. */
const MOST_WORK_IF_UNAIDED = 3e7;
const SMALL_PLAN = 100;
/** The moves between two looks at the work done. */
const MOVES = 1024;
/** Against a first charge of a half for missing by one of the start's sites. As the charges rise, the walk in effect cools. */
const TEMPERATURE = 0.0005;

/** Undefined if it finds no solution. The slacks of soft families are left to be set. */
export function* repair(
  program: SampledProgram,
  arena: Arena,
  start: Float64Array,
  run: Run,
  mostWork?: number,
): Steps<Float64Array | undefined> {
  if (!run.uses("local-search")) return undefined;
  const { model, families, probability } = program;
  const walk = new Walk({ ...program, model: { ...model, cost: new Float64Array(start.length) } }, arena);
  const exchange = new Exchange(walk, new Array<number>(families.length).fill(0));
  let found: Float64Array | undefined;
  const keeper = { bestObjective: Infinity, offer: (values: Float64Array) => (found ??= values.slice()) };
  const cooling = { moves: MOVES, hot: TEMPERATURE, cold: TEMPERATURE, gradesOnly: false };
  // A later try from the same point must walk another way.
  const random = alea(`repair/${start.length}/${run.statistics.pivots}`);
  walk.point.set(start);
  walk.fitRates();
  const isUnaided = walk.placedCount <= SMALL_PLAN && (program.assignment || hasChance(program));
  const allowed = mostWork ?? (isUnaided ? MOST_WORK_IF_UNAIDED : MOST_WORK);
  for (let work = 0; work < allowed && !found && !run.clock.stopped; ) {
    yield* exchange.cool(cooling, random, keeper, run.clock);
    // No site can move.
    if (exchange.work === 0) break;
    work += exchange.work + 2 * walk.placedCount * families.length * probability.length;
  }
  return found;
}
