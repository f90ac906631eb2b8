/** The kinds of search that a worker can set up. */
import { createRelaxation } from "../lp/create.js";
import { Search } from "../mip/search.js";
import type { GeneralJob } from "../mip/solve.js";
import { generalStrategy } from "../mip/strategy.js";
import type { OpenJob } from "../mip/teammate.js";
import { Pace } from "../saa/heuristics/pace.js";
import { openSampledJob, type SampledJob } from "../saa/job.js";

/** Serves one worker. */
export function jobOpener(): OpenJob {
  let pace: Pace | undefined;
  return (description, worker, run, options) => {
    const job = description as SampledJob | GeneralJob;
    if (job.kind === "sampled") {
      pace ??= new Pace(`worker ${worker}`);
      return openSampledJob(job, run, options, pace);
    }
    const lp = createRelaxation(job.model, run);
    const search = new Search(job.model, lp, generalStrategy(job.model, run), run, options);
    return { search, release: () => lp.release() };
  };
}
