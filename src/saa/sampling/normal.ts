/**
 * The inverse of the standard normal distribution function, to about 16 digits.
 *
 * It uses only +, −, ×, ÷ and √, which IEEE 754 rounds alike everywhere. `Math.log` may differ between platforms in
 * its last bit, so the logarithm is our own.
 * Reference: Wichura, "Algorithm AS 241: The percentage points of the normal distribution", Applied Statistics 37, 1988.
 */

/** No draw from 2⁻³² to 1 − 2⁻³² lies more deviations than this from the mean. */
export const NORMAL_REACH = 6.25;

/** Coefficients of each numerator and denominator, the highest power first. */
const CENTRAL = [
  [
    2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987, 13731.69376550946, 1971.5909503065513,
    133.14166789178438, 3.3871328727963665,
  ],
  [
    5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597, 5394.196021424751, 687.1870074920579,
    42.31333070160091, 1,
  ],
];
const TAIL = [
  [
    0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684, 3.6478483247632045,
    5.769497221460691, 4.630337846156546, 1.4234371107496835,
  ],
  [
    1.0507500716444169e-9, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008, 0.6897673349851,
    1.6763848301838038, 2.053191626637759, 1,
  ],
];

/** For u = 0, or u from 2⁻³² to 1 − 2⁻³²: all that the generator gives. */
export function normalQuantile(u: number): number {
  const offset = u - 0.5;
  if (Math.abs(offset) <= 0.425) return offset * ratio(CENTRAL, 0.180625 - offset * offset);
  if (u === 0) return -Infinity;
  const size = ratio(TAIL, Math.sqrt(-logarithm(offset < 0 ? u : 1 - u)) - 1.6);
  return offset < 0 ? -size : size;
}

function ratio(polynomials: number[][], x: number): number {
  const above = polynomials[0];
  const below = polynomials[1];
  let numerator = 0;
  let denominator = 0;
  for (let k = 0; k < above.length; k++) {
    numerator = numerator * x + above[k];
    denominator = denominator * x + below[k];
  }
  return numerator / denominator;
}

/** ln x for 0 < x < 1. Doubling brings x near 1, where ln x = 2 (z + z³/3 + z⁵/5 + …) with z = (x − 1) / (x + 1). */
function logarithm(x: number): number {
  let near = x;
  let doublings = 0;
  for (; near < Math.SQRT1_2; near *= 2) doublings++;
  const z = (near - 1) / (near + 1);
  let series = 0;
  for (let power = 21; power >= 1; power -= 2) series = series * z * z + 1 / power;
  return 2 * z * series - doublings * Math.LN2;
}
