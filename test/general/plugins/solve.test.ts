import { expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { finish } from "../../../src/base/steps.js";
import { TECHNIQUES } from "../../../src/base/techniques.js";
import { Model } from "../../../src/general/model.js";
import { solveModel, solveModelSteps } from "../../../src/general/solve.js";
import { randomModel } from "../../mip/models.js";
import { optimumOf } from "../../mip/optimum.js";

const sum = (terms, values) => terms.reduce((total, [name, coefficient]) => total + coefficient * values[name], 0);
const breaks = (values, { terms, lower = -Infinity, upper = Infinity }) =>
  sum(terms, values) < lower - 1e-9 || sum(terms, values) > upper + 1e-9;

/** The model with two rows in three left out, and those rows as a plug-in returns them. */
function withHiddenRows(whole) {
  const names = (count, stem) => Array.from({ length: count }, (_, k) => stem + k);
  const [columnNames, rowNames] = [names(whole.columnCount, "x"), names(whole.rowCount, "r")];
  const stated = { ...whole, name: "", maximize: false, columnNames, rowNames };
  const model = Model.from(stated);
  const rows = rowNames.map((_, row) => {
    const entries = [...whole.rowColumn.keys()].slice(whole.rowStart[row], whole.rowStart[row + 1]);
    const terms = entries.map((k) => [columnNames[whole.rowColumn[k]], whole.rowValue[k]]);
    return { terms, lower: whole.rowLower[row], upper: whole.rowUpper[row] };
  });
  const hidden = rows.filter((_, row) => row % 3 !== 2 && model.removeRow(rowNames[row]));
  const lazy = { name: "hidden", lazyRows: (values) => hidden.filter((row) => breaks(values, row)) };
  return { stated, model, rows, hidden, lazy };
}

test.each([
  ["integer", { integers: 7 }],
  ["mixed", { integers: 4, continuous: 4 }],
  ["continuous", { integers: 0, continuous: 9 }],
])("%s models with hidden rows have the optimum that enumeration gives", (_, shape) => {
  const counts = { hidden: 0, others: 0 };
  for (let seed = 0; seed < Number(process.env.PLUGIN_CASES ?? 40); seed++) {
    const whole = randomModel(seed, shape);
    const best = optimumOf(whole);
    const { model, rows, hidden, lazy } = withHiddenRows(whole);
    const integers = model.variableNames.slice(0, shape.integers);
    const others = {
      name: "others",
      cuts: () => hidden.slice(0, 1),
      heuristic: () =>
        best.values && seed % 4 === 1
          ? Object.fromEntries(model.variableNames.map((name, j) => [name, best.values[j]]))
          : undefined,
      branch: (values) => integers.findLast((name) => values[name] % 1 !== 0),
    };
    const options = { gap: 0, plugins: seed % 2 ? [lazy, others] : [lazy], simplex: seed % 5 ? "auto" : "sparse" };
    // The answer without the hidden rows is remembered, and must not be trusted.
    if (seed % 3 === 0) model.solve();
    const { status, objective, variables, statistics } = model.solve(options);
    expect([status, objective], `seed ${seed}`).toEqual(
      best.values ? ["optimal", expect.closeTo(best.objective, 4)] : ["infeasible", null],
    );
    const widened = rows.map((row) => ({ ...row, lower: row.lower - 2e-6, upper: row.upper + 2e-6 }));
    if (best.values) expect(widened.filter((row) => breaks(variables, row))).toEqual([]);
    for (const name in counts) counts[name] += statistics.techniques[name]?.count ?? 0;
  }
  expect(counts.hidden).toBeGreaterThan(30);
  expect(counts.others > 0).toBe(shape.integers > 0);
});

test("a model that only its hidden rows bound is solved, and none is called unbounded", () => {
  let rescued = 0;
  for (let seed = 0; seed < Number(process.env.PLUGIN_CASES ?? 60); seed++) {
    const { stated, model, lazy } = withHiddenRows(
      randomModel(seed, { integers: seed % 3, continuous: 4, open: true }),
    );
    const truth = solveModel(stated, { gap: 0 });
    const result = solveModel(model, { gap: 0, plugins: [lazy], nodeLimit: 2000 });
    if (truth.status === "unbounded") expect(result.status, `seed ${seed}`).toMatch(/feasible|unknown/);
    else
      expect([result.status, result.objective], `seed ${seed}`).toEqual([
        truth.status,
        truth.objective === null ? null : expect.closeTo(truth.objective, 4),
      ]);
    if (truth.status === "optimal" && solveModel(model).status === "unbounded") rescued++;
  }
  expect(rescued).toBeGreaterThan(3);
});

/** A salesman's model on random distances, its plug-in, and the distances. */
function salesman(size, seed) {
  const random = alea(`towns ${seed}`);
  const towns = Array.from({ length: size }, (_, k) => k);
  const places = towns.map(() => [100 * Math.round(random()) + 30 * random(), 100 * random()]);
  const length = (a, b) => Math.round(Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]));
  const road = (a, b) => `${Math.min(a, b)}-${Math.max(a, b)}`;
  const pairs = (group) => group.flatMap((a) => group.filter((b) => a < b).map((b) => [a, b]));
  const model = new Model();
  for (const [a, b] of pairs(towns)) model.addVariable(road(a, b), { type: "binary", cost: length(a, b) });
  for (const a of towns)
    model.addRow(
      `town ${a}`,
      towns.filter((b) => b !== a).map((b) => [road(a, b), 1]),
      { equals: 2 },
    );
  const loopOf = (values) => {
    const loop = [0];
    for (const a of loop) loop.push(...towns.filter((b) => !loop.includes(b) && values[road(a, b)] === 1));
    return loop;
  };
  const lazyRows = (values) => {
    for (const a of towns) expect(towns.filter((b) => values[road(a, b)] === 1)).toHaveLength(2);
    const loop = loopOf(values);
    return loop.length < size ? [{ terms: pairs(loop).map(([a, b]) => [road(a, b), 1]), upper: loop.length - 1 }] : [];
  };
  return { model, plugins: [{ name: "subtours", lazyRows }], towns, length, loopOf };
}

test("small tours are as short as the best of all orders", () => {
  for (let seed = 0; seed < 15; seed++) {
    const { model, plugins, towns, length } = salesman(6 + (seed % 3), seed);
    const shortest = (at, left) =>
      left.length === 0
        ? length(at, 0)
        : Math.min(
            ...left.map(
              (next) =>
                length(at, next) +
                shortest(
                  next,
                  left.filter((town) => town !== next),
                ),
            ),
          );
    expect(model.solve({ gap: 0, plugins, threads: 2 }).objective, `seed ${seed}`).toBe(shortest(0, towns.slice(1)));
  }
});

test("hidden rows may break a symmetry of the listed ones", () => {
  for (let seed = 0; seed < Number(process.env.PLUGIN_CASES ?? 12); seed++) {
    const random = alea(`bins ${seed}`);
    const sizes = Array.from({ length: 7 }, () => 2 + Math.floor(5 * random()));
    const bins = [0, 1, 2, 3, 4];
    const model = new Model();
    for (const bin of bins) {
      model.addVariable(`open ${bin}`, { type: "binary", cost: 1 });
      for (const item of sizes.keys()) model.addVariable(`${item} in ${bin}`, { type: "binary" });
      model.addRow(`bin ${bin}`, [[`open ${bin}`, -10], ...sizes.map((size, item) => [`${item} in ${bin}`, size])], {
        upper: 0,
      });
    }
    for (const item of sizes.keys())
      model.addRow(
        `item ${item}`,
        bins.map((bin) => [`${item} in ${bin}`, 1]),
        { equals: 1 },
      );
    const pick = (list) => list[Math.floor(list.length * random())];
    const hidden = Array.from({ length: 16 }, () => ({
      terms: [[`${pick([...sizes.keys()])} in ${pick(bins)}`, 1]],
      upper: 0,
    }));
    const plugins = [{ name: "bans", lazyRows: (values) => hidden.filter((row) => breaks(values, row)) }];
    const lazily = solveModel(model, { plugins });
    for (const [k, { terms, upper }] of hidden.entries()) model.addRow(`ban ${k}`, terms, { upper });
    const { status, objective } = solveModel(model);
    expect(lazily, `seed ${seed}`).toMatchObject({ status, objective });
  }
});

test("a stopped solve reports only accepted answers, and a true bound", () => {
  const { model, plugins, loopOf } = salesman(14, 1);
  const best = solveModel(model, { gap: 0, plugins }).objective;
  for (const nodeLimit of [0, 1, 2, 4]) {
    const onProgress = ({ objective }) => expect(objective ?? Infinity).toBeGreaterThanOrEqual(best);
    const { objective, bound, variables } = solveModel(model, { gap: 0, plugins, nodeLimit, onProgress });
    expect(bound ?? -Infinity).toBeLessThanOrEqual(best);
    if (objective !== null) expect(loopOf(variables)).toHaveLength(14);
  }
});

test("a start is judged by the plug-ins too", () => {
  const { model, plugins } = salesman(10, 2);
  const [loose, tour] = [solveModel(model), solveModel(model, { plugins })];
  expect(loose.objective).toBeLessThan(tour.objective);
  expect(solveModel(model, { plugins, start: loose.variables })).toMatchObject({
    objective: tour.objective,
    warnings: [expect.stringContaining("start is ignored")],
  });
  expect(solveModel(model, { plugins, start: tour.variables, nodeLimit: 0 }).objective).toBe(tour.objective);
});

test("tangents approach a circle, with prices for the listed rows", async () => {
  const model = new Model().addVariable("x", { lower: -Infinity }).addVariable("y", { lower: -Infinity });
  model.addRow("low", { y: 1 }, { upper: 3 }).maximize({ x: 1, y: 1 });
  const lazyRows = ({ x, y }) => {
    const radius = Math.hypot(x, y);
    return radius > 5 ? [{ terms: { x: x / radius, y: y / radius }, upper: 5 }] : [];
  };
  expect(await model.solveAsync({ plugins: [{ name: "circle", lazyRows }] })).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(7, 4),
    duals: { low: expect.closeTo(0.25, 2) },
  });
});

test("Benders' method: a plug-in may solve another model, and bound a free variable", () => {
  const sites = { a: [9, 4, 1], b: [7, 5, 2], c: [4, 6, 4] };
  const master = new Model().addVariable("running", { lower: -Infinity, cost: 1 });
  const second = new Model().addVariable("unmet", { cost: 20 });
  for (const [name, [opening, , running]] of Object.entries(sites)) {
    master.addVariable(name, { type: "binary", cost: opening });
    second.addVariable(name, { cost: running }).addRow(name, { [name]: 1 }, { upper: 0 });
  }
  second.addRow("demand", { a: 1, b: 1, c: 1, unmet: 1 }, { lower: 8 });
  const lazyRows = (values) => {
    for (const [name, [, room]] of Object.entries(sites)) second.setLimits(name, { upper: room * values[name] });
    const { objective, duals } = second.solve();
    const terms = Object.entries(sites).map(([name, [, room]]) => [name, -duals[name] * room]);
    return values.running < objective ? [{ terms: [["running", 1], ...terms], lower: 8 * duals.demand }] : [];
  };
  // Opening a and b costs 16, and running them 4 × 1 + 4 × 2.
  expect(master.solve({ plugins: [{ name: "benders", lazyRows }] })).toMatchObject({
    status: "optimal",
    variables: { a: 1, b: 1, c: 0, running: expect.closeTo(12, 6) },
  });
});

test("an objective that no lazy row bounds is not called unbounded", () => {
  const model = new Model().addVariable("x").maximize({ x: 1 });
  const result = model.solve({ plugins: [{ name: "easy", lazyRows: () => [] }] });
  expect(result).toMatchObject({
    status: "feasible",
    bound: null,
    reason: expect.stringContaining("may be unbounded"),
  });
  expect(model.solve({ plugins: [{ name: "idle", cuts: () => [] }] }).status).toBe("unbounded");
});

test("statistics and traces name each plug-in", () => {
  const model = new Model();
  for (const [name, cost] of Object.entries({ a: 8, b: 11, c: 6, d: 4 }))
    model.addVariable(name, { type: "binary", cost });
  model.addRow("room", { a: 5, b: 7, c: 4, d: 3 }, { upper: 14 }).maximize();
  const plugins = [
    { name: "cover", cuts: () => [{ terms: { a: 1, b: 1, c: 1 }, upper: 2 }] },
    { name: "guess", heuristic: () => ({ a: 1 }) },
    { name: "first", branch: (values) => Object.keys(values).find((name) => values[name] % 1 > 0) },
  ];
  const events = [];
  const tracer = { detail: "search", emit: (event) => events.push(event) };
  const disable = TECHNIQUES.filter((name) => name !== "cover");
  const { objective, statistics } = finish(solveModelSteps(model, { plugins, disable }, { tracer }));
  const branchings = events.filter(({ type }) => type === "branch");
  expect(objective).toBe(21);
  expect(events.filter(({ type }) => type === "cut")).toMatchObject([{ family: "cover", row: { upper: 2 } }]);
  expect(events.find(({ type }) => type === "answer")).toMatchObject({ source: "guess", objective: -8 });
  expect(new Set(branchings.map(({ source }) => source))).toEqual(new Set(["first"]));
  expect(statistics.techniques).toMatchObject({
    cover: { count: 1 },
    guess: { count: 1 },
    first: { count: branchings.length },
  });
});
