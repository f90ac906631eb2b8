/** A round's search as it is sent to a worker, which reads the draws where they are, in shared memory. */
import type { Run } from "../../base/run.js";
import { Arena, type ArenaHandle } from "../../kernels/arena.js";
import type { SearchOptions } from "../../mip/search/node.js";
import type { Effort } from "../heuristics/effort.js";
import type { SampledProgram } from "../model/program.js";
import { CoreSearch } from "./search.js";
import { coreTasks, type TaskSettings } from "./strategy.js";

export interface SampledJob {
  readonly kind: "sampled";
  readonly program: SampledProgram;
  readonly settings: TaskSettings;
  readonly arena: ArenaHandle;
}

/** The doubles that a worker's search, and a heuristic's search within it, may take from the arena. */
export function scratchFor({ model, families, probability }: SampledProgram): number {
  return 16 * (families.length + 1) * (model.columnCount + probability.length + 16);
}

export function openSampledJob(job: SampledJob, run: Run, options: SearchOptions, effort: Effort): CoreSearch {
  const settings = { ...job.settings, unanswered: false };
  const arena = Arena.attach(job.arena);
  return new CoreSearch(job.program, arena, run, options, (core) => coreTasks(core, run, settings, effort));
}
