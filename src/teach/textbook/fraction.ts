/** Exact rational numbers on BigInt, always in lowest terms and with a positive denominator. */

/** A double holds any decimal of this many digits, so further digits are the noise of binary arithmetic. */
const DIGITS = 15;
/** A double that is no such decimal is tried as a quotient, such as a program's 1 / 3, with denominators up to this. */
const MOST_DENOMINATOR = 1000;

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

export class Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;

  constructor(numerator: bigint, denominator = 1n) {
    const divisor = gcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
    this.numerator = numerator / divisor;
    this.denominator = denominator / divisor;
  }

  /** The number that was written, not the double nearest to it: 0.1 is 1/10. */
  static of(value: number): Fraction {
    if (Number.isSafeInteger(value)) return new Fraction(BigInt(value));
    const decimal = value.toExponential(DIGITS - 1);
    if (Number(decimal) !== value && Number.isSafeInteger(Math.round(value * MOST_DENOMINATOR))) {
      for (let denominator = 2; denominator <= MOST_DENOMINATOR; denominator++) {
        const numerator = Math.round(value * denominator);
        if (numerator / denominator === value) return new Fraction(BigInt(numerator), BigInt(denominator));
      }
    }
    const [mantissa, exponent] = decimal.split("e");
    const digits = BigInt(mantissa.replace(".", ""));
    const power = BigInt(Number(exponent) - (DIGITS - 1));
    return power < 0n ? new Fraction(digits, 10n ** -power) : new Fraction(digits * 10n ** power);
  }

  get sign(): number {
    return this.numerator < 0n ? -1 : Number(this.numerator > 0n);
  }

  get isIntegral(): boolean {
    return this.denominator === 1n;
  }

  plus({ numerator, denominator }: Fraction): Fraction {
    return new Fraction(this.numerator * denominator + numerator * this.denominator, this.denominator * denominator);
  }

  minus(other: Fraction): Fraction {
    return this.plus(other.times(-1));
  }

  /** A plain number must be an integer, such as a sign. */
  times(factor: Fraction | number): Fraction {
    if (typeof factor === "number") return new Fraction(this.numerator * BigInt(factor), this.denominator);
    return new Fraction(this.numerator * factor.numerator, this.denominator * factor.denominator);
  }

  over({ numerator, denominator }: Fraction): Fraction {
    return new Fraction(this.numerator * denominator, this.denominator * numerator);
  }

  abs(): Fraction {
    return this.times(this.sign);
  }

  floor(): Fraction {
    const { numerator, denominator } = this;
    return new Fraction(numerator / denominator - (numerator % denominator < 0n ? 1n : 0n));
  }

  ceil(): Fraction {
    return this.isIntegral ? this : this.floor().plus(ONE);
  }

  /** What lies above the floor, from 0 up to but not including 1. */
  fractionalPart(): Fraction {
    return this.minus(this.floor());
  }

  /** Negative if this is the smaller, 0 if they are equal. */
  compare({ numerator, denominator }: Fraction): number {
    return Math.sign(Number(this.numerator * denominator - numerator * this.denominator));
  }

  /** Both parts may be too long for a double, so the division comes first, to some 20 digits. */
  toNumber(): number {
    const shift = Math.max(0, 20 + String(this.denominator).length - String(this.numerator).length);
    return Number(`${(this.numerator * 10n ** BigInt(shift)) / this.denominator}e-${shift}`);
  }

  toString(): string {
    return this.isIntegral ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

export const ZERO = new Fraction(0n);
export const ONE = new Fraction(1n);

export function sum(values: readonly Fraction[]): Fraction {
  return values.reduce((total, value) => total.plus(value), ZERO);
}

export function dot(first: readonly Fraction[], second: readonly Fraction[]): Fraction {
  return sum(first.map((value, k) => value.times(second[k])));
}

/** The greatest number of which every value is an integer multiple. 0 if all are 0. */
export function commonDivisor(values: readonly Fraction[]): Fraction {
  return values.reduce(
    (a, b) =>
      new Fraction(gcd(a.numerator * b.denominator, b.numerator * a.denominator), a.denominator * b.denominator),
    ZERO,
  );
}

/** The place of the least value, and of the first among equals. −1 if every value is undefined. */
export function placeOfLeast(values: readonly (Fraction | undefined)[]): number {
  let best = -1;
  for (const [place, value] of values.entries()) {
    if (value && (best < 0 || value.compare(values[best] as Fraction) < 0)) best = place;
  }
  return best;
}
