/** The loop of a quantile row (saa/chance/quantile.ts): the mean of a column's best cases within a list of scenarios. */
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import { f64, f64x2, give, i32, increase, loopUntil, set, toBytes, type Vector, v128 } from "./instructions.js";

export interface TailKernels {
  /**
   * Let v[k] = slope × draws[list[k]] + share × corner[k] for k below `count`, a multiple of 4. Returns an upper bound on
   * the mean of v over the best `kept` of the weight: t + Σ weight × (v − t)⁺ / kept, or the greatest v if that is less.
   * Any t will do, so it is put `guess` deviations above the mean, as the first `sampled` entries have those.
   */
  bestMean(
    draws: number,
    list: number,
    slope: number,
    corner: number,
    share: number,
    weights: number,
    count: number,
    sampled: number,
    kept: number,
    guess: number,
  ): number;
}

const bestMean = () =>
  kernel(
    {
      draws: "i32",
      list: "i32",
      slope: "f64",
      corner: "i32",
      share: "f64",
      weights: "i32",
      count: "i32",
      sampled: "i32",
      kept: "f64",
      guess: "f64",
    },
    ({ draws, list, slope, corner, share, weights, count, sampled, kept, guess }, local) => {
      const [at, end, entry] = Array.from({ length: 3 }, () => local("i32"));
      const [mean, threshold] = [local("f64"), local("f64")];
      const [value, sum, squares, slopes, shares, bar] = Array.from({ length: 6 }, () => local("v128"));
      const [greatest, excess] = [0, 1].map(() => [local("v128"), local("v128")]);
      const total = (lanes: Vector) => f64.add(f64x2.lane(lanes, 0), f64x2.lane(lanes, 1));
      const drawn = (k: number) => f64.load(i32.add(draws, i32.shiftLeft(i32.load(entry, 4 * k), 3)));
      const read = (half: number) =>
        set(
          value,
          f64x2.add(
            f64x2.multiply(slopes, f64x2.of(drawn(2 * half), drawn(2 * half + 1))),
            f64x2.multiply(shares, v128.load(i32.add(corner, at), 16 * half)),
          ),
        );
      const over = (length: typeof count, step: (half: number) => ReturnType<typeof set>[]) => [
        set(at, 0),
        set(entry, list),
        set(end, i32.shiftLeft(length, 3)),
        loopUntil(at, end, 32, read(0), step(0), read(1), step(1), increase(entry, 16)),
      ];
      const size = f64.fromI32(sampled);
      const variance = f64.max(
        f64.constant(0),
        f64.subtract(f64.divide(total(squares), size), f64.multiply(mean, mean)),
      );
      const above = f64x2.subtract(f64x2.max(value, bar), bar);
      return [
        toBytes(draws, corner, weights),
        set(list, i32.shiftLeft(list, 2)),
        set(slopes, f64x2.splat(slope)),
        set(shares, f64x2.splat(share)),
        over(sampled, () => [
          set(sum, f64x2.add(sum, value)),
          set(squares, f64x2.add(squares, f64x2.multiply(value, value))),
        ]),
        set(mean, f64.divide(total(sum), size)),
        set(threshold, f64.add(mean, f64.multiply(guess, f64.sqrt(variance)))),
        set(bar, f64x2.splat(threshold)),
        greatest.map((own) => set(own, f64x2.splat(f64.constant(-Infinity)))),
        over(count, (half) => [
          set(greatest[half], f64x2.max(greatest[half], value)),
          set(excess[half], f64x2.add(excess[half], f64x2.multiply(v128.load(i32.add(weights, at), 16 * half), above))),
        ]),
        set(value, f64x2.max(greatest[0], greatest[1])),
        set(sum, f64x2.add(excess[0], excess[1])),
        give(
          f64.min(
            f64.add(threshold, f64.divide(total(sum), kept)),
            f64.max(f64x2.lane(value, 0), f64x2.lane(value, 1)),
          ),
        ),
      ];
    },
    "f64",
  );

function plain(views: Views): TailKernels {
  /** The sums of v and of v² in two lanes each, and of the excess in four. */
  const lanes = new Float64Array(8);
  return {
    bestMean(draws, list, slope, corner, share, weights, count, sampled, kept, guess) {
      const { f64: doubles, i32: lists } = views;
      lanes.fill(0);
      for (let k = 0; k < sampled; k++) {
        const value = slope * doubles[draws + lists[list + k]] + share * doubles[corner + k];
        lanes[k & 1] += value;
        lanes[2 + (k & 1)] += value * value;
      }
      const mean = (lanes[0] + lanes[1]) / sampled;
      const threshold = mean + guess * Math.sqrt(Math.max(0, (lanes[2] + lanes[3]) / sampled - mean * mean));
      let greatest = -Infinity;
      for (let k = 0; k < count; k++) {
        const value = slope * doubles[draws + lists[list + k]] + share * doubles[corner + k];
        greatest = Math.max(greatest, value);
        lanes[4 + (k & 3)] += doubles[weights + k] * (Math.max(value, threshold) - threshold);
      }
      return Math.min(threshold + (lanes[4] + lanes[6] + (lanes[5] + lanes[7])) / kept, greatest);
    },
  };
}

export const TAIL_KERNELS: KernelGroup<TailKernels> = { simd: () => ({ bestMean: bestMean() }), plain };
