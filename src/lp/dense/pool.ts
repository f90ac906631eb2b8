/**
 * The rows that the dense simplex watches. All are priced at each pivot, though only a few are tight.
 *
 * Coefficients are kept by column, so that moving one variable updates every row's activity with one
 * vector operation. Each row is divided by its largest coefficient, which makes violations comparable.
 *
 * Invariant: a row keeps its slot while any basis, present or saved, has it tight.
 */

import { sumTolerance } from "../../base/tolerances.js";
import { type Arena, padded } from "../../kernels/arena.js";
import type { ListKernels } from "../../kernels/lists.js";
import type { Row } from "../model.js";
import type { RowLife } from "../relaxation.js";

/** The share of a solution's tolerance that the simplex may use up. */
const TOLERANCE_SHARE = 0.1;
/** Below this, a scaled violation is rounding noise. */
const LEAST_TOLERANCE = 1e-12;
/** Spare slots at first. Fresh memory is slow to touch, so a very wide pool starts with fewer. */
const SPARE_SLOTS = 100;
const SPARE_SLOTS_IF_WIDE = 8;
const WIDE = 3000;
/** `activity`, `floor` and `ceiling`. */
const SLOT_VECTORS = 3;
export const NOT_TIGHT = -1;

export class PooledRow {
  /** Limits and tolerance are scaled: multiplied by `scale`, as the coefficients are. */
  lower = -Infinity;
  upper = Infinity;
  tolerance = 0;
  scale = 1;
  life: RowLife | "vacant" = "vacant";
  /** How many checkpoints were open when it was added. */
  depth = 0;
  /** The number of the last solve that added it or had it tight. */
  lastUsed = 0;
  /** Its place among the present basis's tight rows. */
  tightAt = NOT_TIGHT;
  name = "";
  tag = 0;

  get evictable(): boolean {
    return this.life !== "permanent" && this.tightAt === NOT_TIGHT;
  }
}

export class RowPool {
  readonly rows: PooledRow[] = [];
  /** Column j's coefficients start at matrix + j × capacity. */
  matrix = 0;
  capacity = 0;
  /** By slot: the row's value at the present point, and the limits widened by the tolerance. */
  activity = 0;
  floor = 0;
  ceiling = 0;
  /** Where a new row is staged: its entries, their columns, and its coefficients by column. */
  private readonly entries: number;
  private readonly entryColumns: number;
  private readonly spread: number;

  constructor(
    private readonly arena: Arena,
    private readonly lists: ListKernels,
    private readonly columnCount: number,
    rowCount: number,
    private readonly limitShare: number,
  ) {
    this.entries = arena.allocate(padded(columnCount));
    this.entryColumns = 2 * arena.allocate(columnCount / 2);
    this.spread = arena.allocate(padded(columnCount));
    this.grow(padded(rowCount) + (columnCount > WIDE ? SPARE_SLOTS_IF_WIDE : SPARE_SLOTS));
  }

  /** The length of the vectors by slot. */
  get length(): number {
    return padded(this.rows.length);
  }

  append(): number {
    if (this.rows.length === this.capacity) this.grow(2 * this.capacity);
    return this.rows.push(new PooledRow()) - 1;
  }

  /** Puts a row in a slot, with its activity at `point`, a vector by column. */
  write(slot: number, row: Row, life: RowLife, point: number): PooledRow {
    const { f64, i32, vector } = this.arena;
    const { lists, entries, spread, columnCount } = this;
    const width = padded(columnCount);
    f64.set(row.values.subarray(0, row.count), entries);
    i32.set(row.columns.subarray(0, row.count), this.entryColumns);
    f64.fill(0, spread, spread + width);
    lists.scatter(spread, this.entryColumns, entries, row.count, 0);
    lists.copyStrided(entries, 1, spread, 1, width, -1);
    const largest = -Math.min(vector.minimum(spread, width), vector.minimum(entries, width));
    const scale = largest > 0 ? 1 / largest : 1;
    lists.copyStrided(this.matrix + slot, this.capacity, spread, 1, columnCount, scale);
    f64[this.activity + slot] = scale * vector.dot(spread, point, width);
    const pooled = this.rows[slot];
    const nearest = Math.min(Math.abs(row.lower), Math.abs(row.upper));
    const allowed = nearest < Infinity ? Math.max(sumTolerance(nearest), this.limitShare * nearest) : sumTolerance(0);
    pooled.lower = scale * row.lower;
    pooled.upper = scale * row.upper;
    pooled.tolerance = Math.max(LEAST_TOLERANCE, TOLERANCE_SHARE * scale * allowed);
    pooled.scale = scale;
    pooled.life = life;
    pooled.name = row.name;
    pooled.tag = row.tag;
    f64[this.floor + slot] = pooled.lower - pooled.tolerance;
    f64[this.ceiling + slot] = pooled.upper + pooled.tolerance;
    return pooled;
  }

  read(slot: number, into: Row): void {
    const { f64 } = this.arena;
    const { lower, upper, scale, name, tag, life } = this.rows[slot];
    into.reset(lower / scale, upper / scale);
    into.name = name;
    into.tag = tag;
    if (life === "vacant") return;
    for (let column = 0; column < this.columnCount; column++) {
      into.push(column, f64[this.matrix + column * this.capacity + slot] / scale);
    }
  }

  /** Lifts a row's limits, so that it never matters again, and leaves its slot for the next row. */
  vacate(slot: number): void {
    const row = this.rows[slot];
    row.life = "vacant";
    row.lastUsed = -1;
    row.lower = -Infinity;
    row.upper = Infinity;
    this.arena.f64[this.floor + slot] = -Infinity;
    this.arena.f64[this.ceiling + slot] = Infinity;
  }

  /** The evictable slot used longest ago, and before solve number `before`; or −1. */
  stalest(before: number): number {
    const { rows } = this;
    let stalest = -1;
    let oldest = before;
    for (let slot = 0; slot < rows.length; slot++) {
      if (rows[slot].lastUsed < oldest && rows[slot].evictable) {
        oldest = rows[slot].lastUsed;
        stalest = slot;
      }
    }
    return stalest;
  }

  /** Removes a row by moving the last one into its slot. No basis may be saved. */
  remove(slot: number): void {
    const { f64 } = this.arena;
    const last = this.rows.length - 1;
    for (let column = 0, at = this.matrix; column < this.columnCount; column++, at += this.capacity) {
      f64[at + slot] = f64[at + last];
    }
    for (const vector of [this.activity, this.floor, this.ceiling]) f64[vector + slot] = f64[vector + last];
    this.rows[slot] = this.rows[last];
    this.rows.pop();
    f64[this.floor + last] = -Infinity;
    f64[this.ceiling + last] = Infinity;
  }

  private grow(capacity: number): void {
    const { arena, columnCount } = this;
    const old = this.capacity;
    // The three vectors by slot follow the columns, and move with them.
    const matrix = arena.allocate((columnCount + SLOT_VECTORS) * capacity);
    const { f64 } = arena;
    for (let column = 0; old > 0 && column < columnCount + SLOT_VECTORS; column++) {
      const from = this.matrix + column * old;
      f64.copyWithin(matrix + column * capacity, from, from + old);
    }
    this.matrix = matrix;
    this.capacity = capacity;
    this.activity = matrix + columnCount * capacity;
    this.floor = this.activity + capacity;
    this.ceiling = this.floor + capacity;
    f64.fill(-Infinity, this.floor + old, this.floor + capacity);
    f64.fill(Infinity, this.ceiling + old, this.ceiling + capacity);
  }
}
