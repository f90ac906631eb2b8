/**
 * The k best allocations. Two are distinct if their units differ at some site.
 *
 * Once a region's best allocation x is listed, the rest of the region is split. For each site where x lies strictly
 * between the region's limits, one part has fewer units there and one has more, the earlier such sites being fixed as in
 * x. The last part has all those fixed, and a row that moves some other site off the limit where x has it. Where every
 * site takes 0 or 1 unit, that is the only part, so k allocations take k solves.
 *
 * Invariant: each allocation not yet listed is in exactly one open region, and is no better than that region's bound.
 * Reference: Lawler, "A procedure for computing the K best solutions to discrete optimization problems", 1972.
 */
import { Run, refuseUnknownOptions } from "../base/run.js";
import { finish, type Steps } from "../base/steps.js";
import { type Range, readNumber } from "../base/values.js";
import { gapClosed } from "../mip/search/cutoff.js";
import { Sample } from "../saa/sampling/sample.js";
import { withReached } from "./evaluate.js";
import type { Instance, UnitRow } from "./instance.js";
import { type Optimum, optimize } from "./optimize.js";
import type { Allocation, Problem } from "./problem.js";
import type { Result, SolveOptions } from "./result.js";
import { checkedResult, solveWithin, withMost } from "./solve.js";
import { validateProblem } from "./validate.js";
import { readAllocation } from "./validation/allocation.js";

const COUNT: Range = { least: 1, most: 10_000, whole: true, wanted: "a whole number from 1 to 10,000" };

interface Region {
  /** Narrower limits on sites' units, the later replacing the earlier. */
  readonly limits: readonly (readonly [site: number, min: number, max: number])[];
  readonly rules: readonly UnitRow[];
  readonly bound: number;
  /** Set once the region is solved. */
  readonly optimum?: Optimum;
}

/**
 * Up to `count` results, the best first. The first is what `solve` returns, with an answer or without. The bound of
 * the nth is on the nth best allocation. There are fewer if no more exist, or if a limit came first, as `stoppedBy` in the
 * last one's statistics then says. The time limit is for them all. Where K is "max", all reach the first's K.
 */
export function bestAllocations(problem: Problem, count: number, options?: SolveOptions): Result[] {
  refuseUnknownOptions(options);
  return finish(bestAllocationsSteps(problem, count, options));
}

export function* bestAllocationsSteps(problem: Problem, count: number, options: SolveOptions = {}): Steps<Result[]> {
  const run = new Run(options);
  readNumber(count, COUNT, { field: "count" });
  const stated = validateProblem(problem);
  const sample = new Sample(stated.source, options.kernels, { shared: run.threads > 1 });
  try {
    const first = yield* solveWithin(stated, options, { sample }, run);
    if (first.objective === null || count === 1) return [first];
    const instance = withReached(stated, first.allocation);
    // Under "auto", the others are told apart no more finely than the first was.
    const gap = Math.max(run.gap, first.statistics.stoppedBy === "noise" ? first.gap : 0);
    const found = yield* run.subSolve({ threads: run.threads, gap }, function* (quiet) {
      const optima = yield* followers(instance, first, count, quiet, sample);
      if (quiet.clock.stopped) run.clock.stop(quiet.clock.stopped);
      return optima;
    });
    if (found.length === 1) return [{ ...first, statistics: { ...first.statistics, ...run.finalStatistics() } }];
    // Within the gap, a later allocation can be the better. The bounds belong to the ranks, and stay where they are.
    const ranked = found.toSorted((a, b) => a.objective - b.objective);
    const results: Result[] = [];
    for (const [rank, optimum] of ranked.entries()) {
      const result = yield* checkedResult(instance, { ...optimum, bound: found[rank].bound }, run, sample);
      const { mostDetected } = first;
      const ranking = result.evaluation && mostDetected ? withMost(result, mostDetected) : result;
      results.push(rank === 0 ? { ...ranking, warnings: first.warnings, statistics: first.statistics } : ranking);
    }
    return results;
  } finally {
    sample.release();
  }
}

/** `best` and those that follow it, each with the bound on all that were unlisted before it. */
function* followers(instance: Instance, best: Optimum, count: number, run: Run, sample: Sample): Steps<Optimum[]> {
  const found = [best];
  let open = split(instance, { limits: [], rules: instance.rules, bound: best.bound }, best.allocation ?? []);
  const worth = (region?: Region) => region?.optimum?.objective ?? Infinity;
  while (found.length < count && open.length > 0) {
    const leader = open.reduce((a, b) => (worth(b) < worth(a) ? b : a));
    const rival = open.find(({ optimum, bound }) => !optimum && !gapClosed(worth(leader), bound, run.gap));
    if (rival && !run.clock.stopped) {
      const optimum = yield* optimize(within(instance, rival), run, sample, "errors");
      open = open.filter((region) => region !== rival);
      if (optimum.bound < Infinity) open.push({ ...rival, optimum, bound: Math.max(rival.bound, optimum.bound) });
      if (run.clock.due()) yield;
    } else if (leader.optimum?.allocation) {
      found.push({ ...leader.optimum, bound: open.reduce((least, { bound }) => Math.min(least, bound), Infinity) });
      open = open.filter((region) => region !== leader).concat(split(instance, leader, leader.optimum.allocation));
    } else break;
  }
  return found;
}

function within(instance: Instance, { limits, rules }: Region): Instance {
  const [min, max] = [instance.min.slice(), instance.max.slice()];
  for (const [site, least, most] of limits) [min[site], max[site]] = [least, most];
  return { ...instance, min, max, rules };
}

/** The region without this allocation, in parts. */
function split(instance: Instance, region: Region, allocation: Allocation): Region[] {
  const { min, max } = within(instance, region);
  const { rules, bound } = region;
  const units = new Float64Array(instance.siteCount);
  for (const placed of readAllocation(allocation, instance)) units[placed.site] = placed.units;
  const parts: Region[] = [];
  const limits = [...region.limits];
  const atLimit: number[] = [];
  units.forEach((count, site) => {
    if (min[site] < count && count < max[site]) {
      parts.push({ limits: [...limits, [site, min[site], count - 1]], rules, bound });
      parts.push({ limits: [...limits, [site, count + 1, max[site]]], rules, bound });
      limits.push([site, count, count]);
    } else if (min[site] < max[site]) atLimit.push(site);
  });
  if (atLimit.length === 0) return parts;
  const sites = Int32Array.from(atLimit);
  const weights = Float64Array.from(atLimit, (site) => (units[site] === min[site] ? 1 : -1));
  const lower = atLimit.reduce((sum, site, k) => sum + weights[k] * units[site], 1);
  const differs = { field: "count", name: "unlike an earlier allocation", sites, weights, lower, upper: Infinity };
  return [...parts, { limits, rules: [...rules, differs], bound }];
}
