/**
 * Pseudocosts guess what a branching will gain from what earlier ones did (Bénichou et al., 1971). For each column and
 * direction they keep the mean rise of the bound per unit moved. A column not yet branched on borrows the mean of all.
 */

export const DOWN = 0;
export const UP = 1;

/** Keeps a zero gain in one direction from hiding the other. */
const LEAST_GAIN = 1e-6;

export class Pseudocosts {
  /** Indexed by 2 × column + direction. */
  private readonly sum: Float64Array;
  private readonly count: Int32Array;
  private readonly totalSum = new Float64Array(2);
  private readonly totalCount = new Float64Array(2);

  constructor(columnCount: number) {
    this.sum = new Float64Array(2 * columnCount);
    this.count = new Int32Array(2 * columnCount);
  }

  /** Moving `column` by `distance` raised the bound by `gain`. */
  record(column: number, direction: number, distance: number, gain: number): void {
    const rate = Math.max(gain, 0) / distance;
    this.sum[2 * column + direction] += rate;
    this.count[2 * column + direction]++;
    this.totalSum[direction] += rate;
    this.totalCount[direction]++;
  }

  /** The same knowledge for a model whose column k is column `origin[k]` here, trusted as one sample at most. */
  select(origin: Int32Array): Pseudocosts {
    const selected = new Pseudocosts(origin.length);
    for (let column = 0; column < origin.length; column++) {
      for (const direction of [DOWN, UP]) {
        if (this.samples(origin[column], direction) === 0) continue;
        selected.record(column, direction, 1, this.rate(origin[column], direction));
      }
    }
    return selected;
  }

  samples(column: number, direction: number): number {
    return this.count[2 * column + direction];
  }

  /** The expected gain per unit. */
  rate(column: number, direction: number): number {
    const count = this.count[2 * column + direction];
    if (count > 0) return this.sum[2 * column + direction] / count;
    return this.totalCount[direction] > 0 ? this.totalSum[direction] / this.totalCount[direction] : 1;
  }

  /** How good a branching on `column` at `value` promises to be. */
  score(column: number, value: number): number {
    const fraction = value - Math.floor(value);
    return productScore(fraction * this.rate(column, DOWN), (1 - fraction) * this.rate(column, UP));
  }
}

/** A branching is good when both children gain. */
export function productScore(downGain: number, upGain: number): number {
  return Math.max(downGain, LEAST_GAIN) * Math.max(upGain, LEAST_GAIN);
}
