import { expect, test } from "vitest";
import { Run } from "../../../src/base/run.js";
import { finish } from "../../../src/base/steps.js";
import { createRelaxation } from "../../../src/lp/create.js";
import { Search } from "../../../src/mip/search/search.js";
import { generalStrategy } from "../../../src/mip/strategy.js";
import { modelOf, randomModel } from "../models.js";
import { optimumOf } from "../optimum.js";

const FAMILIES = ["cover", "gomory", "rounding-cut", "clique", "implied-bound"];
/** With these off, the bounds at depth 0 keep every optimum. */
const disable = ["reduced-cost-fixing", "strong-branching"];

function search(model, run, audit = undefined) {
  const found = new Search(model, createRelaxation(model, run), generalStrategy(model, run, { audit }), run);
  finish(found.solve());
  return found;
}

test.each(["dense", "sparse"])("every cut keeps a known optimum, on the %s simplex", (simplex) => {
  const born = Object.fromEntries(FAMILIES.map((family) => [family, 0]));
  for (let seed = 0; seed < 150; seed++) {
    const model = randomModel(seed, seed % 2 === 0 ? { integers: 4, continuous: 5 } : { integers: 10 });
    const { values } = optimumOf(model);
    if (values === undefined) continue;
    search(model, new Run({ gap: 0, simplex, disable }), (cut, family) => {
      born[family]++;
      let activity = 0;
      for (let k = 0; k < cut.count; k++) activity += cut.values[k] * values[cut.columns[k]];
      expect(activity, `${family} at seed ${seed}`).toBeLessThanOrEqual(cut.upper + 1e-7);
    });
  }
  for (const family of FAMILIES) expect(born[family], family).toBeGreaterThan(5);
});

test("a clique cut settles a triangle at the root, and is traced and credited", () => {
  const columns = [0, 1, 2].map(() => [-1.5, 0, 1, true]);
  const rows = [
    [1, 1, 0],
    [0, 1, 1],
    [1, 0, 1],
  ].map((row) => [row, -Infinity, 1]);
  const others = FAMILIES.filter((family) => family !== "clique");
  const run = new Run({ disable: [...others, "rounding"] });
  const events = [];
  run.tracer = { detail: "search", emit: (event) => events.push(event) };
  expect(search({ ...modelOf(columns, rows), columnNames: ["a", "b", "c"] }, run).nodes).toBe(1);
  const cuts = events.filter((event) => event.type === "cut");
  expect(cuts).toMatchObject([{ family: "clique", violation: expect.closeTo(0.5, 9), row: { upper: 1 } }]);
  expect(Object.fromEntries(cuts[0].row.terms)).toEqual({ a: 1, b: 1, c: 1 });
  expect(run.statistics.techniques.clique).toEqual({ count: 1, gain: expect.closeTo(0.75, 9) });
});
