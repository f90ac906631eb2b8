import { expect, test } from "vitest";
import { planted } from "../../../bench/planted.js";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { evaluate, solve } from "../../../src/index.js";

const gapAtRoot = (problem) => solve(problem, { nodeLimit: 1 }).gap;

test.each([1172, 1273])(
  "under a chance constraint and tight limits, discarding leads to a good plan, seed %i",
  (seed) => {
    expect(gapAtRoot(planted(seed, evaluate).problem)).toBeLessThan(0.04);
  },
);

test.each([1, 2, 3])("among tied sites, no large one stays in the plan by luck, seed %i", (seed) => {
  const { problem } = shape(seed, { ...PLAIN, sites: 1500, aim: 0.05, risk: "tiers", detector: "one", scenarios: 500 });
  expect(gapAtRoot(problem)).toBeLessThan(0.012);
});

/** The solve at the root, before and after a ceiling is set 1% above what its plan clears. */
function withSnugCeiling(problem) {
  const before = solve(problem, { nodeLimit: 1 });
  const maxCleared = 1.01 * evaluate(problem, before.allocation).cleared.max;
  return [before, solve({ ...problem, maxCleared }, { nodeLimit: 1 })];
}

test.each([1, 2, 3, 5, 7])("a ceiling that only the best plans meet still gets one at the root, seed %i", (seed) => {
  const tied = { risk: "rounded", detector: "one", sites: 5000, aim: 0.005, scenarios: 500 };
  const [before, after] = withSnugCeiling(shape(seed, { ...PLAIN, ...tied }).problem);
  expect(after.status).toBe("feasible");
  expect(after.objective).toBeLessThan(1.02 * before.objective);
});

test.each([6, 7])("sifting reaches the root's bound though its first passes find no point, seed %i", (seed) => {
  const graded = { detector: "one", sites: 3000, aim: 0.2, units: 50, resources: "grades", scenarios: 300 };
  const [before, after] = withSnugCeiling(shape(seed, { ...PLAIN, ...graded }).problem);
  expect(after.bound / before.bound).toBeGreaterThan(0.998);
});

test("an expected shortfall among tied sites gets a good plan and bound in few pivots", () => {
  const tied = { risk: "tiers", detector: "one", softness: "expected" };
  const { problem } = shape(1, { ...PLAIN, ...tied, sites: 3000, aim: 0.02, scenarios: 1000 });
  const { gap, statistics } = solve(problem, { gap: 0.02, nodeLimit: 1 });
  expect(gap).toBeLessThan(0.02);
  expect(statistics.pivots).toBeLessThan(10_000);
});

test("a solve ends where there is no solution and no site that local search could move", () => {
  const site = (_, k) => ({ id: `s${k}`, population: 10 + (k % 7), cost: 1, proportion: 0.3 + (k % 5) / 20 });
  const sites = Array.from({ length: 41 }, site).map((own) => ({ ...own, tpr: 0.8, tnr: 0.7, min: 1, max: 1 }));
  const problem = { sites, minDetected: 167, reliability: 0.95, maxCleared: 100, penalty: { maxCleared: 1 } };
  expect(
    evaluate(
      problem,
      sites.map(({ id }) => ({ id, units: 1 })),
    ).broken,
  ).not.toEqual([]);
  expect(solve(problem).status).toBe("infeasible");
});

test.each([
  [80012, { sites: 1000, aim: 0.01, detector: "one" }, 21.2],
  [80540, { sites: 1000, aim: 0.01, detector: "one" }, 21.14],
  [80765, { sites: 1000, aim: 0.01, detector: "own" }, 5.99e6],
])("a small plan gets past where the soft minimum leaves it, 1% higher or more, seed %i", (seed, features, most) => {
  const { problem } = shape(seed, { softness: "chance", resources: "none", scenarios: 1000, ...features });
  expect(solve(problem, { nodeLimit: 3000 }).objective).toBeLessThan(most);
});
