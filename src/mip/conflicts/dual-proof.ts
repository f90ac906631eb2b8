/**
 * One row that says why a relaxation is infeasible, or has no point below the cutoff.
 *
 * Weight each row by its dual y, and take the limit b that the sign of y points to. Every solution has yᵀA·x ≥ yᵀb. One
 * below the cutoff also has c·x ≤ cutoff, and so (c − yᵀA)·x ≤ cutoff − yᵀb. The node's bounds break that row, or where
 * the relaxation is infeasible, the same row without c and the cutoff (Farkas).
 *
 * Invariant: the row holds for every wanted solution whatever the weights are, so a poor dual can only make it useless.
 */
import { SUM_ROUNDING } from "../../base/tolerances.js";
import { type LinearModel, Row } from "../../lp/model.js";
import { magnitudeOf } from "../cuts/clean.js";
import { SparseSum } from "../cuts/sparse-sum.js";
import type { SearchContext } from "../plugins.js";
import type { SignedRow } from "./analysis.js";

export class DualProof implements SignedRow {
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
  readonly first = 0;
  end = 0;
  limit = 0;
  private readonly sum: SparseSum;
  private readonly row: Row;

  constructor({ columnCount }: LinearModel) {
    this.variable = new Int32Array(columnCount);
    this.coefficient = new Float64Array(columnCount);
    this.sum = new SparseSum(columnCount);
    this.row = new Row(columnCount);
  }

  /** Reads the row from the duals of a solve that has just ended with `status`. */
  read({ lp, model, cutoff, rootLower, rootUpper }: SearchContext, status: "infeasible" | "cutoff"): this {
    const { sum, row } = this;
    sum.clear();
    let limit = status === "cutoff" ? cutoff - model.offset : 0;
    let size = status === "cutoff" ? Math.abs(cutoff) + Math.abs(model.offset) : 0;
    if (status === "cutoff") for (let j = 0; j < model.columnCount; j++) sum.add(j, model.cost[j]);
    for (let index = 0; index < lp.rowCount; index++) {
      const dual = lp.rowDual(index);
      if (dual === 0) continue;
      lp.readRow(index, row);
      const term = dual * (dual > 0 ? row.lower : row.upper);
      if (!Number.isFinite(term)) continue;
      limit -= term;
      size += Math.abs(term);
      sum.addVector(row.columns, row.values, -dual, row.count);
    }
    this.end = 0;
    for (let k = 0; k < sum.count; k++) {
      const column = sum.places[k];
      const a = sum.values[column];
      const magnitude = magnitudeOf(rootLower[column], rootUpper[column], lp.values[column]);
      size += sum.sizes[column] * magnitude;
      if (sum.cancels(column)) limit += Math.abs(a) * magnitude;
      else {
        this.variable[this.end] = 2 * column + (a < 0 ? 1 : 0);
        this.coefficient[this.end++] = Math.abs(a);
      }
    }
    this.limit = limit + SUM_ROUNDING * size;
    return this;
  }
}
