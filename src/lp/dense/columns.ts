/**
 * Column compaction. The columns stand in an order of their own, the live ones first. A nonbasic
 * column that becomes fixed changes places with the last live one and retires, so every loop of a
 * pivot runs over a prefix that shrinks as the search goes down.
 *
 * Invariant: columns retire in stack order and only the prefix is ever reordered. Setting `count`
 * back to an earlier value therefore revives exactly those retired since, and backtracking is free.
 */
import { type Arena, padded } from "../../kernels/arena.js";
import type { ListKernels } from "../../kernels/lists.js";
import type { LinearModel } from "../model.js";

const OWN_VECTORS = 6;

export class LiveColumns {
  count: number;
  readonly columnAt: Int32Array;
  readonly positionOf: Int32Array;
  /** `columnAt` again, as a list in the arena. */
  readonly order: number;
  /** Vectors by position. `direction` is the way a nonbasic column can move, 1 up or −1 down, and 0 if it is basic. */
  readonly cost: number;
  readonly reducedCost: number;
  readonly direction: number;
  readonly low: number;
  readonly high: number;
  readonly value: number;
  /** The retired columns that are not zero: a list, their values, and the objective that they and the offset make. */
  readonly retired: number;
  readonly retiredValue: number;
  retiredCount = 0;
  retiredCost: number;
  private readonly ownVectors: number;

  constructor(
    private readonly arena: Arena,
    private readonly lists: ListKernels,
    model: LinearModel,
  ) {
    const { columnCount } = model;
    this.count = columnCount;
    this.columnAt = new Int32Array(columnCount);
    for (let column = 0; column < columnCount; column++) this.columnAt[column] = column;
    this.positionOf = this.columnAt.slice();
    this.retiredCost = model.offset;
    const own = Array.from({ length: OWN_VECTORS }, () => this.newVector());
    [this.cost, this.reducedCost, this.direction, this.low, this.high, this.value] = own;
    this.retiredValue = this.newVector();
    this.retired = this.newList();
    this.order = this.newList();
    this.ownVectors = 2 * arena.allocate(OWN_VECTORS / 2);
    const { f64, i32 } = arena;
    i32.set(own, this.ownVectors);
    i32.set(this.columnAt, this.order);
    f64.set(model.cost, this.cost);
    f64.set(model.lower, this.low);
    f64.set(model.upper, this.high);
    f64.fill(1, this.direction, this.direction + columnCount);
  }

  /** The length of the vectors by position. The lanes past `count` hold fixed columns, which every loop may see. */
  get length(): number {
    return padded(this.count);
  }

  newVector(): number {
    return this.arena.allocate(padded(this.columnAt.length + 1));
  }

  newList(): number {
    return 2 * this.arena.allocate(this.columnAt.length / 2 + 1);
  }

  /** Retires a fixed column, and reorders the `vectorCount` vectors in the list `vectors` to match. */
  retire(column: number, vectors: number, vectorCount: number): void {
    const { f64, i32 } = this.arena;
    const { columnAt, positionOf, order } = this;
    const position = positionOf[column];
    const last = --this.count;
    const other = columnAt[last];
    const value = f64[this.low + position];
    f64[this.value + position] = value;
    if (value !== 0) {
      i32[this.retired + this.retiredCount] = column;
      f64[this.retiredValue + this.retiredCount++] = value;
      this.retiredCost += f64[this.cost + position] * value;
    }
    i32[order + position] = columnAt[position] = other;
    i32[order + last] = columnAt[last] = column;
    positionOf[other] = position;
    positionOf[column] = last;
    this.lists.swap(this.ownVectors, OWN_VECTORS, position, last);
    this.lists.swap(vectors, vectorCount, position, last);
  }
}
