/** Checks of an answer on the untouched model. They share nothing with the methods that found it. */
import { firstBrokenRow, type LinearModel, objectiveValue, rowTolerance } from "../lp/model.js";

/** The share of the objective that an optimal LP's prices may leave unexplained, and of its terms that is rounding. */
const UNEXPLAINED = 1e-7;
const ROUNDING = 1e-12;

/** What is wrong with an answer, or undefined if nothing is. */
export function solutionFault(model: LinearModel, values: Float64Array): string | undefined {
  const { lower, upper, integer } = model;
  for (let column = 0; column < model.columnCount; column++) {
    const value = values[column];
    const tolerance = rowTolerance(value);
    const within = Number.isFinite(value) && value >= lower[column] - tolerance && value <= upper[column] + tolerance;
    if (within && (!integer[column] || Number.isInteger(value))) continue;
    return `variable "${model.columnNames?.[column]}" is ${value}, ${within ? "which is not whole" : "outside its bounds"}`;
  }
  const row = firstBrokenRow(model, values);
  return row < 0 ? undefined : `row "${model.rowNames?.[row]}" is broken`;
}

/** The answer with each value moved inside its bounds, unless that breaks a row. */
export function tidied(model: LinearModel, values: Float64Array): Float64Array {
  const inside = values.map((value, column) => Math.max(model.lower[column], Math.min(model.upper[column], value)));
  return solutionFault(model, inside) === undefined ? inside : values;
}

/**
 * Whether row prices show an LP's answer to be optimal, by complementary slackness: a row with a price, or a variable
 * with a reduced cost, must be at the limit that the sign points to. Each miss counts as the price times the distance
 * to that limit, which is taken as no more than the value's own size, since a limit may be infinite.
 */
export function pricesAgree(model: LinearModel, values: Float64Array, duals: Float64Array): boolean {
  const { rowStart, rowColumn, rowValue } = model;
  const reducedCosts = model.cost.slice();
  let unexplained = 0;
  let size = 0;
  for (let row = 0; row < model.rowCount; row++) {
    if (duals[row] === 0) continue;
    let activity = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      reducedCosts[rowColumn[k]] -= duals[row] * rowValue[k];
      activity += rowValue[k] * values[rowColumn[k]];
      size += Math.abs(duals[row] * rowValue[k]) * Math.max(1, Math.abs(values[rowColumn[k]]));
    }
    unexplained += miss(duals[row], activity, model.rowLower[row], model.rowUpper[row]);
  }
  for (let column = 0; column < model.columnCount; column++) {
    unexplained += miss(reducedCosts[column], values[column], model.lower[column], model.upper[column]);
  }
  return unexplained <= UNEXPLAINED * Math.max(1, Math.abs(objectiveValue(model, values))) + ROUNDING * size;
}

function miss(price: number, value: number, lower: number, upper: number): number {
  const distance = price > 0 ? value - lower : upper - value;
  return Math.abs(price) * Math.max(0, Math.min(distance, Math.max(1, Math.abs(value))));
}
