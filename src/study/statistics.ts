/**
 * Confidence intervals. All rest on the regularised incomplete beta function I_x(a, b), since
 *
 *     P(Binomial(n, p) ≥ k) = I_p(k, n − k + 1)    and    P(|Student(ν)| > t) = I_{ν/(ν+t²)}(ν/2, 1/2).
 *
 * I_x rises with x, so each quantile is found by bisection.
 */

export type Interval = readonly [low: number, high: number];

/** Every interval and bound that is reported holds with this probability. */
export const CONFIDENCE = 0.95;

const HALF_LOG_TWO_PI = 0.9189385332046728;
/** Stirling's series is accurate to rounding from here up. */
const STIRLING_START = 15;
/** A continued fraction ends once a term changes only its last digits, or after this many terms. */
const FRACTION_TOLERANCE = 1e-15;
const MOST_FRACTION_TERMS = 100_000;
/** Bisection ends at this share of the quantile, where the rounding of the continued fraction begins to tell. */
const QUANTILE_TOLERANCE = 1e-13;

function logGamma(argument: number): number {
  let x = argument;
  let shift = 1;
  for (; x < STIRLING_START; x++) shift *= x;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + HALF_LOG_TWO_PI + series - Math.log(shift);
}

/** I_x(a, b), from its continued fraction by Lentz's method, on the side of the mean where that converges fast. */
function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  return x <= (a + 1) / (a + b + 2) ? betaFraction(x, a, b) : 1 - betaFraction(1 - x, b, a);
}

function betaFraction(x: number, a: number, b: number): number {
  let fraction = 1;
  let numerators = 1;
  let denominators = 0;
  for (let term = 1; term < MOST_FRACTION_TERMS; term++) {
    const m = term >> 1;
    const rise = term % 2 === 1 ? -(a + m) * (a + b + m) : m * (b - m);
    const part = (rise * x) / ((a + term - 1) * (a + term));
    denominators = 1 / (1 + part * denominators || Number.EPSILON);
    numerators = 1 + part / numerators || Number.EPSILON;
    fraction *= numerators * denominators;
    if (Math.abs(numerators * denominators - 1) < FRACTION_TOLERANCE) break;
  }
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / (a * fraction);
}

/** The x with I_x(a, b) = probability. */
function betaQuantile(probability: number, a: number, b: number): number {
  let low = 0;
  let high = 1;
  while (high - low > QUANTILE_TOLERANCE * high) {
    const middle = (low + high) / 2;
    if (incompleteBeta(middle, a, b) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** P(Binomial(trials, rate) ≤ count). */
export function binomialAtMost(count: number, trials: number, rate: number): number {
  if (count < 0) return 0;
  return count >= trials ? 1 : 1 - incompleteBeta(rate, count + 1, trials - count);
}

/** Clopper and Pearson's exact upper bound on a rate: it is too low with probability at most `risk`. */
export function rateAtMost(count: number, trials: number, risk: number): number {
  return count === trials ? 1 : betaQuantile(1 - risk, count + 1, trials - count);
}

/** Clopper and Pearson's exact two-sided interval for a rate. */
export function rateInterval(count: number, trials: number): Interval {
  const tail = (1 - CONFIDENCE) / 2;
  return [count === 0 ? 0 : betaQuantile(tail, count, trials - count + 1), rateAtMost(count, trials, tail)];
}

/** The t that Student's distribution exceeds with probability `risk`, which is below a half. */
export function studentQuantile(risk: number, freedom: number): number {
  const share = betaQuantile(1 - 2 * risk, 0.5, freedom / 2);
  return Math.sqrt((freedom * share) / (1 - share));
}

/** A running mean and variance, by Welford's update. */
export class Moments {
  count = 0;
  mean = 0;
  private squares = 0;

  add(value: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
  }

  /** How far the true mean may lie to one side of `mean`, but for `risk`. Needs two values. */
  margin(risk: number): number {
    return studentQuantile(risk, this.count - 1) * Math.sqrt(this.squares / (this.count - 1) / this.count);
  }

  /** Student's two-sided interval for the true mean. */
  interval(): Interval {
    const margin = this.margin((1 - CONFIDENCE) / 2);
    return [this.mean - margin, this.mean + margin];
  }
}

/** The value below which `share` of the sorted values lie, between neighbours by a straight line. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** A box plot: quartiles, whiskers to the last values within 1.5 boxes of them, and the extremes. */
export interface Box {
  readonly min: number;
  readonly low: number;
  readonly q1: number;
  readonly median: number;
  readonly mean: number;
  readonly q3: number;
  readonly high: number;
  readonly max: number;
}

const WHISKER_BOXES = 1.5;

/** The box of equally likely values, of which there is at least one. */
export function boxOf(values: ArrayLike<number>): Box {
  const sorted = Float64Array.from(values).sort();
  const q1 = quantile(sorted, 0.25);
  const q3 = quantile(sorted, 0.75);
  const reach = WHISKER_BOXES * (q3 - q1);
  return {
    min: sorted[0],
    low: Math.min(q1, sorted.find((value) => value >= q1 - reach) ?? q1),
    q1,
    median: quantile(sorted, 0.5),
    mean: sorted.reduce((sum, value) => sum + value, 0) / sorted.length,
    q3,
    high: Math.max(q3, sorted.findLast((value) => value <= q3 + reach) ?? q3),
    max: sorted[sorted.length - 1],
  };
}
