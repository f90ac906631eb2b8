import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { checkShape } from "./shape-cases.js";

test("problems of hundreds of sites agree with the general solver on their deterministic equivalent", () => {
  const outcomes = Array.from({ length: 12 }, (_, seed) =>
    checkShape(library, seed, { softness: ["hard", "penalty", "expected"][seed >> 2] }),
  );
  for (const { label, faults } of outcomes) expect(faults, label).toEqual([]);
  const proved = outcomes.filter(({ own, general }) => own.status === "optimal" && general.status === "optimal");
  expect(proved.length).toBeGreaterThan(3);
  expect(outcomes.some(({ own }) => own.statistics.sitesDrawn < own.statistics.sites)).toBe(true);
});

test.each([1, 2, 4])("so do chance constraints, seed %i", (seed) => {
  const { label, own, faults } = checkShape(library, seed, { softness: "chance", reliability: 0.75, aim: 0.01 });
  expect(faults, label).toEqual([]);
  expect(own.objective, label).not.toBeNull();
});
