/** The one path that `gfw`, `lji`, `solve` and `demo` share: read, build, solve, report. */
import { InputError } from "../../base/errors.js";
import { solveSteps } from "../../dtrap/solve.js";
import { DECISION_GROUPS, wantsDecision } from "../study/flags.js";
import { type Command, type Values, wholeFlag } from "../usage/flags.js";
import { deliver, SAVE_FLAGS, saveProblem, watchOf } from "./deliver.js";
import { type Job, PROBLEM_GROUPS, refuseForModel, type Source, START_FLAGS, withJob } from "./job.js";
import { ENGINE_FLAGS, OUTPUT_FLAGS, withTimeLeft } from "./options.js";
import { openTrace, TRACE_FLAGS } from "./trace.js";

const BEST_FLAGS = {
  best: wholeFlag(
    "K",
    "List the K best distinct allocations. In JSON, all but the first are under alternatives.",
    1,
    10_000,
  ),
};

export function solvingCommand(source: Source): Command {
  return {
    ...source,
    groups: {
      ...source.groups,
      ...PROBLEM_GROUPS,
      Search: { ...ENGINE_FLAGS, ...START_FLAGS, ...BEST_FLAGS },
      ...DECISION_GROUPS,
      Output: { ...OUTPUT_FLAGS, ...SAVE_FLAGS, ...TRACE_FLAGS },
    },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        if (!("model" in job)) return runJob(job);
        refuseForModel(job, [SAVE_FLAGS, BEST_FLAGS, ...Object.values(DECISION_GROUPS)]);
        if (job.flags.gap === "auto")
          throw new InputError("auto needs sampled scenarios, which a general model has not", { field: "gap" });
        return (await import("./run-model.js")).runModel(job);
      }),
  };
}

async function runJob(job: Job): Promise<number> {
  const { best } = job.flags as Values<typeof BEST_FLAGS>;
  if (best !== undefined) return (await import("./best.js")).runBest(job, best);
  if (wantsDecision(job.flags)) return (await import("../study/decide.js")).decide(job);
  const problem = job.build(job.flags);
  await saveProblem(job, problem);
  const watch = watchOf(job, problem);
  const options = watch.over(withTimeLeft(job.optionsOf(job.flags)));
  const trace = await openTrace(job.flags, problem);
  const result = await watch.run(solveSteps(problem, options, { tracer: trace }));
  return deliver(job, problem, result).finally(() => trace?.close(result));
}
