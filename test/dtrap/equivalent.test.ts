import { expect, test } from "vitest";
import { deterministicEquivalent } from "../../src/dtrap/equivalent.js";
import { readMps } from "../../src/formats/model/mps-reader.js";
import { writeMps } from "../../src/formats/model/mps-writer.js";
import { solveModel } from "../../src/general/solve.js";
import { enumerate } from "../support/oracle.js";
import { randomFeatures, randomProblem } from "../support/problems.js";

/** Each entry as "row column value", sorted. */
function entriesOf(lines, transposed) {
  const entries = [];
  let line = 0;
  for (const { indices, values, count } of lines) {
    for (let k = 0; k < count; k++)
      entries.push((transposed ? [indices[k], line] : [line, indices[k]]).concat(values[k]).join(" "));
    line++;
  }
  return entries.sort();
}

test("has the problem's optimum, in every variant", () => {
  for (let seed = 0; seed < 200; seed++) {
    // A general solver's tolerances, times a population of a billion, are too coarse for this comparison.
    const problem = randomProblem(
      seed,
      randomFeatures(seed).filter((feature) => feature !== "wide"),
    );
    const text = [...writeMps(deterministicEquivalent(problem))].join("");
    const { objective } = solveModel(readMps(text), { gap: 0 });
    const [best] = enumerate(problem);
    expect(objective, `seed ${seed}`).toEqual(best ? expect.closeTo(best.objective, 4) : null);
  }
});

test("its rows and its columns are the same matrix", () => {
  for (let seed = 0; seed < 60; seed++) {
    const model = deterministicEquivalent(randomProblem(seed));
    expect(entriesOf(model.rows(), false)).toEqual(entriesOf(model.columns(), true));
  }
});

test("they stay the same when the rows take more than one block of scenarios", () => {
  const sites = Array.from({ length: 4300 }, (_, k) => ({
    id: `s${k}`,
    population: 9,
    cost: 1,
    tpr: 0.5,
    tnr: 0.5,
    proportion: 0.5,
  }));
  const model = deterministicEquivalent({ sites, minDetected: 1, maxCleared: 5, budget: 3 });
  const sums = new Float64Array(model.rowCount);
  for (const { indices, values, count } of model.columns())
    for (let k = 0; k < count; k++) sums[indices[k]] += values[k];
  const byRows = Array.from(model.rows(), ({ values, count }) => values.subarray(0, count).reduce((a, b) => a + b));
  expect(byRows).toEqual([...sums]);
});
