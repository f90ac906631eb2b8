/**
 * Iterative refinement: measure what a solution of the basis's equations misses, solve for that, and add it on.
 * The miss is measured in compensated arithmetic, so each round gains as many digits as the first solve had, until the
 * solution is right to its last place. A small value beside a huge one then comes out as it should.
 * Reference: Wilkinson, Rounding Errors in Algebraic Processes, 1963.
 */
import { CompensatedSum } from "../compensated.js";
import type { Basis } from "./basis/basis.js";
import type { SparseVector } from "./vector.js";

const ROUNDS = 2;
/** The solves drop tiny entries as noise, so the miss is magnified until its largest entry is this. */
const MAGNIFIED = 2 ** 20;

const sum = new CompensatedSum();

/** Corrects the basic entries of a vector by variable, so that [A I]·point = 0. */
export function refinePoint(basis: Basis, point: Float64Array): void {
  const { vector, basic } = basis;
  const { columnCount, rowCount } = basis.program;
  const { start, index, value } = basis.program.rows;
  for (let round = 0; round < ROUNDS; round++) {
    vector.clear();
    for (let row = 0; row < rowCount; row++) {
      sum.start(point[columnCount + row]);
      for (let k = start[row]; k < start[row + 1]; k++) {
        if (point[index[k]] !== 0) sum.addProduct(value[k], point[index[k]]);
      }
      if (sum.value !== 0) vector.add(row, sum.value);
    }
    if (vector.count === 0) return;
    const factor = magnify(vector);
    basis.factor.solve(vector, false);
    for (let k = 0; k < vector.count; k++) point[basic[vector.indices[k]]] -= vector.values[vector.indices[k]] / factor;
  }
}

/** Corrects row prices, so that each basic variable's column is priced at its cost. */
export function refinePrices(basis: Basis, prices: Float64Array, costOf: (variable: number) => number): void {
  const { vector, basic, basicCount } = basis;
  const { start, index, value } = basis.program.columns;
  for (let round = 0; round < ROUNDS; round++) {
    vector.clear();
    for (let position = 0; position < basicCount; position++) {
      const variable = basic[position];
      sum.start(-costOf(variable));
      for (let k = start[variable]; k < start[variable + 1]; k++) {
        if (prices[index[k]] !== 0) sum.addProduct(value[k], prices[index[k]]);
      }
      if (sum.value !== 0) vector.add(position, sum.value);
    }
    if (vector.count === 0) return;
    const factor = magnify(vector);
    basis.factor.solveTransposed(vector, false);
    for (let k = 0; k < vector.count; k++) prices[vector.indices[k]] -= vector.values[vector.indices[k]] / factor;
  }
}

/** Returns the factor applied. */
function magnify({ values, indices, count }: SparseVector): number {
  let largest = 0;
  for (let k = 0; k < count; k++) largest = Math.max(largest, Math.abs(values[indices[k]]));
  const factor = Math.min(MAGNIFIED / largest, Number.MAX_VALUE);
  for (let k = 0; k < count; k++) values[indices[k]] *= factor;
  return factor;
}

/** Sets to 0 those of the first `count` entries that are at most `share` of the largest. */
export function dropNoise(values: Float64Array, count: number, share: number): void {
  let largest = 0;
  for (let k = 0; k < count; k++) if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  for (let k = 0; k < count; k++) if (Math.abs(values[k]) <= share * largest) values[k] = 0;
}
