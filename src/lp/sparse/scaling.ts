/**
 * Scaling replaces A by R·A·C for diagonal R and C that bring the entries near 1, so that one set of tolerances suits
 * every row and column. Rows and columns are divided in turn by the geometric mean of their extreme entries, and then
 * each row by its largest.
 *
 * Invariant: every factor is a power of two, so scaling and unscaling round nothing.
 */
import type { int } from "../../kernels/heap.js";
import type { Lines } from "./vector.js";

/** Later passes change little. */
const GEOMETRIC_PASSES = 4;
/** No factor is larger than this or smaller than its inverse, so that scaling can never overflow. */
const LARGEST_FACTOR = 2 ** 60;
/** A matrix whose entries all lie within this factor of 1 is left as it is. */
const WELL_SCALED = 5;
/** Costs are scaled down when the largest is above this, as far as the typical one stays above 1. */
const LARGE_COST = 1e4;
/** Nor may the least cost fall below this, or huge penalties would push the real costs under the dual tolerance. */
const SMALL_COST = 1e-3;

function nearestPowerOfTwo(value: number): number {
  let power = 1;
  while (value * value > 2 * power * power && power < LARGEST_FACTOR) power *= 2;
  while (2 * value * value < power * power && power * LARGEST_FACTOR > 1) power /= 2;
  return power;
}

/**
 * Turns `scales` from ones into the diagonal of C. Each row's factor follows from it by `rowScale`, for rows added later
 * too. `least` and `most` are scratch by column.
 * @compiled
 */
export function findColumnScales(
  rows: Lines,
  rowCount: int,
  columnCount: int,
  scales: Float64Array,
  least: Float64Array,
  most: Float64Array,
): void {
  const { start: rowStart, index: rowColumn, value: rowValue } = rows;
  if (isWellScaled(rowValue, rowStart[rowCount])) return;
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
    for (let column = 0; column < columnCount; column++) {
      least[column] = Infinity;
      most[column] = 0;
    }
    for (let row = 0; row < rowCount; row++) {
      let rowLeast = Infinity;
      let rowMost = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const size = Math.abs(rowValue[k]) * scales[rowColumn[k]];
        if (size < rowLeast) rowLeast = size;
        if (size > rowMost) rowMost = size;
      }
      const factor = 1 / Math.sqrt(rowLeast * rowMost);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const column = rowColumn[k];
        const size = Math.abs(rowValue[k]) * factor;
        if (size < least[column]) least[column] = size;
        if (size > most[column]) most[column] = size;
      }
    }
    for (let column = 0; column < columnCount; column++) {
      if (most[column] > 0) scales[column] = 1 / Math.sqrt(least[column] * most[column]);
    }
  }
  for (let column = 0; column < columnCount; column++) scales[column] = nearestPowerOfTwo(scales[column]);
}

function isWellScaled(entries: Float64Array, count: number): boolean {
  for (let k = 0; k < count; k++) {
    const size = Math.abs(entries[k]);
    if (size > WELL_SCALED || size * WELL_SCALED < 1) return false;
  }
  return true;
}

/** The factor for the row whose entries, with their columns already scaled, are at from ≤ k < to. */
export function rowScale(entries: Float64Array, from: number, to: number): number {
  let most = 0;
  for (let k = from; k < to; k++) most = Math.max(most, Math.abs(entries[k]));
  return most === 0 ? 1 : nearestPowerOfTwo(1 / most);
}

/** The factor for the objective. It lifts small costs clear of the dual tolerance, and lowers huge ones. */
export function costScale(cost: Float64Array, scales: Float64Array): number {
  let logSum = 0;
  let count = 0;
  let most = 0;
  let least = Infinity;
  for (let column = 0; column < cost.length; column++) {
    const size = Math.abs(cost[column]) * scales[column];
    if (size === 0) continue;
    logSum += Math.log(size);
    count++;
    most = Math.max(most, size);
    least = Math.min(least, size);
  }
  if (count === 0) return 1;
  const typical = Math.exp(logSum / count);
  const limit = LARGE_COST / most;
  return nearestPowerOfTwo(
    typical < 1
      ? Math.max(1, Math.min(1 / typical, limit))
      : Math.min(1, Math.max(1 / typical, limit, SMALL_COST / least)),
  );
}
