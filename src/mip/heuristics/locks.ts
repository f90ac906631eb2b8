/**
 * A row locks a column in a direction if moving the column that way can break it: x + y ≤ 1 locks both upwards. A column
 * with no lock in a direction can always be rounded that way, and few locks make a rounding likely to work.
 */
import type { LinearModel } from "../../lp/model.js";

export interface Locks {
  readonly down: Int32Array;
  readonly up: Int32Array;
}

export function countLocks(model: LinearModel): Locks {
  const { rowStart, rowColumn, rowValue, rowLower, rowUpper } = model;
  const down = new Int32Array(model.columnCount);
  const up = new Int32Array(model.columnCount);
  for (let row = 0; row < model.rowCount; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (rowUpper[row] < Infinity) (rowValue[k] > 0 ? up : down)[rowColumn[k]]++;
      if (rowLower[row] > -Infinity) (rowValue[k] > 0 ? down : up)[rowColumn[k]]++;
    }
  }
  return { down, up };
}
