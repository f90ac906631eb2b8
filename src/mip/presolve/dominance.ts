/**
 * Column x dominates column y if moving a unit from y to x costs no more and harms no row (Gamrath et al., 2015).
 * Some optimum then has y at its lower bound or x at its upper. If x has no upper bound, or if both are binary and a
 * row forbids them to be 1 together, y can be fixed.
 */

import { FAR_BOUND } from "../../base/tolerances.js";
import { isBinary } from "../../lp/model.js";
import { NONE } from "./links.js";
import type { Workspace } from "./workspace.js";

/** Rivals are sought in a column's shortest row, if it is no longer than this. */
const LONGEST_ROW = 2000;

export function fixDominatedColumns(space: Workspace, workLimit: number): void {
  const { rows, columns, value, rowLower, rowUpper, cost, integer } = space;
  // One bit for each row, modulo 32, that a rise of the column harms, and each that it helps.
  const harms = new Int32Array(space.columnCount);
  const helps = new Int32Array(space.columnCount);
  for (let column = 0; column < space.columnCount; column++) {
    for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
      const row = rows.owner[e];
      if (rowUpper[row] < Infinity) (value[e] > 0 ? harms : helps)[column] |= 1 << row;
      if (rowLower[row] > -Infinity) (value[e] > 0 ? helps : harms)[column] |= 1 << row;
    }
  }
  const dense = new Float64Array(space.rowCount);
  const lastWork = space.work + workLimit;
  for (let y = 0; y < space.columnCount && space.work < lastWork; y++) {
    if (space.columnGone[y] || space.lower[y] <= -FAR_BOUND) continue;
    // Whatever dominates y is in every row that y helps.
    let shortest = NONE;
    let helped = 0;
    for (let e = columns.first[y]; e !== NONE; e = columns.next[e]) {
      const row = rows.owner[e];
      dense[row] = value[e];
      if (!Number.isFinite(value[e] > 0 ? rowLower[row] : rowUpper[row])) continue;
      helped++;
      if (shortest === NONE || rows.size[row] < rows.size[shortest]) shortest = row;
    }
    let dominated = false;
    if (shortest !== NONE && rows.size[shortest] <= LONGEST_ROW) {
      space.work += rows.size[shortest];
      for (let e = rows.first[shortest]; e !== NONE && !dominated; e = rows.next[e]) {
        const x = columns.owner[e];
        if (x === y || cost[x] > cost[y] || harms[x] & ~harms[y] || helps[y] & ~helps[x]) continue;
        const endless = space.upper[x] === Infinity && integer[x] <= integer[y];
        if (!endless && !(isBinary(space, x) && isBinary(space, y))) continue;
        dominated = dominates(space, x, dense, helped) && (endless || exclude(space, x, dense));
      }
    }
    for (let e = columns.first[y]; e !== NONE; e = columns.next[e]) dense[rows.owner[e]] = 0;
    if (dominated) space.removeColumn(y, space.lower[y]);
  }
}

/** Compares x with the column scattered in `dense`, which helps `helped` rows. */
function dominates(space: Workspace, x: number, dense: Float64Array, helped: number): boolean {
  const { rows, columns, value, rowLower, rowUpper } = space;
  let shared = 0;
  space.work += columns.size[x];
  for (let e = columns.first[x]; e !== NONE; e = columns.next[e]) {
    const row = rows.owner[e];
    const other = dense[row];
    if ((value[e] > other && rowUpper[row] < Infinity) || (value[e] < other && rowLower[row] > -Infinity)) return false;
    if (other !== 0 && Number.isFinite(other > 0 ? rowLower[row] : rowUpper[row])) shared++;
  }
  return shared === helped;
}

/** Whether some row cannot bear both binaries at 1. */
function exclude(space: Workspace, x: number, dense: Float64Array): boolean {
  const { rows, columns, value, rowLower, rowUpper } = space;
  for (let e = columns.first[x]; e !== NONE; e = columns.next[e]) {
    const row = rows.owner[e];
    if (value[e] * dense[row] <= 0) continue;
    const { least, most, infiniteBelow, infiniteAbove, size } = space.activity(row);
    const tolerance = space.tolerance(row, size);
    const both = value[e] + dense[row];
    if (both > 0 && infiniteBelow === 0 && least + both > rowUpper[row] + tolerance) return true;
    if (both < 0 && infiniteAbove === 0 && most + both < rowLower[row] - tolerance) return true;
  }
  return false;
}
