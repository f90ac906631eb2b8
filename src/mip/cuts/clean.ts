/**
 * Makes a cut safe for the simplex: no fixed columns, no coefficient that is tiny beside the largest, a size near 1.
 *
 * Invariant: every integral point within the bounds that meets the cut as given meets the cleaned one.
 */
import type { Row } from "../../lp/model.js";

/** The least ratio of a coefficient to the largest. */
const LEAST_RATIO = 1e-6;
/** Whole coefficients up to this are left unscaled, so that covers stay readable. */
const LARGEST_INTEGRAL = 100;
const LARGEST_LIMIT = 1e8;
const MARGIN = 1e-6;

/** Writes the finite side of `cut` into `into` as Σ ≤ upper. False if it cannot be made safe, or cuts nothing off. */
export function cleanCut(cut: Row, integer: Uint8Array, lower: Float64Array, upper: Float64Array, into: Row): boolean {
  const sign = cut.upper < Infinity ? 1 : -1;
  into.reset(-Infinity, sign > 0 ? cut.upper : -cut.lower);
  for (let k = 0; k < cut.count; k++) {
    const column = cut.columns[k];
    if (lower[column] === upper[column]) into.upper -= sign * cut.values[k] * lower[column];
    else into.push(column, sign * cut.values[k]);
  }
  if (!strengthen(into, integer, lower, upper)) return false;

  const { columns, values, count } = into;
  let largest = 0;
  for (let k = 0; k < count; k++) largest = Math.max(largest, Math.abs(values[k]));
  let integral = largest <= LARGEST_INTEGRAL;
  into.count = 0;
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    const value = values[k];
    if (Math.abs(value) < LEAST_RATIO * largest) into.upper -= value * (value > 0 ? lower[column] : upper[column]);
    else {
      into.push(column, value);
      integral &&= integer[column] === 1 && Number.isInteger(value);
    }
  }
  if (integral) into.upper = Math.floor(into.upper + MARGIN);
  else {
    // A power of two scales without rounding.
    const scale = 2 ** -Math.floor(Math.log2(largest));
    for (let k = 0; k < into.count; k++) values[k] *= scale;
    into.upper *= scale;
  }
  return into.count > 0 && Math.abs(into.upper) < LARGEST_LIMIT;
}

/** If the row's activity can pass its limit by at most e, one step of an integral variable need count for no more than e. */
function strengthen(row: Row, integer: Uint8Array, lower: Float64Array, upper: Float64Array): boolean {
  const { columns, values, count } = row;
  let excess = -row.upper;
  for (let k = 0; k < count; k++) excess += values[k] * (values[k] > 0 ? upper[columns[k]] : lower[columns[k]]);
  if (!(excess > MARGIN)) return false;
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    const value = values[k];
    if (!integer[column] || Math.abs(value) <= excess + MARGIN) continue;
    values[k] = Math.sign(value) * excess;
    row.upper -= (value - values[k]) * (value > 0 ? upper[column] : lower[column]);
  }
  return true;
}
