/** `--sweep`. */
import { InputError } from "../../base/errors.js";
import type { Settings } from "../../study/grid.js";
import { sweepBatch } from "../../study/sweep.js";
import type { Job } from "../solve/job.js";
import { axesOf, flagsAt } from "./axes.js";
import { formatOf } from "./journal.js";
import { runPoints } from "./points.js";
import { assessOptionsOf } from "./setup.js";

export function runSweep(job: Job, sweeps: readonly { name: string; values: string }[]): Promise<number> {
  if ("writeProblem" in job.flags) throw new InputError("--write-problem saves one problem, and a sweep has many");
  const build = (settings: Settings) => {
    const flags = flagsAt(job, settings);
    return { problem: job.build(flags), options: assessOptionsOf(job, flags) };
  };
  return runPoints(job, sweepBatch(build, axesOf(job, sweeps), {}), (path) => formatOf(path, job.flags));
}
