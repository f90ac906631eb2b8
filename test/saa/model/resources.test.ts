import { expect, test } from "vitest";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { finish } from "../../../src/base/steps.js";
import { solve } from "../../../src/index.js";
import { gradeColumn } from "../../../src/saa/model/resources.js";
import { enumerate } from "../../support/oracle.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { priceAtRandom, screened } from "../../support/sampled.js";

test("every solution pays at least the bound plus the reduced cost of each site and grade that it uses, at any prices", () => {
  let charged = 0;
  for (let seed = 0; seed < 200; seed++) {
    const problem = randomProblem(seed, [...randomFeatures(seed), "resources"]);
    const { screen, layout } = screened(problem);
    const sites = [...screen.sample.low.keys()];
    priceAtRandom(screen, `${seed}`);
    finish(screen.sharpen(sites, 0));
    const bound = screen.bound();
    const costs = sites.map((site) => screen.resourceCosts(site));
    let excess = -Infinity;
    for (const { allocation, objective } of enumerate(problem)) {
      const point = layout.point(allocation);
      for (const site of sites) {
        costs[site].forEach((cost, k) => {
          const count = point.get(k === 0 ? site : gradeColumn(layout, site, k - 1)) ?? 0;
          const loss = cost * (cost < 0 ? count - screen.problem.upper[site] : count);
          excess = Math.max(excess, (bound + loss - objective) / Math.max(1, objective));
          charged += Number(loss > 0);
        });
      }
    }
    expect(excess, `seed ${seed}`).toBeLessThanOrEqual(1e-9);
    screen.sample.release();
  }
  expect(charged).toBeGreaterThan(1000);
});

test.each([2070, 2249, 2319])(
  "a few differing resources among many sites are proved in a small tree, seed %i",
  (seed) => {
    expect(solve(shape(seed).problem, { nodeLimit: 1500 }).status).toBe("optimal");
  },
);

test("minimums that ask for more resources than there are are refuted before any node", () => {
  const { problem } = shape(1, { ...PLAIN, sites: 200, aim: 0.002, scenarios: 40, resources: "grades" });
  for (const site of problem.sites.slice(0, problem.resources.length + 1)) site.min = 1;
  const { status, statistics } = solve(problem, { diagnose: false });
  expect([status, statistics.nodes]).toEqual(["infeasible", 0]);
  problem.sites[0].min = 0;
  expect(solve({ ...problem, minDetected: 1 }).status).toBe("optimal");
});
