/** The loops that find a quantile of the scenarios without sorting them (saa/rows/quantiles.ts). */
import { double, forRange, pair, putInteger } from "./arrays.js";
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import { f64, f64x2, give, i32, increase, set, v128 } from "./instructions.js";

export interface RankKernels {
  /** The sum of the weights whose values are below `bar`. The length is a multiple of 4. */
  massBelow(values: number, weights: number, length: number, bar: number): number;
  /** Lists each k below `count` whose value is from `low` to `high`, and returns how many there are. */
  listBetween(list: number, values: number, count: number, low: number, high: number): number;
}

const massBelow = () =>
  kernel(
    { values: "i32", weights: "i32", length: "i32", bar: "f64" },
    ({ values, weights, length, bar }, local) => {
      const [k, bars, first, second] = [local("i32"), local("v128"), local("v128"), local("v128")];
      const below = (offset: number) => v128.and(f64x2.less(pair(values, k, offset), bars), pair(weights, k, offset));
      return [
        set(bars, f64x2.splat(bar)),
        forRange(k, length, 4, set(first, f64x2.add(first, below(0))), set(second, f64x2.add(second, below(2)))),
        set(first, f64x2.add(first, second)),
        give(f64.add(f64x2.lane(first, 0), f64x2.lane(first, 1))),
      ];
    },
    "f64",
  );

const listBetween = () =>
  kernel(
    { list: "i32", values: "i32", count: "i32", low: "f64", high: "f64" },
    ({ list, values, count, low, high }, local) => {
      const [k, kept, value] = [local("i32"), local("i32"), local("f64")];
      return [
        forRange(
          k,
          count,
          1,
          set(value, double(values, k)),
          // Every entry is written, and one that is not wanted is written over, which spares a branch.
          putInteger(list, kept, k),
          increase(kept, i32.and(f64.atMost(low, value), f64.atMost(value, high))),
        ),
        give(kept),
      ];
    },
    "i32",
  );

function plain(views: Views): RankKernels {
  const lanes = new Float64Array(4);
  return {
    massBelow(values, weights, length, bar) {
      const doubles = views.f64;
      lanes.fill(0);
      for (let k = 0; k < length; k++) if (doubles[values + k] < bar) lanes[k & 3] += doubles[weights + k];
      return lanes[0] + lanes[2] + (lanes[1] + lanes[3]);
    },
    listBetween(list, values, count, low, high) {
      const { f64: doubles, i32: lists } = views;
      let kept = 0;
      for (let k = 0; k < count; k++)
        if (low <= doubles[values + k] && doubles[values + k] <= high) lists[list + kept++] = k;
      return kept;
    },
  };
}

export const RANK_KERNELS: KernelGroup<RankKernels> = {
  simd: () => ({ massBelow: massBelow(), listBetween: listBetween() }),
  plain,
};
