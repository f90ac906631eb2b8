import { expect, test } from "vitest";
import workedExample from "../../fixtures/worked-example.json";
import { solve } from "../../src/dtrap/solve.js";
import { diagnosisFaults } from "../support/diagnosis.js";
import { randomProblem } from "../support/problems.js";

test("every claim holds by enumeration, and on small problems nearly all are proved", () => {
  const diagnoses = [];
  for (let seed = 0; diagnoses.length < 80; seed++) {
    const problem = randomProblem(seed);
    const { status, diagnosis } = solve(problem);
    expect(diagnosis !== undefined).toBe(status === "infeasible");
    if (!diagnosis) continue;
    expect([diagnosisFaults(problem, diagnosis), diagnosis.minimal], `seed ${seed}`).toEqual([[], true]);
    diagnoses.push(diagnosis);
  }
  const remedies = diagnoses.flatMap((diagnosis) => diagnosis.remedies);
  expect(remedies.filter(({ proved }) => !proved).length).toBeLessThan(0.02 * remedies.length);
  for (const { value, bound } of remedies.filter(({ value, proved }) => proved && value !== null)) {
    expect(Math.abs(value - bound)).toBeLessThanOrEqual(1e-4 * value + 1e-5);
  }
});

test.each([30, 1e15])("the worked example cannot detect %d even with every site", (minDetected) => {
  // In its seventh scenario: 30 × .27 × .45 + 20 × .57 × .5 + 40 × .37 × .55 + 25 × .48 × .45 + the three edges.
  const most = expect.closeTo(3.645 + 5.7 + 8.14 + 5.4 + 0.88 + 3.332 + 2.1735, 6);
  expect(solve({ ...workedExample, minDetected }).diagnosis).toEqual({
    conflict: ["minDetected"],
    minimal: true,
    remedies: [
      { field: "minDetected", value: most, bound: most, proved: true, bindingScenario: 7 },
      { field: "maxCleared", value: null, bound: null, proved: true },
      { field: "budget", value: null, bound: null, proved: true },
    ],
  });
});

test("gives the least budget", () => {
  const { conflict, remedies } = solve({ ...workedExample, budget: 2 }).diagnosis;
  expect(conflict).toEqual(["minDetected", "budget"]);
  expect(remedies.at(-1)).toMatchObject({ field: "budget", value: 4, proved: true });
});

test("picks two clashing rules out of many", () => {
  const rules = Array.from({ length: 500 }, (_, k) => ({ sites: ["1", "2"], max: 2 + k }));
  rules[123] = { sites: ["1"], min: 1 };
  rules[400] = { weights: { 1: 1, 2: 1 }, max: 0 };
  expect(solve({ ...workedExample, minDetected: 2, rules }).diagnosis).toMatchObject({
    conflict: ["rules[123]", "rules[400]"],
    minimal: true,
  });
});

test.each([1, 0.9])(
  "a fleet at reliability %d gets values that work, within a few percent of their bounds",
  (reliability) => {
    const { sites } = randomProblem(1, [], { sites: 1500, scenarios: 1 });
    const problem = { sites, scenarios: 200, minDetected: 5000, budget: 1000, reliability };
    const { conflict, minimal, remedies } = solve(problem).diagnosis;
    expect([conflict, minimal]).toEqual([["minDetected", "budget"], true]);
    for (const { field, value, bound } of remedies) {
      expect(Math.abs(value / bound - 1)).toBeLessThan(0.05);
      expect(field === "budget" ? value >= bound : value <= bound).toBe(true);
    }
  },
);

test("can be switched off", () => {
  expect(solve({ ...workedExample, minDetected: 30 }, { diagnose: false })).not.toHaveProperty("diagnosis");
});
