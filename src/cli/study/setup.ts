/** What this folder's commands share: options from flags, and the report's file. */
import type { AssessOptions } from "../../study/assess.js";
import type { SeriesOptions } from "../../study/series.js";
import type { Watch } from "../io/watch.js";
import type { Job } from "../solve/job.js";
import type { Flags } from "../usage/flags.js";
import type { DecisionValues } from "./flags.js";

export function assessOptionsOf(job: Job, flags: Flags): AssessOptions {
  const { validate, baseline, baselineSize, targetMissRate, targetMethod, report } = flags as DecisionValues;
  return {
    ...job.optionsOf(flags),
    validate: validate === undefined ? !flags.json || report !== undefined : validate > 0 && validate,
    baseline: baselineSize ?? baseline,
    targetMissRate,
    targetMethod,
  };
}

/** The options through which a watch follows and stops the work. */
export function watchedBy(watch: Watch): SeriesOptions {
  const onStage = (stage: string) => {
    watch.label = stage;
    watch.onProgress({ seconds: 0, objective: null, bound: null, gap: null, nodes: 0 });
  };
  return watch.over<SeriesOptions>({ onStage });
}

/** Does what `--report` asks, if it is given. `make` gets the command as it would be typed again. */
export async function saveReport(flags: Flags, make: (options: { command: string }) => Promise<string>): Promise<void> {
  const { report } = flags as DecisionValues;
  if (report === undefined) return;
  const { shellWord } = await import("../../formats/problem/site-fields.js");
  const command = ["dtrap", ...process.argv.slice(2)].map(shellWord).join(" ");
  await (await import("../io/output.js")).writeOutput(report, await make({ command }));
}
