/**
 * Solves a general mixed-integer model: presolve, a plain search that ends an easy model, the main search with cuts and
 * heuristics, restarts while they shrink the model, and a check of the solution.
 *
 * Invariant: a solution is reported only after it has passed on the untouched model, and `optimal` only if the bound
 * closes the gap to that solution. If a finished search leaves the gap open, rounding errors are to blame, and a
 * second search runs without presolve, propagation or cuts. A short one of that kind also tests `infeasible`.
 */
import type { Run, Status } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { FEASIBILITY } from "../base/tolerances.js";
import { hasCrossedLimits } from "../lp/certificates.js";
import { createRelaxation } from "../lp/create.js";
import { firstBrokenRow, type LinearModel, modelWith } from "../lp/model.js";
import type { Pseudocosts } from "./branching/pseudocosts.js";
import { workersFor } from "./parallel/workers.js";
import type { Extension } from "./plugins.js";
import { chain, type Presolved, unchanged } from "./presolve/postsolve.js";
import { presolve } from "./presolve/presolve.js";
import { gapClosed, reportedBound, roundUpToStep } from "./search/cutoff.js";
import { Incumbent } from "./search/incumbent.js";
import { Restart } from "./search/restart.js";
import { Search } from "./search/search.js";
import { traceIncumbent, traceRound } from "./search/trace.js";
import { generalStrategy, type Role } from "./strategy.js";

interface MipResult {
  readonly status: Status;
  readonly values?: Float64Array;
  /** Infinity without a solution. */
  readonly objective: number;
  /** No solution is better. Infinity if there is none, and −Infinity if nothing is known. */
  readonly bound: number;
  /** Why a solve that no limit stopped proved nothing. */
  readonly reason?: string;
}

/** A search as it is sent to a worker. */
export interface GeneralJob {
  readonly kind: "general";
  readonly model: LinearModel;
}

/** Each restart shrinks the model by a tenth or more, and costs a presolve and a root. */
const MOST_RESTARTS = 6;
/** Where rounding has wrongly emptied a model, a plain search nearly always finds a solution this soon. */
const REFUTING_NODES = 100;
const NUMERICAL_TROUBLE = "rounding errors kept the search from a proof; try scaling the model's rows and columns";

/** `start` is a solution to begin from. Its continuous values are found afresh if it breaks a row. */
export function* solveMip(
  stated: LinearModel,
  run: Run,
  start?: Float64Array,
  extension?: Extension,
): Steps<MipResult> {
  const model = withIntegralBounds(stated);
  const incumbent = new Incumbent(model);
  let bound = Infinity;
  if (!hasCrossedLimits(model)) {
    if (start) yield* incumbent.repair(start, run);
    if (incumbent.values && run.tracer)
      traceIncumbent(run.tracer, model, incumbent.values, incumbent.objective, "start");
    let attempt = new Attempt(incumbent, run, false, extension);
    yield* attempt.solve();
    const refuted =
      attempt.bound === Infinity && !incumbent.values && (yield* findsSolutionCarefully(incumbent, run, extension));
    if (refuted || (!attempt.settled && !run.clock.stopped)) {
      attempt = new Attempt(incumbent, run, true, extension);
      yield* attempt.solve();
    }
    if (attempt.unbounded) return yield* unboundedOrInfeasible(incumbent, run);
    bound = attempt.bound;
  }
  const { values, objective } = incumbent;
  bound = reportedBound(objective, bound);
  if (gapClosed(objective, bound, run.gap)) return { status: "optimal", values, objective, bound };
  if (bound === Infinity) return { status: "infeasible", objective, bound };
  const reason = run.clock.stopped ? undefined : NUMERICAL_TROUBLE;
  return { status: values ? "feasible" : "unknown", values, objective, bound, reason };
}

/** No check on the untouched model can confirm that there is no solution, but a short search there can refute it. */
function* findsSolutionCarefully(incumbent: Incumbent, run: Run, extension?: Extension): Steps<boolean> {
  if (run.clock.stopped) return false;
  yield* run.subSolve({ nodeLimit: REFUTING_NODES }, (inner) => new Attempt(incumbent, inner, true, extension).solve());
  return incumbent.values !== undefined;
}

function withIntegralBounds(model: LinearModel): LinearModel {
  const { integer } = model;
  const lower = model.lower.map((bound, j) => (integer[j] ? Math.ceil(bound - FEASIBILITY) + 0 : bound));
  const upper = model.upper.map((bound, j) => (integer[j] ? Math.floor(bound + FEASIBILITY) : bound));
  return modelWith(model, { lower, upper });
}

/** With rational data and an unbounded relaxation, one solution is enough to make the model unbounded (Meyer, 1974). */
function* unboundedOrInfeasible({ model, values }: Incumbent, run: Run): Steps<MipResult> {
  const unbounded: MipResult = { status: "unbounded", objective: Infinity, bound: -Infinity };
  if (values) return unbounded;
  const unknown: MipResult = { ...unbounded, status: "unknown" };
  if (model.cost.every((cost) => cost === 0)) return { ...unknown, reason: NUMERICAL_TROUBLE };
  const costless = { ...model, cost: new Float64Array(model.columnCount), offset: 0 };
  const found = yield* run.subSolve({}, (inner) => solveMip(costless, inner));
  if (found.status === "unknown" && run.statistics.nodes >= run.nodeLimit) run.clock.stop("nodes");
  if (found.values) return unbounded;
  return found.status === "infeasible" ? found : { ...unknown, reason: found.reason };
}

/** One go at the whole model, with its restarts. */
class Attempt {
  bound = -Infinity;
  unbounded = false;
  /** The least bound of what restarts have left behind. */
  private discarded = Infinity;
  private pseudocosts: Pseudocosts | undefined = undefined;

  constructor(
    private readonly incumbent: Incumbent,
    private readonly run: Run,
    private readonly careful: boolean,
    private readonly extension: Extension | undefined,
  ) {}

  /** Whether the model is searched as it stands: with no presolve or restart, and on this thread. */
  private get asStated(): boolean {
    return this.careful || this.extension !== undefined;
  }

  get settled(): boolean {
    const { objective } = this.incumbent;
    // A ray counts only on the untouched model, where the simplex has checked it.
    if (this.unbounded) return this.asStated;
    if (objective === Infinity) return this.bound === Infinity;
    // A checked solution may use its tolerance to beat the bound a little. A bound that it beats by more is false.
    const leeway = Math.max(FEASIBILITY, this.run.gap) * Math.max(1, Math.abs(objective));
    if (this.bound - objective > leeway) return false;
    return gapClosed(objective, this.bound, this.run.gap);
  }

  *solve(): Steps<void> {
    const { run, incumbent } = this;
    let presolved = this.asStated ? unchanged(incumbent.model) : yield* presolve(incumbent.model, run);
    const restarting = !this.asStated && run.uses("restart");
    let role: Role = this.careful ? "careful" : restarting ? "plain" : "main";
    let basis: Uint8Array | undefined;
    for (let restarts = 0; presolved && presolved.model.columnCount > 0; restarts++) {
      if (run.clock.stopped) return;
      const mayRestart: boolean = role === "plain" || (restarting && restarts < MOST_RESTARTS && run.uses("presolve"));
      const restart: Restart | undefined = mayRestart ? new Restart(role === "plain") : undefined;
      yield* this.search(presolved, role, basis, restart);
      if (restart?.next === undefined || run.clock.stopped) return;
      run.credit("restart", 1);
      const { model } = restart.next;
      const next: Presolved | undefined = model === presolved.model ? unchanged(model) : yield* presolve(model, run);
      this.pseudocosts = next && this.pseudocosts?.select(next.origin);
      presolved = next && chain(presolved, next);
      basis = restart.next.basis;
      role = role === "plain" ? "main" : "restarted";
    }
    if (presolved) yield* incumbent.repair(presolved.restore(new Float64Array(0)).values, run);
    const empty = presolved === undefined || firstBrokenRow(presolved.model, new Float64Array(0)) >= 0;
    this.raiseBound(presolved && !empty ? presolved.model.offset : Infinity);
  }

  private *search(
    { model, origin, restore }: Presolved,
    role: Role,
    basis: Uint8Array | undefined,
    restart: Restart | undefined,
  ): Steps<void> {
    const { run, incumbent } = this;
    const { values } = incumbent;
    const guide = values && Float64Array.from(origin, (column) => values[column]);
    const own = generalStrategy(model, run, { role, guide, watch: restart, hiddenRows: this.extension !== undefined });
    const strategy = this.extension?.(own) ?? own;
    const lp = createRelaxation(model, run);
    if (basis) lp.loadBasis(basis);
    const workers = this.asStated || role === "plain" ? undefined : workersFor(run);
    try {
      let seen = Infinity;
      const onUpdate = () => {
        if (search.best && search.bestObjective < seen) incumbent.consider(restore(search.best).values);
        seen = search.bestObjective;
        this.raiseBound(search.bound);
        run.report(incumbent.objective, this.bound);
      };
      const search: Search = new Search(model, lp, strategy, run, { onUpdate, pseudocosts: this.pseudocosts });
      if (values) search.beat(incumbent.objective);
      run.statistics.simplex = lp.kind;
      if (run.tracer) traceRound(run.tracer, model, search.cutoff);
      const job: GeneralJob = { kind: "general", model };
      yield* workers ? workers.solve(search, () => job) : search.solve();
      if (search.best) yield* incumbent.repair(restore(search.best).values, run);
      this.unbounded = search.unbounded;
      this.pseudocosts = search.pseudocosts;
      if (restart?.next === undefined) return;
      const leftBehind = roundUpToStep(search.cutoff, model.offset, strategy.objectiveStep ?? 0);
      this.discarded = Math.min(this.discarded, leftBehind);
    } finally {
      workers?.dismiss();
      lp.release();
    }
  }

  private raiseBound(ofTheRest: number): void {
    this.bound = Math.max(this.bound, Math.min(ofTheRest, this.discarded));
  }
}
