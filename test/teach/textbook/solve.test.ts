/** Textbook mode against worked examples, its own certificates and enumeration, and then as the real engine's oracle. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError, Model, readLp, readMps, solveModel } from "../../../src/index.js";
import { Fraction } from "../../../src/teach/textbook/fraction.js";
import { solveTextbook } from "../../../src/teach/textbook/result.js";
import { textbookSteps } from "../../../src/teach/textbook/solve.js";
import { lesson, meets, numberOf, numbersOf, objectiveAt, smallModel, solutionsOf, totals } from "../models.js";
import { seeds } from "../traces.js";

const WAYS = [{}, { pivotRule: "bland" }, { method: "dual" }, { method: "dual", pivotRule: "bland" }];
const CUTS = [[], ["gomory"], ["cover"], ["gomory", "cover"]];
const quietly = (model, options) => solveTextbook(model, { steps: 0, ...options });
const words = ({ narration }) => narration.replace(/\s+/g, " ");

test.each([
  [0.1, "1/10"],
  [-2.75, "-11/4"],
  [0.1 + 0.2, "3/10"],
  [1 / 3, "1/3"],
  [1.5e-9, "3/2000000000"],
  [1e21, "1000000000000000000000"],
  [2 ** 53 - 1, "9007199254740991"],
  [-0, "0"],
])("%d is read as %s", (value, written) => {
  expect(`${Fraction.of(value)}`).toBe(written);
  expect(Fraction.of(value).toNumber()).toBeCloseTo(value, 12);
});

test.each(WAYS)("the furniture model ends at 138/7, with %j", (options) => {
  expect(solveTextbook(lesson("furniture"), options)).toMatchObject({
    status: "optimal",
    objective: "138/7",
    variables: { chairs: "18/7", desks: "16/7" },
    duals: { wood: "4/7", labour: "9/7" },
    limitRanges: { wood: ["20/3", "30"], labour: ["4", "18"] },
    costRanges: { chairs: ["2", "9"], desks: ["5/3", "15/2"] },
  });
});

test("Beale's example cycles under Dantzig's rule, says so, and ends under Bland's", () => {
  const dantzig = solveTextbook(lesson("cycling"));
  expect(dantzig).toMatchObject({ objective: "5/4", cycled: true });
  expect(words(dantzig)).toMatch(/tableau 1 again, after 6 degenerate pivots. Dantzig's rule cycles.*\(Bland's rule\)/);
  expect(solveTextbook(lesson("cycling"), { pivotRule: "bland" })).toMatchObject({ objective: "5/4", cycled: false });
});

/** Holds a verdict on an LP to its certificate, which needs no solver to check. */
function expectCertified(model, result) {
  const { columnNames, rowNames } = model;
  const sense = model.maximize ? 1 : -1;
  const point = numbersOf(result.variables);
  if (result.status !== "infeasible") expect(meets(model, point)).toBe(true);
  if (result.status === "unbounded") {
    const ray = numbersOf(result.ray);
    const far = Object.fromEntries(columnNames.map((name) => [name, point[name] + 1e4 * ray[name]]));
    expect(meets(model, far, 1e-5)).toBe(true);
    expect(sense * (objectiveAt(model, ray) - model.offset)).toBeGreaterThan(0);
    return;
  }
  // Multiples of rows and bounds, which add up to the objective at an optimum and to nothing in a contradiction.
  const multiples = result.contradiction?.map((one) => ({ ...one, by: numberOf(one.multiplier) })) ?? [
    ...rowNames.map((row) => ({ row, by: sense * numberOf(result.duals[row]) })),
    ...columnNames.map((variable) => ({ variable, by: sense * numberOf(result.reducedCosts[variable]) })),
  ];
  let limit = 0;
  const left = columnNames.map(() => 0);
  for (const { row, variable, by } of multiples.filter(({ by }) => by !== 0)) {
    const [r, j] = [rowNames.indexOf(row), columnNames.indexOf(variable)];
    limit += by * (row ? (by > 0 ? model.rowUpper : model.rowLower)[r] : (by > 0 ? model.upper : model.lower)[j]);
    for (const [k, name] of columnNames.entries()) left[k] += by * (row ? totals(model, { [name]: 1 })[r] : +(k === j));
  }
  const optimal = result.status === "optimal";
  expect(left).toEqual(columnNames.map((_, j) => expect.closeTo(optimal ? sense * model.cost[j] : 0, 8)));
  if (optimal) expect(sense * limit + model.offset).toBeCloseTo(numberOf(result.objective), 8);
  else expect(limit).toBeLessThan(0);
}

describe("on random LPs", () => {
  test("every verdict has a certificate, and the real engine agrees", () => {
    const counts = { optimal: 0, infeasible: 0, unbounded: 0 };
    for (const seed of seeds(240)) {
      const model = smallModel(seed);
      const exact = solveTextbook(model, WAYS[seed % 4]);
      counts[exact.status]++;
      expectCertified(model, exact);
      expect(exact.narration).not.toMatch(/undefined|NaN|object |false/);
      expect(solveModel(model), `seed ${seed}`).toMatchObject({
        status: exact.status,
        objective: exact.objective && expect.closeTo(numberOf(exact.objective), 6),
      });
    }
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
  });

  test("the prices hold to the ends of a limit's range, and the point to the ends of a cost's", () => {
    for (const seed of seeds(100)) {
      const model = smallModel(seed);
      const result = quietly(model, WAYS[seed % 4]);
      if (result.status !== "optimal") continue;
      const point = numbersOf(result.variables);
      const ends = ([least, most], now) => [least ? numberOf(least) : now - 50, most ? numberOf(most) : now + 50];
      const expectOptimum = (changed, value) =>
        expect(solveModel(changed).objective, `seed ${seed}`).toBeCloseTo(value, 5);
      for (const [j, name] of model.columnNames.entries()) {
        for (const cost of ends(result.costRanges[name], model.cost[j])) {
          const changed = { ...model, cost: model.cost.with(j, cost) };
          expectOptimum(changed, objectiveAt(changed, point));
        }
      }
      for (const [row, name] of model.rowNames.entries()) {
        const [now, other] = [model.rowLower[row], model.rowUpper[row]].filter(Number.isFinite);
        if ((other ?? now) !== now) continue;
        for (const limit of ends(result.limitRanges[name], now)) {
          const moved = (limits) => (Number.isFinite(limits[row]) ? limits.with(row, limit) : limits);
          const changed = { ...model, rowLower: moved(model.rowLower), rowUpper: moved(model.rowUpper) };
          expectOptimum(changed, numberOf(result.objective) + (limit - now) * numberOf(result.duals[name]));
        }
      }
    }
  });
});

describe("on random integer models", () => {
  test("it agrees with enumeration, and no cut removes a solution", () => {
    const cuts = { gomory: 0, cover: 0 };
    for (const seed of seeds(200)) {
      const model = smallModel(seed, { integers: true, boxed: true });
      const solutions = solutionsOf(model);
      const options = { ...WAYS[seed % 3], cuts: CUTS[seed % 4] };
      for (const { cut } of textbookSteps(model, options)) {
        if (!cut) continue;
        cuts[cut.family]++;
        const { terms, sense, limit } = cut.constraint;
        const total = (point) => terms.reduce((sum, term, j) => sum + term.toNumber() * point[model.columnNames[j]], 0);
        expect(solutions.filter((point) => (sense === "≤" ? 1 : -1) * (total(point) - limit.toNumber()) > 0)).toEqual(
          [],
        );
      }
      const { objective, narration } = solveTextbook(model, options);
      const best = Math[model.maximize ? "max" : "min"](...solutions.map((point) => objectiveAt(model, point)));
      expect(objective && numberOf(objective), `seed ${seed}`).toEqual(
        solutions.length ? expect.closeTo(best, 9) : null,
      );
      expect(narration).not.toMatch(/undefined|NaN|object |false/);
    }
    expect(Math.min(cuts.gomory, cuts.cover)).toBeGreaterThan(5);
  });

  test("the real engine agrees, with continuous and unbounded variables too", () => {
    let settled = 0;
    for (const seed of seeds(200)) {
      const model = smallModel(seed, { integers: true });
      const exact = quietly(model, { cuts: CUTS[seed % 4], nodeLimit: 60 });
      if (exact.reason) continue;
      settled++;
      if (exact.status === "unbounded") expectCertified(model, exact);
      const result = solveModel(model, { gap: 0, nodeLimit: 2000 });
      // A search over unbounded integers need not end, but what it does claim must be right.
      if (result.statistics.stoppedBy) continue;
      expect(result, `seed ${seed}`).toMatchObject({
        status: exact.status,
        objective: exact.objective && expect.closeTo(numberOf(exact.objective), 4),
      });
    }
    expect(settled).toBeGreaterThan(190);
  });
});

test("it settles each of the awkward model files as the real engine does", () => {
  for (const file of readdirSync("fixtures/models").filter((name) => /\.(lp|mps)$/.test(name))) {
    const model = (file.endsWith(".lp") ? readLp : readMps)(readFileSync(`fixtures/models/${file}`));
    const { status, objective } = solveModel(model);
    const exact = solveTextbook(model);
    expect([exact.status, exact.objective && numberOf(exact.objective)], file).toEqual([
      status,
      objective === null ? null : expect.closeTo(objective, 4),
    ]);
  }
});

test("it stops at its limits with what it has, and refuses a large model or a bad option", () => {
  expect(solveTextbook(lesson("knapsack"), { nodeLimit: 2 })).toMatchObject({ status: "unknown", bound: "153/5" });
  expect(solveTextbook(lesson("furniture"), { timeLimit: 0 }).reason).toBe("the time limit came");
  expect(words(solveTextbook(lesson("furniture"), { steps: 3 }))).toMatch(/leaves out 2 more steps.*138\/7/);
  const large = new Model();
  for (const k of seeds(51)) large.addVariable(`x${k}`);
  expect(() => solveTextbook(large)).toThrow(/up to 50 variables/);
  for (const options of [{ rule: "bland" }, { cuts: "gomory" }, { cuts: ["clique"] }, { method: "barrier" }]) {
    expect(() => solveTextbook(lesson("diet"), options)).toThrow(InputError);
  }
});
