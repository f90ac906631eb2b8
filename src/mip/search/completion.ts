/**
 * Completing a point: round its integer variables, hold them, and solve for the continuous ones.
 *
 * In a row such as x ≤ 1e9·y, a y of 1e-9 passes for 0 and yet lets x be 1. Fixing y by its bounds does not help, since the
 * simplex meets bounds only within a tolerance. So the held terms leave the rows and move to their limits, and the linear
 * program that remains has no big M in it.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { LAST_PLACE } from "../../base/tolerances.js";
import { type LinearModel, modelWith, RowList } from "../../lp/model.js";
import { solveLp } from "../../lp/solve.js";
import type { SearchContext } from "../plugins.js";

interface Completion {
  readonly values?: Float64Array;
  /** No solution with these integer values is better: Infinity if there is none, −Infinity if nothing is known. */
  readonly bound: number;
}

/** The best point that has the integer values of `point`, rounded. An integer variable with no finite value stays free. */
export function* complete(model: LinearModel, point: Float64Array, run: Run): Steps<Completion> {
  const held = (bound: number, j: number) =>
    model.integer[j] && Number.isFinite(point[j])
      ? Math.min(model.upper[j], Math.max(model.lower[j], Math.round(point[j])))
      : bound;
  const rest = withoutFixedTerms({ ...model, lower: model.lower.map(held), upper: model.upper.map(held) });
  const { status, values, bound } = yield* run.subSolve({}, (inner) => solveLp(relaxed(rest), inner));
  return { values, bound: status === "infeasible" ? Infinity : status === "optimal" ? bound : -Infinity };
}

/** The model without its integrality. */
export function relaxed(model: LinearModel): LinearModel {
  return modelWith(model, { integer: new Uint8Array(model.columnCount) });
}

/** A general model's `Strategy.secondOpinion`. Once every integer variable is fixed, the completion solves the node. */
export function* completeNode(search: SearchContext): Steps<number> {
  const { model, lp, run } = search;
  const isLeaf = model.integer.every((integer, j) => !integer || lp.lower[j] === lp.upper[j]);
  const point = lp.values.map((value, j) => Math.min(lp.upper[j], Math.max(lp.lower[j], value || 0)));
  const { values, bound } = yield* complete(model, point, run);
  if (values) search.offer(values, "relaxation");
  return isLeaf ? bound : -Infinity;
}

/** The same columns and solutions, with the terms of the fixed integer columns moved to the rows' limits. */
function withoutFixedTerms(model: LinearModel): LinearModel {
  const { rowStart, rowColumn, rowValue, lower, upper, integer } = model;
  const rows = new RowList();
  for (let row = 0; row < model.rowCount; row++) {
    // Integral terms add up exactly, and are kept apart so that they round no others away.
    let exact = 0;
    let decimal = 0;
    let error = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = rowColumn[k];
      const term = rowValue[k] * lower[column];
      if (!integer[column] || lower[column] !== upper[column]) rows.push(column, rowValue[k]);
      else if (Number.isInteger(rowValue[k]) && Number.isSafeInteger(exact + term)) exact += term;
      else {
        decimal += term;
        error += (LAST_PLACE / 2) * Math.abs(term);
      }
    }
    rows.close(model.rowLower[row] - exact - decimal - error, model.rowUpper[row] - exact - decimal + error);
  }
  return modelWith(model, { ...rows.build(), rowNames: model.rowNames });
}
