/**
 * Chooses the scenarios to give up under a chance constraint (sampling and discarding: Campi and Garatti, 2011).
 *
 * With that choice made, the rest must all hold, and the problem is of the quick kind. The choice is found by turns: give
 * up the scenarios that are worst at the present point, then solve the relaxation of the rest for the next point. A point
 * that met the last choice meets the next one too, so the relaxation's value never rises.
 *
 * Invariant: the scenarios given up are within the allowance, so every solution to the problem made here is one to the original.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import { Incumbent } from "../incumbent.js";
import type { Point, SampledProblem } from "../model/problem.js";
import type { Family } from "../model/program.js";
import { subprogram } from "../model/subprogram.js";
import { solveRoot } from "../root/relaxation.js";
import { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import type { Sample } from "../sampling/sample.js";

const MOST_TURNS = 8;
/** A turn that lowers the relaxation by less than this share is the last. */
const LEAST_GAIN = 1e-4;

/** The problem without a chance constraint. Undefined if no choice was found to leave a point. */
export function* discardScenarios(
  problem: SampledProblem,
  sample: Sample,
  start: Point,
  run: Run,
): Steps<SampledProblem | undefined> {
  const harmless = problem.families.map((family) => harmlessLimit(problem, family));
  let best: { problem: SampledProblem; point: Point; bound: number } | undefined;
  let working: readonly number[] = [];
  for (let turn = 0; turn < MOST_TURNS; turn++) {
    const givenUp = worstScenarios(problem, sample, best?.point ?? start);
    const families = problem.families.map((family, k): Family => {
      if (family.kind !== "chance") return family;
      const limit = family.limit.slice();
      for (const scenario of givenUp) limit[scenario] = Math.min(limit[scenario], harmless[k]);
      return { ...family, kind: "every", limit };
    });
    const hardened = { ...problem, families, missAllowance: 0 };
    const root = yield* solveRoot(new Screen(hardened, sample, run), new Incumbent(hardened, run), run, {
      known: working,
    });
    if (root === undefined) break;
    const { bound, point } = root;
    working = root.working;
    const gain = (best?.bound ?? Infinity) - bound;
    best = { problem: hardened, point, bound };
    if (gain <= LEAST_GAIN * Math.abs(bound)) break;
  }
  return best?.problem;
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
