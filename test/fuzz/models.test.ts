import { expect, test } from "vitest";
import { TECHNIQUES } from "../../src/base/techniques.js";
import { solveModel } from "../../src/general/solve.js";
import { enumerated, modelCase, modelFaults, wideCase } from "./model-cases.js";

test("a short run finds no fault", () => {
  for (let seed = 0; seed < 300; seed++) {
    const attempt = modelCase(seed, TECHNIQUES);
    const result = solveModel(attempt.model, attempt.options);
    expect(modelFaults(attempt, result, enumerated(attempt.plain)), `seed ${seed}`).toEqual([]);
  }
});

test("a short run on widely spread coefficients finds no fault", () => {
  for (let seed = 0; seed < 300; seed++) {
    const attempt = wideCase(seed);
    expect(modelFaults(attempt, solveModel(attempt.model, attempt.options), attempt.truth), `seed ${seed}`).toEqual([]);
  }
});

test.each([
  ["a substitution that cancels a huge limit", 355, 7],
  ["a large bound that is nearly whole", 1330, 7],
  ["a chain of substitutions with huge limits", 2302, 7],
  ["a chain of small pivots", 9804, 7],
  ["a forcing row that hides a small term", 9373, 7],
  ["a computed bound that another row magnifies", 22441, 9],
  ["a forcing row on a computed bound", 32926, 9],
  ["two rows that fix a column to nearly the same value", 29109, 9],
  ["a forcing row of tiny coefficients", 1089745, 7],
  ["a model that presolve takes for infeasible", 1090591, 7],
  ["a tiny coefficient on a binary", 1092548, 7],
  ["a coefficient that cancels to noise", 208813, 7],
  ["a propagated bound that another row magnifies", 238638, 7],
])("rounding loses no answer in %s", (_, seed, digits) => {
  const attempt = wideCase(seed, digits);
  for (const disable of [[], ["presolve"]]) {
    const result = solveModel(attempt.model, { ...attempt.options, simplex: "sparse", disable });
    expect(modelFaults(attempt, result, attempt.truth)).toEqual([]);
    expect(result.objective).not.toBeNull();
  }
});

test("scaling does not hide the cost of a binary with a huge coefficient", () => {
  const { model } = wideCase(25232, 9);
  const result = solveModel(model, { gap: 0, simplex: "sparse", disable: ["presolve"] });
  expect(result).toMatchObject({ status: "optimal", objective: -35 });
});

test("a solver that stops at the worst answer is caught", () => {
  const attempt = modelCase(1, TECHNIQUES);
  const worst = solveModel({ ...attempt.model, maximize: true });
  const faults = modelFaults(attempt, worst, enumerated(attempt.plain));
  expect(faults).toEqual([expect.stringContaining("cuts off")]);
});
