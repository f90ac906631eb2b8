/** `dtrap evaluate`: any allocation's score under any problem. */
import { InputError } from "../../base/errors.js";
import { clampingWarnings } from "../../dtrap/clamping.js";
import { evaluateInstance } from "../../dtrap/evaluate.js";
import { validateForScoring } from "../../dtrap/validate.js";
import { writeAllocation } from "../../formats/problem/allocation.js";
import { paragraph, validationSentences } from "../../report/decision.js";
import { evaluationText } from "../../report/text.js";
import { validateAllocation } from "../../study/validation.js";
import { present } from "../io/present.js";
import { warnOfResult } from "../solve/deliver.js";
import { PROBLEM_GROUPS, type Source, withJob } from "../solve/job.js";
import { OUTPUT_FLAGS } from "../solve/options.js";
import { type Command, fileFlag, type Values, wholeFlag } from "../usage/flags.js";

const EVALUATE_FLAGS = {
  allocation: fileFlag(
    "input",
    "A table with the columns id and units, or a saved result. For lji, the default is today's staffing.",
  ),
  validate: wholeFlag("N", "Score it on N fresh scenarios too."),
  json: OUTPUT_FLAGS.json,
  out: OUTPUT_FLAGS.out,
};

export function evaluateCommand(source: Source): Command {
  return {
    operands: source.operands,
    about:
      "Scores an allocation under a problem, and lists the rules that it breaks. The problem is stated as for solve, gfw, lji or demo. The exit status is 0 if it keeps every rule, and 3 if it does not.",
    examples: [
      "dtrap evaluate problem.json --allocation today.csv",
      "dtrap evaluate lji stations.csv --tnr 0.7 --allocation result.json",
    ],
    groups: { Evaluation: EVALUATE_FLAGS, ...PROBLEM_GROUPS, ...source.groups },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        if ("model" in job)
          throw new InputError("is a general model, which has no sites to allocate", { file: job.operands[0] });
        const { allocation: path, validate } = job.flags as Values<typeof EVALUATE_FLAGS>;
        const problem = job.build(job.flags);
        const allocation = path === undefined ? problem.current : await job.readAllocation(path);
        if (!allocation)
          throw new InputError(
            "evaluate needs --allocation FILE: a table with the columns id and units, or a saved result",
          );
        const instance = validateForScoring(problem);
        const evaluation = evaluateInstance(instance, allocation);
        const warnings = clampingWarnings(instance, allocation);
        warnOfResult(warnings, job.flags);
        const validation = validate ? validateAllocation(problem, allocation, validate) : undefined;
        const feasible = evaluation.broken.length === 0;
        const { objective } = evaluation;
        const synthetic = problem.synthetic && { synthetic: true };
        return present(job.flags, feasible ? "feasible" : "infeasible", {
          json: {
            version: 1,
            feasible,
            objective,
            allocation,
            evaluation,
            validation,
            warnings: [...job.warnings, ...warnings],
            ...synthetic,
          },
          text: async () =>
            evaluationText(problem, allocation, evaluation, {
              more: validation && paragraph(validationSentences(validation, "the allocation")),
              clamping: warnings[0],
            }),
          csv: async () => writeAllocation(allocation, problem),
        });
      }),
  };
}
