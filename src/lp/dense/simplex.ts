/**
 * The dense relaxation, for models with many columns and few tight rows. This file keeps its books: checkpoints,
 * bounds, and rows that come and go. The method is in dual.ts.
 */
import type { Run } from "../../base/run.js";
import type { Tracer } from "../../base/trace.js";
import { Arena } from "../../kernels/arena.js";
import { type LinearModel, Row } from "../model.js";
import type { LpStatus, Relaxation, RowLife } from "../relaxation.js";
import { NOT_BASIC } from "./basis.js";
import { Checkpoint } from "./checkpoint.js";
import { DualSimplex } from "./dual.js";
import type { PivotListener } from "./pivot-trace.js";
import { NOT_TIGHT } from "./pool.js";
import { Vertex } from "./vertex.js";

/** Added rows are watched up to this many, or this many for each tight one; after that a new one replaces a stale one. */
const WATCHED_ROWS = 96;
const WATCHED_PER_TIGHT = 4;

export class DenseSimplex implements Relaxation {
  readonly kind = "dense";
  readonly columnCount: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  readonly liveColumns: Int32Array;
  private readonly vertex: Vertex;
  private readonly method: DualSimplex;
  private readonly tracer: Tracer | undefined;
  private readonly ownRows: number;
  private readonly crossedRow: boolean;
  /** Number 0 holds the start, with every column live; the open ones follow. */
  private readonly checkpoints: Checkpoint[] = [];
  private depth = 0;
  /** The checkpoint whose basis a `pop` has yet to put back, or 0. A run of pops pays for one, and a `push` after for none. */
  private pendingRestore = 0;
  /** A retired column's bounds have changed. */
  private revivalPending = false;
  private boundsChanged = true;
  private readonly newlyFixed: number[] = [];
  private crossedColumns = 0;
  /** A list in the arena. */
  private readonly costly: number;
  /** The last solve before which the saved bases' rows were marked as in use. */
  private protectedAt = -1;
  private hasLocalRows = false;
  private solves = 0;
  /** The first solve under the present bounds. Rows used since then stay, or adding rows could go round in circles. */
  private firstSolveHere = 0;

  constructor(model: LinearModel, run: Run) {
    const vertex = new Vertex(Arena.acquire(run.options.kernels, { user: "simplex" }), model);
    const { tracer } = run;
    this.vertex = vertex;
    this.tracer = tracer;
    const Pivots = tracer?.detail === "search" ? undefined : (tracer as PivotListener | undefined)?.pivotTracer;
    this.method = new DualSimplex(vertex, tracer && Pivots && new Pivots(tracer, model, vertex));
    this.columnCount = model.columnCount;
    this.lower = model.lower.slice();
    this.upper = model.upper.slice();
    this.values = vertex.values;
    this.liveColumns = vertex.columns.columnAt;
    this.ownRows = model.rowCount;
    this.crossedRow = model.rowLower.some((lower, index) => lower > model.rowUpper[index]);
    const row = new Row(model.columnCount);
    for (let index = 0; index < model.rowCount; index++) {
      row.reset(model.rowLower[index], model.rowUpper[index]);
      row.name = model.rowNames?.[index] ?? "";
      for (let k = model.rowStart[index]; k < model.rowStart[index + 1]; k++)
        row.push(model.rowColumn[k], model.rowValue[k]);
      vertex.pool.write(vertex.pool.append(), row, "permanent", vertex.byColumn);
    }
    this.costly = vertex.columns.newList();
    this.checkpointAt(0).save();
    for (let column = 0; column < model.columnCount; column++) {
      if (model.lower[column] > model.upper[column]) this.crossedColumns++;
      if (model.lower[column] === model.upper[column]) this.newlyFixed.push(column);
    }
    if (vertex.arena.simd) run.statistics.kernels = "simd";
  }

  get objective(): number {
    return this.method.objective;
  }

  get pivots(): number {
    return this.method.pivots;
  }

  get liveCount(): number {
    return this.vertex.columns.count;
  }

  get rowCount(): number {
    return this.vertex.pool.rows.length;
  }

  get tightCount(): number {
    return this.vertex.basis.size;
  }

  solve(cutoff: number, pivotLimit: number): LpStatus {
    if (this.crossedRow || this.crossedColumns > 0) return "infeasible";
    const { vertex, method } = this;
    const { basis, pool } = vertex;
    this.catchUp();
    const status = method.solve(cutoff, pivotLimit);
    if (method.placed) vertex.publish();
    for (let t = 0; t < basis.size; t++) pool.rows[basis.slotOf(t)].lastUsed = this.solves;
    if (method.proofSlot >= 0) pool.rows[method.proofSlot].lastUsed = this.solves;
    this.solves++;
    return status;
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { vertex } = this;
    const { columns } = vertex;
    const { f64 } = vertex.arena;
    const position = columns.positionOf[column];
    if (this.lower[column] > this.upper[column]) this.crossedColumns--;
    if (lower > upper) this.crossedColumns++;
    f64[columns.low + position] = this.lower[column] = lower;
    f64[columns.high + position] = this.upper[column] = upper;
    if (position >= columns.count) this.revivalPending = true;
    else if (lower === upper) this.newlyFixed.push(column);
    else if (upper - lower === Infinity) vertex.hasOpenBounds = true;
    this.boundsChanged = true;
  }

  reducedCost(column: number): number {
    const { arena, basis, columns } = this.vertex;
    const position = columns.positionOf[column];
    if (position >= columns.count) return this.priceRetired(column, position);
    return basis.basicAt[column] === NOT_BASIC ? arena.f64[columns.reducedCost + position] : 0;
  }

  /** Pivots keep only the live columns' reduced costs. */
  private priceRetired(column: number, position: number): number {
    const { arena, basis, columns, pool } = this.vertex;
    const { f64 } = arena;
    const coefficients = pool.matrix + column * pool.capacity;
    let reduced = f64[columns.cost + position];
    for (let t = 0; t < basis.size; t++) reduced -= f64[basis.duals + t] * f64[coefficients + basis.slotOf(t)];
    return reduced;
  }

  listBasic(into: Int32Array): number {
    const { basis } = this.vertex;
    for (let b = 0; b < basis.size; b++) into[b] = basis.columnOf(b);
    return basis.size;
  }

  listCostly(room: number, into: Int32Array): number {
    const { arena, columns, kernels } = this.vertex;
    const count = kernels.costly(this.costly, columns.reducedCost, columns.low, columns.high, columns.count, room);
    for (let k = 0; k < count; k++) into[k] = columns.columnAt[arena.i32[this.costly + k]];
    return count;
  }

  push(): void {
    const unchanged = this.pendingRestore === this.depth + 1 && !this.boundsChanged;
    if (!unchanged) this.catchUp();
    const checkpoint = this.checkpointAt(++this.depth);
    if (!unchanged) checkpoint.save();
  }

  pop(): void {
    this.checkpoints[this.depth].reviveColumns();
    this.pendingRestore = this.depth--;
    this.revivalPending = this.boundsChanged = false;
    this.newlyFixed.length = 0;
    if (this.hasLocalRows) this.dropLocalRows();
  }

  private checkpointAt(depth: number): Checkpoint {
    const { arena, pool, columns, basis } = this.vertex;
    if (depth === this.checkpoints.length) this.checkpoints.push(new Checkpoint(arena, pool, columns, basis));
    return this.checkpoints[depth];
  }

  /** Does what `pop` and `setBounds` put off. */
  private catchUp(): void {
    if (this.pendingRestore === 0 && !this.boundsChanged) return;
    const { vertex, method, newlyFixed } = this;
    if (this.pendingRestore > 0) this.checkpoints[this.pendingRestore].restoreBasis();
    if (this.revivalPending) {
      this.checkpoints[this.depth].reviveColumns();
      for (let t = 0; t < vertex.basis.size; t++) vertex.basis.widen(t);
      for (let at = 0; at < vertex.columns.count; at++) newlyFixed.push(vertex.columns.columnAt[at]);
      vertex.hasOpenBounds ||= this.lower.includes(-Infinity) || this.upper.includes(Infinity);
    }
    for (let k = 0; k < newlyFixed.length; k++) vertex.retireIfFixed(newlyFixed[k]);
    newlyFixed.length = 0;
    method.priced &&= this.pendingRestore === 0 && !this.revivalPending;
    method.placed = false;
    method.forgive();
    this.firstSolveHere = this.solves;
    this.pendingRestore = 0;
    this.revivalPending = this.boundsChanged = false;
  }

  private dropLocalRows(): void {
    const { pool } = this.vertex;
    this.hasLocalRows = false;
    for (let slot = this.ownRows; slot < pool.rows.length; slot++) {
      if (pool.rows[slot].life !== "local") continue;
      if (pool.rows[slot].depth > this.depth) pool.vacate(slot);
      else this.hasLocalRows = true;
    }
  }

  /** A queued node starts from the root's basis, which is a few pivots away. */
  saveBasis(): undefined {
    return undefined;
  }

  loadBasis(): void {}

  addRow(row: Row, life: RowLife): void {
    const { pool, basis } = this.vertex;
    this.catchUp();
    const full = pool.rows.length - this.ownRows >= Math.max(WATCHED_ROWS, WATCHED_PER_TIGHT * basis.size);
    for (let depth = 1; full && this.protectedAt < this.solves && depth <= this.depth; depth++) {
      this.checkpoints[depth].protect(this.solves);
    }
    if (full) this.protectedAt = this.solves;
    let slot = pool.stalest(full ? this.firstSolveHere : 0);
    if (slot < 0) slot = pool.append();
    else this.traceLeaving(slot);
    const pooled = pool.write(slot, row, life, this.vertex.byColumn);
    pooled.depth = this.depth;
    pooled.lastUsed = this.solves;
    this.hasLocalRows ||= life === "local";
  }

  dropSlackRows(age: number): void {
    const { pool, basis } = this.vertex;
    this.catchUp();
    for (let slot = pool.rows.length - 1; slot >= this.ownRows; slot--) {
      if (!pool.rows[slot].evictable || this.solves - 1 - pool.rows[slot].lastUsed < age) continue;
      this.traceLeaving(slot);
      pool.remove(slot);
      const movedTo = pool.rows[slot]?.tightAt ?? NOT_TIGHT;
      if (movedTo !== NOT_TIGHT) this.vertex.arena.i32[basis.tightSlot + movedTo] = slot;
    }
  }

  private traceLeaving(slot: number): void {
    const { life, name } = this.vertex.pool.rows[slot];
    if (life !== "vacant") this.tracer?.emit({ type: "row-leaves", row: name });
  }

  readRow(index: number, into: Row): void {
    this.vertex.pool.read(index, into);
  }

  rowTag(index: number): number {
    return this.vertex.pool.rows[index].tag;
  }

  rowActivity(index: number): number {
    const { arena, pool } = this.vertex;
    const { life, scale } = pool.rows[index];
    return life === "vacant" ? 0 : arena.f64[pool.activity + index] / scale;
  }

  rowDual(index: number): number {
    const { arena, basis, pool } = this.vertex;
    const { tightAt, scale } = pool.rows[index];
    if (tightAt !== NOT_TIGHT) return scale * arena.f64[basis.duals + tightAt];
    return index === this.method.proofSlot ? scale * this.method.proofPrice : 0;
  }

  tableauWeights(column: number, rows: Int32Array, weights: Float64Array): number {
    const { arena, basis, pool } = this.vertex;
    const b = basis.basicAt[column];
    if (b === NOT_BASIC) return -1;
    for (let t = 0; t < basis.size; t++) {
      rows[t] = basis.slotOf(t);
      weights[t] = pool.rows[rows[t]].scale * arena.f64[basis.inverse + b * basis.capacity + t];
    }
    return basis.size;
  }

  release(): void {
    this.vertex.arena.release();
  }
}
