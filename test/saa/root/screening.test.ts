import { describe, expect, test } from "vitest";
import { finish } from "../../../src/base/steps.js";
import { deterministicEquivalent } from "../../../src/dtrap/equivalent.js";
import { solve } from "../../../src/dtrap/solve.js";
import { readLp } from "../../../src/formats/model/lp-reader.js";
import { writeLp } from "../../../src/formats/model/lp-writer.js";
import { solveModel } from "../../../src/general/solve.js";
import { Incumbent } from "../../../src/saa/incumbent.js";
import { solveRoot } from "../../../src/saa/root/relaxation.js";
import { fleetProblem, screened } from "../../support/sampled.js";

const CASES = [
  { bias: "hpi" },
  { bias: "lpi" },
  { bias: "hpln", budget: 25 },
  { bias: "hpi", maxCleared: 6 },
  { bias: "lni", penalty: 20 },
  { bias: "hnlp", penalty: 20, shortfall: "expected" },
  { bias: "hpi", reliability: 0.9 },
  { bias: "hpi", spread: 0.03, distribution: "normal" },
  { bias: "lni" },
  { bias: "hnlp", reliability: 0.8, gamma: 0.6 },
];

describe.each(CASES)("%j", (settings) => {
  const problem = fleetProblem(settings);

  test("screening never overstates a reduced cost, and gives the root bound of drawing everything", () => {
    const [some, all] = [{}, { disable: ["screening"] }].map((options) => screened(problem, options));
    const [root, wholeRoot] = [some, all].map(({ screen, run }) => {
      const incumbent = new Incumbent(screen.problem, run);
      return finish(solveRoot(screen, incumbent, run)) ?? incumbent;
    });
    if (wholeRoot.bound === Infinity) expect(root.bound).toBe(Infinity);
    else expect(root.bound).toBeCloseTo(wholeRoot.bound, 5);
    const bounds = some.screen.least.slice();
    finish(some.screen.sharpen(some.screen.suspects(Infinity), Infinity));
    expect(bounds.filter((bound, site) => bound > some.screen.least[site] + 1e-9)).toHaveLength(0);
  });

  test("the optimum is the one found by drawing everything and fixing nothing", () => {
    const [quick, slow] = [{}, { disable: ["screening", "reduced-cost-fixing"] }].map((options) =>
      solve(problem, { gap: 1e-7, diagnose: false, nodeLimit: 20_000, ...options }),
    );
    expect(["optimal", "infeasible"]).toContain(quick.status);
    expect(quick.status === "infeasible").toBe(slow.status === "infeasible");
    if (quick.status === "infeasible") return;
    expect(quick.objective).toBeLessThanOrEqual((slow.objective ?? Infinity) + 1e-4);
    expect(quick.objective).toBeGreaterThanOrEqual(slow.bound - 1e-6);
  });
});

test.each([{ bias: "hpi" }, { bias: "hpln", budget: 25 }, { bias: "lni", penalty: 20 }])(
  "%j has the optimum that the general solver finds with every scenario row",
  (settings) => {
    const problem = fleetProblem({ scenarios: 12, ...settings }, 400);
    const general = solveModel(readLp([...writeLp(deterministicEquivalent(problem))].join("")), { gap: 1e-7 });
    const own = solve(problem, { gap: 1e-7 });
    expect(own.status).toBe(general.status);
    expect(own.objective).toBeCloseTo(general.objective, 3);
  },
);

test("most of a fleet is never drawn", () => {
  const { status, statistics } = solve(fleetProblem({ bias: "hpi" }, 4000));
  expect(status).toBe("optimal");
  expect(statistics.sitesDrawn).toBeLessThan(1000);
});

test("one thread is exactly repeatable, with either kernel set", () => {
  const problem = fleetProblem({ bias: "hni", scenarios: 100 }, 2000);
  const [first, ...others] = ["auto", "auto", "plain"].map((kernels) => {
    const { allocation, bound, statistics } = solve(problem, { kernels, nodeLimit: 600 });
    return { allocation, bound, pivots: statistics.pivots, techniques: statistics.techniques };
  });
  expect(others).toEqual([first, first]);
});

test("local search closes most of the gap among nearly tied sites", () => {
  const problem = fleetProblem({ bias: "hni", scenarios: 400 }, 6000);
  const [annealed, plain] = [[], ["local-search", "neighbourhood", "greedy"]].map((disable) =>
    solve(problem, { nodeLimit: 30, disable }),
  );
  expect(annealed.statistics.techniques["local-search"].count).toBeGreaterThan(0);
  expect(annealed.gap).toBeLessThan(0.5 * plain.gap);
});

test("a chance constraint under a tight budget has an answer before its first node, and it uses the allowance", () => {
  const settings = { bias: "lni", gamma: 0.15, budget: 1800, scenarios: 200 };
  const strict = solve(fleetProblem(settings, 1500), { gap: 1e-3 });
  const loose = solve(fleetProblem({ ...settings, reliability: 0.9 }, 1500), { nodeLimit: 0 });
  expect(loose.status).toBe("feasible");
  expect(loose.objective).toBeLessThan(strict.bound);
  expect(loose.evaluation.missProbability).toBeGreaterThan(0.05);
});

test("a solve whose draws would pass the memory limit stops with its best answer and a true bound", () => {
  const problem = fleetProblem({ bias: "lpi", scenarios: 4000 }, 4000);
  const best = solve(problem);
  expect(solve(problem, { memoryLimit: 1, disable: ["greedy"] })).toMatchObject({
    status: "unknown",
    reason: expect.stringContaining("memory limit"),
  });
  for (const memoryLimit of [2, 3, 4]) {
    const stopped = solve(problem, { memoryLimit });
    expect(stopped).toMatchObject({ status: "feasible", statistics: { stoppedBy: "memory" } });
    expect(stopped.bound).toBeLessThanOrEqual(best.objective);
  }
});
