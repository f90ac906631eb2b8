/** A caller's problem may be made of classes. */
import { expect, test } from "vitest";
import { solve } from "../../src/dtrap/solve.js";
import { readProblem, writeProblem } from "../../src/formats/problem/json.js";
import { sweep } from "../../src/study/sweep.js";
import { randomProblem, VARIANTS } from "../support/problems.js";

/** The same data, with each field of each object behind a getter that no loop or copy finds. */
function behindGetters(value, name = "") {
  if (Array.isArray(value)) return value.map((item) => behindGetters(item));
  if (typeof value !== "object" || ["tags", "where", "weights", "proportions"].includes(name)) return value;
  const getters = Object.entries(value).map(([field, item]) => [field, { get: () => behindGetters(item, field) }]);
  return Object.create(Object.create({}, Object.fromEntries(getters)));
}

test("is solved, swept and stored as its plain twin is", () => {
  const outcome = ({ status, objective, allocation }) => ({ status, objective, allocation });
  for (const [seed, variant] of VARIANTS.entries()) {
    const plain = randomProblem(seed, ["integer", variant]);
    const problem = behindGetters(plain);
    expect(outcome(solve(problem))).toEqual(outcome(solve(plain)));
    expect(outcome(sweep(problem, { seed: [plain.seed] })[0])).toEqual(outcome(solve(plain)));
    expect(readProblem([...writeProblem(problem)].join(""))).toEqual({ version: 1, ...plain });
  }
});

test("a site with six fields of its own keeps a seventh that is a getter", () => {
  const own = { id: "a", population: 10, cost: 1, proportion: 0.5, tpr: 1, tnr: 1 };
  const site = Object.assign(behindGetters({ max: 3 }), own);
  expect(solve({ sites: [site], spread: 0, minDetected: 15 }).allocation).toEqual([{ id: "a", units: 3 }]);
});
