import { expect, test } from "vitest";
import faulted from "../../fixtures/solver-faults.json";
import { TECHNIQUES } from "../../src/base/techniques.js";
import { solve } from "../../src/dtrap/solve.js";
import { randomProblem } from "../support/problems.js";
import { checkCase, shrink, solverCase } from "./solver-cases.js";

test("a short run finds no fault", () => {
  for (let seed = 1000; seed < 1500; seed++) {
    expect(checkCase(solve, solverCase(seed, TECHNIQUES)).faults, `seed ${seed}`).toEqual([]);
  }
});

test.each(faulted)("$name", (attempt) => {
  expect(checkCase(solve, attempt).faults).toEqual([]);
});

test("a solver that ignores the budget is caught, and its case shrunk", () => {
  const careless = (problem, options) => solve({ ...problem, budget: undefined }, options);
  const fails = (attempt) => checkCase(careless, attempt).faults.includes("the allocation is not feasible");
  const attempts = Array.from({ length: 30 }, (_, seed) => ({ problem: randomProblem(seed, ["budget"]), options: {} }));
  const failing = attempts.find(fails);
  const smallest = shrink(failing, fails);
  expect(fails(smallest)).toBe(true);
  expect(JSON.stringify(smallest).length).toBeLessThan(JSON.stringify(failing).length);
});
