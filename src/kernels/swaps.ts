/** The loop that scores every swap of local search at once. It only guides, so single precision does, at twice the speed. */
import { forRange, integer } from "./arrays.js";
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import { f32x4, i32, set, v128 } from "./instructions.js";

/** Lengths are multiples of this. */
export const SWAP_BLOCK = 32;

export interface SwapKernels {
  /**
   * As `combine` from zero, but every index is one of `f32` or `i32`, and a vector is stored in blocks: its entry k is at
   * its start + ⌊k / block⌋ × block × `depth` + k mod block. So a table of `depth` vectors is read from front to back.
   */
  combineSingles(out: number, vectors: number, weights: number, count: number, length: number, depth: number): void;
}

const combineSingles = () =>
  kernel(
    { out: "i32", vectors: "i32", weights: "i32", count: "i32", length: "i32", depth: "i32" },
    ({ out, vectors, weights, count, length, depth }, local) => {
      const [at, k, from, block] = [local("i32"), local("i32"), local("i32"), local("i32")];
      const weight = local("v128");
      const sums = Array.from({ length: SWAP_BLOCK / 4 }, () => local("v128"));
      return [
        forRange(
          at,
          length,
          SWAP_BLOCK,
          set(block, i32.multiply(at, depth)),
          sums.map((sum) => set(sum, v128.zero())),
          forRange(
            k,
            count,
            1,
            set(from, i32.shiftLeft(i32.add(integer(vectors, k), block), 2)),
            set(weight, f32x4.loadSplat(i32.shiftLeft(i32.add(weights, k), 2))),
            sums.map((sum, lane) => set(sum, f32x4.add(sum, f32x4.multiply(weight, v128.load(from, 16 * lane))))),
          ),
          sums.map((sum, lane) => v128.store(i32.shiftLeft(i32.add(out, at), 2), sum, 16 * lane)),
        ),
      ];
    },
  );

function plain(views: Views): SwapKernels {
  return {
    combineSingles(out, vectors, weights, count, length, depth) {
      const { f32: singles, i32: lists } = views;
      singles.fill(0, out, out + length);
      for (let k = 0; k < count; k++) {
        const from = lists[vectors + k];
        const weight = singles[weights + k];
        for (let at = 0; at < length; at++) {
          const lane = at % SWAP_BLOCK;
          singles[out + at] += Math.fround(weight * singles[from + (at - lane) * depth + lane]);
        }
      }
    },
  };
}

export const SWAP_KERNELS: KernelGroup<SwapKernels> = { simd: () => ({ combineSingles: combineSingles() }), plain };
