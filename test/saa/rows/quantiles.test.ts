import { expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { Arena, padded } from "../../../src/kernels/arena.js";
import { Quantiles } from "../../../src/saa/rows/quantiles.js";

const SHAPES = {
  "a bell": (random) => random() + random() + random(),
  "a long tail": (random) => -1 / random() ** 3,
  "three values": (random) => Math.floor(3 * random()),
  "one value": () => 7,
  "a rising order": (_, k) => k,
  "some infinite": (random) => (random() < 0.3 ? Infinity : random()),
};

/** By sorting: gives up the least values while their weight fits. */
function sortedQuantile(values, weights, allowance) {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b] || 0);
  let left = allowance;
  const kept = order.find((k) => {
    left -= weights[k];
    return left < 0;
  });
  return values[kept ?? order.at(-1)];
}

function* cases(shape, kernels) {
  const random = alea(shape);
  for (const count of [1, 2, 7, 49, 333, 1000]) {
    for (const weigh of [() => 1, () => Math.floor(5 * random())]) {
      const arena = Arena.acquire(kernels);
      const quantiles = new Quantiles(arena, count);
      const [first, second] = [arena.allocate(padded(count)), arena.allocate(padded(count))];
      const values = Array.from({ length: count }, (_, k) => SHAPES[shape](random, k));
      const weights = values.map(weigh);
      arena.f64.set(values, first);
      arena.f64.set(weights, second);
      const mass = weights.reduce((sum, weight) => sum + weight, 0);
      for (const share of [0, 0.01, 0.05, 0.3, 0.9, 1, 2]) {
        const allowance = Math.floor(share * mass);
        const at = (leeway) => quantiles.at(allowance, first, second, count, mass, leeway);
        yield { values, weights, allowance, at };
      }
      arena.release();
    }
  }
}

test.each(Object.keys(SHAPES))("a quantile of %s is the one that sorting gives", (shape) => {
  for (const kernels of ["auto", "plain"]) {
    for (const { values, weights, allowance, at } of cases(shape, kernels))
      expect(at(0)).toBe(sortedQuantile(values, weights, allowance));
  }
});

test.each(Object.keys(SHAPES))("with leeway, a result for %s has about the allowance below it", (shape) => {
  for (const { values, weights, allowance, at } of cases(shape, "auto")) {
    const found = at(10);
    const below = weights.reduce((sum, weight, k) => sum + (values[k] < found ? weight : 0), 0);
    if (found !== sortedQuantile(values, weights, allowance)) expect(Math.abs(below - allowance)).toBeLessThan(10);
  }
});
