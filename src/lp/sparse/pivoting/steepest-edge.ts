/**
 * Dual steepest-edge pricing: which basic variable should leave.
 *
 * Sending position i's variable to the bound it violates moves the row prices along ρ_i, row i of B⁻¹, and raises the
 * objective at the rate of the violation. The steepest such edge has the largest violation² ÷ weight, where the weight
 * is ‖ρ_i‖². A pivot in position r with column α turns ρ_i into ρ_i − (α_i/α_r)·ρ_r, so with τ = B⁻¹ρ_r
 *
 *     weight_i ← weight_i − 2(α_i/α_r)·τ_i + (α_i/α_r)²·weight_r.
 *
 * Invariant: every position whose score is above `cutoff` is listed, so that choosing reads no others. The cutoff is 0
 * until the list grows long. It then rises to leave a shortlist, and falls back when the shortlist is used up.
 * Reference: Forrest and Goldfarb, Mathematical Programming 57, 1992.
 */
import type { Heap, int } from "../../../kernels/heap.js";
import { type Basis, NONE } from "../basis/basis.js";
import type { SparseVector } from "../vector.js";

/** Rounding can take an updated weight to 0 or below, which would make its position win for ever. */
const LEAST_WEIGHT = 1e-4;

/** A list longer than the first is cut to about the second. Making the list again then costs little for each pivot. */
const LONG_LIST = 600;
const SHORTLIST = 100;
/** A position stays listed down to this share of the cutoff, so that rounding drops no tie with it. */
const NEAR_CUTOFF = 0.99;

export class SteepestEdge {
  readonly heap: Heap;
  /** By position: the squared violation, or 0 within tolerance. */
  private readonly violation: Float64Array;
  private readonly listed: Int8Array;
  private readonly list: Int32Array;
  private count: int = 0;
  private cutoff = Number.NaN;

  constructor(private readonly basis: Basis) {
    this.heap = basis.heap;
    this.cutoff = 0;
    const { rowCapacity } = basis.program;
    this.violation = this.heap.array(Float64Array, rowCapacity);
    this.listed = this.heap.array(Int8Array, rowCapacity);
    this.list = this.heap.array(Int32Array, rowCapacity);
  }

  /** @compiled */
  reviewAll(): void {
    for (let k = 0; k < this.count; k++) this.listed[this.list[k]] = 0;
    this.count = 0;
    this.cutoff = 0;
    for (let position = 0; position < this.basis.basicCount; position++) this.review(position);
  }

  review(position: number): void {
    const { basis } = this;
    const variable = basis.basic[position];
    const value = basis.basicValue[position];
    const below = basis.lower[variable] - value;
    const above = value - basis.upper[variable];
    const tolerance = basis.program.primalTolerance[variable];
    if (below > tolerance) this.note(position, below);
    else if (above > tolerance) this.note(position, above);
    else this.violation[position] = 0;
  }

  private note(position: number, violation: number): void {
    this.violation[position] = violation * violation;
    if (this.listed[position] === 1 || violation * violation <= this.cutoff * Math.abs(this.basis.weight[position]))
      return;
    this.listed[position] = 1;
    this.list[this.count++] = position;
  }

  /** Passes over a position until it is next reviewed. */
  skip(position: number): void {
    this.violation[position] = 0;
  }

  /** Subtracts `step` times a solved column from the basic values. @compiled */
  move(column: SparseVector, step: number): void {
    const { basic, basicValue, lower, upper } = this.basis;
    const { primalTolerance } = this.basis.program;
    const { violation } = this;
    const { indices, values, count } = column;
    for (let k = 0; k < count; k++) {
      const position = indices[k];
      const variable = basic[position];
      const value = basicValue[position] - step * values[position];
      basicValue[position] = value;
      const tolerance = primalTolerance[variable];
      if (lower[variable] - value > tolerance) this.note(position, lower[variable] - value);
      else if (value - upper[variable] > tolerance) this.note(position, value - upper[variable]);
      else violation[position] = 0;
    }
  }

  /** The position with the steepest edge, or `NONE` if no bound is violated. @compiled */
  choose(): number {
    let best = this.steepestListed();
    if (best === NONE && this.cutoff > 0) {
      this.relist();
      best = this.steepestListed();
    }
    if (this.count > LONG_LIST) this.shorten();
    return best;
  }

  private relist(): void {
    this.cutoff = 0;
    for (let position = 0; position < this.basis.basicCount; position++) {
      if (this.violation[position] === 0) continue;
      this.listed[position] = 1;
      this.list[this.count++] = position;
    }
  }

  /** The best score in a sample of every hundredth position has about a hundred above it. Only some ties with it stay. */
  private shorten(): void {
    const { violation, list, listed } = this;
    const { weight } = this.basis;
    for (let k = 0; k < this.count; k += SHORTLIST) {
      this.cutoff = Math.max(this.cutoff, violation[list[k]] / Math.abs(weight[list[k]]));
    }
    let kept = 0;
    for (let k = 0; k < this.count; k++) {
      const score = violation[list[k]] / Math.abs(weight[list[k]]);
      if (score > this.cutoff || (score === this.cutoff && kept < SHORTLIST)) list[kept++] = list[k];
      else listed[list[k]] = 0;
    }
    this.count = kept;
  }

  /** Also takes off the list whatever has fallen below the cutoff. */
  private steepestListed(): number {
    const { violation, list, listed } = this;
    const least = NEAR_CUTOFF * this.cutoff;
    const { weight } = this.basis;
    let best = NONE;
    let bestScore = 0;
    let { count } = this;
    for (let k = count - 1; k >= 0; k--) {
      const position = list[k];
      const squared = violation[position];
      if (squared <= least * Math.abs(weight[position])) {
        listed[position] = 0;
        list[k] = list[--count];
      } else if (squared > bestScore * Math.abs(weight[position])) {
        bestScore = squared / Math.abs(weight[position]);
        best = position;
      }
    }
    this.count = count;
    return best;
  }

  /** Before a pivot in position `leaving`, whose own weight is exact. Unknown weights stay unknown. @compiled */
  updateWeights(leaving: int, column: SparseVector, tau: Float64Array): void {
    const { weight } = this.basis;
    const { indices, values, count } = column;
    const pivot = values[leaving];
    const pivotWeight = weight[leaving] / (pivot * pivot);
    const cross = -2 / pivot;
    for (let k = 0; k < count; k++) {
      const position = indices[k];
      if (weight[position] < 0) continue;
      const entry = values[position];
      const updated = weight[position] + entry * (entry * pivotWeight + cross * tau[position]);
      weight[position] = updated;
      if (!(updated > LEAST_WEIGHT)) weight[position] = LEAST_WEIGHT;
    }
    weight[leaving] = Math.max(LEAST_WEIGHT, pivotWeight);
  }
}
