import { expect, test } from "vitest";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { finish } from "../../../src/base/steps.js";
import { deterministicEquivalent, readLp, solve, solveModel, writeLp } from "../../../src/index.js";
import { Incumbent } from "../../../src/saa/incumbent.js";
import { MeanScenario } from "../../../src/saa/root/mean-scenario.js";
import { solveRoot } from "../../../src/saa/root/relaxation.js";
import { shrunkBound } from "../../../src/saa/root/shrinking.js";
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
  ["differing resources and rules", { sites: 320, resources: "grades", rules: "regions", people: "equal" }],
  ["a tight budget and ceiling", { sites: 1500, budget: "tight", ceiling: "tight", victims: true }],
])("with %s, the root's bound is true and near the relaxation's optimum", (_, features) => {
  const { problem } = shape(1, { ...PLAIN, aim: 0.2, scenarios: 6, ...features });
  const { incumbent } = rootOf(problem);
  const optimum = relaxedOptimum(problem);
  expect(incumbent.bound).toBeLessThanOrEqual(optimum * (1 + 1e-8));
  expect(incumbent.bound).toBeGreaterThan(optimum * (1 - 1e-3));
  expect(incumbent.objective).toBeLessThan(1.05 * optimum);
});

test.each(["regions", "at least"])(
  "rules that insist on more units than there are resources are refuted before any scenario row: %s",
  (rules) => {
    const { problem } = shape(1, { ...PLAIN, sites: 4000, aim: 0.2, scenarios: 20, rules, resources: "grades" });
    const insisted = problem.rules.reduce((sum, { min }) => sum + min, 0);
    const { incumbent, techniques } = rootOf({
      ...problem,
      resources: problem.resources.slice(0, insisted - 1),
      minDetected: 1,
    });
    expect(incumbent.bound).toBe(Infinity);
    expect(techniques["scenario-separation"]).toBeUndefined();
  },
);

test("where a site pays equally with each of many grades, the simplex does not stall among them", () => {
  const stop = new AbortController();
  const onProgress = ({ gap }) => gap !== null && gap < 0.12 && stop.abort();
  const { gap, statistics } = solve(shape(59).problem, { signal: stop.signal, onProgress });
  expect(gap).toBeLessThan(0.12);
  expect(statistics.pivots).toBeLessThan(25_000);
});

test.each(["none", "grades"])(
  "among tied sites, shrunk prices give a far better bound, and a true one: resources %s",
  (resources) => {
    const ties = { people: "equal", risk: "tiers", detector: "one", units: 50, resources };
    const { problem } = shape(1, { ...PLAIN, ...ties, sites: 320, aim: 0.05, scenarios: 6 });
    const { screen, run } = screened(problem);
    finish(new MeanScenario(screen, run).solve(true));
    const plain = finish(screen.exactBound());
    const optimum = relaxedOptimum(problem);
    expect(shrunkBound(screen)).toBeGreaterThan((plain + optimum) / 2);
    expect(shrunkBound(screen)).toBeLessThanOrEqual(optimum * (1 + 1e-8));
  },
);

test("the shrunk bound is the highest Lagrangian bound of any fraction of the prices", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const { problem } = shape(seed, { sites: 40, scenarios: 5, resources: "none" });
    if (seed % 2) problem.sites[0].min = 1;
    const { screen, run } = screened(problem);
    finish(new MeanScenario(screen, run).solve(false));
    const boundAt = (scale, { rows, families }) => {
      screen.prices.forEach((own, k) => void screen.priceMean(own, scale * families[k].total));
      screen.reprice(rows, 1);
      finish(screen.sharpen([...problem.sites.keys()], 0));
      return screen.bound();
    };
    boundAt(1.5, screen.save());
    const [shrunk, prices] = [shrunkBound(screen), screen.save()];
    let [low, high] = [0, 1];
    for (let step = 0; step < 80; step++) {
      const third = (high - low) / 3;
      if (boundAt(low + third, prices) < boundAt(high - third, prices)) low += third;
      else high -= third;
    }
    expect(shrunk / boundAt(low, prices)).toBeCloseTo(1, 6);
  }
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
