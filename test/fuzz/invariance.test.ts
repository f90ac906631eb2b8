import { expect, test } from "vitest";
import { solveModel } from "../../src/general/solve.js";
import { invarianceCase, invarianceCases } from "./invariance-cases.js";

test.each([
  ["tiny", 300],
  ["medium", 30],
])(
  "the verdict on %s models survives other units, shifts, huge bounds, penalties, big Ms and faint rays",
  (size, seeds) => {
    const recipes = new Set();
    for (let seed = 0; seed < seeds; seed++) {
      const outcome = invarianceCase(seed, solveModel, size);
      if (!outcome) continue;
      expect(outcome.fault, `seed ${seed}`).toBeUndefined();
      recipes.add(outcome.recipe);
    }
    expect(recipes.size).toBeGreaterThan(8);
  },
);

test.each([
  ["a big M of 1e12 beside decimal coefficients", 3634, 1],
  ["a faint ray under the dense method", 135, 1],
  ["a faint ray beside ordinary basic costs", 3649, 1],
  ["a faint cost on a column that is in no row", 11755, 1],
  ["a faint ray beside the huge price of a big M", 335, 9],
  ["an implied bound that a huge one rounds to a whole number", 1001417, 3],
  ["a faint ray whose prices pass for noise", 1019429, 10],
  ["an integer just beyond its bound beside a big M", 1017474, 3],
  ["one large bound that binds, among far larger ones", 1025787, 8],
  ["a row so large that its scaled tolerance is too wide", 1014019, 2],
  ["a row whose other limit is huge", 1055138, 1],
  ["one equation written twice, in units that round differently", 2019130, 7],
  ["a bound of 1e-15 on a variable that costs 1e15", 2114763, 5],
  ["a bound deduced beside a far one", 2090357, 5],
  ["an objective of 0 that is a difference of millions", 1002421, 10],
])("rounding changes no verdict with %s", (_, seed, twin) => {
  const twins = invarianceCases(seed, solveModel);
  for (let k = 1; k < twin; k++) twins.next();
  expect(twins.next().value.fault).toBeUndefined();
});

test("a solver that misses a faint ray is caught", () => {
  const blind = (model, options) =>
    solveModel({ ...model, cost: model.cost.map((cost) => Math.round(100 * cost) / 100) }, options);
  expect(invarianceCase(135, blind).fault).toBe("wrong: optimal, not unbounded");
});
