/**
 * The narration of the real engine is true. Its sentences are read back as a student would read them, and each figure and
 * inequality is held to enumeration or to textbook mode.
 */
import { describe, expect, test } from "vitest";
import { finish } from "../../../src/base/steps.js";
import { Model } from "../../../src/index.js";
import { narrate } from "../../../src/teach/explain/narrate.js";
import { recordModelSolve } from "../../../src/teach/explain/record.js";
import { storyOf } from "../../../src/teach/explain/steps.js";
import { blocksText } from "../../../src/teach/explain/terminal.js";
import { modelSolveBlocks } from "../../../src/teach/explain/verdict.js";
import { modelNaming, SITE_NAMING } from "../../../src/teach/explain/wording.js";
import { solveTextbook } from "../../../src/teach/textbook/result.js";
import { randomModel } from "../../mip/models.js";
import { enumerate, objectiveTolerance } from "../../support/oracle.js";
import { randomProblem } from "../../support/problems.js";
import { named } from "../../support/units.js";
import { lesson, meets, numberOf, objectiveAt, smallModel, solutionsOf } from "../models.js";
import { seeds, traced } from "../traces.js";

const COUNT = Number(process.env.FUZZ_ROUNDS ?? 120);
/** A figure is printed to three decimals. */
const PRINTED = 1e-3;
/** Presolve works in floating point, and an exact solve would take its rounding errors at their word. */
const ROUNDING = 1e-10;
const NUMBER = String.raw`(-?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?)`;
const plain = (blocks) => blocksText(blocks).replace(/\s+/g, " ");
const read = (figure) => Number(figure.replaceAll(",", ""));
const figuresAfter = (lead, words) =>
  [...words.matchAll(new RegExp(`(?:${lead}) ${NUMBER}`, "g"))].map(([, n]) => read(n));

function told(model, options = {}) {
  const { recorder, result } = finish(recordModelSolve(model, { nodeLimit: 200, ...options }, "tableau"));
  const { steps } = storyOf(recorder.events);
  return { result, steps, words: plain(modelSolveBlocks(model, recorder, result, Infinity)) };
}

/** Whether a point meets a printed row or bound, such as "1 ≤ 2 x - y ≤ 3", as far as its rounded figures can tell. */
function holds(printed, point) {
  let noise = PRINTED;
  const parts = printed.replace(/\s/g, " ").split(/ ([≤≥=]) /);
  const amountOf = (sum) =>
    sum.split(/ (?=[-+] )/).reduce((total, term) => {
      const [, sign, size = "1", name] = term.match(/^([-+]?) ?(\d[\d,.]*(?:e[-+]?\d+)?)? ?(\S*)$/);
      const value = name ? point[name] : 1;
      noise += PRINTED * Math.abs(value);
      return total + (sign === "-" ? -1 : 1) * read(size) * value;
    }, 0);
  const values = parts.map((part, k) => (k % 2 ? part : amountOf(part)));
  return values.every((sense, k) => {
    if (k % 2 === 0) return true;
    const excess = values[k - 1] - values[k + 1];
    return (sense === "≥" || excess <= noise) && (sense === "≤" || excess >= -noise);
  });
}

const limits = ({ lower, upper }, ease = 0) => ({
  lower: (lower ?? -Infinity) - ease,
  upper: (upper ?? Infinity) + ease,
});

/** The model that presolve says it has left, in the user's sign. */
function modelLeft({ variables, rows, objective, constant }, maximize) {
  const model = new Model();
  for (const one of variables)
    model.addVariable(one.name, { ...limits(one), type: one.integer ? "integer" : "continuous" });
  for (const [index, row] of rows.entries()) model.addRow(`${index}`, row.terms, limits(row, ROUNDING));
  const sign = maximize ? -1 : 1;
  const costs = objective.map(([name, cost]) => [name, sign * cost]);
  return model[maximize ? "maximize" : "minimize"](costs, sign * constant).toNamedModel();
}

/** The optimum, which is infinite on the good side if unbounded and on the bad side if infeasible. NaN if not settled. */
function optimumOf(model) {
  const { status, objective } = solveTextbook(model, { steps: 0, nodeLimit: 60 });
  const endless = model.maximize ? Infinity : -Infinity;
  return status === "optimal" ? numberOf(objective) : ({ unbounded: endless, infeasible: -endless }[status] ?? NaN);
}

const REASONS = {
  optimal: /That makes it optimal|left nothing to search|No part of the search is left that could/,
  infeasible: /contradict each other|within its own limits|none held an answer|proved that there is none/,
  unbounded: /found a ray/,
};

describe.each([
  ["linear programs", {}],
  ["mixed models", { integers: true }],
])("on %s of every status", { timeout: 3_600_000 }, (_, shape) => {
  test("each bound, answer and verdict holds, and no artificial bound shows as a value", () => {
    const statuses = new Set();
    for (const seed of seeds(COUNT)) {
      const model = smallModel(seed, shape);
      const optimum = optimumOf(model);
      const options = {
        simplex: seed % 4 ? undefined : "sparse",
        disable: seed % 3 ? [] : ["presolve", "propagation"],
      };
      const { result, steps, words } = told(model, options);
      if (Number.isNaN(optimum) || result.statistics.stoppedBy) continue;
      const label = `seed ${seed}: ${words}`;
      const sense = model.maximize ? 1 : -1;
      statuses.add(result.status);
      expect(words, label).toMatch(REASONS[result.status]);
      expect(words, label).not.toMatch(/undefined|NaN|null|Infinity|\[object|defeated/);
      // Where no solution is left, propagation can drive unbounded integers' bounds to large numbers, which are true.
      if (!shape.integers || result.status !== "infeasible" || options.disable.length > 0) {
        expect(words.replace(/--- Node 2:.*The result/, ""), label).not.toMatch(/\d{3},\d{3}/);
      }
      if (result.status !== "infeasible") expect(words, label).not.toMatch(/contradict each other/);
      if (!shape.integers && result.status !== "infeasible") expect(words, label).not.toMatch(/no point meets/);
      for (const value of figuresAfter("worth", words))
        expect(sense * value, label).toBeLessThan(sense * optimum + PRINTED);
      // Below the root, and once an answer is known, a bound speaks only of a part of the solutions.
      const general = steps.filter(({ node, objective, trial }) => !node?.parent && objective === Infinity && !trial);
      const early = plain(general.flatMap((step) => narrate(step, modelNaming(model))));
      for (const bound of [
        ...figuresAfter("is now|node's bound is", early),
        ...figuresAfter("no answer is better than", words),
      ]) {
        expect(sense * bound, label).toBeGreaterThan(sense * optimum - PRINTED);
      }
      const [answer] = steps.flatMap(({ events }) => events).filter(({ source }) => source === "postsolve");
      if (answer) expect(meets(model, Object.fromEntries(answer.values), 1e-6), label).toBe(true);
    }
    expect([...statuses].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });
});

test("each bound and row that presolve tells of keeps the optimum, and so does the model that it leaves", () => {
  const rules = new Set();
  for (const seed of seeds(COUNT)) {
    const model = smallModel(seed, { integers: true, boxed: seed % 2 === 0 });
    const optimum = optimumOf(model);
    if (!Number.isFinite(optimum)) continue;
    const events = told(model).steps.flatMap(({ events }) => events);
    const end = events.findIndex(({ type }) => type === "presolve");
    if (!model.integer.includes(1)) continue;
    expect(events[end].infeasible, `seed ${seed}`).toBe(false);
    expect(optimumOf(modelLeft(events[end].model, model.maximize)), `seed ${seed}`).toBeCloseTo(optimum, 5);
    const narrowed = Model.from(model);
    const within = (given) => limits(given, ROUNDING);
    for (const [index, { rule, fixed, bounds, rewritten }] of events.slice(0, end).entries()) {
      rules.add(rule);
      if (rule === "parallel-columns") break;
      for (const [name, value] of fixed) narrowed.changeVariable(name, within({ lower: value, upper: value }));
      for (const limits of bounds) narrowed.changeVariable(limits.name, within(limits));
      for (const [k, row] of rewritten.entries()) narrowed.addRow(`${index} ${k}`, row.terms, within(row));
    }
    expect(optimumOf(narrowed.toNamedModel()), `seed ${seed}`).toBeCloseTo(optimum, 5);
  }
  expect([...rules]).toEqual(expect.arrayContaining(["row", "column", "substitution"]));
});

test("each cut, fixing, node bound and closing holds for the solutions that it speaks of", {
  timeout: 3_600_000,
}, () => {
  const counts = { cut: 0, fix: 0, close: 0, relaxed: 0 };
  for (const seed of seeds(COUNT / 2)) {
    const drawn = named(randomModel(seed, { integers: 8 }));
    const model = { ...drawn, maximize: seed % 2 === 0 };
    const naming = modelNaming(model);
    const { steps } = told(model, {
      gap: 0,
      disable: [
        "symmetry",
        ...[[], ["presolve", "restart"], ["presolve", "restart", "propagation", "diving"]][seed % 3],
      ],
    });
    let searched = model;
    let solutions = solutionsOf(model);
    for (const step of steps) {
      const [event] = step.events;
      if (event.type === "presolve" && event.model) {
        searched = modelLeft(event.model, model.maximize);
        solutions = solutionsOf(searched);
      }
      if (!(event.type in counts)) continue;
      counts[event.type]++;
      const inNode = (node, point) => {
        const { variable, lower, upper } = node?.opening ?? {};
        return (
          !variable ||
          (point[variable] >= (lower ?? -Infinity) &&
            point[variable] <= (upper ?? Infinity) &&
            inNode(node.parent, point))
        );
      };
      const amountOf = (point) => naming.sign * objectiveAt(searched, point);
      const wanted = solutions.filter(
        (point) => amountOf(point) < step.objective - PRINTED && inNode(step.node, point),
      );
      const blocks = narrate(step, naming);
      const words = plain(blocks);
      const claims = [
        ...blocks.filter(({ kind }) => kind === "formula").map(({ text }) => text),
        ...(event.type === "fix" ? words.match(/(?<=: |, | and )[^:,()]+[≤≥=][^,()]+(?= \()/g) : []),
      ];
      const broken = wanted.filter(
        (point) =>
          event.type === "close" ||
          claims.some((claim) => !holds(claim, point)) ||
          figuresAfter("node's bound is", words).some((bound) => amountOf(point) < naming.sign * bound - PRINTED),
      );
      expect(broken, `seed ${seed}: ${words}`).toEqual([]);
    }
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(5);
});

test("each bound and answer that is told of a DTRAP problem holds", { timeout: 3_600_000 }, () => {
  for (const seed of seeds(COUNT / 3)) {
    const problem = randomProblem(seed);
    const best = enumerate(problem)[0]?.objective ?? Infinity;
    const slack = PRINTED + (best < Infinity ? objectiveTolerance(problem, best) : 0);
    const { steps } = storyOf(traced(problem, { diagnose: false }, "tableau").trace.events);
    const words = plain(steps.flatMap((step) => narrate(step, SITE_NAMING)));
    for (const bound of figuresAfter("no answer is better than|relaxation gives the bound", words)) {
      expect(bound, `seed ${seed}`).toBeLessThan(best + slack);
    }
    for (const { type, values } of steps.map(({ events }) => events[0])) {
      if (type !== "root" && type !== "answer") continue;
      const short = problem.sites.filter(({ id, min = 0 }) => (new Map(values).get(id) ?? 0) < min - PRINTED);
      expect(short, `seed ${seed}, ${type}`).toEqual([]);
    }
    for (const value of figuresAfter("worth", words)) expect(value, `seed ${seed}`).toBeGreaterThan(best - slack);
  }
});

test("a first LP is told in its own sign, from an artificial bound that is explained, to its prices", () => {
  expect(told(lesson("furniture")).words).toMatch(/M, a large number.* 8M .*is now 19.714.*wood 0.571 labour 1.286/);
});
