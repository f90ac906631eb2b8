import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { alea } from "../../src/base/random.js";
import { Model } from "../../src/general/model.js";
import { solveModel } from "../../src/general/solve.js";
import { between, randomProgram } from "../support/linear.js";
import { named } from "../support/units.js";

/** Hillier and Lieberman's Wyndor Glass problem. */
const workshop = () =>
  new Model("workshop")
    .addVariable("doors")
    .addVariable("windows")
    .maximize({ doors: 3, windows: 5 })
    .addRow("first", { doors: 1 }, { upper: 4 })
    .addRow("second", { windows: 2 }, { upper: 12 })
    .addRow("third", { doors: 3, windows: 2 }, { upper: 18 });

function knapsack() {
  const model = new Model();
  for (const name of "abcd") model.addVariable(name, { type: "binary" });
  model.addVariable("extra", { upper: 1 }).maximize({ a: 8, b: 11, c: 6, d: 4, extra: -10 }, 100);
  return model.addRow("weight", { a: 5, b: 7, c: 4, d: 3, extra: -1 }, { upper: 14 });
}

const near = (record) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, expect.closeTo(value, 9)]));

describe("building", () => {
  test("prices are in the user's own sense", () => {
    const model = workshop().addVariable("frames", { cost: 1 }).setCoefficient("third", "frames", 3);
    expect(model.solve()).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(36, 9),
      gap: 0,
      variables: near({ doors: 2, windows: 6, frames: 0 }),
      duals: near({ first: 0, second: 1.5, third: 1 }),
      reducedCosts: near({ doors: 0, windows: 0, frames: -2 }),
    });
    expect(model.minimize({ doors: -3, windows: -5 }, 6).solve()).toMatchObject(near({ objective: -30 }));
    expect(model.solve().duals).toEqual(near({ first: 0, second: -1.5, third: -1 }));
  });

  test("integers are whole, and have no prices", async () => {
    const result = await knapsack().solveAsync();
    expect(result).toMatchObject({
      status: "optimal",
      objective: 121,
      variables: { a: 0, b: 1, c: 1, d: 1, extra: 0 },
    });
    expect(result).not.toHaveProperty("duals");
  });

  test("any name is safe", () => {
    const names = ["__proto__", "constructor", "0", "a b", "√2"];
    const model = new Model();
    for (const [k, name] of names.entries())
      model.addVariable(name, { cost: 1 }).addRow(name, [[name, 1]], { lower: k + 1 });
    const { variables, duals } = JSON.parse(JSON.stringify(model.solve()));
    expect(new Map(Object.entries(variables))).toEqual(new Map(names.map((name, k) => [name, k + 1])));
    expect(Object.keys(duals).sort()).toEqual(names.toSorted());
  });

  test("repeated terms add up, and rows may be ranged, empty or impossible", () => {
    const model = new Model().addVariable("x", { lower: -Infinity, cost: 1 });
    const twice = Array(2).fill(["x", 1]);
    expect(model.addRow("range", twice, { lower: -6, upper: 8 }).solve().objective).toBe(-3);
    expect(model.maximize().solve().objective).toBe(4);
    expect(model.addRow("empty", {}, { lower: 1 }).solve().status).toBe("infeasible");
    expect(model.removeRow("empty").changeVariable("x", { lower: 2, upper: 1 }).solve().status).toBe("infeasible");
    expect(new Model().solve()).toMatchObject({ status: "optimal", objective: 0, variables: {} });
  });

  test("a model survives the trip through plain data", () => {
    const data = knapsack().toNamedModel();
    expect(Model.from(data).toNamedModel()).toEqual(data);
  });

  test.each([
    [(model) => model.addVariable("doors"), 'a variable is already named "doors"'],
    [(model) => model.addVariable(""), 'field "name"'],
    [(model) => model.addVariable("x", { uper: 1 }), 'field "x.uper": is not a known field; did you mean "upper"?'],
    [(model) => model.addVariable("x", { type: "int" }), 'must be "continuous" or "integer" or "binary"'],
    [(model) => model.addVariable("x", { type: "binary", upper: 2 }), "must be 0 or 1 for a binary variable"],
    [(model) => model.changeVariable("doors", { lower: 1, cost: Infinity }), 'field "doors.cost": must be a finite'],
    [(model) => model.addRow("r", { door: 1 }, { upper: 1 }), 'no variable is named "door"; did you mean "doors"?'],
    [(model) => model.addRow("r", { doors: "1" }, { upper: 1 }), 'field "r.doors": must be a finite number'],
    [(model) => model.addRow("r", "doors", { upper: 1 }), "must be terms such as"],
    [(model) => model.addRow("r", ["doors"], { upper: 1 }), "must be terms such as"],
    [(model) => model.addRow("r", { doors: 1 }, {}), "needs lower, upper or both, or else equals alone"],
    [(model) => model.setLimits("first", { equals: 1, upper: 2 }), "or else equals alone"],
    [(model) => model.setLimits("first", { upper: Number.NaN }), 'field "first.upper"'],
    [(model) => model.removeRow("fourth"), 'no row is named "fourth"'],
    [(model) => model.minimize({ doors: 1 }, "2"), 'field "constant"'],
    [(model) => model.solve({ start: { door: 1 } }), 'field "start": no variable is named "door"'],
    [(model) => model.solve({ gap: -1 }), 'field "gap"'],
  ])("misuse is refused, and changes nothing: %#", (misuse, message) => {
    const model = workshop();
    expect(() => misuse(model)).toThrow(InputError);
    expect(() => misuse(model)).toThrow(message);
    expect(model.toNamedModel()).toEqual(workshop().toNamedModel());
  });
});

describe("starting warm", () => {
  test("a start is completed and is the first answer; a bad one gets a warning", () => {
    const heard = [];
    const onProgress = ({ objective }) => objective !== null && heard.push(objective);
    const result = knapsack().solve({ start: { a: 1, b: 1, c: 0, d: 1 }, onProgress, disable: ["presolve"] });
    expect([heard[0], result.objective, result.warnings]).toEqual([113, 121, []]);
    const ignored = knapsack().solve({ start: { a: 1, b: 1, c: 1 } });
    expect(ignored).toMatchObject({ objective: 121, warnings: [expect.stringMatching(/start is ignored/)] });
  });

  test("a model with integers re-solves after changes of type and limits", () => {
    const model = workshop().setLimits("third", { upper: 17 });
    expect(model.solve().objective).toBeCloseTo(35, 9);
    expect(model.changeVariable("doors", { type: "integer" }).solve().objective).toBeCloseTo(33.5, 9);
    expect(model.setLimits("third", { upper: 15 }).solve().objective).toBeCloseTo(33, 9);
    expect(model.changeVariable("doors", { type: "continuous", lower: 2 }).solve().objective).toBeCloseTo(28.5, 9);
  });

  test("after any edit an LP gives what a cold solve does, in far fewer pivots", () => {
    const pivots = { warm: 0, cold: 0 };
    for (let seed = 0; seed < 6; seed++) {
      const random = alea(`edits ${seed}`);
      const any = (names) => names[between(random, 0, names.length - 1)];
      const small = () => between(random, -3, 3);
      const model = Model.from(named(randomProgram(random, 70, 40, { open: 0.05, density: 0.15 }).model));
      model.solve();
      const edits = [
        () => model.changeVariable(any(model.variableNames), { cost: small() }),
        () => model.changeVariable(any(model.variableNames), { lower: -4, upper: between(random, 2, 5) }),
        () => model.setCoefficient(any(model.rowNames), any(model.variableNames), small()),
        () => model.setLimits(any(model.rowNames), { upper: between(random, 0, 9) }),
        () => model.removeRow(any(model.rowNames)),
        () => model.removeVariable(any(model.variableNames)),
        (name) => model.addRow(name, { [any(model.variableNames)]: 1, [any(model.variableNames)]: 2 }, { upper: 3 }),
        (name) => model.addVariable(name, { cost: -1, upper: 5 }).setCoefficient(any(model.rowNames), name, 1),
      ];
      for (let step = 0; step < 24; step++) {
        edits[step % edits.length](`new ${step}`);
        const warm = model.solve();
        const cold = solveModel(model.toNamedModel());
        expect(warm.status).toBe(cold.status);
        if (cold.status !== "optimal") continue;
        expect(warm.objective).toBeCloseTo(cold.objective, 7);
        pivots.warm += warm.statistics.pivots;
        pivots.cold += cold.statistics.pivots;
      }
    }
    expect(pivots.warm).toBeLessThan(pivots.cold / 5);
  });
});
