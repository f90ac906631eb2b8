/** The trace events that describe a search, in its model's names. Called only while a solve is traced. */
import { finiteOrNull, type TracedBounds, type TracedModel, type TracedValues, type Tracer } from "../../base/trace.js";
import { columnName, type LinearModel, Row } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";

/** A point's values other than 0, by name. */
function namedValues(model: LinearModel, values: Float64Array): TracedValues {
  const named: [string, number][] = [];
  for (let column = 0; column < model.columnCount; column++) {
    if (values[column] !== 0) named.push([columnName(model, column), values[column]]);
  }
  return named;
}

export function tracedBounds(name: string, lower: number, upper: number): TracedBounds {
  return { name, lower: finiteOrNull(lower), upper: finiteOrNull(upper) };
}

export function tracedModel(model: LinearModel): TracedModel {
  const { rowStart, rowColumn, rowValue } = model;
  return {
    objective: namedValues(model, model.cost),
    constant: model.offset,
    variables: Array.from(model.integer, (integer, column) => ({
      ...tracedBounds(columnName(model, column), model.lower[column], model.upper[column]),
      integer: integer === 1,
    })),
    rows: Array.from(model.rowLower, (lower, row) => ({
      ...tracedBounds(model.rowNames?.[row] || `row ${row + 1}`, lower, model.rowUpper[row]),
      terms: Array.from(
        rowColumn.subarray(rowStart[row], rowStart[row + 1]),
        (column, k) => [columnName(model, column), rowValue[rowStart[row] + k]] as const,
      ),
    })),
  };
}

/** `outside` bounds the solutions that the model leaves out. `scenarios` are those kept, if some were dropped. */
export function traceRound(
  tracer: Tracer,
  model: LinearModel,
  cutoff: number,
  outside = Infinity,
  scenarios?: Int32Array,
): void {
  tracer.emit({
    type: "round",
    free: Array.from({ length: model.columnCount }, (_, column) => columnName(model, column)),
    held: model.held ?? [],
    cutoff: finiteOrNull(cutoff),
    outside: finiteOrNull(outside),
    ...(scenarios && { scenarios: [...scenarios] }),
  });
}

export function traceIncumbent(
  tracer: Tracer,
  model: LinearModel,
  values: Float64Array,
  objective: number,
  source: string,
): void {
  tracer.emit({ type: "answer", objective, source, values: [...(model.held ?? []), ...namedValues(model, values)] });
}

/** `column` is the one last branched on, or −1 at a root. */
export function traceOpening(
  tracer: Tracer,
  search: SearchContext,
  node: number,
  parent: number,
  column: number,
): void {
  const { model, lp } = search;
  if (column < 0) tracer.emit({ type: "node", node, parent: null, variable: null, lower: null, upper: null });
  else {
    const { name, lower, upper } = tracedBounds(columnName(model, column), lp.lower[column], lp.upper[column]);
    tracer.emit({ type: "node", node, parent, variable: name, lower, upper });
  }
}

export function traceRelaxation(tracer: Tracer, search: SearchContext, node: number, bound: number): void {
  const { lp, model } = search;
  const row = new Row(model.columnCount);
  const tight: string[] = [];
  for (let index = 0; index < lp.rowCount; index++) {
    if (lp.rowDual(index) === 0) continue;
    lp.readRow(index, row);
    tight.push(row.name || model.rowNames?.[index] || `row ${index + 1}`);
  }
  tracer.emit({ type: "relaxed", node, bound, values: namedValues(model, lp.values), tight });
}
