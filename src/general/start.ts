/** Turns values that a user or an earlier solve suggests into something that a solve can start from. */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { readNumber, readObject } from "../base/values.js";
import { solutionFault } from "../lp/certificates.js";
import type { LinearModel, NamedModel } from "../lp/model.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import { solveMip } from "../mip/solve.js";
import { FINITE, findNamed } from "./validate.js";

/** Nodes that the search for the rest of a start may take. */
export const COMPLETION_NODES = 200;
/** A value this near a limit is taken to lie on it. */
const NEAR = 1e-7;

/** The values by column, with NaN where none is given. */
export function readStart(model: NamedModel, start: unknown): Float64Array {
  const given = readObject(start, "an object that maps variables' names to values", { field: "start" });
  const columnOf = new Map(model.columnNames.map((name, column) => [name, column]));
  const values = new Float64Array(model.columnCount).fill(Number.NaN);
  for (const [name, value] of Object.entries(given)) {
    values[findNamed(name, columnOf, "variable", "start")] = readNumber(value, FINITE, { field: `start.${name}` });
  }
  return values;
}

/** A solution that has the suggested values of the integer variables, or undefined if a short search finds none. */
export function* completeStart(model: LinearModel, suggested: Float64Array, run: Run): Steps<Float64Array | undefined> {
  const values = suggested.map((value, column) => (model.integer[column] ? Math.round(value) : value));
  if (solutionFault(model, values) === undefined) return values;
  const completed = yield* run.subSolve({ nodeLimit: COMPLETION_NODES }, (inner) =>
    solveMip(withIntegersHeld(model, values), inner),
  );
  return completed.values;
}

/** The model with each integer variable held at its suggested value, unless that is NaN. */
export function withIntegersHeld(model: LinearModel, suggested: Float64Array): LinearModel {
  const held = (column: number) => model.integer[column] === 1 && !Number.isNaN(suggested[column]);
  const lower = model.lower.map((bound, j) => (held(j) ? Math.max(bound, Math.round(suggested[j])) : bound));
  const upper = model.upper.map((bound, j) => (held(j) ? Math.min(bound, Math.round(suggested[j])) : bound));
  return { ...model, lower, upper };
}

/** A guess at the basis behind a point: whatever lies strictly between its limits. */
export function vertexNear(model: LinearModel, suggested: Float64Array): Vertex {
  const { columnCount, rowCount, rowStart, rowColumn, rowValue, lower, upper } = model;
  const inside = (value: number, least: number, most: number) => Number(value > least + NEAR && value < most - NEAR);
  const values = suggested.map((value, column) => Math.max(lower[column], Math.min(upper[column], value || 0)));
  const basic = new Uint8Array(columnCount + rowCount);
  for (let column = 0; column < columnCount; column++)
    basic[column] = inside(values[column], lower[column], upper[column]);
  for (let row = 0; row < rowCount; row++) {
    let activity = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) activity += rowValue[k] * values[rowColumn[k]];
    basic[columnCount + row] = inside(activity, model.rowLower[row], model.rowUpper[row]);
  }
  return { values, basic };
}
