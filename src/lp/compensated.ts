/**
 * A sum with about twice the digits of a double, so that large terms which cancel hide no small ones.
 *
 * The rounding error of one addition or multiplication is itself a double, and a few more operations find it exactly.
 * Those errors are added up apart, and join the sum at the end.
 * References: Dekker, Numerische Mathematik 18, 1971; Ogita, Rump and Oishi, SIAM J. Scientific Computing 26, 2005.
 */

/** Multiplying by 2²⁷ + 1 splits a double into two halves, any two of which multiply without rounding. */
const SPLITTER = 134217729;

export class CompensatedSum {
  /** The sum as plain arithmetic has it, and what that has lost. */
  rounded = Number.NaN;
  lost = Number.NaN;
  /** The sum of the terms' absolute values. */
  size = Number.NaN;

  get value(): number {
    // Near overflow the errors cannot be found.
    return this.rounded + (this.lost || 0);
  }

  start(term: number): void {
    this.rounded = term;
    this.lost = 0;
    this.size = Math.abs(term);
  }

  add(term: number): void {
    this.lost += sumError(this.rounded, term);
    this.rounded += term;
    this.size += Math.abs(term);
  }

  addProduct(a: number, b: number): void {
    const product = a * b;
    this.add(product);
    this.lost += productError(a, b);
  }
}

/** The exact a + b less the rounded one. */
export function sumError(a: number, b: number): number {
  const taken = a + b - a;
  return a - (a + b - taken) + (b - taken);
}

/** The exact a × b less the rounded one. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
