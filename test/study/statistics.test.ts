import { describe, expect, it } from "vitest";
import {
  binomialAtMost,
  boxOf,
  Moments,
  rateAtMost,
  rateInterval,
  studentQuantile,
} from "../../src/study/statistics.js";

/** Each binomial probability, by the recurrence between neighbours. */
function binomial(trials, rate) {
  const probabilities = [(1 - rate) ** trials];
  for (let k = 0; k < trials; k++) probabilities.push((probabilities[k] * (trials - k) * rate) / (k + 1) / (1 - rate));
  return probabilities;
}

describe("the binomial distribution", () => {
  it("equals the sum of its terms", () => {
    for (const [trials, rate] of [
      [1, 0.3],
      [20, 0.5],
      [1000, 0.05],
      [20000, 0.003],
    ]) {
      let sum = 0;
      for (const [count, probability] of binomial(trials, rate).slice(0, 150).entries()) {
        sum += probability;
        expect(binomialAtMost(count, trials, rate)).toBeCloseTo(sum, 9);
      }
    }
  });
});

describe("the exact interval for a rate", () => {
  it("has its closed form at no misses and at all", () => {
    for (const trials of [2, 20000, 1e7]) {
      expect(rateInterval(0, trials)[0]).toBe(0);
      expect(rateInterval(0, trials)[1] / -Math.expm1(Math.log(0.025) / trials)).toBeCloseTo(1, 6);
      expect(rateInterval(trials, trials)).toEqual([expect.closeTo(0.025 ** (1 / trials), 10), 1]);
    }
    expect(rateAtMost(0, 100, 0.05)).toBeCloseTo(1 - 0.05 ** 0.01, 12);
  });

  it("leaves 2.5% in each tail", () => {
    const [low, high] = rateInterval(60, 2000);
    const sum = (list) => list.reduce((total, value) => total + value, 0);
    expect(sum(binomial(2000, low).slice(60))).toBeCloseTo(0.025, 9);
    expect(sum(binomial(2000, high).slice(0, 61))).toBeCloseTo(0.025, 9);
  });

  it("covers every true rate at least 95% of the time", () => {
    const intervals = Array.from({ length: 81 }, (_, count) => rateInterval(count, 80));
    for (let rate = 0.002; rate < 1; rate += 0.004) {
      const covers = (count) => intervals[count][0] <= rate && rate <= intervals[count][1];
      const coverage = binomial(80, rate).reduce((sum, chance, count) => sum + (covers(count) ? chance : 0), 0);
      expect(coverage).toBeGreaterThanOrEqual(0.95);
    }
  });
});

describe("Student's distribution", () => {
  it("has its closed forms at one and two degrees of freedom, and tends to the normal", () => {
    expect(studentQuantile(0.025, 1)).toBeCloseTo(Math.tan(Math.PI * 0.475), 8);
    expect(studentQuantile(0.05, 2)).toBeCloseTo(0.9 * Math.sqrt(2 / (1 - 0.81)), 9);
    expect(studentQuantile(0.025, 9)).toBeCloseTo(2.262157, 5);
    expect(studentQuantile(0.025, 1e7)).toBeCloseTo(1.959964, 5);
  });

  it("gives an interval for a mean, even far from zero", () => {
    const moments = new Moments();
    for (const value of [1, 3]) moments.add(1e9 + value);
    expect(moments.interval()).toEqual([expect.closeTo(1e9 + 2 - 12.7062, 3), expect.closeTo(1e9 + 2 + 12.7062, 3)]);
  });
});

it("draws a box whose whiskers stop short of outliers", () => {
  expect(boxOf([100, 1, 2, 3, 4])).toEqual({ min: 1, low: 1, q1: 2, median: 3, mean: 22, q3: 4, high: 4, max: 100 });
});
