/** Changes that keep a model's optimum, or move it by a known amount, and bring in the numbers that rounding spoils. */
import { describe, expect, test } from "vitest";
import { modelOf, randomModel } from "./models.js";
import { optimumOf } from "./optimum.js";
import { only, solved } from "./solved.js";
import { fixedChargeNetwork } from "./structured.js";

const COUNT = Number(process.env.FUZZ_ROUNDS ?? 12);

function parts(model) {
  const columns = Array.from(model.cost, (cost, j) => [cost, model.lower[j], model.upper[j], model.integer[j]]);
  const rows = Array.from(model.rowLower, (lower, row) => {
    const coefficients = new Array(model.columnCount).fill(0);
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++)
      coefficients[model.rowColumn[k]] = model.rowValue[k];
    return [coefficients, lower, model.rowUpper[row]];
  });
  return { columns, rows, unit: (j) => columns.map((_, k) => (j === k ? 1 : 0)) };
}

/** Each gives the changed model and what it adds to the optimum. */
const CHANGES = {
  "bounds that become rows, with 1e9 to 1e12 in their place"(model, seed) {
    const { columns, rows, unit } = parts(model);
    const far = 10 ** (9 + (seed % 4));
    const bounds = columns.map(([, lower, upper], j) => [unit(j), lower, upper]);
    return [
      modelOf(
        columns.map(([cost, , , integer]) => [cost, -far, far, integer]),
        [...rows, ...bounds],
        model.offset,
      ),
      0,
    ];
  },
  "rows that a binary switches off through a big M, at a price too high to pay"(model, seed) {
    const { columns, rows } = parts(model);
    const m = 10 ** (7 + (seed % 6));
    const switched = rows.flatMap(([coefficients, lower, upper]) => [
      [[...coefficients, m], lower, Infinity],
      [[...coefficients, -m], -Infinity, upper],
    ]);
    return [modelOf([...columns, [10_000, 0, 1, true]], switched, model.offset), 0];
  },
  "rows that may be missed at a penalty of 1e9 to 1e13"(model, seed) {
    const { columns, rows } = parts(model);
    const soft = rows.map(([coefficients, lower, upper]) => [
      [...coefficients, upper === Infinity ? 1 : lower === -Infinity ? -1 : 0],
      lower,
      upper,
    ]);
    return [modelOf([...columns, [10 ** (9 + (seed % 5)), 0, Infinity, seed % 2]], soft, model.offset), 0];
  },
  "a cost of 1e11 that must be paid"(model) {
    const { columns, rows, unit } = parts(model);
    const forced = [[...unit(-1), 3, 2], 1, Infinity];
    return [modelOf([...columns, [1e11, 0, 1, true], [2e11, 0, 1, true]], [...rows, forced], model.offset), 1e11];
  },
};

const SETTINGS = [
  {},
  { disable: ["presolve", "restart"] },
  only("gomory", "cover", "rounding-cut", "reduced-cost-fixing"),
];

describe("the optimum survives", () => {
  const cases = Array.from({ length: COUNT }, (_, seed) => {
    const model = randomModel(seed, seed % 2 ? { integers: 4, continuous: 3 } : { integers: 9 });
    return { seed, model, optimum: optimumOf(model).objective };
  }).filter(({ optimum }) => optimum < Infinity);

  test.each(Object.keys(CHANGES))("%s", { timeout: 5000 + 500 * COUNT }, (change) => {
    for (const { seed, model, optimum } of cases) {
      const [changed, added] = CHANGES[change](model, seed);
      SETTINGS.forEach((settings, index) => {
        const { status, objective } = solved(changed, { ...settings, nodeLimit: 20_000 });
        expect
          .soft([status, objective - added], `seed ${seed}, settings ${index}`)
          .toEqual(["optimal", expect.closeTo(optimum, 3)]);
      });
    }
  });
});

test.each([1e7, 1e9, 1e12])("a network with 40 switches keeps its optimum under a big M of %d", (m) => {
  const model = fixedChargeNetwork(2, 14, 40, false);
  const huge = { ...model, rowValue: model.rowValue.map((value) => (value === -1000 ? -m : value)) };
  const { objective } = solved(model);
  expect(solved(huge, { nodeLimit: 20_000 })).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(objective, 4),
  });
});
