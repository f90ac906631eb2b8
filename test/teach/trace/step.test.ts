import { expect, test } from "vitest";
import { CUT_FAMILIES } from "../../../src/base/techniques.js";
import { InputError, Model, replayTrace, solve, traceSolve } from "../../../src/index.js";
import { endlessProblem, smallProblem } from "../../support/embedded.js";
import { lesson } from "../models.js";
import { traced } from "../traces.js";

test("stepping gives the events of a trace file, and then the result", () => {
  const steps = traceSolve(smallProblem(), { detail: "pivots" });
  const events = [];
  let step = steps.next();
  for (; !step.done; step = steps.next()) events.push(step.value);
  expect(JSON.parse(JSON.stringify(events))).toEqual(traced(smallProblem(), {}, "pivots").trace.events);
  const { allocation, objective, bound } = solve(smallProblem());
  expect(step.value).toMatchObject({ status: "optimal", allocation, objective, bound });
});

test("each detail adds kinds of event to the one before, and changes none", () => {
  const [search, pivots, tableau] = ["search", "pivots", "tableau"].map((detail) => [
    ...traceSolve(smallProblem(), { detail }),
  ]);
  expect(tableau.filter(({ type }) => type !== "tableau")).toEqual(pivots);
  expect(pivots.filter(({ type }) => !["pivot", "flip", "proof"].includes(type))).toEqual(search);
  expect(search.length).toBeLessThan(pivots.length);
  expect(pivots.length).toBeLessThan(tableau.length);
});

test("a solve that would never end is stepped into, and left", () => {
  const steps = traceSolve(endlessProblem(), { gap: 0 });
  for (const { type } of steps) if (type === "answer") break;
  expect(steps.next().done).toBe(true);
});

test("a general model is stepped through too, with its plug-ins", () => {
  const plugins = [{ name: "first", branch: (values) => Object.keys(values).find((name) => values[name] % 1 > 0) }];
  const steps = traceSolve(Model.from(lesson("knapsack")), { plugins, disable: CUT_FAMILIES });
  const events = [];
  let step = steps.next();
  for (; !step.done; step = steps.next()) events.push(step.value);
  expect(step.value).toMatchObject({ status: "optimal", objective: 27 });
  expect(events.find(({ type }) => type === "branch").source).toBe("first");
  expect(replayTrace({ header: { maximize: true }, events })).toMatchObject({ objective: 27, bound: 27 });
});

test("a bad detail or problem is refused", () => {
  expect(() => traceSolve(smallProblem(), { detail: "all" }).next()).toThrow(/detail.*search/);
  expect(() => traceSolve({ sites: [] }).next()).toThrow(InputError);
});
