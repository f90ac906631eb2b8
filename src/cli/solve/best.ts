/** `--best K`: the best allocation, and the next best beside it. */
import { InputError } from "../../base/errors.js";
import { bestAllocationsSteps } from "../../dtrap/alternatives.js";
import { alternativesText } from "../../report/alternatives.js";
import { DECISION_GROUPS } from "../study/flags.js";
import { flagName } from "../usage/flags.js";
import { deliver, saveProblem, watchOf } from "./deliver.js";
import type { Job } from "./job.js";
import { withTimeLeft } from "./options.js";
import { TRACE_FLAGS } from "./trace.js";

export async function runBest(job: Job, count: number): Promise<number> {
  const clash = [TRACE_FLAGS, ...Object.values(DECISION_GROUPS)].flatMap(Object.keys).find((name) => name in job.flags);
  if (clash !== undefined) throw new InputError(`--best cannot be combined with ${flagName(clash)}`);
  const problem = job.build(job.flags);
  await saveProblem(job, problem);
  const watch = watchOf(job, problem);
  const results = await watch.run(
    bestAllocationsSteps(problem, count, watch.over(withTimeLeft(job.optionsOf(job.flags)))),
  );
  const [best, ...alternatives] = results;
  const result = { ...best, alternatives };
  return deliver(job, problem, result, { sections: best.objective === null ? [] : [alternativesText(results, count)] });
}
