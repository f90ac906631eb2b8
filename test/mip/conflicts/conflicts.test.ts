import { afterEach, expect, test, vi } from "vitest";
import { ConflictStore } from "../../../src/mip/conflicts/store.js";
import { randomModel } from "../models.js";
import { optimumOf } from "../optimum.js";
import { only, solved } from "../solved.js";
import { binPacking } from "../structured.js";

afterEach(() => vi.restoreAllMocks());

test("no conflict rules out an optimum that is still to be found", () => {
  const add = ConflictStore.prototype.add;
  let learnt = 0;
  for (let seed = 0; seed < 80; seed++) {
    const model = randomModel(seed, { integers: 22, continuous: seed % 2 ? 6 : 0 });
    const { values, objective } = solved(model, only());
    if (values === undefined) continue;
    let best = Infinity;
    const meets = (v, bound) => (v & 1 ? -1 : 1) * values[v >> 1] >= bound;
    vi.spyOn(ConflictStore.prototype, "add").mockImplementation(function (variables, bounds) {
      if (best > objective + 1e-6) {
        learnt++;
        expect(
          variables.every((v, k) => meets(v, bounds[k])),
          `seed ${seed}`,
        ).toBe(false);
      }
      add.call(this, variables, bounds);
    });
    const onProgress = (progress) => {
      best = progress.objective ?? Infinity;
    };
    expect(solved(model, { ...only("propagation", "conflict"), onProgress }).objective).toBeCloseTo(objective, 6);
  }
  expect(learnt).toBeGreaterThan(100);
});

test("conflicts from dives and trials keep the enumerated optimum", () => {
  for (let seed = 0; seed < 40; seed++) {
    const model = randomModel(seed, seed % 2 ? { integers: 6, continuous: 3 } : { integers: 11 });
    const { objective } = solved(model, only("propagation", "conflict", "diving", "strong-branching", "gomory"));
    expect(objective, `seed ${seed}`).toBeCloseTo(optimumOf(model).objective, 6);
  }
});

test("conflicts shorten the proof of a packing", () => {
  const nodes = { with: 0, without: 0 };
  for (let seed = 0; seed < 12; seed++) {
    const { model, optimum } = binPacking(seed, 8, 5);
    const result = solved(model, only("propagation", "conflict"));
    expect(result.objective, `seed ${seed}`).toBe(optimum);
    nodes.with += result.nodes;
    nodes.without += solved(model, only("propagation")).nodes;
  }
  expect(nodes.with).toBeLessThan(nodes.without);
});
