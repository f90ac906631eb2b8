/** Reading a file, or standard input for "-", with gzip undone. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import { checkLimit, LIMITS, withCommas } from "../../base/limits.js";
import type { SourceOptions, TableInput } from "../../formats/table/source.js";
import { isWorkbook, openWorkbook } from "../../formats/workbook/workbook.js";
import { errorCode, fileError, whenReady } from "./terminal.js";

export interface InputFile {
  /** What messages call it. */
  readonly file: string;
  readonly bytes: Uint8Array;
}

const PIPE_CHUNK = 1 << 20;
/** A gzip file that expands past this is first measured, with nothing kept. */
const SMALL_EXPANSION = 32_000_000;

export async function readInput(path: string): Promise<InputFile> {
  const file = path === "-" ? "standard input" : path;
  let bytes: Uint8Array;
  try {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    bytes = readAll(descriptor, file);
    if (path !== "-") closeSync(descriptor);
  } catch (error) {
    throw fileError(error, "read", file);
  }
  return { file, bytes: bytes[0] === 0x1f && bytes[1] === 0x8b ? await gunzip(bytes, file) : bytes };
}

/**
 * Reads a table with `reader`. One `--sheet` is the main table's. Any other table, or each where several sheets are named,
 * takes the sheet that has its columns, and the names settle a choice.
 */
export async function readTable<Value>(
  source: string | InputFile,
  role: "main" | "other",
  { namedSheets = [], ...options }: SourceOptions,
  reader: (input: TableInput, options: SourceOptions) => Value,
): Promise<Value> {
  const { bytes, file } = typeof source === "string" ? await readInput(source) : source;
  if (!isWorkbook(bytes)) return reader(bytes, { ...options, file });
  const choice = role === "main" && namedSheets.length < 2 ? { sheet: namedSheets[0] } : { namedSheets };
  return reader(await openWorkbook(bytes, { file }), { ...options, ...choice, file });
}

/** A pipe or a device states no size, so the limit is checked as the bytes come. */
function readAll(descriptor: number, file: string): Uint8Array {
  const { size } = fstatSync(descriptor);
  checkLimit("fileBytes", size, { file });
  const chunks: Uint8Array[] = [];
  let chunk = Buffer.allocUnsafeSlow(size > 0 ? size + 1 : PIPE_CHUNK);
  let filled = 0;
  for (let total = 0; total <= LIMITS.fileBytes; ) {
    const count = whenReady(() => readSync(descriptor, chunk, filled, chunk.length - filled, null));
    if (count === 0) return chunks.length === 0 ? chunk.subarray(0, filled) : Buffer.concat([...chunks, chunk], total);
    filled += count;
    total += count;
    if (filled < chunk.length) continue;
    chunks.push(chunk);
    [chunk, filled] = [Buffer.allocUnsafeSlow(PIPE_CHUNK), 0];
  }
  throw tooLarge("goes on", file);
}

async function gunzip(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const { createGunzip, gunzipSync } = await import("node:zlib");
  try {
    try {
      return gunzipSync(bytes, { maxOutputLength: SMALL_EXPANSION });
    } catch (error) {
      if (errorCode(error) !== "ERR_BUFFER_TOO_LARGE") throw error;
    }
    let size = 0;
    for await (const chunk of createGunzip({ chunkSize: PIPE_CHUNK / 4 }).end(bytes)) {
      size += chunk.length;
      if (size > LIMITS.fileBytes) throw tooLarge("expands", file);
    }
    return gunzipSync(bytes, { chunkSize: size + 1 });
  } catch (error) {
    if (!errorCode(error)?.startsWith("Z_")) throw error;
    throw new InputError(`is a gzip file that is cut off or damaged (${(error as Error).message})`, { file });
  }
}

function tooLarge(verb: string, file: string): InputError {
  return new InputError(`${verb} past the limit of ${withCommas(LIMITS.fileBytes)} bytes in a file`, { file });
}
