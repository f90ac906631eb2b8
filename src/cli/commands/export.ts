/** `dtrap export`: any problem or model in a format that other solvers read. */
import { InputError } from "../../base/errors.js";
import { deterministicEquivalent } from "../../dtrap/equivalent.js";
import { writeLp } from "../../formats/model/lp-writer.js";
import { writeMps } from "../../formats/model/mps-writer.js";
import { writeProblem } from "../../formats/problem/json.js";
import { streamOf } from "../../lp/stream.js";
import { writeOutput } from "../io/output.js";
import { EXIT } from "../io/terminal.js";
import { type Job, type ModelJob, PROBLEM_GROUPS, type Source, withJob } from "../solve/job.js";
import { type Command, choiceFlag, fileFlag, type Values } from "../usage/flags.js";

const FORMATS = ["mps", "lp", "json"] as const;

const EXPORT_FLAGS = {
  out: fileFlag(
    "output",
    "Where to write: FILE.mps, FILE.lp or FILE.json, with .gz to compress. Default: standard output.",
  ),
  format: choiceFlag(FORMATS, "The format, where --out does not show it. Default mps."),
};

export function exportCommand(source: Source): Command {
  return {
    operands: source.operands,
    about:
      "Writes a general model, or a DTRAP problem with a row for every scenario, as MPS or CPLEX LP. A problem can also be written as JSON. It is stated as for solve, gfw, lji or demo.",
    examples: [
      "dtrap export problem.json --out model.mps",
      "dtrap export lji stations.csv --scenarios 100 --format lp",
    ],
    groups: { Export: EXPORT_FLAGS, ...PROBLEM_GROUPS, ...source.groups },
    run(invocation) {
      const { out = "-", format } = invocation.flags as Values<typeof EXPORT_FLAGS>;
      const name = out.toLowerCase().replace(/\.gz$/, "");
      const chosen = format ?? FORMATS.find((extension) => name.endsWith(`.${extension}`));
      if (chosen === undefined && /\.\w+$/.test(name)) {
        throw new InputError("does not end in .mps, .lp or .json. Rename it, or give --format", { file: out });
      }
      return withJob(source, invocation, async (job) => {
        await writeOutput(out, exported(job, chosen ?? "mps"));
        return EXIT.answer;
      });
    },
  };
}

function exported(job: Job | ModelJob, format: (typeof FORMATS)[number]): Iterable<string> {
  if (format !== "json") {
    const stream = "model" in job ? streamOf(job.model) : deterministicEquivalent(job.build(job.flags));
    return format === "lp" ? writeLp(stream) : writeMps(stream);
  }
  if ("model" in job)
    throw new InputError("is a general model, which can be written only as MPS or LP", { file: job.operands[0] });
  return writeProblem(job.build(job.flags));
}
