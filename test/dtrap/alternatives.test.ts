import { expect, test } from "vitest";
import workedExample from "../../fixtures/worked-example.json";
import { InputError } from "../../src/base/errors.js";
import { bestAllocations } from "../../src/dtrap/alternatives.js";
import { enumerate, faultsOf } from "../support/oracle.js";
import { randomProblem } from "../support/problems.js";

const unitsOf = ({ allocation }) => allocation.map(({ id, units }) => `${id}:${units}`).join();

test.each([0, 0.2])("lists the best distinct allocations in order, within a gap of %d", (gap) => {
  for (let seed = 0; seed < 120; seed++) {
    const problem = randomProblem(seed);
    const seen = new Set();
    const truth = enumerate(problem).filter((entry) => !seen.has(unitsOf(entry)) && seen.add(unitsOf(entry)));
    const results = bestAllocations(problem, 6, { gap, diagnose: false });
    const faults = results.flatMap((result, rank) => faultsOf(problem, result, { best: truth[rank]?.objective, gap }));
    const wanted = Math.max(1, Math.min(6, truth.length));
    expect([faults, results.length, new Set(results.map(unitsOf)).size], `seed ${seed}`).toEqual([[], wanted, wanted]);
    const objectives = results.map(({ objective }) => objective);
    for (let k = 1; k < wanted; k++) expect(objectives[k]).toBeGreaterThanOrEqual(objectives[k - 1] * (1 - 1e-9));
  }
});

test("an abort keeps what was found, and says so", () => {
  const signal = { aborted: true };
  const start = workedExample.sites.map(({ id }) => ({ id, units: 1 }));
  const results = bestAllocations(workedExample, 100, { signal, start });
  expect(results.length).toBeLessThan(5);
  expect(results.at(-1).statistics.stoppedBy).toBe("abort");
});

test("refuses a count that is not one", () => {
  for (const count of [0, 1.5, Number.NaN]) expect(() => bestAllocations(workedExample, count)).toThrow(InputError);
});
