/**
 * The vector loops. Arguments are indices into the arena: of doubles, except for the list `vectors`, which is of
 * 32-bit integers. Every length is a multiple of 4.
 */
import { forRange, pair, putPair } from "./arrays.js";
import { type Declare, kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import {
  f64,
  f64x2,
  give,
  i32,
  increase,
  loopUntil,
  type Statement,
  set,
  toBytes,
  type Variable,
  type Vector,
  v128,
  when,
} from "./instructions.js";

export interface VectorKernels {
  /** out = start + Σ f64[weights + k] × the vector at i32[vectors + k]. A negative start is zero. out may be start. */
  combine(out: number, start: number, vectors: number, weights: number, count: number, length: number): void;
  /** Adds f64[factors + r] × row to the vector at matrix + r × stride, for each r below rowCount. */
  rankOne(matrix: number, stride: number, factors: number, rowCount: number, row: number, length: number): void;
  /** out += factor × vector. */
  axpy(out: number, factor: number, vector: number, length: number): void;
  /** out = a × b, entry by entry. */
  product(out: number, a: number, b: number, length: number): void;
  dot(a: number, b: number, length: number): number;
  /** Infinity if the length is 0. */
  minimum(vector: number, length: number): number;
}

const REGISTER_BYTES = 16;
/** Loops take two registers, four doubles, at a time. */
const STEP_BYTES = 2 * REGISTER_BYTES;
/** Eight running sums, a weight and a product fit the sixteen registers of x86-64. */
const BLOCK_REGISTERS = 8;

type Address = Variable<"i32">;

/** A block of the result stays in registers while every vector is added to it, so it is read and written once. */
const combine = () =>
  kernel(
    { out: "i32", start: "i32", vectors: "i32", weights: "i32", count: "i32", length: "i32" },
    ({ out, start, vectors, weights, count, length }, local) => {
      const [at, end, entry, listEnd, weightAt, from, fromZero] = Array.from({ length: 7 }, () => local("i32"));
      const weight = local("v128");
      const registers = Array.from({ length: BLOCK_REGISTERS }, () => local("v128"));
      const blocksOf = (sums: Variable<"v128">[]): Statement => {
        const bytes = sums.length * REGISTER_BYTES;
        const each = (step: (sum: Variable<"v128">, offset: number) => Statement): Statement =>
          sums.map((sum, k) => step(sum, k * REGISTER_BYTES));
        return [
          set(end, i32.and(length, -bytes)),
          loopUntil(
            at,
            end,
            bytes,
            set(from, i32.add(start, at)),
            when(fromZero, [each((sum) => set(sum, v128.zero()))], [each((sum, k) => set(sum, v128.load(from, k)))]),
            set(entry, vectors),
            set(weightAt, weights),
            loopUntil(
              entry,
              listEnd,
              4,
              set(from, i32.add(i32.shiftLeft(i32.load(entry), 3), at)),
              set(weight, f64x2.loadSplat(weightAt)),
              each((sum, offset) => set(sum, addProduct(sum, weight, v128.load(from, offset)))),
              increase(weightAt, 8),
            ),
            set(from, i32.add(out, at)),
            each((sum, offset) => v128.store(from, sum, offset)),
          ),
        ];
      };
      return [
        set(fromZero, i32.less(start, 0)),
        toBytes(out, start, weights, length),
        set(listEnd, i32.shiftLeft(i32.add(vectors, count), 2)),
        set(vectors, i32.shiftLeft(vectors, 2)),
        blocksOf(registers),
        blocksOf(registers.slice(0, 2)),
      ];
    },
  );

function addProduct(sum: Vector, a: Vector, b: Vector): Vector {
  return f64x2.add(sum, f64x2.multiply(a, b));
}

/** out += factor × vector, over `bytes`. */
function addMultiple(out: Address, factor: Vector, vector: Address, bytes: Address, local: Declare): Statement {
  const [to, from, end] = [local("i32"), local("i32"), local("i32")];
  const add = (offset: number) =>
    v128.store(to, addProduct(v128.load(to, offset), factor, v128.load(from, offset)), offset);
  return [
    set(to, out),
    set(from, vector),
    set(end, i32.add(out, bytes)),
    loopUntil(to, end, STEP_BYTES, add(0), add(REGISTER_BYTES), increase(from, STEP_BYTES)),
  ];
}

const rankOne = () =>
  kernel(
    { matrix: "i32", stride: "i32", factors: "i32", rowCount: "i32", row: "i32", length: "i32" },
    ({ matrix, stride, factors, rowCount, row, length }, local) => {
      const [end, factor] = [local("i32"), local("v128")];
      return [
        toBytes(matrix, stride, factors, rowCount, row, length),
        set(end, i32.add(factors, rowCount)),
        loopUntil(
          factors,
          end,
          8,
          set(factor, f64x2.loadSplat(factors)),
          addMultiple(matrix, factor, row, length, local),
          increase(matrix, stride),
        ),
      ];
    },
  );

const axpy = () =>
  kernel({ out: "i32", factor: "f64", vector: "i32", length: "i32" }, ({ out, factor, vector, length }, local) => {
    const both = local("v128");
    return [
      toBytes(out, vector, length),
      set(both, f64x2.splat(factor)),
      addMultiple(out, both, vector, length, local),
    ];
  });

const product = () =>
  kernel({ out: "i32", a: "i32", b: "i32", length: "i32" }, ({ out, a, b, length }, local) => {
    const k = local("i32");
    return [forRange(k, length, 2, putPair(out, k, f64x2.multiply(pair(a, k), pair(b, k))))];
  });

const dot = () =>
  kernel(
    { a: "i32", b: "i32", length: "i32" },
    ({ a, b, length }, local) => {
      const [end, front, back] = [local("i32"), local("v128"), local("v128")];
      return [
        toBytes(a, b, length),
        set(end, i32.add(a, length)),
        loopUntil(
          a,
          end,
          STEP_BYTES,
          set(front, addProduct(front, v128.load(a), v128.load(b))),
          set(back, addProduct(back, v128.load(a, REGISTER_BYTES), v128.load(b, REGISTER_BYTES))),
          increase(b, STEP_BYTES),
        ),
        set(front, f64x2.add(front, back)),
        give(f64.add(f64x2.lane(front, 0), f64x2.lane(front, 1))),
      ];
    },
    "f64",
  );

const minimum = () =>
  kernel(
    { vector: "i32", length: "i32" },
    ({ vector, length }, local) => {
      const [end, least] = [local("i32"), local("v128")];
      return [
        toBytes(vector, length),
        set(end, i32.add(vector, length)),
        set(least, f64x2.splat(f64.constant(Infinity))),
        loopUntil(
          vector,
          end,
          STEP_BYTES,
          set(least, f64x2.min(least, f64x2.min(v128.load(vector), v128.load(vector, REGISTER_BYTES)))),
        ),
        give(f64.min(f64x2.lane(least, 0), f64x2.lane(least, 1))),
      ];
    },
    "f64",
  );

class PlainVectorKernels implements VectorKernels {
  constructor(private readonly views: Views) {}

  combine(out: number, start: number, vectors: number, weights: number, count: number, length: number): void {
    const { f64: values, i32: lists } = this.views;
    for (let at = 0; at < length; at += 4) {
      let sum0 = start < 0 ? 0 : values[start + at];
      let sum1 = start < 0 ? 0 : values[start + at + 1];
      let sum2 = start < 0 ? 0 : values[start + at + 2];
      let sum3 = start < 0 ? 0 : values[start + at + 3];
      for (let k = 0; k < count; k++) {
        const from = lists[vectors + k] + at;
        const weight = values[weights + k];
        sum0 += weight * values[from];
        sum1 += weight * values[from + 1];
        sum2 += weight * values[from + 2];
        sum3 += weight * values[from + 3];
      }
      values[out + at] = sum0;
      values[out + at + 1] = sum1;
      values[out + at + 2] = sum2;
      values[out + at + 3] = sum3;
    }
  }

  rankOne(matrix: number, stride: number, factors: number, rowCount: number, row: number, length: number): void {
    const values = this.views.f64;
    for (let r = 0; r < rowCount; r++) this.axpy(matrix + r * stride, values[factors + r], row, length);
  }

  axpy(out: number, factor: number, vector: number, length: number): void {
    const values = this.views.f64;
    for (let at = 0; at < length; at++) values[out + at] += factor * values[vector + at];
  }

  product(out: number, a: number, b: number, length: number): void {
    const values = this.views.f64;
    for (let at = 0; at < length; at++) values[out + at] = values[a + at] * values[b + at];
  }

  dot(a: number, b: number, length: number): number {
    const values = this.views.f64;
    let sum0 = 0;
    let sum1 = 0;
    let sum2 = 0;
    let sum3 = 0;
    for (let at = 0; at < length; at += 4) {
      sum0 += values[a + at] * values[b + at];
      sum1 += values[a + at + 1] * values[b + at + 1];
      sum2 += values[a + at + 2] * values[b + at + 2];
      sum3 += values[a + at + 3] * values[b + at + 3];
    }
    return sum0 + sum2 + (sum1 + sum3);
  }

  minimum(vector: number, length: number): number {
    const values = this.views.f64;
    let least = Infinity;
    for (let at = vector; at < vector + length; at++) if (values[at] < least) least = values[at];
    return least;
  }
}

export const VECTOR_KERNELS: KernelGroup<VectorKernels> = {
  simd: () => ({
    combine: combine(),
    rankOne: rankOne(),
    axpy: axpy(),
    product: product(),
    dot: dot(),
    minimum: minimum(),
  }),
  plain: (views) => new PlainVectorKernels(views),
};
