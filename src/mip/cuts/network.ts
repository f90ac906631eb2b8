/**
 * Finds a flow network in a model's rows.
 *
 * A node is a row that reads: flow in − flow out ≥ demand. A supply is a negative demand. A column that enters one such
 * row and leaves another is an arc between them. Any other term is an arc from or to the outside, so every row can be
 * read this way, and the only question is how to scale the rows so that many columns cancel in pairs.
 *
 * Invariant: every solution of the model, with each column measured from its lower bound, is a flow that meets the demands.
 */
import { SUM_ROUNDING } from "../../base/tolerances.js";
import type { LinearModel } from "../../lp/model.js";

/** The tail of an arc that comes from no node. */
export const OUTSIDE = -1;

/** A row is not scaled beyond this, or its inverse, to make a column cancel. */
const LARGEST_SCALE = 1e6;

/** Its flow is size × (column − the column's lower bound). */
export interface Arc {
  readonly column: number;
  readonly size: number;
  readonly tail: number;
  readonly head: number;
}

export interface FlowNode {
  /** −Infinity where the supply has no limit. */
  readonly demand: number;
  readonly entering: Arc[];
}

/** Reversing every arc and demand gives a network too, with other cuts, so there are two. */
export function flowNetworks(model: LinearModel): FlowNode[][] {
  const { rows, ends } = chooseRows(model);
  const scales = scaleRows(model, rows, ends);
  return [1, -1].map((sign) => rows.map((_, node) => readNode(model, rows, ends, scales, node, sign)));
}

/** Each column's entries in the chosen rows, at most two: places 2 × column and the next. A missing one has node −1. */
interface Ends {
  readonly node: Int32Array;
  readonly value: Float64Array;
}

/** Equations go first, as they are the likely balances. A row is left out if it would put a continuous column in three. */
function chooseRows(model: LinearModel): { rows: number[]; ends: Ends } {
  const { rowStart, rowColumn, rowValue, integer, lower } = model;
  const ends = { node: new Int32Array(2 * model.columnCount).fill(-1), value: new Float64Array(2 * model.columnCount) };
  const rows: number[] = [];
  for (const equations of [true, false]) {
    for (let row = 0; row < model.rowCount; row++) {
      if ((model.rowLower[row] === model.rowUpper[row]) !== equations) continue;
      const first = rowStart[row];
      const end = rowStart[row + 1];
      let continuous = 0;
      let fits = true;
      for (let k = first; fits && k < end; k++) {
        const column = rowColumn[k];
        if (!integer[column]) continuous++;
        fits = lower[column] > -Infinity && (integer[column] === 1 || ends.node[2 * column + 1] < 0);
      }
      const isVariableBound = end - first === 2 && continuous === 1 && !equations;
      if (!fits || continuous === 0 || isVariableBound) continue;
      for (let k = first; k < end; k++) {
        const place = 2 * rowColumn[k] + (ends.node[2 * rowColumn[k]] < 0 ? 0 : 1);
        if (ends.node[place] >= 0) continue;
        ends.node[place] = rows.length;
        ends.value[place] = rowValue[k];
      }
      rows.push(row);
    }
  }
  return { rows, ends };
}

/** The place of a column's other end, or −1 if it has none or this node is not one of its ends. */
function otherEnd({ node: nodes }: Ends, column: number, node: number): number {
  const place = nodes[2 * column] === node ? 2 * column + 1 : nodes[2 * column + 1] === node ? 2 * column : -1;
  return place >= 0 && nodes[place] >= 0 ? place : -1;
}

/** Breadth first: each row is scaled so that the column by which it was reached cancels. */
function scaleRows(model: LinearModel, rows: readonly number[], ends: Ends): Float64Array {
  const { rowStart, rowColumn, rowValue, integer } = model;
  const scales = new Float64Array(rows.length);
  for (let first = 0; first < rows.length; first++) {
    if (scales[first] !== 0) continue;
    scales[first] = 1;
    const queue = [first];
    for (const node of queue) {
      for (let k = rowStart[rows[node]]; k < rowStart[rows[node] + 1]; k++) {
        const place = otherEnd(ends, rowColumn[k], node);
        if (
          place < 0 ||
          scales[ends.node[place]] !== 0 ||
          (integer[rowColumn[k]] && !isEquation(model, rows[ends.node[place]]))
        )
          continue;
        const scale = (-scales[node] * rowValue[k]) / ends.value[place];
        if (Math.abs(scale) > LARGEST_SCALE || Math.abs(scale) * LARGEST_SCALE < 1) continue;
        scales[ends.node[place]] = scale;
        queue.push(ends.node[place]);
      }
    }
  }
  return scales;
}

function isEquation(model: LinearModel, row: number): boolean {
  return model.rowLower[row] === model.rowUpper[row];
}

function readNode(
  model: LinearModel,
  rows: readonly number[],
  ends: Ends,
  scales: Float64Array,
  node: number,
  sign: number,
): FlowNode {
  const { rowStart, rowColumn, rowValue, lower } = model;
  const row = rows[node];
  const scale = sign * scales[node];
  let demand = scale * (scale > 0 ? model.rowLower[row] : model.rowUpper[row]);
  let shifted = 0;
  const entering: Arc[] = [];
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    const column = rowColumn[k];
    const size = scale * rowValue[k];
    demand -= size * lower[column];
    shifted += Math.abs(size * lower[column]);
    if (size < 0) continue;
    const place = otherEnd(ends, column, node);
    const leaving = place < 0 ? 0 : -sign * scales[ends.node[place]] * ends.value[place];
    const tail = Math.abs(leaving - size) <= SUM_ROUNDING * size ? ends.node[place] : OUTSIDE;
    entering.push({ column, size, tail, head: node });
  }
  return { demand: demand - SUM_ROUNDING * shifted, entering };
}
