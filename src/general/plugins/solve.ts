/**
 * Solving a general model with a user's plug-ins, by row generation (Dantzig, Fulkerson and Johnson, 1954).
 *
 * The listed rows and any of the lazy ones make a relaxation of the user's model. So its bound is true, and so is its
 * `infeasible`; its solution counts once every plug-in accepts it; and its `unbounded` proves nothing. A search finds
 * lazy rows as it goes, and usually ends the matter at once. A linear program is solved again after each refusal.
 *
 * Invariant: the solution returned is one that the plug-ins have accepted, whatever the engine found.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { LinearModel, NamedModel } from "../../lp/model.js";
import type { Outcome } from "../../lp/solve.js";
import type { Vertex } from "../../lp/sparse/basis/saved.js";
import { withRows } from "../../mip/cuts/append.js";
import type { Extension } from "../../mip/plugins.js";
import { solveMip } from "../../mip/solve.js";
import { solveContinuous } from "../continuous.js";
import { COMPLETION_NODES, withIntegersHeld } from "../start.js";
import { Caller } from "./caller.js";
import type { Plugin } from "./plugin.js";
import { creditName, PluginRows } from "./rows.js";
import { pluginExtension } from "./techniques.js";

/** Boxes in which an unbounded relaxation is solved, to get candidates. In a larger one, rounding would swamp them. */
const BOX_SIZES = [1e3, 1e6, 1e9];
const NO_BOUND =
  "no lazy row bounds the objective, even for values of 1e9, so the model may be unbounded; give its variables bounds";
const CONTRADICTION = "the plug-ins accepted an answer that their own rows rule out";

export class PluginSolver {
  private readonly caller: Caller;
  private readonly rows: PluginRows;
  private readonly mixed: boolean;

  /** `model` is minimised. */
  constructor(
    private readonly model: NamedModel,
    private readonly run: Run,
    plugins: readonly Plugin[],
  ) {
    this.caller = new Caller(model, plugins);
    this.rows = new PluginRows(this.caller, run);
    this.mixed = model.integer.includes(1);
    for (const plugin of plugins) run.credit(creditName(plugin), 0);
  }

  /** Seeks a solution with the suggested values of the integer variables, of which NaN is none. False if it finds none. */
  *tryStart(suggested: Float64Array): Steps<boolean> {
    const { model, rows } = this;
    if (rows.complete(suggested)) return true;
    yield* this.explore(withIntegersHeld(model, suggested), COMPLETION_NODES);
    return rows.best !== undefined;
  }

  *solve(vertex?: Vertex): Steps<Outcome> {
    const { model, run, rows } = this;
    if (rows.best) run.report(rows.bestObjective, -Infinity);
    const extension = pluginExtension(this.caller, rows);
    let outcome = yield* this.generateRows(model, run, extension, vertex);
    if (this.caller.having("lazyRows").length === 0) return outcome;
    for (const size of BOX_SIZES) {
      if (outcome.status !== "unbounded") return outcome;
      yield* this.explore(boxed(model, size), Infinity);
      outcome = yield* this.generateRows(model, run, extension);
    }
    return outcome.status === "unbounded" ? this.unproved(-Infinity, NO_BOUND) : outcome;
  }

  /** Solves a part of the model for the lazy rows and the solutions that it brings to light. Its bound says nothing. */
  private *explore(part: LinearModel, nodeLimit: number): Steps<void> {
    const judged: Extension = (strategy) => ({ ...strategy, lazy: this.rows });
    yield* this.run.subSolve({ nodeLimit }, (inner) => this.generateRows(part, inner, judged, undefined, false));
  }

  private *generateRows(
    model: LinearModel,
    run: Run,
    extension: Extension,
    start?: Vertex,
    isWholeModel = true,
  ): Steps<Outcome> {
    const { rows } = this;
    let vertex = start;
    let bound = -Infinity;
    for (;;) {
      const known = rows.lazyCount;
      const listed = withRows(model, rows.lazyRows());
      const outcome: Outcome = this.mixed
        ? yield* solveMip(listed, run, isWholeModel ? rows.best : undefined, extension)
        : yield* solveContinuous(listed, run, vertex && withBasicSlacks(vertex, listed));
      if (outcome.status === "infeasible" && isWholeModel && rows.best) return this.unproved(bound, CONTRADICTION);
      if (outcome.status === "infeasible" || outcome.status === "unbounded") return outcome;
      bound = Math.max(bound, outcome.bound);
      if (outcome.values && rows.complete(outcome.values)) return { ...outcome, bound };
      if (!outcome.values || run.clock.stopped || rows.lazyCount === known) return this.unproved(bound, outcome.reason);
      vertex = outcome.vertex;
      if (run.clock.due()) yield;
    }
  }

  private unproved(bound: number, reason: string | undefined): Outcome {
    const values = this.rows.best;
    return { status: values ? "feasible" : "unknown", values, bound, reason };
  }
}

/** The model with each missing bound put `size` beyond 0, or beyond the other bound. */
function boxed(model: LinearModel, size: number): LinearModel {
  const lower = model.lower.map((bound, j) => (bound > -Infinity ? bound : Math.min(0, model.upper[j]) - size));
  const upper = model.upper.map((bound, j) => (bound < Infinity ? bound : Math.max(0, model.lower[j]) + size));
  return { ...model, lower, upper };
}

/** The vertex for a model with further rows, whose slacks start in the basis. */
function withBasicSlacks({ values, basic }: Vertex, { columnCount, rowCount }: LinearModel): Vertex {
  const longer = new Uint8Array(columnCount + rowCount).fill(1);
  longer.set(basic);
  return { values, basic: longer };
}
