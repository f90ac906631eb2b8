/** The containers of the sparse simplex: a vector that knows its nonzeros, and a matrix stored line by line. */
import { type Heap, type int, NO_FLOATS, NO_INTS } from "../../kernels/heap.js";

/** A computed entry this small is rounding noise, and is dropped. */
export const NOISE = 1e-14;
/** A column with no larger entry left to pivot on depends on the columns before it. */
export const SMALLEST_PIVOT = 1e-11;
/** Stands for an entry that cancelled to 0, so that it is not listed a second time. */
const CANCELLED = 1e-100;

/** Invariant: `values` is 0 everywhere but at the first `count` of `indices`, so clearing costs only the nonzeros. */
export class SparseVector {
  readonly values: Float64Array;
  readonly indices: Int32Array;
  count: int = 0;

  constructor(
    readonly heap: Heap,
    size: number,
  ) {
    this.values = this.heap.array(Float64Array, size);
    this.indices = this.heap.array(Int32Array, size);
  }

  /** @compiled */
  clear(): void {
    const { values, indices, count } = this;
    for (let k = 0; k < count; k++) values[indices[k]] = 0;
    this.count = 0;
  }

  add(index: number, amount: number): void {
    const old = this.values[index];
    if (old === 0) this.indices[this.count++] = index;
    const sum = old + amount;
    this.values[index] = sum === 0 ? CANCELLED : sum;
  }

  /** Adds a multiple of one line of a matrix. @compiled */
  addLine(lines: Lines, line: int, multiple: number): void {
    const { start, index, value } = lines;
    for (let k = start[line], end = start[line + 1]; k < end; k++) this.add(index[k], multiple * value[k]);
  }

  /** @compiled */
  squaredNorm(): number {
    const { values, indices, count } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += values[indices[k]] * values[indices[k]];
    return sum;
  }
}

/** The rows or the columns of a matrix: line i's entries are at start[i] ≤ k < start[i + 1]. */
export class Lines {
  start = NO_INTS;
  index = NO_INTS;
  value = NO_FLOATS;

  constructor(readonly heap: Heap) {}

  /** Makes room, and keeps what is there. */
  reserve(lineCount: number, entryCount: number): void {
    if (this.start.length <= lineCount) this.start = this.heap.grown(this.start, lineCount + 1);
    if (this.index.length >= entryCount) return;
    this.index = this.heap.grown(this.index, entryCount);
    this.value = this.heap.grown(this.value, entryCount);
  }

  /** Starts a line, after the one before it. There must be room for its entries. */
  begin(line: number): void {
    this.start[line + 1] = this.start[line];
  }

  append(line: number, index: number, value: number): void {
    const place = this.start[line + 1]++;
    this.index[place] = index;
    this.value[place] = value;
  }

  dot(line: number, dense: Float64Array): number {
    return dotEntries(dense, this.index, this.value, this.start[line], this.start[line + 1]);
  }

  /** Becomes the transpose, with `lineCount` lines, of the first `sourceCount` lines of `source`. */
  transpose(source: Lines, sourceCount: number, lineCount: number): void {
    this.reserve(lineCount, source.start[sourceCount]);
    this.start.fill(0, 0, lineCount + 1);
    this.sortEntries(source, sourceCount, lineCount);
  }

  /** @compiled */
  private sortEntries(source: Lines, sourceCount: int, lineCount: int): void {
    const { start: sourceStart, index: sourceIndex, value: sourceValue } = source;
    const entryCount = sourceStart[sourceCount];
    const { start, index, value } = this;
    for (let k = 0; k < entryCount; k++) start[sourceIndex[k]]++;
    for (let line = 0; line < lineCount; line++) start[line + 1] += start[line];
    // Each line fills from its end, which leaves `start` at its beginning.
    for (let from = sourceCount - 1; from >= 0; from--) {
      for (let k = sourceStart[from], end = sourceStart[from + 1]; k < end; k++) {
        const place = --start[sourceIndex[k]];
        index[place] = from;
        value[place] = sourceValue[k];
      }
    }
  }
}

// Most of the simplex's time is spent in the next two loops. Taking four entries a turn nearly halves it on long lines,
// and `| 0` spares the engine a check for overflow.

/** Subtracts a multiple of the entries at from ≤ k < to from a dense vector. */
export function subtractEntries(
  dense: Float64Array,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
  multiple: number,
): void {
  let k = from;
  for (const last = to - 3; k < last; k = (k + 4) | 0) {
    dense[index[k]] -= multiple * value[k];
    dense[index[(k + 1) | 0]] -= multiple * value[(k + 1) | 0];
    dense[index[(k + 2) | 0]] -= multiple * value[(k + 2) | 0];
    dense[index[(k + 3) | 0]] -= multiple * value[(k + 3) | 0];
  }
  for (; k < to; k++) dense[index[k]] -= multiple * value[k];
}

/** The product of a dense vector with the entries at from ≤ k < to. */
export function dotEntries(
  dense: Float64Array,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
): number {
  let sum = 0;
  let k = from;
  for (const last = to - 3; k < last; k = (k + 4) | 0) {
    sum +=
      dense[index[k]] * value[k] +
      dense[index[(k + 1) | 0]] * value[(k + 1) | 0] +
      (dense[index[(k + 2) | 0]] * value[(k + 2) | 0] + dense[index[(k + 3) | 0]] * value[(k + 3) | 0]);
  }
  for (; k < to; k++) sum += dense[index[k]] * value[k];
  return sum;
}
