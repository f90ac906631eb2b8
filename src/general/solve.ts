/** Solving a general model: validate, optimise, and check the answer on the untouched model before reporting it. */
import { Run, refuseUnknownOptions, relativeGap } from "../base/run.js";
import { finish, finishAsync, STOP_CAUSES, type Steps } from "../base/steps.js";
import { CANCELLED_GAP, SUM_ROUNDING } from "../base/tolerances.js";
import { finiteOrNull, type Tracer } from "../base/trace.js";
import { offerCompiled } from "../kernels/heap.js";
import { solutionFault } from "../lp/certificates.js";
import { type LinearModel, type NamedModel, objectiveValue } from "../lp/model.js";
import type { Outcome } from "../lp/solve.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import { COMPILED } from "../lp/sparse/compiled.js";
import { gapClosed, reportedBound } from "../mip/search/cutoff.js";
import { traceIncumbent } from "../mip/search/trace.js";
import { solveMip } from "../mip/solve.js";
import { solveContinuous } from "./continuous.js";
import { makeWayFor, readPlugins } from "./plugins/plugin.js";
import { PluginSolver } from "./plugins/solve.js";
import { byName, type ModelOptions, type ModelResult, type Verdict } from "./result.js";
import { completeStart, readStart, vertexNear } from "./start.js";
import { type ModelSource, validModel } from "./validate.js";

/** What the project's own callers may lend a solve. */
interface ModelContext {
  readonly tracer?: Tracer;
  /** Where a solve of a similar model ended: its answer, with NaN for unknown values, and the basis of an LP. */
  readonly earlier?: Partial<Vertex>;
  /** Told the same of this solve. */
  readonly remember?: (end: Partial<Vertex>) => void;
}

const START_IGNORED = "The start is ignored: no answer with its values was found.";

/** Solves a linear program, with or without integer variables. Throws `InputError` for a bad model or option. */
export function solveModel(model: ModelSource, options?: ModelOptions): ModelResult {
  return finish(solveModelSteps(model, options));
}

/** As `solveModel`, but lets the event loop turn every few milliseconds. */
export function solveModelAsync(model: ModelSource, options?: ModelOptions): Promise<ModelResult> {
  return finishAsync(solveModelSteps(model, options));
}

export function* solveModelSteps(
  source: ModelSource,
  options: ModelOptions = {},
  context: ModelContext = {},
): Steps<ModelResult> {
  refuseUnknownOptions(options, ["plugins"]);
  const plugins = readPlugins(options.plugins);
  const run = new Run(makeWayFor(plugins, options));
  const model = validModel(source);
  const start = options.start === undefined ? undefined : readStart(model, options.start);
  offerCompiled(COMPILED);
  run.tracer = context.tracer;
  run.objectiveSign = model.maximize ? -1 : 1;
  run.statistics.simplex = "sparse";
  const minimised = model.maximize
    ? { ...model, cost: model.cost.map((cost) => 0 - cost), offset: 0 - model.offset }
    : model;
  const integerVariables = model.integer.reduce((count, flag) => count + flag, 0);
  const { warnings } = run;
  const { values, basic } = context.earlier ?? {};
  let outcome: Outcome;
  const plugged = plugins.length > 0 ? new PluginSolver(minimised, run, plugins) : undefined;
  if (integerVariables > 0 && plugged) {
    const started = start && (yield* plugged.tryStart(start));
    if (start && !started) warnings.push(START_IGNORED);
    if (values && !started) yield* plugged.tryStart(values);
    outcome = yield* plugged.solve();
  } else if (integerVariables > 0) {
    const given = start && (yield* completeStart(minimised, start, run));
    if (start && !given) warnings.push(START_IGNORED);
    const first = given ?? (values && (yield* completeStart(minimised, values, run)));
    if (first) run.report(objectiveValue(minimised, first), -Infinity);
    outcome = yield* solveMip(minimised, run, first);
  } else {
    const point = start ?? values;
    const vertex = !start && values && basic ? { values, basic } : point && vertexNear(model, point);
    outcome = yield* plugged ? plugged.solve(vertex) : solveContinuous(minimised, run, vertex);
  }
  if (outcome.vertex || outcome.values) context.remember?.(outcome.vertex ?? { values: outcome.values });
  if (outcome.warning) warnings.push(outcome.warning);
  const verdict = judge(model, minimised, outcome, run);
  const { columnCount, rowCount, rowStart } = model;
  const sizes = { variables: columnCount, integerVariables, rows: rowCount, nonzeros: rowStart[rowCount] };
  return { version: 1, ...verdict, warnings, statistics: { ...run.finalStatistics(), ...sizes } };
}

function judge(model: NamedModel, minimised: LinearModel, outcome: Outcome, run: Run): Verdict {
  const { values, duals, reducedCosts } = outcome;
  const shown = (value: number) => finiteOrNull(run.objectiveSign * value + 0);
  const end = (bound: number) => run.tracer?.emit({ type: "bound", bound: finiteOrNull(bound) });
  const nothing = { objective: null, bound: null, gap: null, variables: {} };
  if (outcome.status === "infeasible" || outcome.status === "unbounded") {
    end(Infinity);
    return { status: outcome.status, ...nothing };
  }
  const fault = values && solutionFault(model, values);
  if (!values || fault) {
    const { stopped } = run.clock;
    const cause = stopped
      ? `${STOP_CAUSES[stopped]} before any answer was found`
      : (outcome.reason ?? "numerical trouble");
    end(outcome.bound);
    const reason = fault ? `the answer failed its check: ${fault}` : cause;
    return { status: "unknown", ...nothing, bound: shown(outcome.bound), reason };
  }
  const objective = objectiveValue(minimised, values);
  // Where large terms cancel, the objective is itself known no better than their rounding.
  const meets =
    objective - outcome.bound <=
    Math.min(SUM_ROUNDING * objectiveSize(minimised, values), CANCELLED_GAP * Math.max(1, Math.abs(objective)));
  const bound = meets ? objective : reportedBound(objective, outcome.bound);
  // The search tells of its answers in the variables that presolve has left.
  if (run.tracer) traceIncumbent(run.tracer, minimised, values, objective, "postsolve");
  end(bound);
  run.report(objective, bound);
  const [value, gap] = [run.objectiveSign * objective + 0, relativeGap(objective, bound)];
  return {
    ...(gapClosed(objective, bound, run.gap)
      ? { status: "optimal", objective: value, bound: run.objectiveSign * bound + 0, gap }
      : { status: "feasible", objective: value, bound: shown(bound), gap: finiteOrNull(gap) }),
    variables: byName(model.columnNames, values),
    ...(duals && { duals: byName(model.rowNames, duals, run.objectiveSign) }),
    ...(reducedCosts && { reducedCosts: byName(model.columnNames, reducedCosts, run.objectiveSign) }),
    ...(outcome.reason !== undefined && !meets && { reason: outcome.reason }),
  };
}

function objectiveSize({ cost, offset }: LinearModel, values: Float64Array): number {
  let size = Math.abs(offset);
  for (let column = 0; column < cost.length; column++) size += Math.abs(cost[column] * values[column]);
  return size;
}
