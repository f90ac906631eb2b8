import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { solve } from "../../src/dtrap/solve.js";
import { frontier } from "../../src/study/frontier.js";
import { mergeRows } from "../../src/study/merge.js";
import { sweep } from "../../src/study/sweep.js";
import { feasibleEvaluations, smallProblem } from "./problems.js";

const problem = smallProblem(5, 12);
const AXES = { seed: [1, 2], minDetected: [25, 10, 500, 15], gap: [0] };

describe("a sweep", () => {
  const rows = sweep(problem, AXES);

  it("gives at each point what a solve on its own gives, infeasible or not", () => {
    expect(rows.map(({ settings }) => `${settings.seed} ${settings.minDetected}`).join()).toBe(
      "1 25,1 10,1 500,1 15,2 25,2 10,2 500,2 15",
    );
    for (const { settings, status, objective, warnings } of rows) {
      const alone = solve({ ...problem, seed: settings.seed, minDetected: settings.minDetected }, { gap: 0 });
      expect({ status, objective, warnings }).toEqual({
        status: alone.status,
        objective: alone.objective,
        warnings: [],
      });
    }
    expect(rows[2].status).toBe("infeasible");
  });

  it("takes a function, whose sites may differ from point to point", () => {
    const build = ({ size }) => smallProblem(6, size);
    const found = sweep(build, { size: [14, 5, 9] }, { gap: 0 });
    expect(found.map(({ objective }) => objective)).toEqual(
      [14, 5, 9].map((size) => solve(build({ size }), { gap: 0 }).objective),
    );
  });

  it("is shared by shards, which merge in any order and name what is missing", () => {
    const parts = [3, 1, 2].map((index) => sweep(problem, AXES, { shard: { index, count: 3 } }));
    const merged = mergeRows([...parts.flat(), ...parts[0]]);
    expect(merged.missing).toEqual([]);
    expect(merged.rows.map(({ objective }) => objective)).toEqual(rows.map(({ objective }) => objective));
    expect(mergeRows([...parts[1], ...parts[2]]).missing).toEqual([
      { point: 3, settings: { seed: 1, minDetected: 500, gap: 0 }, shard: { index: 3, count: 3 } },
      { point: 6, settings: { seed: 2, minDetected: 10, gap: 0 }, shard: { index: 3, count: 3 } },
    ]);
  });

  it("keeps apart runs whose data or options differ", () => {
    const sites = problem.sites.with(3, { ...problem.sites[3], cost: 9 });
    for (const other of [sweep({ ...problem, sites }, AXES), sweep(problem, AXES, { validate: 50 })]) {
      expect(() => mergeRows([rows[0], other[1]])).toThrow(/different runs/);
    }
  });

  it("stops at an abort, and a rerun solves only the rest", () => {
    const signal = { aborted: false };
    const onRow = ({ part }) => Object.assign(signal, { aborted: part.point === 3 });
    const finished = sweep(problem, AXES, { signal, onRow });
    expect(finished).toHaveLength(3);
    const solved = [];
    const all = sweep(problem, AXES, { finished, onRow: ({ part }) => solved.push(part.point) });
    expect(solved).toEqual([4, 5, 6, 7, 8]);
    expect(all.map(({ objective }) => objective)).toEqual(rows.map(({ objective }) => objective));
    expect(sweep({ ...problem, budget: 3 }, AXES, { finished })[0]).not.toBe(finished[0]);
  });

  it("refuses a bad name, value or shard before it solves anything", () => {
    const onRow = () => expect.unreachable();
    expect(() => sweep(problem, { reliability: [0.9, 7] }, { onRow })).toThrow(/reliability=7/);
    expect(() => sweep(problem, { gap: [0, -1] }, { onRow })).toThrow(/gap=-1/);
    for (const axes of [{}, { budget: [] }, { budgit: [1] }, { budget: [Number.NaN] }]) {
      expect(() => sweep(problem, axes, { onRow })).toThrow(InputError);
    }
    expect(() => sweep(problem, AXES, { shard: { index: 0, count: 2 } })).toThrow(/shard/);
  });
});

describe("frontiers, against enumeration", () => {
  it.each([1, 2, 3])("errors against K (seed %i)", (seed) => {
    const small = smallProblem(seed, 8);
    const all = feasibleEvaluations({ ...small, minDetected: 0 });
    const { points, stated } = frontier(small, "detected", { gap: 0 });
    expect(points).toHaveLength(11);
    expect(points[stated].settings.minDetected).toBe(small.minDetected);
    for (const { settings, objective } of points) {
      const meeting = all.filter(({ detected }) => detected.min >= settings.minDetected - 1e-6);
      expect(objective ?? Infinity).toBeCloseTo(Math.min(...meeting.map((found) => found.objective)), 8);
    }
  });

  it.each([1, 2, 3])("false positives against false negatives (seed %i)", (seed) => {
    const small = smallProblem(seed, 9);
    const all = feasibleEvaluations(small);
    const { points, stated } = frontier(small, "errors", { gap: 0, points: 60 });
    expect(points.length).toBeGreaterThan(1);
    expect(points[stated].objective).toBeCloseTo(solve(small).objective, 8);
    for (let weight = 0.02; weight < 1.99; weight += 0.02) {
      const least = (list) => Math.min(...list.map((e) => (2 - weight) * e.falsePositives + weight * e.falseNegatives));
      expect(least(points.map(({ evaluation }) => evaluation))).toBeCloseTo(least(all), 8);
    }
    for (const { evaluation: point } of points) {
      const better = (e) =>
        e.falsePositives < point.falsePositives - 1e-9 && e.falseNegatives < point.falseNegatives - 1e-9;
      expect(all.some(better)).toBe(false);
    }
  });

  it("has one point, without an answer, for an infeasible problem", () => {
    expect(frontier({ ...problem, minDetected: 1e4 }, "errors").points).toMatchObject([{ status: "infeasible" }]);
  });
});
