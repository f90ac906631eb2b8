import { describe, expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { Run } from "../../../src/base/run.js";
import { DenseSimplex } from "../../../src/lp/dense/simplex.js";
import { Row } from "../../../src/lp/model.js";
import { SparseSimplex } from "../../../src/lp/sparse/simplex.js";
import {
  between,
  expectCertificate,
  expectFeasible,
  presentModel,
  randomProgram,
  randomRow,
} from "../../support/linear.js";
import { rescaled } from "../../support/units.js";

function cold(model, run = new Run()) {
  const lp = new SparseSimplex(model, run);
  return { lp, status: lp.solve(Infinity, Infinity) };
}

/** The model with each missing bound replaced by ±`size`. */
const boxed = (model, size) => ({
  ...model,
  lower: model.lower.map((bound) => Math.max(bound, -size)),
  upper: model.upper.map((bound) => Math.min(bound, size)),
});

describe("a cold solve", () => {
  test("proves each status on seeded programs", () => {
    const seen = new Set();
    for (let seed = 0; seed < 600; seed++) {
      const random = alea(`status ${seed}`);
      const { model } = randomProgram(random, between(random, 0, 25), between(random, 0, 20), {
        open: 0.4,
        slips: 0.05,
      });
      const { lp, status } = cold(model);
      seen.add(status);
      if (status !== "unbounded") expectCertificate(lp, model, status);
      else expect(cold(boxed(model, 1e7)).lp.objective).toBeLessThan(cold(boxed(model, 1e6)).lp.objective - 1);
    }
    expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  test("agrees with the dense method", () => {
    for (let seed = 0; seed < 200; seed++) {
      const random = alea(`dense ${seed}`);
      const { model } = randomProgram(random, between(random, 1, 40), between(random, 1, 15), { open: 0, slips: 0.05 });
      const { lp, status } = cold(model);
      const dense = new DenseSimplex(model, new Run());
      expect(dense.solve(Infinity, Infinity)).toBe(status);
      if (status === "optimal") expect(lp.objective).toBeCloseTo(dense.objective, 6);
      dense.release();
    }
  });

  test("finds the same optimum in any units", () => {
    for (let seed = 0; seed < 100; seed++) {
      const random = alea(`units ${seed}`);
      const { model } = randomProgram(random, 30, 25, { open: 0.1 });
      const plain = cold(model);
      const stretched = rescaled(model, random, 4);
      const { lp, status } = cold(stretched);
      expect(status).toBe(plain.status);
      if (status === "optimal") expectFeasible(stretched, lp.values, plain.lp.objective);
    }
  });

  test("proves programs large enough to be factored many times", () => {
    for (let seed = 0; seed < 3; seed++) {
      const { model } = randomProgram(alea(`large ${seed}`), 400, 350, { open: 0, density: 0.02 });
      const { lp, status } = cold(model);
      expect(lp.pivots).toBeGreaterThan(200);
      expectCertificate(lp, model, status);
    }
  });

  test("takes the same path whether or not it is paused", () => {
    for (let seed = 0; seed < 50; seed++) {
      const { model } = randomProgram(alea(`pause ${seed}`), 30, 30, { open: 0.4 });
      const whole = cold(model);
      const lp = new SparseSimplex(model, new Run());
      let status = "paused";
      for (let calls = 0; status === "paused"; calls++) {
        expect(lp.pivots).toBe(calls);
        status = lp.solve(Infinity, 1);
      }
      expect([status, lp.pivots, lp.values]).toEqual([whole.status, whole.lp.pivots, whole.lp.values]);
    }
  });

  test("stops at a cutoff only with a true bound", () => {
    let stopped = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { model } = randomProgram(alea(`cutoff ${seed}`), 30, 20, { open: 0.05 });
      const whole = cold(model);
      if (whole.status !== "optimal") continue;
      const optimum = whole.lp.objective;
      expect(new SparseSimplex(model, new Run()).solve(optimum + 1e-6, Infinity)).toBe("optimal");
      const lp = new SparseSimplex(model, new Run());
      if (lp.solve(optimum - 2, Infinity) === "cutoff") stopped++;
      expect(lp.objective).toBeGreaterThanOrEqual(optimum - 2);
      expect(lp.objective).toBeLessThan(optimum + 1e-8);
    }
    expect(stopped).toBeGreaterThan(80);
  });

  test("tells a listener of every pivot", () => {
    const { model } = randomProgram(alea("trace"), 80, 30, { open: 0 });
    const events = [];
    const run = new Run();
    run.tracer = { detail: "pivots", emit: (event) => events.push(event) };
    const { lp } = cold({ ...model, columnNames: Array.from(model.cost, (_, column) => `v${column}`) }, run);
    const pivots = events.filter((event) => event.type === "pivot");
    expect(pivots).toHaveLength(lp.pivots);
    expect(pivots[0].entering).toMatch(/^v\d+$/);
    expect(pivots.at(-1).objective).toBeCloseTo(lp.objective, 2);
    expect(events.some((event) => event.type === "flip")).toBe(true);
  });
});

describe("a warm solve", () => {
  test("keeps its certificates through any mix of bounds, rows, checkpoints and saved bases", () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = alea(`warm ${seed}`);
      const { model, point } = randomProgram(random, between(random, 5, 30), between(random, 0, 20), { open: 0.1 });
      const { lp, status: first } = cold(model);
      if (first !== "optimal") continue;
      const open = [];
      let saved = lp.saveBasis();
      const setAll = ({ lower, upper }) => {
        for (const column of point.keys()) lp.setBounds(column, lower[column], upper[column]);
      };
      for (let step = 0; step < 200; step++) {
        const action = between(random, 0, 11);
        if (action < 2) {
          open.push({ lower: lp.lower.slice(), upper: lp.upper.slice(), rows: lp.rowCount, lasting: 0 });
          lp.push();
        } else if (action < 5 && open.length > 0) {
          const checkpoint = open.pop();
          setAll(checkpoint);
          lp.pop();
          expect(lp.rowCount).toBe(checkpoint.rows + checkpoint.lasting);
        } else if (action < 8) {
          const column = between(random, 0, point.length - 1);
          const value = Math.max(lp.lower[column], Math.min(lp.upper[column], point[column] + between(random, -1, 1)));
          lp.setBounds(column, random() < 0.6 ? value : lp.lower[column], random() < 0.6 ? value : lp.upper[column]);
        } else if (action === 8) {
          const life = ["permanent", "removable", "local"][between(random, 0, 2)];
          lp.addRow(randomRow(random, point, 0.5), life);
          if (life !== "local") for (const checkpoint of open) checkpoint.lasting++;
        } else if (action === 9) saved = lp.saveBasis();
        else if (open.length === 0) {
          lp.dropSlackRows(between(random, 0, 2));
          if (random() < 0.7) setAll(model);
          if (action === 10) lp.loadBasis(saved);
        }
        if (random() < 0.2) lp.solve(lp.objective + random(), between(random, 0, 2));
        else if (random() < 0.6) expectCertificate(lp, presentModel(lp, model), lp.solve(Infinity, Infinity));
        const live = new Set(lp.liveColumns.subarray(0, lp.liveCount));
        expect(point.every((_, column) => live.has(column) || lp.lower[column] === lp.upper[column])).toBe(true);
      }
    }
  });

  test("needs no pivot to return to a checkpoint or a saved basis", () => {
    const { model } = randomProgram(alea("return"), 80, 60, { open: 0, density: 0.1 });
    const { lp } = cold(model);
    const { objective } = lp;
    const saved = lp.saveBasis();
    for (let column = 0; column < model.columnCount; column++) {
      if (column % 2 === 0) lp.push();
      lp.setBounds(column, model.upper[column], model.upper[column]);
      lp.solve(Infinity, Infinity);
      lp.setBounds(column, model.lower[column], model.upper[column]);
      if (column % 2 === 0) lp.pop();
      else lp.loadBasis(saved);
      expect(lp.solve(Infinity, 0)).toBe("optimal");
      expect(lp.objective).toBeCloseTo(objective, 8);
    }
  });

  test("gives the row weights that isolate a basic column", () => {
    const random = alea("tableau");
    const model = rescaled(randomProgram(random, 30, 20, { open: 0 }).model, random, 1);
    const { lp } = cold(model);
    const rows = new Int32Array(lp.rowCount);
    const weights = new Float64Array(lp.rowCount);
    const basic = [...model.cost.keys()].filter((column) => lp.tableauWeights(column, rows, weights) >= 0);
    expect(basic.length).toBeGreaterThan(5);
    const row = new Row(model.columnCount);
    for (const column of basic) {
      const sum = new Float64Array(model.columnCount);
      for (let k = lp.tableauWeights(column, rows, weights) - 1; k >= 0; k--) {
        lp.readRow(rows[k], row);
        for (let term = 0; term < row.count; term++) sum[row.columns[term]] += weights[k] * row.values[term];
      }
      for (const other of basic) expect(sum[other]).toBeCloseTo(other === column ? 1 : 0, 9);
    }
  });
});
