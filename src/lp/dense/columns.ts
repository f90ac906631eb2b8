/**
 * Column compaction. The columns stand in an order of their own, the live ones first. A nonbasic
 * column that becomes fixed changes places with the last live one and retires, so every loop of a
 * pivot runs over a prefix that shrinks as the search goes down.
 *
 * Invariant: columns retire in stack order and only the prefix is ever reordered. Setting `count`
 * back to an earlier value therefore revives exactly those retired since, and backtracking is free.
 */
import { type Arena, padded } from "../../kernels/arena.js";
import type { LinearModel } from "../model.js";

export class LiveColumns {
  count: number;
  readonly columnAt: Int32Array;
  readonly positionOf: Int32Array;
  /** Vectors by position: the cost, the reduced cost, and the way a nonbasic column can move (1 up, −1 down; 0 if basic). */
  readonly cost: number;
  readonly reducedCost: number;
  readonly direction: number;
  /** The retired columns that are not zero, and the objective that they and the offset make. */
  readonly retired: Int32Array;
  retiredCount = 0;
  retiredCost: number;

  constructor(
    private readonly arena: Arena,
    model: LinearModel,
  ) {
    const { columnCount } = model;
    this.count = columnCount;
    this.columnAt = new Int32Array(columnCount);
    for (let column = 0; column < columnCount; column++) this.columnAt[column] = column;
    this.positionOf = this.columnAt.slice();
    this.retired = new Int32Array(columnCount);
    this.retiredCost = model.offset;
    this.cost = this.newVector();
    this.reducedCost = this.newVector();
    this.direction = this.newVector();
    arena.f64.set(model.cost, this.cost);
  }

  /** The length of the vectors by position. */
  get length(): number {
    return padded(this.count);
  }

  newVector(): number {
    return this.arena.allocate(padded(this.columnAt.length));
  }

  /** Retires the column at `position`, fixed at `value`. The `vectorCount` vectors in `vectors` are reordered too. */
  retire(position: number, value: number, vectors: Int32Array, vectorCount: number): void {
    const { f64 } = this.arena;
    const { columnAt, positionOf, cost, reducedCost, direction } = this;
    const last = --this.count;
    const column = columnAt[position];
    const ownCost = f64[cost + position];
    if (value !== 0) {
      this.retired[this.retiredCount++] = column;
      this.retiredCost += ownCost * value;
    }
    f64[direction + position] = f64[direction + last];
    f64[direction + last] = 0;
    if (position === last) return;
    columnAt[position] = columnAt[last];
    columnAt[last] = column;
    positionOf[columnAt[position]] = position;
    positionOf[column] = last;
    f64[cost + position] = f64[cost + last];
    f64[cost + last] = ownCost;
    f64[reducedCost + position] = f64[reducedCost + last];
    for (let k = 0; k < vectorCount; k++) {
      const vector = vectors[k];
      const own = f64[vector + position];
      f64[vector + position] = f64[vector + last];
      f64[vector + last] = own;
    }
  }
}
