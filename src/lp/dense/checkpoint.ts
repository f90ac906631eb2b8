/**
 * A saved basis: its members, its inverse, and how many columns were live. That is k² numbers for
 * k tight rows, however many columns there are; values and duals follow from it.
 */
import type { Arena } from "../../kernels/arena.js";
import { type Basis, NOT_BASIC } from "./basis.js";
import type { LiveColumns } from "./columns.js";
import { NOT_TIGHT, type RowPool } from "./pool.js";

/** What is kept of each member: a basic column, a tight row's slot and side, and room for its vector and width. */
const MEMBER = 5;
const NO_VECTOR = -1;

export class Checkpoint {
  private liveCount = 0;
  private retiredCount = 0;
  private retiredCost = 0;
  private size = 0;
  private updates = 0;
  private members = new Int32Array(0);
  private inverse = new Float64Array(0);

  constructor(
    private readonly arena: Arena,
    private readonly pool: RowPool,
    private readonly columns: LiveColumns,
    private readonly basis: Basis,
  ) {}

  save(): void {
    const { f64 } = this.arena;
    const { basis, columns } = this;
    const { size, capacity } = basis;
    if (MEMBER * size > this.members.length) {
      this.members = new Int32Array(MEMBER * (size + 8));
      this.inverse = new Float64Array((size + 8) ** 2);
    }
    const { members, inverse } = this;
    this.liveCount = columns.count;
    this.retiredCount = columns.retiredCount;
    this.retiredCost = columns.retiredCost;
    this.size = size;
    this.updates = basis.updates;
    for (let k = 0, to = 0; k < size; k++) {
      members[MEMBER * k] = basis.basicColumn[k];
      members[MEMBER * k + 1] = basis.tightSlot[k];
      members[MEMBER * k + 2] = basis.side[k];
      for (let from = basis.inverse + k * capacity, end = from + size; from < end; from++) inverse[to++] = f64[from];
    }
  }

  /** Adds `change` to the pins that keep its tight rows in the pool. */
  pin(change: number): void {
    const { rows } = this.pool;
    for (let k = 0; k < this.size; k++) rows[this.members[MEMBER * k + 1]].pins += change;
  }

  reviveColumns(): void {
    const { columns } = this;
    columns.count = this.liveCount;
    columns.retiredCount = this.retiredCount;
    columns.retiredCost = this.retiredCost;
  }

  /** A row that is tight both then and now keeps its vector of coefficients, so few are fetched again. */
  restoreBasis(): void {
    const { basis, members, size, inverse } = this;
    const { rows } = this.pool;
    for (let k = 0; k < size; k++) {
      const t = rows[members[MEMBER * k + 1]].tightAt;
      members[MEMBER * k + 3] = t === NOT_TIGHT ? NO_VECTOR : basis.vector[t];
      if (t === NOT_TIGHT) continue;
      members[MEMBER * k + 4] = basis.width[t];
      basis.vector[t] = NO_VECTOR;
    }
    for (let k = 0; k < basis.size; k++) {
      basis.basicAt[basis.basicColumn[k]] = NOT_BASIC;
      rows[basis.tightSlot[k]].tightAt = NOT_TIGHT;
      if (basis.vector[k] !== NO_VECTOR) basis.recycle(basis.vector[k]);
    }
    for (let k = 0, at = 0; k < size; k++, at += MEMBER) {
      basis.basicColumn[k] = members[at];
      basis.basicAt[members[at]] = k;
      const slot = members[at + 1];
      if (members[at + 3] === NO_VECTOR) basis.setTight(k, slot, members[at + 2], basis.fetchRow(slot), this.liveCount);
      else basis.setTight(k, slot, members[at + 2], members[at + 3], members[at + 4]);
    }
    const { f64 } = this.arena;
    for (let b = 0, from = 0; b < size; b++) {
      for (let to = basis.inverse + b * basis.capacity, end = to + size; to < end; to++) f64[to] = inverse[from++];
    }
    basis.size = size;
    basis.updates = this.updates;
    basis.clearPadding();
    basis.widen();
  }
}
