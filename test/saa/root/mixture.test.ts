import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { gradeColumn, levelAt } from "../../../src/saa/model/resources.js";
import { roundMixture } from "../../../src/saa/root/mixture.js";

const SITES = 3000;
const SHARES = [0.5, 0.3, 0.2];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const bySite = (make) => Float64Array.from({ length: SITES }, (_, site) => make(site));

test.each([1, 2, 3])("rounding keeps every small rule, and each wide total to within a few sites: seed %i", (seed) => {
  const random = seedrandom.alea(`mixture/${seed}`);
  // Of each three sites exactly one of the first two is used, and the third requires the first.
  const rows = Array.from({ length: SITES / 3 }, (_, k) => [
    { columns: Int32Array.of(3 * k, 3 * k + 1), weights: Float64Array.of(1, 1), lower: 1, upper: 1 },
    { columns: Int32Array.of(3 * k + 2, 3 * k), weights: Float64Array.of(-1, 1), lower: 0, upper: Infinity },
  ]).flat();
  const parts = SHARES.map((share, k) => {
    const units = new Float64Array(SITES);
    for (let site = 0; site < SITES; site += 3)
      units.set(random() < 0.2 + 0.3 * k ? [1, 0, +(random() < 0.5)] : [0, 1, 0], site);
    return { share, units, levels: units };
  });
  const wide = [0, 1, 2].map((k) => ({ weights: bySite((site) => random() * +(site % 3 !== k)), perLevel: false }));
  const point = roundMixture({ columnCount: SITES, rows }, parts, wide);

  const totals = rows.map(({ columns, weights }) => sum(weights.map((own, k) => own * (point.get(columns[k]) ?? 0))));
  expect(rows.filter(({ lower, upper }, row) => totals[row] < lower || totals[row] > upper)).toEqual([]);
  for (const { weights } of wide) {
    const mixed = sum(parts.map(({ share, units }) => share * sum(weights.map((own, site) => own * units[site]))));
    // Choosing at random would be off by about 10.
    expect(Math.abs(sum([...point].map(([site, units]) => weights[site] * units)) - mixed)).toBeLessThan(3);
  }
});

test("rules too large to follow one plan keep their totals to within a few sites", () => {
  const random = seedrandom.alea("regions");
  const size = 500;
  const rows = Array.from({ length: SITES / size }, (_, region) => ({
    columns: Int32Array.from({ length: size }, (_, k) => region * size + k),
    weights: new Float64Array(size).fill(1),
  }));
  const parts = SHARES.map((share, k) => {
    const units = bySite((site) => +(random() < 0.2 + 0.3 * ((k + Math.floor(site / size)) % 3)));
    return { share, units, levels: units };
  });
  const point = roundMixture({ columnCount: SITES, rows }, parts, []);

  for (const { columns } of rows) {
    const mixed = sum(parts.map(({ share, units }) => share * sum([...columns].map((site) => units[site]))));
    expect(Math.abs(sum([...columns].map((site) => point.get(site) ?? 0)) - mixed)).toBeLessThan(2);
  }
});

test.each([
  ["plenty", 4000],
  ["just too few", 1150],
])("with %s of each grade, resources are dealt within the supply and near the plans' levels", (_, count) => {
  const random = seedrandom.alea("dealing");
  const grades = [1, 0.8, 0.6].map((viability) => ({ viability, count }));
  const problem = { columnCount: SITES, rows: [], resources: { grades } };
  const parts = SHARES.map((share) => {
    const units = bySite(() => [0, 1, 1, 3][Math.floor(4 * random())]);
    return { share, units, levels: units.map((own) => own * grades[Math.floor(3 * random())].viability) };
  });
  const point = roundMixture(problem, parts, [{ weights: bySite(() => 1), perLevel: true }]);

  const dealt = grades.map((_, grade) => bySite((site) => point.get(gradeColumn(problem, site, grade)) ?? 0));
  expect(Math.max(...dealt.map(sum))).toBeLessThanOrEqual(count);
  expect(bySite((site) => sum(dealt.map((own) => own[site])))).toEqual(bySite((site) => point.get(site) ?? 0));
  const mixed = sum(parts.map(({ share, levels }) => share * sum(levels)));
  const reachable = Math.min(mixed, count * sum(grades.map(({ viability }) => viability)));
  expect(Math.abs(sum(bySite((site) => levelAt(problem, point, site))) - reachable)).toBeLessThan(3);
});
