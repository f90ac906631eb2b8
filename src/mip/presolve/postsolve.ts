/** The reduced model, and the way back from its solutions to those of the model it came from. */
import { copyOf, zeros } from "../../kernels/heap.js";
import { type LinearModel, modelWith } from "../../lp/model.js";
import type { Vertex } from "../../lp/sparse/basis/saved.js";
import { NONE } from "./links.js";
import type { Workspace } from "./workspace.js";

export interface Presolved {
  /** Has the same optimal value, offset included. */
  readonly model: LinearModel;
  /** For each of its columns, the original one. */
  readonly origin: Int32Array;
  /** Given an optimal basis of a model without integers, the basis returned is feasible, and optimal or nearly so. */
  restore(values: Float64Array, basic?: Uint8Array): Vertex;
}

export function unchanged(model: LinearModel): Presolved {
  return {
    model,
    origin: remaining(new Uint8Array(model.columnCount)),
    restore: (values, basic) => ({ values, basic: basic ?? new Uint8Array(model.columnCount + model.rowCount) }),
  };
}

/** `inner` reduces the model that `outer` left, perhaps with tighter bounds and more rows. No basis comes back. */
export function chain(outer: Presolved, inner: Presolved): Presolved {
  return {
    model: inner.model,
    origin: inner.origin.map((column) => outer.origin[column]),
    restore: (values) => outer.restore(inner.restore(values).values),
  };
}

export function sumOfTerms(terms: { columns: number[]; values: number[] }, point: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < terms.columns.length; k++) sum += terms.values[k] * point[terms.columns[k]];
  return sum;
}

/** Numbers what is left of the workspace afresh. */
export function compact(space: Workspace, source: LinearModel): Presolved {
  const { columnCount, rowCount, rows, log, lower } = space;
  const origin = remaining(space.columnGone);
  const rowOrigin = remaining(space.rowGone);
  const position = new Int32Array(columnCount);
  for (let k = 0; k < origin.length; k++) position[origin[k]] = k;
  const rowStart = new Int32Array(rowOrigin.length + 1);
  for (let k = 0; k < rowOrigin.length; k++) rowStart[k + 1] = rowStart[k] + rows.size[rowOrigin[k]];
  const rowColumn = new Int32Array(rowStart[rowOrigin.length]);
  const rowValue = zeros(rowColumn.length);
  const rowNames: string[] = [];
  for (let k = 0, place = 0; k < rowOrigin.length; k++) {
    for (let e = rows.first[rowOrigin[k]]; e !== NONE; e = rows.next[e]) {
      rowColumn[place] = position[space.columns.owner[e]];
      rowValue[place++] = space.value[e];
    }
    rowNames.push(source.rowNames?.[rowOrigin[k]] ?? `r${rowOrigin[k] + 1}`);
  }
  const model = modelWith(source, {
    columnCount: origin.length,
    rowCount: rowOrigin.length,
    cost: picked(space.cost, origin, zeros(origin.length)),
    offset: space.offset,
    lower: picked(lower, origin, zeros(origin.length)),
    upper: picked(space.upper, origin, zeros(origin.length)),
    integer: picked(space.integer, origin, new Uint8Array(origin.length)),
    rowLower: picked(space.rowLower, rowOrigin, zeros(rowOrigin.length)),
    rowUpper: picked(space.rowUpper, rowOrigin, zeros(rowOrigin.length)),
    rowStart,
    rowColumn,
    rowValue,
    rowNames,
    columnNames: source.columnNames && picked(source.columnNames, origin, [] as string[]),
    // Presolve shifts the limits, so a share of them would no longer mean the same.
    limitShare: undefined,
    held: undefined,
  });
  const restore = (values: Float64Array, basic?: Uint8Array) => {
    // A removed column's bounds hold its value, and a removed row's slack is basic, unless a step says otherwise.
    const vertex = { values: copyOf(lower), basic: new Uint8Array(columnCount + rowCount).fill(1, columnCount) };
    for (let k = 0; k < origin.length; k++) vertex.values[origin[k]] = values[k];
    if (basic) {
      for (let k = 0; k < origin.length; k++) vertex.basic[origin[k]] = basic[k];
      for (let k = 0; k < rowOrigin.length; k++) vertex.basic[columnCount + rowOrigin[k]] = basic[origin.length + k];
    }
    for (let step = log.length - 1; step >= 0; step--) log[step](vertex);
    return vertex;
  };
  return { model, origin, restore };
}

function remaining(gone: Uint8Array): Int32Array {
  const kept: number[] = [];
  for (let k = 0; k < gone.length; k++) if (!gone[k]) kept.push(k);
  return new Int32Array(kept);
}

function picked<T, List extends { [index: number]: T }>(from: ArrayLike<T>, places: Int32Array, into: List): List {
  for (let k = 0; k < places.length; k++) into[k] = from[places[k]];
  return into;
}
