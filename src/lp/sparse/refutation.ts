/**
 * Proves a linear program infeasible without a pivot, where its bounds alone lead to a contradiction.
 *
 * A row Σ aⱼxⱼ = 0 bounds each of its variables by what the others can reach. Those bounds tighten others in turn, until
 * perhaps some row cannot be met. Each deduction is a sum of rows in disguise. So the deductions are undone, last first,
 * and wherever the contradiction leans on a deduced bound, the row behind that bound is added to cancel the variable.
 * What is left leans on the model's own bounds only: the rows' weights are a Farkas ray, for the caller to check.
 */
import type { Run } from "../../base/run.js";
import { FAR_BOUND, FEASIBILITY, SUM_ROUNDING } from "../../base/tolerances.js";
import { type Heap, type int, zeros } from "../../kernels/heap.js";
import type { LinearModel } from "../model.js";
import { heapFor, Program } from "./program.js";

/** Sweeps over the rows that have changed, and deductions for each variable, before the attempt is given up. */
const MOST_SWEEPS = 30;
const DEDUCTIONS_PER_VARIABLE = 4;
/** A bound must move by this share of its size, or rows could trade small steps for ever. */
const LEAST_STEP = 1e-3;
/** Dividing by a smaller entry would magnify rounding errors. A row's largest is near 1. */
const LEAST_ENTRY = 1e-6;
const NONE = -1;

/** Row weights that seem to prove the model infeasible, or undefined. */
export function refuteByPropagation(model: LinearModel, run: Run): Float64Array | undefined {
  const program = new Program(model, "usual", heapFor(model, run));
  const refutation = new Refutation(program);
  const weights = refutation.search() ? zeros(model.rowCount) : undefined;
  for (let row = 0; weights && row < model.rowCount; row++) {
    weights[row] = refutation.weights[row] / program.unit[model.columnCount + row];
  }
  program.heap.release();
  return weights;
}

class Refutation {
  readonly heap: Heap;
  readonly weights: Float64Array;
  /** By deduction: its entry of the matrix, its row, and 1 for a lower bound or −1 for an upper. */
  private readonly deducedEntry: Int32Array;
  private readonly deducedRow: Int32Array;
  private readonly deducedSide: Int8Array;
  private count: int = 0;
  private readonly settled: Int8Array;
  /** By column: its coefficient in the weighted sum of rows, negated. */
  private readonly rates: Float64Array;

  constructor(private readonly program: Program) {
    const { heap, columnCount, rowCount } = program;
    const most = DEDUCTIONS_PER_VARIABLE * columnCount;
    this.heap = heap;
    this.weights = heap.array(Float64Array, rowCount);
    this.deducedEntry = heap.array(Int32Array, most);
    this.deducedRow = heap.array(Int32Array, most);
    this.deducedSide = heap.array(Int8Array, most);
    this.settled = heap.array(Int8Array, rowCount);
    this.rates = heap.array(Float64Array, columnCount);
  }

  /** True if `weights` holds a contradiction. The program's bounds are used up. @compiled */
  search(): boolean {
    for (let sweep = 0, before = NONE; sweep < MOST_SWEEPS && before < this.count; sweep++) {
      before = this.count;
      for (let row = 0; row < this.program.rowCount; row++) {
        if (this.settled[row] === 1) continue;
        this.settled[row] = 1;
        for (let sign = -1; sign <= 1; sign += 2) {
          if (this.propagate(row, sign)) continue;
          this.explain(row, sign);
          return true;
        }
      }
    }
    return false;
  }

  /** Deduces bounds from `sign` × the row ≤ 0. False if its least value is clearly above 0. */
  private propagate(row: number, sign: number): boolean {
    const { columnCount, lower, upper, unit } = this.program;
    const { start, index, value } = this.program.rows;
    const logical = columnCount + row;
    let least = sign > 0 ? lower[logical] : -upper[logical];
    if (least === -Infinity) return true;
    let size = Math.abs(least);
    let open = NONE;
    for (let k = start[row]; k < start[row + 1]; k++) {
      const term = sign * value[k] * (sign * value[k] > 0 ? lower[index[k]] : upper[index[k]]);
      if (term > -Infinity) {
        least += term;
        size += Math.abs(term);
      } else if (open === NONE) open = k;
      else return true;
    }
    least -= SUM_ROUNDING * size;
    if (open === NONE && least > FEASIBILITY * Math.max(1, 1 / unit[logical])) return false;
    // With one term that can fall without end, only that term's variable gets a bound.
    const end = open === NONE ? start[row + 1] : open + 1;
    for (let k = open === NONE ? start[row] : open; k < end; k++) {
      const entry = sign * value[k];
      const from = open !== NONE ? 0 : entry > 0 ? lower[index[k]] : upper[index[k]];
      if (Math.abs(entry) >= LEAST_ENTRY) this.tighten(k, row, entry > 0 ? -1 : 1, from - least / entry);
    }
    return true;
  }

  private tighten(entry: number, row: number, side: number, bound: number): void {
    const { lower, upper, rows, columns } = this.program;
    const column = rows.index[entry];
    const step = side > 0 ? bound - lower[column] : upper[column] - bound;
    if (!(step > LEAST_STEP * Math.max(1, Math.abs(bound))) || Math.abs(bound) > FAR_BOUND) return;
    if (this.count === this.deducedRow.length) return;
    if (side > 0) lower[column] = bound;
    else upper[column] = bound;
    this.deducedEntry[this.count] = entry;
    this.deducedRow[this.count] = row;
    this.deducedSide[this.count++] = side;
    for (let k = columns.start[column]; k < columns.start[column + 1]; k++) this.settled[columns.index[k]] = 0;
  }

  private explain(row: number, sign: number): void {
    const { index, value } = this.program.rows;
    this.addRow(row, -sign);
    for (let k = this.count - 1; k >= 0; k--) {
      const entry = this.deducedEntry[k];
      const rate = this.rates[index[entry]];
      if (rate * this.deducedSide[k] <= 0) continue;
      this.addRow(this.deducedRow[k], rate / value[entry]);
      this.rates[index[entry]] = 0;
    }
  }

  private addRow(row: number, weight: number): void {
    const { start, index, value } = this.program.rows;
    this.weights[row] += weight;
    for (let k = start[row]; k < start[row + 1]; k++) this.rates[index[k]] -= weight * value[k];
  }
}
