/** Solving a problem: validate, optimise, and check the answer on the untouched problem before reporting it. */
import { Run, refuseUnknownOptions, relativeGap } from "../base/run.js";
import { finish, finishAsync, STOP_CAUSES, type Steps } from "../base/steps.js";
import { VALUE_AGREEMENT } from "../base/tolerances.js";
import { finiteOrNull, type Tracer } from "../base/trace.js";
import { gapClosed, reportedBound } from "../mip/search/cutoff.js";
import { Sample } from "../saa/sampling/sample.js";
import { clampingWarnings } from "./clamping.js";
import { diagnose } from "./diagnose.js";
import { evaluateSteps } from "./evaluate.js";
import { type Instance, maximizes, withRow } from "./instance.js";
import { mostDetected } from "./levels/most.js";
import { type Optimum, optimize, type Start } from "./optimize.js";
import type { Allocation, Problem } from "./problem.js";
import type { Evaluation, Figures, MostDetected, Result, SolveOptions } from "./result.js";
import { validateProblem } from "./validate.js";

/** What the project's own callers may lend a solve. */
interface SolveContext {
  readonly tracer?: Tracer;
  /** Kept from an earlier solve. It is used if it matches the problem's scenarios, and never released. */
  readonly sample?: Sample;
}

/** Finds the allocation with the fewest expected errors. Throws `InputError` for a bad problem or option. */
export function solve(problem: Problem, options?: SolveOptions): Result {
  return finish(solveSteps(problem, options));
}

/** As `solve`, but lets the event loop turn every few milliseconds. */
export function solveAsync(problem: Problem, options?: SolveOptions): Promise<Result> {
  return finishAsync(solveSteps(problem, options));
}

export function* solveSteps(problem: Problem, options: SolveOptions = {}, context: SolveContext = {}): Steps<Result> {
  refuseUnknownOptions(options);
  const run = new Run(options);
  const instance = validateProblem(problem);
  if (run.clock.due()) yield;
  return yield* solveWithin(instance, options, context, run);
}

export function solveInstanceSteps(
  instance: Instance,
  options: SolveOptions = {},
  context: SolveContext = {},
): Steps<Result> {
  return solveWithin(instance, options, context, new Run(options));
}

export function* solveWithin(
  instance: Instance,
  options: SolveOptions,
  context: SolveContext,
  run: Run,
): Steps<Result> {
  run.tracer = context.tracer;
  const { warnings } = run;
  const start = options.start && (yield* checkStart(instance, options.start, run, warnings));
  const lent = context.sample?.matches(instance.source) ? context.sample : undefined;
  const sample = lent ?? new Sample(instance.source, options.kernels, { shared: run.threads > 1 });
  try {
    const checked = maximizes(instance)
      ? yield* solveForMost(instance, run, sample, start)
      : yield* checkedResult(instance, yield* optimize(instance, run, sample, "errors", start), run, sample);
    const megabytes = Math.ceil(sample.workingBytes / 2 ** 20);
    if (megabytes > run.memoryLimit)
      warnings.push(
        `So many scenarios need over ${megabytes} MB. Use fewer, or raise the memory limit of ${run.memoryLimit}.`,
      );
    const result = { ...checked, warnings: [...clampingWarnings(instance, checked.allocation), ...warnings] };
    run.tracer?.emit({ type: "bound", bound: result.bound });
    if (result.status !== "infeasible" || options.diagnose === false) return result;
    const diagnosis = yield* diagnose(instance, run, sample);
    const { seconds, nodes, pivots } = run.finalStatistics();
    return { ...result, diagnosis, statistics: { ...result.statistics, seconds, nodes, pivots } };
  } finally {
    if (!lent) sample.release();
  }
}

/** `minDetected: "max"`: first the largest K, and then the fewest errors at that K. It is optimal if both are proved. */
function* solveForMost(instance: Instance, run: Run, sample: Sample, given?: Start): Steps<Result> {
  const { search, stoppedBy } = yield* mostDetected(instance, run, sample, given?.allocation);
  const { best } = search;
  let optimum: Optimum = { allocation: undefined, objective: Infinity, bound: search.hopeless ? Infinity : -Infinity };
  if (best) {
    const fixed = withRow(instance, instance.thresholds[0], { level: best.level, maximize: false });
    optimum = yield* optimize(fixed, run, sample, "errors", yield* checkStart(fixed, best.allocation, run, []));
  }
  if (stoppedBy) run.clock.stop(stoppedBy);
  const result = yield* checkedResult(instance, optimum, run, sample);
  if (!result.evaluation) return result;
  const value = result.evaluation.thresholds.minDetected?.limit ?? 0;
  const bound = Math.max(value, search.bound);
  const proved = search.isClosed(run.gap) || bound - value <= run.gap * value;
  return withMost(result, { value, bound, proved });
}

export function withMost(result: Result & { readonly evaluation: Evaluation }, mostDetected: MostDetected): Result {
  return { ...result, status: mostDetected.proved ? result.status : "feasible", mostDetected };
}

/** The engine's answer as a result, once the evaluator agrees with it. */
export function* checkedResult(instance: Instance, optimum: Optimum, run: Run, sample: Sample): Steps<Result> {
  const { allocation } = optimum;
  const evaluation = allocation ? yield* evaluateSteps(instance, allocation, run.options.kernels) : null;
  const sizes = { sites: instance.siteCount, sitesDrawn: sample.measuredCount, scenarios: sample.scenarioCount };
  const statistics = { ...run.finalStatistics(), ...sizes };
  if (optimum.withinNoise) statistics.stoppedBy ??= "noise";
  const noise = run.noise !== undefined && (run.options.gap === "auto" || run.clock.stopped === "noise");
  return {
    version: 1,
    ...judge(optimum, evaluation, run),
    ...(noise && { noise: run.noise }),
    warnings: [],
    statistics,
  };
}

function* checkStart(
  instance: Instance,
  allocation: Allocation,
  run: Run,
  warnings: string[],
): Steps<Start | undefined> {
  const { broken, objective } = yield* evaluateSteps(instance, allocation, run.options.kernels);
  if (broken.length > 0) {
    warnings.push(`The starting allocation is ignored: ${broken[0].message}`);
    return undefined;
  }
  return { allocation, objective };
}

type Verdict = Figures & Pick<Result, "allocation" | "reason">;

function judge(optimum: Optimum, evaluation: Evaluation | null, run: Run): Verdict {
  const nothing = { objective: null, bound: finiteOrNull(optimum.bound), gap: null, allocation: [], evaluation: null };
  if (!optimum.allocation || !evaluation) {
    if (optimum.bound === Infinity) return { status: "infeasible", ...nothing };
    const reason = run.clock.stopped
      ? `${STOP_CAUSES[run.clock.stopped]} before any allocation was found`
      : "numerical trouble";
    return { status: "unknown", ...nothing, reason };
  }
  const { objective, broken } = evaluation;
  if (broken.length > 0 || Math.abs(objective - optimum.objective) > VALUE_AGREEMENT * Math.max(1, objective)) {
    const fault = broken[0]?.message ?? `its value is ${objective}, not ${optimum.objective}`;
    return { status: "unknown", ...nothing, bound: null, reason: `the answer failed its check: ${fault}` };
  }
  // No allocation has fewer errors than none. The two values differ by rounding, which must not open a closed gap.
  const shift = Math.max(0, objective - optimum.objective);
  const bound = reportedBound(objective, Math.min(objective, Math.max(0, optimum.bound + shift)));
  const status = gapClosed(objective, bound, run.gap) ? "optimal" : "feasible";
  return { status, objective, bound, gap: relativeGap(objective, bound), allocation: optimum.allocation, evaluation };
}
