/**
 * A saved basis: its members, its inverse, and how many columns were live. That is about k² numbers
 * for k tight rows, however many columns there are; values and duals follow from it.
 */
import type { Arena } from "../../kernels/arena.js";
import type { Basis } from "./basis.js";
import type { LiveColumns } from "./columns.js";
import { NOT_TIGHT, type RowPool } from "./pool.js";

/** What is kept of each member: a basic column, a tight row's slot and side, and room for its vector and width. */
const MEMBER = 5;
const SLOT = 1;
const SIDE = 2;
const VECTOR = 3;
const WIDTH = 4;
/** The saved inverse gets room for a quarter more rows, and this many besides. */
const SPARE_ROWS = 8;
const NO_VECTOR = -1;

export class Checkpoint {
  private liveCount = 0;
  private retiredCount = 0;
  private retiredCost = 0;
  private size = 0;
  private updates = 0;
  private members = new Int32Array(0);
  /** Where the inverse's rows are kept, how far apart, and how many doubles fit there. */
  private inverse = 0;
  private stride = 0;
  private room = 0;

  constructor(
    private readonly arena: Arena,
    private readonly pool: RowPool,
    private readonly columns: LiveColumns,
    private readonly basis: Basis,
  ) {}

  save(): void {
    const { arena, basis, columns } = this;
    const { size, capacity } = basis;
    if (size * capacity > this.room) {
      const most = Math.min(capacity, size + SPARE_ROWS + (size >> 2));
      this.members = new Int32Array(MEMBER * most);
      this.room = most * capacity;
      this.inverse = arena.allocate(this.room);
    }
    const { f64, i32 } = arena;
    const { members } = this;
    this.liveCount = columns.count;
    this.retiredCount = columns.retiredCount;
    this.retiredCost = columns.retiredCost;
    this.size = size;
    this.stride = capacity;
    this.updates = basis.updates;
    for (let k = 0, at = 0; k < size; k++, at += MEMBER) {
      members[at] = i32[basis.basicColumn + k];
      members[at + SLOT] = i32[basis.tightSlot + k];
      members[at + SIDE] = f64[basis.direction + k];
    }
    f64.copyWithin(this.inverse, basis.inverse, basis.inverse + size * capacity);
  }

  /** Marks its tight rows as in use, so that none is evicted. */
  protect(solve: number): void {
    const { rows } = this.pool;
    for (let k = 0; k < this.size; k++) rows[this.members[MEMBER * k + 1]].lastUsed = solve;
  }

  reviveColumns(): void {
    const { columns } = this;
    columns.count = this.liveCount;
    columns.retiredCount = this.retiredCount;
    columns.retiredCost = this.retiredCost;
  }

  /** A row that is tight both then and now keeps its vector of coefficients, so few are fetched again. */
  restoreBasis(): void {
    const { basis, members, size, stride } = this;
    const { f64, i32 } = this.arena;
    const { rows } = this.pool;
    for (let at = 0; at < MEMBER * size; at += MEMBER) {
      const t = rows[members[at + SLOT]].tightAt;
      members[at + VECTOR] = t === NOT_TIGHT ? NO_VECTOR : i32[basis.tightVector + t];
      if (t === NOT_TIGHT) continue;
      members[at + WIDTH] = i32[basis.tightWidth + t];
      i32[basis.tightVector + t] = NO_VECTOR;
    }
    basis.clear();
    if (stride === basis.capacity) f64.copyWithin(basis.inverse, this.inverse, this.inverse + size * stride);
    for (let b = 0; stride !== basis.capacity && b < size; b++) {
      f64.copyWithin(basis.inverse + b * basis.capacity, this.inverse + b * stride, this.inverse + (b + 1) * stride);
    }
    for (let k = 0, at = 0; k < size; k++, at += MEMBER) {
      const slot = members[at + SLOT];
      const kept = members[at + VECTOR] !== NO_VECTOR;
      basis.setBasic(k, members[at]);
      basis.setTight(
        k,
        slot,
        members[at + SIDE],
        kept ? members[at + VECTOR] : basis.fetchRow(slot),
        kept ? members[at + WIDTH] : this.liveCount,
      );
      basis.widen(k);
    }
    basis.size = size;
    basis.updates = this.updates;
  }
}
