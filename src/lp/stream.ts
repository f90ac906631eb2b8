import type { NamedModel } from "./model.js";

/** The entries of one row or column: `values[k]` at `indices[k]`, for k < count. No index repeats, and no value is 0. */
export interface Entries {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly count: number;
}

/**
 * A model whose matrix is walked instead of held, so that one far larger than memory can be written out.
 * Each walk gives every row or column once, in order, empty ones included. It may reuse its buffers between them.
 */
export interface ModelStream extends Omit<NamedModel, "rowStart" | "rowColumn" | "rowValue"> {
  rows(): Iterable<Entries>;
  columns(): Iterable<Entries>;
}

/** A sparse matrix by lines (rows or columns): line i's entries are at start[i] ≤ k < start[i + 1]. */
interface PackedLines {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** The packed matrix is left out, so that a stream whose walks are replaced cannot pass for a model with the old rows. */
export function streamOf(model: NamedModel): ModelStream {
  const { rowStart: start, rowColumn: index, rowValue: value, ...rest } = model;
  const byRows = { start, index, value };
  return { ...rest, rows: () => walk(byRows), columns: () => walk(transpose(byRows, model.columnCount)) };
}

export function isStream(model: unknown): model is ModelStream {
  return typeof (model as Partial<ModelStream> | undefined)?.rows === "function";
}

/** The same matrix by its other `lineCount` lines, each in rising order of index. A counting sort. */
export function transpose({ start, index, value }: PackedLines, lineCount: number): PackedLines {
  const entryCount = start[start.length - 1];
  const newStart = new Int32Array(lineCount + 1);
  for (let k = 0; k < entryCount; k++) newStart[index[k] + 1]++;
  for (let line = 0; line < lineCount; line++) newStart[line + 1] += newStart[line];
  const next = newStart.slice();
  const newIndex = new Int32Array(entryCount);
  const newValue = new Float64Array(entryCount);
  for (let line = 0, k = 0; k < entryCount; line++) {
    for (const end = start[line + 1]; k < end; k++) {
      const place = next[index[k]]++;
      newIndex[place] = line;
      newValue[place] = value[k];
    }
  }
  return { start: newStart, index: newIndex, value: newValue };
}

function* walk({ start, index, value }: PackedLines): Iterable<Entries> {
  for (let line = 0; line + 1 < start.length; line++) {
    const from = start[line];
    const to = start[line + 1];
    yield { indices: index.subarray(from, to), values: value.subarray(from, to), count: to - from };
  }
}
