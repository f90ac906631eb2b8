import { expect, test } from "vitest";
import { planted } from "../../../bench/planted.js";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { Run } from "../../../src/base/run.js";
import { finish } from "../../../src/base/steps.js";
import { evaluate, solve } from "../../../src/index.js";
import { repair } from "../../../src/saa/heuristics/repair.js";
import { wholeCore } from "../../support/sampled.js";

test.each([
  [302385, { resources: "grades", sites: 1000 }],
  [308803, { resources: "grades", sites: 150 }],
  [306812, { resources: "distinct", sites: 300 }],
  [308960, { resources: "distinct", sites: 300 }],
])("a small plan that breaks all its limits a little gets out of that minimum, seed %i", (seed, features) => {
  const { problem } = planted(seed, evaluate, { softness: "chance", ...features });
  const { status, allocation } = solve(problem, { nodeLimit: 1 });
  expect(status).toBe("feasible");
  expect(evaluate(problem, allocation).broken).toEqual([]);
});

test("with no solution to find, it leaves the point whose miss it reports, and that is less than the start's", () => {
  const { problem } = shape(1, { ...PLAIN, sites: 60, aim: 0.2, scenarios: 50 });
  problem.maxCleared = problem.minDetected / 4;
  const { core, arena, valuesOf } = wholeCore(problem);
  const missOf = (allocation) => {
    const { detected, cleared } = evaluate(problem, allocation);
    const share = (short, limit) => Math.max(0, short) / (limit + Math.max(0, short));
    return (
      share(problem.minDetected - detected.min, problem.minDetected) +
      share(cleared.max - problem.maxCleared, problem.maxCleared)
    );
  };
  const start = problem.sites.slice(0, 30).map(({ id }) => ({ id, units: 1 }));
  const point = valuesOf(start);
  const used = arena.used;
  const miss = finish(repair(core.program, arena, point, new Run({})));
  const left = problem.sites.flatMap(({ id }, site) => (point[core.columns.indexOf(site)] ? [{ id, units: 1 }] : []));
  expect(miss).toBeGreaterThan(0);
  expect(miss).toBeCloseTo(missOf(left), 6);
  expect(miss).toBeLessThan(missOf(start));
  expect(arena.used).toBe(used);
});

test("resources that must all be placed and are not count as a miss, which it goes on to mend", () => {
  const { problem } = shape(2, { ...PLAIN, sites: 60, aim: 0.2, scenarios: 50, resources: "grades" });
  Object.assign(problem, { minDetected: 0, spendAll: true });
  const mend = (sites) => {
    const { core, arena, valuesOf } = wholeCore({ ...problem, sites });
    return finish(repair(core.program, arena, valuesOf([]), new Run({})));
  };
  expect(mend(problem.sites)).toBe(0);
  expect(mend(problem.sites.slice(0, problem.resources.length - 1))).toBeGreaterThan(0);
});
