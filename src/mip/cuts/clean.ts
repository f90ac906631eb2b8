/**
 * Makes a cut safe for the simplex: no fixed columns, no coefficient that is tiny beside the largest, a size near 1.
 * A computed coefficient is wrong in its last digits, which matters where its column can be huge, so the cut's limit is
 * moved out by as much as that could amount to.
 *
 * Invariant: every integral point within the bounds that meets the cut as given meets the cleaned one.
 */
import { FEASIBILITY, NEGLIGIBLE_CUT_ERROR, SUM_ROUNDING } from "../../base/tolerances.js";
import type { Row } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";

/** The least ratio of a coefficient to the largest. A wider cut would make the basis ill-conditioned. */
const LEAST_RATIO = 1e-6;
/** Integral coefficients up to this are left unscaled, so that covers stay readable. */
const LARGEST_INTEGRAL = 100;
/** Beyond this, the limit's own rounding nears the simplex's tolerance. */
const LARGEST_LIMIT = 1e8;

/** The size that a column can have in a solution: that of its bounds, or where it lacks one, of its present value. */
export function magnitudeOf(lower: number, upper: number, value: number): number {
  return Math.max(Math.abs(lower > -Infinity ? lower : value), Math.abs(upper < Infinity ? upper : value));
}

/** Writes the finite side of `cut` into `into` as Σ ≤ upper. False if it cannot be made safe, or cuts nothing off. */
export function cleanCut(cut: Row, search: SearchContext, into: Row): boolean {
  const { rootLower: lower, rootUpper: upper } = search;
  const { integer } = search.model;
  const point = search.lp.values;
  const sign = cut.upper < Infinity ? 1 : -1;
  let size = 0;
  into.reset(-Infinity, sign > 0 ? cut.upper : -cut.lower);
  for (let k = 0; k < cut.count; k++) {
    const column = cut.columns[k];
    size += Math.abs(cut.values[k]) * magnitudeOf(lower[column], upper[column], point[column]);
    if (lower[column] === upper[column]) into.upper -= sign * cut.values[k] * lower[column];
    else into.push(column, sign * cut.values[k]);
  }
  if (!strengthen(into, integer, lower, upper)) return false;

  const { columns, values, count } = into;
  let largest = 0;
  for (let k = 0; k < count; k++) largest = Math.max(largest, Math.abs(values[k]));
  if (SUM_ROUNDING * size > NEGLIGIBLE_CUT_ERROR * largest) into.upper += SUM_ROUNDING * size;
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
  if (integral) into.upper = Math.floor(into.upper + FEASIBILITY);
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
  if (!(excess > FEASIBILITY)) return false;
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    const value = values[k];
    if (!integer[column] || Math.abs(value) <= excess + FEASIBILITY) continue;
    values[k] = Math.sign(value) * excess;
    row.upper -= (value - values[k]) * (value > 0 ? upper[column] : lower[column]);
  }
  return true;
}
