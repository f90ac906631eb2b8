import { expect, test } from "vitest";
import { TECHNIQUES } from "../../src/base/techniques.js";
import { solveModel } from "../../src/linear/solve.js";
import { enumerated, modelCase, modelFaults } from "./model-cases.js";

test("a short run finds no fault", () => {
  for (let seed = 0; seed < 300; seed++) {
    const attempt = modelCase(seed, TECHNIQUES);
    const result = solveModel(attempt.model, attempt.options);
    expect(modelFaults(attempt, result, enumerated(attempt.plain)), `seed ${seed}`).toEqual([]);
  }
});

test("a solver that stops at the worst answer is caught", () => {
  const { plain, model } = modelCase(1, TECHNIQUES);
  const worst = solveModel({ ...model, maximize: true });
  const faults = modelFaults({ plain, model, options: { gap: 1e-4 } }, worst, enumerated(plain));
  expect(faults).toEqual([expect.stringContaining("cuts off")]);
});
