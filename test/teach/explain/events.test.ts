/** What the events say is true of the model, and what the narration says is what the engine did. */
import { expect, test } from "vitest";
import { narrate } from "../../../src/teach/explain/narrate.js";
import { storyOf } from "../../../src/teach/explain/steps.js";
import { candidatesFor } from "../../../src/teach/explain/tableau.js";
import { blocksText } from "../../../src/teach/explain/terminal.js";
import { modelNaming, SITE_NAMING } from "../../../src/teach/explain/wording.js";
import { Recorder } from "../../../src/teach/trace/recorder.js";
import { randomModel } from "../../mip/models.js";
import { smallProblem } from "../../support/embedded.js";
import { enumerate, score } from "../../support/oracle.js";
import { randomProblem } from "../../support/problems.js";
import { named } from "../../support/units.js";
import { seeds, traced } from "../traces.js";

const eventsOf = (subject, options = {}) => traced(subject, options, "tableau").trace.events;
const plainProblem = (seed) => randomProblem(seed, ["given", "budget"], { sites: 8 });
const mixedModel = (seed) => named(randomModel(seed, { integers: 6, continuous: 3, open: true }));

test("a tableau's values and rates are those of the scenarios, worked out afresh", () => {
  let checked = 0;
  for (const seed of seeds(30)) {
    const problem = plainProblem(seed);
    const events = eventsOf(problem, { diagnose: false });
    const root = events.findIndex(({ type }) => type === "root");
    const units = problem.sites.map(({ id }) => score(problem, [{ id, units: 1 }]));
    const totalOf = (name, valueAt) => {
      const [, family, number] = name.match(/(\w+)\[(\d+)\]/) ?? [];
      const weight = (unit) =>
        family ? unit.outcomes[number - 1].got[family] : name === "budget" ? unit.cost : unit.objective;
      return problem.sites.reduce((sum, { id }, site) => sum + weight(units[site]) * valueAt(id), 0);
    };
    for (const { objective, basic, nonbasic } of events.slice(0, root).filter(({ type }) => type === "tableau")) {
      // Each nonbasic entry rises by 1 in turn, and first none does.
      for (let moved = -1; moved < nonbasic.length; moved++) {
        const values = new Map([
          ...nonbasic.map(({ name, value }, column) => [name, value + Number(column === moved)]),
          ...basic.map(({ name, value, rates }) => [name, value + (rates[moved] ?? 0)]),
          ["errors", objective + (nonbasic[moved]?.reducedCost ?? 0)],
        ]);
        for (const name of ["errors", ...[...basic, ...nonbasic].filter(({ row }) => row).map(({ name }) => name)]) {
          expect(values.get(name), `seed ${seed}, ${name}`).toBeCloseTo(
            totalOf(name, (id) => values.get(id) ?? 0),
            6,
          );
          checked++;
        }
      }
    }
  }
  expect(checked).toBeGreaterThan(1000);
});

test("each cut, as it is written, keeps the optimum until that is found", () => {
  let cuts = 0;
  for (const seed of seeds(60)) {
    const [best] = enumerate(plainProblem(seed));
    for (const event of best ? eventsOf(plainProblem(seed), { gap: 0 }) : []) {
      if (event.type === "answer" && event.objective < best.objective + 1e-6) break;
      if (event.type !== "cut") continue;
      const unitsAt = (site) => best.allocation.find(({ id }) => id === site)?.units ?? 0;
      const total = event.row.terms.reduce((sum, [site, weight]) => sum + weight * unitsAt(site), 0);
      expect(total, `seed ${seed}`).toBeLessThanOrEqual((event.row.upper ?? Infinity) + 1e-6);
      expect(total, `seed ${seed}`).toBeGreaterThanOrEqual((event.row.lower ?? -Infinity) - 1e-6);
      cuts++;
    }
  }
  expect(cuts).toBeGreaterThan(10);
});

test.each([
  ["problems", plainProblem, {}],
  ["general models", mixedModel, { simplex: "dense" }],
])("the ratio test that is told for %s arrives at the engine's pivot", (_, subjectOf, options) => {
  let pivots = 0;
  for (const seed of seeds(60)) {
    for (const { events, tableau, trial } of storyOf(eventsOf(subjectOf(seed), options)).steps) {
      const pivot = events.at(-1);
      if (trial || pivot.type !== "pivot" || tableau === undefined) continue;
      const entering = candidatesFor(tableau, pivot.leaving).find(({ entry }) => entry.name === pivot.entering);
      expect(entering?.ratio, `seed ${seed}`).toBeCloseTo(pivot.ratio, 3);
      pivots++;
    }
  }
  expect(pivots).toBeGreaterThan(100);
});

test("every step of every variant has words, with no gap in them", () => {
  const told = new Set();
  const solves = [
    ...seeds(30).map((seed) => [randomProblem(seed), SITE_NAMING]),
    ...seeds(10).map((seed) => [mixedModel(seed), modelNaming(mixedModel(seed))]),
    [smallProblem(), SITE_NAMING],
  ];
  for (const [subject, naming] of solves) {
    for (const step of storyOf(eventsOf(subject)).steps) {
      const { type } = step.events.at(-1);
      const words = blocksText(narrate(step, naming));
      if (type !== "node") expect(words, type).toMatch(/\S\.\s/);
      expect(words).not.toMatch(/undefined|NaN|null|\[object/);
      told.add(type);
    }
  }
  const usual = "pass root round bound node relaxed branch close fix row-enters cut answer pivot proof";
  expect([...told]).toEqual(expect.arrayContaining(usual.split(" ")));
});

test("a recorder keeps the start of a long solve and its milestones", () => {
  const recorder = new Recorder("tableau");
  const answer = { type: "answer", objective: 1, source: "rounding", values: [] };
  for (let node = 1; node <= 50_000; node++)
    recorder.emit({ type: "close", node, reason: "bound", bound: 2, cutoff: 1 });
  recorder.emit(answer);
  expect(recorder).toMatchObject({ capped: true, detail: "search", closed: { bound: 50_000 } });
  expect(recorder.events.length).toBeLessThan(20_000);
  expect([recorder.events[0].node, recorder.events.at(-1)]).toEqual([1, answer]);
});
