/**
 * The basis as B = L·U with rows and columns permuted, kept up to date by the method of Forrest and Tomlin.
 *
 * The k-th pivot of the elimination owns *slot* k: one row of the program and one position of the basis. Numbered by
 * slots, L is lower and U upper triangular.
 *
 * A simplex pivot replaces the column in some slot p. The update retires p and opens a new last slot. Its column is the
 * *spike*, the entering column as far as L and earlier updates transform it. Its row is row p less the multiples of
 * later rows that clear it; those multiples are an *eta*, and are U's pivot in p times the solution of zᵀU = e_p. Both
 * vectors are by-products of solves that the simplex makes anyway.
 *
 * Invariant: an update only appends. A retired slot's entries stay where they are, and count for nothing because the
 * inverse of its pivot is set to 0. Taking updates back is therefore free, which makes backtracking cheap.
 * Reference: Forrest and Tomlin, Mathematical Programming 2, 1972.
 */

import { type Heap, type int, NO_FLOATS, NO_INTS } from "../../../kernels/heap.js";
import { dotEntries, Lines, NOISE, type SparseVector } from "../vector.js";
import { Substitution } from "./triangular.js";

const NO_SLOT = -1;
/** The limit on updates. A larger basis takes longer to factor, and each update touches less of it. */
const LEAST_UPDATES = 100;
const ROWS_PER_UPDATE = 16;
const MOST_UPDATES = 1000;

export class Factor {
  /** The number of rows. Slots from here on belong to updates. */
  size: int = 0;
  updates: int = 0;
  /** Rounding errors grow with each update, so no more than these are made. */
  updateLimit: int = 0;
  /** Changes whenever the factor is rebuilt for another basis. */
  edition = 0;
  /** About how many entries the elimination touched. */
  buildWork = 0;
  /** About how many entries solves have touched only because of updates. */
  updateWork = 0;
  readonly lowerColumns: Lines;
  /** The spikes follow the elimination's columns. */
  readonly upperColumns: Lines;
  /** 1 ÷ U's diagonal, by slot. */
  inverse = NO_FLOATS;
  rowOfSlot = NO_INTS;
  slotOfRow = NO_INTS;
  positionOfSlot = NO_INTS;
  slotOfPosition = NO_INTS;
  private readonly lowerRows: Lines;
  private readonly upperRows: Lines;
  private readonly etas: Lines;
  /** By update: the slot that it retired, and that slot's inverse pivot. */
  private retiredSlot = NO_INTS;
  private retiredInverse = NO_FLOATS;
  private ones = NO_FLOATS;
  private substitution: Substitution;

  constructor(readonly heap: Heap) {
    this.lowerColumns = new Lines(heap);
    this.upperColumns = new Lines(heap);
    this.lowerRows = new Lines(heap);
    this.upperRows = new Lines(heap);
    this.etas = new Lines(heap);
    this.substitution = new Substitution(heap, 0);
  }

  /** Empties the factor for an elimination to fill. */
  open(size: number, positions: number): void {
    this.size = size;
    this.updates = 0;
    this.updateWork = 0;
    this.updateLimit = Math.min(LEAST_UPDATES + Math.floor(size / ROWS_PER_UPDATE), MOST_UPDATES);
    this.edition++;
    const slots = size + this.updateLimit + 1;
    this.inverse = this.heap.grown(this.inverse, slots);
    this.rowOfSlot = this.heap.grown(this.rowOfSlot, size);
    this.slotOfRow = this.heap.grown(this.slotOfRow, size).fill(NO_SLOT, 0, size);
    this.positionOfSlot = this.heap.grown(this.positionOfSlot, slots);
    this.slotOfPosition = this.heap.grown(this.slotOfPosition, positions).fill(NO_SLOT, 0, positions);
    this.retiredSlot = this.heap.grown(this.retiredSlot, this.updateLimit);
    this.retiredInverse = this.heap.grown(this.retiredInverse, this.updateLimit);
    this.lowerColumns.reserve(size, 0);
    this.upperColumns.reserve(slots, 0);
    this.etas.reserve(this.updateLimit + 1, 0);
    if (this.substitution.capacity >= slots) return;
    this.ones = this.heap.grown(this.ones, slots).fill(1);
    this.substitution = new Substitution(this.heap, this.ones.length);
  }

  assign(slot: number, row: number, position: number, pivot: number): void {
    this.rowOfSlot[slot] = row;
    this.slotOfRow[row] = slot;
    this.positionOfSlot[slot] = position;
    this.slotOfPosition[position] = slot;
    this.inverse[slot] = 1 / pivot;
  }

  /** Ends a complete elimination, whose columns still name rows: renumbers them by slot, and copies them by rows. */
  close(): void {
    this.renumber(this.lowerColumns);
    this.renumber(this.upperColumns);
    this.lowerRows.transpose(this.lowerColumns, this.size, this.size);
    this.upperRows.transpose(this.upperColumns, this.size, this.size);
  }

  /** @compiled */
  private renumber(lines: Lines): void {
    const { start, index } = lines;
    const { slotOfRow } = this;
    for (let k = start[this.size] - 1; k >= 0; k--) index[k] = slotOfRow[index[k]];
  }

  /** Replaces b, by row, with the x of Bx = b, by position. `entering` says that b may join the basis next. */
  solve(vector: SparseVector, entering: boolean): void {
    const slots = this.size + this.updates;
    if (entering) this.upperColumns.reserve(slots + 1, this.upperColumns.start[slots] + slots);
    this.substitute(vector, entering);
  }

  /** @compiled */
  private substitute(vector: SparseVector, entering: boolean): void {
    const { substitution, size, updates } = this;
    substitution.take(vector, this.slotOfRow, size);
    substitution.forward(this.lowerColumns, this.ones, size);
    this.applyEtas();
    if (entering) substitution.copyTo(this.upperColumns, size + updates, size + updates, NO_SLOT, 1);
    substitution.backward(this.upperColumns, this.inverse, size + updates, this.positionOfSlot, vector);
  }

  /** Replaces c, by position, with the y of Bᵀy = c, by row. `leaving` says that c is the unit vector of the next to leave. */
  solveTransposed(vector: SparseVector, leaving: boolean): void {
    if (leaving) this.etas.reserve(this.updates + 1, this.etas.start[this.updates] + this.size + this.updates);
    this.substituteTransposed(vector, leaving);
  }

  /** @compiled */
  private substituteTransposed(vector: SparseVector, leaving: boolean): void {
    const { substitution, size, updates } = this;
    const slot = leaving ? this.slotOfPosition[vector.indices[0]] : NO_SLOT;
    substitution.take(vector, this.slotOfPosition, size);
    substitution.forward(this.upperRows, this.inverse, size);
    this.applySpikesTransposed();
    if (leaving) substitution.copyTo(this.etas, updates, size + updates, slot, 1 / this.inverse[slot]);
    this.applyEtasTransposed();
    substitution.backward(this.lowerRows, this.ones, size, this.rowOfSlot, vector);
  }

  /** Puts the last entering column in the last leaving position, where its solved entry is `pivot`. */
  update(position: number, pivot: number): void {
    const retired = this.slotOfPosition[position];
    const slot = this.size + this.updates;
    this.retiredSlot[this.updates] = retired;
    this.retiredInverse[this.updates++] = this.inverse[retired];
    this.inverse[slot] = this.inverse[retired] / pivot;
    this.inverse[retired] = 0;
    this.positionOfSlot[slot] = position;
    this.slotOfPosition[position] = slot;
  }

  /** Takes back all but the first `updates` updates. */
  rewind(updates: number): void {
    while (this.updates > updates) {
      const slot = this.retiredSlot[--this.updates];
      this.inverse[slot] = this.retiredInverse[this.updates];
      this.slotOfPosition[this.positionOfSlot[slot]] = slot;
    }
  }

  private applyEtas(): void {
    const { size, updates, retiredSlot } = this;
    const { work, marks } = this.substitution;
    const { start, index, value } = this.etas;
    for (let update = 0; update < updates; update++) {
      const sum = work[retiredSlot[update]] + dotEntries(work, index, value, start[update], start[update + 1]);
      work[retiredSlot[update]] = 0;
      if (!(Math.abs(sum) > NOISE)) continue;
      const slot = size + update;
      work[slot] = sum;
      marks[slot >> 5] |= 1 << slot;
    }
    this.updateWork += start[updates] + 2 * updates;
  }

  private applySpikesTransposed(): void {
    const { size, updates, inverse } = this;
    const { work, marks } = this.substitution;
    const { start, index, value } = this.upperColumns;
    for (let slot = size; slot < size + updates; slot++) {
      if (inverse[slot] === 0) continue;
      const sum = inverse[slot] * (work[slot] - dotEntries(work, index, value, start[slot], start[slot + 1]));
      if (Math.abs(sum) > NOISE) {
        work[slot] = sum;
        marks[slot >> 5] |= 1 << slot;
      } else work[slot] = 0;
    }
    this.updateWork += 2 * (start[size + updates] - start[size] + updates);
  }

  private applyEtasTransposed(): void {
    const { size, retiredSlot } = this;
    const { work, marks } = this.substitution;
    const { start, index, value } = this.etas;
    for (let update = this.updates - 1; update >= 0; update--) {
      const slot = size + update;
      const entry = work[slot];
      marks[slot >> 5] &= ~(1 << slot);
      if (entry === 0) continue;
      work[slot] = 0;
      const retired = retiredSlot[update];
      work[retired] = entry;
      marks[retired >> 5] |= 1 << retired;
      for (let k = start[update], end = start[update + 1]; k < end; k++) {
        const other = index[k];
        work[other] += entry * value[k];
        marks[other >> 5] |= 1 << other;
      }
    }
  }
}
