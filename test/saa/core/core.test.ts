import { expect, test } from "vitest";
import { shape } from "../../../bench/shapes.js";
import { solve } from "../../../src/index.js";
import { affordable } from "../../../src/saa/core/core.js";
import { enumerate } from "../../support/oracle.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { wholeCore } from "../../support/sampled.js";

test("a core without its dear units keeps every solution below its outside bound, which is at least the cutoff", () => {
  let leftOut = 0;
  for (let seed = 0; seed < 300; seed++) {
    const problem = randomProblem(seed, randomFeatures(seed));
    const solutions = enumerate(problem);
    if (solutions.length === 0) continue;
    const { core, arena, valuesOf } = wholeCore(problem);
    const cutoff = 1.2 * solutions[0].objective;
    const { program, columns, held, outside } = affordable(cutoff, core, arena);
    expect(outside, `seed ${seed}`).toBeGreaterThanOrEqual(cutoff * (1 - 1e-12));
    const most = (column) => program.model.upper[columns.indexOf(column)] ?? held.get(column) ?? 0;
    for (const { allocation, objective } of solutions) {
      if (valuesOf(allocation).every((units, k) => units <= most(core.columns[k]))) continue;
      expect(objective, `seed ${seed}`).toBeGreaterThanOrEqual(outside * (1 - 1e-9));
      leftOut++;
    }
  }
  expect(leftOut).toBeGreaterThan(1000);
});

test.each([
  [42021, 200],
  [42027, 500],
])("sites far larger than the whole plan do not hold up its proof, seed %i", (seed, sites) => {
  const { problem } = shape(seed, { sites, aim: 0.002, people: "regions" });
  expect(solve(problem, { nodeLimit: 2000 }).status).toBe("optimal");
});
