import { describe, expect, test, vi } from "vitest";
import workedExample from "../../fixtures/worked-example.json";
import { TECHNIQUES } from "../../src/base/techniques.js";
import { solve, solveAsync } from "../../src/dtrap/solve.js";
import { SparseSimplex } from "../../src/lp/sparse/simplex.js";
import { provideSparseSimplex } from "../../src/saa/rows/rules.js";
import { checkCase } from "../fuzz/solver-cases.js";
import { enumerate, objectiveTolerance } from "../support/oracle.js";
import { HAZARDS, randomFeatures, randomProblem, VARIANTS } from "../support/problems.js";

provideSparseSimplex(SparseSimplex);

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const optimum = (problem, options) => solve(problem, { gap: 0, diagnose: false, ...options }).objective ?? Infinity;
const optima = new Map();

/** Solves each seed's problem, frozen so that any change to it throws. Returns how many had an answer. */
function expectRight(someSeeds, features, options = {}) {
  return someSeeds.filter((seed) => {
    const problem = randomProblem(seed, features);
    const key = `${seed}/${features}`;
    if (!optima.has(key)) optima.set(key, enumerate(problem)[0]?.objective);
    const attempt = { problem, options: { diagnose: false, ...options } };
    const { status, faults } = checkCase(solve, attempt, () => optima.get(key));
    expect(faults, `seed ${seed} of ${features}`).toEqual([]);
    return status === "optimal" || status === "feasible";
  }).length;
}

test.each([
  [2, ["4"], 13.170625],
  [4, ["4"], 13.170625],
  [8, ["3"], 21.34],
  [12, ["3", "4"], 34.510625],
  [20, ["2", "3", "4", "1-2"], 57.950925],
  [30, [], null],
])("the worked example with K = %i", (minDetected, ids, errors) => {
  expect(solve({ ...workedExample, minDetected })).toMatchObject({
    status: errors ? "optimal" : "infeasible",
    objective: errors && expect.closeTo(errors, 9),
    allocation: ids.map((id) => ({ id, units: 1 })),
  });
});

describe("against enumeration", () => {
  test.each([...VARIANTS, ...HAZARDS])("%s", (feature) => {
    expect(expectRight(seeds(15), [feature])).toBeGreaterThan(5);
  });

  test.each(VARIANTS.slice(0, -1))("%s with each later variant", (first) => {
    for (const [k, second] of VARIANTS.slice(VARIANTS.indexOf(first) + 1).entries()) {
      expect(
        expectRight(
          seeds(5).map((seed) => 5 * k + seed),
          [first, second],
        ),
      ).toBeGreaterThan(0);
    }
  });

  test.each(["auto", "plain"].flatMap((kernels) => ["dense", "sparse"].map((simplex) => ({ kernels, simplex }))))(
    "mixed variants, $kernels kernels and the $simplex simplex",
    (options) => expect(expectRight(seeds(200), undefined, options)).toBeGreaterThan(140),
  );

  test.each([...TECHNIQUES.map((technique) => [[technique]]), [TECHNIQUES]])("without %j", (disable) => {
    expect(expectRight(seeds(30), undefined, { disable })).toBeGreaterThan(15);
  });

  test.each([0, 1, 3, 10])("the bound holds at a limit of %i nodes", (nodeLimit) => {
    expectRight(seeds(200), undefined, { nodeLimit });
  });

  test("the bound holds under a wide gap", () => {
    expectRight(seeds(200), undefined, { gap: 0.3 });
  });
});

describe("changes that must keep or improve the optimum", () => {
  const featuresWithout = (seed, unwanted) =>
    randomFeatures(seed).filter((feature) => ![...unwanted, "resources"].includes(feature));
  const larger = (seed, unwanted, more = []) =>
    randomProblem(seed, [...featuresWithout(seed, unwanted), ...more], { sites: 10, scenarios: 20 });
  const expectNoWorse = (problem, changed) => {
    const before = optimum(problem);
    expect(optimum(changed)).toBeLessThanOrEqual(before + objectiveTolerance(problem, before));
  };

  test("a lower K", () => {
    for (const problem of seeds(40).map((seed) => larger(seed, ["shares"]))) {
      expectNoWorse(problem, { ...problem, minDetected: 0.9 * problem.minDetected });
    }
  });

  test("a larger budget that need not all be spent", () => {
    for (const problem of seeds(40).map((seed) => larger(seed, ["spendAll"], ["budget"]))) {
      expectNoWorse(problem, { ...problem, budget: 1.2 * problem.budget });
    }
  });

  test("the sites in another order", () => {
    for (const problem of seeds(20).map((seed) => larger(seed, []))) {
      const reversed = { ...problem, sites: problem.sites.toReversed() };
      expectNoWorse(problem, reversed);
      expectNoWorse(reversed, problem);
    }
  });

  test("resources that all have viability 1, in place of units", () => {
    for (const problem of seeds(40).map((seed) =>
      randomProblem(seed, [...featuresWithout(seed, ["spendAll"]), "integer"]),
    )) {
      const units = problem.sites.reduce((total, { max }) => total + max, 0);
      const twin = { ...problem, resources: seeds(units).map((k) => ({ id: `r${k}`, viability: 1 })) };
      expectNoWorse(problem, twin);
      expectNoWorse(twin, problem);
    }
  });
});

describe("a starting allocation", () => {
  test("never changes the optimum, and is kept if nothing better is found", () => {
    for (const problem of seeds(80).map((seed) => randomProblem(seed))) {
      const feasible = enumerate(problem);
      if (feasible.length === 0) continue;
      const start = feasible.at(-1).allocation;
      expect(checkCase(solve, { problem, options: { start } }, () => feasible[0].objective).faults).toEqual([]);
      const { objective, warnings } = solve(problem, { start, nodeLimit: 0 });
      expect([typeof objective, warnings.filter((warning) => /starting/.test(warning))]).toEqual(["number", []]);
    }
  });

  test("is ignored with a warning if it breaks a rule", () => {
    expect(solve(workedExample, { start: [] })).toMatchObject({
      status: "optimal",
      warnings: [expect.stringMatching(/ignored: minDetected is missed/)],
    });
  });
});

test("solves share no state, one after another or interleaved", async () => {
  const problems = seeds(12).map((seed) => randomProblem(seed));
  const timeless = (result) => ({ ...result, statistics: { ...result.statistics, seconds: 0 } });
  const inTurn = problems.map((problem) => timeless(solve(problem)));
  const together = await Promise.all(problems.toReversed().map((problem) => solveAsync(problem)));
  expect(together.reverse().map(timeless)).toEqual(inTurn);
});

test("threads are ignored where memory cannot be shared", () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  try {
    expect(solve(randomProblem(1, []), { threads: 2, kernels: "plain" }).status).toBe("optimal");
  } finally {
    vi.unstubAllGlobals();
  }
});

test("scenarios that would pass the memory limit are not drawn", () => {
  const { status, statistics, warnings } = solve({ ...randomProblem(1, []), scenarios: 100_000 }, { memoryLimit: 10 });
  expect([status, statistics.stoppedBy, statistics.sitesDrawn]).toEqual(["unknown", "memory", 0]);
  expect(warnings.at(-1)).toMatch(/need over \d+ MB/);
});
