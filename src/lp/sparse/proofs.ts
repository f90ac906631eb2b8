/**
 * Checks of what the simplex is about to claim. Each works from the program's own data, so that no error in the
 * factor or in the updated values can make a false claim pass.
 *
 * Both proofs rest on one fact. For any row weights y, every feasible point has yᵀ[A I]x = 0, and so
 * c·x = (c − [A I]ᵀy)·x, which is at least the sum of each term's least value between its variable's bounds.
 * That is a bound on the optimum; with c = 0, a positive bound proves that no point is feasible (Farkas).
 */
import { rowTolerance } from "../model.js";
import { BASIC, type Basis } from "./basis/basis.js";
import { DUAL_TOLERANCE, type Program } from "./program.js";
import type { SparseVector } from "./vector.js";

/** The share of a sum's terms that rounding may have added to it. */
const ROUNDING = 1e-13;
/** The share of the largest weight below which a combined row's coefficient cannot be told from 0. */
const LOST_COEFFICIENT = 1e-11;

/** Whether `sign` times these row weights combine the rows into one that misses every point by over `margin`. */
export function provesInfeasible(program: Program, weights: SparseVector, sign: number, margin: number): boolean {
  const { columns, lower, upper, variableCount } = program;
  let largest = 0;
  for (let k = 0; k < weights.count; k++) largest = Math.max(largest, Math.abs(weights.values[weights.indices[k]]));
  let least = 0;
  let size = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    if (lower[variable] === 0 && upper[variable] === 0) continue;
    const coefficient = -sign * columns.dot(variable, weights.values);
    if (coefficient === 0) continue;
    let bound = coefficient > 0 ? lower[variable] : upper[variable];
    if (Math.abs(coefficient) <= LOST_COEFFICIENT * largest && !Number.isFinite(bound)) {
      bound = Math.max(lower[variable], Math.min(upper[variable], 0));
    }
    least += coefficient * bound;
    size += Math.abs(coefficient * bound);
  }
  return least > margin + ROUNDING * size;
}

/** The bound that the basis's prices for the true costs put on the optimum; −Infinity if they put none. */
export function provedBound(basis: Basis): number {
  const { columns, cost, lower, upper, dualTolerance, variableCount } = basis.program;
  const { state, value } = basis;
  const prices = basis.computePrices(cost);
  let least = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    if (lower[variable] === 0 && upper[variable] === 0) continue;
    const reducedCost = cost[variable] - columns.dot(variable, prices);
    if (reducedCost === 0) continue;
    let bound = reducedCost > 0 ? lower[variable] : upper[variable];
    if (Math.abs(reducedCost) <= dualTolerance[variable] && !Number.isFinite(bound)) {
      bound = state[variable] === BASIC ? Math.max(lower[variable], Math.min(upper[variable], 0)) : value[variable];
    }
    least += reducedCost * bound;
  }
  return least;
}

/** Whether the updated values still meet the equations, and the updated prices still price basic columns at 0. */
export function isAccurate(basis: Basis): boolean {
  const { columnCount, rowCount, primalTolerance } = basis.program;
  const { basic, byRow } = basis;
  basis.measureResiduals();
  for (let row = 0; row < rowCount; row++) {
    if (!(Math.abs(byRow[row]) <= primalTolerance[columnCount + row])) return false;
    if (basic[row] < columnCount && !(Math.abs(basis.priceColumn(basic[row])) <= 0.1 * DUAL_TOLERANCE)) return false;
  }
  return true;
}

/** Whether the point meets each row as a solution must, in the model's units, but for the rounding of the row's sum. */
export function meetsRows(basis: Basis): boolean {
  const { columnCount, rowCount, rows, lower, upper, unit } = basis.program;
  const { value } = basis;
  for (let row = 0; row < rowCount; row++) {
    const logical = columnCount + row;
    let sum = 0;
    let size = 0;
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++) {
      const term = rows.value[k] * value[rows.index[k]];
      sum -= term;
      size += Math.abs(term);
    }
    const excess = Math.max(lower[logical] - sum, sum - upper[logical]) - ROUNDING * size;
    if (!(excess * unit[logical] <= rowTolerance(sum * unit[logical]))) return false;
  }
  return true;
}
