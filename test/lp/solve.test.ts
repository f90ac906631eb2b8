import { afterEach, expect, test, vi } from "vitest";
import { Run } from "../../src/base/run.js";
import { finish } from "../../src/base/steps.js";
import { solveLp } from "../../src/lp/solve.js";
import { SparseSimplex } from "../../src/lp/sparse/simplex.js";
import { modelOf } from "../mip/models.js";

const model = modelOf(
  [
    [-5, 0, Infinity],
    [-3, 0, Infinity],
  ],
  [
    [[2, 3], -Infinity, 12],
    [[3, 1], -Infinity, 10],
  ],
);
const solved = () => finish(solveLp(model, new Run()));
const { solve } = SparseSimplex.prototype;

/** Makes the simplex end its first few solves with this status, whatever it found. */
function lie(status, times) {
  let left = times;
  vi.spyOn(SparseSimplex.prototype, "solve").mockImplementation(function (cutoff) {
    const truth = solve.call(this, cutoff, Infinity);
    return left-- > 0 ? status : truth;
  });
  vi.spyOn(SparseSimplex.prototype, "readRay").mockReturnValue(Float64Array.of(1, 0));
}

afterEach(() => vi.restoreAllMocks());

test.each(["infeasible", "unbounded", "failed"])("a false %s is caught, and other means find the optimum", (status) => {
  lie(status, 3);
  expect(solved()).toMatchObject({ status: "optimal", bound: expect.closeTo(-138 / 7, 12) });
});

test.each([
  ["infeasible", /seems infeasible, but rounding/],
  ["unbounded", /seems unbounded, but rounding/],
  ["failed", /numerical trouble/],
])("when every means ends in a false %s, the status is unknown, with the reason", (status, reason) => {
  lie(status, Infinity);
  expect(solved()).toMatchObject({ status: "unknown", reason: expect.stringMatching(reason) });
});

test.each([
  [1 - 1e-10, { status: "optimal", warning: expect.stringMatching(/within the usual tolerance/) }],
  [0.99, { status: "feasible", reason: expect.stringMatching(/spoil the proof/) }],
])("prices that are %d of the true ones give a warning, or no proof", (share, outcome) => {
  const { rowDual } = SparseSimplex.prototype;
  vi.spyOn(SparseSimplex.prototype, "rowDual").mockImplementation(function (row) {
    return share * rowDual.call(this, row);
  });
  expect(solved()).toMatchObject(outcome);
});
