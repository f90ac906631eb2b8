/**
 * Solves a linear program to a verdict that its certificate has confirmed (`certificates.ts`).
 *
 * The sparse simplex proposes a status. If the certificate fails its check on the untouched model, the solve goes on by
 * other means: more careful settings from where it stopped, then from the start, then without scaling.
 *
 * Invariant: `optimal`, `infeasible` and `unbounded` come only from a check that passed. Anything else has a reason,
 * unless the clock stopped it.
 */
import type { Run, Status } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { untraced } from "../base/trace.js";
import { zeros } from "../kernels/heap.js";
import { hasCrossedLimits, provesInfeasible, provesOptimal, provesRay, solutionFault } from "./certificates.js";
import { type LinearModel, objectiveValue, roundAndClamp } from "./model.js";
import type { LpStatus, Relaxation } from "./relaxation.js";
import { solveInSlices } from "./slices.js";
import type { Vertex } from "./sparse/basis/saved.js";
import type { Care } from "./sparse/program.js";
import { SparseSimplex } from "./sparse/simplex.js";

/** The end of a solve, in the engine's terms: always minimising, and by number. */
export interface Outcome {
  readonly status: Status;
  readonly values?: Float64Array;
  readonly bound: number;
  /** Why no verdict was proved. */
  readonly reason?: string;
  /** What is less than certain about an `optimal`. */
  readonly warning?: string;
  readonly duals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  /** Where the simplex ended, for the next solve to start from. */
  readonly vertex?: Vertex;
}

export const STOPPED: Outcome = { status: "unknown", bound: -Infinity };
export const INFEASIBLE: Outcome = { status: "infeasible", bound: Infinity };

const FALLBACKS: readonly { readonly care: Care; readonly warm: boolean }[] = [
  { care: "careful", warm: true },
  { care: "careful", warm: false },
  { care: "unscaled", warm: false },
];

const ADVICE = "try units that bring the model's numbers closer together";
const UNSURE = `The answer is optimal within the usual tolerances, but rounding errors spoil a full proof; ${ADVICE}.`;

/** Pivots between looks at the clock are about this many, divided by the size of the model, and at most `LONGEST_SLICE`. */
const SLICE_WORK = 1e6;
const LONGEST_SLICE = 50;
/** A row adds as much to a pivot as this many entries do. */
const WORK_PER_ROW = 10;

/** Integrality is ignored, but for the check of the solution: a caller with integer columns fixes them first. */
export function* solveLp(model: LinearModel, run: Run, start?: Vertex): Steps<Outcome> {
  if (hasCrossedLimits(model)) return INFEASIBLE;
  let outcome = yield* attempt(model, run, "usual", start);
  for (const { care, warm } of FALLBACKS) {
    // An optimum in slight doubt is worth a few more pivots, but not a second solve.
    if (run.clock.stopped || (outcome.reason ?? (warm ? outcome.warning : undefined)) === undefined) break;
    const next = yield* untraced(run, attempt(model, run, care, warm ? outcome.vertex : undefined));
    if (next.status !== "unknown" && next.reason === undefined) outcome = next;
    else if (outcome.values === undefined) outcome = next;
  }
  return outcome;
}

function* attempt(model: LinearModel, run: Run, care: Care, start: Vertex | undefined): Steps<Outcome> {
  const lp = new SparseSimplex(model, run, care);
  try {
    if (start) lp.startAt(start);
    const status = yield* runToEnd(lp, model, run);
    if (lp.pivots > 0) run.statistics.simplex = "sparse";
    const vertex = lp.readVertex();
    const unproved = (why: string): Outcome => ({ ...STOPPED, vertex, reason: `${why}; ${ADVICE}` });
    switch (status) {
      case "paused":
        return { ...STOPPED, vertex };
      case "optimal":
        return checkOptimum(lp, model, vertex, unproved);
      case "infeasible":
        if (provesInfeasible(model, rowDuals(lp))) return { ...INFEASIBLE, vertex };
        return unproved("the model seems infeasible, but rounding errors spoil the proof");
      case "unbounded":
        if (provesRay(model, lp.readRay())) return yield* unboundedIfFeasible(model, run, vertex);
        return unproved("the model seems unbounded, but rounding errors spoil the proof");
      default:
        return unproved("the simplex met numerical trouble that it could not repair");
    }
  } finally {
    lp.release();
  }
}

function checkOptimum(lp: Relaxation, model: LinearModel, vertex: Vertex, unproved: (why: string) => Outcome): Outcome {
  const { integer } = model;
  const values = roundAndClamp(model, lp.values, zeros(model.columnCount));
  // Moving the values inside their bounds can break a row that they met.
  if (solutionFault(model, values) !== undefined) {
    for (let column = 0; column < values.length; column++) if (!integer[column]) values[column] = lp.values[column];
    const fault = solutionFault(model, values);
    if (fault !== undefined) return unproved(`the answer failed its check: ${fault}`);
  }
  const duals = rowDuals(lp);
  const proved = provesOptimal(model, values, duals);
  if (!proved && !provesOptimal(model, values, duals, true)) {
    return { ...unproved("rounding errors spoil the proof that the answer is optimal"), status: "feasible", values };
  }
  const reducedCosts = zeros(values.length);
  for (let column = 0; column < values.length; column++) reducedCosts[column] = lp.reducedCost(column);
  const warning = proved ? undefined : UNSURE;
  return { status: "optimal", values, bound: objectiveValue(model, values), warning, duals, reducedCosts, vertex };
}

/** A ray proves nothing without a point to start from. The simplex's own may be too far out to pass the check. */
function* unboundedIfFeasible(model: LinearModel, run: Run, vertex: Vertex): Steps<Outcome> {
  const unbounded: Outcome = { status: "unbounded", bound: -Infinity, vertex };
  if (solutionFault(model, vertex.values) === undefined) return unbounded;
  const search = yield* untraced(run, solveLp({ ...model, cost: new Float64Array(model.columnCount) }, run));
  return search.values ? unbounded : search;
}

function rowDuals(lp: Relaxation): Float64Array {
  const duals = zeros(lp.rowCount);
  for (let row = 0; row < duals.length; row++) duals[row] = lp.rowDual(row);
  return duals;
}

/** Solves a relaxation of this model and counts its pivots. Ends `paused` only if the clock has stopped. */
export function runToEnd(lp: Relaxation, model: LinearModel, run: Run): Steps<LpStatus> {
  const size = model.rowStart[model.rowCount] + WORK_PER_ROW * model.rowCount;
  const slice = Math.min(LONGEST_SLICE, Math.ceil(SLICE_WORK / size));
  return solveInSlices(run.clock, () => {
    const before = lp.pivots;
    const status = lp.solve(Infinity, slice);
    run.statistics.pivots += lp.pivots - before;
    if (status === "paused") run.report(Infinity, -Infinity);
    return status;
  });
}
