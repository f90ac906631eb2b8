import { expect, test } from "vitest";
import { Clock, finish } from "../../../src/base/steps.js";
import { findSymmetries } from "../../../src/mip/symmetry/detection.js";
import { modelOf } from "../models.js";
import { optimumOf } from "../optimum.js";
import { only, solved } from "../solved.js";
import { binPacking, rotating } from "../structured.js";

const symmetriesOf = (model) =>
  finish(findSymmetries(model, new Clock())).map(({ from, to }) =>
    Array.from(from, (j, k) => `${j}>${to[k]}`).join(" "),
  );
const binaries = (costs) => costs.map((cost) => [cost, 0, 1, true]);

test("every swap of equal columns is found, and none that a cost or a coefficient forbids", () => {
  const model = modelOf(binaries([1, 1, 1, 2, 1]), [[[3, 3, 3, 3, 4], 5, Infinity]]);
  expect(symmetriesOf(model)).toEqual(["0>1 1>0", "0>2 2>0", "1>2 2>1"]);
});

test("columns that only look alike are not mapped onto each other", () => {
  // Two triangles and a hexagon: every column has two neighbours.
  const next = [1, 2, 0, 4, 5, 3, 7, 8, 9, 10, 11, 6];
  const rows = next.map((to, from) => [next.map((_, j) => (j === from || j === to ? 1 : 0)), -Infinity, 1]);
  const found = finish(findSymmetries(modelOf(binaries(next.map(() => -1)), rows), new Clock()));
  expect(found.length).toBeGreaterThan(5);
  for (const { from, to } of found) expect(Array.from(to, (j) => j < 6)).toEqual(Array.from(from, (j) => j < 6));
});

test("orbital fixing keeps the best packing, and needs a fraction of the nodes", () => {
  const nodes = { with: 0, without: 0 };
  for (let seed = 0; seed < 24; seed++) {
    const { model, optimum } = binPacking(seed, 8, 5);
    const result = solved(model, only("symmetry", "propagation"));
    expect(result.objective, `seed ${seed}`).toBe(optimum);
    expect(solved(model, { disable: ["restart"] }).objective, `seed ${seed}`).toBe(optimum);
    nodes.with += result.nodes;
    nodes.without += solved(model, only("propagation")).nodes;
  }
  expect(nodes.with).toBeLessThan(nodes.without / 3);
});

test("orbital fixing keeps the enumerated optimum under rotations, with general integers too", () => {
  let fixed = 0;
  for (let seed = 0; seed < 40; seed++) {
    const model = rotating(seed, 4, 3);
    const { objective } = optimumOf(model);
    for (const others of [[], ["propagation", "conflict", "strong-branching", "reduced-cost-fixing"]]) {
      const result = solved(model, only("symmetry", ...others));
      expect(result.objective, `seed ${seed}`).toBe(objective);
      fixed += result.counts.symmetry ?? 0;
    }
  }
  expect(fixed).toBeGreaterThan(50);
});
