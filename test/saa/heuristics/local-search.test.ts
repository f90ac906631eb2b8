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
