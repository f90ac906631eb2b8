/** Numbers for decision makers: few digits in a sentence, and aligned ones in a column. */
import { withCommas } from "../base/limits.js";
import { formatNumber, formatPercent } from "./format.js";

/** What a table shows where there is no figure. */
export const NO_FIGURE = "-";

/** From here up, a decimal says nothing that the assumptions behind it could bear. */
const WHOLE_FROM = 10_000;
/** By power of a thousand. */
const LARGE_NAMES = ["", "", "million", "billion", "trillion"];
const MOST_RATE_DECIMALS = 12;

/** For a sentence: one decimal, but three significant digits at least, and no more than three from a million up. */
export function figure(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(3));
  const power = size < 1e6 ? 0 : Math.floor(Math.log10(Math.abs(rounded)) / 3);
  if (LARGE_NAMES[power]) return `${formatNumber(rounded / 1000 ** power)} ${LARGE_NAMES[power]}`;
  return formatNumber(value, size < 10 ? 2 : size < 1000 ? 1 : 0);
}

/** With as many digits as tell the ends apart. */
export function figureRange(low: number, high: number): string {
  const write = [figure, amount].find((writer) => writer(low) !== writer(high));
  return write ? `${write(low)} to ${write(high)}` : "in every scenario";
}

/** The decimals that show five digits, but no more than three. */
export function decimalsFor(value: number): number {
  return Math.max(0, Math.min(3, Math.ceil(Math.log10(WHOLE_FROM / Math.abs(value)))));
}

/** For a summary, where two answers may be compared: five digits, and all the whole ones. */
export function amount(value: number): string {
  return formatNumber(value, decimalsFor(value));
}

/** For a column: exactly this many decimals, unless they would hide the value or it is too large to need them. */
export function fixed(value: number | null | undefined, decimals = 1): string {
  if (value === null || value === undefined) return NO_FIGURE;
  const size = Math.abs(value);
  if (value !== 0 && (size < 10 ** -decimals || size >= 1e15)) return formatNumber(value);
  const [whole, fraction] = size.toFixed(size < WHOLE_FROM ? decimals : 0).split(".");
  return `${value < 0 ? "-" : ""}${withCommas(Number(whole))}${fraction === undefined ? "" : `.${fraction}`}`;
}

/** A writer for a column of these amounts, with the same decimals in each, and none where all are whole or one is large. */
export function amountsLike(values: readonly number[], most = 2): (value: number) => string {
  const largest = values.reduce((greatest, value) => Math.max(greatest, value), 0);
  const decimals = values.every(Number.isInteger) ? 0 : Math.min(most, decimalsFor(largest));
  return (value) => fixed(value, decimals);
}

/** The same for rates. The smallest keeps two digits, so that 1.3 in 1,000 is 0.0013. */
export function ratesLike(values: readonly number[], least = 3): (value: number) => string {
  const smallest = values.reduce((low, value) => (value > 0 ? Math.min(low, value) : low), 1);
  const decimals = Math.min(MOST_RATE_DECIMALS, Math.max(least, 1 - Math.floor(Math.log10(smallest))));
  const exact = Array.from({ length: decimals + 2 }, (_, k) => k).find(
    (count) => count >= least && values.every((value) => Number(value.toFixed(count)) === value),
  );
  return (value) => value.toFixed(exact ?? decimals);
}

/** With `decimals`, for a column. */
export function percent(share: number | null | undefined, decimals?: number): string {
  if (share === null || share === undefined) return NO_FIGURE;
  return decimals === undefined ? formatPercent(share) : `${(100 * share).toFixed(decimals)}%`;
}

/** How far `value` is above or below `reference`, with its sign. */
export function change(value: number | undefined, reference: number | undefined): string {
  if (value === undefined || !reference) return NO_FIGURE;
  const size = percent(Math.abs(value / reference - 1), 1);
  return size === "0.0%" ? size : `${value < reference ? "-" : "+"}${size}`;
}

/** A share to two significant digits, rounded up or down so that a bound stays true. */
export function percentBound(share: number, up: boolean): string {
  if (!(share > 0)) return percent(share);
  const step = 10 ** (Math.floor(Math.log10(share)) - (share < 0.1 ? 1 : 2));
  return percent(step * (up ? Math.ceil(share / step - 1e-9) : Math.floor(share / step + 1e-9)));
}

export function percentInterval([low, high]: readonly [number, number]): string {
  return `${percentBound(low, false)} to ${percentBound(high, true)}`;
}
