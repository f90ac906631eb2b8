import { expect, test, vi } from "vitest";
import { Run } from "../../src/base/run.js";
import { gfwProblem, readFleet } from "../../src/cases/gfw.js";
import { ljiProblem, readStations } from "../../src/cases/lji.js";
import { syntheticFleet, syntheticStations } from "../../src/cases/synthetic.js";
import { solve } from "../../src/dtrap/solve.js";
import { randomProblem } from "../support/problems.js";

const vessels = readFleet(syntheticFleet({ vessels: 600 })).vessels();
const SHAPES = {
  fleet: gfwProblem(vessels, { bias: "hpi", gamma: 0.8, scenarios: 200 }),
  shortfall: gfwProblem(vessels, { bias: "hpi", gamma: 0.8, penalty: 2, shortfall: "expected", scenarios: 200 }),
  stations: ljiProblem(readStations(syntheticStations()), { minDetected: 110, scenarios: 200 }),
};

test.each(Object.entries(SHAPES))(
  "the noise of a %s is within a factor of two of what other samples show",
  (_, problem) => {
    const optima = Array.from({ length: 20 }, (_, seed) => solve({ ...problem, seed }).objective);
    const mean = optima.reduce((sum, value) => sum + value) / optima.length;
    const deviation = Math.sqrt(optima.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (optima.length - 1));
    const { noise, objective, bound, status, gap, statistics } = solve(problem, { gap: "auto" });
    expect(Math.abs(Math.log2(noise / deviation))).toBeLessThan(1);
    expect(objective - bound).toBeLessThanOrEqual(noise);
    expect(bound).toBeLessThanOrEqual(optima[1]);
    expect([status, statistics.stoppedBy]).toEqual(gap <= 1e-4 ? ["optimal", null] : ["feasible", "noise"]);
  },
);

test("scenarios that are given outright have no noise, so the default gap holds", () => {
  const problem = randomProblem(2, ["given"]);
  expect(solve(problem, { gap: "auto" })).toMatchObject({ status: "optimal", objective: solve(problem).objective });
});

test("a stalled search stops only within the noise, and only for a person who waits", () => {
  const stops = (options, gapAt) => {
    const run = new Run(options);
    run.acceptNoise(1, 100);
    const seconds = vi.spyOn(run.clock, "seconds", "get");
    for (let second = 0; second < 30 && !run.clock.stopped; second++) {
      seconds.mockReturnValue(second);
      run.report(100 + gapAt(second), 100);
    }
    return run.clock.stopped;
  };
  const waiting = { stopWhenStalled: true };
  expect(stops(waiting, () => 0.5)).toBe("noise");
  expect([stops({}, () => 0.5), stops(waiting, () => 2), stops(waiting, (second) => 0.8 ** second)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
