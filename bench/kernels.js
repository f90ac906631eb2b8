/** Times each kernel, as SIMD and as plain JavaScript, at sizes that a fleet's solve uses. */
import { Bench } from "tinybench";
import { Arena } from "../dist/kernels/arena.js";
import { SAMPLING_KERNELS } from "../dist/kernels/sampling.js";

const SCENARIOS = 1000;
/** Calls to a sample, so that reading the clock costs little beside them. */
const BATCH = 50;

function filled(arena, length) {
  const start = arena.allocate(length);
  for (let k = 0; k < length; k++) arena.f64[start + k] = 1 / (2 + (k % 97));
  return start;
}

const rankOne = (rows, columns) => (arena) => {
  const [matrix, factors, row] = [rows * columns, rows, columns].map((length) => filled(arena, length));
  return () => arena.vector.rankOne(matrix, columns, factors, rows, row, columns);
};

const onVectors = (call) => (arena) => {
  const [a, b] = [filled(arena, SCENARIOS), filled(arena, SCENARIOS)];
  return () => call(arena.vector, a, b);
};

/** Each sets up its data in an arena, and returns the call to time. */
const KERNELS = {
  "draw 1,000 scenarios": (arena) => {
    const [out, words, summary] = [arena.allocate(SCENARIOS), 2 * arena.allocate(2), arena.allocate(3)];
    const sampling = arena.load(SAMPLING_KERNELS);
    sampling.seed(words, words, 0);
    return () => sampling.draw(out, SCENARIOS, words, 0.3, 0.1, 1, summary);
  },
  "combine 100 columns of 1,000": (arena) => {
    const columns = Array.from({ length: 100 }, () => filled(arena, SCENARIOS));
    const [out, weights, list] = [arena.allocate(SCENARIOS), filled(arena, 100), 2 * arena.allocate(50)];
    arena.i32.set(columns, list);
    return () => arena.vector.combine(out, -1, list, weights, columns.length, SCENARIOS);
  },
  "rank-one update, 8 × 24": rankOne(8, 24),
  "rank-one update, 100 × 672": rankOne(100, 672),
  "add a multiple, 1,000": onVectors((vector, a, b) => vector.axpy(a, 0.5, b, SCENARIOS)),
  "dot product, 1,000": onVectors((vector, a, b) => vector.dot(a, b, SCENARIOS)),
  "minimum, 1,000": onVectors((vector, a) => vector.minimum(a, SCENARIOS)),
};

/** Entries for the kernels whose names `wanted` accepts. */
export function* timeKernels(wanted, quick) {
  const arenas = { simd: Arena.acquire("auto"), plain: Arena.acquire("plain") };
  for (const [label, prepare] of Object.entries(KERNELS)) {
    for (const [kind, arena] of Object.entries(arenas)) {
      const name = `kernels/${label}/${kind}`;
      if (!wanted(name) || arena.simd !== (kind === "simd")) continue;
      const call = prepare(arena);
      const bench = new Bench({
        time: quick ? 40 : 200,
        warmupTime: quick ? 20 : 80,
        iterations: 10,
        warmupIterations: 3,
        throws: true,
      });
      bench.add(name, () => {
        for (let k = 0; k < BATCH; k++) call();
      });
      const { p50, mad, samples } = bench.runSync()[0].result.latency;
      yield { name, seconds: p50 / 1000 / BATCH, noise: mad / p50, samples: samples.length };
    }
  }
}
