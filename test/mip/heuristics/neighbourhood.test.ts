import { expect, test } from "vitest";
import { isFeasible } from "../models.js";
import { only, solved } from "../solved.js";
import { fixedChargeNetwork } from "../structured.js";

test("a long search gets answers from neighbourhood search, and ends the better for it", () => {
  const model = fixedChargeNetwork(1, 100, 400, false);
  const limit = { nodeLimit: 400 };
  const { objective, values, counts } = solved(model, { ...only("presolve", "neighbourhood"), ...limit });
  expect(counts.neighbourhood).toBeGreaterThan(0);
  expect(isFeasible(model, values)).toBe(true);
  expect(objective).toBeLessThan(solved(model, { ...only("presolve"), ...limit }).objective);
});
