import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { selectSmallest } from "../../../src/saa/rows/select.js";

const random = seedrandom.alea("select");
const KEYS = {
  random: () => random(),
  tied: () => Math.floor(3 * random()),
  falling: (k) => -k,
  "mostly infinite": () => (random() < 0.9 ? Infinity : random()),
  "least just where the sample looks": (k, count) => (k % Math.floor(count / 48) === 0 ? -k : random()),
};

test.each(Object.keys(KEYS))("selection agrees with sorting: %s", (kind) => {
  for (let round = 0; round < 100; round++) {
    const count = 1 + Math.floor(1500 * random());
    const wanted = 1 + Math.floor(count * random() ** 3);
    const given = Float64Array.from({ length: count + 5 }, (_, k) => KEYS[kind](k, count) + 0);
    const [keys, items] = [given.slice(), Int32Array.from(given.keys())];
    selectSmallest(keys, items, count, wanted);
    const sorted = given.slice(0, count).sort();
    expect(keys[wanted - 1]).toBe(sorted[wanted - 1]);
    expect(keys.slice(0, wanted).sort().join()).toBe(sorted.slice(0, wanted).join());
    expect(keys.every((key, k) => key === given[items[k]])).toBe(true);
    expect(new Set(items).size).toBe(items.length);
  }
});
