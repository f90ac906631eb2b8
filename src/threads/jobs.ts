/** The kinds of search that a worker can set up. */
import { offerCompiled } from "../kernels/heap.js";
import { createRelaxation } from "../lp/create.js";
import { COMPILED } from "../lp/sparse/compiled.js";
import type { OpenJob } from "../mip/parallel/worker.js";
import { Search } from "../mip/search/search.js";
import type { GeneralJob } from "../mip/solve.js";
import { generalStrategy } from "../mip/strategy.js";
import { openSampledJob, type SampledJob } from "../saa/core/job.js";
import { Effort } from "../saa/heuristics/effort.js";

/** Serves one worker. */
export function jobOpener(): OpenJob {
  let effort: Effort | undefined;
  return (description, worker, run, options) => {
    const job = description as SampledJob | GeneralJob;
    if (job.kind === "sampled") {
      effort ??= new Effort(`worker ${worker}`, job.fractional);
      return openSampledJob(job, run, options, effort);
    }
    offerCompiled(COMPILED);
    const lp = createRelaxation(job.model, run);
    const search = new Search(job.model, lp, generalStrategy(job.model, run), run, options);
    return { search, release: () => lp.release() };
  };
}
