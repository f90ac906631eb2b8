import { describe, expect, test } from "vitest";
import { costOf, isFeasible, modelOf, randomModel } from "./models.js";
import { optimumOf } from "./optimum.js";
import { ALL, HEURISTICS, only, solved } from "./solved.js";
import { fixedChargeNetwork } from "./structured.js";

const cases = Array.from({ length: 60 }, (_, seed) => {
  const model = randomModel(seed, seed % 3 === 2 ? { integers: 4, continuous: 4 } : { integers: 10 });
  return { seed, model, optimum: optimumOf(model).objective };
});

function expectOptima(options) {
  for (const { seed, model, optimum } of cases) {
    const { status, values, objective, bound } = solved(model, options);
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    if (optimum === Infinity) continue;
    expect(objective, `seed ${seed}`).toBeCloseTo(optimum, 5);
    expect(bound, `seed ${seed}`).toBe(objective);
    expect(isFeasible(model, values), `seed ${seed}`).toBe(true);
    expect(costOf(model, values), `seed ${seed}`).toBeCloseTo(objective, 9);
  }
}

describe("against enumeration", () => {
  test.each(["dense", "sparse"])("on the %s simplex, with everything, no presolve, and nothing", (simplex) => {
    for (const disable of [[], ["restart"], ["presolve", "restart"], ALL]) expectOptima({ simplex, disable });
  });

  test.each(ALL)("without %s, and with it alone", (technique) => {
    expectOptima({ disable: [technique, "restart"] });
    expectOptima(only(technique));
  });
});

test("every technique earns credit on larger models, whose optima a plain search confirms", () => {
  const models = Array.from({ length: 15 }, (_, seed) => randomModel(seed, { integers: 26, continuous: 6 }));
  models.push(fixedChargeNetwork(1, 9, 20, false));
  const credited = new Set();
  models.forEach((model, index) => {
    const plain = solved(model, only());
    // Without restarts there is no plain first search, and alone a heuristic has something left to find.
    for (const options of [{}, { disable: ["restart"] }, only(HEURISTICS[index % HEURISTICS.length])]) {
      const { status, objective, counts } = solved(model, options);
      expect(status, `model ${index}`).toBe(plain.status);
      expect(objective, `model ${index}`).toBeCloseTo(plain.objective, 5);
      for (const technique of ALL) if (counts[technique] > 0) credited.add(technique);
    }
  });
  // These two wait for a longer search than any here, and have tests of their own.
  expect(ALL.filter((technique) => !credited.has(technique))).toEqual(["neighbourhood", "symmetry"]);
});

describe.each([[[]], [["presolve"]]])("hard kinds, with %j off", (disable) => {
  const free = [-Infinity, Infinity, true];

  test("a binary of a millionth does not carry a big-M flow", () => {
    const columns = [
      [500, 0, 1, true],
      [2, 0, Infinity],
      [200, 0, Infinity],
    ];
    const rows = [
      [[0, 1, 1], 8, Infinity],
      [[-1e9, 1, 0], -Infinity, 0],
    ];
    expect(solved(modelOf(columns, rows), { disable })).toMatchObject({ status: "optimal", objective: 516 });
  });

  test("an unbounded relaxation is unbounded only if some whole point exists", () => {
    const columns = [
      [-1, 0, Infinity],
      [0, 0, 1, true],
      [0, 0, 1, true],
      [0, 0, 1, true],
    ];
    const pairs = [
      [0, 1, 1, 0],
      [0, 0, 1, 1],
      [0, 1, 0, 1],
    ].map((row) => [row, 1, 1]);
    expect(solved(modelOf(columns, pairs), { disable }).status).toBe("infeasible");
    expect(solved(modelOf(columns, pairs.slice(1)), { disable }).status).toBe("unbounded");
  });

  test("free integers find a distant point of an equation", () => {
    const model = modelOf(
      [
        [0, ...free],
        [0, ...free],
        [0, ...free],
      ],
      [[[391, -221, 299], 1, 1]],
    );
    const { status, values } = solved(model, { disable, nodeLimit: 50_000 });
    expect(status).toBe("optimal");
    expect(isFeasible(model, values)).toBe(true);
  });

  test("an integer with no whole value between its bounds is infeasible", () => {
    expect(solved(modelOf([[1, 0.2, 0.8, true]], []), { disable }).status).toBe("infeasible");
  });
});

test("parity refutes an equation in free integers", () => {
  const columns = [
    [0, -Infinity, Infinity, true],
    [0, -Infinity, Infinity, true],
  ];
  expect(solved(modelOf(columns, [[[0.6, -1], 3.7, 3.7]])).status).toBe("infeasible");
});

describe("limits and starts", () => {
  const model = randomModel(4, { integers: 50, continuous: 10 });
  const best = solved(model);

  test("a stopped search keeps a true bound", () => {
    const { status, objective, bound } = solved(model, { nodeLimit: 1, disable: ALL });
    expect(["feasible", "unknown"]).toContain(status);
    expect(bound).toBeLessThan(best.objective);
    expect(objective).toBeGreaterThanOrEqual(best.objective - 1e-6);
  });

  test("with no time at all, the start is the answer", () => {
    expect(solved(model, { timeLimit: 0 }, best.values)).toMatchObject({
      status: "feasible",
      objective: best.objective,
    });
  });

  test("a start that breaks a row does no harm", () => {
    expect(solved(model, {}, model.upper).objective).toBeCloseTo(best.objective, 6);
  });

  test("a solve is exactly repeatable, and leaves the model as it was", () => {
    expect(solved(model)).toEqual(best);
    expect(model).toEqual(randomModel(4, { integers: 50, continuous: 10 }));
  });
});
