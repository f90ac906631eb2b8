/** `--replications`: one result with the summary of all or, for a shard, its rows. */
import { InputError } from "../../base/errors.js";
import type { Problem } from "../../dtrap/problem.js";
import { batchSteps } from "../../study/batch.js";
import { replicationBatch, summarizeReplications } from "../../study/replications.js";
import { EXIT, note } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import type { Job } from "../solve/job.js";
import { presentAnswer } from "./answer.js";
import { formatOf } from "./journal.js";
import { runPoints } from "./points.js";
import { assessOptionsOf, watchedBy } from "./setup.js";

export async function runReplications(job: Job, problem: Problem, count: number): Promise<number> {
  const { shard, report, out, quiet } = job.flags;
  const options = assessOptionsOf(job, job.flags);
  const batch = replicationBatch(problem, count, options);
  if (shard !== undefined) {
    if (report !== undefined) throw new InputError("a report needs every replication, so give --report to dtrap merge");
    if (typeof out === "string" && formatOf(out, { json: true }) === "csv") {
      throw new InputError(
        "a shard of replications is saved as JSON lines, which dtrap merge needs. Name it FILE.jsonl",
        { file: out },
      );
    }
    return runPoints(job, batch, () => "json");
  }
  const watch = new Watch(quiet === true);
  const rows = await watch.run(batchSteps(batch, { ...options, ...watchedBy(watch) }));
  if (rows.length === count) return presentAnswer(job, problem, summarizeReplications(rows));
  note(
    `dtrap: stopped after ${rows.length} of ${count} replications. --shard 1/1 --out FILE.jsonl keeps each as it ends.\n`,
  );
  if (rows.length === 0) return EXIT.interrupted;
  const { settings: _settings, part: _part, ...first } = rows[0];
  await presentAnswer(job, problem, first);
  return EXIT.interrupted;
}
