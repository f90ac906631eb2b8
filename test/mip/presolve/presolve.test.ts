import { expect, test } from "vitest";
import { Run } from "../../../src/base/run.js";
import { finish } from "../../../src/base/steps.js";
import { presolve } from "../../../src/mip/presolve/presolve.js";
import { costOf, isFeasible, modelOf, randomModel } from "../models.js";
import { optimumOf, relaxedPoint } from "../optimum.js";

const presolved = (model) => finish(presolve(model, new Run()));

/** Solves both models, and checks that the reduced one's optimum comes back as an optimum. Returns the lines removed. */
function roundTrip(model, pointOf, seed) {
  const point = pointOf(model);
  const reduced = presolved(model);
  const reducedPoint = reduced && pointOf(reduced.model);
  expect(reducedPoint === undefined, `seed ${seed}`).toBe(point === undefined);
  if (point === undefined) return 0;
  const values = reduced.restore(reducedPoint).values.map((x, j) => (model.integer[j] ? Math.round(x) : x));
  expect(isFeasible(model, values), `seed ${seed}`).toBe(true);
  expect(costOf(model, values), `seed ${seed}`).toBeCloseTo(costOf(model, point), 6);
  expect(costOf(reduced.model, reducedPoint), `seed ${seed}`).toBeCloseTo(costOf(model, point), 6);
  return model.columnCount + model.rowCount - reduced.model.columnCount - reduced.model.rowCount;
}

test("an optimum of a reduced integer model comes back as an optimum", () => {
  let removed = 0;
  for (let seed = 0; seed < 300; seed++) {
    const model = randomModel(seed, seed % 2 === 0 ? { integers: 3, continuous: 3 } : { integers: 7 });
    removed += roundTrip(model, (either) => optimumOf(either).values, seed);
  }
  expect(removed).toBeGreaterThan(1000);
});

test("so does one of a linear model, with or without bounds", () => {
  let removed = 0;
  for (let seed = 0; seed < 600; seed++) {
    removed += roundTrip(
      randomModel(seed, { integers: 0, continuous: 4 + (seed % 9), open: true }),
      relaxedPoint,
      seed,
    );
  }
  expect(removed).toBeGreaterThan(1000);
});

test("a restored basis has one member for each row", () => {
  for (let seed = 0; seed < 200; seed++) {
    const model = randomModel(seed, { integers: 0, continuous: 8, open: true });
    const reduced = presolved(model);
    if (reduced === undefined) continue;
    const { columnCount, rowCount, lower } = reduced.model;
    const slacks = new Uint8Array(columnCount + rowCount).fill(1, columnCount);
    const { basic } = reduced.restore(
      lower.map((bound) => (bound > -Infinity ? bound : 0)),
      slacks,
    );
    expect(basic.filter(Boolean).length, `seed ${seed}`).toBe(model.rowCount);
  }
});

test("a big-M shrinks to the flow that other rows allow", () => {
  const columns = [
    [5, 0, 1, true],
    [-1, 0, Infinity],
    [-1, 0, Infinity],
  ];
  const rows = [
    [[-1e6, 1, 0], -Infinity, 0],
    [[0, 1, 2.5], -Infinity, 20],
  ];
  const { model } = presolved(modelOf(columns, rows));
  expect(Math.min(...model.rowValue)).toBe(-20);
});

test("probing fixes a binary that no single row fixes", () => {
  const columns = [
    [-9, 0, 1, true],
    [1, 0, 1, true],
    [2, 0, 1, true],
  ];
  const rows = [
    [1, -1, 0],
    [1, 0, -1],
  ].map((row) => [row, -Infinity, 0]);
  const reduced = presolved(modelOf(columns, [...rows, [[0, 1, 1], -Infinity, 1]]));
  expect(reduced.model.columnCount).toBe(0);
  expect(Array.from(reduced.restore(new Float64Array(0)).values)).toEqual([0, 0, 0]);
});
