/**
 * One pass over a table's bytes finds every row, gathers the text columns' cells, and reads the number columns' plain
 * decimals. No string is made. Whatever is unusual is only marked here, and is judged later as text.
 *
 * A plain decimal is digits with at most one mark. Its digits make a whole number below 2⁵³ and its divisor is at
 * most 10²², so both are exact and the one division rounds correctly: the value equals `Number`'s.
 */

import { checkLimit } from "../../base/limits.js";
import { EXACT_BELOW, MOST_DECIMALS, NEWLINE, NUMBER, QUOTE, SKIPPED, SPACE, TEXT, ZERO } from "../../kernels/table.js";

const NOTHING = new Float64Array(0);

export interface ScanRequest {
  readonly bytes: Uint8Array;
  /** Where the first row starts. */
  readonly start: number;
  readonly separator: number;
  /** The decimal mark's byte, or 0 if only whole numbers are plain. */
  readonly mark: number;
  /** For each of the header's columns: `SKIPPED`, `NUMBER` or `TEXT`. */
  readonly kinds: readonly number[];
}

export interface NumberCells {
  /** NaN unless the cell is a plain decimal. */
  readonly values: Float64Array;
  /** NaN if any value is. */
  readonly least: number;
  readonly most: number;
}

export interface TextCells {
  /** Every cell as it is written, each followed by a zero. */
  readonly bytes: Uint8Array;
  /** If known: how many cells differ, and for each row `origin` plus the place in `bytes` of the first equal cell. */
  readonly repeats?: { readonly distinct: number; readonly firsts: Int32Array; readonly origin: number };
}

/** The cells that a short row lacks count as empty. */
export interface Cells {
  readonly rowCount: number;
  /** Has one more entry than there are rows. */
  readonly rowStart: Int32Array;
  /** 1 where a row has the header's number of cells, sound quotes and some plain decimal. */
  readonly regular: Uint8Array;
  /** By column, for the columns of that kind. */
  readonly numbers: readonly NumberCells[];
  readonly texts: readonly TextCells[];
}

/** The position after a cell's closing quote, or `start` if it has no opening one. −1 if the quote never closes. */
export function afterQuotes(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] === SPACE) at++;
  if (bytes[at] !== QUOTE) return start;
  for (at++; at < bytes.length; at++) if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at;
  return -1;
}

/** The position of the next separator or line end. */
export function cellEnd(bytes: Uint8Array, from: number, separator: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== separator && bytes[at] !== NEWLINE) at++;
  return at;
}

export function scanPlain({ bytes, start, separator, mark, kinds }: ScanRequest, file?: string): Cells {
  let capacity = 1;
  for (let at = start; at < bytes.length; at++) if (bytes[at] === NEWLINE) capacity++;
  checkLimit("cells", capacity * kinds.filter((kind) => kind !== SKIPPED).length, { file });
  const rowStart = new Int32Array(capacity + 1);
  const regular = new Uint8Array(capacity);
  // A number column's values, or the start and end of each of a text column's cells.
  const found = kinds.map((kind) =>
    kind === SKIPPED ? NOTHING : new Float64Array(kind === TEXT ? 2 * capacity : capacity),
  );
  let rowCount = 0;
  let at = start;
  for (; at < bytes.length; rowCount++, at++) {
    rowStart[rowCount] = at;
    let cellCount = 1;
    let sound = true;
    let numeric = false;
    for (let column = 0, more = true; more || column < kinds.length; column++) {
      const quoted = afterQuotes(bytes, at);
      const end = quoted < 0 ? bytes.length : cellEnd(bytes, quoted, separator);
      if (quoted !== at && quoted !== end) sound = false;
      const kind = column < kinds.length ? kinds[column] : SKIPPED;
      if (kind === NUMBER) {
        found[column][rowCount] = plainDecimal(bytes, at, end, mark);
        if (found[column][rowCount] >= 0) numeric = true;
      } else if (kind === TEXT) {
        found[column][2 * rowCount] = at;
        found[column][2 * rowCount + 1] = end;
      }
      more = bytes[end] === separator;
      at = more ? end + 1 : end;
      if (more) cellCount++;
    }
    regular[rowCount] = sound && numeric && cellCount === kinds.length ? 1 : 0;
  }
  rowStart[rowCount] = at;
  const numbers: NumberCells[] = [];
  const texts: TextCells[] = [];
  kinds.forEach((kind, column) => {
    if (kind === NUMBER) numbers[column] = withBounds(found[column].subarray(0, rowCount));
    if (kind === TEXT) texts[column] = { bytes: gather(bytes, found[column].subarray(0, 2 * rowCount)) };
  });
  return {
    rowCount,
    rowStart: rowStart.subarray(0, rowCount + 1),
    regular: regular.subarray(0, rowCount),
    numbers,
    texts,
  };
}

function withBounds(values: Float64Array): NumberCells {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    least = Math.min(least, values[row]);
    most = Math.max(most, values[row]);
  }
  return { values, least, most };
}

function gather(bytes: Uint8Array, places: Float64Array): Uint8Array {
  let length = 0;
  for (let k = 0; k < places.length; k += 2) length += places[k + 1] - places[k] + 1;
  const gathered = new Uint8Array(length);
  for (let k = 0, to = 0; k < places.length; k += 2, to++) {
    for (let from = places[k]; from < places[k + 1]; from++) gathered[to++] = bytes[from];
  }
  return gathered;
}

function plainDecimal(bytes: Uint8Array, start: number, end: number, mark: number): number {
  let digits = 0;
  let divisor = 1;
  let markAt = end;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      if (markAt < at) divisor *= 10;
    } else if (bytes[at] === mark && markAt === end) markAt = at;
    else return NaN;
  }
  const digitCount = end - start - (markAt < end ? 1 : 0);
  return digitCount > 0 && digits < EXACT_BELOW && end - markAt <= MOST_DECIMALS + 1 ? digits / divisor : NaN;
}
