/** The loops of a dense simplex pivot, as plain TypeScript: the twins of those in simplex.ts. */
import type { Views } from "./group.js";
import { VECTOR_KERNELS, type VectorKernels } from "./vector.js";

/** What the class below offers, and the SIMD kernels too. */
export type SimplexKernels = Pick<PlainSimplexKernels, keyof PlainSimplexKernels>;

export class PlainSimplexKernels {
  private readonly vector: VectorKernels;

  constructor(private readonly views: Views) {
    this.vector = VECTOR_KERNELS.plain(views);
  }

  /** The first index of the least entry, or −1 if all are infinite. */
  leastAt(vector: number, length: number): number {
    const { f64 } = this.views;
    let least = Infinity;
    let chosen = -1;
    for (let k = 0; k < length; k++) {
      if (f64[vector + k] < least) {
        least = f64[vector + k];
        chosen = k;
      }
    }
    return chosen;
  }

  /** The first index at which the activity lies farthest outside [floor, ceiling], or −1 if it never does. */
  worstRow(activity: number, floor: number, ceiling: number, length: number): number {
    const { f64 } = this.views;
    let least = 0;
    let chosen = -1;
    for (let k = 0; k < length; k++) {
      const room = Math.min(f64[activity + k] - f64[floor + k], f64[ceiling + k] - f64[activity + k]);
      if (room < least) {
        least = room;
        chosen = k;
      }
    }
    return chosen;
  }

  /** out = matrix × vector, for a square matrix. Its rows and the vector are padded with zeros to a multiple of 4. */
  multiply(out: number, matrix: number, stride: number, size: number, vector: number): void {
    const { f64 } = this.views;
    for (let row = 0; row < size; row++) f64[out + row] = this.vector.dot(matrix + row * stride, vector, size);
  }

  /**
   * Among the listed variables that break a bound by more than the tolerance, the place in the list of the one with
   * the greatest violation² / ‖its row of the inverse‖², or −1. That score, or −1, is left at f64[out].
   */
  steepest(
    out: number,
    list: number,
    size: number,
    value: number,
    low: number,
    high: number,
    inverse: number,
    stride: number,
    tolerance: number,
  ): number {
    const { f64, i32 } = this.views;
    let best = -1;
    let chosen = -1;
    for (let b = 0, row = inverse; b < size; b++, row += stride) {
      const at = i32[list + b];
      const violation = Math.max(f64[low + at] - f64[value + at], f64[value + at] - f64[high + at]);
      const score = violation > tolerance ? (violation * violation) / this.vector.dot(row, row, size) : -1;
      if (score > best) {
        best = score;
        chosen = b;
      }
    }
    f64[out] = best;
    return chosen;
  }

  /** The ratio test's breakpoints: |price| / |rate| where a move in `direction` goes the way of `sense`, else Infinity. */
  breakpoints(
    out: number,
    rates: number,
    prices: number,
    direction: number,
    length: number,
    sense: number,
    leastRate: number,
  ): void {
    const { f64 } = this.views;
    for (let k = 0; k < length; k++) {
      const way = f64[direction + k];
      const rate = sense * way * f64[rates + k];
      const room = way * f64[prices + k];
      f64[out + k] = rate > leastRate ? Math.max(room, 0) / rate : Infinity;
    }
  }

  /** Turns each direction that its price contradicts, and puts the value on the bound that the direction leaves from. */
  rest(
    value: number,
    direction: number,
    prices: number,
    low: number,
    high: number,
    length: number,
    tolerance: number,
  ): void {
    const { f64 } = this.views;
    for (let k = 0; k < length; k++) {
      if (f64[direction + k] === 0) continue;
      if (f64[direction + k] * f64[prices + k] < -tolerance) f64[direction + k] = -f64[direction + k];
      f64[value + k] = f64[direction + k] > 0 ? f64[low + k] : f64[high + k];
    }
  }

  /** Σ price × (the bound that the price favours − value). */
  surplus(prices: number, value: number, low: number, high: number, length: number): number {
    const { f64 } = this.views;
    let even = 0;
    let odd = 0;
    for (let k = 0; k < length; k++) {
      const price = f64[prices + k];
      const end = price > 0 ? f64[low + k] : price < 0 ? f64[high + k] : f64[value + k];
      if (k % 2 === 0) even += price * (end - f64[value + k]);
      else odd += price * (end - f64[value + k]);
    }
    return even + odd;
  }

  /** Lists the indices at which |price| × (high − low) reaches `room`, and returns how many. */
  costly(outList: number, prices: number, low: number, high: number, count: number, room: number): number {
    const { f64, i32 } = this.views;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (Math.abs(f64[prices + k]) * (f64[high + k] - f64[low + k]) >= room) i32[outList + kept++] = k;
    }
    return kept;
  }
}
