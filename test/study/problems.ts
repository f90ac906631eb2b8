/** Small problems, and brute force over their allocations. */
import seedrandom from "seedrandom";
import { evaluate } from "../../src/dtrap/evaluate.js";

export function smallProblem(seed, siteCount = 10, fields = {}) {
  const random = seedrandom.alea(`small ${seed}`);
  const sites = Array.from({ length: siteCount }, (_, site) => ({
    id: `s${site}`,
    population: 5 + 20 * random(),
    cost: 1 + random(),
    proportion: 0.2 + 0.6 * random(),
    tpr: 0.3 + 0.6 * random(),
    tnr: 0.3 + 0.6 * random(),
  }));
  const most = sites.reduce((sum, { population, proportion, tpr }) => sum + population * proportion * tpr, 0);
  return { sites, minDetected: Math.round(0.35 * most), scenarios: 40, ...fields };
}

export function everyAllocation({ sites }) {
  return Array.from({ length: 2 ** sites.length }, (_, bits) =>
    sites.filter((_, site) => (bits >> site) & 1).map(({ id }) => ({ id, units: 1 })),
  );
}

export function feasibleEvaluations(problem) {
  return everyAllocation(problem)
    .map((allocation) => evaluate(problem, allocation))
    .filter(({ broken }) => broken.length === 0);
}

/** One uncertain site whose detected is uniform from 20 to 30, so that every rate is known in closed form. */
export const UNIFORM_SITE = {
  id: "u",
  population: 100,
  cost: 1,
  proportion: 0.5,
  tpr: 0.5,
  tnr: 0.8,
  distribution: "uniform",
};
