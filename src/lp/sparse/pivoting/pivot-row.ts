/**
 * One row of the simplex tableau: α = ρᵀ[A I], where ρ is a row of B⁻¹. It says x_basic = −Σ α_j·x_j over the nonbasic
 * variables, and a pivot in that row changes each reduced cost by a multiple of α_j.
 *
 * A sparse ρ is multiplied by the rows of A that it touches; a dense one by each column that can move.
 */
import type { Heap, int } from "../../../kernels/heap.js";
import { BASIC, type Basis } from "../basis/basis.js";
import { dotEntries, NOISE, type SparseVector, subtractEntries } from "../vector.js";

/** The least pivot that either method takes when there is no other way on. */
export const LAST_RESORT_PIVOT = 1e-11;
/** The pivot is computed twice, in its row and in its column. How far the two may differ, on a worn factor and a fresh one. */
export const WORN_DISAGREEMENT = 1e-7;
export const FRESH_DISAGREEMENT = 1e-3;
/** Listing the columns met costs this many times as much for each entry as a sweep over all columns does for each. */
const FEW_ROWS_COST = 3;
/** What starting a column's product costs, in entries. */
const COLUMN_COST = 4;
/** The estimate of a product by columns loses one part in 2 to this power at each pivot. */
const FADING = 8;

export class PivotRow {
  readonly heap: Heap;
  /** The nonzeros, for nonbasic logicals and for columns that can move. */
  readonly variables: Int32Array;
  readonly entries: Float64Array;
  count: int = 0;
  /** By column, and 0 between uses. */
  private readonly sums: Float64Array;
  /** Entries that the last product by columns read. */
  private columnWork: int = 0;

  constructor(private readonly basis: Basis) {
    this.heap = basis.heap;
    const { columnCount, rowCapacity } = basis.program;
    this.variables = this.heap.array(Int32Array, columnCount + rowCapacity);
    this.entries = this.heap.array(Float64Array, columnCount + rowCapacity);
    this.sums = this.heap.array(Float64Array, columnCount);
  }

  /** @compiled */
  compute(inverseRow: SparseVector): void {
    const { variables, entries } = this;
    const { state, program } = this.basis;
    const { columnCount } = program;
    const { start } = program.rows;
    const { indices, values } = inverseRow;
    let rowWork = 0;
    let count = 0;
    for (let k = 0; k < inverseRow.count; k++) {
      const row = indices[k];
      rowWork += start[row + 1] - start[row];
      if (state[columnCount + row] === BASIC) continue;
      variables[count] = columnCount + row;
      entries[count++] = values[row];
    }
    this.count = count;
    if (FEW_ROWS_COST * rowWork < columnCount) this.byFewRows(inverseRow);
    else if (rowWork < this.columnWork) {
      this.byRows(inverseRow);
      // The estimate fades, so that it is taken again as columns are fixed.
      this.columnWork -= this.columnWork >> FADING;
    } else this.byColumns(values);
  }

  /** Subtracts `step` times this row from the reduced costs, as `entering` replaces `leaving`. @compiled */
  updateReducedCosts(step: number, entering: int, leaving: int): void {
    const { variables, entries, count } = this;
    const { reducedCost } = this.basis;
    if (step !== 0) for (let k = 0; k < count; k++) reducedCost[variables[k]] -= step * entries[k];
    reducedCost[entering] = 0;
    reducedCost[leaving] = -step;
  }

  /** @compiled */
  entryOf(variable: int): number {
    for (let k = 0; k < this.count; k++) if (this.variables[k] === variable) return this.entries[k];
    return 0;
  }

  private byFewRows({ indices, values, count: rowCount }: SparseVector): void {
    const { variables, entries, sums } = this;
    const { state, program } = this.basis;
    const { start, index, value } = program.rows;
    let listed = this.count;
    for (let i = 0; i < rowCount; i++) {
      const row = indices[i];
      const weight = values[row];
      for (let k = start[row], end = start[row + 1]; k < end; k++) {
        const column = index[k];
        variables[listed] = column;
        // Which columns count cannot be foreseen, so here and below arithmetic is faster than a branch.
        listed += state[column] & +(sums[column] === 0);
        sums[column] += (state[column] & 1) * weight * value[k];
      }
    }
    let { count } = this;
    for (let k = count; k < listed; k++) {
      const column = variables[k];
      const sum = sums[column];
      sums[column] = 0;
      variables[count] = column;
      entries[count] = sum;
      count += +(Math.abs(sum) > NOISE);
    }
    this.count = count;
  }

  private byRows({ indices, values, count: rowCount }: SparseVector): void {
    const { variables, entries, sums } = this;
    const { state, program } = this.basis;
    const { start, index, value } = program.rows;
    for (let i = 0; i < rowCount; i++) {
      const row = indices[i];
      subtractEntries(sums, index, value, start[row], start[row + 1], -values[row]);
    }
    let { count } = this;
    for (let column = 0; column < program.columnCount; column++) {
      const sum = sums[column];
      sums[column] = 0;
      variables[count] = column;
      entries[count] = sum;
      count += state[column] & +(Math.abs(sum) > NOISE);
    }
    this.count = count;
  }

  private byColumns(weights: Float64Array): void {
    const { variables, entries } = this;
    const { state, program } = this.basis;
    const { columnCount, columns } = program;
    const { start, index, value } = columns;
    let { count } = this;
    let work = 0;
    for (let column = 0; column < columnCount; column++) {
      if ((state[column] & 1) === 0) continue;
      const end = start[column + 1];
      const sum = dotEntries(weights, index, value, start[column], end);
      work += end - start[column] + COLUMN_COST;
      variables[count] = column;
      entries[count] = sum;
      count += +(Math.abs(sum) > NOISE);
    }
    this.count = count;
    this.columnWork = work;
  }
}
