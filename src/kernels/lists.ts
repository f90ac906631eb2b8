/**
 * Loops that follow a list of indices or a stride. They have little to gain from SIMD, but WebAssembly runs them at
 * full speed from the first call, where JavaScript needs thousands of calls to warm up.
 * Lists are indices of 32-bit integers, and everything else is an index of doubles.
 */
import { double, forRange, integer, putDouble, putInteger } from "./arrays.js";
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import { f64, give, i32, increase, loopUntil, set } from "./instructions.js";

export interface ListKernels {
  /** out[k] = factor × source[list[k] × stride] for k below count, then zeros up to a multiple of 4. */
  gather(out: number, source: number, list: number, stride: number, count: number, factor: number): void;
  /** out[list[k]] = keep × out[list[k]] + source[k]. */
  scatter(out: number, list: number, source: number, count: number, keep: number): void;
  /** out[k × outStride] = factor × source[k × stride]. */
  copyStrided(out: number, outStride: number, source: number, stride: number, count: number, factor: number): void;
  /**
   * Prepares a `combine`: for each k whose source[k] is not zero, appends first + list[k] × stride to `outList`
   * and factor × source[k] to `out`. Returns how many.
   */
  sift(
    outList: number,
    out: number,
    list: number,
    source: number,
    count: number,
    first: number,
    stride: number,
    factor: number,
  ): number;
  /** Exchanges entries `a` and `b` of each listed vector. */
  swap(list: number, count: number, a: number, b: number): void;
}

const gather = () =>
  kernel(
    { out: "i32", source: "i32", list: "i32", stride: "i32", count: "i32", factor: "f64" },
    ({ out, source, list, stride, count, factor }, local) => {
      const k = local("i32");
      return [
        forRange(
          k,
          count,
          1,
          putDouble(out, k, f64.multiply(factor, double(source, i32.multiply(integer(list, k), stride)))),
        ),
        loopUntil(k, i32.and(i32.add(count, 3), -4), 1, putDouble(out, k, f64.constant(0))),
      ];
    },
  );

const scatter = () =>
  kernel(
    { out: "i32", list: "i32", source: "i32", count: "i32", keep: "f64" },
    ({ out, list, source, count, keep }, local) => {
      const [k, to] = [local("i32"), local("i32")];
      const sum = f64.add(f64.multiply(keep, double(out, to)), double(source, k));
      return [forRange(k, count, 1, set(to, integer(list, k)), putDouble(out, to, sum))];
    },
  );

const copyStrided = () =>
  kernel(
    { out: "i32", outStride: "i32", source: "i32", stride: "i32", count: "i32", factor: "f64" },
    ({ out, outStride, source, stride, count, factor }, local) => {
      const copy = putDouble(out, 0, f64.multiply(factor, double(source, 0)));
      return [forRange(local("i32"), count, 1, copy, increase(out, outStride), increase(source, stride))];
    },
  );

const sift = () =>
  kernel(
    {
      outList: "i32",
      out: "i32",
      list: "i32",
      source: "i32",
      count: "i32",
      first: "i32",
      stride: "i32",
      factor: "f64",
    },
    ({ outList, out, list, source, count, first, stride, factor }, local) => {
      const [k, kept, value] = [local("i32"), local("i32"), local("f64")];
      return [
        forRange(
          k,
          count,
          1,
          set(value, double(source, k)),
          // Every entry is written, and a zero is then written over, which spares a branch that cannot be predicted.
          putInteger(outList, kept, i32.add(first, i32.multiply(integer(list, k), stride))),
          putDouble(out, kept, f64.multiply(factor, value)),
          increase(kept, f64.unequal(value, f64.constant(0))),
        ),
        give(kept),
      ];
    },
    "i32",
  );

const swap = () =>
  kernel({ list: "i32", count: "i32", a: "i32", b: "i32" }, ({ list, count, a, b }, local) => {
    const [k, vector, held] = [local("i32"), local("i32"), local("f64")];
    return [
      forRange(
        k,
        count,
        1,
        set(vector, integer(list, k)),
        set(held, double(vector, a)),
        putDouble(vector, a, double(vector, b)),
        putDouble(vector, b, held),
      ),
    ];
  });

class PlainListKernels implements ListKernels {
  constructor(private readonly views: Views) {}

  gather(out: number, source: number, list: number, stride: number, count: number, factor: number): void {
    const { f64: doubles, i32: lists } = this.views;
    for (let k = 0; k < count; k++) doubles[out + k] = factor * doubles[source + lists[list + k] * stride];
    for (let k = count; k % 4 > 0; k++) doubles[out + k] = 0;
  }

  scatter(out: number, list: number, source: number, count: number, keep: number): void {
    const { f64: doubles, i32: lists } = this.views;
    for (let k = 0; k < count; k++) {
      const to = out + lists[list + k];
      doubles[to] = keep * doubles[to] + doubles[source + k];
    }
  }

  copyStrided(out: number, outStride: number, source: number, stride: number, count: number, factor: number): void {
    const doubles = this.views.f64;
    for (let k = 0; k < count; k++) doubles[out + k * outStride] = factor * doubles[source + k * stride];
  }

  sift(
    outList: number,
    out: number,
    list: number,
    source: number,
    count: number,
    first: number,
    stride: number,
    factor: number,
  ): number {
    const { f64: doubles, i32: lists } = this.views;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (doubles[source + k] === 0) continue;
      lists[outList + kept] = first + lists[list + k] * stride;
      doubles[out + kept++] = factor * doubles[source + k];
    }
    return kept;
  }

  swap(list: number, count: number, a: number, b: number): void {
    const { f64: doubles, i32: lists } = this.views;
    for (let k = 0; k < count; k++) {
      const vector = lists[list + k];
      const held = doubles[vector + a];
      doubles[vector + a] = doubles[vector + b];
      doubles[vector + b] = held;
    }
  }
}

export const LIST_KERNELS: KernelGroup<ListKernels> = {
  simd: () => ({ gather: gather(), scatter: scatter(), copyStrided: copyStrided(), sift: sift(), swap: swap() }),
  plain: (views) => new PlainListKernels(views),
};
