/** `dtrap playground`: one HTML file with the solver inside. */
import { createRequire } from "node:module";
import { InputError } from "../../base/errors.js";
import type { Problem } from "../../dtrap/problem.js";
import { validateProblem } from "../../dtrap/validate.js";
import { playgroundPage } from "../../teach/playground/page.js";
import { checkOutputs, writeOutput } from "../io/output.js";
import { EXIT, note, printable } from "../io/terminal.js";
import { type Job, PROBLEM_GROUPS, type Source, withJob } from "../solve/job.js";
import { type Command, fileFlag, type Values } from "../usage/flags.js";
import { orWorkedExample } from "./example.js";

const DEFAULT_PATH = "playground.html";
const PAGE_FLAGS = { out: fileFlag("output", `Where to write the page. Default ${DEFAULT_PATH}.`) };

export function playgroundCommand(given: Source): Command {
  const source = orWorkedExample(given);
  return {
    operands: source.operands,
    about:
      "Writes a page that solves problems in the browser, with sliders for the limits and a way to step through the search. It needs no server and makes no request. An input, stated as for solve, gfw, lji or demo, is copied into the page, which then opens on it.",
    examples: ["dtrap playground", "dtrap playground sites.csv --min-detected 40 --out lesson.html"],
    groups: { Page: PAGE_FLAGS, ...source.groups, ...PROBLEM_GROUPS },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        if ("model" in job) {
          throw new InputError("is a general model, which dtrap explain can narrate. The playground takes sites", {
            file: job.operands[0],
          });
        }
        const { out = DEFAULT_PATH } = job.flags as Values<typeof PAGE_FLAGS>;
        if (job.flags.out === undefined) checkOutputs([out], job.operands);
        const problem = ownProblem(job);
        const script: string = createRequire(import.meta.url)("../../teach/playground.script.cjs");
        await writeOutput(out, playgroundPage(script, problem));
        const contents = job.operands.length > 0 ? " It holds a copy of your data." : "";
        if (out !== "-") note(`Wrote ${printable(out)}. Open it in a browser.${contents}\n`);
        return EXIT.answer;
      }),
  };
}

/** The problem that the command line states, if it states any. */
function ownProblem(job: Job): Problem | undefined {
  const bare = job.command === "playground" && job.operands.length === 0;
  if (bare && Object.keys(job.flags).every((name) => name === "out")) return undefined;
  const problem = job.build(job.flags);
  validateProblem(problem);
  return problem;
}
