/**
 * Complemented mixed-integer rounding (Marchand and Wolsey, 2001).
 *
 * If integers x and y have 2x + 2y ≤ 5, then x + y ≤ 2: divide and round down. The same works with continuous terms.
 * Divide Σ a·y ≤ b by any δ > 0, and let f be the fractional part of b/δ. For y ≥ 0, this holds:
 *
 *     Σ_integer (⌊a/δ⌋ + max(0, frac(a/δ) − f) / (1 − f))·y + Σ_continuous min(0, a/δ) / (1 − f)·y ≤ ⌊b/δ⌋.
 *
 * The search for a violated one tries as δ the weights of the fractional variables, then halves the best,
 * then measures those variables from their other bounds, one at a time.
 */
import { AT_BOUND, type Knapsack } from "./knapsack.js";

/** Nearer to an integer than this, f makes a cut that is weak or that magnifies rounding errors. */
const LEAST_FRACTION = 0.005;
/** Each trial reads the whole row, and later ones seldom win, so there are only so many of each kind. */
const MOST_DIVISORS = 8;
const MOST_COMPLEMENTS = 10;
const HALVINGS = 3;
/** Beyond these, too few digits are left to tell a fraction. */
const LEAST_DIVISOR = 1e-4;
const LARGEST_LIMIT = 1e7;
/** A trial must gain this share to replace an earlier one. */
const BETTER = 1 + 1e-6;

export class RoundingCuts {
  private readonly tried = new Float64Array(MOST_DIVISORS + 2);
  private triedCount = 0;
  private divisor = 0;
  private efficacy = 0;

  constructor(private readonly knapsack: Knapsack) {}

  /** Proposes a cut to the knapsack. True if it became its best. */
  generate(): boolean {
    const { knapsack } = this;
    const { weight, value, range, integral, order, count } = knapsack;
    this.triedCount = 0;
    this.efficacy = 0;
    let inside = 0;
    let largest = 0;
    for (let k = 0; k < count; k++) {
      if (!integral[k] || value[k] <= AT_BOUND) continue;
      order[inside++] = k;
      largest = Math.max(largest, Math.abs(weight[k]));
    }
    this.tryOnce(1);
    for (let k = 0; k < inside && this.triedCount <= MOST_DIVISORS; k++) this.tryOnce(Math.abs(weight[order[k]]));
    this.tryOnce(largest + 1);
    if (this.efficacy === 0) return false;

    const first = this.divisor;
    for (let halving = 1; halving <= HALVINGS; halving++) this.improves(first / (1 << halving));
    for (let k = 0; k < inside && k < MOST_COMPLEMENTS; k++) {
      if (range[order[k]] > LARGEST_LIMIT) continue;
      knapsack.complement(order[k]);
      if (!this.improves(this.divisor)) knapsack.complement(order[k]);
    }
    const limit = this.round(this.divisor);
    return limit < Infinity && knapsack.propose(limit, 0);
  }

  private tryOnce(divisor: number): void {
    for (let k = 0; k < this.triedCount; k++) if (Math.abs(this.tried[k] - divisor) <= AT_BOUND * divisor) return;
    this.tried[this.triedCount++] = divisor;
    this.improves(divisor);
  }

  private improves(divisor: number): boolean {
    const limit = this.round(divisor);
    if (limit === Infinity) return false;
    const efficacy = this.knapsack.efficacyOf(limit);
    if (!(efficacy > this.efficacy * BETTER)) return false;
    this.efficacy = efficacy;
    this.divisor = divisor;
    return true;
  }

  /** Writes the rounded row into the draft and returns its limit, or Infinity if the divisor is of no use. */
  private round(divisor: number): number {
    const { weight, integral, draft, count, capacity } = this.knapsack;
    const scaled = capacity / divisor;
    const limit = Math.floor(scaled);
    const fraction = scaled - limit;
    if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION) return Infinity;
    if (divisor < LEAST_DIVISOR || Math.abs(scaled) > LARGEST_LIMIT) return Infinity;
    const stretch = 1 / (1 - fraction);
    for (let k = 0; k < count; k++) {
      const a = weight[k] / divisor;
      if (integral[k]) {
        const floor = Math.floor(a);
        const above = a - floor - fraction;
        draft[k] = above > 0 ? floor + above * stretch : floor;
      } else draft[k] = a * stretch;
    }
    return limit;
  }
}
