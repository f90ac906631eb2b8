/** The workers here are stand-ins that run in this thread, a step at a time, so that every exchange is exercised. */
import { afterEach, expect, test, vi } from "vitest";
import { alea } from "../../../src/base/random.js";
import { solve } from "../../../src/dtrap/solve.js";
import { Model } from "../../../src/general/model.js";
import { solveModel } from "../../../src/general/solve.js";
import { Coordinator } from "../../../src/mip/parallel/coordinator.js";
import { WorkerSearch } from "../../../src/mip/parallel/worker.js";
import { provideWorkers } from "../../../src/mip/parallel/workers.js";
import { jobOpener } from "../../../src/threads/jobs.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { fleetProblem } from "../../support/sampled.js";

/** Each worker dies for good after the subtrees given by `lives`. Returns the orders that were sent, by type. */
function useStandIns(lives = Infinity, tick = 0.2) {
  const sent = { explore: 0, split: 0 };
  // Time runs by the calls made, so that workers are spawned and threads pause at the same points on any machine.
  let now = 0;
  let looks = 0;
  vi.stubGlobal("performance", { now: () => (now += tick) });
  const spawn = () => {
    const reports = [];
    const link = { post: (report) => reports.push(structuredClone(report)) };
    const open = jobOpener();
    let current;
    let left = lives;
    return {
      post(order) {
        sent[order.type]++;
        if (order.type === "explore") left--;
        if (order.type === "job") current = new WorkerSearch(link, order, open);
        else if (order.type === "rest") current = undefined;
        else current.handle(order);
      },
      receive() {
        if (reports.length === 0 && left >= 0 && looks++ % 2 === 0) current?.work();
        return reports.shift();
      },
      wait: () => performance.now(),
      close() {},
    };
  };
  provideWorkers((run) => new Coordinator(run, spawn));
  return sent;
}

afterEach(() => vi.unstubAllGlobals());

const PROBLEMS = [1, 2, 3].map((seed) => fleetProblem({ bias: "lpi", scenarios: 200 }, 5000, seed));

test.each([
  ["that all live", Infinity],
  ["that die holding a subtree", 1],
])("workers %s prove the optimum of one thread", (_, lives) => {
  const alone = PROBLEMS.map((problem) => solve(problem, { gap: 0 }));
  const sent = useStandIns(lives);
  PROBLEMS.forEach((problem, k) => {
    const { status, objective, bound, allocation } = solve(problem, { gap: 0, threads: 3 });
    expect({ status, objective, bound, allocation }).toEqual({
      status: "optimal",
      objective: alone[k].objective,
      bound: alone[k].bound,
      allocation: alone[k].allocation,
    });
  });
  expect(sent.explore).toBeGreaterThan(3);
  expect(sent.split).toBeGreaterThan(0);
});

test("every variant has the same optimum on three threads", () => {
  let lent = 0;
  for (let seed = 0; seed < 16; seed++) {
    const problem = randomProblem(seed, randomFeatures(seed), { sites: 25, scenarios: 10 + (seed % 7) });
    const options = { gap: 1e-7, diagnose: false, nodeLimit: 3000 };
    const alone = solve(problem, options);
    const sent = useStandIns(Infinity, 10);
    const together = solve(problem, { ...options, threads: 3, nodeLimit: 30_000 });
    lent += sent.explore;
    if (alone.statistics.stoppedBy) continue;
    expect(together.status, `seed ${seed}`).toBe(alone.status);
    expect(Math.abs(together.objective - alone.objective)).toBeLessThanOrEqual(1e-6 * Math.max(1, alone.objective));
  }
  expect(lent).toBeGreaterThan(15);
});

test("the bound counts the subtrees that workers hold when the search is stopped", () => {
  const best = solve(PROBLEMS[0], { gap: 0 }).objective;
  useStandIns();
  for (const timeLimit of [0.3, 0.4, 0.5, 0.7]) {
    expect(solve(PROBLEMS[0], { gap: 0, threads: 3, timeLimit }).bound).toBeLessThanOrEqual(best);
  }
});

test("a general model is shared out too", () => {
  const model = new Model();
  const random = alea("knapsacks");
  const names = Array.from({ length: 24 }, (_, k) => `x${k}`);
  const rows = [0, 1, 2, 3].map(() => names.map(() => 100 + Math.floor(900 * random())));
  names.forEach((name, k) => {
    model.addVariable(name, { type: "binary", cost: -rows.reduce((sum, row) => sum + row[k], 200 * random()) });
  });
  rows.forEach((row, index) => {
    model.addRow(
      `r${index}`,
      names.map((name, k) => [name, row[k]]),
      { upper: 4800 },
    );
  });
  const alone = solveModel(model.toNamedModel(), { gap: 0 });
  const sent = useStandIns();
  const together = solveModel(model.toNamedModel(), { gap: 0, threads: 2 });
  expect([together.status, together.objective]).toEqual(["optimal", alone.objective]);
  expect(sent.explore).toBeGreaterThan(0);
});

test("a short solve starts no worker", () => {
  const spawn = vi.fn();
  provideWorkers((run) => new Coordinator(run, spawn));
  vi.stubGlobal("performance", { now: () => 0 });
  expect(solve(PROBLEMS[0], { threads: 2 }).statistics.threads).toBe(1);
  expect(spawn).not.toHaveBeenCalled();
});
