/** Numbers as people write them: either decimal mark, grouped thousands, exponents, % and ‰, currencies and footnotes. */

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
const NUMBER = /^([+-]?)([\d.,' ]*\d[.,]?)(?:e([+-]?\d{1,4}))? ?([%‰]?)$/i;
/** Thousands in threes, or in the Indian way: 12,34,567. */
const GROUPED = /^[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;

const CURRENCY_SIGN =
  "(?:[A-Z]{0,3}[$¢£¥€₠-⃀฿៛﷼＄￡￥]|USD|EUR|GBP|CHF|JPY|CNY|INR|AUD|CAD|BRL|THB|NPR|Rs\\.?|Rp|kr\\.?|zł|Kč)";
const CURRENCY = new RegExp(`^${CURRENCY_SIGN}\\s*|(?<=[\\d\\s])${CURRENCY_SIGN}$`);
/** Stars and raised digits, a note in brackets, or a statistical office's flag, such as "e" for estimated. Never k or m. */
const FOOTNOTE =
  /(?<=[\d%‰])(?:\s*(?:[*†‡§¹²³⁰⁴-⁹⁽⁾ᵃ-ᵛ]+|\[(?:note )?[\da-jp-z, ]{1,6}\]|\((?:\d\d?|[a-fpr-su]{1,3})\))| [b-fpr-su]{1,3})$/;
/** How statistical tables and spreadsheets say that they have no figure, or withhold it. */
const NO_FIGURE =
  /^(?:\.{1,3}|…|:(?: [a-z]+)?|-{2,3}|\*+|x|\[[a-z]\]|\(x\)|n\.? ?[ad]\.?|n\/d|nan|no data|not available|unknown|#(?:n\/a|div\/0!|value!|ref!|num!|name\?|null!))$/i;

/** Stands for a workbook's formula that has no saved value. */
export const UNSAVED_FORMULA = "#UNSAVED!";

export function inRange(value: number, range: Range): boolean {
  return value >= range.min && value <= range.max && (!range.whole || Number.isInteger(value));
}

/** The cell's value if `mark` is the decimal mark, or NaN. */
export function parseNumber(cell: string, mark: DecimalMark, percent = false): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  const match = NUMBER.exec(cell) ?? NUMBER.exec(bareNumber(cell));
  if (!match || (match[4] && !percent)) return NaN;
  const [, sign, body, exponent = "0", percentSign] = match;
  const [whole, fraction = "", ...rest] = body.split(mark);
  if (rest.length > 0 || /\D/.test(fraction)) return NaN;
  if (/\D/.test(whole) && (match[3] !== undefined || !GROUPED.test(whole))) return NaN;
  const shift = percentSign === "‰" ? 3 : percentSign ? 2 : 0;
  // A percentage moves the exponent, since 48.4 ÷ 100 is not the double nearest 0.484. Adding 0 clears a negative zero.
  return Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - shift}`) + 0;
}

/** Whether the cell is a number under either mark. */
export function isNumber(cell: string): boolean {
  return /\d/.test(cell) && !(Number.isNaN(parseNumber(cell, ".", true)) && Number.isNaN(parseNumber(cell, ",", true)));
}

export function hasFootnote(cell: string): boolean {
  return FOOTNOTE.test(cell);
}

export function currencyOf(cell: string): string | undefined {
  return CURRENCY.exec(cell)?.[0].trim();
}

/** The product as it would be typed: 13 × 0.001 is 0.013, and not the double beside it. */
export function scaled(value: number, scale: number | undefined): number {
  return scale === undefined ? value : Number((value * scale).toPrecision(15));
}

/** The decimal mark that a cell shows, by being a number (no greater than the range allows) under that mark only. */
export function markShownBy(cell: string, range?: Range): DecimalMark | undefined {
  if (!/[.,．，]/.test(cell)) return undefined;
  const point = parseNumber(cell, ".", true);
  const comma = parseNumber(cell, ",", true);
  if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(comma) ? "." : ",";
  // No price is written as $42,500 to mean 42 and a half.
  if (/^\D*[$£¥₹].*,\d{3}$/.test(cell) && !Number.isNaN(point)) return ".";
  if (!range || point <= range.max === comma <= range.max) return undefined;
  return point <= range.max ? "." : ",";
}

/** What R, pandas and databases write for a missing value, and the dash that people do. */
export function isMissing(cell: string): boolean {
  return cell === "" || /^(?:na|n\/a|<na>|null|[-–—−])$/i.test(cell);
}

/** The same for a column of numbers, where more can be told from a value. */
export function hasNoFigure(cell: string): boolean {
  return isMissing(cell.replace(CURRENCY, "")) || NO_FIGURE.test(cell);
}

/** Without a currency or a footnote, and with plain digits, minus signs, apostrophes and spaces. */
function bareNumber(cell: string): string {
  const bare = cell.replace(FOOTNOTE, "").replace(CURRENCY, "").trim();
  // Normalising would make a raised digit, or a fraction such as ½, into more digits.
  if (/[¹²³¼-¾⁰-₉]/.test(bare)) return "";
  return bare.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'");
}
