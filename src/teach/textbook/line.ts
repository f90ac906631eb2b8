/**
 * One line of a tableau: the equation Σ at(j) × column j = value. It is held as integers over one denominator, so that a
 * row operation needs one long search for a common divisor, and not one for each entry.
 */
import { commonDivisor, Fraction, gcd, ONE } from "./fraction.js";

export class Line {
  /** The value's numerator comes first. Entries past the end are 0, so a new column changes no old line. */
  private readonly numerators: readonly bigint[];
  private readonly denominator: bigint;

  private constructor(numerators: readonly bigint[], denominator: bigint) {
    const divisor = numerators.reduce((common, numerator) => gcd(numerator, common), denominator);
    this.numerators = numerators.map((numerator) => numerator / divisor);
    this.denominator = denominator / divisor;
  }

  static of(entries: readonly Fraction[], value: Fraction): Line {
    const all = [value, ...entries];
    const { denominator } = commonDivisor([ONE, ...all]);
    return new Line(
      all.map((entry) => entry.numerator * (denominator / entry.denominator)),
      denominator,
    );
  }

  get value(): Fraction {
    return new Fraction(this.numerators[0], this.denominator);
  }

  at(column: number): Fraction {
    return new Fraction(this.numerators[column + 1] ?? 0n, this.denominator);
  }

  times({ numerator, denominator }: Fraction): Line {
    return new Line(
      this.numerators.map((own) => own * numerator),
      this.denominator * denominator,
    );
  }

  /** This line plus a multiple of another. */
  plus(other: Line, factor: Fraction): Line {
    if (factor.sign === 0) return this;
    const ownScale = other.denominator * factor.denominator;
    const otherScale = this.denominator * factor.numerator;
    const length = Math.max(this.numerators.length, other.numerators.length);
    return new Line(
      Array.from(
        { length },
        (_, k) => (this.numerators[k] ?? 0n) * ownScale + (other.numerators[k] ?? 0n) * otherScale,
      ),
      this.denominator * ownScale,
    );
  }

  /** This line less the multiple of `pivotLine`, which has 1 in `column`, that leaves 0 there. */
  eliminate(column: number, pivotLine: Line): Line {
    return this.plus(pivotLine, this.at(column).times(-1));
  }
}
