/**
 * Reductions that look at one row, through the least and the most that its activity can be within the bounds
 * (Brearley, Mitra and Williams, 1975; Savelsbergh, 1994). None changes the set of solutions.
 */
import { FAR_BOUND, FEASIBILITY, LAST_DIGITS, NEGLIGIBLE_EXCESS } from "../../base/tolerances.js";
import { CompensatedSum } from "../../lp/compensated.js";
import { divideIntegralRow, findImpliedInteger } from "./integrality.js";
import { NONE } from "./links.js";
import type { Workspace } from "./workspace.js";

/** A bound of wide range is tightened only by this share of it, or rows could trade small steps for ever. */
const LEAST_SHARE = 0.05;
const LEAST_STEP = 1e-3;
/** A coefficient is worth shrinking only if it is larger than it need be by this share. */
const LEAST_SHRINKING = 1e-6;

/** `continuousToo` lets the row tighten continuous bounds, which helps integer reasoning but hides free columns. */
export function reduceRow(space: Workspace, row: number, continuousToo: boolean): void {
  const { rowLower, rowUpper } = space;
  const activity = space.activity(row);
  const least = activity.infiniteBelow > 0 ? -Infinity : activity.least;
  const most = activity.infiniteAbove > 0 ? Infinity : activity.most;
  const lower = rowLower[row];
  const upper = rowUpper[row];
  const tolerance = space.tolerance(row, activity.size);
  if (Math.max(least, lower) > upper + tolerance || most < lower - tolerance) {
    space.infeasible = true;
    return;
  }
  const size = space.rows.size[row];
  const needsLower = least < lower - NEGLIGIBLE_EXCESS;
  const needsUpper = most > upper + NEGLIGIBLE_EXCESS;
  if (size === 0 || (!needsLower && !needsUpper)) space.removeRow(row);
  else if (size === 1) turnIntoBounds(space, row);
  else if (least >= upper && forcesExactly(space, row, -1)) force(space, row, -1);
  else if (most <= lower && forcesExactly(space, row, 1)) force(space, row, 1);
  else {
    // An equation is worth more than an inequality, even when half of it is idle.
    if (lower < upper && ((!needsLower && lower > -Infinity) || (!needsUpper && upper < Infinity))) {
      space.setLimits(row, needsLower ? lower : -Infinity, needsUpper ? upper : Infinity);
    }
    if (!space.mixed) return;
    tightenBounds(space, row, continuousToo);
    if (!divideIntegralRow(space, row) && lower === upper) findImpliedInteger(space, row);
    if (rowLower[row] === -Infinity) strengthen(space, row, 1);
    else if (rowUpper[row] === Infinity) strengthen(space, row, -1);
  }
}

/** The size of the limit with the tighter tolerance, or 0 for a free row. */
function smallerLimit({ rowLower, rowUpper }: Workspace, row: number): number {
  const size = Math.min(Math.abs(rowLower[row]), Math.abs(rowUpper[row]));
  return size < Infinity ? size : 0;
}

/** A row with one entry is a pair of bounds. If the column ends on one of those, it is basic in the row's place. */
function turnIntoBounds(space: Workspace, row: number): void {
  const entry = space.rows.first[row];
  const column = space.columns.owner[entry];
  const a = space.value[entry];
  const lower = (a > 0 ? space.rowLower[row] : space.rowUpper[row]) / a;
  const upper = (a > 0 ? space.rowUpper[row] : space.rowLower[row]) / a;
  const oldLower = space.lower[column];
  const oldUpper = space.upper[column];
  const limit = smallerLimit(space, row);
  space.narrow(column, lower, upper, space.tolerance(row, limit) / Math.abs(a));
  space.removeRow(row);
  if (space.mixed) return;
  const slack = space.columnCount + row;
  space.log.push(({ values, basic }) => {
    const value = values[column];
    const held = lower === upper || (lower > oldLower && value <= lower) || (upper < oldUpper && value >= upper);
    if (basic[column] || !held) return;
    basic[column] = 1;
    basic[slack] = 0;
  });
}

/**
 * Rounding can hide the room that a row leaves to a small term, or to a bound that was itself computed. A linear
 * program may take that risk, since it is solved again untouched.
 */
function forcesExactly(space: Workspace, row: number, sign: number): boolean {
  const { rows, columns, value, lower, upper } = space;
  if (!space.mixed) return true;
  const error = space.rowError[row] + LAST_DIGITS * space.activity(row).size;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    if (!Number.isInteger((sign * value[e] > 0 ? upper : lower)[columns.owner[e]])) return false;
    if (error > NEGLIGIBLE_EXCESS * Math.abs(value[e])) return false;
  }
  return true;
}

/** The row can be met only with its activity at the top (`sign` 1) or the bottom (−1), which fixes every column. */
function force(space: Workspace, row: number, sign: number): void {
  const { rows, columns } = space;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    const column = columns.owner[e];
    space.removeColumn(column, sign * space.value[e] > 0 ? space.upper[column] : space.lower[column]);
  }
  space.removeRow(row);
}

function tightenBounds(space: Workspace, row: number, continuousToo: boolean): void {
  const { rows, columns, integer, lower, upper } = space;
  // Collected first, since each change would make the activity stale.
  const found: [entry: number, lower: number, upper: number][] = [];
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    const column = columns.owner[e];
    if (!integer[column] && !continuousToo) continue;
    const range = upper[column] - lower[column];
    const step =
      integer[column] && range < 1 / LEAST_STEP ? NEGLIGIBLE_EXCESS : Math.max(LEAST_STEP, LEAST_SHARE * range);
    const low = safeBound(space, e, -1);
    const high = safeBound(space, e, 1);
    const raises = Math.abs(low) < FAR_BOUND && (lower[column] === -Infinity || low > lower[column] + step);
    const lowers = Math.abs(high) < FAR_BOUND && (upper[column] === Infinity || high < upper[column] - step);
    if (raises || lowers) found.push([e, raises ? low : -Infinity, lowers ? high : Infinity]);
  }
  for (const [e, low, high] of found) {
    space.narrow(
      columns.owner[e],
      low,
      high,
      space.tolerance(row, smallerLimit(space, row)) / Math.abs(space.value[e]),
    );
  }
}

/** An implied bound, moved out by its rounding error, which a larger coefficient in another row would magnify. */
function safeBound(space: Workspace, entry: number, sign: number): number {
  const bound = space.impliedBound(entry, sign);
  if (!Number.isFinite(bound)) return bound;
  const row = space.rows.owner[entry];
  const error = space.rowError[row] + LAST_DIGITS * space.activity(row).size;
  const margin = error / Math.abs(space.value[entry]) + LAST_DIGITS * Math.abs(bound);
  // An integer is exact, unless the terms were so large that rounding made it one.
  return Number.isInteger(bound) && margin <= FEASIBILITY ? bound : bound + sign * margin;
}

/**
 * If the activity can pass its only limit by at most e, then an integer column one step off its worst bound meets
 * the row whatever the others do. Its coefficient can shrink to e, which cuts off fractional points only.
 */
function strengthen(space: Workspace, row: number, sign: number): void {
  const { rows, columns, value } = space;
  const activity = space.activity(row);
  if ((sign > 0 ? activity.infiniteAbove : activity.infiniteBelow) > 0) return;
  const limits = sign > 0 ? space.rowUpper : space.rowLower;
  if (!(sign * ((sign > 0 ? activity.most : activity.least) - limits[row]) > LEAST_STEP)) return;
  const worst = (e: number) => (sign * value[e] > 0 ? space.upper : space.lower)[columns.owner[e]];
  // A big M and its limit cancel, and plain sums would leave too few digits of the rest.
  const sum = new CompensatedSum();
  sum.start(-limits[row]);
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) sum.addProduct(value[e], worst(e));
  const excess = sign * sum.value;
  if (!(excess > LEAST_STEP)) return;
  let shrunk = 0;
  sum.start(limits[row]);
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    const a = value[e];
    if (!space.integer[columns.owner[e]] || Math.abs(a) <= excess * (1 + LEAST_SHRINKING)) continue;
    if (Math.abs(worst(e)) >= FAR_BOUND) continue;
    const smaller = Math.sign(a) * excess;
    sum.addProduct(-a, worst(e));
    sum.addProduct(smaller, worst(e));
    shrunk += Math.abs(smaller * worst(e));
    space.setValue(e, smaller);
    space.changes++;
  }
  limits[row] = sum.value;
  space.shiftLimits(row, 0, LAST_DIGITS * shrunk);
}
