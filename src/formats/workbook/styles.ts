/**
 * What a cell's number format says about its meaning. A workbook stores 4.5% as 0.045, a date as a count of days and
 * the code 007 as 7. Each is written as its reader sees it, but with all its digits, since a format's rounding is for show.
 */
import { attribute, elements } from "./xml.js";

export type NumberWriter = (value: number) => string;

/** The formats that are known by number alone (ECMA-376, part 1, 18.8.30). */
const PERCENT_FORMATS = [9, 10];
const DATE_FORMATS = [
  [14, 17],
  [22, 22],
  [27, 31],
  [34, 36],
  [50, 58],
];
/** A spreadsheet keeps this many digits. Any more are the noise of its binary arithmetic. */
const DIGITS = 15;
const SECONDS_A_DAY = 86_400;
/** 1 January 1970, in days from each of the two epochs. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
/** The last day of the year 9999. */
const LAST_DAY = 2_958_465;

export function plainNumber(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

/** A writer for each of the workbook's cell styles. */
export function numberWriters(styles: string, epoch: 1900 | 1904): NumberWriter[] {
  const within = (list: string, item: string) => elements(elements(styles, list)[0]?.content ?? "", item);
  const codes = new Map(
    within("numFmts", "numFmt").map((format) => [attribute(format, "numFmtId"), attribute(format, "formatCode")]),
  );
  return within("cellXfs", "xf").map((style) => {
    const id = attribute(style, "numFmtId");
    return writerOf(codes.get(id) ?? builtInCode(Number(id)), epoch);
  });
}

function builtInCode(id: number): string {
  if (PERCENT_FORMATS.includes(id)) return "0%";
  return DATE_FORMATS.some(([first, last]) => id >= first && id <= last) ? "yyyy-mm-dd" : "General";
}

function writerOf(code: string, epoch: 1900 | 1904): NumberWriter {
  // Without quoted and escaped text, padding, colours and conditions, and the sections for negative numbers and zero.
  const [symbols] = code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, "").split(";");
  if (symbols.includes("%")) return (value) => `${plainNumber(100 * value)}%`;
  const sign = /[%‰]/.exec(code.split(";")[0].replace(/[_*]./g, ""))?.[0];
  if (sign) return (value) => plainNumber(value) + sign;
  if (/^y+$/i.test(symbols)) return (days) => isoDate(days, epoch).replace(/-.*/, "");
  if (/[yd]|mmm/i.test(symbols) && !/[0#]|general|standard/i.test(symbols)) return (days) => isoDate(days, epoch);
  if (/^00+$/.test(symbols))
    return (value) => plainNumber(value).replace(/^\d+$/, (n) => n.padStart(symbols.length, "0"));
  return plainNumber;
}

function isoDate(days: number, epoch: 1900 | 1904): string {
  if (!(days >= 0 && days <= LAST_DAY)) return plainNumber(days);
  const seconds = Math.round((days - UNIX_EPOCH[epoch]) * SECONDS_A_DAY);
  return new Date(1000 * seconds)
    .toISOString()
    .replace(/(?:T00:00:00)?\.000Z$/, "")
    .replace("T", " ");
}
