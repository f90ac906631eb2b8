import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { evaluate, solve } from "../../../src/index.js";

/** The plan's draws would take some megabytes, so only a method that keeps none can find it. */
function solveInLittleMemory(problem) {
  let claimed = null;
  const onProgress = ({ objective }) => {
    claimed = objective;
  };
  const result = solve(problem, { memoryLimit: 1, onProgress });
  expect(result).toMatchObject({ status: "feasible", statistics: { stoppedBy: "memory" } });
  const { broken, objective } = evaluate(problem, result.allocation);
  expect(broken).toEqual([]);
  expect(claimed / objective).toBeCloseTo(1, 10);
  return result;
}

const LARGE_PLAN = { ...PLAIN, sites: 4000, aim: 0.2, scenarios: 1000 };

test.each([
  {},
  { floor: "share", budget: "tight" },
  { ceiling: "loose", softness: "chance", victims: true },
  { softness: "penalty", budget: "tight", costs: "unit" },
  { softness: "expected", ceiling: "tight" },
  { resources: "grades", rules: "at least" },
])("a plan whose draws do not fit in memory is found, valued truly and bounded: %o", (features) => {
  const { gap } = solveInLittleMemory(shape(7, { ...LARGE_PLAN, ...features }).problem);
  expect(gap).toBeGreaterThan(0);
  expect(gap).toBeLessThan(0.1);
});

const TIERS = { risk: "tiers", detector: "one" };

test.each([
  { budget: "tight", rules: "requires", victims: true },
  { ...TIERS, people: "regions", rules: "at most", softness: "expected", victims: true },
  { ...TIERS, people: "equal", costs: "unit", budget: "spent", rules: "at least", softness: "chance" },
  { risk: "tiers", budget: "tight", rules: "at most", resources: "distinct" },
  { ...TIERS, people: "equal", costs: "real", units: 3, budget: "spent", rules: "requires", resources: "distinct" },
])("with ties or several limits that bind, a large plan is good from the first: %o", (features) => {
  expect(solveInLittleMemory(shape(8, { ...LARGE_PLAN, sites: 6000, ...features }).problem).gap).toBeLessThan(0.03);
});

test("a large plan keeps each site's minimum, and places every resource if it must", () => {
  const { problem } = shape(7, { ...LARGE_PLAN, units: 3, resources: "grades", rules: "requires" });
  const sites = problem.sites.map((site, k) => (k % 20 === 1 ? { ...site, min: 1 + (k % 3) } : site));
  solveInLittleMemory({ ...problem, sites });
  solveInLittleMemory({ ...problem, sites, spendAll: true });
});

test("the cushion grows where all the sites rise and fall together", () => {
  const { problem } = shape(7, { ...LARGE_PLAN, sites: 6000 });
  const random = seedrandom.alea("together");
  const scenarios = Array.from({ length: 100 }, () => {
    const year = 0.8 + 0.4 * random();
    const proportions = Object.fromEntries(problem.sites.map(({ id, proportion }) => [id, year * proportion]));
    return { probability: 1 / 100, proportions };
  });
  solveInLittleMemory({ ...problem, scenarios });
});
