import { describe, expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { Run } from "../../../src/base/run.js";
import { DenseSimplex } from "../../../src/lp/dense/simplex.js";
import { Row, RowList } from "../../../src/lp/model.js";
import { SparseSimplex } from "../../../src/lp/sparse/simplex.js";
import { between, expectCertificate, presentModel, randomProgram, randomRow } from "../../support/linear.js";

describe.each(["auto", "plain"])("with %s kernels", (kernels) => {
  const open = (model) => new DenseSimplex(model, new Run({ kernels }));

  test("each status has its certificate", () => {
    const seen = new Set();
    for (let seed = 0; seed < 300; seed++) {
      const random = alea(`dense ${seed}`);
      const shape = { open: seed % 2 ? 0.2 : 0, slips: seed % 3 ? 0 : 0.2, density: 0.6 };
      const { model } = randomProgram(random, between(random, 1, 40), between(random, 0, 40), shape);
      const lp = open(model);
      const status = lp.solve(Infinity, Infinity);
      seen.add(status);
      if (status === "unbounded") expect(new SparseSimplex(model, new Run()).solve(Infinity, Infinity)).toBe(status);
      else expectCertificate(lp, model, status);
      lp.release();
    }
    expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  test("a cutoff ends a solve only with a true bound", () => {
    let early = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { model } = randomProgram(alea(`cutoff ${seed}`), 20, 20, { open: 0 });
      const [whole, cut] = [open(model), open(model)];
      expect(whole.solve(Infinity, Infinity)).toBe("optimal");
      if (cut.solve(whole.objective - 2, Infinity) === "cutoff") early++;
      expect(cut.objective).toBeGreaterThanOrEqual(whole.objective - 2);
      expect(cut.objective).toBeLessThanOrEqual(whole.objective + 1e-9);
      for (const lp of [whole, cut]) lp.release();
    }
    expect(early).toBeGreaterThan(50);
  });

  test("certificates survive any mix of bounds, rows and checkpoints", () => {
    for (let seed = 0; seed < 25; seed++) {
      const random = alea(`warm ${seed}`);
      const { model, point } = randomProgram(random, between(random, 5, 50), between(random, 0, 10), { open: 0 });
      const lp = open(model);
      const checkpoints = [];
      const restore = ({ lower, upper }) => {
        for (const column of point.keys()) lp.setBounds(column, lower[column], upper[column]);
      };
      for (let step = 0; step < 200; step++) {
        const action = between(random, 0, 9);
        const column = between(random, 0, point.length - 1);
        if (action < 2) {
          checkpoints.push({ lower: lp.lower.slice(), upper: lp.upper.slice() });
          lp.push();
        } else if (action < 4 && checkpoints.length > 0) {
          restore(checkpoints.pop());
          lp.pop();
        } else if (action < 7) {
          const value = Math.max(lp.lower[column], Math.min(lp.upper[column], point[column] + between(random, -1, 1)));
          lp.setBounds(column, value, random() < 0.7 ? value : lp.upper[column]);
        } else if (action < 9) {
          // Enough rows to fill the pool, so that stale ones are replaced.
          for (let k = 0; k < 6; k++) lp.addRow(randomRow(random, point, 0.7), k % 3 ? "removable" : "local");
        } else {
          restore(checkpoints.at(-1) ?? model);
          if (checkpoints.length === 0) lp.dropSlackRows(between(random, 0, 20));
        }
        if (random() < 0.2) lp.solve(lp.objective + random(), between(random, 0, 2));
        else if (random() < 0.4) {
          const status = lp.solve(Infinity, Infinity);
          expectCertificate(lp, presentModel(lp, model), status);
        }
      }
    }
  });

  test("a local row goes with its checkpoint, and fixed columns retire and come back", () => {
    const { model } = randomProgram(alea("local"), 12, 0, { open: 0 });
    const lp = open(model);
    lp.solve(Infinity, Infinity);
    const { objective, liveCount } = lp;
    const column = lp.liveColumns[0];
    lp.push();
    lp.setBounds(column, model.lower[column], model.lower[column]);
    lp.solve(Infinity, Infinity);
    expect(lp.liveCount).toBe(liveCount - 1);
    const never = new Row(12);
    never.reset(1, Infinity);
    lp.addRow(never, "local");
    expect(lp.solve(Infinity, Infinity)).toBe("infeasible");
    lp.setBounds(column, model.lower[column], model.upper[column]);
    lp.pop();
    expect([lp.solve(Infinity, Infinity), lp.objective, lp.liveCount]).toEqual(["optimal", objective, liveCount]);
  });

  test("a wholly degenerate assignment problem ends, past the first inverse's size", () => {
    const size = 40;
    const rows = new RowList();
    for (let line = 0; line < 2 * size; line++) {
      for (let k = 0; k < size; k++) rows.push(line < size ? line * size + k : k * size + line - size, 1);
      rows.close(1, 1);
    }
    const zeros = new Float64Array(size * size);
    const ones = zeros.map(() => 1);
    const model = { ...rows.build(), columnCount: zeros.length, cost: zeros, offset: 0, lower: zeros, upper: ones };
    const lp = open(model);
    expectCertificate(lp, model, lp.solve(Infinity, Infinity));
    expect(lp.pivots).toBeGreaterThan(60);
  });
});

test("both kernel sets take the same pivots to the same point, bit for bit", () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = alea(`twins ${seed}`);
    const { model } = randomProgram(random, between(random, 1, 60), between(random, 1, 60), { open: 0.05 });
    const [simd, plain] = ["auto", "plain"].map((kernels) => {
      const lp = new DenseSimplex(model, new Run({ kernels }));
      const status = lp.solve(Infinity, Infinity);
      lp.release();
      return [status, lp.pivots, lp.objective + 0, lp.values.map((value) => value + 0)];
    });
    expect(simd).toEqual(plain);
  }
});
