/**
 * "Why this site, and why not that one?" Each answer is a solve of the same problem, on the same scenarios, with one
 * site held away from the units that it has. The solve's answer shows a price that suffices, and its bound one that
 * cannot be avoided. The figure is proved when the two meet.
 */

import { InputError } from "../base/errors.js";
import { type EngineOptions, Run, refuseUnknownOptions } from "../base/run.js";
import { finish, type Steps } from "../base/steps.js";
import { readList } from "../base/values.js";
import { evaluateSteps, withReached } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation, Problem } from "../dtrap/problem.js";
import type { Result } from "../dtrap/result.js";
import { solveInstanceSteps } from "../dtrap/solve.js";
import { validateProblem } from "../dtrap/validate.js";
import { readSite } from "../dtrap/validation/sites.js";
import { Sample } from "../saa/sampling/sample.js";
import { scoresOf } from "../study/baseline.js";

/** The solves share the time limit. The gap defaults to 0, since close calls differ by less than the usual gap. */
export interface WhyOptions extends EngineOptions {
  /** The ids to ask about. Default: every site of a small problem, and a large one's closest calls. */
  readonly sites?: readonly string[];
}

/** The best that can be done with one site's units held between `min` and `max`. */
export interface Forcing {
  readonly min: number;
  readonly max: number;
  readonly status: Result["status"];
  /** How much worse the best allocation found is than the one asked about. Null if none was found. */
  readonly extra: number | null;
  /** Proved: every allocation is worse by at least this. Null if there is none, or nothing is known. */
  readonly leastExtra: number | null;
  /** Whether `extra` is the least possible within the gap or, when it is null, that there is no allocation. */
  readonly proved: boolean;
  /** The sites whose units differ in the allocation found. */
  readonly changes: readonly { readonly id: string; readonly from: number; readonly to: number }[];
}

export interface SiteReason {
  readonly id: string;
  readonly units: number;
  /** No units, fewer and more, as far as the site's own limits allow. Empty for a fixed site. */
  readonly forcings: readonly Forcing[];
}

/** Up to this many sites, all are asked about. Above it, this many of those monitored and as many of the rest. */
const FEW_SITES = 24;
const CLOSE_CALLS = 3;

/** What forcing the opposite would cost, for sites in and out of a feasible allocation, such as a result's. */
export function whySites(problem: Problem, allocation: Allocation, options?: WhyOptions): SiteReason[] {
  refuseUnknownOptions(options, ["sites"]);
  return finish(whySteps(validateProblem(problem), allocation, options));
}

export function* whySteps(stated: Instance, allocation: Allocation, options: WhyOptions = {}): Steps<SiteReason[]> {
  const { sites: ids, ...engine } = options;
  const { clock } = new Run(engine);
  const instance = withReached(stated, allocation);
  const named = ids && sitesNamed(instance, ids);
  const { objective, broken } = yield* evaluateSteps(instance, allocation, options.kernels);
  if (broken.length > 0) throw new InputError(`must be feasible. ${broken[0].message}`, { field: "allocation" });
  const units = unitsOf(instance, allocation);
  const asked = named ?? closestCalls(instance, units);
  const rangesOf = (site: number) => opposites(instance.min[site], units[site], instance.max[site]);
  let solvesLeft = asked.flatMap(rangesOf).length;
  const sample = new Sample(instance.source, options.kernels, { shared: (options.threads ?? 1) > 1 });
  const reasons: SiteReason[] = [];
  try {
    for (const site of asked) {
      const forcings: Forcing[] = [];
      for (const [min, max] of rangesOf(site)) {
        const held = { ...instance, min: instance.min.with(site, min), max: instance.max.with(site, max) };
        const limits = { gap: engine.gap ?? 0, timeLimit: clock.secondsLeft / solvesLeft--, diagnose: false };
        const result = yield* solveInstanceSteps(held, { ...engine, ...limits }, { sample });
        forcings.push({ min, max, ...compare(instance, units, objective, result) });
      }
      reasons.push({ id: instance.ids[site], units: units[site], forcings });
    }
  } finally {
    sample.release();
  }
  return reasons;
}

export function sitesNamed({ siteOfId }: Instance, ids: readonly string[], field = "sites"): number[] {
  const place = { field };
  return [...new Set(readList(ids, "site ids", place).map((id) => readSite(id, siteOfId, place)))];
}

function unitsOf({ siteCount, siteOfId }: Instance, allocation: Allocation): Float64Array {
  const units = new Float64Array(siteCount);
  for (const placement of allocation) units[siteOfId.get(placement.id) ?? 0] = placement.units;
  return units;
}

function opposites(min: number, units: number, max: number): [min: number, max: number][] {
  const ranges: [number, number][] = [];
  if (min === 0 && units > 1) ranges.push([0, 0]);
  if (units > min) ranges.push([min, units - 1]);
  if (units < max) ranges.push([units + 1, max]);
  return ranges;
}

function compare(instance: Instance, units: Float64Array, objective: number, result: Result) {
  const { status } = result;
  const other = result.objective === null ? units : unitsOf(instance, result.allocation);
  return {
    status,
    extra: result.objective === null ? null : result.objective - objective,
    leastExtra: result.bound === null ? null : result.bound - objective,
    proved: status === "optimal" || status === "infeasible",
    changes: instance.ids.flatMap((id, site) =>
      other[site] === units[site] ? [] : { id, from: units[site], to: other[site] },
    ),
  };
}

/** By errors for each case detected: the worst sites that are monitored, and the best that are not. */
function closestCalls(instance: Instance, units: Float64Array): number[] {
  const { source, falsePositives, falseNegatives, detected, min, max } = instance;
  const sites = [...units.keys()];
  if (sites.length <= FEW_SITES) return sites;
  const proportions = scoresOf(source);
  const rates = sites.map((site) => {
    const [wrongly, missed, found] = [falsePositives, falseNegatives, detected].map(
      ({ base, slope }) => base[site] + slope[site] * proportions[site],
    );
    return found > 0 ? (wrongly + missed) / found : Number.MAX_VALUE;
  });
  const ranked = sites.filter((site) => min[site] < max[site]).sort((a, b) => rates[a] - rates[b]);
  return [
    ...ranked.filter((site) => units[site] > 0).slice(-CLOSE_CALLS),
    ...ranked.filter((site) => units[site] === 0).slice(0, CLOSE_CALLS),
  ];
}
