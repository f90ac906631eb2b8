import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { evaluate } from "../../src/dtrap/evaluate.js";
import { solve } from "../../src/dtrap/solve.js";
import { assess } from "../../src/study/assess.js";
import { compareBaseline } from "../../src/study/baseline.js";
import { validateAllocation } from "../../src/study/validation.js";
import { smallProblem, UNIFORM_SITE } from "./problems.js";

const ONE = [{ id: "u", units: 1 }];
const within = ([low, high], value) => low <= value && value <= high;

describe("validation", () => {
  it("has intervals that cover the true miss rate and errors about 95% of the time", () => {
    const runs = Array.from({ length: 1000 }, (_, seed) =>
      validateAllocation({ sites: [UNIFORM_SITE], minDetected: 21, seed }, ONE, 400),
    );
    const share = (test) => runs.filter(test).length / runs.length;
    // Three standard errors of a share of 1,000 are 0.021. The exact interval errs on the wide side.
    expect(share((run) => within(run.missRateInterval, 0.1))).toBeGreaterThan(0.93);
    expect(share((run) => within(run.missRateInterval, 0.1))).toBeLessThan(0.985);
    expect(Math.abs(share((run) => within(run.errorsInterval, 35)) - 0.95)).toBeLessThan(0.021);
  });

  it("counts a scenario once if it misses both thresholds, soft or hard", () => {
    // Detected is under 22 where s < 0.44, and cleared is over 46.4 where s < 0.42.
    const problem = { sites: [UNIFORM_SITE], minDetected: 22, maxCleared: 46.4, penalty: { maxCleared: 3 } };
    const { missRate, missRates, scenarios, objective } = validateAllocation(problem, ONE, 100_001);
    expect(scenarios).toBe(100_001);
    expect(missRate).toBeCloseTo(0.2, 2);
    expect(missRates).toEqual({ minDetected: missRate, maxCleared: expect.closeTo(0.1, 2) });
    expect(objective).toBeUndefined();
    // The mean excess is 0.1 × 0.8.
    const paid = validateAllocation({ ...problem, shortfall: "expected" }, ONE, 100_000);
    expect(paid.objective - paid.errors).toBeCloseTo(3 * 0.08, 2);
  });

  it("moves a threshold that is a share with each fresh scenario", () => {
    const sites = [UNIFORM_SITE, { ...UNIFORM_SITE, id: "v" }];
    // Half of u's cases are a quarter of both sites' when the two proportions are equal.
    expect(validateAllocation({ sites, minDetected: { share: 0.25 } }, ONE, 50_000).missRate).toBeCloseTo(0.5, 1);
  });

  it("uses none of the solve's scenarios", () => {
    const problem = { sites: [UNIFORM_SITE], minDetected: 0, scenarios: 50 };
    const fitted = (seed) => ({ ...problem, seed, minDetected: evaluate({ ...problem, seed }, ONE).detected.min });
    const rates = Array.from({ length: 200 }, (_, seed) => validateAllocation(fitted(seed), ONE, 50).missRate);
    // A new draw falls below the least of 50 others with probability 1/51.
    expect(rates.reduce((sum, rate) => sum + rate, 0) / rates.length).toBeCloseTo(1 / 51, 2);
  });

  it("refuses given scenarios and bad counts, but is silently left out by default", () => {
    const given = { sites: [UNIFORM_SITE], minDetected: 1, scenarios: [{ probability: 1, proportions: { u: 0.5 } }] };
    expect(() => assess(given, { validate: 100 })).toThrow(/given outright/);
    expect(assess(given, { validate: true }).validation).toBeUndefined();
    for (const validate of [0, 1, 2.5, 1e12, "9"])
      expect(() => assess(smallProblem(1), { validate })).toThrow(InputError);
  });

  it("leaves the solve's own result as it is", () => {
    const { validation, statistics: _, ...rest } = assess(smallProblem(2), { validate: 500 });
    expect(solve(smallProblem(2))).toMatchObject(rest);
    expect(validation).toEqual(validateAllocation(smallProblem(2), rest.allocation, 500));
  });
});

describe("a target for the miss rate", () => {
  /** With n units of the uniform site, detected is under K with probability (K / n − 20) / 10. */
  const units = { sites: [{ ...UNIFORM_SITE, max: 5000 }], minDetected: 40_000, scenarios: 10 };
  const trueRate = ({ allocation }) => Math.max(0, (units.minDetected / allocation[0].units - 20) / 10);

  it.each(["tighten", "grow"])("is truly met when it is confirmed, by %s", (targetMethod) => {
    for (let seed = 0; seed < 12; seed++) {
      const result = assess({ ...units, seed }, { targetMissRate: 0.01, targetMethod });
      const { confirmed, confirmation, changes, extraErrors, rounds } = result.target;
      expect(confirmed).toBe(true);
      expect(trueRate(result)).toBeLessThanOrEqual(0.01);
      expect(confirmation.atMost).toBeLessThanOrEqual(0.01);
      expect(solve({ ...units, seed, ...changes }).objective).toBeCloseTo(result.objective, -2);
      const extraUnits = result.allocation[0].units - solve({ ...units, seed }).allocation[0].units;
      expect(Math.abs(extraErrors - 35 * extraUnits)).toBeLessThanOrEqual(0.5 * extraUnits);
      if (targetMethod === "tighten" && rounds.length > 1) expect(trueRate(result)).toBeGreaterThan(0.003);
    }
  });

  it("is seldom confirmed for an answer whose true rate is just above it", () => {
    const forced = { sites: [{ ...UNIFORM_SITE, min: 1 }], minDetected: 21.01, reliability: 0.7, scenarios: 100 };
    const runs = Array.from({ length: 20 }, (_, seed) => assess({ ...forced, seed }, { targetMissRate: 0.1 }));
    expect(runs.filter(({ target }) => target.confirmed).length).toBeLessThanOrEqual(1);
    expect(runs[0].allocation).toEqual(ONE);
    expect(runs[0].warnings.join()).toMatch(/not confirmed/);
  });

  it("lowers a ceiling, and validates against the thresholds as stated", () => {
    const sites = [
      { ...UNIFORM_SITE, max: 500 },
      { ...UNIFORM_SITE, id: "dear", tnr: 0.1, max: 500, spread: 0 },
    ];
    const problem = { sites, minDetected: 5000, maxCleared: 6000, scenarios: 5 };
    const { target, validation, allocation } = assess(problem, { targetMissRate: 0.02, validate: 20_000 });
    expect(target.confirmed).toBe(true);
    expect(target.changes.maxCleared).toBeLessThan(6000);
    expect(validation).toEqual(validateAllocation(problem, allocation, 20_000));
    expect(validation.missRate).toBeLessThan(0.02);
  });

  it("reports an infeasible problem, and refuses what it cannot do", () => {
    const result = assess({ ...units, minDetected: 1e9 }, { targetMissRate: 0.01 });
    expect(result).toMatchObject({ status: "infeasible", target: { confirmed: false, extraErrors: null } });
    expect(() => assess({ ...units, penalty: 5 }, { targetMissRate: 0.01 })).toThrow(/hard thresholds/);
    expect(() => assess(units, { targetMissRate: 1 })).toThrow(InputError);
    expect(() => assess({ ...units, reliability: 0.9 }, { targetMissRate: 0.05, targetMethod: "grow" })).toThrow(
      /reliability/,
    );
  });
});

describe("the baseline", () => {
  const problem = smallProblem(3);
  const ranked = problem.sites.toSorted((a, b) => b.proportion - a.proportion).map(({ id }) => id);

  it("takes as many of the highest scores as the answer has sites", () => {
    const { allocation, baseline } = assess(problem, { baseline: true });
    const top = ranked.slice(0, allocation.length);
    expect(baseline.allocation.map(({ id }) => id)).toEqual(top.toSorted());
    expect(baseline.overlap).toBe(allocation.filter(({ id }) => top.includes(id)).length);
    expect(baseline.evaluation).toEqual(evaluate(problem, baseline.allocation));
  });

  it("takes its size from the soft problem where there is no answer", () => {
    const impossible = { ...problem, minDetected: 1000, budget: 6 };
    const { status, baseline } = assess(impossible, { baseline: true });
    expect(status).toBe("infeasible");
    expect(baseline.units).toBe(solve({ ...impossible, penalty: 20 }).allocation.length);
  });

  it("gives each site its least, then fills the highest scores with the best resources", () => {
    const sites = [0.2, 0.6, 0.4].map((proportion, at) => ({
      ...UNIFORM_SITE,
      id: "abc"[at],
      proportion,
      min: 1,
      max: 3,
    }));
    const resources = [0.5, 0.6, 0.7, 0.8, 0.9, 1].map((viability, at) => ({ id: `r${at}`, viability }));
    expect(compareBaseline({ sites, resources, minDetected: 1 }, [], 6).allocation).toEqual([
      { id: "a", units: 1, resources: ["r0"] },
      { id: "b", units: 3, resources: ["r5", "r4", "r3"] },
      { id: "c", units: 2, resources: ["r2", "r1"] },
    ]);
  });
});
