/** A solve with more asked of it than its answer. */
import { InputError } from "../../base/errors.js";
import type { RunOptions } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Reported } from "../../report/html/answer.js";
import { type AssessOptions, assessSteps } from "../../study/assess.js";
import type { Frontier } from "../../study/frontier.js";
import { withSeries } from "../../study/series.js";
import { saveProblem, watchOf } from "../solve/deliver.js";
import type { Job } from "../solve/job.js";
import { withTimeLeft } from "../solve/options.js";
import { openTrace } from "../solve/trace.js";
import { type Flags, flagName } from "../usage/flags.js";
import { presentAnswer } from "./answer.js";
import type { DecisionValues } from "./flags.js";
import { assessOptionsOf, watchedBy } from "./setup.js";

type Name = keyof DecisionValues;

const NEEDS: readonly (readonly [flag: Name, oneOf: readonly Name[]])[] = [
  ["shard", ["sweep", "replications"]],
  ["frontierPoints", ["frontier"]],
  ["targetMethod", ["targetMissRate", "sweep"]],
];

/** With none of these, a person is waiting for one summary and has not said for how long. */
const NOT_WAITING = ["json", "out", "gap", "timeLimit", "nodeLimit", "trace", "frontier", "targetMissRate"];

function checkCombination(flags: DecisionValues & Flags): void {
  const [first, second] = (["sweep", "replications", "frontier"] as const).filter((name) => name in flags);
  if (second)
    throw new InputError(`${flagName(first)} and ${flagName(second)} cannot go together. Run each on its own`);
  const many = first ?? ("targetMissRate" in flags ? "targetMissRate" : undefined);
  if (many && "trace" in flags) throw new InputError(`--trace follows one solve, and ${flagName(many)} makes many`);
  for (const [flag, oneOf] of NEEDS) {
    if (flag in flags && !oneOf.some((name) => name in flags)) {
      throw new InputError(
        `${flagName(flag)} needs ${(flag === "shard" ? oneOf : oneOf.slice(0, 1)).map(flagName).join(" or ")}`,
      );
    }
  }
}

export async function decide(job: Job): Promise<number> {
  const flags = job.flags as DecisionValues;
  checkCombination(flags);
  if (flags.sweep) return (await import("./sweep.js")).runSweep(job, flags.sweep);
  const problem = job.build(flags);
  await saveProblem(job, problem);
  if (flags.replications) return (await import("./replications.js")).runReplications(job, problem, flags.replications);

  const watch = watchOf(job, problem);
  const stopWhenStalled = !NOT_WAITING.some((name) => job.flags[name] !== undefined && job.flags[name] !== false);
  if (stopWhenStalled)
    watch.advice = "A proof may take long. Ctrl-C gives the best answer so far; --gap or --time-limit sets an end.";
  const options: AssessOptions & RunOptions = { ...assessOptionsOf(job, flags), ...watchedBy(watch), stopWhenStalled };
  const kinds = [...new Set(flags.frontier)];
  const tracing = kinds.length > 0 ? await import("../../study/frontier.js") : undefined;
  const trace = await openTrace(job.flags, problem);
  const work = withSeries(function* (series): Steps<Reported> {
    const single = !tracing && options.targetMissRate === undefined;
    const assessment = yield* assessSteps(problem, single ? withTimeLeft(options) : options, series);
    if (!tracing) return assessment;
    const frontiers: Frontier[] = [];
    for (const kind of kinds) {
      frontiers.push(yield* tracing.frontierSteps(problem, kind, { ...options, points: flags.frontierPoints }, series));
    }
    return { ...assessment, frontiers };
  }, trace);
  const result = await watch.run(work);
  return presentAnswer(job, problem, result).finally(() => trace?.close(result));
}
