/** `dtrap playground`: one HTML file with the solver inside. */
import { createRequire } from "node:module";
import type { Problem } from "../../dtrap/problem.js";
import { validateProblem } from "../../dtrap/validate.js";
import { writeMps } from "../../formats/model/mps-writer.js";
import { decodeText } from "../../formats/text.js";
import { playgroundPage } from "../../teach/playground/page.js";
import { readInput } from "../io/input.js";
import { checkOutputs, writeOutput } from "../io/output.js";
import { EXIT, note, printable } from "../io/terminal.js";
import { type Job, type ModelJob, PROBLEM_GROUPS, type Source, withJob } from "../solve/job.js";
import { type Command, fileFlag, type Values } from "../usage/flags.js";
import { orWorkedExample } from "./example.js";

const DEFAULT_PATH = "playground.html";
const PAGE_FLAGS = { out: fileFlag("output", `Where to write the page. Default ${DEFAULT_PATH}.`) };

export function playgroundCommand(input: Source): Command {
  const source = orWorkedExample(input);
  return {
    operands: source.operands,
    about:
      "Writes a page that solves in the browser. It steps through a monitoring problem or a typed LP or MPS model, and makes a plan from your own table. It needs no server and makes no request. An input, stated as for solve, gfw, lji or demo, is copied into the page, which then opens on it.",
    examples: [
      "dtrap playground",
      "dtrap playground furniture.lp",
      "dtrap playground sites.csv --min-detected 40 --out lesson.html",
    ],
    groups: { Page: PAGE_FLAGS, ...source.groups, ...PROBLEM_GROUPS },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        const { out = DEFAULT_PATH } = job.flags as Values<typeof PAGE_FLAGS>;
        if (job.flags.out === undefined) checkOutputs([out], job.operands);
        const given = "model" in job ? { model: await modelText(job) } : { problem: ownProblem(job) };
        const script: string = createRequire(import.meta.url)("../../teach/playground.script.cjs");
        await writeOutput(out, playgroundPage(script, given));
        const contents = job.operands.length > 0 ? " It holds a copy of your data." : "";
        if (out !== "-") note(`Wrote ${printable(out)}. Open it in a browser.${contents}\n`);
        return EXIT.answer;
      }),
  };
}

/** The file as its author wrote it, comments and all. Standard input cannot be read twice, so its model is written afresh. */
async function modelText({ operands: [path], model }: ModelJob): Promise<string> {
  return path === "-" ? [...writeMps(model)].join("") : decodeText((await readInput(path)).bytes, path);
}

/** The problem that the command line states, if it states any. */
function ownProblem(job: Job): Problem | undefined {
  const bare = job.command === "playground" && job.operands.length === 0;
  if (bare && Object.keys(job.flags).every((name) => name === "out")) return undefined;
  const problem = job.build(job.flags);
  validateProblem(problem);
  return problem;
}
