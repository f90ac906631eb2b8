/** The one path that `gfw`, `lji`, `solve` and `demo` share: read, build, solve, report. */
import type { Problem } from "../dtrap/problem.js";
import type { Result } from "../dtrap/result.js";
import { solveSteps } from "../dtrap/solve.js";
import { validateForScoring } from "../dtrap/validate.js";
import { type Command, fileFlag, type Values } from "./flags.js";
import { type Job, PROBLEM_GROUPS, refuseForModel, type Source, START_FLAGS, withJob } from "./job.js";
import { ENGINE_FLAGS, OUTPUT_FLAGS, withTimeLeft } from "./options.js";
import { present } from "./present.js";
import { warn } from "./terminal.js";
import { openTrace, TRACE_FLAGS } from "./trace.js";
import { Watch } from "./watch.js";

const SAVE_FLAGS = {
  writeProblem: fileFlag("output", "Save the problem, as the flags make it, as JSON for dtrap solve."),
};

export function solvingCommand(source: Source): Command {
  return {
    ...source,
    groups: {
      ...source.groups,
      ...PROBLEM_GROUPS,
      Search: { ...ENGINE_FLAGS, ...START_FLAGS },
      Output: { ...OUTPUT_FLAGS, ...SAVE_FLAGS, ...TRACE_FLAGS },
    },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        if (!("model" in job)) return runJob(job);
        refuseForModel(job, [SAVE_FLAGS]);
        return (await import("./run-model.js")).runModel(job);
      }),
  };
}

async function runJob(job: Job): Promise<number> {
  const problem = job.build(job.flags);
  await saveProblem(job, problem);
  const watch = new Watch(job.flags.quiet === true);
  const options = { ...withTimeLeft(job.optionsOf(job.flags)), signal: watch.signal, onProgress: watch.onProgress };
  const trace = await openTrace(job.flags, problem);
  const result = await watch.run(solveSteps(problem, options, { tracer: trace }));
  return deliver(job, problem, result).finally(() => trace?.close(result));
}

/** Does what `--write-problem` asks, if it is given. */
export async function saveProblem({ flags }: Job, problem: Problem): Promise<void> {
  const { writeProblem: path } = flags as Values<typeof SAVE_FLAGS>;
  if (path === undefined) return;
  validateForScoring(problem);
  const { writeProblem } = await import("../formats/problem-json.js");
  await (await import("./output.js")).writeOutput(path, writeProblem(problem));
}

/** Prints and saves a result, with any more fields for its JSON and sections for its summary. Returns the exit status. */
export function deliver(
  job: Job,
  problem: Problem,
  result: Result,
  more: { fields?: object; sections?: readonly string[] } = {},
): Promise<number> {
  for (const warning of result.warnings) warn(warning);
  const warnings = [...job.warnings, ...result.warnings];
  return present(job.flags, result.status, {
    json: { ...result, warnings, ...(problem.synthetic && { synthetic: true }), ...more.fields },
    async text() {
      const { resultText } = await import("../report/text.js");
      return resultText(problem, result, { statistics: job.flags.statistics === true, sections: more.sections });
    },
    csv: async () => (await import("../formats/allocation.js")).writeAllocation(result.allocation, problem),
  });
}
