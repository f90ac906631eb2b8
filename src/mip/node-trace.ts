/** The trace events that describe a node. Called only while a solve is traced. */
import { finiteOrNull, type Tracer } from "../base/trace.js";
import { columnName, Row } from "../lp/model.js";
import type { SearchContext } from "./plugins.js";

/** `column` is the one last branched on, or −1 at a root. */
export function traceOpening(
  tracer: Tracer,
  search: SearchContext,
  node: number,
  parent: number,
  column: number,
): void {
  const { lower, upper } = search.lp;
  if (column < 0) {
    tracer.emit({ type: "node", node, parent: null, variable: null, lower: null, upper: null });
    return;
  }
  const variable = columnName(search.model, column);
  tracer.emit({
    type: "node",
    node,
    parent,
    variable,
    lower: finiteOrNull(lower[column]),
    upper: finiteOrNull(upper[column]),
  });
}

export function traceRelaxation(tracer: Tracer, search: SearchContext, node: number, bound: number): void {
  const { lp, model } = search;
  const values: [string, number][] = [];
  lp.values.forEach((value, column) => {
    if (value !== 0) values.push([columnName(model, column), value]);
  });
  const row = new Row(model.columnCount);
  const tight: string[] = [];
  for (let index = 0; index < lp.rowCount; index++) {
    if (lp.rowDual(index) === 0) continue;
    lp.readRow(index, row);
    tight.push(row.name || model.rowNames?.[index] || `row ${index + 1}`);
  }
  tracer.emit({ type: "relaxed", node, bound, values, tight });
}
