/**
 * The end of an elimination, once what is left is so full that keeping track of its zeros costs more than computing
 * with them. Columns are taken one at a time: each has the earlier pivots' multipliers applied to it, and pivots on its
 * largest remaining entry (left-looking elimination with partial pivoting).
 *
 * Invariant: the block's first `done` rows are the pivot rows so far, in order.
 */

import { type Heap, type int, NO_FLOATS, NO_INTS } from "../../../kernels/heap.js";
import { NOISE, SMALLEST_PIVOT } from "../vector.js";
import type { Factor } from "./factor.js";

/** What finding the pivot and writing out a column cost for each of its places, in entries touched. */
const WORK_PER_PLACE = 20;

export class DenseBlock {
  /** Column after column, `size` entries each: U's down to the pivot, then L's. */
  private entries = NO_FLOATS;
  private rowAt = NO_INTS;
  private placeOfRow = NO_INTS;
  private size: int = 0;
  private done: int = 0;

  constructor(readonly heap: Heap) {}

  /** Starts a block over the rows that have no slot. Its columns have at most `finished` entries in other rows. */
  open(factor: Factor, finished: number): void {
    this.rowAt = this.heap.grown(this.rowAt, factor.size);
    this.placeOfRow = this.heap.grown(this.placeOfRow, factor.size);
    let size = 0;
    for (let row = 0; row < factor.size; row++) {
      if (factor.slotOfRow[row] >= 0) continue;
      this.placeOfRow[row] = size;
      this.rowAt[size++] = row;
    }
    this.entries = this.heap.grown(this.entries, size * size);
    const { lowerColumns: lower, upperColumns: upper } = factor;
    const triangle = (size * (size + 1)) / 2;
    lower.reserve(0, lower.start[factor.size - size] + triangle);
    upper.reserve(0, upper.start[factor.size - size] + triangle + finished);
    this.size = size;
    this.done = 0;
  }

  /**
   * Gives a position the next slot, unless its column depends on the earlier ones. The column's entries are at
   * start ≤ k < end, and those before `active` lie in rows that had slots before the block was opened.
   */
  take(
    position: number,
    rows: Int32Array,
    values: Float64Array,
    start: number,
    active: number,
    end: number,
    factor: Factor,
  ): boolean {
    const { entries, size, done, placeOfRow } = this;
    const column = Math.imul(done, size);
    for (let place = 0; place < size; place++) entries[column + place] = 0;
    for (let k = active; k < end; k++) entries[column + placeOfRow[rows[k]]] = values[k];
    factor.buildWork += this.applyMultipliers();
    let best = done;
    for (let place = done + 1; place < size; place++) {
      if (Math.abs(entries[column + place]) > Math.abs(entries[column + best])) best = place;
    }
    const pivot = entries[column + best];
    if (!(Math.abs(pivot) >= SMALLEST_PIVOT)) return false;
    this.swapRows(done, best);
    const { rowAt } = this;
    const { lowerColumns: lower, upperColumns: upper } = factor;
    const slot = factor.size - size + done;
    lower.begin(slot);
    upper.begin(slot);
    for (let k = start; k < active; k++) if (Math.abs(values[k]) > NOISE) upper.append(slot, rows[k], values[k]);
    for (let place = 0; place < size; place++) {
      if (Math.abs(entries[column + place]) <= NOISE) entries[column + place] = 0;
      else if (place < done) upper.append(slot, rowAt[place], entries[column + place]);
      else if (place > done) {
        entries[column + place] /= pivot;
        lower.append(slot, rowAt[place], entries[column + place]);
      }
    }
    factor.assign(slot, rowAt[this.done++], position, pivot);
    return true;
  }

  /** Four earlier columns at a time, so that the new one is read and written a quarter as often. Returns the work. */
  private applyMultipliers(): number {
    const { entries, size, done } = this;
    const column = Math.imul(done, size);
    let work = WORK_PER_PLACE * size;
    for (let first = 0; first < done; first += 4) {
      const full = first + 4 <= done;
      const end = full ? first + 4 : size;
      for (let pivot = first; pivot < first + 4 && pivot < done; pivot++) {
        const entry = entries[column + pivot];
        for (let place = pivot + 1; place < end; place++)
          entries[column + place] -= entry * entries[Math.imul(pivot, size) + place];
      }
      if (!full) break;
      const a = entries[column + first];
      const b = entries[column + first + 1];
      const c = entries[column + first + 2];
      const d = entries[column + first + 3];
      if (a === 0 && b === 0 && c === 0 && d === 0) continue;
      for (let place = end, k = Math.imul(first, size) + end; place < size; place++, k++) {
        entries[column + place] -=
          a * entries[k] + b * entries[k + size] + (c * entries[k + 2 * size] + d * entries[k + 3 * size]);
      }
      work += 2 * (size - end);
    }
    return work;
  }

  private swapRows(one: number, other: number): void {
    const { entries, size, rowAt, placeOfRow } = this;
    for (let column = 0; column <= Math.imul(this.done, size); column += size) {
      const entry = entries[column + one];
      entries[column + one] = entries[column + other];
      entries[column + other] = entry;
    }
    const row = rowAt[one];
    rowAt[one] = rowAt[other];
    rowAt[other] = row;
    placeOfRow[rowAt[one]] = one;
    placeOfRow[row] = other;
  }
}
