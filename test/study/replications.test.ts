import { describe, expect, it } from "vitest";
import { solve } from "../../src/dtrap/solve.js";
import { lowerBoundOf } from "../../src/study/bounds.js";
import { mergeRows } from "../../src/study/merge.js";
import { replicate, summarizeReplications } from "../../src/study/replications.js";
import { smallProblem, UNIFORM_SITE } from "./problems.js";

const summarize = (problem, count, options = {}) =>
  summarizeReplications(replicate(problem, count, { validate: 200, ...options })).replications;

/** n units of the uniform site make 35 n errors, and detect from 20 n to 30 n. */
const UNITS = { sites: [{ ...UNIFORM_SITE, max: 300 }], minDetected: 2500 };
const RUNS = 150;

function coverage(problem, count, optimum) {
  const summaries = Array.from({ length: RUNS }, (_, seed) => summarize({ ...problem, seed }, count));
  const mean = summaries.reduce((sum, { lowerBound }) => sum + lowerBound, 0) / RUNS;
  const share = (test) => summaries.filter(test).length / RUNS;
  return {
    method: summaries[0].method,
    lower: share(({ lowerBound }) => lowerBound <= optimum),
    upper: share(({ upperBound }) => upperBound === null || upperBound >= optimum),
    bounded: share(({ upperBound }) => upperBound !== null),
    tightness: mean / optimum,
  };
}

describe("bounds on the true optimum, by simulation", () => {
  // Three standard errors below 95%, over 150 runs.
  const LEAST_COVERAGE = 0.897;

  it("holds under an expected shortfall", () => {
    const shortfall = (n) => (2500 >= 30 * n ? 2500 - 25 * n : Math.max(0, 2500 - 20 * n) ** 2 / (20 * n));
    const optimum = Math.min(...Array.from({ length: 300 }, (_, n) => 35 * (n + 1) + 4 * shortfall(n + 1)));
    const found = coverage({ ...UNITS, penalty: 4, shortfall: "expected", scenarios: 30 }, 5, optimum);
    expect(found).toMatchObject({ method: "mak-morton-wood", bounded: 1 });
    expect(found.lower).toBeGreaterThan(LEAST_COVERAGE);
    expect(found.upper).toBeGreaterThan(LEAST_COVERAGE);
    expect(found.tightness).toBeGreaterThan(0.95);
  });

  it("holds where a threshold must always be met", () => {
    const found = coverage({ ...UNITS, scenarios: 100 }, 4, 35 * 125);
    expect(found).toMatchObject({ method: "mak-morton-wood", bounded: 0 });
    expect(found.lower).toBeGreaterThan(LEAST_COVERAGE);
    expect(found.tightness).toBeGreaterThan(0.97);
  });

  it("holds under a chance constraint", () => {
    const found = coverage({ ...UNITS, reliability: 0.8, scenarios: 30 }, 6, 35 * Math.ceil(2500 / 22));
    expect(found.method).toBe("luedtke-ahmed");
    expect(found.lower).toBeGreaterThan(LEAST_COVERAGE);
    expect(found.upper).toBeGreaterThan(LEAST_COVERAGE);
    expect(found.tightness).toBeGreaterThan(0.85);
  });
});

describe("the bound's rules", () => {
  const chance = { method: "luedtke-ahmed", success: 0.5, noise: 0 };

  it("takes the order statistic that the binomial allows", () => {
    // Of 10 fair trials, under 2 succeed with probability 11/1024, and under 3 with 56/1024, which is above 5%.
    expect(lowerBoundOf(chance, [9, 1, 4, 16, 25, 36, 49, 64, 81, Infinity]).lowerBound).toBe(4);
    expect(lowerBoundOf(chance, [1, 2, 3, 4])).toEqual({ lowerBound: null, note: expect.stringContaining("least 5") });
  });

  it("gives none where none is valid", () => {
    const mixed = { ...UNITS, reliability: 0.9, maxCleared: 9, penalty: { maxCleared: 1 }, shortfall: "expected" };
    expect(summarize({ ...mixed, scenarios: 10 }, 2)).toMatchObject({ method: null, lowerBound: null });
    expect(summarize({ ...UNITS, minDetected: 1e6 }, 2)).toMatchObject({ lowerBound: null, sites: [] });
  });

  it("uses proved bounds, not answers, where a gap is open", () => {
    const rows = replicate(smallProblem(1), 2).map((row) => ({ ...row, status: "feasible", bound: 7 }));
    expect(summarizeReplications(rows).replications.lowerBound).toBe(7);
  });
});

describe("replications", () => {
  const problem = smallProblem(4, 14, { scenarios: 5 });

  it("begin with the problem's own sample, and count how often each site is chosen", () => {
    const rows = replicate(problem, 8);
    const { allocation, replications } = summarizeReplications(rows);
    expect(allocation).toEqual(solve(problem).allocation);
    expect(new Set(rows.map(({ objective }) => objective)).size).toBe(8);
    for (const { id } of problem.sites) {
      const times = rows.filter((row) => row.allocation.some((placement) => placement.id === id)).length;
      expect(replications.sites.find((site) => site.id === id)?.share ?? 0).toBe(times / 8);
    }
  });

  it("give the same summary from shards, and none from some of them", () => {
    const parts = [2, 1, 3].map((index) =>
      replicate(problem, 7, { validate: 200, gap: 0, shard: { index, count: 3 } }),
    );
    const stored = JSON.parse(JSON.stringify(parts.flat()));
    expect(summarizeReplications(mergeRows(stored).rows).replications).toEqual(summarize(problem, 7, { gap: 0 }));
    expect(() => summarizeReplications(parts[1])).toThrow(/all the rows/);
  });
});
