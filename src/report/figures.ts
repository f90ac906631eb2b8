/** Numbers for decision makers: few digits in a sentence, and aligned ones in a column. */
import { withCommas } from "../base/limits.js";
import { formatNumber, formatPercent } from "./format.js";

/** What a table shows where there is no figure. */
export const NO_FIGURE = "-";

/** For a sentence: one decimal, but three significant digits at least. */
export function figure(value: number): string {
  return formatNumber(value, Math.abs(value) < 10 ? 2 : 1);
}

/** For a column: exactly this many decimals, unless they would hide the value. */
export function fixed(value: number | null | undefined, decimals = 1): string {
  if (value === null || value === undefined) return NO_FIGURE;
  if (value !== 0 && (Math.abs(value) < 10 ** -decimals || Math.abs(value) >= 1e15)) return formatNumber(value);
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
  return `${value < 0 ? "-" : ""}${withCommas(Number(whole))}${fraction === undefined ? "" : `.${fraction}`}`;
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
