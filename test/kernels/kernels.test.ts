import seedrandom from "seedrandom";
import { afterEach, describe, expect, test, vi } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { Arena, padded } from "../../src/kernels/arena.js";
import { emitModule } from "../../src/kernels/emitter.js";
import { SAMPLING_KERNELS } from "../../src/kernels/sampling.js";
import { VECTOR_KERNELS } from "../../src/kernels/vector.js";

const KINDS = ["auto", "plain"];

/** An arena holding `count` seeded vectors, with their list and weights, and a vector to write. */
function prepare(kind, count, length) {
  const arena = Arena.acquire(kind);
  const random = seedrandom.alea(`${count}/${length}`);
  const vector = (size) => {
    const at = arena.allocate(size);
    for (let k = 0; k < size; k++) arena.f64[at + k] = (random() - 0.5) * 10 ** (6 * random());
    return at;
  };
  const vectors = Array.from({ length: count + 2 }, () => vector(length));
  const [weights, list] = [vector(count), 2 * arena.allocate(count)];
  arena.i32.set(vectors.slice(2), list);
  const read = (at, size = length) => [...arena.f64.subarray(at, at + size)];
  return { arena, out: vectors[0], start: vectors[1], vectors: vectors.slice(2), weights, list, read };
}

describe.each(KINDS)("%s vector kernels, bit for bit", (kind) => {
  const shapes = [0, 1, 7].flatMap((count) => [0, 4, 12, 16, 20, 108].map((length) => [count, length]));

  test.each(shapes)("%i vectors of %i", (count, length) => {
    const { arena, out, start, vectors, weights, list, read } = prepare(kind, count, length);
    const { combine, rankOne, axpy, dot, minimum } = Object.fromEntries(
      ["combine", "rankOne", "axpy", "dot", "minimum"].map((name) => [name, arena.vector[name].bind(arena.vector)]),
    );
    expect(arena.simd).toBe(kind === "auto");
    const first = read(start);
    const factors = read(weights, count);
    const rows = vectors.map((at) => read(at));
    const combined = (from) => from.map((value, i) => rows.reduce((sum, row, k) => sum + factors[k] * row[i], value));

    combine(out, -1, list, weights, count, length);
    expect(read(out)).toEqual(combined(first.map(() => 0)));
    combine(out, start, list, weights, count, length);
    const once = combined(first);
    expect(read(out)).toEqual(once);
    combine(out, out, list, weights, count, length);
    const twice = combined(once);
    expect(read(out)).toEqual(twice);

    const lanes = [0, 1, 2, 3].map((lane) =>
      first.reduce((sum, x, i) => (i % 4 === lane ? sum + x * twice[i] : sum), 0),
    );
    expect(dot(start, out, length)).toBe(lanes[0] + lanes[2] + (lanes[1] + lanes[3]));
    expect(minimum(start, length)).toBe(Math.min(...first));
    axpy(out, 0.3, start, length);
    expect(read(out)).toEqual(twice.map((value, i) => value + 0.3 * first[i]));
    arena.vector.product(out, out, start, length);
    expect(read(out)).toEqual(twice.map((value, i) => (value + 0.3 * first[i]) * first[i]));

    // Only the front of each row, so that the stride is not the length.
    const front = Math.max(0, length - 4);
    rankOne(start + length, length, weights, count, start, front);
    const updated = rows.map((row, r) => row.map((value, i) => (i < front ? value + factors[r] * first[i] : value)));
    expect(vectors.map((at) => read(at))).toEqual(updated);
    expect(read(start)).toEqual(first);
    arena.release();
  });
});

test("each module is small enough to compile synchronously in any browser", () => {
  for (const group of [VECTOR_KERNELS, SAMPLING_KERNELS])
    expect(emitModule(group.simd(), true).length).toBeLessThan(4096);
});

describe.each(KINDS)("%s arena", (kind) => {
  test("gives aligned zeros, after a rewind and after a release too", () => {
    const arena = Arena.acquire(kind);
    arena.allocate(3);
    const mark = arena.used;
    const at = arena.allocate(padded(5));
    expect([at, arena.used]).toEqual([4, 12]);
    arena.f64.fill(7, 0, 12);
    arena.rewind(mark);
    expect(arena.allocate(2)).toBe(at);
    expect([...arena.f64.subarray(3, 6)]).toEqual([7, 0, 0]);
    arena.release();
    const again = Arena.acquire(kind);
    expect([...again.f64.subarray(again.allocate(12), 12)]).toEqual(Array(12).fill(0));
  });

  test.each([false, true])("keeps its contents and kernels as it grows (shared: %s)", (shared) => {
    const arena = Arena.acquire(kind, { shared });
    const at = arena.allocate(4);
    arena.f64.set([1, 2, 3, 4], at);
    const size = arena.f64.length;
    const far = arena.allocate(size) + size - 4;
    arena.vector.axpy(far, 2, at, 4);
    expect([...arena.f64.subarray(far, far + 4)]).toEqual([2, 4, 6, 8]);
    expect([arena.f32.length, arena.i32.length]).toEqual([2 * arena.f64.length, 2 * arena.f64.length]);
  });

  test("is reused once released, but never by two at once", () => {
    const arena = Arena.acquire(kind);
    arena.release();
    arena.release();
    expect(Array.from({ length: 6 }, () => Arena.acquire(kind)).filter((other) => other === arena)).toHaveLength(1);
  });

  test("refuses more than it can ever hold", () => {
    expect(() => Arena.acquire(kind).allocate(2 ** 30)).toThrow(InputError);
  });

  test("keeps an attached user within its scratch range, and clears what an earlier one left there", () => {
    const owner = Arena.acquire(kind, { shared: true });
    const handle = owner.share(8);
    owner.f64.fill(7, handle.scratchStart, handle.scratchEnd);
    const guest = Arena.attach(structuredClone(handle));
    const scratch = guest.allocate(8);
    const late = owner.allocate(owner.f64.length);
    owner.f64.fill(3, owner.used - 4, owner.used);
    guest.refresh();
    guest.vector.axpy(scratch, 1, owner.used - 4, 4);
    expect([owner.f64[scratch], late]).toEqual([3, 8]);
    expect(() => guest.allocate(1)).toThrow(InputError);
  });
});

describe("without WebAssembly", () => {
  afterEach(() => vi.unstubAllGlobals());

  class Forbidden {
    constructor() {
      throw new WebAssembly.CompileError("refused by the content policy");
    }
  }
  const { CompileError, Memory, Instance } = WebAssembly;

  test.each([
    ["missing", undefined],
    ["forbidden", { CompileError, Memory, Instance, Module: Forbidden }],
  ])("uses the plain kernels where it is %s", async (_, replacement) => {
    vi.resetModules();
    const fresh = await import("../../src/kernels/arena.js");
    vi.stubGlobal("WebAssembly", replacement);
    const arena = fresh.Arena.acquire("auto");
    arena.f64.set([1, 2, 3, 4], arena.allocate(4));
    expect([arena.simd, arena.vector.dot(0, 0, 4)]).toEqual([false, 30]);
  });
});
