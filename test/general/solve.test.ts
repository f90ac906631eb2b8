import { describe, expect, test } from "vitest";
import { alea } from "../../src/base/random.js";
import { Model } from "../../src/general/model.js";
import { solveModel, solveModelAsync } from "../../src/general/solve.js";
import { provesOptimal, solutionFault } from "../../src/lp/certificates.js";
import { between, dualBound, expectFeasible, randomProgram } from "../support/linear.js";
import { named, rescaled } from "../support/units.js";

describe("linear programs", () => {
  test("every way of solving gives one status, and optima come with prices that prove them", () => {
    const ways = [{}, { simplex: "dense" }, { simplex: "sparse" }];
    const seen = new Set();
    for (let seed = 0; seed < 300; seed++) {
      const random = alea(`ways ${seed}`);
      const shape = { open: 0.3, slips: 0.04, density: 0.2 };
      const model = named(randomProgram(random, between(random, 0, 20), between(random, 0, 15), shape).model);
      const results = ways.map((options) => solveModel(model, options));
      expect(new Set(results.map(({ status }) => status)).size).toBe(1);
      seen.add(results[0].status);
      for (const { status, objective, bound, variables, duals, reducedCosts } of results) {
        if (status !== "optimal") continue;
        expect(bound).toBe(objective);
        expectFeasible(model, Object.values(variables), objective);
        const proof = dualBound(model, model.cost, Object.values(duals));
        expect(proof.bound + model.offset).toBeCloseTo(objective, 5);
        expect(Object.values(reducedCosts)).toEqual(proof.reduced.map((rate) => expect.closeTo(rate, 6)));
      }
    }
    expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  test("units that differ by many powers of ten change no status and no optimum", () => {
    for (let seed = 0; seed < 100; seed++) {
      const random = alea(`scales ${seed}`);
      const model = named(randomProgram(random, 25, 20, { open: 0.2, density: 0.2 }).model);
      const { status, objective } = solveModel(model);
      const close = objective === null ? null : expect.closeTo(objective, 5);
      expect(solveModel(rescaled(model, random, 4))).toMatchObject({ status, objective: close });
    }
  });

  test("a program large enough to be presolved keeps its status and its optimum", () => {
    for (let seed = 0; seed < 2; seed++) {
      const shape = { open: 0, slips: seed === 0 ? 0.01 : 0, density: 0.005 };
      const model = named(randomProgram(alea(`large ${seed}`), 400, 6000, shape).model);
      const { status, objective, statistics } = solveModel(model);
      const plain = solveModel(model, { disable: ["presolve"] });
      expect([status, plain.status]).toEqual(Array(2).fill(seed === 0 ? "infeasible" : "optimal"));
      if (seed === 0) continue;
      expect(objective).toBeCloseTo(plain.objective, 6);
      expect(statistics.techniques.presolve.count).toBeGreaterThan(0);
    }
  });

  test("a ray alone does not make a model unbounded", () => {
    const model = new Model().addVariable("ray", { cost: -1 }).addVariable("x").addVariable("y");
    model.addRow("high", { x: 1, y: 1 }, { lower: 2 }).addRow("low", { x: 1, y: 2 }, { upper: 1 });
    expect(solveModel(model.toNamedModel()).status).toBe("infeasible");
    expect(model.setLimits("low", { upper: 5 }).solve()).toMatchObject({
      status: "unbounded",
      objective: null,
      variables: {},
    });
  });

  test("Beale's example, on which the textbook rule cycles, is solved", () => {
    const model = new Model();
    for (const name of "abcd") model.addVariable(name);
    model.minimize({ a: -0.75, b: 150, c: -0.02, d: 6 });
    model.addRow("first", { a: 0.25, b: -60, c: -0.04, d: 9 }, { upper: 0 });
    model.addRow("second", { a: 0.5, b: -90, c: -0.02, d: 3 }, { upper: 0 }).addRow("third", { c: 1 }, { upper: 1 });
    expect(model.solve({ disable: ["presolve"], simplex: "sparse" }).objective).toBeCloseTo(-0.05, 12);
  });

  test("an assignment problem, degenerate and with a redundant row, has the optimum that sorting gives", () => {
    const size = 30;
    const places = [...Array(size).keys()];
    const model = new Model();
    for (const i of places) for (const j of places) model.addVariable(`${i} ${j}`, { cost: (i % 5) * (j % 5) });
    for (const i of places) {
      model.addRow(`from ${i}`, new Map(places.map((j) => [`${i} ${j}`, 1])), { equals: 1 });
      model.addRow(`to ${i}`, new Map(places.map((j) => [`${j} ${i}`, 1])), { equals: 1 });
    }
    expect(model.solve().objective).toBeCloseTo((size / 5) * (0 * 4 + 1 * 3 + 2 * 2 + 3 * 1 + 4 * 0), 9);
  });

  test("a start at the optimum leaves almost nothing to do", () => {
    const model = named(randomProgram(alea("start"), 120, 90, { open: 0, density: 0.1 }).model);
    const cold = solveModel(model);
    const warm = solveModel(model, { start: cold.variables });
    expect(warm.objective).toBeCloseTo(cold.objective, 8);
    expect(warm.statistics.pivots).toBeLessThan(cold.statistics.pivots / 4);
  });
});

describe("every model", () => {
  const model = named(randomProgram(alea("every"), 60, 40, { open: 0 }).model);

  test("a stopped solve says why it has no answer", async () => {
    expect(solveModel(model, { timeLimit: 0 })).toMatchObject({
      status: "unknown",
      reason: expect.stringMatching(/time limit/),
      variables: {},
    });
    const aborted = await solveModelAsync(model, { signal: AbortSignal.abort() });
    expect(aborted).toMatchObject({ status: "unknown", statistics: { stoppedBy: "abort" } });
  });

  test("the check refuses what is not an optimal answer", () => {
    const { variables, duals } = solveModel(model);
    const values = Float64Array.from(Object.values(variables));
    const prices = Float64Array.from(Object.values(duals));
    expect([solutionFault(model, values), provesOptimal(model, values, prices)]).toEqual([undefined, true]);
    expect(solutionFault(model, values.with(0, 99))).toMatch(/variable "x0" is 99, outside/);
    expect(solutionFault(model, values.with(0, Number.NaN))).toMatch(/variable "x0"/);
    expect(solutionFault(model, model.lower)).toMatch(/row "r\d+" is broken/);
    expect(solutionFault({ ...model, integer: model.integer.map(() => 1) }, values)).toMatch(/not whole/);
    expect(
      provesOptimal(
        model,
        values,
        prices.map((price) => 1.01 * price),
      ),
    ).toBe(false);
  });

  test.each([
    [{ cost: model.cost.with(3, Number.NaN) }, 'field "cost[3]": must be a finite number, not NaN'],
    [{ lower: [0] }, 'field "lower": must be a Float64Array of length 60'],
    [{ rowColumn: model.rowColumn.with(0, 60) }, 'field "rowColumn[0]": must be a column\'s number, below 60'],
    [{ rowColumn: model.rowColumn.with(1, model.rowColumn[0]) }, "repeats a column of its row"],
    [{ columnNames: model.columnNames.with(5, "x4") }, '"x4" appears twice'],
    [{ rowCount: undefined }, 'field "rowCount": is missing'],
  ])("bad data is refused: %#", (change, message) => {
    expect(() => solveModel({ ...model, ...change })).toThrow(message);
  });
});
