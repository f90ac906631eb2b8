import { expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { Run } from "../../../src/base/run.js";
import { solveModel } from "../../../src/general/solve.js";
import { refuteByPropagation } from "../../../src/lp/sparse/refutation.js";
import { modelOf } from "../../mip/models.js";
import { dualBound, randomProgram } from "../../support/linear.js";
import { named } from "../../support/units.js";

test("the weights that propagation finds are a Farkas ray, and it finds most on sparse programs", () => {
  let [infeasible, refuted] = [0, 0];
  for (let seed = 0; seed < 150; seed++) {
    const { model } = randomProgram(alea(`refute ${seed}`), 30, 30, { slips: 0.03, density: 0.12 });
    const weights = refuteByPropagation(model, new Run());
    if (solveModel(named(model)).status === "infeasible") infeasible++;
    if (!weights) continue;
    refuted++;
    expect(dualBound(model, new Float64Array(30), Array.from(weights)).bound, `seed ${seed}`).toBeGreaterThan(1e-7);
  }
  expect(refuted).toBeGreaterThan(0.6 * infeasible);
});

test("a long chain of deductions settles a program without a pivot", () => {
  const length = 300;
  const columns = Array.from({ length: length + 1 }, (_, k) => [1, 0, k === length ? length - 1 : Infinity]);
  const rows = Array.from({ length }, (_, k) => [Object.assign([], { [k]: -1, [k + 1]: 1 }), 1, Infinity]);
  expect(solveModel(named(modelOf(columns, rows)))).toMatchObject({ status: "infeasible", statistics: { pivots: 0 } });
});
