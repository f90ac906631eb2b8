/** `dtrap solve` on a general model. */
import { solveModelSteps } from "../../general/solve.js";
import { readInput } from "../io/input.js";
import { present } from "../io/present.js";
import { warn } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import type { ModelJob } from "./job.js";
import { engineOptionsOf, withTimeLeft } from "./options.js";
import { openTrace } from "./trace.js";

export async function runModel({ model, flags, warnings }: ModelJob): Promise<number> {
  const start = typeof flags.start === "string" ? await readStart(flags.start) : undefined;
  const watch = new Watch(flags.quiet === true);
  const options = watch.over({ ...withTimeLeft(engineOptionsOf(flags)), start });
  const trace = await openTrace(flags, model);
  const result = await watch.run(solveModelSteps(model, options, { tracer: trace }));
  for (const warning of result.warnings) warn(warning);
  return present(flags, result.status, {
    json: { ...result, warnings: [...warnings, ...result.warnings] },
    text: async () =>
      (await import("../../report/model-text.js")).modelResultText(model, result, flags.statistics === true),
    csv: async () =>
      (await import("../../formats/model/variables.js")).writeVariables(
        model.columnNames,
        result.variables,
        result.reducedCosts,
      ),
  }).finally(() => trace?.close(result));
}

async function readStart(path: string) {
  const { bytes, file } = await readInput(path);
  return (await import("../../formats/model/variables.js")).readVariables(bytes, { file, warn });
}
