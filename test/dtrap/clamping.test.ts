import { expect, test } from "vitest";
import { clampingShift } from "../../src/dtrap/clamping.js";
import { solve } from "../../src/dtrap/solve.js";
import { validateProblem } from "../../src/dtrap/validate.js";
import { scenariosOf } from "../support/oracle.js";

const site = (id, population, proportion, more = {}) => ({
  id,
  population,
  proportion,
  cost: 1,
  tpr: 0.8,
  tnr: 0.9,
  ...more,
});

test.each(["triangular", "uniform", "normal"])("the shift of a %s proportion is that of its draws", (distribution) => {
  const sites = [0, 0.005, 0.06, 0.5, 0.97].map((proportion, k) => site(`s${k}`, 1, proportion));
  const problem = { sites, distribution, minDetected: 0, scenarios: 10_000 };
  const scenarios = scenariosOf(problem);
  const { source } = validateProblem(problem);
  sites.forEach(({ proportion }, k) => {
    const mean = scenarios.reduce((sum, { s, probability }) => sum + probability * s[k], 0);
    expect(Math.abs(proportion + clampingShift(source, k) - mean)).toBeLessThan(0.003);
  });
});

test("a warning gives both totals, over all sites or over the chosen ones", () => {
  const warnings = (sites, more = {}) => solve({ sites, minDetected: 0, scenarios: 10, ...more }).warnings;
  // 0.005 + 0.095³ / (6 × 0.1²).
  expect(warnings([site("a", 1e6, 0.005)])).toEqual([
    expect.stringMatching(/the sites hold 5,000 .* 19,290 .*--relative-spread/),
  ]);
  expect(warnings([site("a", 100, 0.005, { min: 1 }), site("b", 1e6, 0.5)])).toEqual([
    expect.stringContaining("the chosen sites"),
  ]);
  expect(warnings([site("a", 100, 0.005), site("b", 1e6, 0.5)])).toEqual([]);
  expect(warnings([site("a", 1e6, 0.005)], { relativeSpread: 1 })).toEqual([]);
  expect(warnings([site("a", 1e6, 0.005, { proportionLow: 0, proportionHigh: 0.5 })])).toEqual([]);
});
