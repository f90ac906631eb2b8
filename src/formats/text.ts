/** Bytes to text, for every input: UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends. */

import { InputError } from "../base/errors.js";
import { checkLimit } from "../base/limits.js";
import { wrong } from "../base/values.js";

/** Files that are not text, by their first bytes. */
const SIGNATURES: readonly (readonly [start: string, reason: string])[] = [
  ["PK\x03\x04", "this is a workbook or a zip archive, not text. Only a table can be read from a workbook"],
  [
    "\xd0\xcf\x11\xe0",
    "this is an old Excel workbook (.xls), or one with a password. In the spreadsheet, choose File > Save As, and pick .xlsx with no password, or CSV",
  ],
  ["\x1f\x8b", "this is compressed with gzip, not text. Unpack it first"],
  ["%PDF-", "this is a PDF document, not text. Export the data as CSV"],
  ["PAR1\x15", "this is a Parquet file, not text. Export the data as CSV"],
];

/** What Windows-1252 puts at 0x80 to 0x9F. Its other bytes are their own code points. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** Western words seldom have three accents or signs in a row, and never the pairs that UTF-8 makes of one accent. */
const UNLIKE_WINDOWS_1252 = /[^\0-\x7f\xa0]{3,20}|[\xc2-\xc5\xd0\xd1][\x80-\xbf]/;
const CHUNK = 8192;
const LARGEST_CODE_POINT = 0x10ffff;

const CARRIAGE_RETURN = 13;
const UTF8_MARK = "\xef\xbb\xbf";

/** What a reader takes: a file's bytes, in any of these encodings, or its text. */
export type Input = string | Uint8Array | ArrayBuffer;

export interface ReadOptions {
  /** The file's name, for messages. */
  readonly file?: string;
  /** Hears of whatever was skipped, renamed or doubtful. */
  readonly warn?: (message: string) => void;
}

export function textOf(input: Input, file?: string, warn?: ReadOptions["warn"]): string {
  return typeof input === "string" ? normalizeText(input) : decodeText(bytesOf(input, file), file, warn);
}

/** By its tag, since the bytes may come from another realm, such as a test's or a frame's. */
export function bytesOf(input: unknown, file?: string): Uint8Array {
  const kind = (input as Uint8Array | undefined)?.[Symbol.toStringTag] as string | undefined;
  if (kind === "Uint8Array") return input as Uint8Array;
  if (kind === "ArrayBuffer") return new Uint8Array(input as ArrayBuffer);
  throw wrong(input, "a file's content, as text, a Uint8Array or an ArrayBuffer", { file, field: "input" });
}

/** The text of a file, with no byte-order mark and with "\n" for every line end. */
export function decodeText(bytes: Uint8Array, file?: string, warn?: ReadOptions["warn"]): string {
  return withoutZeros(normalizeText(decode(bytes, headOf(bytes, file), { file, warn })), file);
}

/**
 * The input as UTF-8 or Windows-1252, where every separator is one byte, with no mark and with "\n" for every line end.
 * Most files are so already, and are not even copied. `decodeNarrow` reads any part of the result.
 */
export function narrowBytes(input: Input, { file, warn }: ReadOptions): Uint8Array {
  if (typeof input === "string") return new TextEncoder().encode(withoutZeros(normalizeText(input), file));
  const bytes = bytesOf(input, file);
  const marked = /^[\xef\xfe\xff]/.test(headOf(bytes, file));
  const ready = !marked && !bytes.includes(0) && !bytes.includes(CARRIAGE_RETURN);
  return ready ? bytes : new TextEncoder().encode(decodeText(bytes, file, warn));
}

/** UTF-8 if the bytes are that, and otherwise Windows-1252, of which `onLegacy` hears. */
export function decodeNarrow(bytes: Uint8Array, onLegacy?: () => void): string {
  if (bytes.length <= CHUNK) {
    const short: string = Reflect.apply(String.fromCharCode, undefined, bytes);
    if (!/[\x80-\xff]/.test(short)) return short;
  }
  const text = new TextDecoder().decode(bytes);
  if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
  onLegacy?.();
  return decodeWindows1252(bytes);
}

/** Nothing in a file names its code page. So where it does not read like Windows-1252, the guess is said aloud. */
export function warnOfCodePage(bytes: Uint8Array, { file, warn }: ReadOptions): void {
  const text = warn ? normalizeText(decodeWindows1252(bytes)) : "";
  const odd = UNLIKE_WINDOWS_1252.exec(text);
  if (!odd) return;
  const line = lineAt(text, odd.index);
  const reason = `the file is not UTF-8, so it is read as Windows-1252, which gives ${JSON.stringify(odd[0])}. If that is wrong, save it again as UTF-8`;
  warn?.(new InputError(reason, { file, line }).message);
}

/** The first bytes, once they and the size show that the file may be text. */
function headOf(bytes: Uint8Array, file?: string): string {
  checkLimit("fileBytes", bytes.length, { file });
  const head = String.fromCharCode(...bytes.subarray(0, 8));
  for (const [start, reason] of SIGNATURES) if (head.startsWith(start)) throw new InputError(reason, { file });
  return head;
}

function withoutZeros(text: string, file?: string): string {
  const zero = text.indexOf("\0");
  if (zero < 0) return text;
  throw new InputError("holds a zero byte, so it is damaged or is not text", { file, line: lineAt(text, zero) });
}

/** Text without a byte-order mark, and with "\n" for every line end. */
function normalizeText(text: string): string {
  const unmarked = text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  return unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
}

/** The line, counted from 1, that holds a position. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < position; end = text.indexOf("\n", end + 1)) line++;
  return line;
}

/** Without a mark, a wide encoding shows by the zero bytes in its first characters. */
function decode(bytes: Uint8Array, head: string, options: ReadOptions): string {
  const { file } = options;
  const zeros = head.replace(/[^\0]/g, "x").replace(/\0/g, "0");
  if (head.startsWith("\xff\xfe\0\0") || zeros === "x000x000") return decodeUtf32(bytes, true, file);
  if (head.startsWith("\0\0\xfe\xff") || zeros === "000x000x") return decodeUtf32(bytes, false, file);
  if (head.startsWith("\xff\xfe") || zeros.startsWith("x0x0")) return decodeUtf16(bytes, "utf-16le", file);
  if (head.startsWith("\xfe\xff") || zeros.startsWith("0x0x")) return decodeUtf16(bytes, "utf-16be", file);
  if (!head.startsWith(UTF8_MARK)) return decodeNarrow(bytes, () => warnOfCodePage(bytes, options));
  const text = new TextDecoder().decode(bytes);
  const damaged = text.indexOf("\ufffd");
  if (damaged < 0 || isUtf8(bytes)) return text;
  const reason = "is marked as UTF-8 but holds bytes that are not. Save it again as UTF-8";
  throw new InputError(reason, { file, line: lineAt(text, damaged) });
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** By hand, since some releases of Node decode this encoding as Latin-1. */
function decodeWindows1252(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + CHUNK));
  }
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

function decodeUtf16(bytes: Uint8Array, encoding: string, file?: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw brokenEncoding("UTF-16", file);
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean, file?: string): string {
  if (bytes.length % 4 !== 0) throw brokenEncoding("UTF-32", file);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const count = Math.min(CHUNK, bytes.length - start) / 4;
    const points = Array.from({ length: count }, (_, k) => view.getUint32(start + 4 * k, littleEndian));
    if (points.some((point) => point > LARGEST_CODE_POINT)) throw brokenEncoding("UTF-32", file);
    text += String.fromCodePoint(...points);
  }
  return text;
}

function brokenEncoding(encoding: string, file?: string): InputError {
  return new InputError(`starts as ${encoding} text but is cut off or damaged. Save it again as UTF-8`, { file });
}
