/**
 * Solving a linear program. Presolve and a first simplex run serve only to find a good basis. The sparse simplex then
 * starts from it on the untouched model, usually with nothing left to do, and every status and price comes from there.
 * If that fails, or its answer fails the check, it runs again with tighter settings: from where it stopped, then cold.
 */
import type { Run, Status } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { createRelaxation } from "../lp/create.js";
import { type LinearModel, objectiveValue } from "../lp/model.js";
import type { LpStatus, Relaxation } from "../lp/relaxation.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import { SparseSimplex } from "../lp/sparse/simplex.js";
import { presolve } from "../mip/presolve/presolve.js";
import { pricesAgree, solutionFault, tidied } from "./check.js";

/** The end of a solve, in the engine's terms: always minimising, and by number. */
export interface Outcome {
  readonly status: Status;
  readonly values?: Float64Array;
  readonly bound: number;
  readonly reason?: string;
  readonly duals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  /** Where the simplex ended, for the next solve to start from. */
  readonly vertex?: Vertex;
}

/** Pivots between looks at the clock are about this many, divided by the size of the model. */
const SLICE_WORK = 1e6;
/** On fewer rows presolve takes longer than the pivots that it saves. */
const PRESOLVE_FROM_ROWS = 2000;
const STOPPED: Outcome = { status: "unknown", bound: -Infinity };

export function* solveLp(model: LinearModel, run: Run, start?: Vertex): Steps<Outcome> {
  let outcome = yield* start ? attempt(startedAt(start, model, run, false), model, run) : solveCold(model, run);
  for (const vertex of [outcome.vertex, undefined]) {
    if (outcome.reason === undefined || run.clock.stopped) break;
    const next = yield* attempt(startedAt(vertex, model, run, true), model, run);
    if (next.reason === undefined || outcome.values === undefined) outcome = next;
  }
  return outcome;
}

function startedAt(vertex: Vertex | undefined, model: LinearModel, run: Run, careful: boolean): SparseSimplex {
  const lp = new SparseSimplex(model, run, careful);
  if (vertex) lp.startAt(vertex);
  return lp;
}

/** If presolve finds no answer, the simplex is left to prove that. */
function* solveCold(model: LinearModel, run: Run): Steps<Outcome> {
  const presolved = model.rowCount >= PRESOLVE_FROM_ROWS ? yield* presolve(model, run) : undefined;
  if (run.clock.stopped) return STOPPED;
  const reduced = presolved?.model ?? model;
  const lp = createRelaxation(reduced, run);
  if (reduced === model && lp instanceof SparseSimplex) return yield* attempt(lp, model, run);
  let vertex: Vertex | undefined;
  try {
    const status = yield* solveInSlices(lp, reduced, run);
    if (status === "paused") return STOPPED;
    if (lp instanceof SparseSimplex && status !== "failed") vertex = lp.readVertex();
    else if (status === "optimal") vertex = optimalVertex(lp);
  } finally {
    lp.release();
  }
  if (vertex && presolved) vertex = presolved.restore(vertex.values, vertex.basic);
  return yield* attempt(startedAt(vertex, model, run, false), model, run);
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

/** An outcome with a reason is one that a more careful attempt might better. */
function* attempt(lp: SparseSimplex, model: LinearModel, run: Run): Steps<Outcome> {
  const status = yield* solveInSlices(lp, model, run);
  if (lp.pivots > 0) run.statistics.simplex = "sparse";
  const vertex = lp.readVertex();
  const unknown = { ...STOPPED, vertex };
  if (status === "paused") return unknown;
  if (status === "infeasible") return { status, bound: Infinity, vertex };
  if (status === "unbounded") {
    // A ray proves nothing without a point to start from, and this vertex may be too far out to pass the check.
    const search = yield* solveLp({ ...model, cost: new Float64Array(model.columnCount) }, run);
    return search.values ? { ...search, status, values: undefined, reason: undefined } : search;
  }
  if (status !== "optimal") return { ...unknown, reason: "the simplex met numerical trouble that it could not repair" };
  const values = tidied(model, lp.values);
  const fault = solutionFault(model, values);
  if (fault !== undefined) return { ...unknown, reason: `the answer failed its check: ${fault}` };
  const duals = model.rowLower.map((_, row) => lp.rowDual(row));
  if (!pricesAgree(model, values, duals)) {
    return {
      ...unknown,
      status: "feasible",
      values,
      reason: "rounding errors spoil the proof that the answer is optimal",
    };
  }
  const reducedCosts = model.cost.map((_, column) => lp.reducedCost(column));
  return { status, values, bound: objectiveValue(model, values), duals, reducedCosts, vertex };
}

/** Ends `paused` if the clock has stopped. */
function* solveInSlices(lp: Relaxation, model: LinearModel, run: Run): Steps<LpStatus> {
  const { clock, statistics } = run;
  const slice = Math.ceil(SLICE_WORK / (model.rowStart[model.rowCount] + 10 * model.rowCount + SLICE_WORK / 50));
  for (;;) {
    if (clock.due()) {
      yield;
      if (clock.stopped) return "paused";
    }
    const before = lp.pivots;
    const status = lp.solve(Infinity, slice);
    statistics.pivots += lp.pivots - before;
    if (status !== "paused") return status;
    run.report(Infinity, -Infinity);
  }
}
