/**
 * The paper's baseline: monitor the κ sites with the highest scores, whatever their size, cost or error rates.
 * Where a site may take several units, κ counts units: each site gets its least, then the highest scores are filled.
 * Where resources differ, the most viable go to the highest scores.
 */
import { InputError } from "../base/errors.js";
import { finish, type Steps } from "../base/steps.js";
import { evaluateSteps, withReached } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation, Placement, Problem } from "../dtrap/problem.js";
import type { Evaluation } from "../dtrap/result.js";
import { validateForScoring } from "../dtrap/validate.js";
import { readAllocation } from "../dtrap/validation/allocation.js";
import { type ScenarioSource, SKEWED } from "../saa/sampling/source.js";

export interface Baseline {
  /** κ. */
  readonly units: number;
  readonly allocation: Allocation;
  /** On the problem's own scenarios. The baseline heeds no threshold, budget or rule, so it may break them. */
  readonly evaluation: Evaluation;
  /** The units that it and the compared allocation put in the same places. */
  readonly overlap: number;
}

/** The paper's ε: under it, the soft problem's answer sets κ. */
export const PAPER_PENALTY = 20;

export function unitsOf(allocation: Allocation): number {
  return allocation.reduce((sum, { units }) => sum + units, 0);
}

export function checkBaselineSize(units: number): void {
  if (Number.isInteger(units) && units >= 0) return;
  throw new InputError(`must be a whole number of units from 0 up, not ${units}`, { field: "baseline" });
}

/** The baseline beside any allocation. By default it places as many units. */
export function compareBaseline(problem: Problem, allocation: Allocation, units?: number): Baseline {
  const instance = validateForScoring(problem);
  readAllocation(allocation, instance);
  const size = units ?? unitsOf(allocation);
  checkBaselineSize(size);
  return finish(baselineSteps(withReached(instance, allocation), allocation, size));
}

export function* baselineSteps(instance: Instance, compared: Allocation, size: number): Steps<Baseline> {
  const allocation = highestScores(instance, size);
  const comparedUnits = new Map(compared.map(({ id, units }) => [id, units]));
  return {
    units: unitsOf(allocation),
    allocation,
    evaluation: yield* evaluateSteps(instance, allocation),
    overlap: allocation.reduce((sum, { id, units }) => sum + Math.min(units, comparedUnits.get(id) ?? 0), 0),
  };
}

/** Each site's proportion: the one stated, or its mean over scenarios that are given outright. */
export function scoresOf(source: ScenarioSource): Float64Array {
  if (source.kind === "sampled") {
    const { centre, shape, corners } = source;
    return corners.length === 0
      ? centre
      : centre.map((mean, site) => (shape[site] === SKEWED ? corners[3 * site + 1] : mean));
  }
  const { proportions, probability, scenarioCount } = source;
  return new Float64Array(proportions.length / scenarioCount).map((_, site) =>
    probability.reduce((mean, weight, scenario) => mean + weight * proportions[site * scenarioCount + scenario], 0),
  );
}

function highestScores({ ids, min, max, resources, source }: Instance, size: number): Allocation {
  const score = scoresOf(source);
  const ranked = Int32Array.from(ids.keys()).sort((a, b) => score[b] - score[a] || a - b);
  const stock = resources && [...resources.ids.keys()].sort((a, b) => resources.viability[b] - resources.viability[a]);
  let spare = Math.max(0, Math.min(size, stock?.length ?? size) - min.reduce((sum, least) => sum + least, 0));
  const placements: [site: number, placement: Placement][] = [];
  for (const site of ranked) {
    const extra = Math.min(spare, max[site] - min[site]);
    const units = min[site] + extra;
    spare -= extra;
    if (units === 0) continue;
    const names = resources && stock?.splice(0, units).map((resource) => resources.ids[resource]);
    placements.push([site, { id: ids[site], units, ...(names && { resources: names }) }]);
  }
  return placements.sort(([a], [b]) => a - b).map(([, placement]) => placement);
}
