/**
 * Reductions that look at one column and its cost. They may discard solutions, but always keep an optimal one.
 */

import { FAR_BOUND, NEGLIGIBLE_EXCESS } from "../../base/tolerances.js";
import { findIntegralOptimum } from "./integrality.js";
import { NONE } from "./links.js";
import { sumOfTerms } from "./postsolve.js";
import type { Workspace } from "./workspace.js";

export function reduceColumn(space: Workspace, column: number): void {
  const { rows, columns, value, rowLower, rowUpper } = space;
  const lower = space.lower[column];
  const upper = space.upper[column];
  if (lower === upper) {
    space.removeColumn(column, lower);
    return;
  }
  let downLocks = 0;
  let upLocks = 0;
  let downLock = NONE;
  let upLock = NONE;
  for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
    const row = rows.owner[e];
    if (Number.isFinite(value[e] > 0 ? rowLower[row] : rowUpper[row])) {
      downLocks++;
      downLock = e;
    }
    if (Number.isFinite(value[e] > 0 ? rowUpper[row] : rowLower[row])) {
      upLocks++;
      upLock = e;
    }
  }
  space.work += columns.size[column];
  const cost = space.cost[column];
  // Dual fixing: if neither the cost nor any row objects to a direction, the column goes all the way. Without a cost,
  // there is no call to go as far as a bound that means "no limit".
  const farthest = cost === 0 ? FAR_BOUND : Infinity;
  if (cost === 0 && downLocks + upLocks === 0) space.removeColumn(column, Math.max(lower, Math.min(upper, 0)));
  else if (downLocks === 0 && cost >= 0 && lower > -farthest) space.removeColumn(column, lower);
  else if (upLocks === 0 && cost <= 0 && upper < farthest) space.removeColumn(column, upper);
  else if (cost === 0 && upLocks === 0 && upper === Infinity) removeWithRows(space, column, 1);
  else if (cost === 0 && downLocks === 0 && lower === -Infinity) removeWithRows(space, column, -1);
  else if (!space.integer[column]) {
    if (downLocks === 1 && cost > 0) closeRow(space, downLock, -1);
    else if (upLocks === 1 && cost < 0) closeRow(space, upLock, 1);
    if (space.mixed) findIntegralOptimum(space, column);
  }
}

/** The cost pushes a column in a direction where only this entry's row stops it, so that row is tight at the optimum. */
function closeRow(space: Workspace, entry: number, sign: number): void {
  const row = space.rows.owner[entry];
  const column = space.columns.owner[entry];
  if (space.rowLower[row] === space.rowUpper[row]) return;
  const a = space.value[entry];
  const limit = sign * a > 0 ? space.rowUpper[row] : space.rowLower[row];
  const bound = sign > 0 ? space.upper[column] : space.lower[column];
  if (sign * space.impliedBound(entry, sign) <= sign * bound) space.setLimits(row, limit, limit);
}

/** A column without cost that can go for ever in a direction that helps all its rows can meet them at the end. */
function removeWithRows(space: Workspace, column: number, sign: number): void {
  const { rows, columns, value, columnCount } = space;
  const other = sign > 0 ? space.lower[column] : space.upper[column];
  const integral = space.integer[column] === 1;
  const needs: { row: number; a: number; limit: number; columns: number[]; values: number[] }[] = [];
  for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
    const row = rows.owner[e];
    const limit = sign * value[e] > 0 ? space.rowLower[row] : space.rowUpper[row];
    needs.push({ row, a: value[e], limit, ...space.otherTerms(row, column) });
  }
  for (const { row } of needs) space.removeRow(row);
  space.removeColumn(column, 0);
  space.log.push(({ values, basic }) => {
    let reached = sign * other;
    let tightRow = NONE;
    for (const need of needs) {
      const wanted = (sign * (need.limit - sumOfTerms(need, values))) / need.a;
      if (wanted <= reached) continue;
      reached = wanted;
      tightRow = need.row;
    }
    if (reached === -Infinity) reached = 0;
    values[column] = sign * (integral ? Math.ceil(reached - NEGLIGIBLE_EXCESS) : reached);
    if (tightRow === NONE) return;
    basic[column] = 1;
    basic[columnCount + tightRow] = 0;
  });
}
