/**
 * The working basis. Of the thousands of rows, only k are tight at a vertex, and exactly k columns
 * are basic; every other row's slack is basic too, and needs no place here. With B the k × k block of
 * tight rows and basic columns, the basic values are B⁻¹ (tight limits − what the nonbasic columns add).
 *
 * B⁻¹ is kept outright. Its entry (b, t) is how fast basic column b moves with tight row t's activity,
 * so it is a block of the simplex tableau, and a pivot updates it as one. The block gains a row when a
 * column turns basic and a column when a row turns tight, and loses them the same way.
 *
 * Invariant: inverse × B = I up to rounding, and the padding after each row of the inverse is zero.
 */
import { type Arena, padded } from "../../kernels/arena.js";
import type { LiveColumns } from "./columns.js";
import { NOT_TIGHT, type RowPool } from "./pool.js";

export const NOT_BASIC = -1;
const FIRST_CAPACITY = 32;
/** Rows are scaled to a largest entry of 1, so a pivot below this means that B is singular. */
const SINGULAR = 1e-13;

export class Basis {
  size = 0;
  /** Pivots since the inverse was last computed afresh. */
  updates = 0;
  /** Row b of the inverse starts at inverse + b × capacity. */
  inverse = 0;
  capacity = 0;
  basicColumn = new Int32Array(0);
  /** By column: its place among the basic ones. */
  readonly basicAt: Int32Array;
  /** By tight row: its slot in the pool; 1 if it is at its lower limit and −1 if at its upper. */
  tightSlot = new Int32Array(0);
  side = new Int32Array(0);
  /** By tight row: a vector of its coefficients by position, of which the first `width` are filled in. */
  vector = new Int32Array(0);
  width = new Int32Array(0);
  /** Vectors of the basis's size: the tight rows' duals, the leaving row, the entering column, and scratch space. */
  duals = 0;
  row = 0;
  column = 0;
  scratch = 0;
  weights = 0;
  /** A list for `combine`, as an index of integers. */
  list = 0;
  private readonly spareVectors: number[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly pool: RowPool,
    private readonly columns: LiveColumns,
  ) {
    this.basicAt = new Int32Array(columns.count).fill(NOT_BASIC);
    this.grow(FIRST_CAPACITY);
  }

  /** Makes sure that a pivot has room to add a row and a column. It may move every vector of the basis. */
  reserve(size: number): void {
    while (size + 1 > this.capacity) this.grow(2 * this.capacity);
  }

  /** out = Σ f64[weights + b] × row b of the inverse. */
  combineInverse(out: number, weights: number): void {
    const { i32, vector } = this.arena;
    const { size, list, inverse, capacity } = this;
    for (let b = 0; b < size; b++) i32[list + b] = inverse + b * capacity;
    vector.combine(out, -1, list, weights, size, padded(size));
  }

  /** out = start − Σ f64[prices + t] × tight row t, over the live columns. */
  subtractRows(out: number, start: number, prices: number): void {
    const { f64, i32, vector } = this.arena;
    const { size, list, weights } = this;
    let count = 0;
    for (let t = 0; t < size; t++) {
      if (f64[prices + t] === 0) continue;
      i32[list + count] = this.vector[t];
      f64[weights + count++] = -f64[prices + t];
    }
    vector.combine(out, start, list, weights, count, this.columns.length);
  }

  /** out = inverse × the first `size` entries of `scratch`. */
  solveScratch(out: number): void {
    const { f64, vector } = this.arena;
    const { size, scratch, inverse, capacity } = this;
    const length = padded(size);
    for (let t = size; t < length; t++) f64[scratch + t] = 0;
    for (let b = 0; b < size; b++) f64[out + b] = vector.dot(inverse + b * capacity, scratch, length);
  }

  /** A vector with a pool row's coefficients on the live columns. Give it to `exchange` or `recycle`. */
  fetchRow(slot: number): number {
    const vector = this.spareVectors.pop() ?? this.columns.newVector();
    this.gather(vector, slot, 0);
    return vector;
  }

  recycle(vector: number): void {
    this.spareVectors.push(vector);
  }

  /** Fills in the tight rows' coefficients on columns that have come back to life. */
  widen(): void {
    const { count } = this.columns;
    for (let t = 0; t < this.size; t++) {
      if (this.width[t] >= count) continue;
      this.gather(this.vector[t], this.tightSlot[t], this.width[t]);
      this.width[t] = count;
    }
  }

  private gather(vector: number, slot: number, from: number): void {
    const { f64 } = this.arena;
    const { columnAt, count } = this.columns;
    const { capacity } = this.pool;
    const first = this.pool.matrix + slot;
    for (let position = from; position < count; position++) {
      f64[vector + position] = f64[first + columnAt[position] * capacity];
    }
  }

  /**
   * The pivot. `row` holds the leaving variable's rates by tight row, `column` the basic columns' rates in the
   * entering variable, and `pivot` the leaving one's rate in it. A column c stands as c, and a row as ~its place:
   * its slot if it is leaving, when it turns tight on `side` with `vector` and `dual`; its tight place if entering.
   */
  exchange(leaving: number, entering: number, pivot: number, side: number, vector: number, dual: number): void {
    const { f64 } = this.arena;
    const { size, inverse, capacity, row, column } = this;
    for (let t = 0; t < size; t++) f64[row + t] /= -pivot;
    this.arena.vector.rankOne(inverse, capacity, column, size, row, padded(size));
    // Whatever enters or leaves is first given the spare place `size`, and then moved into the place that is vacated.
    if (entering >= 0) {
      const to = inverse + size * capacity;
      for (let t = 0; t < size; t++) f64[to + t] = f64[row + t];
      f64[to + size] = 1 / pivot;
      this.basicColumn[size] = entering;
      this.basicAt[entering] = size;
    }
    if (leaving < 0) {
      for (let b = 0; b < size; b++) f64[inverse + b * capacity + size] = f64[column + b] / pivot;
      this.setTight(size, ~leaving, side, vector, this.columns.count);
      f64[this.duals + size] = dual;
    }
    let rows = entering >= 0 ? size + 1 : size;
    let columns = leaving < 0 ? size + 1 : size;
    if (leaving >= 0) this.dropBasic(this.basicAt[leaving], --rows, columns);
    if (entering < 0) this.dropTight(~entering, --columns, rows);
    this.size = rows;
    this.updates++;
    this.clearPadding();
  }

  setTight(t: number, slot: number, side: number, vector: number, width: number): void {
    this.tightSlot[t] = slot;
    this.side[t] = side;
    this.vector[t] = vector;
    this.width[t] = width;
    this.pool.rows[slot].tightAt = t;
  }

  private dropBasic(b: number, last: number, length: number): void {
    const { f64 } = this.arena;
    const { inverse, capacity, basicColumn, basicAt } = this;
    const leaving = basicColumn[b];
    for (let t = 0; t < length; t++) f64[inverse + b * capacity + t] = f64[inverse + last * capacity + t];
    basicColumn[b] = basicColumn[last];
    basicAt[basicColumn[b]] = b;
    basicAt[leaving] = NOT_BASIC;
  }

  private dropTight(t: number, last: number, rows: number): void {
    const { f64 } = this.arena;
    const { inverse, capacity, duals } = this;
    const slot = this.tightSlot[t];
    this.recycle(this.vector[t]);
    for (let b = 0; b < rows; b++) f64[inverse + b * capacity + t] = f64[inverse + b * capacity + last];
    f64[duals + t] = f64[duals + last];
    this.setTight(t, this.tightSlot[last], this.side[last], this.vector[last], this.width[last]);
    this.pool.rows[slot].tightAt = NOT_TIGHT;
  }

  clearPadding(): void {
    const { f64 } = this.arena;
    const { size, inverse, capacity } = this;
    for (let t = size; t < padded(size); t++) for (let b = 0; b < size; b++) f64[inverse + b * capacity + t] = 0;
  }

  /** Goes back to the basis of slacks alone. */
  clear(): void {
    for (let k = 0; k < this.size; k++) {
      this.basicAt[this.basicColumn[k]] = NOT_BASIC;
      this.pool.rows[this.tightSlot[k]].tightAt = NOT_TIGHT;
      this.recycle(this.vector[k]);
    }
    this.size = 0;
    this.updates = 0;
  }

  /** Computes the inverse afresh, by Gauss-Jordan elimination on [B | I] with partial pivoting. False if B is singular. */
  refactor(): boolean {
    const { arena, size, scratch } = this;
    const mark = arena.used;
    const length = padded(size);
    const stride = 2 * length;
    const work = arena.allocate((size + 1) * stride);
    const pivotRow = work + size * stride;
    const { f64 } = arena;
    for (let t = 0; t < size; t++) {
      for (let b = 0; b < size; b++) {
        f64[work + t * stride + b] = f64[this.vector[t] + this.columns.positionOf[this.basicColumn[b]]];
      }
      f64[work + t * stride + length + t] = 1;
    }
    arena.rewind(mark);
    for (let b = 0; b < size; b++) {
      let best = work + b * stride;
      for (let at = best; at < pivotRow; at += stride) if (Math.abs(f64[at + b]) > Math.abs(f64[best + b])) best = at;
      const pivot = f64[best + b];
      if (!(Math.abs(pivot) > SINGULAR)) return false;
      for (let k = 0; k < stride; k++) f64[pivotRow + k] = f64[best + k] / pivot;
      f64.copyWithin(best, work + b * stride, work + (b + 1) * stride);
      for (let t = 0; t < size; t++) f64[scratch + t] = -f64[work + t * stride + b];
      arena.vector.rankOne(work, stride, scratch, size, pivotRow, stride);
      f64.copyWithin(work + b * stride, pivotRow, pivotRow + stride);
    }
    for (let b = 0; b < size; b++) {
      f64.copyWithin(this.inverse + b * this.capacity, work + b * stride + length, work + (b + 1) * stride);
    }
    this.updates = 0;
    return true;
  }

  private grow(capacity: number): void {
    const { arena, size } = this;
    const inverse = arena.allocate((capacity + 6) * capacity);
    const vectors = inverse + capacity * capacity;
    const { f64 } = arena;
    for (let b = 0; b < size; b++) {
      f64.copyWithin(inverse + b * capacity, this.inverse + b * this.capacity, this.inverse + b * this.capacity + size);
    }
    f64.copyWithin(vectors, this.duals, this.duals + size);
    this.inverse = inverse;
    this.capacity = capacity;
    this.duals = vectors;
    this.row = vectors + capacity;
    this.column = vectors + 2 * capacity;
    this.scratch = vectors + 3 * capacity;
    this.weights = vectors + 4 * capacity;
    this.list = 2 * (vectors + 5 * capacity);
    const widened = (old: Int32Array) => {
      const wide = new Int32Array(capacity);
      wide.set(old);
      return wide;
    };
    this.basicColumn = widened(this.basicColumn);
    this.tightSlot = widened(this.tightSlot);
    this.side = widened(this.side);
    this.vector = widened(this.vector);
    this.width = widened(this.width);
  }
}
