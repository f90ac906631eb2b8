import { expect, test } from "vitest";
import { agree, compare } from "../../bench/compare.js";
import { summarise } from "../../bench/record.js";

const SOLVE = {
  name: "a",
  status: "optimal",
  stopped: false,
  objective: 90,
  gap: 0,
  seconds: 1,
  noise: 0.01,
  threads: 1,
  nodes: 1000,
  pivots: 5000,
  megabytes: 100,
};
const STOPPED = { status: "feasible", stopped: true, gap: 0.01 };

test.each([
  ["nothing, for equal runs", {}, {}, []],
  ["nothing, for a better run", {}, { seconds: 0.5, nodes: 10, megabytes: 50 }, []],
  ["a slower run", {}, { seconds: 1.2 }, ["seconds"]],
  ["no slowdown within the noise", { noise: 0.15 }, { seconds: 1.2 }, []],
  ["no small slowdown between single samples", { noise: null }, { seconds: 1.15, noise: null }, []],
  ["no slowdown of a few milliseconds", { seconds: 0.02 }, { seconds: 0.024 }, []],
  [
    "a slower kernel, however short",
    { status: undefined, seconds: 1e-7 },
    { status: undefined, seconds: 2e-7 },
    ["seconds"],
  ],
  ["more work at the same speed", {}, { nodes: 1100, pivots: 5500 }, ["nodes", "pivots"]],
  ["no scatter in the work of threads", { threads: 2 }, { threads: 2, nodes: 1300 }, []],
  ["more memory", {}, { megabytes: 130 }, ["megabytes"]],
  ["another optimum", {}, { objective: 89 }, ["objective"]],
  ["a lost proof", {}, STOPPED, ["status"]],
  ["a lost answer", STOPPED, { ...STOPPED, status: "unknown", gap: null }, ["status"]],
  ["a wider gap, not more nodes, under a time limit", STOPPED, { ...STOPPED, gap: 0.02, nodes: 9000 }, ["gap"]],
  ["nothing, for a new proof", STOPPED, { nodes: 9000 }, []],
])("flags %s", (_, before, after, measures) => {
  const { worse } = compare({ entries: [{ ...SOLVE, ...before }] }, { entries: [{ ...SOLVE, ...after }] });
  expect(worse.map(({ measure }) => measure)).toEqual(measures);
});

test("names the entries that only one run has", () => {
  const run = (...names) => ({ entries: names.map((name) => ({ ...SOLVE, name })) });
  expect(compare(run("a", "b"), run("b", "c"))).toEqual({ worse: [], compared: 1, unmatched: ["a", "c"] });
});

test("one slow sample moves neither the time nor the noise", () => {
  expect(summarise([8, 10, 9, 7, 100])).toEqual({ seconds: 9, noise: 1 / 9, samples: 5 });
});

test.each([
  [["optimal", 100], ["optimal", 100.01], {}, true],
  [["optimal", 100], ["optimal", 100.01], { linear: true }, false],
  [["optimal", 100], ["feasible", 110], {}, true],
  [["optimal", 100], ["feasible", 110], { maximize: true }, false],
  [["optimal", 100], ["feasible", 90], {}, false],
  [["optimal", 100], ["unbounded", null], {}, false],
  [["infeasible", null], ["feasible", 90], {}, false],
  [["infeasible", null], ["infeasible or unbounded", null], {}, true],
  [["infeasible", null], ["crashed", null], {}, true],
])("%j beside %j, in a model that is %j, agree: %s", (first, second, kind, expected) => {
  const [a, b] = [first, second].map(([status, objective]) => ({ status, objective, maximize: false, ...kind }));
  expect([agree(a, b), agree(b, a)]).toEqual([expected, expected]);
});
