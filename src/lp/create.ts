/** Picks the simplex method from the model's shape. */
import type { Run } from "../base/run.js";
import { DenseSimplex } from "./dense/simplex.js";
import type { LinearModel } from "./model.js";
import type { Relaxation } from "./relaxation.js";

export function createRelaxation(model: LinearModel, run: Run): Relaxation {
  return new DenseSimplex(model, run);
}
