/**
 * Solving a linear program. Presolve and a first simplex run serve only to find a good basis. `solveLp` then
 * starts from it on the untouched model, usually with nothing left to do, and every status and price comes from there.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { untraced } from "../base/trace.js";
import { provesInfeasible } from "../lp/certificates.js";
import { createRelaxation, methodFor } from "../lp/create.js";
import type { LinearModel } from "../lp/model.js";
import type { Relaxation } from "../lp/relaxation.js";
import { INFEASIBLE, type Outcome, runToEnd, STOPPED, solveLp } from "../lp/solve.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import { refuteByPropagation } from "../lp/sparse/refutation.js";
import { SparseSimplex } from "../lp/sparse/simplex.js";
import { presolve } from "../mip/presolve/presolve.js";
import { tracePresolved } from "../mip/presolve/trace.js";

/**
 * Presolve's time grows with the entries, and the simplex's with the entries times the rows. Below this product, presolve
 * takes longer than the pivots that it saves.
 */
const PRESOLVE_FROM = 5e7;
/** On fewer rows the simplex finds a contradiction as soon as propagation would. */
const PROPAGATE_FROM_ROWS = 200;

/** If presolve finds no solution, the simplex is left to prove that. */
export function* solveContinuous(model: LinearModel, run: Run, start?: Vertex): Steps<Outcome> {
  if (start) return yield* solveLp(model, run, start);
  const { rowCount, rowStart } = model;
  if (rowCount >= PROPAGATE_FROM_ROWS && run.uses("presolve")) {
    const weights = refuteByPropagation(model, run);
    if (weights && provesInfeasible(model, weights)) {
      if (run.tracer) tracePresolved(run.tracer, undefined);
      return INFEASIBLE;
    }
  }
  const presolved = rowCount * rowStart[rowCount] >= PRESOLVE_FROM ? yield* presolve(model, run) : undefined;
  if (run.clock.stopped) return STOPPED;
  const reduced = presolved?.model ?? model;
  if (reduced === model && methodFor(model, run) === "sparse") return yield* solveLp(model, run);
  const lp = createRelaxation(reduced, run);
  let vertex: Vertex | undefined;
  try {
    const status = yield* runToEnd(lp, reduced, run);
    if (status === "paused") return STOPPED;
    if (lp instanceof SparseSimplex && status !== "failed") vertex = lp.readVertex();
    else if (status === "optimal") vertex = optimalVertex(lp);
  } finally {
    lp.release();
  }
  if (vertex && presolved) vertex = presolved.restore(vertex.values, vertex.basic);
  return yield* untraced(run, solveLp(model, run, vertex));
}

/** The rows that are not basic are those that the tableau rows of the basic columns combine. */
function optimalVertex(lp: Relaxation): Vertex {
  const { columnCount, rowCount } = lp;
  const basic = new Uint8Array(columnCount + rowCount).fill(1, columnCount);
  const rows = new Int32Array(rowCount);
  const weights = new Float64Array(rowCount);
  for (let column = 0; column < columnCount; column++) {
    const count = lp.tableauWeights(column, rows, weights);
    if (count >= 0) basic[column] = 1;
    for (let k = 0; k < count; k++) basic[columnCount + rows[k]] = 0;
  }
  return { values: lp.values.slice(), basic };
}
