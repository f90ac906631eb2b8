import { expect, test, vi } from "vitest";
import { solveModel } from "../../../dist/general/solve.js";
import { Heap } from "../../../dist/kernels/heap.js";
import { alea } from "../../../src/base/random.js";
import { invarianceCase } from "../../fuzz/invariance-cases.js";
import "../../support/built.js";
import { randomProgram } from "../../support/linear.js";
import { named } from "../../support/units.js";

/** Everything in a result but the time taken. */
function solved(model, options) {
  const { statistics, ...result } = solveModel(model, { ...options, simplex: "sparse" });
  return { ...result, nodes: statistics.nodes, pivots: statistics.pivots };
}

const large = (seed, density) =>
  named(randomProgram(alea(`compiled ${seed}`), 300, 250, { open: 0.05, density }).model);

test("the build's WebAssembly is used, and takes the same pivots as the TypeScript to the same answer", () => {
  const acquire = vi.spyOn(Heap, "acquire");
  for (const [seed, density] of [0.01, 0.03, 0.2].entries()) {
    expect(solved(large(seed, density))).toEqual(solved(large(seed, density), { kernels: "plain" }));
  }
  expect(acquire.mock.results[0].value.callers).toBeDefined();
  for (let seed = 0; seed < 60; seed++) {
    const { model, options } = invarianceCase(seed, solveModel, "medium") ?? {};
    if (model) expect(solved(model, options), `seed ${seed}`).toEqual(solved(model, { ...options, kernels: "plain" }));
  }
  acquire.mockRestore();
});

test("wherever the heap runs out, the TypeScript carries on from there", () => {
  const model = large(1, 0.03);
  const expected = solved(model, { kernels: "plain" });
  const { array } = Heap.prototype;
  for (let allowed = 0; allowed < 130; allowed += 7) {
    let made = 0;
    const spy = vi.spyOn(Heap.prototype, "array").mockImplementation(function (kind, length) {
      if (made++ === allowed) this.used = this.buffer.byteLength + 8;
      return array.call(this, kind, length);
    });
    expect(solved(model), `after ${allowed} arrays`).toEqual(expected);
    spy.mockRestore();
  }
});
