/**
 * Markowitz's rule for the nucleus of a basis. A pivot in a row of r entries and a column of c makes at most
 * (r − 1)(c − 1) new nonzeros, so take the pivot with the least such product, looking only at a few of the shortest
 * rows and columns. For stability the pivot must be a fair share of the largest entry in its column.
 *
 * Invariant: each column's stretch of the store holds its finished entries of U, then its active entries, then spare
 * room. Rows hold the pattern of the active entries and no values.
 * Reference: Markowitz, Management Science 3, 1957.
 */

import { type Heap, type int, NO_FLOATS, NO_INTS } from "../../../kernels/heap.js";
import { type Lines, NOISE, SMALLEST_PIVOT } from "../vector.js";
import { DenseBlock } from "./dense-block.js";
import type { Factor } from "./factor.js";
import { LengthLists, NONE } from "./length-lists.js";

/** Rows and columns searched before the best pivot so far is taken. */
const SEARCH_LENGTH = 4;
/** The rest is taken as a dense block once even the best pivot would update this share of it. */
const DENSE_SHARE = 0.1;
const LEAST_DENSE_SIZE = 8;
/** For `buildWork`: what relisting a line costs in entries touched, and how much searching for pivots adds. */
const COLUMN_WORK = 10;
const SEARCH_FACTOR = 3;
/** Each row and column starts with room for so many new entries. */
const SPARE_ROOM = 4;
const UNKNOWN = -1;
/** Why the sparse pivots stopped. */
const FINISHED = 0;
const NEEDS_ROOM = 1;
const TURNED_DENSE = 2;

export class Nucleus {
  private columnStart = NO_INTS;
  private activeStart = NO_INTS;
  private columnEnd = NO_INTS;
  private columnLimit = NO_INTS;
  private columnLargest = NO_FLOATS;
  private entryRow = NO_INTS;
  private entryValue = NO_FLOATS;
  private entriesUsed: int = 0;
  private rowStart = NO_INTS;
  private rowEnd = NO_INTS;
  private rowLimit = NO_INTS;
  private pattern = NO_INTS;
  private patternUsed: int = 0;
  private readonly columnsByLength: LengthLists;
  private readonly rowsByLength: LengthLists;
  /** The pivot column's multipliers, by row; 0 elsewhere. */
  private multiplier = NO_FLOATS;
  /** By row: the last `visit` in which the column being updated had an entry there. */
  private seenIn = NO_INTS;
  private visit: int = 0;
  private readonly block: DenseBlock;
  private size: int = 0;
  private pivotRow: int = NONE;
  private pivotColumn: int = NONE;
  /** How many slots have been given out. */
  private rank: int = 0;
  /** The most that the next pivot can add to the store of entries, and to the rows' patterns. */
  private entriesNeeded: int = 0;
  private patternNeeded: int = 0;

  constructor(readonly heap: Heap) {
    this.columnsByLength = new LengthLists(heap);
    this.rowsByLength = new LengthLists(heap);
    this.block = new DenseBlock(heap);
  }

  /** Copies in the columns that have no slot. They hold at most `entries` entries. */
  load(columns: Lines, basic: Int32Array, count: number, rowLength: Int32Array, entries: number, factor: Factor): void {
    this.reserve(Math.max(count, factor.size), entries);
    this.copyColumns(columns, basic, count, rowLength, factor);
  }

  /** @compiled */
  private copyColumns(columns: Lines, basic: Int32Array, count: int, rowLength: Int32Array, factor: Factor): void {
    const { slotOfRow, slotOfPosition } = factor;
    const { rowStart, rowEnd, rowLimit, pattern, entryRow, entryValue } = this;
    const { start, index, value } = columns;
    let used = 0;
    for (let row = 0; row < factor.size; row++) {
      if (slotOfRow[row] >= 0) continue;
      rowStart[row] = rowEnd[row] = used;
      used += rowLength[row] + SPARE_ROOM;
      rowLimit[row] = used;
      this.rowsByLength.add(row, rowLength[row]);
    }
    this.patternUsed = used;
    used = 0;
    for (let column = 0; column < count; column++) {
      if (slotOfPosition[column] >= 0) continue;
      const from = start[basic[column]];
      const to = start[basic[column] + 1];
      const end = used + to - from;
      let active = end;
      this.columnStart[column] = used;
      for (let k = from; k < to; k++) {
        const row = index[k];
        const place = slotOfRow[row] >= 0 ? used++ : --active;
        entryRow[place] = row;
        entryValue[place] = value[k];
        if (slotOfRow[row] < 0) pattern[rowEnd[row]++] = column;
      }
      used = end + SPARE_ROOM;
      this.activeStart[column] = active;
      this.columnEnd[column] = end;
      this.columnLimit[column] = used;
      this.columnLargest[column] = UNKNOWN;
      this.columnsByLength.add(column, end - active);
    }
    this.entriesUsed = used;
  }

  /** Gives out slots from `rank` on while there are pivots, and returns the rank reached. */
  eliminate(rank: number, threshold: number, factor: Factor): number {
    const { heap } = this;
    const { lowerColumns: lower, upperColumns: upper } = factor;
    this.rank = rank;
    let outcome = this.pivotWhileSparse(threshold, factor);
    for (; outcome === NEEDS_ROOM; outcome = this.pivotWhileSparse(threshold, factor)) {
      this.entryRow = heap.grown(this.entryRow, this.entriesUsed + this.entriesNeeded);
      this.entryValue = heap.grown(this.entryValue, this.entriesUsed + this.entriesNeeded);
      this.pattern = heap.grown(this.pattern, this.patternUsed + this.patternNeeded);
      lower.reserve(0, lower.start[this.rank] + factor.size);
      upper.reserve(0, upper.start[this.rank] + factor.size);
    }
    if (outcome === FINISHED) return this.rank;
    this.block.open(factor, Math.min(this.entriesUsed, this.rank * (this.size - this.rank)));
    return this.finishDense(this.rank, factor);
  }

  /** @compiled */
  private pivotWhileSparse(threshold: number, factor: Factor): number {
    while (this.rank < factor.size && this.findPivot(threshold)) {
      const left = factor.size - this.rank;
      const height = this.columnEnd[this.pivotColumn] - this.activeStart[this.pivotColumn] - 1;
      const width = this.rowEnd[this.pivotRow] - this.rowStart[this.pivotRow] - 1;
      if (left >= LEAST_DENSE_SIZE && height * width >= DENSE_SHARE * left * left) return TURNED_DENSE;
      if (!this.hasRoom(height, width, factor)) return NEEDS_ROOM;
      this.pivot(this.rank++, factor);
    }
    return FINISHED;
  }

  /** A pivot moves each column of its row and each row of its column at most once. */
  private hasRoom(height: number, width: number, factor: Factor): boolean {
    const { pivotRow, pivotColumn, pattern, entryRow, columnStart, columnEnd, rowStart, rowEnd, rank } = this;
    const { lowerColumns: lower, upperColumns: upper } = factor;
    this.entriesNeeded = this.patternNeeded = 0;
    for (let place = rowStart[pivotRow]; place < rowEnd[pivotRow]; place++) {
      this.entriesNeeded += 2 * (columnEnd[pattern[place]] - columnStart[pattern[place]] + height);
    }
    for (let k = this.activeStart[pivotColumn]; k < columnEnd[pivotColumn]; k++) {
      this.patternNeeded += 2 * (rowEnd[entryRow[k]] - rowStart[entryRow[k]] + width + 1);
    }
    return (
      this.entriesUsed + this.entriesNeeded <= entryRow.length &&
      this.patternUsed + this.patternNeeded <= pattern.length &&
      lower.start[rank] + factor.size <= lower.index.length &&
      upper.start[rank] + factor.size <= upper.index.length
    );
  }

  /** Short columns go first, which keeps some of the zeros. @compiled */
  private finishDense(rank: int, factor: Factor): number {
    const { block, columnsByLength, entryRow, entryValue, columnStart, activeStart, columnEnd } = this;
    let slot = rank;
    for (let length = 1; length <= factor.size - rank; length++) {
      for (let column = columnsByLength.first[length]; column !== NONE; column = columnsByLength.next[column]) {
        if (slot === factor.size) return slot;
        if (
          block.take(column, entryRow, entryValue, columnStart[column], activeStart[column], columnEnd[column], factor)
        )
          slot++;
      }
    }
    return slot;
  }

  private findPivot(threshold: number): boolean {
    const { columnsByLength, rowsByLength, entryRow, entryValue, pattern } = this;
    const { activeStart, columnEnd, rowStart, rowEnd } = this;
    let leastFill = Infinity;
    let searched = 0;
    for (let length = 1; length <= this.size; length++) {
      for (let column = columnsByLength.first[length]; column !== NONE; column = columnsByLength.next[column]) {
        const least = Math.max(SMALLEST_PIVOT, threshold * this.largestIn(column));
        for (let k = activeStart[column]; k < columnEnd[column]; k++) {
          const fill = (length - 1) * (rowEnd[entryRow[k]] - rowStart[entryRow[k]] - 1);
          if (fill >= leastFill || !(Math.abs(entryValue[k]) >= least)) continue;
          leastFill = fill;
          this.pivotRow = entryRow[k];
          this.pivotColumn = column;
        }
        if (leastFill <= (length - 1) * (length - 1)) return true;
        if (++searched >= SEARCH_LENGTH && leastFill < Infinity) return true;
      }
      for (let row = rowsByLength.first[length]; row !== NONE; row = rowsByLength.next[row]) {
        for (let place = rowStart[row]; place < rowEnd[row]; place++) {
          const column = pattern[place];
          const fill = (length - 1) * (columnEnd[column] - activeStart[column] - 1);
          if (fill >= leastFill) continue;
          const size = Math.abs(entryValue[this.find(row, column)]);
          if (!(size >= SMALLEST_PIVOT && size >= threshold * this.largestIn(column))) continue;
          leastFill = fill;
          this.pivotRow = row;
          this.pivotColumn = column;
        }
        if (leastFill <= length * (length - 1)) return true;
        if (++searched >= SEARCH_LENGTH && leastFill < Infinity) return true;
      }
    }
    return leastFill < Infinity;
  }

  private largestIn(column: number): number {
    if (this.columnLargest[column] === UNKNOWN) {
      const { entryValue } = this;
      let largest = 0;
      for (let k = this.activeStart[column], end = this.columnEnd[column]; k < end; k++) {
        if (Math.abs(entryValue[k]) > largest) largest = Math.abs(entryValue[k]);
      }
      this.columnLargest[column] = largest;
    }
    return this.columnLargest[column];
  }

  private find(row: number, column: number): number {
    const { entryRow } = this;
    let place = this.activeStart[column];
    while (entryRow[place] !== row) place++;
    return place;
  }

  private pivot(slot: number, factor: Factor): void {
    const { pivotRow, pivotColumn, rowStart, rowEnd, multiplier, rowsByLength, columnsByLength } = this;
    const lower = factor.lowerColumns;
    this.writeColumns(slot, factor);
    const from = lower.start[slot];
    const to = lower.start[slot + 1];
    columnsByLength.remove(pivotColumn);
    rowsByLength.remove(pivotRow);
    this.removeFromRow(pivotRow, pivotColumn);
    for (let k = from; k < to; k++) multiplier[lower.index[k]] = lower.value[k];
    let work = 0;
    for (let place = rowStart[pivotRow]; place < rowEnd[pivotRow]; place++) {
      const column = this.pattern[place];
      this.updateColumn(column, lower.index, from, to);
      const length = this.columnEnd[column] - this.activeStart[column];
      columnsByLength.remove(column);
      columnsByLength.add(column, length);
      work += length + COLUMN_WORK;
    }
    for (let k = from; k < to; k++) {
      const row = lower.index[k];
      multiplier[row] = 0;
      rowsByLength.remove(row);
      rowsByLength.add(row, rowEnd[row] - rowStart[row]);
    }
    factor.buildWork += SEARCH_FACTOR * (work + COLUMN_WORK * (to - from + 2));
  }

  /** The pivot column's finished entries become a column of U, and its active ones, over the pivot, a column of L. */
  private writeColumns(slot: number, factor: Factor): void {
    const { pivotRow, pivotColumn, entryRow, entryValue } = this;
    const { lowerColumns: lower, upperColumns: upper } = factor;
    const start = this.columnStart[pivotColumn];
    const active = this.activeStart[pivotColumn];
    const end = this.columnEnd[pivotColumn];
    const pivot = entryValue[this.find(pivotRow, pivotColumn)];
    lower.begin(slot);
    upper.begin(slot);
    for (let k = start; k < active; k++)
      if (Math.abs(entryValue[k]) > NOISE) upper.append(slot, entryRow[k], entryValue[k]);
    for (let k = active; k < end; k++) {
      const row = entryRow[k];
      if (row === pivotRow) continue;
      this.removeFromRow(row, pivotColumn);
      if (Math.abs(entryValue[k]) <= NOISE) {
        this.rowsByLength.remove(row);
        this.rowsByLength.add(row, this.rowEnd[row] - this.rowStart[row]);
      } else lower.append(slot, row, entryValue[k] / pivot);
    }
    factor.assign(slot, pivotRow, pivotColumn, pivot);
  }

  /** Finishes the column's entry in the pivot row, and subtracts that multiple of the multipliers in `rows`. */
  private updateColumn(column: number, rows: Int32Array, from: number, to: number): void {
    const { multiplier, seenIn, entryRow, entryValue } = this;
    const place = this.find(this.pivotRow, column);
    const first = this.activeStart[column]++;
    const entry = entryValue[place];
    entryRow[place] = entryRow[first];
    entryValue[place] = entryValue[first];
    entryRow[first] = this.pivotRow;
    entryValue[first] = entry;
    this.columnLargest[column] = UNKNOWN;
    if (from === to || Math.abs(entry) <= NOISE) return;
    const visit = ++this.visit;
    let missing = to - from;
    for (let k = first + 1, end = this.columnEnd[column]; k < end; k++) {
      const row = entryRow[k];
      if (multiplier[row] === 0) continue;
      entryValue[k] -= entry * multiplier[row];
      seenIn[row] = visit;
      missing--;
    }
    if (missing === 0) return;
    if (this.columnEnd[column] + missing > this.columnLimit[column]) this.moveColumn(column, missing);
    for (let k = from; k < to; k++) {
      const row = rows[k];
      if (seenIn[row] === visit) continue;
      const end = this.columnEnd[column]++;
      this.entryRow[end] = row;
      this.entryValue[end] = -entry * multiplier[row];
      if (this.rowEnd[row] === this.rowLimit[row]) this.moveRow(row);
      this.pattern[this.rowEnd[row]++] = column;
    }
  }

  private removeFromRow(row: number, column: number): void {
    const { pattern } = this;
    let place = this.rowStart[row];
    while (pattern[place] !== column) place++;
    pattern[place] = pattern[--this.rowEnd[row]];
  }

  /** Moves a column that is out of room to the end of the store. */
  private moveColumn(column: number, extra: number): void {
    const start = this.columnStart[column];
    const end = this.columnEnd[column];
    const shift = this.entriesUsed - start;
    this.entriesUsed += 2 * (end - start + extra);
    const { entryRow, entryValue } = this;
    for (let k = start; k < end; k++) {
      entryRow[k + shift] = entryRow[k];
      entryValue[k + shift] = entryValue[k];
    }
    this.columnStart[column] += shift;
    this.activeStart[column] += shift;
    this.columnEnd[column] += shift;
    this.columnLimit[column] = this.entriesUsed;
  }

  private moveRow(row: number): void {
    const start = this.rowStart[row];
    const end = this.rowEnd[row];
    const shift = this.patternUsed - start;
    this.patternUsed += 2 * (end - start) + this.rowEnd[this.pivotRow] - this.rowStart[this.pivotRow] + 1;
    const { pattern } = this;
    for (let k = start; k < end; k++) pattern[k + shift] = pattern[k];
    this.rowStart[row] += shift;
    this.rowEnd[row] += shift;
    this.rowLimit[row] = this.patternUsed;
  }

  private reserve(size: number, entries: number): void {
    this.size = size;
    this.columnStart = this.heap.grown(this.columnStart, size);
    this.activeStart = this.heap.grown(this.activeStart, size);
    this.columnEnd = this.heap.grown(this.columnEnd, size);
    this.columnLimit = this.heap.grown(this.columnLimit, size);
    this.columnLargest = this.heap.grown(this.columnLargest, size);
    this.rowStart = this.heap.grown(this.rowStart, size);
    this.rowEnd = this.heap.grown(this.rowEnd, size);
    this.rowLimit = this.heap.grown(this.rowLimit, size);
    this.multiplier = this.heap.grown(this.multiplier, size);
    this.seenIn = this.heap.grown(this.seenIn, size).fill(0, 0, size);
    this.visit = 0;
    this.entryRow = this.heap.grown(this.entryRow, entries + SPARE_ROOM * size);
    this.entryValue = this.heap.grown(this.entryValue, entries + SPARE_ROOM * size);
    this.pattern = this.heap.grown(this.pattern, entries + SPARE_ROOM * size);
    this.columnsByLength.reset(size);
    this.rowsByLength.reset(size);
  }
}
