import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { planted } from "../../../bench/planted.js";
import { PLAIN, shape } from "../../../bench/shapes.js";
import { evaluate, solve } from "../../../src/index.js";
import { Gauge } from "../../../src/saa/heuristics/gauge.js";
import { Margins } from "../../../src/saa/rows/margins.js";
import { wholeCore } from "../../support/sampled.js";

function expectGreedySolution({ problem }) {
  const signal = { aborted: false };
  const onProgress = ({ objective, nodes }) => {
    signal.aborted = objective !== null || nodes > 0;
  };
  const { allocation, statistics } = solve(problem, { signal, onProgress });
  expect(statistics.nodes).toBe(0);
  expect(statistics.techniques.greedy.count).toBeGreaterThan(0);
  expect(evaluate(problem, allocation).broken).toEqual([]);
}

test("under a tight ceiling, units are spread over sites so that their noise cancels", () => {
  // Fifty units at each of the best few sites miss the floor or the ceiling in some scenario.
  expectGreedySolution(shape(48));
});

test.each([
  [2674, 5000, "none", "hard"],
  [3238, 5000, "loose", "hard"],
  [3148, 400, "loose", "chance"],
])("tied sites under differing resources get a solution before any node, seed %i", (seed, sites, ceiling, softness) => {
  expectGreedySolution(shape(seed, { sites, ceiling, softness, scenarios: 300, resources: "distinct" }));
});

test.each([22, 45, 58, 76, 148, 233, 286, 421, 523, 611])(
  "limits that only just admit a planted solution get one before any node, seed %i",
  (seed) => {
    const { problem, plan } = planted(seed, evaluate, { sites: 1500, scenarios: 100 });
    expect(evaluate(problem, plan).broken).toEqual([]);
    expectGreedySolution({ problem });
  },
);

test.each([
  ["the first plan with room has too little", 692, { softness: "chance" }],
  ["only the better resources are worth their supply's price", 5675, {}],
  ["regions, a budget and a ceiling all bind on hundreds of graded units", 204, { sites: 15000 }],
])("a planted problem gets a solution before any node where %s", (_, seed, features) => {
  expectGreedySolution(planted(seed, evaluate, features));
});

test("among tied sites, a budget is not spent on the dearest while a soft floor is left short", () => {
  const ties = { detector: "one", risk: "tiers", costs: "millions", budget: "tight", softness: "penalty" };
  const { problem } = shape(3, { ...PLAIN, ...ties, sites: 3000, aim: 0.05, scenarios: 50 });
  const { statistics, objective } = solve(problem, { gap: 0.99 });
  expect(statistics.nodes).toBe(0);
  expect(objective).toBeLessThan(1.1 * solve(problem, { gap: 0.05 }).bound);
});

test.each(["hard", "chance", "expected"])("a gauge has the sign of a scan, and saves most scans: %s", (softness) => {
  const { problem } = shape(1, { ...PLAIN, sites: 400, scenarios: 100, aim: 0.2, ceiling: "loose", softness });
  const { core, arena } = wholeCore(problem);
  const { program } = core;
  const random = seedrandom.alea("gauge");
  for (const family of program.families) {
    const margins = new Margins(program, family, arena);
    const gauge = new Gauge(program, margins, margins.means());
    margins.compute(new Float64Array(program.model.columnCount), Infinity);
    gauge.scan();
    const signs = new Set();
    let estimates = 0;
    for (let move = 0; move < 2000; move++) {
      gauge.add(Math.floor(400 * random()), random() < 0.8 ? 1 : -1);
      const scanned = margins.judged();
      expect(Math.sign(gauge.value)).toBe(Math.sign(scanned));
      signs.add(scanned < 0);
      estimates += +(gauge.value !== scanned || scanned === 0);
    }
    expect(signs.size).toBe(2);
    expect(estimates).toBeGreaterThan(1000);
  }
});

test.each([38, 1445])("the units that regions insist on leave room under a tight ceiling, seed %i", (seed) => {
  expectGreedySolution(planted(seed, evaluate));
});
