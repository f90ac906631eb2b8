import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { shape } from "../../bench/shapes.js";
import { evaluate, solve } from "../../src/index.js";
import { enumerate, faultsOf } from "../support/oracle.js";

describe("a solve can stop anywhere", () => {
  const base = { sites: 2000, scenarios: 100, units: 1, aim: 0.05, budget: "loose", ceiling: "loose", victims: false };

  test.each([
    { risk: "tiers", detector: "one", rules: "none", resources: "none", softness: "hard" },
    { rules: "at least", resources: "none", softness: "hard" },
    { rules: "at most", resources: "none", softness: "chance" },
    { rules: "requires", resources: "none", softness: "expected" },
    { rules: "none", resources: "distinct", softness: "hard", people: "crews", aim: 0.01 },
  ])("%j has a checked answer and a bound before any node, and the gap only narrows", (features) => {
    const { problem } = shape(3, { ...base, ...features });
    const told = [];
    const signal = { aborted: false };
    const onProgress = (progress) => {
      told.push(progress);
      signal.aborted = progress.objective !== null;
    };
    const first = solve(problem, { onProgress, signal });
    expect(first.statistics.nodes).toBe(0);
    expect(evaluate(problem, first.allocation).broken).toEqual([]);
    expect(told.at(-1).bound).not.toBeNull();
    const later = solve(problem, { nodeLimit: 0 });
    expect(later.objective).toBeLessThanOrEqual(first.objective);
    expect(later.bound).toBeGreaterThanOrEqual(first.bound);
    expect(later.gap).toBeLessThan(0.1);
  });
});

describe("the search means by meeting a row what the evaluator does", () => {
  const site = (id, population, cost) => ({ id, population, cost, proportion: 0.5, spread: 0, tpr: 1, tnr: 0.5 });

  test.each([1, 1e3, 1e7])("at limits near %d", (unit) => {
    // Site a alone detects 5, clears 2.5 and costs 1.5. Failing that, b does better on each limit but makes more errors.
    const sites = [site("a", 10 * unit, 1.5 * unit), { ...site("b", 20 * unit, unit), tnr: 0.1 }];
    const tolerance = (limit) => Math.max(1e-6, 1e-9 * limit);
    for (const share of [0, 0.3, 0.95, 0.99, 1.01, 1.05, 1.9]) {
      const moved = (limit, sign) => limit * unit + sign * share * tolerance(limit * unit);
      const limits = [
        { minDetected: moved(5, 1) },
        { minDetected: moved(5, 1), reliability: 0.5 },
        { maxCleared: moved(2.5, -1) },
        { budget: moved(1.5, -1) },
        { rules: [{ weights: { a: 1.5 * unit }, max: moved(1.5, -1) }] },
      ];
      for (const limit of limits) {
        const problem = { sites, scenarios: 4, minDetected: unit, ...limit };
        const passes = evaluate(problem, [{ id: "a", units: 1 }]).broken.length === 0;
        expect(passes).toBe(share < 1);
        const { status, allocation } = solve(problem);
        expect([status, allocation[0].id], JSON.stringify(limit)).toEqual(["optimal", passes ? "a" : "b"]);
      }
    }
  });
});

/** Populations from 1 to 1e9 in one table, proportions down to 1e-6, costs in millions and huge penalties. */
function extremeProblem(seed) {
  const random = seedrandom.alea(`extreme/${seed}`);
  const power = (low, high) => 10 ** (low + (high - low) * random());
  const sites = Array.from({ length: 4 + (seed % 4) }, (_, k) => {
    const proportion = power(-6, -0.5);
    const rates = { tpr: 0.3 + 0.7 * random(), tnr: random() < 0.2 ? 1 - power(-7, -2) : 0.3 + 0.7 * random() };
    return {
      id: `s${k}`,
      population: Math.round(power(0, 9)),
      cost: Math.round(power(3, 9)),
      proportion,
      spread: 0.3 * proportion,
      ...rates,
    };
  });
  const some = (each) => sites.reduce((sum, site) => sum + (random() < 0.5 ? each(site) : 0), 0);
  const problem = {
    sites,
    scenarios: 6,
    minDetected: 0.7 * some(({ population, proportion, tpr }) => population * proportion * tpr),
  };
  if (random() < 0.5) problem.budget = some(({ cost }) => cost) + sites[0].cost;
  if (random() < 0.3) problem.maxCleared = some(({ population }) => population);
  if (random() < 0.5) problem.penalty = power(0, 13);
  else if (random() < 0.3) problem.reliability = 0.6;
  if (problem.penalty && random() < 0.3) problem.shortfall = "expected";
  return problem;
}

test("problems with very large and very small numbers agree with enumeration", () => {
  // In 1074 a fixed site with a huge coefficient lies a hair off its bound. In 5782 rounding makes the simplex go in circles.
  for (const seed of [...Array(200).keys(), 1074, 5782]) {
    const problem = extremeProblem(seed);
    const result = solve(problem, { diagnose: false });
    expect(faultsOf(problem, result, { best: enumerate(problem)[0]?.objective }), `seed ${seed}`).toEqual([]);
  }
});
