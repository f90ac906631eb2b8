import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { RuleAscent } from "../../../src/saa/root/ascent.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

test("a rule's price gives the highest bound, and its units meet the rule at that cost, ties or not", () => {
  const random = seedrandom.alea("ascent");
  const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
  let priced = 0;
  for (let round = 0; round < 500; round++) {
    const each = (
      (length) => (make) =>
        Float64Array.from({ length }, make)
    )(whole(1, 30));
    const costs = each(() => (round % 2 ? whole(-2, 2) : random() - 0.5));
    const weights = each(() => [1, 1, 2, -1][whole(0, 3)]);
    const [lower, upper] = [each(() => whole(0, 1)), each(() => whole(1, 4))];
    const limit = sum(each((_, k) => weights[k] * whole(lower[k], upper[k])));
    const row = { columns: Int32Array.from(costs.keys()), weights, lower: limit, upper: limit };
    const [prices, reduced] = [[0], costs.slice()];
    const units = costs.map((cost, k) => (cost < 0 ? upper : lower)[k]);
    new RuleAscent({ rows: [row], lower, upper }).price(prices, reduced, units);

    const least = (cost, k) => Math.min(cost * lower[k], cost * upper[k]);
    const boundAt = (price) => price * limit + sum(costs.map((cost, k) => least(cost - price * weights[k], k)));
    const highest = Math.max(...costs.map((cost, k) => boundAt(cost / weights[k])));
    expect(boundAt(prices[0])).toBeCloseTo(highest, 9);
    expect(sum(units.map((count, k) => count * weights[k]))).toBeCloseTo(limit, 9);
    expect(sum(units.map((count, k) => count * costs[k]))).toBeCloseTo(highest, 9);
    expect(units.every((count, k) => count >= lower[k] && count <= upper[k])).toBe(true);
    priced += +(prices[0] !== 0);
  }
  expect(priced).toBeGreaterThan(300);
});
