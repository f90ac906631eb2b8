import { expect, test } from "vitest";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { finish } from "../../../src/base/steps.js";
import { deterministicEquivalent, readLp, solveModel, writeLp } from "../../../src/index.js";
import { Incumbent } from "../../../src/saa/incumbent.js";
import { solveRoot } from "../../../src/saa/root/relaxation.js";
import { screened } from "../../support/sampled.js";

function rootOf(problem, options) {
  const { screen, run } = screened(problem, { gap: 0, ...options });
  const incumbent = new Incumbent(screen.problem, run);
  finish(solveRoot(screen, incumbent, run));
  return { incumbent, techniques: run.statistics.techniques };
}

/** The optimum of the relaxation with every row written out, by the general solver. */
function relaxedOptimum(problem) {
  const model = readLp([...writeLp(deterministicEquivalent(problem))].join(""));
  return solveModel({ ...model, integer: new Uint8Array(model.columnCount) }).objective;
}

test.each([
  ["hundreds of rules with a minimum", { sites: 3000, rules: "at least", people: "equal" }],
  ["hundreds of rules with a maximum", { sites: 3000, rules: "at most", people: "equal" }],
  ["sites that require others", { sites: 2000, rules: "requires" }],
  ["differing resources", { sites: 320, resources: "grades", people: "equal", aim: 0.05 }],
  ["a tight budget and ceiling", { sites: 1500, budget: "tight", ceiling: "tight", victims: true }],
])("with %s, the root's bound is true and near the relaxation's optimum", (_, features) => {
  const { problem } = shape(1, { ...PLAIN, aim: 0.2, scenarios: 6, ...features });
  const { incumbent } = rootOf(problem);
  const optimum = relaxedOptimum(problem);
  expect(incumbent.bound).toBeLessThanOrEqual(optimum * (1 + 1e-8));
  expect(incumbent.bound).toBeGreaterThan(optimum * (1 - 1e-3));
  expect(incumbent.objective).toBeLessThan(1.05 * optimum);
});

test.each(["hard", "penalty"])(
  "among tied sites, the first-order method comes near the simplex's bound: %s",
  (softness) => {
    const ties = { people: "whole crews", risk: "tiers", detector: "one", aim: 0.1, softness };
    const { problem } = shape(2, { ...PLAIN, ...ties, sites: 1200, scenarios: 300 });
    const [quick, exact] = [rootOf(problem), rootOf(problem, { disable: ["first-order"] })];
    expect(quick.techniques["first-order"].count).toBeGreaterThan(0);
    expect(quick.incumbent.bound).toBeLessThanOrEqual(exact.incumbent.bound * (1 + 1e-8));
    expect(quick.incumbent.bound).toBeGreaterThan(exact.incumbent.bound * (1 - 3e-4));
  },
);
