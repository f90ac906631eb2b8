import { expect, test } from "vitest";
import { finish } from "../../../src/base/steps.js";
import { solve } from "../../../src/dtrap/solve.js";
import { SparseSimplex } from "../../../src/lp/sparse/simplex.js";
import { withIndicators } from "../../../src/saa/chance/indicators.js";
import { CoreSearch } from "../../../src/saa/core/search.js";
import { provideSparseSimplex } from "../../../src/saa/rows/rules.js";
import { enumerate } from "../../support/oracle.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { breaks, fleetProblem, wholeCore } from "../../support/sampled.js";

provideSparseSimplex(SparseSimplex);

/** Enough scenarios for chains to form, of which two to five may be missed. Some have unequal probabilities. */
function chanceProblem(seed) {
  const features = randomFeatures(seed).filter((name) => !/Penalty|paired|oneScenario|zeros/.test(name));
  const problem = randomProblem(seed, [...features, "reliability"], { scenarios: 20 });
  return { ...problem, reliability: [0.75, 0.8, 0.9][seed % 3] };
}

test("no big-M or mixing row removes a feasible allocation, with its true misses, from its node", () => {
  const made = { indicator: 0, mixing: 0 };
  for (let seed = 0; seed < 400; seed++) {
    const problem = chanceProblem(seed);
    const { run, core, arena, valuesOf } = wholeCore(problem, { disable: ["reduced-cost-fixing", "quantile"] });
    const { program } = withIndicators(core, run);
    const points = enumerate(problem).map(({ allocation, missed }) => [
      ...valuesOf(allocation),
      ...Array.from(program.scenarioNumber, (number) => Number(missed[number - 1])),
    ]);
    const searcher = new CoreSearch(program, arena, run, {});
    const { lp } = searcher.search;
    const addRow = lp.addRow.bind(lp);
    const inBox = (point) => lp.lower.every((lower, j) => point[j] >= lower - 1e-9 && point[j] <= lp.upper[j] + 1e-9);
    lp.addRow = (row, life) => {
      const removed = points.filter((point) => inBox(point) && breaks(row, point));
      expect(removed, `seed ${seed}`).toEqual([]);
      addRow(row, life);
    };
    finish(searcher.search.solve());
    searcher.release();
    arena.release();
    for (const name of Object.keys(made)) made[name] += run.statistics.techniques[name]?.count ?? 0;
  }
  expect(made.indicator).toBeGreaterThan(500);
  expect(made.mixing).toBeGreaterThan(50);
});

test.each([
  [{}],
  [{ disable: ["quantile"] }],
  [{ disable: ["mixing"] }],
  [{ disable: ["indicator"] }],
  [{ simplex: "sparse" }],
])("the optimum under a chance constraint is that of enumeration, with %j", (options) => {
  for (let seed = 0; seed < 120; seed++) {
    const problem = chanceProblem(seed);
    const [best] = enumerate(problem);
    const { status, objective } = solve(problem, { gap: 0, diagnose: false, ...options });
    expect(status, `seed ${seed}`).toBe(best ? "optimal" : "infeasible");
    if (best) expect(Math.abs(objective - best.objective), `seed ${seed}`).toBeLessThan(1e-6 * (1 + best.objective));
  }
});

test("on a fleet, branching on misses reaches the optimum that quantile rows prove", () => {
  for (const seed of [1, 2, 3]) {
    const problem = { ...fleetProblem({ bias: "hpi" }, 1500, seed), reliability: 0.95 };
    const [indicated, plain] = [[], ["indicator"]].map((disable) => solve(problem, { gap: 0, disable }));
    expect([indicated.status, plain.status]).toEqual(["optimal", "optimal"]);
    expect(indicated.objective).toBeCloseTo(plain.objective, 6);
    expect(indicated.statistics.techniques.indicator.count).toBeGreaterThan(0);
    expect(plain.statistics.techniques.indicator).toBeUndefined();
  }
});
