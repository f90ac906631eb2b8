/** For the commands that teach: FILE may be left out, and is then the paper's worked example. */
import { withSettings } from "../../cases/settings.js";
import { WORKED_EXAMPLE } from "../../cases/worked-example.js";
import type { Source } from "../solve/job.js";
import { FILE } from "../sources/file.js";

export function orWorkedExample(source: Source): Source {
  if (source !== FILE) return source;
  return {
    ...source,
    operands: ["[FILE]"],
    open: async (invocation, options) =>
      invocation.operands.length > 0
        ? source.open(invocation, options)
        : { build: (_flags, settings) => withSettings(WORKED_EXAMPLE, settings) },
  };
}
