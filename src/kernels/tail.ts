/** The loop of a quantile row (saa/chance/quantile.ts): the mean of a column's best cases within a list of scenarios. */
import { double, forRange, integer, pair, putPair } from "./arrays.js";
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import { f64, f64x2, give, i32, set, type Vector, v128 } from "./instructions.js";

export interface TailKernels {
  /**
   * Let v[k] = slope × draws[list[k]] + share × corner[k] for k below `count`, which is even, with weights that sum to
   * `mass`. Returns an upper bound on the mean of v over the best `kept` of that weight: t + Σ weight × (v − t)⁺ / kept,
   * where t lies `guess` deviations above v's mean, or the greatest v if that is less. It leaves v in `scratch`.
   */
  bestMean(
    scratch: number,
    draws: number,
    list: number,
    slope: number,
    corner: number,
    share: number,
    weights: number,
    count: number,
    mass: number,
    kept: number,
    guess: number,
  ): number;
}

const bestMean = () =>
  kernel(
    {
      scratch: "i32",
      draws: "i32",
      list: "i32",
      slope: "f64",
      corner: "i32",
      share: "f64",
      weights: "i32",
      count: "i32",
      mass: "f64",
      kept: "f64",
      guess: "f64",
    },
    ({ scratch, draws, list, slope, corner, share, weights, count, mass, kept, guess }, local) => {
      const [k, mean, threshold] = [local("i32"), local("f64"), local("f64")];
      const [value, weighted, sum, squares, greatest, excess] = Array.from({ length: 6 }, () => local("v128"));
      const total = (lanes: Vector) => f64.add(f64x2.lane(lanes, 0), f64x2.lane(lanes, 1));
      const drawn = f64x2.of(double(draws, integer(list, k)), double(draws, integer(list, i32.add(k, 1))));
      const variance = f64.max(
        f64.constant(0),
        f64.subtract(f64.divide(total(squares), mass), f64.multiply(mean, mean)),
      );
      const above = f64x2.max(f64x2.subtract(pair(scratch, k), f64x2.splat(threshold)), v128.zero());
      return [
        set(greatest, f64x2.splat(f64.constant(-Infinity))),
        forRange(
          k,
          count,
          2,
          set(
            value,
            f64x2.add(f64x2.multiply(f64x2.splat(slope), drawn), f64x2.multiply(f64x2.splat(share), pair(corner, k))),
          ),
          putPair(scratch, k, value),
          set(weighted, f64x2.multiply(pair(weights, k), value)),
          set(sum, f64x2.add(sum, weighted)),
          set(squares, f64x2.add(squares, f64x2.multiply(weighted, value))),
          set(greatest, f64x2.max(greatest, value)),
        ),
        set(mean, f64.divide(total(sum), mass)),
        set(threshold, f64.add(mean, f64.multiply(guess, f64.sqrt(variance)))),
        forRange(k, count, 2, set(excess, f64x2.add(excess, f64x2.multiply(pair(weights, k), above)))),
        give(
          f64.min(
            f64.add(threshold, f64.divide(total(excess), kept)),
            f64.max(f64x2.lane(greatest, 0), f64x2.lane(greatest, 1)),
          ),
        ),
      ];
    },
    "f64",
  );

function plain(views: Views): TailKernels {
  /** The even lane's sum and the odd one's: of v, of v², and of the excess. */
  const lanes = new Float64Array(6);
  return {
    bestMean(scratch, draws, list, slope, corner, share, weights, count, mass, kept, guess) {
      const { f64: doubles, i32: lists } = views;
      let greatest = -Infinity;
      lanes.fill(0);
      for (let k = 0; k < count; k++) {
        const value = slope * doubles[draws + lists[list + k]] + share * doubles[corner + k];
        const weighted = doubles[weights + k] * value;
        doubles[scratch + k] = value;
        lanes[k & 1] += weighted;
        lanes[2 + (k & 1)] += weighted * value;
        greatest = Math.max(greatest, value);
      }
      const mean = (lanes[0] + lanes[1]) / mass;
      const threshold = mean + guess * Math.sqrt(Math.max(0, (lanes[2] + lanes[3]) / mass - mean * mean));
      for (let k = 0; k < count; k++)
        lanes[4 + (k & 1)] += doubles[weights + k] * Math.max(0, doubles[scratch + k] - threshold);
      return Math.min(threshold + (lanes[4] + lanes[5]) / kept, greatest);
    },
  };
}

export const TAIL_KERNELS: KernelGroup<TailKernels> = { simd: () => ({ bestMean: bestMean() }), plain };
