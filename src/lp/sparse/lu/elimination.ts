/**
 * Gaussian elimination of a basis, in the order that makes the fewest new nonzeros.
 *
 * A pivot that is alone in its column or in its row changes no other entry, and removing it often leaves another such
 * *singleton*. Most of a simplex basis goes this way. What is left is the *nucleus*, for Markowitz's rule.
 *
 * The columns need not be independent, nor as many as the rows: a column or a row that finds no pivot is left without
 * a slot, and the caller repairs the basis.
 * Reference: Suhl and Suhl, ORSA Journal on Computing 2, 1990.
 */

import { type Heap, type int, NO_INTS } from "../../../kernels/heap.js";
import { type Lines, SMALLEST_PIVOT } from "../vector.js";
import type { Factor } from "./factor.js";
import { Nucleus } from "./markowitz.js";

/** The customary balance between a sparse factor and a steady one. */
const USUAL_THRESHOLD = 0.1;
/** Taking the singletons reads each entry about this often. */
const WORK_PER_ENTRY = 8;

export class Elimination {
  /** A pivot is at least this share of the largest entry in its column. Higher is steadier, lower sparser. */
  threshold = USUAL_THRESHOLD;
  private readonly nucleus: Nucleus;
  /** The pattern of the rows that no logical covers, as positions. */
  private rowStart = NO_INTS;
  private rowPosition = NO_INTS;
  /** Entries in rows and columns that have no slot yet. */
  private rowLength = NO_INTS;
  private columnLength = NO_INTS;
  private stack = NO_INTS;
  private rank: int = 0;

  constructor(readonly heap: Heap) {
    this.nucleus = new Nucleus(heap);
  }

  /** Factors the `count` columns that `basic` lists, and returns their rank. The factor is ready only if that is full. */
  run(
    columns: Lines,
    firstLogical: number,
    rowCount: number,
    basic: Int32Array,
    count: number,
    factor: Factor,
  ): number {
    factor.open(rowCount, count);
    this.rowStart = this.heap.grown(this.rowStart, rowCount + 1);
    this.rowLength = this.heap.grown(this.rowLength, rowCount).fill(0, 0, rowCount);
    this.columnLength = this.heap.grown(this.columnLength, count);
    this.stack = this.heap.grown(this.stack, rowCount + count);
    const entries = this.takeLogicals(columns, firstLogical, basic, count, factor);
    this.rowPosition = this.heap.grown(this.rowPosition, entries);
    factor.lowerColumns.reserve(rowCount, entries);
    factor.upperColumns.reserve(rowCount, entries);
    this.takeSingletons(columns, basic, count, factor);
    factor.buildWork = WORK_PER_ENTRY * (rowCount + entries);
    if (this.rank < Math.min(rowCount, count)) {
      this.nucleus.load(columns, basic, count, this.rowLength, entries, factor);
      this.rank = this.nucleus.eliminate(this.rank, this.threshold, factor);
    }
    if (this.rank === rowCount && count === rowCount) factor.close();
    return this.rank;
  }

  /** Returns the number of entries in the other columns. @compiled */
  private takeLogicals(columns: Lines, firstLogical: int, basic: Int32Array, count: int, factor: Factor): number {
    let slot = 0;
    let entries = 0;
    for (let position = 0; position < count; position++) {
      const variable = basic[position];
      if (variable < firstLogical) entries += columns.start[variable + 1] - columns.start[variable];
      else {
        factor.assign(slot++, variable - firstLogical, position, 1);
        factor.lowerColumns.start[slot] = factor.upperColumns.start[slot] = 0;
      }
    }
    this.rank = slot;
    return entries;
  }

  /** @compiled */
  private takeSingletons(columns: Lines, basic: Int32Array, count: int, factor: Factor): void {
    this.listRows(columns, basic, count, factor);
    this.takeColumnSingletons(columns, basic, count, factor);
    this.takeRowSingletons(columns, basic, factor);
  }

  private listRows({ start, index }: Lines, basic: Int32Array, count: number, factor: Factor): void {
    const { size, slotOfRow, slotOfPosition } = factor;
    const { rowStart, rowLength, columnLength } = this;
    for (let position = 0; position < count; position++) {
      if (slotOfPosition[position] >= 0) continue;
      const from = start[basic[position]];
      const to = start[basic[position] + 1];
      let length = 0;
      for (let k = from; k < to; k++) {
        if (slotOfRow[index[k]] >= 0) continue;
        rowLength[index[k]]++;
        length++;
      }
      columnLength[position] = length;
    }
    let total = 0;
    for (let row = 0; row < size; row++) {
      total += rowLength[row];
      rowStart[row] = total;
    }
    rowStart[size] = total;
    const { rowPosition } = this;
    for (let position = 0; position < count; position++) {
      if (slotOfPosition[position] >= 0) continue;
      for (let k = start[basic[position]], end = start[basic[position] + 1]; k < end; k++) {
        if (slotOfRow[index[k]] < 0) rowPosition[--rowStart[index[k]]] = position;
      }
    }
  }

  private takeColumnSingletons(columns: Lines, basic: Int32Array, count: number, factor: Factor): void {
    const { rowStart, rowPosition, columnLength, stack } = this;
    const { slotOfRow, slotOfPosition } = factor;
    const { start, index, value } = columns;
    let height = 0;
    for (let position = 0; position < count; position++) {
      if (slotOfPosition[position] < 0 && columnLength[position] === 1) stack[height++] = position;
    }
    for (let next = 0; next < height; next++) {
      const position = stack[next];
      if (columnLength[position] !== 1) continue;
      let entry = start[basic[position]];
      while (slotOfRow[index[entry]] >= 0) entry++;
      if (Math.abs(value[entry]) < SMALLEST_PIVOT) continue;
      this.take(columns, basic[position], position, entry, factor);
      for (let k = rowStart[index[entry]], end = rowStart[index[entry] + 1]; k < end; k++) {
        if (--columnLength[rowPosition[k]] === 1) stack[height++] = rowPosition[k];
      }
    }
  }

  private takeRowSingletons(columns: Lines, basic: Int32Array, factor: Factor): void {
    const { rowStart, rowPosition, rowLength, stack } = this;
    const { size, slotOfRow, slotOfPosition } = factor;
    const { start, index, value } = columns;
    let height = 0;
    for (let row = 0; row < size; row++) if (rowLength[row] === 1 && slotOfRow[row] < 0) stack[height++] = row;
    for (let next = 0; next < height; next++) {
      const row = stack[next];
      if (rowLength[row] !== 1) continue;
      let place = rowStart[row];
      while (slotOfPosition[rowPosition[place]] >= 0) place++;
      const position = rowPosition[place];
      const variable = basic[position];
      let entry = start[variable];
      while (index[entry] !== row) entry++;
      if (Math.abs(value[entry]) < SMALLEST_PIVOT) continue;
      this.take(columns, variable, position, entry, factor);
      for (let k = start[variable], end = start[variable + 1]; k < end; k++) {
        if (slotOfRow[index[k]] < 0 && --rowLength[index[k]] === 1) stack[height++] = index[k];
      }
    }
  }

  /** Pivots on a singleton. The column's entries in rows that have slots go to U, and the others to L. */
  private take({ start, index, value }: Lines, variable: number, position: number, entry: number, factor: Factor) {
    const { lowerColumns: lower, upperColumns: upper, slotOfRow } = factor;
    const slot = this.rank++;
    let lowerEnd = lower.start[slot];
    let upperEnd = upper.start[slot];
    for (let k = start[variable], end = start[variable + 1]; k < end; k++) {
      if (slotOfRow[index[k]] >= 0) {
        upper.index[upperEnd] = index[k];
        upper.value[upperEnd++] = value[k];
      } else if (k !== entry) {
        lower.index[lowerEnd] = index[k];
        lower.value[lowerEnd++] = value[k] / value[entry];
      }
    }
    lower.start[slot + 1] = lowerEnd;
    upper.start[slot + 1] = upperEnd;
    factor.assign(slot, index[entry], position, value[entry]);
  }
}
