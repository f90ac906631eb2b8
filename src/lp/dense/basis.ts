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
import type { ListKernels } from "../../kernels/lists.js";
import type { LiveColumns } from "./columns.js";
import { NOT_TIGHT, type RowPool } from "./pool.js";

export const NOT_BASIC = -1;
/** Room for so many tight rows at first, which is more than a fleet usually has. */
const FIRST_CAPACITY = 24;
/** How many vectors and lists are kept by tight row or by basic column. */
const VECTORS = 7;
const LISTS = 7;
/** Rows are scaled to a largest entry of 1, so a pivot below this means that B is singular. */
const SINGULAR = 1e-13;

export class Basis {
  size = 0;
  /** Pivots since the inverse was last computed afresh. */
  updates = 0;
  /** Row b of the inverse starts at inverse + b × capacity. */
  inverse = 0;
  capacity = 0;
  /** By column: its place among the basic ones. */
  readonly basicAt: Int32Array;
  /** Lists by basic column: its number and its position. */
  basicColumn = 0;
  basicPosition = 0;
  /** Lists by tight row: its slot in the pool, a vector of its coefficients by position, and how many are filled in. */
  tightSlot = 0;
  tightVector = 0;
  tightWidth = 0;
  /** Vectors by tight row: its price; the way its activity can move (0 for an equation); the limit that it sits on. */
  duals = 0;
  direction = 0;
  target = 0;
  /** The leaving variable's rates by tight row, the basic columns' rates in the entering variable, and scratch space. */
  row = 0;
  column = 0;
  scratch = 0;
  private weights = 0;
  private list = 0;
  private inverseRows = 0;
  private readonly spareVectors: number[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly lists: ListKernels,
    private readonly pool: RowPool,
    private readonly columns: LiveColumns,
  ) {
    this.basicAt = new Int32Array(columns.count).fill(NOT_BASIC);
    this.grow(FIRST_CAPACITY);
  }

  columnOf(b: number): number {
    return this.arena.i32[this.basicColumn + b];
  }

  slotOf(t: number): number {
    return this.arena.i32[this.tightSlot + t];
  }

  /** Makes sure that a pivot has room to add a row and a column. It may move every vector of the basis. */
  reserve(): void {
    if (this.size === this.capacity) this.grow(2 * this.capacity);
  }

  /** out = scratch × inverse. */
  combineInverse(out: number): void {
    this.arena.vector.combine(out, -1, this.inverseRows, this.scratch, this.size, padded(this.size));
  }

  /** out = start − Σ f64[prices + t] × tight row t, over the live columns. */
  subtractRows(out: number, start: number, prices: number): void {
    const { list, weights } = this;
    const count = this.lists.sift(list, weights, this.tightVector, prices, this.size, 0, 1, -1);
    this.arena.vector.combine(out, start, list, weights, count, this.columns.length);
  }

  /** A vector with a pool row's coefficients on the live columns. Give it to `setTight` or `recycle`. */
  fetchRow(slot: number): number {
    const { pool, columns } = this;
    const vector = this.spareVectors.pop() ?? columns.newVector();
    this.lists.gather(vector, pool.matrix + slot, columns.order, pool.capacity, columns.count, 1);
    return vector;
  }

  recycle(vector: number): void {
    this.spareVectors.push(vector);
  }

  /** Fills in a tight row's coefficients on columns that have come back to life. */
  widen(t: number): void {
    const { i32 } = this.arena;
    const { pool, columns } = this;
    const from = i32[this.tightWidth + t] & ~3;
    if (i32[this.tightWidth + t] >= columns.count) return;
    const vector = i32[this.tightVector + t] + from;
    this.lists.gather(
      vector,
      pool.matrix + this.slotOf(t),
      columns.order + from,
      pool.capacity,
      columns.count - from,
      1,
    );
    i32[this.tightWidth + t] = columns.count;
  }

  /**
   * The pivot, given `row`, `column`, and the leaving variable's rate in the entering one. A column stands as its number.
   * An entering row stands as ~ its place; a leaving row is negative, and has been set tight at the spare place `size`.
   */
  exchange(leaving: number, entering: number, pivot: number): void {
    const { size, inverse, capacity, row, column, lists } = this;
    // The entering column's row goes where the leaving column's was, or else to the spare place; likewise for rows.
    const b = leaving >= 0 ? this.basicAt[leaving] : size;
    const t = entering < 0 ? ~entering : size;
    lists.copyStrided(row, 1, row, 1, size, -1 / pivot);
    this.arena.vector.rankOne(inverse, capacity, column, size, row, padded(size));
    if (leaving >= 0) this.basicAt[leaving] = NOT_BASIC;
    else lists.copyStrided(inverse + t, capacity, column, 1, size, 1 / pivot);
    if (entering >= 0) {
      lists.copyStrided(inverse + b * capacity, 1, row, 1, size, 1);
      this.setBasic(b, entering);
    } else {
      this.loosen(t);
    }
    if (leaving < 0 && entering >= 0) {
      this.arena.f64[inverse + b * capacity + t] = 1 / pivot;
      this.resize(size + 1);
    } else if (leaving < 0) {
      this.moveTight(t, size);
    } else if (entering < 0) {
      const last = size - 1;
      lists.copyStrided(inverse + b * capacity, 1, inverse + last * capacity, 1, size, 1);
      lists.copyStrided(inverse + t, capacity, inverse + last, capacity, last, 1);
      if (b < last) this.setBasic(b, this.columnOf(last));
      if (t < last) this.moveTight(t, last);
      this.resize(last);
    }
    this.updates++;
  }

  setBasic(b: number, column: number): void {
    const { f64, i32 } = this.arena;
    const position = this.columns.positionOf[column];
    i32[this.basicColumn + b] = column;
    i32[this.basicPosition + b] = position;
    f64[this.columns.direction + position] = 0;
    this.basicAt[column] = b;
  }

  /** `side` is 1 at the row's lower limit and −1 at its upper. */
  setTight(t: number, slot: number, side: number, vector: number, width: number): void {
    const { i32 } = this.arena;
    i32[this.tightSlot + t] = slot;
    i32[this.tightVector + t] = vector;
    i32[this.tightWidth + t] = width;
    this.pool.rows[slot].tightAt = t;
    this.setSide(t, side);
  }

  setSide(t: number, side: number): void {
    const { f64 } = this.arena;
    const { lower, upper } = this.pool.rows[this.slotOf(t)];
    f64[this.direction + t] = lower < upper ? side : 0;
    f64[this.target + t] = side < 0 ? upper : lower;
  }

  private moveTight(to: number, from: number): void {
    const { f64, i32 } = this.arena;
    this.setTight(
      to,
      this.slotOf(from),
      f64[this.direction + from],
      i32[this.tightVector + from],
      i32[this.tightWidth + from],
    );
    f64[this.duals + to] = f64[this.duals + from];
  }

  private loosen(t: number): void {
    this.pool.rows[this.slotOf(t)].tightAt = NOT_TIGHT;
    this.recycle(this.arena.i32[this.tightVector + t]);
  }

  /** Sets the size, and clears the padding. */
  resize(size: number): void {
    const { inverse, capacity } = this;
    this.size = size;
    for (let t = size; t % 4 > 0; t++) {
      this.arena.f64[this.weights] = 0;
      this.lists.copyStrided(inverse + t, capacity, this.weights, 0, size, 1);
    }
  }

  /** Goes back to the basis of slacks alone. A row whose vector is negative has had it taken. */
  clear(): void {
    const { f64, i32 } = this.arena;
    const { direction, positionOf } = this.columns;
    for (let k = 0; k < this.size; k++) {
      const column = i32[this.basicColumn + k];
      this.basicAt[column] = NOT_BASIC;
      f64[direction + positionOf[column]] = 1;
      if (i32[this.tightVector + k] >= 0) this.loosen(k);
    }
    this.size = 0;
    this.updates = 0;
  }

  /** Computes the inverse afresh, by Gauss-Jordan elimination on [B | I] with partial pivoting. False if B is singular. */
  refactor(): boolean {
    const { arena, size, scratch, lists } = this;
    const mark = arena.used;
    const length = padded(size);
    const stride = 2 * length;
    const work = arena.allocate((size + 1) * stride);
    const pivotRow = work + size * stride;
    const { f64, i32 } = arena;
    for (let t = 0; t < size; t++) {
      lists.gather(work + t * stride, i32[this.tightVector + t], this.basicPosition, 1, size, 1);
      f64[work + t * stride + length + t] = 1;
    }
    arena.rewind(mark);
    for (let b = 0; b < size; b++) {
      let best = work + b * stride;
      for (let at = best; at < pivotRow; at += stride) if (Math.abs(f64[at + b]) > Math.abs(f64[best + b])) best = at;
      const pivot = f64[best + b];
      if (!(Math.abs(pivot) > SINGULAR)) return false;
      lists.copyStrided(pivotRow, 1, best, 1, stride, 1 / pivot);
      f64.copyWithin(best, work + b * stride, work + (b + 1) * stride);
      lists.copyStrided(scratch, 1, work + b, stride, size, -1);
      arena.vector.rankOne(work, stride, scratch, size, pivotRow, stride);
      f64.copyWithin(work + b * stride, pivotRow, pivotRow + stride);
    }
    for (let b = 0; b < size; b++) {
      f64.copyWithin(this.inverse + b * this.capacity, work + b * stride + length, work + (b + 1) * stride);
    }
    this.updates = 0;
    return true;
  }

  /** The vectors and the lists follow the inverse as further rows of it, and move with it. */
  private grow(capacity: number): void {
    const { arena } = this;
    const old = this.capacity;
    const inverse = arena.allocate((capacity + VECTORS + LISTS) * capacity);
    const { i32 } = arena;
    for (let k = 0; old > 0 && k < old + VECTORS + LISTS; k++) {
      const from = 2 * (this.inverse + k * old);
      i32.copyWithin(2 * (inverse + (k < old ? k : k - old + capacity) * capacity), from, from + 2 * old);
    }
    const vector = (k: number) => inverse + (capacity + k) * capacity;
    const list = (k: number) => 2 * vector(VECTORS + k);
    this.inverse = inverse;
    this.capacity = capacity;
    [this.duals, this.direction, this.target, this.row, this.column, this.scratch, this.weights] = [
      0, 1, 2, 3, 4, 5, 6,
    ].map(vector);
    [
      this.basicColumn,
      this.basicPosition,
      this.tightSlot,
      this.tightVector,
      this.tightWidth,
      this.list,
      this.inverseRows,
    ] = [0, 1, 2, 3, 4, 5, 6].map(list);
    for (let b = 0; b < capacity; b++) i32[this.inverseRows + b] = inverse + b * capacity;
  }
}
