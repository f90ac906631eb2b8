import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { planted } from "../../../bench/planted.js";
import { evaluate, solve } from "../../../src/index.js";
import { Moves } from "../../../src/saa/heuristics/moves.js";
import { Walk } from "../../../src/saa/heuristics/walk.js";
import { wholeCore } from "../../support/sampled.js";

const sitesOf = (count, random, max) =>
  Array.from({ length: count }, (_, k) => ({
    id: `site-${k}`,
    population: 5 + 40 * random(),
    proportion: 0.3,
    cost: 1,
    tpr: 0.8,
    tnr: 0.7,
    max: max(k),
  }));

/** A walk with a unit at each of the first five sites, and its moves. */
function walkOver(problem) {
  const { core, arena, valuesOf } = wholeCore(problem);
  const walk = new Walk(core.program, arena);
  const own = (k) => problem.resources && { resources: [problem.resources[k].id] };
  walk.point.set(valuesOf(problem.sites.slice(0, 5).map(({ id }, k) => ({ id, units: 1, ...own(k) }))));
  walk.measure();
  return { walk, moves: new Moves(walk) };
}

const staff = (count) => Array.from({ length: count }, (_, k) => ({ id: `R${k}`, viability: 1 - 0.1 * (k % 4) }));

test.each([0, 5, 9])("every move keeps to the bounds and to the supply of %i resources", (count) => {
  const random = seedrandom.alea(`moves/${count}`);
  const sites = sitesOf(12, random, (k) => 1 + (k % 3));
  const { walk, moves } = walkOver({
    sites,
    scenarios: 20,
    minDetected: 25,
    ...(count && { resources: staff(count) }),
  });
  const { lower, upper } = walk.program.model;
  const seen = new Set();
  for (let turn = 0; turn < 20_000; turn++) {
    if (!moves.seek(random, walk.judge())) continue;
    moves.columns.forEach((column, k) => {
      if (column < 0) return;
      for (const own of new Set([column, moves.units[moves.siteOf[column]]])) walk.shift(own, k < 2 ? -1 : 1);
    });
    walk.measure();
    const isWithin = walk.point.every((value, column) => value >= lower[column] && value <= upper[column]);
    if (!isWithin || walk.rules.broken > 0) expect.unreachable(`Move ${turn} passed a limit`);
    if (moves.isFitted) seen.add(Array.from(moves.columns, (column) => +(column >= 0)).join(""));
  }
  expect([...seen].sort()).toEqual(["1010", "1011", "1110", "1111"]);
});

test("a fitted move lands far nearer the floor than a plain one", () => {
  const random = seedrandom.alea("fit");
  const { walk, moves } = walkOver({ sites: sitesOf(300, random, () => 1), scenarios: 20, minDetected: 25 });
  const margins = walk.judge();
  const distances = { fitted: [], plain: [] };
  for (let turn = 0; turn < 2000; turn++) {
    if (!moves.seek(random, margins)) continue;
    const change = (column, k) => (column < 0 ? 0 : (k < 2 ? -1 : 1) * walk.means[0][column]);
    const margin = moves.columns.reduce((sum, column, k) => sum + change(column, k), margins[0]);
    distances[moves.isFitted ? "fitted" : "plain"].push(Math.abs(margin));
  }
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  expect(median(distances.fitted)).toBeLessThan(median(distances.plain) / 10);
});

test.each([
  [110053, { softness: "chance", sites: 1000 }],
  [120837, { softness: "chance", sites: 1000, resources: "grades" }],
  [124194, { softness: "hard", sites: 2500, resources: "distinct" }],
  [410118, {}],
])("a handful of sites between a tight floor and a tight ceiling is found at the root, seed %i", (seed, features) => {
  const { problem } = planted(seed, evaluate, features);
  const { status, allocation } = solve(problem, { nodeLimit: 1 });
  expect(status).toBe("feasible");
  expect(evaluate(problem, allocation).broken).toEqual([]);
});
