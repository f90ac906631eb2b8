/**
 * Iterative refinement: measure what a solution of the basis's equations misses, solve for that, and add it on.
 * The miss is measured in compensated arithmetic, so each round gains as many digits as the first solve had, until the
 * solution is right to its last place. A small value beside a huge one then comes out as it should.
 * Reference: Wilkinson, Rounding Errors in Algebraic Processes, 1963.
 */
import type { Basis } from "./basis/basis.js";
import type { SparseVector } from "./vector.js";

/** Two rounds reach the last place unless the basis is nearly singular. */
const ROUNDS = 2;
/** The solves drop tiny entries as noise, so the miss is magnified until its largest entry is this. */
const MAGNIFIED = 2 ** 20;
/** A smaller miss counts as this large, so that the factor stays finite. */
const LEAST_MISS = 1e-200;

/** Corrects the basic entries of a vector by variable, so that [A I]·point = 0. */
export function refinePoint(basis: Basis, point: Float64Array): void {
  const { vector, basic } = basis;
  for (let round = 0; round < ROUNDS; round++) {
    const factor = measurePoint(basis, point);
    if (vector.count === 0) return;
    basis.factor.solve(vector, false);
    for (let k = 0; k < vector.count; k++) point[basic[vector.indices[k]]] -= vector.values[vector.indices[k]] / factor;
  }
}

/** Corrects row prices, so that the column in each position of the basis is priced at that position's target. */
export function refinePrices(basis: Basis, prices: Float64Array, targets: Float64Array): void {
  const { vector } = basis;
  for (let round = 0; round < ROUNDS; round++) {
    const factor = measurePrices(basis, prices, targets);
    if (vector.count === 0) return;
    basis.factor.solveTransposed(vector, false);
    for (let k = 0; k < vector.count; k++) prices[vector.indices[k]] -= vector.values[vector.indices[k]] / factor;
  }
}

/** This and the next leave the miss in `basis.vector`, magnified by the factor returned. @compiled */
function measurePoint(basis: Basis, point: Float64Array): number {
  const { vector, sum } = basis;
  const { columnCount, rowCount } = basis.program;
  const { start, index, value } = basis.program.rows;
  vector.clear();
  for (let row = 0; row < rowCount; row++) {
    sum.start(point[columnCount + row]);
    for (let k = start[row]; k < start[row + 1]; k++) {
      if (point[index[k]] !== 0) sum.addProduct(value[k], point[index[k]]);
    }
    if (sum.rounded !== -sum.lost) vector.add(row, sum.rounded + sum.lost);
  }
  return magnify(vector);
}

/** @compiled */
function measurePrices(basis: Basis, prices: Float64Array, targets: Float64Array): number {
  const { vector, sum, basic, basicCount } = basis;
  const { start, index, value } = basis.program.columns;
  vector.clear();
  for (let position = 0; position < basicCount; position++) {
    sum.start(-targets[position]);
    for (let k = start[basic[position]]; k < start[basic[position] + 1]; k++) {
      if (prices[index[k]] !== 0) sum.addProduct(value[k], prices[index[k]]);
    }
    if (sum.rounded !== -sum.lost) vector.add(position, sum.rounded + sum.lost);
  }
  return magnify(vector);
}

function magnify({ values, indices, count }: SparseVector): number {
  let largest = LEAST_MISS;
  for (let k = 0; k < count; k++) largest = Math.max(largest, Math.abs(values[indices[k]]));
  for (let k = 0; k < count; k++) values[indices[k]] *= MAGNIFIED / largest;
  return MAGNIFIED / largest;
}

/** Sets to 0 those of the first `count` entries that are at most `share` of the largest. */
export function dropNoise(values: Float64Array, count: number, share: number): void {
  let largest = 0;
  for (let k = 0; k < count; k++) if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  for (let k = 0; k < count; k++) if (Math.abs(values[k]) <= share * largest) values[k] = 0;
}
