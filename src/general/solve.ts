/** Solving a general model: validate, optimise, and check the solution on the untouched model before reporting it. */
import { Run, refuseUnknownOptions } from "../base/run.js";
import { finish, finishAsync, type Steps } from "../base/steps.js";
import type { Tracer } from "../base/trace.js";
import { offerCompiled, zeros } from "../kernels/heap.js";
import { type NamedModel, objectiveValue } from "../lp/model.js";
import type { Outcome } from "../lp/solve.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import { COMPILED } from "../lp/sparse/compiled.js";
import { solveMip } from "../mip/solve.js";
import { solveContinuous } from "./continuous.js";
import { makeWayFor, readPlugins } from "./plugins/plugin.js";
import { PluginSolver } from "./plugins/solve.js";
import type { ModelOptions, ModelResult } from "./result.js";
import { completeStart, readStart, vertexNear } from "./start.js";
import { type ModelSource, validModel } from "./validate.js";
import { judge } from "./verdict.js";

/** What the project's own callers may lend a solve. */
interface ModelContext {
  readonly tracer?: Tracer;
  /** Where a solve of a similar model ended: its solution, with NaN for unknown values, and the basis of an LP. */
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
  const minimised = model.maximize ? negated(model) : model;
  let integerVariables = 0;
  for (let column = 0; column < model.columnCount; column++) integerVariables += model.integer[column];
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
  // Spreading these objects would take a tenth of a tiny solve's time.
  const statistics = Object.assign(run.finalStatistics(), sizes);
  return Object.assign({ version: 1 as const }, verdict, { warnings, statistics });
}

function negated(model: NamedModel): NamedModel {
  const cost = zeros(model.columnCount);
  for (let column = 0; column < cost.length; column++) cost[column] = 0 - model.cost[column];
  return { ...model, cost, offset: 0 - model.offset };
}
