import { expect, test } from "vitest";
import { meanRatio, profile, races, summary } from "../../bench/peers/summary.js";

const entry = (name, seconds, warm, more = {}) => ({
  name,
  set: "set",
  seconds,
  warm,
  limit: 9,
  stopped: false,
  ...more,
});
const ENTRIES = [
  entry("set/a/dtrap", 1, 1),
  entry("set/a/peer", 4, 0.5),
  entry("set/b/dtrap", 1, 0.5),
  entry("set/b/peer", 2, 2, { stopped: true, status: "infeasible", agrees: false }),
];

test("a mean ratio counts a failure as its limit, and a shift draws it towards 1", () => {
  expect(meanRatio(races(ENTRIES), "peer", "seconds")).toBeCloseTo(6);
  expect(meanRatio(races(ENTRIES), "peer", "warm")).toBeCloseTo(3);
  expect(meanRatio(races(ENTRIES), "peer", "seconds", 1)).toBeCloseTo(Math.sqrt(2.5 * 5));
});

test("a profile has a ratio for each problem that a solver proved", () => {
  expect(Object.fromEntries(profile(races(ENTRIES)))).toEqual({ dtrap: [1, 2], peer: [1] });
});

test("a summary names what disagrees", () => {
  expect(summary(ENTRIES)).toMatch(/\| peer \| 1 of 2 \| 6× \| 3× \| 3.5× \|.*disagree with dtrap: set\/b\/peer/s);
});
