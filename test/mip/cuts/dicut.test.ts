import { expect, test } from "vitest";
import { optimumOf } from "../optimum.js";
import { only, solved } from "../solved.js";
import { fixedChargeNetwork, lotSizing } from "../structured.js";

test("dicuts keep the enumerated optimum of untidy networks", () => {
  let cuts = 0;
  for (let seed = 0; seed < 60; seed++) {
    const model = fixedChargeNetwork(seed, 4, 7);
    const { objective, counts } = solved(model, only("dicut"));
    expect(objective, `seed ${seed}`).toBeCloseTo(optimumOf(model).objective, 6);
    cuts += counts.dicut ?? 0;
  }
  expect(cuts).toBeGreaterThan(100);
});

test("dicuts keep the optimum that a search without cuts finds on larger networks", () => {
  for (let seed = 0; seed < 25; seed++) {
    const model = fixedChargeNetwork(seed, 9, 20, seed % 3 > 0);
    const { objective } = solved(model, only("propagation"));
    expect(solved(model, only("dicut")).objective, `seed ${seed}`).toBeCloseTo(objective, 6);
    expect(solved(model).objective, `seed ${seed}`).toBeCloseTo(objective, 6);
  }
});

test("dicuts alone solve lot sizing with next to no branching", () => {
  for (let seed = 0; seed < 5; seed++) {
    const { model, optimum } = lotSizing(seed, 20);
    const { objective, nodes } = solved(model, only("dicut"));
    expect(objective).toBeCloseTo(optimum, 6);
    expect(nodes).toBeLessThan(10);
  }
});
