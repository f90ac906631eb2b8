import { expect, test } from "vitest";
import { Run } from "../../src/base/run.js";
import { solveModel } from "../../src/general/solve.js";
import { DenseSimplex } from "../../src/lp/dense/simplex.js";
import { SparseSimplex } from "../../src/lp/sparse/simplex.js";
import { invarianceCase } from "../fuzz/invariance-cases.js";

/** The relaxations of models with hard numbers, each with its certified result. */
const cases = Array.from({ length: 400 }, (_, seed) =>
  invarianceCase(seed, (model) => solveModel({ ...model, integer: model.integer.map(() => 0) })),
).filter((found) => found && ["optimal", "infeasible"].includes(found.result.status));

test.each([
  ["dense", DenseSimplex, 0.8],
  ["sparse", SparseSimplex, 1],
])("on hard numbers the %s method may fail, but claims nothing false", (_, Method, leastShareSettled) => {
  let settled = 0;
  for (const { model, result, recipe } of cases) {
    const optimum = result.objective ?? Infinity;
    const slack = 1e-6 * Math.abs(result.objective) + 1e-9;
    for (const cutoff of [Infinity, optimum + 100 * slack, optimum - 100 * slack]) {
      const lp = new Method({ ...model, integer: model.integer.map(() => 0) }, new Run());
      const status = lp.solve(cutoff, 10_000);
      if (status === "infeasible") expect(result.status, `${recipe}`).toBe("infeasible");
      if (status === "optimal" || status === "cutoff")
        expect(lp.objective, `${recipe}`).toBeLessThanOrEqual(optimum + slack);
      expect(status).not.toBe("unbounded");
      if (cutoff === Infinity && status === result.status) settled++;
      lp.release();
      if (optimum === Infinity) break;
    }
  }
  expect(cases.length).toBeGreaterThan(200);
  expect(settled).toBeGreaterThanOrEqual(leastShareSettled * cases.length);
});
