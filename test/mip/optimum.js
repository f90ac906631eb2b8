import { Run } from "../../src/base/run.js";
import { SparseSimplex } from "../../src/lp/sparse/simplex.js";
import { enumerate } from "./models.js";

/** The optimal point of a model's relaxation, if it has one. */
export function relaxedPoint(model) {
  const lp = new SparseSimplex(model, new Run());
  return lp.solve(Infinity, Infinity) === "optimal" ? lp.values : undefined;
}

/** By enumeration of the integer columns, with one plain simplex solve for each of their values if there are others. */
export function optimumOf(model) {
  return enumerate(model, model.integer.includes(0) ? relaxedPoint : undefined);
}
