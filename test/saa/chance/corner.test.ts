import { expect, test } from "vitest";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { finish } from "../../../src/base/steps.js";
import { cornerBound } from "../../../src/saa/chance/corner.js";
import { Incumbent } from "../../../src/saa/incumbent.js";
import { solveRoot } from "../../../src/saa/root/relaxation.js";
import { enumerate } from "../../support/oracle.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { priceAtRandom, screened } from "../../support/sampled.js";

test("the corner's bound is never above the enumerated optimum, at any prices", () => {
  let better = 0;
  for (let seed = 0; seed < 400; seed++) {
    const features = randomFeatures(seed).filter((name) => !/resources|paired|oneScenario/i.test(name));
    const drawn = randomProblem(seed, [...features, "reliability"], { scenarios: 10 });
    const problem = { ...drawn, reliability: [0.5, 0.7, 0.9][seed % 3] };
    const optimum = Math.min(...enumerate(problem).map(({ objective }) => objective));
    const { screen, run } = screened(problem);
    for (let turn = 0; turn < 10; turn++) {
      priceAtRandom(screen, `${seed}/${turn}`);
      const bound = finish(cornerBound(screen, run));
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-9 * Math.max(1, optimum));
      better += Number(bound > screen.bound() + 1e-6);
    }
    screen.sample.release();
  }
  expect(better).toBeGreaterThan(500);
});

test("on a large plan it closes most of the gap that the root leaves", () => {
  const features = { sites: 6000, risk: "rare", aim: 0.2, scenarios: 200, softness: "chance", reliability: 0.9 };
  const { screen, run } = screened(shape(1, { ...PLAIN, ...features }).problem);
  const incumbent = new Incumbent(screen.problem, run);
  const root = finish(solveRoot(screen, incumbent, run));
  const bound = finish(cornerBound(screen, run));
  expect(bound).toBeLessThan(incumbent.objective);
  expect(incumbent.objective - bound).toBeLessThan(0.4 * (incumbent.objective - root.bound));
});
