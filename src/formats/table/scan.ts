/**
 * One pass over a table's bytes finds every row, and for the wanted columns each cell's place and, if it is a plain
 * decimal, its value. No string is made. Whatever is unusual is only marked here, and is judged later as text.
 *
 * A plain decimal is digits with at most one mark. Its digits make a whole number below 2⁵³ and its divisor is at
 * most 10²², so both are exact and the one division rounds correctly: the value equals `Number`'s.
 */

export const NEWLINE = 10;
export const QUOTE = 34;
export const SPACE = 32;
const ZERO = 48;
const EXACT_BELOW = 2 ** 53;
const MOST_DECIMALS = 22;
export const UNWANTED = -1;

export interface ScanRequest {
  readonly bytes: Uint8Array;
  /** Where the first row starts. */
  readonly start: number;
  readonly separator: number;
  /** The decimal mark's byte, or 0 if only whole numbers are plain. */
  readonly mark: number;
  /** By column: its slot in the result, or `UNWANTED`. */
  readonly slotOfColumn: Int32Array;
  readonly slotCount: number;
  /** No fewer than the rows. */
  readonly capacity: number;
}

/** A cell's entries are at slot × capacity + row. */
export interface Cells {
  readonly rowCount: number;
  /** Has one more entry than there are rows. */
  readonly rowStart: Int32Array;
  /** 1 where a row has the header's number of cells, sound quotes and some plain decimal. */
  readonly regular: Uint8Array;
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** NaN unless the cell is a plain decimal. */
  readonly value: Float64Array;
  /** By slot: the least and the greatest value, or NaN if any is. They cover every row if every row is regular. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The bytes of one slot's cells in every row, each followed by a zero. */
  gather(slot: number): Uint8Array;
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

export function scanPlain(request: ScanRequest): Cells {
  const { bytes, separator, mark, slotOfColumn, slotCount, capacity } = request;
  const rowStart = new Int32Array(capacity + 1);
  const regular = new Uint8Array(capacity);
  const start = new Int32Array(slotCount * capacity);
  const end = new Int32Array(slotCount * capacity);
  const value = new Float64Array(slotCount * capacity);
  const least = new Float64Array(slotCount).fill(Infinity);
  const most = new Float64Array(slotCount).fill(-Infinity);
  let rowCount = 0;
  let at = request.start;
  for (; at < bytes.length; rowCount++) {
    rowStart[rowCount] = at;
    let column = 0;
    let sound = true;
    let numeric = false;
    do {
      const quoted = afterQuotes(bytes, at);
      const stop = quoted < 0 ? bytes.length : cellEnd(bytes, quoted, separator);
      if (quoted !== at && quoted !== stop) sound = false;
      const slot = column < slotOfColumn.length ? slotOfColumn[column] : UNWANTED;
      if (slot !== UNWANTED) {
        const number = plainDecimal(bytes, at, stop, mark);
        start[slot * capacity + rowCount] = at;
        end[slot * capacity + rowCount] = stop;
        value[slot * capacity + rowCount] = number;
        least[slot] = Math.min(least[slot], number);
        most[slot] = Math.max(most[slot], number);
        if (number >= 0) numeric = true;
      }
      column++;
      at = stop + 1;
    } while (bytes[at - 1] === separator);
    regular[rowCount] = sound && numeric && column === slotOfColumn.length ? 1 : 0;
  }
  rowStart[rowCount] = at;

  const gather = (slot: number): Uint8Array => {
    const first = slot * capacity;
    let length = rowCount;
    for (let cell = first; cell < first + rowCount; cell++) length += end[cell] - start[cell];
    const gathered = new Uint8Array(length);
    for (let cell = first, to = 0; cell < first + rowCount; cell++, to++) {
      for (let from = start[cell]; from < end[cell]; from++) gathered[to++] = bytes[from];
    }
    return gathered;
  };
  return { rowCount, rowStart, regular: regular.subarray(0, rowCount), start, end, value, least, most, gather };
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
