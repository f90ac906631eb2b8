/**
 * The form in which cover and rounding cuts read a row: Σ weight·y ≤ capacity with 0 ≤ y ≤ range.
 *
 * Each y is a variable's distance from the bound that it lies nearest to: x − lower, or upper − x if `flipped`.
 * A continuous term of positive weight only makes the row harder to meet, so it is left out.
 *
 * Invariant: every point that meets the row and the bounds it was read with meets the knapsack.
 */
import { SUM_ROUNDING } from "../../base/tolerances.js";

/** A variable this near a bound is at it. */
export const AT_BOUND = 1e-6;

/** A cut must be violated by this share of its length. */
const LEAST_EFFICACY = 1e-5;
/** Shifts beyond this leave too few digits in the capacity. */
const LARGEST_SHIFT = 1e11;

export class Knapsack {
  count = 0;
  capacity = Number.NaN;
  /** The caller's name for each term. */
  readonly variable: Int32Array;
  readonly weight: Float64Array;
  readonly range: Float64Array;
  /** y at the relaxation's point. */
  readonly value: Float64Array;
  readonly integral: Uint8Array;
  /** Where a generator writes coefficients on y before it calls `propose`. */
  readonly draft: Float64Array;
  /** A list of terms, for the generators' own use. */
  readonly order: Int32Array;

  /** The best cut so far, on the variables themselves: Σ cut[k]·x[variable[k]] ≤ cutLimit. */
  readonly cut: Float64Array;
  cutLimit = 0;
  /** Its distance from the point, which a further proposal has to beat. */
  efficacy = LEAST_EFFICACY;
  /** The variables of the cover behind it, if there is one. */
  readonly cover: Int32Array;
  coverCount = 0;

  private readonly flipped: Uint8Array;
  /** The bound that y is measured from. */
  private readonly origin: Float64Array;
  private shifted = 0;

  constructor(room: number) {
    this.variable = new Int32Array(room);
    this.weight = new Float64Array(room);
    this.range = new Float64Array(room);
    this.value = new Float64Array(room);
    this.integral = new Uint8Array(room);
    this.draft = new Float64Array(room);
    this.order = new Int32Array(room);
    this.cut = new Float64Array(room);
    this.cover = new Int32Array(room);
    this.flipped = new Uint8Array(room);
    this.origin = new Float64Array(room);
  }

  /** Starts to read the row Σ coefficient·x ≤ limit. */
  open(limit: number): void {
    this.count = 0;
    this.capacity = limit;
    this.shifted = Math.abs(limit);
    this.efficacy = LEAST_EFFICACY;
  }

  /** Reads one term. False if the variable is free, which leaves no knapsack. */
  add(variable: number, coefficient: number, lower: number, upper: number, value: number, integral: boolean): boolean {
    const flipped = upper - value < value - lower;
    const origin = flipped ? upper : lower;
    if (!Number.isFinite(origin)) return false;
    const weight = flipped ? -coefficient : coefficient;
    this.capacity -= coefficient * origin;
    this.shifted += Math.abs(coefficient * origin);
    if (lower === upper || (!integral && weight > 0)) return true;
    const k = this.count++;
    this.variable[k] = variable;
    this.weight[k] = weight;
    this.range[k] = upper - lower;
    this.value[k] = Math.max(0, flipped ? upper - value : value - lower);
    this.integral[k] = integral ? 1 : 0;
    this.flipped[k] = flipped ? 1 : 0;
    this.origin[k] = origin;
    return true;
  }

  /** Ends the row. False unless some integral variable lies between its bounds, without which no cut is violated. */
  close(): boolean {
    if (this.shifted > LARGEST_SHIFT) return false;
    this.capacity += SUM_ROUNDING * this.shifted;
    for (let k = 0; k < this.count; k++) if (this.integral[k] && this.value[k] > AT_BOUND) return true;
    return false;
  }

  /** Measures a term of finite range from its other bound. */
  complement(k: number): void {
    const range = this.range[k];
    this.capacity -= this.weight[k] * range;
    this.weight[k] = -this.weight[k];
    this.value[k] = range - this.value[k];
    this.origin[k] += this.flipped[k] ? -range : range;
    this.flipped[k] ^= 1;
  }

  /** The distance from the point to Σ draft·y ≤ limit, along the variables that are able to move towards it. */
  efficacyOf(limit: number): number {
    const { draft, value, range, count } = this;
    let violation = -limit;
    let squares = 0;
    for (let k = 0; k < count; k++) {
      const coefficient = draft[k];
      violation += coefficient * value[k];
      if (coefficient > 0 ? value[k] > AT_BOUND : value[k] < range[k] - AT_BOUND) squares += coefficient * coefficient;
    }
    return squares > 0 ? violation / Math.sqrt(squares) : 0;
  }

  /** Keeps Σ draft·y ≤ limit if it is the deepest cut so far. The first `coverCount` of `order` are its cover. */
  propose(limit: number, coverCount: number): boolean {
    const efficacy = this.efficacyOf(limit);
    if (!(efficacy > this.efficacy)) return false;
    const { draft, cut, flipped, origin, count } = this;
    this.efficacy = efficacy;
    this.cutLimit = limit;
    for (let k = 0; k < count; k++) {
      cut[k] = flipped[k] ? -draft[k] : draft[k];
      this.cutLimit += cut[k] * origin[k];
    }
    this.coverCount = coverCount;
    for (let k = 0; k < coverCount; k++) this.cover[k] = this.variable[this.order[k]];
    return true;
  }
}
