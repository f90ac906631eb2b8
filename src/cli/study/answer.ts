/** Prints and saves one answer with all that is known of it. */
import type { Problem } from "../../dtrap/problem.js";
import { assessmentSections, replicationsText } from "../../report/decision.js";
import type { Reported } from "../../report/html/answer.js";
import { deliver } from "../solve/deliver.js";
import type { Job } from "../solve/job.js";
import { saveReport } from "./setup.js";

export async function presentAnswer(job: Job, problem: Problem, result: Reported): Promise<number> {
  const { replications, frontiers, target } = result;
  const sections = assessmentSections(result);
  if (replications) sections.push(replicationsText(replications));
  let csv: string[] | undefined;
  if (frontiers) {
    const { csvHeader, csvRow, frontierText } = await import("../../report/rows.js");
    sections.push(...frontiers.map(frontierText));
    const points = frontiers.flatMap((frontier) => frontier.points);
    const names = [...new Set(points.flatMap(({ settings }) => Object.keys(settings)))];
    csv = [csvHeader(names), ...points.map((point) => csvRow(names, { ...point, synthetic: problem.synthetic }))];
  }
  const status = await deliver(job, target ? { ...problem, ...target.changes } : problem, result, { sections, csv });
  await saveReport(job.flags, async (options) => {
    const { resultReport } = await import("../../report/html/answer.js");
    return resultReport(problem, { ...result, warnings: [...job.warnings, ...result.warnings] }, options);
  });
  return status;
}
