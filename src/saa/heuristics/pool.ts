/**
 * The pool: the columns that local search may move, which are those that the root prices nearest to zero. It is far wider
 * than the early cores, so a good incumbent need not wait for the rounds to reach it.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import { type Core, coreOver, tightened } from "../core/core.js";
import type { Point, SampledProblem } from "../model/problem.js";
import { siteOf } from "../model/resources.js";
import type { RootPoint } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";
import { heldBounds, sitesToFree } from "../root/sifting.js";

/** The pool has this many sites, and more for each that the root leaves fractional, within a table of this many entries. */
const LEAST_SITES = 120;
const SITES_PER_FRACTIONAL = 5;
const MOST_ENTRIES = 1 << 22;
/** While there is no solution it has at least this many, since the root's prices may be far from those of any. */
const LEAST_SITES_IF_NONE = 300;

/**
 * The sites nearest to paying, among those whose reduced costs are known, and those at which the incumbent, or the
 * nearest point to one, differs from the root, unless they are too many. The rest are held where the root has them.
 */
export function* poolFor(
  screen: Screen,
  root: RootPoint,
  { point, nearest }: { readonly point: Point | undefined; readonly nearest?: Point | undefined },
  run: Run,
): Steps<Core | undefined> {
  const { problem, sample, exact } = screen;
  if (!(yield* screen.sharpen(root.working, 0))) return undefined;
  const known = [...sample.low.keys()].filter((site) => exact[site] && problem.lower[site] < problem.upper[site]);
  const usual = LEAST_SITES + SITES_PER_FRACTIONAL * fractionalCount(screen, root);
  const wanted = point ? usual : Math.max(usual, LEAST_SITES_IF_NONE);
  const size = Math.min(wanted, Math.ceil(MOST_ENTRIES / sample.stride));
  const free = sitesToFree(screen, known, root.point, size);
  const disputed = disputedSites(problem, root.point, nearest ?? root.point).filter((site) => !free.has(site));
  if (disputed.length <= size) for (const site of disputed) free.add(site);
  const used = [...root.point.keys()].filter((column) => column < sample.siteCount);
  // A site that is fixed still has its resources to choose.
  if (problem.resources && used.length < size) for (const site of used) free.add(site);
  const core = yield* coreOver([...free, ...used], screen, root, run);
  return (
    core &&
    tightened(core, ...heldBounds(problem, core.program.model, core.columns, free, root.point), -Infinity, sample.arena)
  );
}

function disputedSites(problem: SampledProblem, one: Point, other: Point): number[] {
  const columns = [...one.keys(), ...other.keys()].filter((column) => one.get(column) !== other.get(column));
  return [...new Set(columns.map((column) => siteOf(problem, column)))].filter((site) => problem.integer[site]);
}

/** How many sites the root gives a fraction of a unit. */
export function fractionalCount({ sample }: Screen, { point }: RootPoint): number {
  const isFractional = ([column, value]: [number, number]) =>
    column < sample.siteCount && Math.abs(value - Math.round(value)) > INTEGRALITY;
  return [...point].filter(isFractional).length;
}

/** Whether a point is among the pool's own. */
export function holds({ columns, held }: Core, point: Point): boolean {
  const free = new Set(columns);
  return [...point.keys(), ...held.keys()].every(
    (column) => free.has(column) || point.get(column) === held.get(column),
  );
}
