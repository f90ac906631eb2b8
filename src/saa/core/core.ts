/**
 * The core of a problem: what is left free for solutions within `room` of a Lagrangian bound. Such a solution can move
 * a column only room / |reduced cost| from the bound that its prices favour. Sites that cannot move off zero are left
 * out undrawn.
 *
 * Invariant: a solution that is not one of the core's has a value of at least `outside`.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import { objectiveValue } from "../../lp/model.js";
import { type Point, pointOf, type SampledProblem } from "../model/problem.js";
import type { SampledProgram } from "../model/program.js";
import { totalSupply, withResourceColumns } from "../model/resources.js";
import { Restriction } from "../model/restriction.js";
import { subprogram } from "../model/subprogram.js";
import type { Root, RootPoint } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";

/** What a relaxation knows about a program's columns. It steers heuristics, and proves nothing. */
export interface Guide {
  readonly point: Float64Array;
  readonly reducedCost: Float64Array;
  /** By family name: what the relaxation pays for a unit of margin. */
  readonly prices: Readonly<Record<string, number>>;
}

/** Plain data, so that it can be sent to a worker. */
export interface Core {
  readonly program: SampledProgram;
  readonly guide: Guide;
  readonly outside: number;
  /** By column: its number in the whole problem. Indicators have none. */
  readonly columns: readonly number[];
  /** The columns that are fixed away from zero. */
  readonly held: Point;
}

/** The whole problem's point for a point of the core. */
export function expand({ columns, held }: Core, values: Float64Array): Point {
  return pointOf(columns, values, held);
}

/** The dense simplex holds about this many scenario rows. */
const SCENARIO_ROWS = 50;
/** A search tries about this many sites for each resource. */
const SITES_PER_RESOURCE = 4;

/** The sites that are not screened out. The screen must hold the root's prices. Undefined if the clock stopped first. */
export function* sitesWithin(room: number, screen: Screen): Steps<readonly number[] | undefined> {
  return room < Infinity ? yield* screen.sharpen(screen.suspects(room), room) : [...screen.sample.low.keys()];
}

/** About how many numbers the simplex would hold for the resources of so many sites. Each site that it tries brings a row. */
export function resourceEntries({ resources }: SampledProblem, sites: number): number {
  if (resources === undefined) return 0;
  const supply = totalSupply(resources);
  return (
    sites *
    (1 + resources.grades.length) *
    (resources.grades.length + Math.min(sites, SITES_PER_RESOURCE * supply) + SCENARIO_ROWS)
  );
}

/** About how many numbers the simplex would hold for a core: its scenario rows, and the rows that it starts with. */
export function entriesOf({ program: { model } }: Core): number {
  return model.columnCount * model.rowLower.reduce((count, lower) => count + Number(lower > 0), SCENARIO_ROWS);
}

/** `sites` are those within `room`. Undefined if the clock stopped first. */
export function* coreWithin(
  room: number,
  sites: readonly number[],
  screen: Screen,
  root: Root,
  run: Run,
): Steps<Core | undefined> {
  const { sample } = screen;
  const core = yield* coreOver(sites, screen, root, run);
  if (core === undefined || !(yield* screen.pause())) return undefined;
  const outside = sites.length === sample.siteCount ? Infinity : root.bound + room;
  return fixedWithin(room, { ...core, outside }, root.bound, core.guide.reducedCost, sample.arena);
}

/** These sites and the standing columns, all free. It makes no claim about what lies outside. */
export function* coreOver(
  sites: readonly number[],
  screen: Screen,
  root: RootPoint,
  run: Run,
): Steps<Core | undefined> {
  const { problem, sample, least, exact } = screen;
  const sorted = Int32Array.from([...problem.standing, ...sites]).sort();
  const own = Array.from(sorted.filter((column, k) => k === 0 || column !== sorted[k - 1]));
  if (!(yield* screen.draw(own)) || !(yield* screen.pause())) return undefined;
  const columns = withResourceColumns(problem, own);
  const program = subprogram(problem, sample, columns, run.tracer !== undefined);
  const point = new Float64Array(columns.length);
  const reducedCost = new Float64Array(columns.length);
  for (let k = 0; k < columns.length; k++) point[k] = root.point.get(columns[k]) ?? 0;
  const gradeCount = problem.resources?.grades.length ?? 0;
  for (let k = 0; k < own.length; k++) {
    if (!exact[own[k]]) continue;
    reducedCost[k] = least[own[k]];
    if (gradeCount === 0 || own[k] >= sample.siteCount) continue;
    const [ofUnits, ...ofGrades] = screen.resourceCosts(own[k]);
    reducedCost[k] = ofUnits;
    reducedCost.set(ofGrades, own.length + k * gradeCount);
  }
  const prices = Object.fromEntries(screen.prices.map(({ family, total }) => [family.name, total]));
  return { program, guide: { point, reducedCost, prices }, outside: -Infinity, columns, held: new Map() };
}

/** Reduced-cost fixing of a core's integer columns, for solutions within `room` of the bound that those costs prove. */
export function fixedWithin(room: number, core: Core, bound: number, reducedCost: Float64Array, arena: Arena): Core {
  const { model } = core.program;
  const lower = model.lower.slice();
  const upper = model.upper.slice();
  let leastLoss = Infinity;
  for (let k = 0; k < lower.length; k++) {
    const firstBarred = Math.max(1, Math.ceil(room / Math.abs(reducedCost[k])));
    if (!model.integer[k] || !(firstBarred <= upper[k] - lower[k])) continue;
    if (reducedCost[k] > 0) upper[k] = lower[k] + firstBarred - 1;
    else lower[k] = upper[k] - firstBarred + 1;
    leastLoss = Math.min(leastLoss, Math.abs(reducedCost[k]) * firstBarred);
  }
  return tightened(core, lower, upper, leastLoss < Infinity ? bound + leastLoss : Infinity, arena);
}

/**
 * The same at no prices at all: no cost is negative, so a solution below `cutoff` has no units that cost that much by themselves.
 * The root's prices cannot see this where a fraction of a very large site pays well.
 */
export function affordable(cutoff: number, core: Core, arena: Arena): Core {
  const { model } = core.program;
  const least = objectiveValue(model, model.lower);
  const isDear = (cost: number, k: number) =>
    model.integer[k] && cost * (model.upper[k] - model.lower[k]) >= cutoff - least;
  return cutoff > least && model.cost.some(isDear) ? fixedWithin(cutoff - least, core, least, model.cost, arena) : core;
}

/** A core within tighter bounds, given that the solutions which they leave out have values of at least `outside`. */
export function tightened(core: Core, lower: Float64Array, upper: Float64Array, outside: number, arena: Arena): Core {
  const { program, origin } = new Restriction(core.program, lower, upper, arena);
  const pick = (values: Float64Array) => Float64Array.from(origin, (column) => values[column]);
  const held = new Map(core.held);
  for (let k = 0; k < core.columns.length; k++)
    if (lower[k] >= upper[k] && lower[k] !== 0) held.set(core.columns[k], lower[k]);
  const { point, reducedCost, prices } = core.guide;
  return {
    program,
    guide: { point: pick(point), reducedCost: pick(reducedCost), prices },
    outside: Math.min(core.outside, outside),
    columns: Array.from(origin, (column) => core.columns[column]),
    held,
  };
}
