/** Picks the simplex method from the model's shape and the sizes of its numbers. */
import type { Run } from "../base/run.js";
import { DenseSimplex } from "./dense/simplex.js";
import type { LinearModel } from "./model.js";
import type { Relaxation } from "./relaxation.js";
import { SparseSimplex } from "./sparse/simplex.js";

type Method = Relaxation["kind"];

/** The dense method's work grows as the square of the tight rows, and it stores every zero. */
const MOST_DENSE_ROWS = 200;
const LEAST_DENSITY = 0.3;
/**
 * The dense method scales no column and refines nothing. It stays truthful on any numbers, but may prove little once a
 * limit is larger than this, or the costs or the coefficients span more.
 */
const WIDEST_DENSE_SPAN = 1e7;

export function createRelaxation(model: LinearModel, run: Run): Relaxation {
  const chosen = methodFor(model, run);
  run.statistics.simplex = chosen;
  return chosen === "dense" ? new DenseSimplex(model, run) : new SparseSimplex(model, run);
}

/** The method that the options ask for, or else the one that suits the model. */
export function methodFor(model: LinearModel, run: Run): Method {
  const { simplex = "auto" } = run.options;
  const dense = simplex === "auto" ? hasDenseShape(model) : simplex === "dense";
  return dense && hasModestNumbers(model) && !mayHideRay(model) ? "dense" : "sparse";
}

function hasDenseShape({ rowCount, columnCount, rowStart, lower, upper }: LinearModel): boolean {
  const full = rowStart[rowCount] >= LEAST_DENSITY * rowCount * columnCount;
  return full && rowCount <= MOST_DENSE_ROWS && !lower.includes(-Infinity) && !upper.includes(Infinity);
}

/** The dense method can take a faint ray for noise. An LP's verdict is checked afterwards, but a search's nodes are not. */
function mayHideRay({ cost, lower, upper, integer }: LinearModel): boolean {
  const isOpen = (value: number, column: number) =>
    value !== 0 && (value < 0 ? upper[column] : -lower[column]) === Infinity;
  return integer.includes(1) && cost.some(isOpen);
}

function hasModestNumbers({ cost, lower, upper, rowLower, rowUpper, rowValue }: LinearModel): boolean {
  const limits = [lower, upper, rowLower, rowUpper];
  return (
    [cost, rowValue].every((values) => isModest(values, Infinity)) && limits.every((values) => isModest(values, 1))
  );
}

/** Compares the largest finite size with the least one that is not 0, or with `unit` if that is finite. */
function isModest(values: Float64Array, unit: number): boolean {
  let least = Infinity;
  let most = 0;
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size > most && size < Infinity) most = size;
    if (size < least && size > 0) least = size;
  }
  return most <= WIDEST_DENSE_SPAN * (unit < Infinity ? unit : least);
}
