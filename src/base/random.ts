/**
 * Johannes Baagøe's Alea generator, equal bit for bit to the one in the seedrandom package.
 *
 * It is a multiply-with-carry generator of lag 3. With 32-bit words x and a carry c that starts at 1:
 *
 *     t = 2091639 × x[n − 3] + c,   x[n] = t mod 2³²,   c = ⌊t / 2³²⌋,   draw = x[n] / 2³²
 *
 * t stays below 2⁵³, so doubles and 64-bit integers both compute it exactly. The first three words come from Mash,
 * a hash of the seed's UTF-16 code units.
 */

export const ALEA_MULTIPLIER = 2091639;
export const MASH_MULTIPLIER = 0.02519603282416938;
export const WORD = 2 ** 32;
const MASH_START = 0xefc8249d;

/** The hash's state after it has read `text`. */
function mash(state: number, text: string): number {
  let hash = state;
  for (let at = 0; at < text.length; at++) {
    const scaled = MASH_MULTIPLIER * (hash + text.charCodeAt(at));
    const whole = Math.floor(scaled);
    const mixed = (scaled - whole) * whole;
    const mixedWhole = Math.floor(mixed);
    hash = mixedWhole + (mixed - mixedWhole) * WORD;
  }
  return hash;
}

/** The hash's state after each of the three blanks that it reads before any seed. */
export function mashedBlanks(): number[] {
  return [" ", "  ", "   "].map((blanks) => mash(MASH_START, blanks));
}

/** The generator's first three words. */
export function aleaWords(seed: string): number[] {
  const blanks = mashedBlanks();
  let hash = blanks[2];
  return blanks.map((blank) => {
    hash = mash(hash, seed);
    return ((blank >>> 0) - (hash >>> 0)) >>> 0;
  });
}

/** A stream of numbers in [0, 1) that the seed alone decides. */
export function alea(seed: string): () => number {
  let [oldest, middle, newest] = aleaWords(seed).map((word) => word / WORD);
  let carry = 1;
  return () => {
    const total = ALEA_MULTIPLIER * oldest + carry / WORD;
    carry = total | 0;
    oldest = middle;
    middle = newest;
    newest = total - carry;
    return newest;
  };
}
