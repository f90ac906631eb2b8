import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { validateProblem } from "../../../src/dtrap/validate.js";
import { NORMAL_REACH, normalQuantile } from "../../../src/saa/sampling/normal.js";
import { Sample } from "../../../src/saa/sampling/sample.js";
import { inverseNormal, scenariosOf } from "../../support/oracle.js";

const IDS = ["synthetic-1", "0", "船-7 🚢", "x".repeat(118), "y".repeat(119), "z".repeat(500)];
const ALL = Int32Array.from(IDS.keys());
const CENTRES = [0.23271, 0, 1, 0.04, 0.5, 0.97];

const problemWith = (settings) => ({
  sites: IDS.map((id, k) => ({ id, population: 1, cost: 1, tpr: 1, tnr: 1, proportion: CENTRES[k] })),
  minDetected: 0,
  ...settings,
});
const sourceWith = (settings) => validateProblem(problemWith(settings)).source;

function columnOf(sample, site) {
  const start = sample.column(site);
  return [...sample.arena.f64.subarray(start, start + sample.stride)];
}

test("alea equals seedrandom's", () => {
  for (const seed of ["", ...IDS]) {
    expect(Array.from({ length: 200 }, alea(seed))).toEqual(Array.from({ length: 200 }, seedrandom.alea(seed)));
  }
});

test("the normal quantile is accurate, symmetric and within its reach", () => {
  for (let k = 1; k < 1024; k++) {
    expect(normalQuantile(k / 1024)).toBeCloseTo(inverseNormal(k / 1024), 12);
    expect(normalQuantile(k / 1024) + normalQuantile(1 - k / 1024)).toBe(0);
  }
  // From Python's statistics.NormalDist.
  expect(normalQuantile(2 ** -32)).toBeCloseTo(-6.230260137989042, 14);
  expect(normalQuantile(1 - 2 ** -32)).toBeLessThan(NORMAL_REACH);
});

describe.each(["auto", "plain"])("%s sample", (kernels) => {
  test("a seed gives the same draws in every release", () => {
    const first = (distribution) => columnOf(new Sample(sourceWith({ distribution }), kernels), 0).slice(0, 3);
    expect(first("triangular")).toEqual([0.21428879319430602, 0.15034607552560467, 0.2954713271630605]);
    expect(first("uniform")).toEqual([0.19926099499039351, 0.13582031159944832, 0.3188428124534339]);
    expect(first("normal")).toEqual([0.18947815092819353, 0.017134903192061623, 0.3807854986646051]);
  });

  const cases = ["triangular", "uniform", "normal"].flatMap((distribution) =>
    [1, 2, 3, 4, 5, 1001, 5000].map((scenarios) => ({ distribution, scenarios, spread: scenarios === 5 ? 0 : 0.2 })),
  );

  test.each(cases)("$scenarios $distribution draws follow the formula", (settings) => {
    const sample = new Sample(sourceWith(settings), kernels);
    const truth = scenariosOf(problemWith(settings));
    const [low, high] = [[...sample.low], [...sample.high]];
    expect([...sample.mean]).toEqual(IDS.map(() => Number.NaN));
    sample.draw(ALL, 3);
    for (const site of ALL) {
      const column = columnOf(sample, site);
      const error = Math.max(...column.map((s, w) => Math.abs(s - (truth[w] ?? truth.at(-1)).s[site])));
      expect(error).toBeLessThanOrEqual(settings.distribution === "normal" ? 1e-11 : 0);
      expect([sample.low[site], sample.high[site]]).toEqual([Math.min(...column), Math.max(...column)]);
      expect(low[site] <= sample.low[site] && sample.high[site] <= high[site]).toBe(true);
      expect(sample.mean[site]).toBeCloseTo(truth.reduce((sum, { s }) => sum + s[site], 0) / truth.length, 12);
    }
    expect([...sample.address].map((at) => at >= 0)).toEqual([true, true, true, false, false, false]);
    sample.release();
  });

  test("measures without keeping", () => {
    const sample = new Sample(sourceWith({ scenarios: 6 }), kernels);
    const { used } = sample.arena;
    sample.measure(ALL, 2);
    expect([...sample.mean].map(Number.isNaN)).toEqual([false, false, true, true, true, true]);
    sample.column(1);
    sample.column(4);
    expect([sample.arena.used, sample.measuredCount]).toEqual([used, 3]);
  });

  test("weights given scenarios by their probabilities", () => {
    const scenario = (probability, s) => ({ probability, proportions: Object.fromEntries(IDS.map((id) => [id, s])) });
    const sample = new Sample(sourceWith({ scenarios: [scenario(0.75, 0.2), scenario(0.25, 0.6)] }), kernels);
    expect([sample.low[1], sample.mean[1], sample.high[1]]).toEqual([0.2, expect.closeTo(0.3, 15), 0.6]);
    expect(columnOf(sample, 1)).toEqual([0.2, 0.6, 0.6, 0.6]);
  });
});

test("both kernel sets give the same means bit for bit", () => {
  const [simd, plain] = ["auto", "plain"].map((kernels) => new Sample(sourceWith({ scenarios: 999 }), kernels));
  for (const sample of [simd, plain]) sample.measure(ALL, ALL.length);
  expect(simd.mean).toEqual(plain.mean);
});

test("matches only a source with the same columns", () => {
  const sample = new Sample(sourceWith({}));
  expect(sample.matches(sourceWith({ minDetected: 3, seed: "1" }))).toBe(true);
  for (const change of [{ seed: 2 }, { scenarios: 999 }, { spread: 0.2 }, { distribution: "uniform" }]) {
    expect(sample.matches(sourceWith(change))).toBe(false);
  }
});
