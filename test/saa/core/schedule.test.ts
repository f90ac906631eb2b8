import { expect, test } from "vitest";
import { WidthSchedule } from "../../../src/saa/core/schedule.js";

test("with no incumbent, the width does not double for ever: a last round takes the whole problem", () => {
  const reducedCosts = Float64Array.from({ length: 50 }, (_, k) => k + 1);
  const schedule = new WidthSchedule(reducedCosts, 100, 1e-4, false);
  const widths = [schedule.next(Infinity)];
  while (widths.at(-1) < Infinity && widths.length < 100) {
    schedule.record(1, widths.at(-1), Infinity);
    widths.push(schedule.next(Infinity));
  }
  expect(widths.at(-1)).toBe(Infinity);
  expect(widths.at(-2)).toBeGreaterThan(50);
  expect(widths.length).toBeLessThan(20);
});
