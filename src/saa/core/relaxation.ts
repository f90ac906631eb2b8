/** Picks the simplex method for a sampled program. A browser bundle gets relaxation.lean.ts in its place. */
import type { Run } from "../../base/run.js";
import { createRelaxation } from "../../lp/create.js";
import type { LinearModel } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";

export function sampledRelaxation(model: LinearModel, run: Run, manyRows: boolean): Relaxation {
  return createRelaxation(model, run, manyRows ? "sparse" : "dense");
}
