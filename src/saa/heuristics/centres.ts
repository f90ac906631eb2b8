/**
 * The greedy method for a plan so large that keeping its sites' draws would take long, or not fit in memory.
 *
 * The noise in a total over n sites grows only as √n, so a large plan is much the same in every scenario. The method
 * therefore runs on a single one, in which each draw is its centre, with every limit tightened by a cushion for the noise.
 * Its point is then judged on the true draws, one site at a time. If a family is short, its cushion grows by the miss.
 *
 * Given the mean scenario's own plan, it holds all but the sites of that plan that pay least, and only finishes it.
 *
 * Invariant: the centres only steer. A point has a finite value only if it passed the exact check on the true draws.
 */
import type { Run } from "../../base/run.js";
import { type Steps, untilStopped } from "../../base/steps.js";
import { objectiveValue } from "../../lp/model.js";
import { Completion } from "../model/completion.js";
import { type Point, pointOf, type Solution } from "../model/problem.js";
import { NONE } from "../model/program.js";
import { familiesBeyond, remainder, rowsBeyond } from "../model/remainder.js";
import { withResourceColumns } from "../model/resources.js";
import { subprogram } from "../model/subprogram.js";
import { MOST_LINKED } from "../root/mixture.js";
import { dot, smallestFirst } from "../root/passes.js";
import { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import { Sample } from "../sampling/sample.js";
import { type GreedyOptions, greedyPoint } from "./greedy.js";

/** One correction nearly always does. Scenarios in which all the sites rise and fall together may take another. */
const MOST_TURNS = 3;
/** The sites added to cover a miss bring noise of their own, so a cushion then grows by this share more. */
const CUSHION_GROWTH = 0.2;
/** Of a plan that is only to be finished, this many sites and this share of the rest stay free. */
const LEAST_FREED = 200;
const FREED_SHARE = 0.03;

/** A problem, and the prices that steer the method. */
type Priced = Pick<Screen, "problem" | "sample" | "centres" | "prices" | "rowPrices">;

/** As `centredPoint`, from a whole plan. Its best sites by `rating` are held, and may be outside `sites`. */
export function* finishedPlan(
  screen: Screen,
  sites: readonly number[],
  rating: Float64Array,
  cushions: readonly number[],
  run: Run,
  { start: plan, mends }: GreedyOptions & { readonly start: Point },
): Steps<Solution | undefined> {
  const { problem, sample, centres, prices } = screen;
  const free = freedSites(screen, sites, plan, rating);
  const [held, start] = [new Map(plan), new Map<number, number>()];
  for (const column of withResourceColumns(problem, free))
    if (held.delete(column)) start.set(column, plan.get(column) ?? 0);
  const rest = yield* untilStopped(run.clock, remainder(problem, sample, held, free));
  if (rest === undefined) return undefined;
  const rowPrices = [
    ...rest.origins.map((row) => screen.rowPrices[row] ?? 0),
    ...screen.rowPrices.slice(problem.rows.length),
  ];
  const priced = { problem: rest.problem, sample, centres, prices, rowPrices };
  const found = yield* centredPoint(priced, free, cushions, run, { start, mends });
  for (const [column, value] of found?.point ?? []) held.set(column, value);
  return found && { point: held, objective: rest.cost + found.objective };
}

/** The `sites` that the plan leaves out or below their minimum, those of the small rules that it breaks, and its worst. */
function freedSites(
  { problem, sample }: Screen,
  sites: readonly number[],
  plan: Point,
  rating: Float64Array,
): number[] {
  const free = new Set(sites.filter((column) => !((plan.get(column) ?? -1) >= problem.lower[column])));
  for (const { columns } of rowsBeyond(problem, plan, []).rows)
    if (typeof columns !== "number" && columns.length <= MOST_LINKED) for (const site of columns) free.add(site);
  const placed = [...plan.keys()].filter((column) => column < sample.siteCount);
  const most = free.size + LEAST_FREED + FREED_SHARE * placed.length;
  for (const k of smallestFirst(Float64Array.from(placed, (site) => -rating[site])))
    if (free.add(placed[k]).size >= most) break;
  return [...free];
}

/** As `greedyPoint`, but it keeps no draws. `cushions` are by family. */
export function* centredPoint(
  priced: Priced,
  sites: readonly number[],
  cushions: readonly number[],
  run: Run,
  options: GreedyOptions,
): Steps<Solution | undefined> {
  const { problem, sample, centres } = priced;
  const limits = problem.families.map(({ limit }, k) => Float64Array.of(dot(limit, sample.probability) + cushions[k]));
  const families = problem.families.map((family, k) => ({ ...family, kind: "every" as const, limit: limits[k] }));
  const source = { kind: "given" as const, scenarioCount: 1, probability: Float64Array.of(1), proportions: centres };
  const centred = new Screen({ ...problem, families, missAllowance: 0 }, new Sample(source, run.options.kernels), run);
  try {
    centred.prices.forEach((prices, k) => void centred.priceMean(prices, priced.prices[k].total));
    centred.reprice(priced.rowPrices, 1);
    if (!(yield* centred.draw(sites))) return undefined;
    let { start } = options;
    for (let turn = 1; ; turn++) {
      const found = yield* greedyPoint(centred, sites, run, { ...options, start });
      if (found === undefined || found.objective === Infinity) return found;
      const judged = yield* untilStopped(run.clock, judge(priced, found.point));
      if (judged === undefined || judged.objective < Infinity || turn === MOST_TURNS) return judged;
      judged.misses.forEach((miss, k) => {
        limits[k][0] += miss + CUSHION_GROWTH * (miss + cushions[k]);
      });
      start = found.point;
    }
  } finally {
    centred.sample.release();
  }
}

/** With every site held, only the slacks are left to set. The point must meet the rules. */
function* judge({ problem, sample }: Priced, point: Point): Steps<Solution & { misses: number[] }> {
  const { families, cost } = yield* familiesBeyond(problem, sample, point);
  const slacks = families.flatMap(({ slack }) => (slack === NONE ? [] : [slack]));
  const program = subprogram({ ...problem, families, rows: [], resources: undefined }, sample, slacks, false);
  const { arena } = sample;
  const mark = arena.used;
  const margins = program.families.map((family) => new Margins(program, family, arena));
  const values = new Float64Array(slacks.length);
  const passes = new Completion(program, margins, arena).complete(values);
  const misses = margins.map((own) => {
    own.compute(values, Infinity);
    return own.miss();
  });
  arena.rewind(mark);
  const held = new Map(point);
  for (const slack of slacks) held.delete(slack);
  const objective = passes ? cost + objectiveValue(program.model, values) : Infinity;
  return { point: pointOf(slacks, values, held), objective, misses };
}
