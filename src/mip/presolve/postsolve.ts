/** The reduced model, and the way back from its solutions to those of the model it came from. */
import { type LinearModel, RowList } from "../../lp/model.js";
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
    origin: Int32Array.from(model.cost, (_, column) => column),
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
  const list = new RowList();
  for (const row of rowOrigin) {
    for (let e = rows.first[row]; e !== NONE; e = rows.next[e])
      list.push(position[space.columns.owner[e]], space.value[e]);
    list.close(space.rowLower[row], space.rowUpper[row], source.rowNames?.[row] ?? `r${row + 1}`);
  }
  const kept = (values: Float64Array) => Float64Array.from(origin, (column) => values[column]);
  const { columnNames } = source;
  const model: LinearModel = {
    ...list.build(),
    columnCount: origin.length,
    cost: kept(space.cost),
    offset: space.offset,
    lower: kept(lower),
    upper: kept(space.upper),
    integer: Uint8Array.from(origin, (column) => space.integer[column]),
    columnNames: columnNames && Array.from(origin, (column) => columnNames[column]),
  };
  const restore = (values: Float64Array, basic?: Uint8Array) => {
    // A removed column's bounds hold its value, and a removed row's slack is basic, unless a step says otherwise.
    const vertex = { values: lower.slice(), basic: new Uint8Array(columnCount + rowCount).fill(1, columnCount) };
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
  return Int32Array.from(kept);
}
