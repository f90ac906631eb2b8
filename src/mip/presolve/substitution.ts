/**
 * An equation a·x + Σ = b gives x = (b − Σ) / a, which can replace x everywhere. What is left of the equation says
 * that x keeps its bounds. That is a gain in three cases: the rows imply those bounds (x is implied free), so the
 * equation goes; Σ has one term, so it becomes a pair of bounds; or x was nothing but the row's slack.
 */
import {
  CANCELLED_SHARE,
  HARMLESS_ERROR,
  LAST_DIGITS,
  NEGLIGIBLE_EXCESS,
  WIDEST_COST_SUM,
} from "../../base/tolerances.js";
import { forcesIntegral } from "./integrality.js";
import { NONE } from "./links.js";
import { sumOfTerms } from "./postsolve.js";
import type { Workspace } from "./workspace.js";

/** The least ratio of a to the largest coefficient of its row: in general, and where little can be magnified. */
const LEAST_PIVOT = 1e-2;
const LEAST_SHORT_PIVOT = 1e-3;
/** The most entries by which the matrix may grow at a step. */
const MOST_FILL = 4;
/** Marks a column whose entry is being looked for. */
const WANTED = -2;

/** Removes one column of an equation, if any is worth it. `position` is scratch by column, all `NONE`. */
export function substituteFrom(space: Workspace, row: number, position: Int32Array): void {
  const { rows, columns, value } = space;
  const size = rows.size[row];
  if (size < 2 || space.rowLower[row] !== space.rowUpper[row]) return;
  let largest = 0;
  let smallest = Infinity;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    largest = Math.max(largest, Math.abs(value[e]));
    smallest = Math.min(smallest, Math.abs(value[e]));
  }
  space.work += size;
  let chosen = NONE;
  let chosenIsFree = false;
  let leastFill = MOST_FILL + 1;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    const column = columns.owner[e];
    const others = columns.size[column] - 1;
    const fill = others * (size - 2) - size + (size === 2 ? others / space.rowCount : 0);
    const short = size === 2 || others === 0;
    if (fill >= leastFill || Math.abs(value[e]) < (short ? LEAST_SHORT_PIVOT : LEAST_PIVOT) * largest) continue;
    if (Math.abs(space.cost[column] / value[e]) * largest > WIDEST_COST_SUM * space.leastCost) continue;
    const integral = space.integer[column] === 1;
    if (integral && Math.abs(value[e]) > smallest) continue;
    const free = size > 2 && isImpliedFree(space, column);
    const slack = others === 0 && space.cost[column] === 0;
    if (!(free || slack || size === 2) || (integral && !forcesIntegral(space, e))) continue;
    if (space.mixed && !shiftsSafely(space, e)) continue;
    if (size > 2 && !integral && hasVariableBound(space, column)) continue;
    chosen = e;
    chosenIsFree = free;
    leastFill = fill;
  }
  if (chosen !== NONE) substitute(space, chosen, chosenIsFree, position);
}

/** Whether a row ties a column to one integer column alone, as x ≤ M·y does. The cuts for fixed charges need it kept so. */
function hasVariableBound({ rows, columns, integer }: Workspace, column: number): boolean {
  for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
    const row = rows.owner[e];
    if (rows.size[row] !== 2) continue;
    const first = rows.first[row];
    if (integer[columns.owner[first]] || integer[columns.owner[rows.next[first]]]) return true;
  }
  return false;
}

/** Whether the constants that the entry's equation would bring into the column's other rows are known well enough. */
function shiftsSafely({ rows, columns, value, rowUpper, rowError }: Workspace, entry: number): boolean {
  const row = rows.owner[entry];
  const error = (rowError[row] + LAST_DIGITS * Math.abs(rowUpper[row])) / Math.abs(value[entry]);
  for (let e = columns.first[columns.owner[entry]]; e !== NONE && error > 0; e = columns.next[e]) {
    if (e !== entry && Math.abs(value[e]) * error > HARMLESS_ERROR) return false;
  }
  return true;
}

function isImpliedFree(space: Workspace, column: number): boolean {
  const { columns } = space;
  const lower = space.lower[column];
  const upper = space.upper[column];
  let lowerImplied = lower === -Infinity;
  let upperImplied = upper === Infinity;
  for (let e = columns.first[column]; e !== NONE && !(lowerImplied && upperImplied); e = columns.next[e]) {
    lowerImplied ||= space.impliedBound(e, -1) >= lower - NEGLIGIBLE_EXCESS;
    upperImplied ||= space.impliedBound(e, 1) <= upper + NEGLIGIBLE_EXCESS;
  }
  space.work += columns.size[column];
  return lowerImplied && upperImplied;
}

function substitute(space: Workspace, entry: number, free: boolean, position: Int32Array): void {
  const { rows, columns, cost } = space;
  const row = rows.owner[entry];
  const column = columns.owner[entry];
  const a = space.value[entry];
  const b = space.rowUpper[row];
  const terms = space.otherTerms(row, column);
  for (let e = columns.first[column]; e !== NONE; e = columns.next[e]) {
    if (e === entry) continue;
    const factor = -space.value[e] / a;
    addTerms(space, rows.owner[e], terms, factor, position);
    space.shiftLimits(rows.owner[e], factor * b, Math.abs(factor) * space.rowError[row]);
  }
  const price = cost[column] / a;
  terms.columns.forEach((other, k) => {
    cost[other] = cancelled(cost[other], -price * terms.values[k]);
  });
  space.offset += price * b;
  const ends = [b - a * space.lower[column], b - a * space.upper[column]];
  space.removeColumn(column, 0);
  if (free) space.removeRow(row);
  else space.setLimits(row, Math.min(...ends), Math.max(...ends));

  const slack = space.columnCount + row;
  space.log.push(({ values, basic }) => {
    values[column] = (b - sumOfTerms(terms, values)) / a;
    basic[column] = basic[slack];
    basic[slack] = 0;
  });
}

function addTerms(
  space: Workspace,
  row: number,
  terms: { columns: number[]; values: number[] },
  factor: number,
  position: Int32Array,
): void {
  const { rows, columns } = space;
  // The entries already there are found from whichever side is shorter.
  if (terms.columns.reduce((sum, column) => sum + columns.size[column], 0) < rows.size[row]) {
    for (const column of terms.columns) {
      for (let e = columns.first[column]; e !== NONE; e = columns.next[e])
        if (rows.owner[e] === row) position[column] = e;
      space.work += columns.size[column];
    }
  } else {
    for (const column of terms.columns) position[column] = WANTED;
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
      if (position[columns.owner[e]] === WANTED) position[columns.owner[e]] = e;
    }
    space.work += rows.size[row];
  }
  terms.columns.forEach((column, k) => {
    const entry = position[column];
    position[column] = NONE;
    if (entry < 0) space.insert(row, column, factor * terms.values[k]);
    else space.setValue(entry, cancelled(space.value[entry], factor * terms.values[k]));
  });
}

/** The sum, or 0 if only rounding error is left of it. */
function cancelled(first: number, second: number): number {
  return Math.abs(first + second) <= CANCELLED_SHARE * Math.abs(second) ? 0 : first + second;
}
