/**
 * The certificate behind each status of a linear program, checked on the untouched model and in its own units.
 *
 * - *Feasible*: a point that meets every row and bound.
 * - *Optimal*: that point, and row prices y. With the reduced costs d = c − Aᵀy, every point has c·x = y·(Ax) + d·x.
 *   Each term is at least its value at one of its limits, so their sum bounds the optimum, however y was found.
 * - *Infeasible*: row weights for which that bound is positive when c = 0, since no point has 0 > 0 (Farkas's lemma).
 * - *Unbounded*: a feasible point, and a ray along which the cost falls and no row or bound is ever reached.
 *
 * A sum that should cancel never quite does, and the smallest leftover times an infinite bound would prove nothing. So a
 * sum within `CANCELLED_SHARE` of its own terms counts as 0. No test compares one row or column with another, so no
 * choice of units can hide a fault, and a large cost cannot hide a small one.
 * Reference: Neumaier and Shcherbina, Mathematical Programming 99, 2004.
 */
import {
  CANCELLED_GAP,
  CANCELLED_SHARE,
  DUAL_TOLERANCE,
  LENIENT_GAP,
  LP_GAP,
  PROOF_ROUNDING,
  REACH,
  SUM_ROUNDING,
  sumTolerance,
} from "../base/tolerances.js";
import { copyOf, zeros } from "../kernels/heap.js";
import { CompensatedSum } from "./compensated.js";
import { columnName, firstBrokenRow, type LinearModel } from "./model.js";

/** What is wrong with a solution, or undefined if nothing is. */
export function solutionFault(model: LinearModel, values: Float64Array): string | undefined {
  const { lower, upper, integer } = model;
  for (let column = 0; column < model.columnCount; column++) {
    const value = values[column];
    const tolerance = sumTolerance(integer[column] ? 0 : Math.abs(value));
    const within = Number.isFinite(value) && value >= lower[column] - tolerance && value <= upper[column] + tolerance;
    if (within && (!integer[column] || Number.isInteger(value))) continue;
    return `variable "${columnName(model, column)}" is ${value}, ${within ? "which is not whole" : "outside its bounds"}`;
  }
  const row = firstBrokenRow(model, values);
  return row < 0 ? undefined : `row "${model.rowNames?.[row] ?? row + 1}" is broken`;
}

/** Whether some row or variable has a lower limit above its upper one, which needs no further proof. */
export function hasCrossedLimits({ lower, upper, rowLower, rowUpper }: LinearModel): boolean {
  return anyCrossed(lower, upper) || anyCrossed(rowLower, rowUpper);
}

function anyCrossed(lower: Float64Array, upper: Float64Array): boolean {
  for (let k = 0; k < lower.length; k++) {
    if (lower[k] > upper[k] || lower[k] === Infinity || upper[k] === -Infinity) return true;
  }
  return false;
}

/**
 * Whether row prices prove that nothing beats a feasible point by more than `LP_GAP`.
 * `lenient` also counts a reduced cost within `DUAL_TOLERANCE` as 0, as most solvers do, and forgives more
 * of the objective's own rounding. That is evidence, but no proof.
 */
export function provesOptimal(
  model: LinearModel,
  values: Float64Array,
  prices: Float64Array,
  lenient = false,
): boolean {
  const { cost, offset } = model;
  const objective = new CompensatedSum();
  objective.start(0);
  let leastCost = Infinity;
  let largestCost = 0;
  for (let column = 0; column < cost.length; column++) {
    if (cost[column] === 0) continue;
    objective.add(cost[column] * values[column]);
    leastCost = Math.min(leastCost, Math.abs(cost[column]));
    largestCost = Math.max(largestCost, Math.abs(cost[column]));
  }
  const bound = safeBound(model, cost, prices, values, PROOF_ROUNDING, lenient ? DUAL_TOLERANCE : 0);
  // An objective near 0 is measured against what a unit of a variable costs.
  const scale = Math.max(Math.abs(objective.value + offset), leastCost, Math.min(1, largestCost + objective.size));
  const rounding = Math.min(SUM_ROUNDING * objective.size, (lenient ? LENIENT_GAP : CANCELLED_GAP) * scale);
  return objective.value - bound <= (lenient ? CANCELLED_GAP : LP_GAP) * scale + rounding;
}

/** Whether the rows, each times its weight, add up to one that no point within the bounds can meet. */
export function provesInfeasible(model: LinearModel, weights: Float64Array): boolean {
  const { columnCount, lower, upper } = model;
  const nearZero = lower.map((bound, column) => Math.max(bound, Math.min(upper[column], 0)));
  return safeBound(model, zeros(columnCount), weights, nearZero, SUM_ROUNDING, 0) > 0;
}

/** Whether the objective falls along a ray that no bound and no row ever stops. */
export function provesRay(model: LinearModel, ray: Float64Array): boolean {
  const { rowStart, rowColumn, rowValue } = model;
  const isOpen = (move: number, lower: number, upper: number) => (move > 0 ? upper : -lower) === Infinity;
  const sum = new CompensatedSum();
  for (let row = 0; row < model.rowCount; row++) {
    sum.start(0);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sum.add(rowValue[k] * ray[rowColumn[k]]);
    const cancelled = Math.abs(sum.value) <= CANCELLED_SHARE * sum.size;
    if (!cancelled && !isOpen(sum.value, model.rowLower[row], model.rowUpper[row])) return false;
  }
  sum.start(0);
  for (let column = 0; column < model.columnCount; column++) {
    if (ray[column] !== 0 && !isOpen(ray[column], model.lower[column], model.upper[column])) return false;
    sum.add(model.cost[column] * ray[column]);
  }
  return sum.value < -CANCELLED_SHARE * sum.size;
}

/**
 * The header's bound on cost·x, less `rounding` times the size of its terms. A reduced cost that counts as 0 is taken at
 * the point `near`, and charged for a move of `REACH` times that point's size.
 */
function safeBound(
  model: LinearModel,
  cost: Float64Array,
  prices: Float64Array,
  near: Float64Array,
  rounding: number,
  negligible: number,
): number {
  const { columnCount, rowStart, rowColumn, rowValue, lower, upper } = model;
  const reducedCosts = copyOf(cost);
  const sizes = zeros(columnCount);
  const largestEntry = zeros(columnCount);
  const bound = new CompensatedSum();
  bound.start(0);
  for (let row = 0; row < model.rowCount; row++) {
    const price = prices[row];
    const limit = price > 0 ? model.rowLower[row] : model.rowUpper[row];
    // Any prices will do, so one that no limit supports is left out.
    if (price === 0 || !Number.isFinite(limit)) continue;
    bound.add(price * limit);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = rowColumn[k];
      reducedCosts[column] -= price * rowValue[k];
      sizes[column] += Math.abs(price * rowValue[k]);
      largestEntry[column] = Math.max(largestEntry[column], Math.abs(rowValue[k]));
    }
  }
  let termSizes = bound.size;
  for (let column = 0; column < columnCount; column++) {
    const reducedCost = reducedCosts[column];
    const size = sizes[column] + Math.abs(cost[column]);
    let value = reducedCost > 0 ? lower[column] : upper[column];
    if (Math.abs(reducedCost) <= CANCELLED_SHARE * size + negligible) {
      const reach = REACH * Math.max(Math.abs(near[column]), 1 / Math.max(1, largestEntry[column]));
      bound.add(-Math.abs(reducedCost) * Math.min(reach, Math.abs(value - near[column])));
      value = near[column];
    }
    bound.add(reducedCost * value);
    termSizes += size * Math.abs(value);
  }
  return bound.value - rounding * termSizes;
}
