/**
 * `scanPlain`'s result from the WebAssembly kernel. The file passes through a small window, and each result has room
 * for the worst case, since memory costs nothing until it is first written.
 */
import { PAGE_BYTES } from "../../kernels/emitter.js";
import { compile } from "../../kernels/group.js";
import { NEWLINE, NUMBER, OVERRUN, RECORD, TABLE_KERNELS, type TableKernels, TEXT } from "../../kernels/table.js";
import type { Cells, NumberCells, ScanRequest, TextCells } from "./scan.js";

const WINDOW_BYTES = 1 << 14;
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

/** Undefined where WebAssembly is forbidden, and for a table too odd for it, such as one with a line longer than the window. */
export function scanSimd({ bytes, start, separator, mark, kinds }: ScanRequest): Cells | undefined {
  const width = kinds.length;
  // Enough for any table whose cells are not mostly empty.
  const capacity = Math.ceil(bytes.length / (2 * width)) + 2 * WINDOW_BYTES;
  let used = 0;
  const reserve = (size: number) => {
    const address = used;
    used += OVERRUN * (Math.ceil(size / OVERRUN) + 1);
    return address;
  };
  reserve(RECORD.bytes * (width + 1));
  const [window, starts, regular] = [reserve(WINDOW_BYTES), reserve(4 * capacity), reserve(capacity)];
  const outputs = kinds.map((kind) =>
    reserve(kind === NUMBER ? 8 * capacity : kind === TEXT ? bytes.length + capacity : 0),
  );
  // A text column's list of firsts, then its hash table of at most four slots a row.
  const scratch = kinds.map((kind) => reserve(kind === TEXT ? 20 * capacity : 0));
  const loaded = used > MOST_BYTES ? undefined : load(used);
  if (!loaded) return undefined;
  const { kernels, buffer } = loaded;
  const memory = new Uint8Array(buffer);
  const records = new DataView(buffer);
  kinds.forEach((kind, column) => {
    records.setInt32(RECORD.bytes * column + RECORD.kind, kind, true);
    records.setInt32(RECORD.bytes * column + RECORD.next, outputs[column], true);
    records.setFloat64(RECORD.bytes * column + RECORD.least, Infinity, true);
    records.setFloat64(RECORD.bytes * column + RECORD.most, -Infinity, true);
  });

  let rowCount = 0;
  let at = start;
  while (at < bytes.length) {
    const last = bytes.length - at < WINDOW_BYTES && bytes[bytes.length - 1] !== NEWLINE;
    const lineEnd = last ? bytes.length : bytes.lastIndexOf(NEWLINE, at + WINDOW_BYTES - 1);
    if (lineEnd < at || rowCount + WINDOW_BYTES >= capacity) return undefined;
    memory.set(bytes.subarray(at, lineEnd), window);
    const end = window + lineEnd + 1 - at;
    memory[end - 1] = NEWLINE;
    const rows = kernels.scanRows(
      window,
      end,
      width,
      separator,
      mark,
      at - window,
      starts + 4 * rowCount,
      regular + rowCount,
    );
    if (rows < 0) return undefined;
    rowCount += rows;
    at = lineEnd + 1;
  }
  const rowStart = new Int32Array(buffer, starts, rowCount + 1);
  rowStart[rowCount] = at;

  const numbers: NumberCells[] = [];
  const texts: TextCells[] = [];
  kinds.forEach((kind, column) => {
    const record = RECORD.bytes * column;
    const [from, to] = [outputs[column], records.getInt32(record + RECORD.next, true)];
    if (kind === NUMBER) {
      const [least, most] = [RECORD.least, RECORD.most].map((field) => records.getFloat64(record + field, true));
      numbers[column] = { values: new Float64Array(buffer, from, rowCount), least, most };
    } else if (kind === TEXT) {
      const firsts = new Int32Array(buffer, scratch[column], rowCount);
      const mask = 4 * (2 ** Math.ceil(Math.log2(2 * rowCount + 1)) - 1);
      const distinct = kernels.findFirsts(from, to, scratch[column] + 4 * rowCount, mask, scratch[column]);
      texts[column] = { bytes: memory.subarray(from, to), repeats: { distinct, firsts, origin: from } };
    }
  });
  return { rowCount, rowStart, regular: memory.subarray(regular, regular + rowCount), numbers, texts };
}

function load(size: number): { kernels: TableKernels; buffer: ArrayBuffer } | undefined {
  try {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
    const { exports } = new WebAssembly.Instance(compile(TABLE_KERNELS, false), { arena: { memory } });
    return { kernels: exports as unknown as TableKernels, buffer: memory.buffer };
  } catch {
    return undefined;
  }
}
