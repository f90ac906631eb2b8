/**
 * Chooses the scenarios to give up under a chance constraint (sampling and discarding: Campi and Garatti, 2011).
 *
 * With that choice made, the rest must all hold, and the problem is of the quick kind. The choice is found by turns: give
 * up the scenarios that are worst at the present point, then solve the relaxation of the rest for the next point. A point
 * that met the last choice meets the next one too, so the relaxation's value never rises.
 *
 * That relaxation proves nothing of the chance constraint. But the one that does sees only the mean scenario, and under a
 * tight limit its point is far from any solution. This one's is near a good one, so it guides the heuristics.
 *
 * Invariant: the scenarios given up are within the allowance, so every solution to the problem made here is one to the original.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import type { Incumbent } from "../incumbent.js";
import type { Point, SampledProblem } from "../model/problem.js";
import type { Family } from "../model/program.js";
import { subprogram } from "../model/subprogram.js";
import { tryGreedy } from "../root/opening.js";
import { generateColumns, type Root } from "../root/relaxation.js";
import { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import type { Sample } from "../sampling/sample.js";
import { improveEarly } from "./local-search.js";

export interface Discarded {
  /** The relaxation of the scenarios kept, and a screen of the original problem at that one's prices. Neither's bound holds for the original. */
  readonly root: Root;
  readonly screen: Screen;
}

const MOST_TURNS = 8;
/** A turn is the last if it lowers the relaxation by less than this share of the gap, or the turns have taken this much work. */
const LEAST_GAIN = 0.05;
const MOST_WORK = 5e7;

/** Offers the solutions that it comes across. Undefined if no choice was found to leave a point. */
export function* discardScenarios(
  own: Screen,
  first: Root,
  incumbent: Incumbent,
  run: Run,
): Steps<Discarded | undefined> {
  const { problem, sample } = own;
  let best: Root | undefined;
  let prices = own.save();
  prices = { ...prices, families: prices.families.map((family) => ({ ...family, worstWeight: 0 })) };
  let [point, work] = [incumbent.nearest ?? first.point, 0];
  const working = new Set([...first.working, ...[...point.keys()].filter((column) => column < sample.siteCount)]);
  if (!(yield* own.draw([...working]))) return undefined;
  for (let turn = 0; turn < MOST_TURNS && work < MOST_WORK; turn++) {
    const screen = new Screen(without(problem, worstScenarios(problem, sample, point)), sample, run);
    screen.moveTowards(prices, 1);
    const root = yield* run.subSolve({}, (inner) => {
      const part = incumbent.ofPart(inner);
      return generateColumns(screen, working, point, part, inner, (sofar) => improveEarly(screen, sofar, part, inner));
    });
    if (root === undefined) break;
    const gain = (best?.bound ?? incumbent.objective) - root.bound;
    [best, point, prices] = [root, root.point, screen.save()];
    work += root.work;
    if (gain <= LEAST_GAIN * (root.bound - incumbent.bound)) break;
  }
  if (best === undefined || incumbent.isDone) return undefined;
  const screen = new Screen(problem, sample, run);
  screen.moveTowards(prices, 1);
  yield* tryGreedy(screen, best.working, incumbent, run, { start: point, mends: incumbent.point ? 0 : Infinity });
  return { root: best, screen };
}

function without(problem: SampledProblem, givenUp: readonly number[]): SampledProblem {
  const families = problem.families.map((family): Family => {
    if (family.kind !== "chance") return family;
    const limit = family.limit.slice();
    const harmless = harmlessLimit(problem, family);
    for (const scenario of givenUp) limit[scenario] = Math.min(limit[scenario], harmless);
    return { ...family, kind: "every", limit };
  });
  return { ...problem, families, missAllowance: 0 };
}

/** A limit that every point meets. A floor's coefficients are never negative, and a ceiling's are greatest at a draw of 0 or 1. */
function harmlessLimit({ upper }: SampledProblem, { sense, base, slope }: Family): number {
  return sense > 0 ? 0 : -base.reduce((sum, own, site) => sum + (own + Math.max(0, slope[site])) * upper[site], 0);
}

/** As many as the allowance covers, by their least margin as a share of its limit. The point's sites must be drawn. */
function worstScenarios(problem: SampledProblem, sample: Sample, point: Point): number[] {
  const { arena, probability } = sample;
  const program = subprogram(problem, sample, [...point.keys()], false);
  const shares = new Float64Array(probability.length).fill(Infinity);
  const mark = arena.used;
  for (const family of program.families.filter(({ kind }) => kind === "chance")) {
    const margins = new Margins(program, family, arena);
    margins.compute(Float64Array.from(point.values()), Infinity);
    family.limit.forEach((limit, scenario) => {
      const margin = arena.f64[margins.varying + scenario] + margins.constant;
      shares[scenario] = Math.min(shares[scenario], margin / (Math.abs(limit) || 1));
    });
  }
  arena.rewind(mark);
  let left = problem.missAllowance;
  return [...shares.keys()]
    .sort((a, b) => shares[a] - shares[b])
    .filter((scenario) => {
      if (probability[scenario] > left + PROBABILITY_TOLERANCE / 2) return false;
      left -= probability[scenario];
      return true;
    });
}
