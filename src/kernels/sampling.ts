/**
 * Draws one site's proportions. See base/random.ts for the generator.
 *
 * With d = 2u − 1 for a draw u, a uniform proportion is centre + spread × d, and a triangular one is
 * centre + spread × sign(d) × (1 − √(1 − |d|)). Since u is a multiple of 2⁻³², 1 − |d| is exactly 2u or 2(1 − u),
 * so this equals the usual two-branch inverse distribution function bit for bit.
 *
 * The SIMD kernel steps the generator in 64-bit integers, whose short chain of carries hides behind the square roots.
 * Those are slow, so each is begun a few draws before it is used, and the processor never waits for one.
 */
import { ALEA_MULTIPLIER, aleaWords, MASH_MULTIPLIER, mashedBlanks, WORD } from "../base/random.js";
import { kernel } from "./emitter.js";
import type { KernelGroup, Views } from "./group.js";
import {
  type Expression,
  f64,
  f64x2,
  i32,
  i64,
  i64x2,
  increase,
  loopUntil,
  type Statement,
  set,
  toBytes,
  type Variable,
  v128,
  when,
} from "./instructions.js";

export interface SamplingKernels {
  /** Puts the generator's three first words at i32[words], for the seed whose code units start at i32[text]. */
  seed(words: number, text: number, length: number): void;
  /**
   * Puts `count` proportions, clamped to [0, 1], at f64[out], and their sum, least and greatest at f64[summary].
   * An odd count is made even by repeating the last proportion, in the sum too. `triangular` is 1 or 0.
   */
  draw(
    out: number,
    count: number,
    words: number,
    centre: number,
    spread: number,
    triangular: number,
    summary: number,
  ): void;
}

/** In bytes: how far the square roots run ahead of their use. */
const LEAD = 64;

const wordOf = (value: Expression<"f64">) => i32.lowHalfOf(i64.truncate(value));

const seed = () =>
  kernel({ words: "i32", text: "i32", length: "i32" }, ({ words, text, length }, local) => {
    const [at, end, word, wordsEnd] = [local("i32"), local("i32"), local("i32"), local("i32")];
    const [hash, mixed, whole] = [local("f64"), local("f64"), local("f64")];
    const blanks = mashedBlanks();
    return [
      set(word, i32.shiftLeft(words, 2)),
      set(wordsEnd, i32.add(word, 12)),
      set(end, i32.shiftLeft(i32.add(text, length), 2)),
      blanks.map((blank, k) => i32.store(word, blank | 0, 4 * k)),
      set(hash, f64.constant(blanks[2])),
      loopUntil(
        word,
        wordsEnd,
        4,
        set(at, i32.shiftLeft(text, 2)),
        loopUntil(
          at,
          end,
          4,
          set(mixed, f64.multiply(f64.constant(MASH_MULTIPLIER), f64.add(hash, f64.fromI32(i32.load(at))))),
          set(whole, f64.floor(mixed)),
          set(mixed, f64.multiply(f64.subtract(mixed, whole), whole)),
          set(whole, f64.floor(mixed)),
          set(hash, f64.add(whole, f64.multiply(f64.subtract(mixed, whole), f64.constant(WORD)))),
        ),
        i32.store(word, i32.subtract(i32.load(word), wordOf(hash))),
      ),
    ];
  });

const draw = () =>
  kernel(
    { out: "i32", count: "i32", words: "i32", centre: "f64", spread: "f64", triangular: "i32", summary: "i32" },
    ({ out, count, words, centre, spread, triangular, summary }, local) => {
      const [oldest, middle, newest, next, carry] = Array.from({ length: 5 }, () => local("i64"));
      const [value, sum, least, greatest, centres, spreads, one, two, three, signBit] = Array.from({ length: 10 }, () =>
        local("v128"),
      );
      const [ahead, lead, last] = [local("i32"), local("i32"), local("i32")];
      const fill = (variable: Variable<"v128">, number: number) => set(variable, f64x2.splat(f64.constant(number)));
      const step: Statement = [
        set(next, i64.add(i64.multiply(oldest, i64.constant(ALEA_MULTIPLIER)), carry)),
        set(carry, i64.shiftRight(next, i64.constant(32))),
        set(oldest, middle),
        set(middle, newest),
        set(newest, i64.fromUnsigned(i32.lowHalfOf(next))),
      ];
      // A word at the top of the 52 fraction bits of 2.0 makes 2 + 2u.
      const uniform = f64x2.subtract(v128.or(i64x2.shiftLeft(i64x2.of(middle, newest), 20), two), three);
      const root = f64x2.sqrt(f64x2.subtract(one, f64x2.abs(value)));
      /** Leaves two draws' offsets at `ahead`. */
      const start = (isTriangular: boolean): Statement => [
        [step, step, set(value, uniform)],
        v128.store(ahead, isTriangular ? v128.or(f64x2.subtract(one, root), v128.and(value, signBit)) : value),
      ];
      /** Turns the two offsets at `out` into proportions. */
      const end: Statement = [
        set(value, f64x2.min(f64x2.max(f64x2.add(centres, f64x2.multiply(spreads, v128.load(out))), v128.zero()), one)),
        v128.store(out, value),
        set(sum, f64x2.add(sum, value)),
        set(least, f64x2.min(least, value)),
        set(greatest, f64x2.max(greatest, value)),
      ];
      return [
        toBytes(out, count, summary),
        set(words, i32.shiftLeft(words, 2)),
        [oldest, middle, newest].map((word, k) => set(word, i64.fromUnsigned(i32.load(words, 4 * k)))),
        set(carry, i64.constant(1)),
        [fill(one, 1), fill(two, 2), fill(three, 3), fill(signBit, -0), set(least, one)],
        [set(centres, f64x2.splat(centre)), set(spreads, f64x2.splat(spread))],
        [set(ahead, out), set(last, i32.add(out, count))],
        when(
          triangular,
          [
            set(lead, i32.add(out, LEAD)),
            when(i32.below(last, lead), [set(lead, last)]),
            loopUntil(ahead, lead, 16, start(true)),
            loopUntil(ahead, last, 16, start(true), end, increase(out, 16)),
          ],
          [loopUntil(ahead, last, 16, start(false))],
        ),
        when(i32.below(last, ahead), [f64.store(last, f64.load(i32.subtract(last, 8)))]),
        loopUntil(out, last, 16, end),
        f64.store(summary, f64.add(f64x2.lane(sum, 0), f64x2.lane(sum, 1))),
        f64.store(summary, f64.min(f64x2.lane(least, 0), f64x2.lane(least, 1)), 8),
        f64.store(summary, f64.max(f64x2.lane(greatest, 0), f64x2.lane(greatest, 1)), 16),
      ];
    },
  );

class PlainSamplingKernels implements SamplingKernels {
  constructor(private readonly views: Views) {}

  seed(words: number, text: number, length: number): void {
    const integers = this.views.i32;
    let seedText = "";
    for (let at = text; at < text + length; at++) seedText += String.fromCharCode(integers[at]);
    integers.set(aleaWords(seedText), words);
  }

  draw(out: number, count: number, words: number, centre: number, spread: number, triangular: number, summary: number) {
    const { f64: values, i32: integers } = this.views;
    const multiplier = ALEA_MULTIPLIER;
    const scale = 1 / WORD;
    let oldest = integers[words];
    let middle = integers[words + 1];
    let newest = integers[words + 2];
    let carry = 1;
    for (let at = out; at < out + count; at++) {
      // The product's two halves apart, so that one step waits for the last only to add the carry.
      const next = (Math.imul(multiplier, oldest) + carry) | 0;
      carry = (((oldest >>> 0) * multiplier * scale) | 0) + (next >>> 0 < carry ? 1 : 0);
      oldest = middle;
      middle = newest;
      newest = next;
      let offset = 2 * scale * (next >>> 0) - 1;
      // The sign by arithmetic: a branch on a random number is mispredicted half of the time.
      if (triangular) offset = (1 - Math.sqrt(1 - Math.abs(offset))) * (2 * (next >>> 31) - 1);
      const value = centre + spread * offset;
      values[at] = value < 0 ? 0 : Math.min(value, 1);
    }
    if (count % 2 === 1) values[out + count] = values[out + count - 1];
    let evenSum = 0;
    let oddSum = 0;
    let least = 1;
    let greatest = 0;
    for (let at = out; at < out + count; at += 2) {
      const even = values[at];
      const odd = values[at + 1];
      evenSum += even;
      oddSum += odd;
      if (even < least) least = even;
      if (odd < least) least = odd;
      if (even > greatest) greatest = even;
      if (odd > greatest) greatest = odd;
    }
    values[summary] = evenSum + oddSum;
    values[summary + 1] = least;
    values[summary + 2] = greatest;
  }
}

export const SAMPLING_KERNELS: KernelGroup<SamplingKernels> = {
  simd: () => ({ seed: seed(), draw: draw() }),
  plain: (views) => new PlainSamplingKernels(views),
};
