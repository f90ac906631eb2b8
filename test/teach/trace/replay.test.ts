/** A trace is of the real engine: its events alone give the solve's node count, bound and answer. */
import { describe, expect, test } from "vitest";
import { DETAILS } from "../../../src/base/trace.js";
import { gfwProblem, readFleet, replayTrace, solve, solveModel, syntheticFleet } from "../../../src/index.js";
import { Replay } from "../../../src/teach/trace/replay.js";
import { enumerate as enumerateModel, randomModel } from "../../mip/models.js";
import { smallProblem } from "../../support/embedded.js";
import { MODEL_FILES } from "../../support/model-files.js";
import { enumerate, objectiveTolerance } from "../../support/oracle.js";
import { randomProblem } from "../../support/problems.js";
import { named } from "../../support/units.js";
import { seeds, traced } from "../traces.js";

const COUNT = Number(process.env.FUZZ_ROUNDS ?? 45);
const NO_HELP = ["cover", "rounding-cut", "gomory", "clique", "presolve", "propagation", "strong-branching"];

function expectReplayed(subject, { result, trace }, label = "") {
  const { nodes, bound, objective, values } = replayTrace(trace);
  expect(bound, label).toBe(result.bound);
  expect(nodes, label).toBe(result.statistics.nodes);
  // One answer is part of the proof that a model is unbounded, but no result.
  if (result.status === "unbounded") return;
  if (result.objective === null) return expect({ objective, values }, label).toEqual({ objective: null, values: {} });
  expect(Math.abs(objective - result.objective), label).toBeLessThan(1e-7 * Math.max(1, Math.abs(objective)));
  const [given, wanted] = subject.sites
    ? [subject.sites.map(({ id }) => [id, values[id]]), result.allocation.map(({ id, units }) => [id, units])]
    : [Object.entries(values), Object.entries(result.variables)];
  const nonzero = (pairs) => Object.fromEntries(pairs.filter(([, value]) => value));
  expect(nonzero(given), label).toEqual(nonzero(wanted));
}

/** The greatest bound that the tree itself gives at any moment, with no help from the events that state a bound. */
function boundFromTree({ events }) {
  const replay = new Replay();
  let greatest = -Infinity;
  for (const event of events) {
    if (event.type === "bound") continue;
    replay.apply(event);
    greatest = Math.max(greatest, replay.bound);
  }
  return greatest;
}

const work = ({ objective, bound, statistics: { nodes, pivots } }) => ({ objective, bound, nodes, pivots });

describe("problems", { timeout: 3_600_000 }, () => {
  test("every variant replays, and no bound on the way cuts off the optimum", () => {
    for (const seed of seeds(COUNT)) {
      const problem = randomProblem(seed);
      const solved = traced(problem, { disable: seed % 2 ? NO_HELP : [] }, DETAILS[seed % 3]);
      expectReplayed(problem, solved, `seed ${seed}`);
      const best = enumerate(problem)[0]?.objective ?? Infinity;
      expect(boundFromTree(solved.trace), `seed ${seed}`).toBeLessThanOrEqual(best + objectiveTolerance(problem, best));
    }
  });

  const fleet = gfwProblem(readFleet(syntheticFleet({ vessels: 1000 })).vessels(2014), { bias: "hpi", scenarios: 200 });
  test.each([
    ["30 sites", smallProblem()],
    ["80 sites", smallProblem(2, 80)],
    ["a chance constraint", { ...smallProblem(1, 50), reliability: 0.8 }],
    ["a fleet", fleet],
  ])("the tree for %s closes the gap, and is the tree of a solve that nobody hears", (_, problem) => {
    const solved = traced(problem, {}, "pivots");
    expectReplayed(problem, solved);
    expect(solved.result.statistics.nodes).toBeGreaterThan(1);
    expect(boundFromTree(solved.trace)).toBeGreaterThan(solved.result.objective * (1 - 1.001e-4));
    expect(work(solved.result)).toEqual(work(solve(problem)));
  });

  test("a solve that is stopped, or given its answer, replays", () => {
    const stopped = traced(smallProblem(2, 80), { gap: 0, nodeLimit: 3 });
    expect(stopped.result.statistics.stoppedBy).toBe("nodes");
    expectReplayed(smallProblem(2, 80), stopped);
    const started = traced(smallProblem(), { start: solve(smallProblem()).allocation });
    expect(started.trace.events.find(({ type }) => type === "answer").source).toBe("start");
    expectReplayed(smallProblem(), started);
  });

  test("a round names the scenarios that dominance has left", () => {
    const counts = seeds(40).map((seed) => {
      const { result, trace } = traced(randomProblem(seed, ["given"], { scenarios: 30 }), { diagnose: false });
      const dropped = trace.events.reduce((sum, { scenarios }) => sum + (scenarios ? 30 - scenarios.length : 0), 0);
      expect(dropped).toBe(result.statistics.techniques.dominance?.count ?? 0);
      return dropped;
    });
    expect(Math.max(...counts)).toBeGreaterThan(0);
  });
});

describe("general models", { timeout: 3_600_000 }, () => {
  test("integer ones replay, and no bound on the way cuts off the optimum", () => {
    let nodes = 0;
    for (const seed of seeds(COUNT)) {
      const model = named(randomModel(seed));
      const solved = traced(model, { disable: seed % 2 ? NO_HELP : [] }, DETAILS[seed % 3]);
      expectReplayed(model, solved, `seed ${seed}`);
      expect(boundFromTree(solved.trace), `seed ${seed}`).toBeLessThanOrEqual(enumerateModel(model).objective + 1e-6);
      nodes += solved.result.statistics.nodes;
    }
    expect(nodes).toBeGreaterThan(COUNT);
  });

  test("mixed, continuous, open and maximised ones replay, with the work of a solve that nobody hears", () => {
    for (const seed of seeds(COUNT)) {
      const shape = { integers: seed % 5 ? 16 : 0, continuous: 6, open: seed % 4 === 0 };
      const model = { ...named(randomModel(seed, shape)), maximize: seed % 2 === 0 };
      const options = { simplex: seed % 7 < 3 ? "sparse" : "dense", nodeLimit: 300 };
      const solved = traced(model, options, DETAILS[seed % 3]);
      expectReplayed(model, solved, `seed ${seed}`);
      expect(work(solved.result), `seed ${seed}`).toEqual(work(solveModel(model, options)));
    }
  });

  test.each(MODEL_FILES)("$file replays", ({ file, read, text }) => {
    const model = read(text);
    expectReplayed(model, traced(model, {}, "tableau"), file);
  });
});
