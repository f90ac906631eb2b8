/**
 * The loops of a dense simplex pivot. Arguments are indices of doubles, except for lists, and a `length` is
 * rounded up to a whole number of registers. The SIMD versions choose with masks instead of branches, since those cannot be predicted.
 * The plain twins, which say the same more readably, are in simplex-plain.ts.
 */
import { double, forRange, integer, pair, putDouble, putInteger, putPair } from "./arrays.js";
import { type Declare, kernel } from "./emitter.js";
import type { KernelGroup } from "./group.js";
import {
  f64,
  f64x2,
  give,
  type Integer,
  i32,
  increase,
  loopWhile,
  type Statement,
  set,
  type Variable,
  type Vector,
  v128,
  when,
} from "./instructions.js";
import { PlainSimplexKernels, type SimplexKernels } from "./simplex-plain.js";

const both = (value: number) => f64x2.splat(f64.constant(value));
const laneSum = (vector: Vector) => f64.add(f64x2.lane(vector, 0), f64x2.lane(vector, 1));

/** Leaves a·b in `sum`, adding in the order of the `dot` kernel. */
function dotInto(sum: Variable<"f64">, a: Integer, b: Integer, length: Integer, local: Declare): Statement {
  const [k, front, back] = [local("i32"), local("v128"), local("v128")];
  const add = (to: Variable<"v128">, offset: number) =>
    set(to, f64x2.add(to, f64x2.multiply(pair(a, k, offset), pair(b, k, offset))));
  return [
    [set(front, v128.zero()), set(back, v128.zero())],
    forRange(k, length, 4, add(front, 0), add(back, 2)),
    set(front, f64x2.add(front, back)),
    set(sum, laneSum(front)),
  ];
}

/** Returns the first index at which `entries` is least, or −1 if that is not below `limit`. */
function giveLeast(
  entries: (k: Integer, offset: number) => Vector,
  length: Integer,
  limit: number,
  local: Declare,
): Statement {
  const [k, least, value] = [local("i32"), local("v128"), local("f64")];
  return [
    set(least, both(limit)),
    forRange(k, length, 4, set(least, f64x2.min(least, f64x2.min(entries(k, 0), entries(k, 2))))),
    set(value, f64.min(f64x2.lane(least, 0), f64x2.lane(least, 1))),
    when(f64.less(value, f64.constant(limit)), [], [give(i32.constant(-1))]),
    [set(least, f64x2.splat(value)), set(k, 0)],
    loopWhile(i32.equal(v128.anyTrue(f64x2.equal(least, entries(k, 0))), 0), increase(k, 2)),
    give(i32.add(k, f64.unequal(value, f64x2.lane(entries(k, 0), 0)))),
  ];
}

const leastAt = () =>
  kernel(
    { vector: "i32", length: "i32" },
    ({ vector, length }, local) => [giveLeast((k, offset) => pair(vector, k, offset), length, Infinity, local)],
    "i32",
  );

const worstRow = () =>
  kernel(
    { activity: "i32", floor: "i32", ceiling: "i32", length: "i32" },
    ({ activity, floor, ceiling, length }, local) => {
      const room = (k: Integer, offset: number) =>
        f64x2.min(
          f64x2.subtract(pair(activity, k, offset), pair(floor, k, offset)),
          f64x2.subtract(pair(ceiling, k, offset), pair(activity, k, offset)),
        );
      return [giveLeast(room, length, 0, local)];
    },
    "i32",
  );

const multiply = () =>
  kernel(
    { out: "i32", matrix: "i32", stride: "i32", size: "i32", vector: "i32" },
    ({ out, matrix, stride, size, vector }, local) => {
      const [row, sum] = [local("i32"), local("f64")];
      return [
        forRange(
          row,
          size,
          1,
          dotInto(sum, matrix, vector, size, local),
          putDouble(out, row, sum),
          increase(matrix, stride),
        ),
      ];
    },
  );

const steepest = () =>
  kernel(
    {
      out: "i32",
      list: "i32",
      size: "i32",
      value: "i32",
      low: "i32",
      high: "i32",
      inverse: "i32",
      stride: "i32",
      tolerance: "f64",
    },
    ({ out, list, size, value, low, high, inverse, stride, tolerance }, local) => {
      const [b, at, chosen] = [local("i32"), local("i32"), local("i32")];
      const [violation, score, best] = [local("f64"), local("f64"), local("f64")];
      return [
        [set(chosen, -1), set(best, f64.constant(-1))],
        forRange(
          b,
          size,
          1,
          set(at, integer(list, b)),
          set(
            violation,
            f64.max(
              f64.subtract(double(low, at), double(value, at)),
              f64.subtract(double(value, at), double(high, at)),
            ),
          ),
          when(f64.less(tolerance, violation), [
            dotInto(score, inverse, inverse, size, local),
            set(score, f64.divide(f64.multiply(violation, violation), score)),
            when(f64.less(best, score), [set(best, score), set(chosen, b)]),
          ]),
          increase(inverse, stride),
        ),
        putDouble(out, 0, best),
        give(chosen),
      ];
    },
    "i32",
  );

const breakpoints = () =>
  kernel(
    { out: "i32", rates: "i32", prices: "i32", direction: "i32", length: "i32", sense: "f64", leastRate: "f64" },
    ({ out, rates, prices, direction, length, sense, leastRate }, local) => {
      const k = local("i32");
      const [way, rate, senses, least, never] = Array.from({ length: 5 }, () => local("v128"));
      const ratio = f64x2.divide(f64x2.max(v128.zero(), f64x2.multiply(way, pair(prices, k))), rate);
      return [
        [set(senses, f64x2.splat(sense)), set(least, f64x2.splat(leastRate)), set(never, both(Infinity))],
        forRange(
          k,
          length,
          2,
          set(way, pair(direction, k)),
          set(rate, f64x2.multiply(f64x2.multiply(senses, way), pair(rates, k))),
          putPair(out, k, v128.select(ratio, never, f64x2.less(least, rate))),
        ),
      ];
    },
  );

const rest = () =>
  kernel(
    { value: "i32", direction: "i32", prices: "i32", low: "i32", high: "i32", length: "i32", tolerance: "f64" },
    ({ value, direction, prices, low, high, length, tolerance }, local) => {
      const [k, way, slack] = [local("i32"), local("v128"), local("v128")];
      const onBound = v128.select(pair(low, k), pair(high, k), f64x2.less(v128.zero(), way));
      return [
        set(slack, f64x2.splat(f64.subtract(f64.constant(0), tolerance))),
        forRange(
          k,
          length,
          2,
          set(way, pair(direction, k)),
          set(
            way,
            v128.select(f64x2.subtract(v128.zero(), way), way, f64x2.less(f64x2.multiply(way, pair(prices, k)), slack)),
          ),
          putPair(direction, k, way),
          putPair(value, k, v128.select(pair(value, k), onBound, f64x2.equal(way, v128.zero()))),
        ),
      ];
    },
  );

const surplus = () =>
  kernel(
    { prices: "i32", value: "i32", low: "i32", high: "i32", length: "i32" },
    ({ prices, value, low, high, length }, local) => {
      const [k, price, end, sum] = [local("i32"), local("v128"), local("v128"), local("v128")];
      return [
        forRange(
          k,
          length,
          2,
          set(price, pair(prices, k)),
          set(end, v128.select(pair(high, k), pair(value, k), f64x2.less(price, v128.zero()))),
          set(end, v128.select(pair(low, k), end, f64x2.less(v128.zero(), price))),
          set(sum, f64x2.add(sum, f64x2.multiply(price, f64x2.subtract(end, pair(value, k))))),
        ),
        give(laneSum(sum)),
      ];
    },
    "f64",
  );

const costly = () =>
  kernel(
    { outList: "i32", prices: "i32", low: "i32", high: "i32", count: "i32", room: "f64" },
    ({ outList, prices, low, high, count, room }, local) => {
      const [k, kept] = [local("i32"), local("i32")];
      const loss = f64.multiply(f64.abs(double(prices, k)), f64.subtract(double(high, k), double(low, k)));
      return [forRange(k, count, 1, putInteger(outList, kept, k), increase(kept, f64.atMost(room, loss))), give(kept)];
    },
    "i32",
  );

export const SIMPLEX_KERNELS: KernelGroup<SimplexKernels> = {
  simd: () => ({
    leastAt: leastAt(),
    worstRow: worstRow(),
    multiply: multiply(),
    steepest: steepest(),
    breakpoints: breakpoints(),
    rest: rest(),
    surplus: surplus(),
    costly: costly(),
  }),
  plain: (views) => new PlainSimplexKernels(views),
};
