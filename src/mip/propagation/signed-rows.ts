/**
 * A model's rows in the one form that propagation needs.
 *
 * Each column x has two signed variables: x itself, numbered 2·column, and −x, numbered 2·column + 1. Every bound is then
 * a floor under a signed variable. Each row has two sides, its upper limit numbered 2·row and its lower 2·row + 1, and
 * every side reads Σ a·v ≤ b with all a > 0. So no code that follows has cases for signs.
 */

import type { LinearModel } from "../../lp/model.js";
import { transpose } from "../../lp/stream.js";

export interface SignedRows {
  /** Side s has the entries start[s] ≤ k < start[s + 1], and none if it has no limit. */
  readonly start: Int32Array;
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
  readonly limit: Float64Array;
  /** By side: whether it has a continuous column. */
  readonly mixed: Uint8Array;
  /** The same entries by signed variable. */
  readonly watchStart: Int32Array;
  readonly watchSide: Int32Array;
  readonly watchCoefficient: Float64Array;
}

/** Probing, propagation, cuts and heuristics all read the same model, which never changes. */
const known = new WeakMap<LinearModel, SignedRows>();

export function signedRows(model: LinearModel): SignedRows {
  const rows = known.get(model) ?? readSignedRows(model);
  known.set(model, rows);
  return rows;
}

function readSignedRows(model: LinearModel): SignedRows {
  const { columnCount, rowCount, rowStart, rowColumn, rowValue, rowLower, rowUpper, integer } = model;
  const sides = 2 * rowCount;
  const start = new Int32Array(sides + 1);
  const limit = new Float64Array(sides);
  for (let side = 0; side < sides; side++) {
    const row = side >> 1;
    limit[side] = side & 1 ? -rowLower[row] : rowUpper[row];
    start[side + 1] = start[side] + (limit[side] < Infinity ? rowStart[row + 1] - rowStart[row] : 0);
  }
  const variable = new Int32Array(start[sides]);
  const coefficient = new Float64Array(start[sides]);
  const mixed = new Uint8Array(sides);
  for (let side = 0; side < sides; side++) {
    for (let k = start[side], from = rowStart[side >> 1]; k < start[side + 1]; k++, from++) {
      variable[k] = 2 * rowColumn[from] + ((rowValue[from] < 0 ? 1 : 0) ^ (side & 1));
      coefficient[k] = Math.abs(rowValue[from]);
      if (!integer[rowColumn[from]]) mixed[side] = 1;
    }
  }
  const watch = transpose({ start, index: variable, value: coefficient }, 2 * columnCount);
  const { start: watchStart, index: watchSide, value: watchCoefficient } = watch;
  return { start, variable, coefficient, limit, mixed, watchStart, watchSide, watchCoefficient };
}
