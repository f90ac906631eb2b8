import { describe, expect, test } from "vitest";
import { provesInfeasible, provesOptimal, provesRay, solutionFault } from "../../src/lp/certificates.js";
import { modelOf } from "../mip/models.js";

const vector = (...values) => Float64Array.from(values);
const OPEN = Infinity;

describe("meeting a row", () => {
  test("a big M buys no slack", () => {
    const model = modelOf(
      [
        [0, 0, 4],
        [0, 0, 1, true],
      ],
      [[[2, -8e12], -8e12 + 5, OPEN]],
    );
    expect(solutionFault(model, vector(2.5, 1))).toBeUndefined();
    expect(solutionFault(model, vector(2.5 - 4e-7, 1))).toBeUndefined();
    expect(solutionFault(model, vector(2.5 - 1e-6, 1))).toBe('row "1" is broken');
  });

  test("continuous terms in the billions may miss 0 by their rounding, and by no more", () => {
    const model = modelOf(
      [
        [0, 0, OPEN],
        [0, 0, OPEN],
      ],
      [[[1, -1], 0, 0]],
    );
    expect(solutionFault(model, vector(8e10, 8e10 + 1e-4))).toBeUndefined();
    expect(solutionFault(model, vector(8e10, 8e10 + 1e-2))).toBeDefined();
  });

  test("a decimal coefficient on a large integer is met as it was written", () => {
    const model = modelOf(
      [
        [0, 0, OPEN, true],
        [0, 0, OPEN, true],
      ],
      [[[0.07, -1], 0, 0]],
    );
    expect(0.07 * 3e12).not.toBe(21e10);
    expect(solutionFault(model, vector(3e12, 21e10))).toBeUndefined();
    expect(solutionFault(model, vector(3e12 + 1, 21e10))).toBeDefined();
  });
});

describe("the proof of an optimum", () => {
  test("a faint cost with no bound in its way spoils it, however large the other costs", () => {
    const model = modelOf(
      [
        [-1e9, 0, 1],
        [-1e-12, 0, OPEN],
      ],
      [],
    );
    expect(provesOptimal(model, vector(1, 0), vector())).toBe(false);
    expect(provesOptimal({ ...model, upper: vector(1, 5) }, vector(1, 0), vector())).toBe(true);
  });

  test("huge prices that hide the real costs prove nothing", () => {
    // Two rows say x ≥ 3 and x ≤ 3, so any equal and opposite prices on them cancel.
    const rows = [
      [[1, 1], 3, OPEN],
      [[1, 1], -OPEN, 3],
    ];
    const model = modelOf(
      [
        [2, 0, 3],
        [2.1, 0, 3],
      ],
      rows,
    );
    expect(provesOptimal(model, vector(3, 0), vector(2, 0))).toBe(true);
    expect(provesOptimal(model, vector(0, 3), vector(2, 0))).toBe(false);
    expect(provesOptimal(model, vector(0, 3), vector(1e16, -1e16))).toBe(false);
  });
});

test("a Farkas ray must cancel every variable that has no bound, even one with a tiny coefficient", () => {
  const rows = (tiny) => [
    [[1, 1, tiny], 2, OPEN],
    [[1, 1, 0], -OPEN, 1],
  ];
  const columns = [
    [0, 0, OPEN],
    [0, -OPEN, OPEN],
    [0, 0, OPEN],
  ];
  expect(provesInfeasible(modelOf(columns, rows(0)), vector(1, -1))).toBe(true);
  expect(provesInfeasible(modelOf(columns, rows(0)), vector(1, -1.000001))).toBe(false);
  expect(provesInfeasible(modelOf(columns, rows(0)), vector(-1, 1))).toBe(false);
  expect(provesInfeasible(modelOf(columns, rows(1e-20)), vector(1, -1))).toBe(false);
});

test("a ray must lower the cost, and reach no row or bound", () => {
  const columns = [
    [-1e-9, 0, OPEN],
    [0, 0, OPEN],
  ];
  const model = modelOf(columns, [[[1, -3], -OPEN, 5]]);
  expect(provesRay(model, vector(3, 1))).toBe(true);
  expect(provesRay(model, vector(3.000001, 1))).toBe(false);
  expect(provesRay(model, vector(0, 1))).toBe(false);
  expect(provesRay({ ...model, upper: vector(OPEN, 1e30) }, vector(3, 1))).toBe(false);
});
