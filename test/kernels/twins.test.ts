import { expect, test } from "vitest";
import { alea } from "../../src/base/random.js";
import { Arena } from "../../src/kernels/arena.js";
import { emitModule } from "../../src/kernels/emitter.js";
import { LIST_KERNELS } from "../../src/kernels/lists.js";
import { RANK_KERNELS } from "../../src/kernels/ranks.js";
import { SIMPLEX_KERNELS } from "../../src/kernels/simplex.js";
import { SWAP_KERNELS } from "../../src/kernels/swaps.js";
import { TAIL_KERNELS } from "../../src/kernels/tail.js";

/** Vectors of 32 with ties and zeros; directions of −1, 0 and 1; a list of indices; and a list of vectors. */
const [A, B, C, D, E, WAY, OUT, MATRIX] = [0, 32, 64, 96, 128, 160, 192, 256];
const [INDICES, VECTORS, OUT_LIST] = [1200, 1240, 1280];

const CALLS = [
  [LIST_KERNELS, "gather", (n) => [OUT, MATRIX, INDICES, 3, n, -1]],
  [LIST_KERNELS, "scatter", (n) => [OUT, INDICES, A, n, 1]],
  [LIST_KERNELS, "copyStrided", (n) => [OUT, 2, MATRIX, 5, n, 0.3]],
  [LIST_KERNELS, "sift", (n) => [OUT_LIST, OUT, INDICES, A, n, 7, 3, -1]],
  [LIST_KERNELS, "swap", (n) => [VECTORS, Math.min(n, 5), 2, 9]],
  [RANK_KERNELS, "massBelow", (n) => [A, B, n, 1]],
  [RANK_KERNELS, "listBetween", (n) => [OUT_LIST, A, n, -1, 1]],
  [SIMPLEX_KERNELS, "leastAt", (n) => [A, n]],
  [SIMPLEX_KERNELS, "worstRow", (n) => [A, B, C, n]],
  [SIMPLEX_KERNELS, "multiply", (n) => [OUT, MATRIX, 16, n, A]],
  [SIMPLEX_KERNELS, "steepest", (n) => [OUT, INDICES, n, A, B, C, MATRIX, 16, 1e-9]],
  [SIMPLEX_KERNELS, "breakpoints", (n) => [OUT, A, B, WAY, n, -1, 1e-9]],
  [SIMPLEX_KERNELS, "rest", (n) => [OUT, WAY, A, D, E, n, 1e-9]],
  [SIMPLEX_KERNELS, "surplus", (n) => [A, B, C, D, n]],
  [SIMPLEX_KERNELS, "costly", (n) => [OUT_LIST, A, B, C, n, 0.5]],
];

function outcome(kind, seed, group, name, parameters) {
  const arena = Arena.acquire(kind);
  arena.allocate(700);
  const random = alea(seed);
  for (let k = 0; k < 600; k++) arena.f64[k] = random() < 0.4 ? Math.floor(3 * random()) - 1 : 6 * random() - 3;
  for (let k = 0; k < 32; k++) {
    arena.f64[WAY + k] = Math.floor(3 * random()) - 1;
    arena.i32[INDICES + k] = (7 * k + 3) % 32;
  }
  arena.i32.set([A, B, C, D, E], VECTORS);
  const returned = arena.load(group)[name](...parameters);
  // A kernel that returns a count may leave anything in its outputs beyond that.
  const counts = ["sift", "costly", "listBetween"].includes(name);
  if (name === "sift") arena.f64.fill(0, OUT + returned, MATRIX);
  const list = counts ? [...arena.i32.subarray(OUT_LIST, OUT_LIST + returned)] : [];
  const doubles = Array.from(arena.f64.subarray(0, 600), (value) => value + 0);
  arena.release();
  return { returned, list, doubles };
}

test.each(CALLS)("$1 agrees with its plain twin, bit for bit", (group, name, parameters) => {
  for (let seed = 0; seed < 20; seed++) {
    const [simd, plain] = ["auto", "plain"].map((kind) =>
      outcome(kind, `${seed}`, group, name, parameters(4 * (seed % 5))),
    );
    expect(simd).toEqual(plain);
  }
});

test("combineSingles agrees with its plain twin, bit for bit", () => {
  const [simd, plain] = ["auto", "plain"].map((kind) => {
    const arena = Arena.acquire(kind);
    arena.allocate(300);
    const random = alea("singles");
    for (let k = 0; k < 400; k++) arena.f32[k] = Math.exp(8 * random() - 4);
    arena.i32.set([64, 128, 96, 160], 400);
    arena.load(SWAP_KERNELS).combineSingles(0, 400, 330, 4, 64, 4);
    return [...arena.f32.subarray(0, 64)];
  });
  expect(simd).toEqual(plain);
  expect(Math.min(...simd)).toBeGreaterThan(0);
});

test("bestMean agrees with its plain twin bit for bit, and is never below the true mean of the best cases", () => {
  for (let seed = 0; seed < 20; seed++) {
    const [simd, plain] = ["auto", "plain"].map((kind) => {
      const arena = Arena.acquire(kind);
      const [draws, corner, weights, list] = Array.from({ length: 4 }, () => arena.allocate(40));
      const random = alea(`tail/${seed}`);
      for (let k = 0; k < 40; k++) [arena.f64[draws + k], arena.f64[corner + k]] = [random(), random()];
      for (let k = 0; k < 20; k++) [arena.i32[2 * list + k], arena.f64[weights + k]] = [39 - 2 * k, 0.05];
      const best = arena
        .load(TAIL_KERNELS)
        .bestMean(draws, 2 * list, -3, corner, 0.5, weights, 20, 4 + 4 * (seed % 5), 0.75, seed / 5 - 2);
      const value = (_, k) => -3 * arena.f64[draws + 39 - 2 * k] + 0.5 * arena.f64[corner + k];
      const kept = new Float64Array(20).map(value).sort().slice(5);
      expect(best).toBeGreaterThan(kept.reduce((sum, value) => sum + value / 15, 0) - 1e-12);
      return best;
    });
    expect(simd).toBe(plain);
  }
});

test("each module is small enough for any browser to compile at once", () => {
  for (const group of [LIST_KERNELS, RANK_KERNELS, SIMPLEX_KERNELS, SWAP_KERNELS, TAIL_KERNELS]) {
    expect(emitModule(group.simd(), false).length).toBeLessThan(4096);
  }
});
