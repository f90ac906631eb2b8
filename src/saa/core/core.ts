/**
 * The core of a problem: what is left free for solutions within `room` of the root bound. Such a solution can move a column
 * only room / |reduced cost| from where the root left it. Sites that cannot move off zero are left out undrawn.
 *
 * Invariant: a solution that is not one of the core's has a value of at least `outside`.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import { type Point, pointOf } from "../model/problem.js";
import type { SampledProgram } from "../model/program.js";
import { Restriction } from "../model/restriction.js";
import { subprogram } from "../model/subprogram.js";
import { type Guide, guideWithin } from "../root/guide.js";
import type { Root } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";

export interface Core {
  readonly program: SampledProgram;
  readonly guide: Guide;
  readonly outside: number;
  /** The whole problem's point for a point of the core. */
  expand(values: Float64Array): Point;
}

/** The screen must hold the root's prices, unless `room` is infinite. Undefined if the clock stopped first. */
export function* coreWithin(room: number, screen: Screen, root: Root, run: Run): Steps<Core | undefined> {
  const { problem, sample } = screen;
  const sites = room < Infinity ? yield* screen.sharpen(screen.suspects(room), room) : sample.low.keys();
  if (sites === undefined) return undefined;
  const sorted = Int32Array.from([...problem.standing, ...sites]).sort();
  const columns = Array.from(sorted.filter((column, k) => k === 0 || column !== sorted[k - 1]));
  if (!(yield* screen.draw(columns)) || !(yield* screen.pause())) return undefined;
  const program = subprogram(problem, sample, columns, run.tracer !== undefined);
  if (!(yield* screen.pause())) return undefined;
  const core = coreOver(program, columns, room, screen, root);
  return (yield* screen.pause()) ? core : undefined;
}

function coreOver(program: SampledProgram, columns: readonly number[], room: number, screen: Screen, root: Root): Core {
  const { problem, sample, least, exact } = screen;
  const lower = program.model.lower.slice();
  const upper = program.model.upper.slice();
  const point = new Float64Array(columns.length);
  const reducedCost = new Float64Array(columns.length);
  let leastLoss = columns.length < problem.columnCount ? room : Infinity;
  for (let k = 0; k < columns.length; k++) {
    point[k] = root.point?.get(columns[k]) ?? 0;
    reducedCost[k] = exact[columns[k]] ? least[columns[k]] : 0;
    const firstBarred = Math.max(1, Math.ceil(room / Math.abs(reducedCost[k])));
    if (!program.model.integer[k] || !(firstBarred <= upper[k] - lower[k])) continue;
    if (reducedCost[k] > 0) upper[k] = lower[k] + firstBarred - 1;
    else lower[k] = upper[k] - firstBarred + 1;
    leastLoss = Math.min(leastLoss, Math.abs(reducedCost[k]) * firstBarred);
  }
  const prices = Object.fromEntries(screen.prices.map(({ family, total }) => [family.name, total]));
  const drawn = {
    program,
    guide: { point, reducedCost, prices },
    outside: Infinity,
    expand: (values: Float64Array) => pointOf(columns, values),
  };
  return tightened(drawn, lower, upper, leastLoss < Infinity ? root.bound + leastLoss : Infinity, sample.arena);
}

/** A core within tighter bounds, given that the solutions which they leave out have values of at least `outside`. */
export function tightened(core: Core, lower: Float64Array, upper: Float64Array, outside: number, arena: Arena): Core {
  const restriction = new Restriction(core.program, lower, upper, arena);
  return {
    program: restriction.program,
    guide: guideWithin(restriction, core.guide),
    outside: Math.min(core.outside, outside),
    expand: (values) => core.expand(restriction.expand(values)),
  };
}
