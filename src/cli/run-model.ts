/** `dtrap solve` on a general model. */
import { solveModelSteps } from "../linear/solve.js";
import { readInput } from "./input.js";
import type { ModelJob } from "./job.js";
import { engineOptionsOf, withTimeLeft } from "./options.js";
import { present } from "./present.js";
import { warn } from "./terminal.js";
import { openTrace } from "./trace.js";
import { Watch } from "./watch.js";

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
      (await import("../report/model-text.js")).modelResultText(model, result, flags.statistics === true),
    csv: async () =>
      (await import("../formats/variables.js")).writeVariables(
        model.columnNames,
        result.variables,
        result.reducedCosts,
      ),
  }).finally(() => trace?.close(result));
}

async function readStart(path: string) {
  const { bytes, file } = await readInput(path);
  return (await import("../formats/variables.js")).readVariables(bytes, { file, warn });
}
