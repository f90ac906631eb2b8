/** Adding rows to a model, which is never changed in place: a restart's cuts, probing's equations, or lazy rows. */
import { type LinearModel, modelWith, type RowList } from "../../lp/model.js";

/** The model with further rows after its own. */
export function withRows(model: LinearModel, list: RowList): LinearModel {
  const extra = list.build();
  const entries = model.rowStart[model.rowCount];
  return modelWith(model, {
    rowCount: model.rowCount + extra.rowCount,
    rowLower: joined(Float64Array, model.rowLower, extra.rowLower),
    rowUpper: joined(Float64Array, model.rowUpper, extra.rowUpper),
    rowStart: joined(
      Int32Array,
      model.rowStart.subarray(0, model.rowCount),
      extra.rowStart.map((start) => start + entries),
    ),
    rowColumn: joined(Int32Array, model.rowColumn.subarray(0, entries), extra.rowColumn),
    rowValue: joined(Float64Array, model.rowValue.subarray(0, entries), extra.rowValue),
    rowNames: model.rowNames?.concat(extra.rowNames),
  });
}

function joined<T extends Int32Array | Float64Array>(
  Kind: new (length: number) => T,
  first: ArrayLike<number>,
  second: ArrayLike<number>,
): T {
  const both = new Kind(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
