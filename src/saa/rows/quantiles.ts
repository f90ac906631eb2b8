/**
 * Quantiles of a vector of weighted values. A chance constraint gives up its worst scenarios for as long as their
 * probability fits its allowance, so the worst margin that it keeps is the quantile at that allowance.
 *
 * Sorting would take most of a search's time, as its comparisons are coin tosses that the processor guesses wrong. Summing
 * the weight below a bar needs no guess. A total of many draws is nearly normal, so Newton's method on the normal scale
 * brackets the quantile within a few such sums. Only the handful of values in the bracket are then compared.
 *
 * Invariant: the normal curve only saves time. Unless leeway is given, the weight below the result is at most the
 * allowance and, unless the result is the greatest value, the weight at or below it is more.
 */
import { type Arena, padded } from "../../kernels/arena.js";
import { RANK_KERNELS, type RankKernels } from "../../kernels/ranks.js";
import { normalQuantile } from "../sampling/normal.js";
import { selectSmallest } from "./select.js";

/** The mean and deviation are guessed from so many values. */
const SAMPLE_SIZE = 24;
/** A bracket is narrow enough with this many values in it, and each trial aims so many past the quantile. */
const NARROW = 24;
const OVERSHOOT = 6;
/** Values that are far from normal, or tied, may never give a narrow bracket. */
const MOST_TRIALS = 6;

export class Quantiles {
  readonly kernels: RankKernels;
  private readonly list: number;
  private readonly keys: Float64Array;
  private readonly items: Int32Array;

  /** For vectors in the arena of up to `most` values. */
  constructor(
    private readonly arena: Arena,
    most: number,
  ) {
    this.kernels = arena.load(RANK_KERNELS);
    this.list = 2 * arena.allocate(padded(most) / 2);
    this.keys = new Float64Array(most);
    this.items = new Int32Array(most);
  }

  /**
   * The weights sum to about `mass`, and are 0 in the padding after the first `count`, which is at least 1. With some
   * `leeway`, the result may be any number that has a weight within that of the allowance below it.
   */
  at(allowance: number, values: number, weights: number, count: number, mass: number, leeway = 0): number {
    const { kernels } = this;
    const { f64 } = this.arena;
    let low = -Infinity;
    let high = Infinity;
    let belowLow = 0;
    let belowHigh = mass;
    if (count > 2 * NARROW && allowance < mass) {
      const step = Math.floor(count / SAMPLE_SIZE);
      let size = 0;
      let mean = 0;
      let squares = 0;
      for (let k = 0; k < SAMPLE_SIZE; k++) {
        const value = f64[values + k * step];
        if (value === Infinity) continue;
        const change = value - mean;
        mean += change / ++size;
        squares += change * (value - mean);
      }
      const deviation = Math.sqrt(squares / size);
      const each = mass / count;
      let bar = mean + deviation * normalScale(allowance, each, mass);
      for (let trial = 0; trial < MOST_TRIALS && belowHigh - belowLow > NARROW * each; trial++) {
        if (!(bar > low && bar < high)) break;
        const below = kernels.massBelow(values, weights, padded(count), bar);
        if (Math.abs(below - allowance) < leeway) return bar;
        if (below <= allowance) {
          low = bar;
          belowLow = below;
        } else {
          high = bar;
          belowHigh = below;
        }
        const overshoot = leeway > 0 ? 0 : OVERSHOOT * each;
        const aim = allowance + (allowance - belowLow > belowHigh - allowance ? -overshoot : overshoot);
        bar += deviation * (normalScale(aim, each, mass) - normalScale(below, each, mass));
        if (!(bar > low && bar < high)) bar = low + ((high - low) * (aim - belowLow)) / (belowHigh - belowLow);
      }
    }
    const listed = kernels.listBetween(this.list, values, count, low, high);
    // Rounding can leave an allowance of the whole mass short of it, and then nothing lies above the bracket's low end.
    if (listed === 0)
      return this.select(Infinity, values, weights, kernels.listBetween(this.list, values, count, -Infinity, high));
    return this.select(allowance - belowLow, values, weights, listed);
  }

  /** The same among the listed values, by halving. */
  private select(allowance: number, values: number, weights: number, listed: number): number {
    const { keys, items, list } = this;
    const { f64, i32 } = this.arena;
    for (let k = 0; k < listed; k++) {
      items[k] = i32[list + k];
      keys[k] = f64[values + items[k]];
    }
    let left = allowance;
    for (let count = listed; count > 1; ) {
      const half = count >> 1;
      selectSmallest(keys, items, count, half);
      let mass = 0;
      for (let k = 0; k < half; k++) mass += f64[weights + items[k]];
      if (mass > left) count = half;
      else {
        left -= mass;
        count -= half;
        for (let k = 0; k < count; k++) {
          keys[k] = keys[half + k];
          items[k] = items[half + k];
        }
      }
    }
    return keys[0];
  }
}

/** How many deviations above a normal variable's mean it has this much of its mass below it, kept `each` / 2 from the ends. */
function normalScale(below: number, each: number, mass: number): number {
  return normalQuantile(Math.max(each / 2, Math.min(mass - each / 2, below)) / mass);
}
