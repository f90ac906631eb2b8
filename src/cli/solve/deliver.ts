/** Saving a problem and giving its result, whatever was done to reach it. */
import { clampingWarnings, isClampingWarning } from "../../dtrap/clamping.js";
import type { Problem } from "../../dtrap/problem.js";
import type { Result } from "../../dtrap/result.js";
import { validateForScoring } from "../../dtrap/validate.js";
import { present } from "../io/present.js";
import { isSameFile, warn } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import { type Flags, fileFlag, type Values } from "../usage/flags.js";
import type { Job } from "./job.js";

export const SAVE_FLAGS = {
  writeProblem: fileFlag("output", "Save the problem, as the flags make it, as JSON for dtrap solve."),
};

/** Does what `--write-problem` asks, if it is given. */
export async function saveProblem({ flags }: Job, problem: Problem): Promise<void> {
  const { writeProblem: path } = flags as Values<typeof SAVE_FLAGS>;
  if (path === undefined) return;
  const { writeProblem } = await import("../../formats/problem/json.js");
  await (await import("../io/output.js")).writeOutput(path, writeProblem(problem));
}

/** A summary opens with a warning of clamping, so that one is not printed twice in the same place. */
export function warnOfResult(warnings: readonly string[], { json, out }: Flags): void {
  const inSummary = (warning: string) => isClampingWarning(warning) && !json && out !== "-" && isSameFile(1, 2);
  for (const warning of warnings) if (!inSummary(warning) && warning !== saidEarly) warn(warning);
}

let saidEarly: string | undefined;

/** Clamping makes a solve slow as well as wrong, so nobody should wait for its end to hear of it. */
export function watchOf({ flags }: Job, problem: Problem): Watch {
  const watch = new Watch(flags.quiet === true);
  watch.onLongWork = () => {
    [saidEarly] = clampingWarnings(validateForScoring(problem), []);
    if (saidEarly) warn(saidEarly);
  };
  return watch;
}

/** Prints and saves a result, with any more sections for its summary or another table for CSV. Returns the exit status. */
export function deliver(
  job: Job,
  problem: Problem,
  result: Result,
  more: { sections?: readonly string[]; csv?: readonly string[] } = {},
): Promise<number> {
  warnOfResult(result.warnings, job.flags);
  const warnings = [...job.warnings, ...result.warnings];
  return present(job.flags, result.status, {
    json: { ...result, warnings, assumptions: problem.assumptions, ...(problem.synthetic && { synthetic: true }) },
    async text() {
      const { resultText } = await import("../../report/text.js");
      return resultText(problem, result, { statistics: job.flags.statistics === true, sections: more.sections });
    },
    csv: async () =>
      more.csv ?? (await import("../../formats/problem/allocation.js")).writeAllocation(result.allocation, problem),
  });
}
