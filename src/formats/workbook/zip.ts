/**
 * The zip archive that holds a workbook's parts. Its directory, at the end, says where each part is and how large.
 *
 * Inflating is left to the platform. Each part is handed over wrapped as gzip, which every platform takes, and whose
 * trailer has the platform check the part's size and checksum.
 */
import { InputError, type InputPlace } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";

export interface ZipEntry {
  readonly name: string;
  /** Once unpacked. */
  readonly size: number;
  readonly checksum: number;
  readonly method: number;
  readonly packed: Uint8Array;
}

const DIRECTORY_END = 0x06054b50;
const DIRECTORY_END_64 = 0x06064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const LONGEST_COMMENT = 0xffff;
/** A size or an offset that did not fit, and stands in the entry's zip64 field. */
const OVERFLOW = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = [0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff];

export function damaged(place: InputPlace): InputError {
  return new InputError("is a workbook or a zip archive that is cut off or damaged. Save it again, as .xlsx", place);
}

/** The entries that `wanted` names. Together they are within the limit on a file's size. */
export function zipEntries(bytes: Uint8Array, wanted: (name: string) => boolean, place: InputPlace): ZipEntry[] {
  let entries: ZipEntry[];
  try {
    entries = readDirectory(bytes).filter(({ name }) => wanted(name));
  } catch (error) {
    throw error instanceof RangeError ? damaged(place) : error;
  }
  if (entries.some(({ method }) => method !== STORED && method !== DEFLATED)) throw damaged(place);
  const size = entries.reduce((sum, entry) => sum + Math.max(entry.size, entry.packed.length), 0);
  checkLimit("fileBytes", size, place);
  return entries;
}

/** Throws `RangeError` where the archive points outside itself. */
function readDirectory(bytes: Uint8Array): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number) => view.getUint16(at, true);
  const word = (at: number) => view.getUint32(at, true);
  const long = (at: number) => word(at) + 2 ** 32 * word(at + 4);
  let end = bytes.length - 22;
  while (word(end) !== DIRECTORY_END) if (--end < bytes.length - 22 - LONGEST_COMMENT) throw new RangeError();
  let at = word(end + 16);
  if (at === OVERFLOW && word(long(end - 12)) === DIRECTORY_END_64) at = long(long(end - 12) + 48);
  const entries: ZipEntry[] = [];
  while (word(at) === DIRECTORY_ENTRY) {
    const extras = at + 46 + short(at + 28);
    const extrasEnd = extras + short(at + 30);
    let zip64 = extras;
    while (zip64 < extrasEnd && short(zip64) !== 1) zip64 += 4 + short(zip64 + 2);
    let overflows = 0;
    const [size, packedSize, header] = [at + 24, at + 20, at + 42].map((field) =>
      word(field) === OVERFLOW ? long(zip64 + 4 + 8 * overflows++) : word(field),
    );
    const start = header + 30 + short(header + 26) + short(header + 28);
    if (start + packedSize > bytes.length) throw new RangeError();
    entries.push({
      name: new TextDecoder().decode(bytes.subarray(at + 46, extras)).replaceAll("\\", "/"),
      size,
      checksum: word(at + 16),
      method: short(at + 10),
      packed: bytes.subarray(start, start + packedSize),
    });
    at = extrasEnd + short(at + 32);
  }
  return entries;
}

function asGzip({ packed, checksum, size }: ZipEntry): Uint8Array<ArrayBuffer> {
  const wrapped = new Uint8Array(GZIP_HEADER.length + packed.length + 8);
  wrapped.set(GZIP_HEADER);
  wrapped.set(packed, GZIP_HEADER.length);
  const trailer = new DataView(wrapped.buffer, wrapped.length - 8);
  trailer.setUint32(0, checksum, true);
  trailer.setUint32(4, size, true);
  return wrapped;
}

/** Anywhere. It stops as soon as the part outgrows its stated size. */
export async function unpack(entry: ZipEntry, place: InputPlace): Promise<Uint8Array> {
  if (entry.method === STORED) return entry.packed;
  const unpacked = new Uint8Array(entry.size);
  const reader = new Blob([asGzip(entry)]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  try {
    for (let filled = 0; ; ) {
      const { done, value } = await reader.read();
      if (done) return unpacked;
      unpacked.set(value, filled);
      filled += value.length;
    }
  } catch {
    await reader.cancel().catch(() => {});
    throw damaged(place);
  }
}

/** Without waiting, which only Node and its like can do. */
export function unpackNow(entry: ZipEntry, place: InputPlace): Uint8Array {
  if (entry.method === STORED) return entry.packed;
  const zlib = globalThis.process?.getBuiltinModule?.("zlib");
  if (!zlib) throw new InputError("is a workbook. Give the reader `await openWorkbook(bytes)`, not the bytes", place);
  try {
    return zlib.gunzipSync(asGzip(entry), { maxOutputLength: entry.size + 1 });
  } catch {
    throw damaged(place);
  }
}
