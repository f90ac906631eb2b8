/**
 * The greedy method for a plan so large that keeping its sites' draws would take long, or not fit in memory.
 *
 * The noise in a total over n sites grows only as √n, so a large plan is much the same in every scenario. The method
 * therefore runs on a single one, in which each draw is its centre, with every limit tightened by a cushion for the noise.
 * Its point is then judged on the true draws, one site at a time. If a family is short, its cushion grows by the miss.
 *
 * Invariant: the centres only steer. A point has a finite value only if it passed the exact check on the true draws.
 */
import type { Run } from "../../base/run.js";
import { type Steps, untilStopped } from "../../base/steps.js";
import { objectiveValue } from "../../lp/model.js";
import { Completion } from "../model/completion.js";
import { type Point, pointOf, type Solution } from "../model/problem.js";
import { NONE } from "../model/program.js";
import { levelAt } from "../model/resources.js";
import { subprogram } from "../model/subprogram.js";
import { dot } from "../root/passes.js";
import { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import { Sample } from "../sampling/sample.js";
import { sumDraws } from "../sampling/sums.js";
import { type GreedyOptions, greedyPoint } from "./greedy.js";

/** One correction nearly always does. Scenarios in which all the sites rise and fall together may take another. */
const MOST_TURNS = 3;
/** The sites added to cover a miss bring noise of their own, so a cushion then grows by this share more. */
const CUSHION_GROWTH = 0.2;

/** As `greedyPoint`, but it keeps no draws. `cushions` are by family. */
export function* centredPoint(
  screen: Screen,
  sites: readonly number[],
  cushions: readonly number[],
  run: Run,
  { mends }: GreedyOptions,
): Steps<Solution | undefined> {
  const { problem, sample, centres } = screen;
  const limits = problem.families.map(({ limit }, k) => Float64Array.of(dot(limit, sample.probability) + cushions[k]));
  const families = problem.families.map((family, k) => ({ ...family, kind: "every" as const, limit: limits[k] }));
  const source = { kind: "given" as const, scenarioCount: 1, probability: Float64Array.of(1), proportions: centres };
  const centred = new Screen({ ...problem, families, missAllowance: 0 }, new Sample(source, run.options.kernels), run);
  try {
    centred.prices.forEach((prices, k) => void centred.priceMean(prices, screen.prices[k].total));
    centred.reprice(screen.rowPrices, 1);
    if (!(yield* centred.draw(sites))) return undefined;
    let start: Point | undefined;
    for (let turn = 1; ; turn++) {
      const found = yield* greedyPoint(centred, sites, run, { start, mends });
      if (found === undefined || found.objective === Infinity) return found;
      const judged = yield* untilStopped(run.clock, judge(screen, found.point));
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

/** Moves what the sites add into the limits, so that only the slacks are left to set. The point must meet the rules. */
function* judge({ problem, sample }: Screen, point: Point): Steps<Solution & { misses: number[] }> {
  const { cost, costSlope, resources } = problem;
  const sites = [...point.keys()].filter((column) => column < sample.siteCount);
  const levels = new Float64Array(sample.siteCount);
  for (const site of sites) levels[site] = levelAt(problem, point, site);
  const slopes = problem.families.map(({ slope }) => levels.map((level, site) => level * slope[site]));
  const sums = yield* sumDraws(sample, sites, slopes);
  const families = problem.families.map((family, k) => {
    const constant = dot(levels, family.base);
    return { ...family, limit: family.limit.map((limit, at) => limit - family.sense * (constant + sums[k][at])) };
  });

  const slacks = families.flatMap(({ slack }) => (slack === NONE ? [] : [slack]));
  const program = subprogram({ ...problem, families, rows: [], resources: undefined }, sample, slacks, false);
  const { arena } = sample;
  const mark = arena.used;
  const margins = program.families.map((family) => new Margins(program, family, arena));
  const values = new Float64Array(slacks.length);
  let objective = new Completion(program, margins, arena).complete(values)
    ? objectiveValue(program.model, values)
    : Infinity;
  const misses = margins.map((own) => {
    own.compute(values, Infinity);
    return own.miss();
  });
  arena.rewind(mark);

  for (const site of sites) {
    const paid = resources?.costPerUnit ? (point.get(site) ?? 0) : levels[site];
    objective += paid * cost[site] + levels[site] * costSlope[site] * sample.mean[site];
  }
  const held = new Map(point);
  for (const slack of slacks) held.delete(slack);
  return { point: pointOf(slacks, values, held), objective, misses };
}
