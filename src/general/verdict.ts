/** Turns the engine's outcome into what a user is told. A solution is checked once more, on the model as it was given. */
import { type Run, relativeGap } from "../base/run.js";
import { STOP_CAUSES } from "../base/steps.js";
import { CANCELLED_GAP, SUM_ROUNDING } from "../base/tolerances.js";
import { finiteOrNull } from "../base/trace.js";
import { solutionFault } from "../lp/certificates.js";
import { type LinearModel, type NamedModel, objectiveValue } from "../lp/model.js";
import type { Outcome } from "../lp/solve.js";
import { gapClosed, reportedBound } from "../mip/search/cutoff.js";
import { traceIncumbent } from "../mip/search/trace.js";
import { byName, type Verdict } from "./result.js";

/** `minimised` is the model that the engine solved: the user's own, with its objective negated if that is maximised. */
export function judge(model: NamedModel, minimised: LinearModel, outcome: Outcome, run: Run): Verdict {
  const { values, duals, reducedCosts } = outcome;
  if (outcome.status === "infeasible" || outcome.status === "unbounded") {
    run.tracer?.emit({ type: "bound", bound: null });
    return { status: outcome.status, objective: null, bound: null, gap: null, variables: {} };
  }
  const fault = values && solutionFault(model, values);
  if (!values || fault) return withoutSolution(outcome, fault, run);
  const objective = objectiveValue(minimised, values);
  const proved = objective - outcome.bound <= roundingOf(objective, minimised, values);
  const bound = proved ? objective : reportedBound(objective, outcome.bound);
  // The search tells of its solutions in the variables that presolve has left.
  if (run.tracer) traceIncumbent(run.tracer, minimised, values, objective, "postsolve");
  run.tracer?.emit({ type: "bound", bound: finiteOrNull(bound) });
  run.report(objective, bound);
  const sign = run.objectiveSign;
  const [value, limit, gap] = [sign * objective + 0, sign * bound + 0, relativeGap(objective, bound)];
  const variables = byName(model.columnNames, values);
  const verdict: Verdict = gapClosed(objective, bound, run.gap)
    ? { status: "optimal", objective: value, bound: limit, gap, variables }
    : { status: "feasible", objective: value, bound: finiteOrNull(limit), gap: finiteOrNull(gap), variables };
  return Object.assign(
    verdict,
    duals && { duals: byName(model.rowNames, duals, sign) },
    reducedCosts && { reducedCosts: byName(model.columnNames, reducedCosts, sign) },
    outcome.reason === undefined || proved ? undefined : { reason: outcome.reason },
  );
}

function withoutSolution(outcome: Outcome, fault: string | undefined, run: Run): Verdict {
  const { stopped } = run.clock;
  const cause = stopped
    ? `${STOP_CAUSES[stopped]} before any answer was found`
    : (outcome.reason ?? "numerical trouble");
  const reason = fault ? `the answer failed its check: ${fault}` : cause;
  run.tracer?.emit({ type: "bound", bound: finiteOrNull(outcome.bound) });
  const bound = finiteOrNull(run.objectiveSign * outcome.bound + 0);
  return { status: "unknown", objective: null, bound, gap: null, variables: {}, reason };
}

/** Where large terms cancel, the objective is itself known no better than this. */
function roundingOf(objective: number, { cost, offset }: LinearModel, values: Float64Array): number {
  let size = Math.abs(offset);
  for (let column = 0; column < cost.length; column++) size += Math.abs(cost[column] * values[column]);
  return Math.min(SUM_ROUNDING * size, CANCELLED_GAP * Math.max(1, Math.abs(objective)));
}
