import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { Row } from "../../../src/lp/model.js";
import { cleanCut } from "../../../src/mip/cuts/clean.js";
import { RowCuts } from "../../../src/mip/cuts/row-cuts.js";

function rowOf(coefficients, lower, upper) {
  const row = new Row(coefficients.length);
  row.reset(lower, upper);
  for (const [column, value] of coefficients.entries()) row.push(column, value);
  return row;
}

function activity(row, point) {
  let sum = 0;
  for (let k = 0; k < row.count; k++) sum += row.values[k] * point[row.columns[k]];
  return sum;
}

/** The tidied cuts that a generator finds for a row at a point. */
function cutsFor(kind, row, integer, rootLower, rootUpper, values) {
  const found = [];
  const search = { model: { integer }, lp: { values }, rootLower, rootUpper };
  const offer = (cut, cover) => {
    const tidied = new Row(values.length);
    if (cleanCut(cut, search, tidied)) found.push({ cut: tidied, cover: Array.from(cover ?? []) });
  };
  new RowCuts(values.length)[kind](row, search, { offer });
  return found;
}

function* wholePoints(lower, upper, prefix = []) {
  if (prefix.length === lower.length) yield prefix;
  else
    for (let x = lower[prefix.length]; x <= upper[prefix.length]; x++) yield* wholePoints(lower, upper, [...prefix, x]);
}

test("a cover is lifted to a heavier item outside it", () => {
  const row = rowOf([5, 5, 5, 11], -Infinity, 12);
  const [{ cut, cover }] = cutsFor("cover", row, [1, 1, 1, 1], [0, 0, 0, 0], [1, 1, 1, 1], [1, 1, 0.4, 0]);
  expect(Array.from(cut.values)).toEqual([1, 1, 1, 2]);
  expect(cut.upper).toBe(2);
  expect(cover.sort()).toEqual([0, 1, 2]);
});

test.each(["cover", "rounding"])("%s cuts keep every whole point of their row", (kind) => {
  let cuts = 0;
  for (let seed = 0; seed < 3000; seed++) {
    const random = seedrandom.alea(`${seed}`);
    const count = 3 + (seed % 5);
    const real = seed % 3 === 0;
    const lower = Array.from({ length: count }, () => (random() < 0.8 ? 0 : -1));
    const upper = lower.map((low) => low + (random() < 0.85 ? 1 : 3));
    const coefficients = lower.map(() => (real ? 13 * random() - 4 : Math.floor(13 * random()) - 4));
    const values = lower.map((low, j) => low + (upper[j] - low) * Math.min(1, Math.max(0, 2 * random() - 0.4)));
    // The last column is continuous: a slack that lets the row be exceeded, or in half the cases is fixed at 0.
    const room = seed % 2 === 0 ? 0 : 50;
    const reached = coefficients.reduce((sum, a, j) => sum + a * values[j], 0);
    const limit = real ? reached : Math.ceil(reached);
    const row =
      seed % 4 < 2
        ? rowOf([...coefficients, -1], -Infinity, limit)
        : rowOf([...coefficients.map((a) => -a), 1], -limit, Infinity);
    const integer = [...lower.map(() => 1), 0];
    for (const { cut } of cutsFor(kind, row, integer, [...lower, 0], [...upper, room], [...values, 0])) {
      cuts++;
      let worst = -Infinity;
      for (const point of wholePoints(lower, upper)) {
        const slack = Math.max(0, coefficients.reduce((sum, a, j) => sum + a * point[j], 0) - limit);
        if (slack <= room) worst = Math.max(worst, activity(cut, [...point, slack]), activity(cut, [...point, room]));
      }
      expect(worst, `seed ${seed}`).toBeLessThanOrEqual(cut.upper + 1e-9);
    }
  }
  expect(cuts).toBeGreaterThan(500);
});
