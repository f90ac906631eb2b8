/** Reductions that follow from divisibility. */
import { FEASIBILITY, LAST_DIGITS, NEGLIGIBLE_EXCESS, SAME_RATIO, WIDEST_ROUNDING } from "../../base/tolerances.js";
import { NONE } from "./links.js";
import type { Workspace } from "./workspace.js";

/** The largest coefficient that is taken for an integer: as written, and after scaling, which may have rounded it. */
const LARGEST_INTEGRAL = 1e9;
const LARGEST_SCALED = 1e5;
/** People write a few decimal places. */
const DECIMAL_SCALES = [1, 10, 100, 1000];

/** A large value must be integral to its last digits, since what is rounded from it has a margin of only `NEGLIGIBLE_EXCESS`. */
export function isIntegral(value: number): boolean {
  const size = Math.abs(value);
  return (
    Math.abs(value - Math.round(value)) <= Math.min(SAME_RATIO * size, NEGLIGIBLE_EXCESS / 10 + LAST_DIGITS * size)
  );
}

/**
 * A row of integer columns whose coefficients are multiples of g has an activity that is one too. Divides the row by
 * g and rounds its limits inwards, which refutes 6a − 10b = 37. Returns whether all the columns are integer.
 */
export function divideIntegralRow(space: Workspace, row: number): boolean {
  const { rows, columns, value } = space;
  let smallest = Infinity;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    if (!space.integer[columns.owner[e]]) return false;
    smallest = Math.min(smallest, Math.abs(value[e]));
  }
  for (const scale of [...DECIMAL_SCALES, 1 / smallest]) {
    const divisor = commonDivisor(space, row, scale);
    if (divisor === 0) continue;
    const { rowLower, rowUpper } = space;
    const factor = scale / divisor;
    const margin = (limit: number) =>
      Math.min(WIDEST_ROUNDING, space.tolerance(row, Math.abs(limit)) * factor) + NEGLIGIBLE_EXCESS;
    const lower = Math.ceil(rowLower[row] * factor - margin(rowLower[row])) + 0;
    const upper = Math.floor(rowUpper[row] * factor + margin(rowUpper[row]));
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
      const integral = Math.round(value[e] * factor);
      if (integral !== value[e]) space.setValue(e, integral);
    }
    if (lower > upper) space.infeasible = true;
    if (lower !== rowLower[row] || upper !== rowUpper[row]) space.setLimits(row, lower, upper);
    break;
  }
  return true;
}

/** The greatest common divisor of the scaled coefficients, or 0 unless they are integral. */
function commonDivisor({ rows, value }: Workspace, row: number, scale: number): number {
  let divisor = 0;
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    const scaled = Math.abs(value[e] * scale);
    if (!isIntegral(scaled) || scaled > (scale === 1 ? LARGEST_INTEGRAL : LARGEST_SCALED)) return 0;
    for (let rest = Math.round(scaled); rest > 0 && divisor !== 1; ) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor;
}

/** Whether an equation makes the entry's column integral whenever its other columns are. */
export function forcesIntegral(space: Workspace, entry: number): boolean {
  const { rows, columns, value } = space;
  const row = rows.owner[entry];
  for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
    if (e !== entry && !(space.integer[columns.owner[e]] && isIntegral(value[e] / value[entry]))) return false;
  }
  space.work += rows.size[row];
  return isIntegral(space.rowUpper[row] / value[entry]);
}

/** Marks an equation's only continuous column as integer, if it is bound to be. */
export function findImpliedInteger(space: Workspace, row: number): void {
  const { rows, columns } = space;
  let entry = rows.first[row];
  while (space.integer[columns.owner[entry]]) entry = rows.next[entry];
  if (forcesIntegral(space, entry)) makeInteger(space, columns.owner[entry]);
}

/**
 * If a continuous column is in inequalities only, and with the others integral each of them and its own bounds stop it
 * at an integer, then some optimum has it integral.
 */
export function findIntegralOptimum(space: Workspace, column: number): void {
  const { rows, columns, value, rowLower, rowUpper } = space;
  const integralOrNone = (limit: number) => !Number.isFinite(limit) || isIntegral(limit);
  if (!integralOrNone(space.lower[column]) || !integralOrNone(space.upper[column])) return;
  for (let entry = columns.first[column]; entry !== NONE; entry = columns.next[entry]) {
    const row = rows.owner[entry];
    if (!integralOrNone(rowLower[row] / value[entry]) || !integralOrNone(rowUpper[row] / value[entry])) return;
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e]) {
      space.work++;
      if (e !== entry && !(space.integer[columns.owner[e]] && isIntegral(value[e] / value[entry]))) return;
    }
  }
  makeInteger(space, column);
}

function makeInteger(space: Workspace, column: number): void {
  space.integer[column] = 1;
  space.setBounds(column, space.lower[column], space.upper[column]);
  roundBounds(space, column);
}

export function roundBounds(space: Workspace, column: number): void {
  const lower = Math.ceil(space.lower[column] - FEASIBILITY) + 0;
  const upper = Math.floor(space.upper[column] + FEASIBILITY);
  if (lower > upper) space.infeasible = true;
  else if (lower !== space.lower[column] || upper !== space.upper[column]) space.setBounds(column, lower, upper);
}
