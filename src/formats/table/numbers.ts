/** Numbers as people write them: either decimal mark, grouped thousands, exponents and percentages. */

export type DecimalMark = "." | ",";

/** The values that a column allows. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
  /** Whether 45% may stand for 0.45. */
  readonly percent?: boolean;
  /** For messages, such as "a number from 0 to 1". */
  readonly wanted: string;
}

export const AMOUNT: Range = { min: 0, max: Number.MAX_VALUE, wanted: "a number from 0 up" };
export const COUNT: Range = { min: 0, max: Number.MAX_SAFE_INTEGER, whole: true, wanted: "a whole number from 0 up" };
export const RATE: Range = {
  min: 0,
  max: 1,
  percent: true,
  wanted: "a number from 0 to 1, or a percentage such as 45%",
};

const LONGEST_NUMBER = 400;
const NUMBER = /^([+-]?)([\d.,' ]*\d[.,]?)(?:e([+-]?\d{1,4}))? ?(%?)$/i;
/** Thousands in threes, or in the Indian way: 12,34,567. */
const GROUPED = /^[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;

export function inRange(value: number, range: Range): boolean {
  return value >= range.min && value <= range.max && (!range.whole || Number.isInteger(value));
}

/** The cell's value if `mark` is the decimal mark, or NaN. */
export function parseNumber(cell: string, mark: DecimalMark, percent = false): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  const match = NUMBER.exec(/[^ -~]/.test(cell) ? toAscii(cell) : cell);
  if (!match || (match[4] && !percent)) return NaN;
  const [, sign, body, exponent = "0", percentSign] = match;
  const [whole, fraction = "", ...rest] = body.split(mark);
  if (rest.length > 0 || /\D/.test(fraction)) return NaN;
  if (/\D/.test(whole) && (match[3] !== undefined || !GROUPED.test(whole))) return NaN;
  // A percentage moves the exponent, since 48.4 ÷ 100 is not the double nearest 0.484. Adding 0 clears a negative zero.
  return Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (percentSign ? 2 : 0)}`) + 0;
}

/** The decimal mark that a cell shows, by being a number (no greater than the range allows) under that mark only. */
export function markShownBy(cell: string, range?: Range): DecimalMark | undefined {
  if (!/[.,．，]/.test(cell)) return undefined;
  const point = parseNumber(cell, ".", true);
  const comma = parseNumber(cell, ",", true);
  if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(comma) ? "." : ",";
  if (!range || point <= range.max === comma <= range.max) return undefined;
  return point <= range.max ? "." : ",";
}

/** What R, pandas and databases write for a missing value. */
export function isMissing(cell: string): boolean {
  return cell === "" || /^(?:na|n\/a|<na>|null)$/i.test(cell);
}

/** Full-width digits, typographic minus signs and apostrophes, and spaces that do not break. */
function toAscii(cell: string): string {
  return cell.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'");
}
