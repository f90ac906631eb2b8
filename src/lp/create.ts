/** Picks the simplex method from the model's shape. */
import type { Run } from "../base/run.js";
import { DenseSimplex } from "./dense/simplex.js";
import type { LinearModel } from "./model.js";
import type { Relaxation } from "./relaxation.js";
import { SparseSimplex } from "./sparse/simplex.js";

/** The dense method's work grows as the square of the tight rows, and it stores every zero. */
const MOST_DENSE_ROWS = 200;
const LEAST_DENSITY = 0.3;

/** The method that the options ask for, or else `kind`, or else the one that suits the model. */
export function createRelaxation(model: LinearModel, run: Run, kind = suitedTo(model)): Relaxation {
  const { simplex = "auto" } = run.options;
  const chosen = simplex === "auto" ? kind : simplex;
  run.statistics.simplex = chosen;
  return chosen === "dense" ? new DenseSimplex(model, run) : new SparseSimplex(model, run);
}

function suitedTo({ rowCount, columnCount, rowStart, lower, upper }: LinearModel): Relaxation["kind"] {
  const boxed = !lower.includes(-Infinity) && !upper.includes(Infinity);
  const full = rowStart[rowCount] >= LEAST_DENSITY * rowCount * columnCount;
  return boxed && full && rowCount <= MOST_DENSE_ROWS ? "dense" : "sparse";
}
