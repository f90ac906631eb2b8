import { describe, expect, test } from "vitest";
import workedExample from "../../fixtures/worked-example.json";
import { InputError } from "../../src/base/errors.js";
import { evaluate, evaluateInstance, hardMisses, scenarioTotals } from "../../src/dtrap/evaluate.js";
import { validateProblem } from "../../src/dtrap/validate.js";
import { allAllocations, enumerate, objectiveTolerance, scenariosOf, score } from "../support/oracle.js";
import { randomProblem } from "../support/problems.js";

const site = (id, more = {}) => ({ id, population: 10, cost: 1, tpr: 0.5, tnr: 0.5, proportion: 0.5, ...more });
const given = (...pairs) => pairs.map(([probability, a]) => ({ probability, proportions: { a } }));
const one = [{ id: "a", units: 1 }];
const fields = (problem, allocation) => evaluate(problem, allocation).broken.map(({ field }) => field);

test("the oracle itself finds the worked example's published answers", () => {
  const best = (minDetected) => enumerate({ ...workedExample, minDetected })[0]?.objective;
  expect([2, 8, 12, 20].map(best)).toEqual([13.170625, 21.34, 34.510625, 57.950925].map((x) => expect.closeTo(x, 9)));
  expect(best(30)).toBeUndefined();
});

test("agrees with the oracle in every variant, on both kernel sets", () => {
  let feasible = 0;
  for (let seed = 0; seed < 400; seed++) {
    const problem = randomProblem(seed);
    const instance = validateProblem(problem);
    const scenarios = scenariosOf(problem);
    const all = allAllocations(problem);
    for (const allocation of all.filter((_, k) => k % Math.ceil(all.length / 6) === 0)) {
      const truth = score(problem, allocation, { scenarios });
      const evaluation = evaluateInstance(instance, allocation);
      const tolerance = objectiveTolerance(problem, truth.objective);
      const wrong = ["objective", "falsePositives", "falseNegatives", "penalty", "cost", "missProbability"].filter(
        (field) => !(Math.abs(evaluation[field] - truth[field]) <= tolerance),
      );
      expect([wrong, evaluation.broken.length === 0], `seed ${seed}`).toEqual([[], truth.feasible]);
      expect(evaluateInstance(instance, allocation, "plain")).toEqual(evaluation);
      if (truth.feasible) feasible++;
    }
  }
  expect(feasible).toBeGreaterThan(400);
});

test("weights quantiles by probability, and numbers scenarios as the problem does", () => {
  const scenarios = given([0, 0], [0.5, 0.4], [0.04, 0.2], [0.4, 0.6], [0.06, 0.8]);
  const { detected, thresholds } = evaluate({ sites: [site("a")], minDetected: 1.5, scenarios }, one);
  expect(detected).toEqual({ min: 1, p05: 2, median: 2, mean: expect.closeTo(2.48), p95: 4, max: 4 });
  expect(thresholds.minDetected).toEqual({ worstScenario: 3, value: 1, limit: 1.5, missProbability: 0.04, slack: 0 });
});

test("takes quantiles of a sample by rank", () => {
  const problem = { sites: [site("a")], minDetected: 0, scenarios: 100 };
  const sorted = scenarioTotals(validateProblem(problem), one).detected.sort();
  expect(evaluate(problem, one).detected).toMatchObject({ p05: sorted[4], median: sorted[49], p95: sorted[94] });
});

test("counts a scenario once however many thresholds it misses, and any miss against reliability", () => {
  const scenarios = given([0.1, 0.1], [0.1, 0.3], [0.8, 0.5]);
  const problem = { sites: [site("a")], minDetected: 1, maxCleared: 3, scenarios };
  expect(evaluate(problem, one).missProbability).toBeCloseTo(0.2, 12);
  expect(fields({ ...problem, reliability: 0.8 }, one)).toEqual([]);
  expect(fields({ ...problem, reliability: 0.85 }, one)).toEqual(["reliability", "minDetected", "maxCleared"]);
  expect([...hardMisses(scenarioTotals(validateProblem(problem), one))]).toEqual([1, 1, 0]);
});

test("allows a miss of 1e-6, or 1e-9 of a large limit, and no more", () => {
  const problem = (population, minDetected) => ({ sites: [site("a", { population })], spread: 0, minDetected });
  expect(fields(problem(4, 1 + 9e-7), one)).toEqual([]);
  expect(fields(problem(4, 1 + 2e-6), one)).toEqual(["minDetected"]);
  expect(fields(problem(4e9, 1e9 + 0.9), one)).toEqual([]);
  expect(fields(problem(4e9, 1e9 + 1.1), one)).toEqual(["minDetected"]);
});

describe("broken rules", () => {
  const sites = [site("a", { max: 2 }), site("b", { min: 1 })];
  const resources = ["x", "y"].map((id) => ({ id, viability: 0.5 }));

  test("names each one", () => {
    const problem = { sites, minDetected: 0, budget: 2, rules: [{ site: "a", requires: "b" }] };
    expect(fields(problem, [{ id: "a", units: 2.5 }])).toEqual(["units", "max", "min", "budget", "rules[0]"]);
    expect(fields({ ...problem, spendAll: true }, [{ id: "b", units: 1 }])).toEqual(["spendAll"]);
  });

  test("a resource placed twice, left over or not named", () => {
    const problem = { sites, minDetected: 0, resources, spendAll: true };
    const twice = sites.map(({ id }) => ({ id, units: 1, resources: ["x"] }));
    expect(fields(problem, twice)).toEqual(["resources", "spendAll"]);
    expect(fields({ ...problem, spendAll: false }, [{ id: "b", units: 1 }])).toEqual(["resources"]);
  });

  test.each([
    [{}, /must be a list/],
    [[{ id: "zz", units: 1 }], /no site has the id "zz"/],
    [[...one, ...one], /listed twice/],
    [[{ id: "a", units: -1 }], /allocation\[0\]\.units/],
    [[{ id: "a", units: 1, resources: ["zz"] }], /no resource "zz"/],
  ])("an allocation that cannot be read is refused: %j", (allocation, message) => {
    const scoring = () => evaluate({ sites, minDetected: 0, resources }, allocation);
    expect(scoring).toThrow(InputError);
    expect(scoring).toThrow(message);
  });
});
