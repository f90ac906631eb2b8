/** `dtrap explain`: a solve told step by step, and why each site is in or out. */
import { InputError } from "../../base/errors.js";
import type { EngineOptions } from "../../base/run.js";
import { DETAILS } from "../../base/trace.js";
import type { Instance } from "../../dtrap/instance.js";
import type { Allocation } from "../../dtrap/problem.js";
import { solveInstanceSteps } from "../../dtrap/solve.js";
import { validateProblem } from "../../dtrap/validate.js";
import { EVIDENCE_NOTICE, SYNTHETIC_NOTICE } from "../../report/format.js";
import { resultText } from "../../report/text.js";
import { describeModel, describeProblem } from "../../teach/explain/model.js";
import { reasonSentences } from "../../teach/explain/reasons.js";
import { recordModelSolve } from "../../teach/explain/record.js";
import { solveBlocks } from "../../teach/explain/story.js";
import { blocksText } from "../../teach/explain/terminal.js";
import { modelSolveBlocks, problemVerdictBlocks } from "../../teach/explain/verdict.js";
import { type Block, heading, SITE_NAMING, text } from "../../teach/explain/wording.js";
import { Recorder } from "../../teach/trace/recorder.js";
import { sitesNamed, whySteps } from "../../teach/why.js";
import { EXIT, exitStatus, print, printable, warn } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import {
  type Job,
  type ModelJob,
  PROBLEM_GROUPS,
  refuseForModel,
  type Source,
  START_FLAGS,
  withJob,
} from "../solve/job.js";
import { ENGINE_FLAGS, engineOptionsOf, OUTPUT_FLAGS } from "../solve/options.js";
import { refuseThreads } from "../solve/trace.js";
import {
  type Command,
  choiceFlag,
  type Flags,
  fileFlag,
  numberFlag,
  repeated,
  type Values,
  wholeFlag,
} from "../usage/flags.js";
import { orWorkedExample } from "./example.js";
import { explainTextbook, TEXTBOOK_FLAGS, wantsTextbook } from "./textbook.js";

const DEFAULT_SECONDS = 30;
/** Of the time, for a problem's own solve. The rest is for the solves that say why. */
const SOLVE_SHARE = 0.5;
/** Up to this many variables, a solve is told with its tableaux, and at length. */
const SMALL = 16;
const STEPS_TOLD = { small: 400, large: 30 };

const TELLING_FLAGS = {
  detail: choiceFlag(
    DETAILS,
    `How much to tell: search, pivots too, or each tableau too. Default: tableau up to ${SMALL} variables, else search.`,
  ),
  steps: wholeFlag(
    "N",
    `Tell this many steps, and then only the milestones. Default ${STEPS_TOLD.small}, or ${STEPS_TOLD.large} for a large problem.`,
  ),
  quiet: OUTPUT_FLAGS.quiet,
};

const WHY_FLAGS = {
  why: repeated({
    value: "ID",
    help: "Narrate nothing, and say only why this site is in or out. By default every site of a small problem is covered, and a large one's closest calls.",
    parse: (id: string) => id,
  }),
  allocation: fileFlag("input", "Ask why of this allocation, a saved result or a table, instead of a new answer."),
};

const timeLimit = numberFlag("SECONDS", `The time for all the solves together. Default ${DEFAULT_SECONDS}.`);

export function explainCommand(given: Source): Command {
  const source = orWorkedExample(given);
  return {
    operands: source.operands,
    about:
      "Narrates a solve: the model as encoded, presolve, each tableau and pivot, each cut, and why each node closed. With --textbook it solves as a course does, in exact fractions. For a DTRAP problem it then says what forcing the opposite would cost at each site. The input is stated as for solve, gfw, lji or demo; without one, it is the paper's worked example.",
    examples: [
      "dtrap explain",
      "dtrap explain furniture.lp --textbook",
      "dtrap explain sites.csv --min-detected 40 --detail search",
      "dtrap explain problem.json --allocation result.json --why north-7",
    ],
    groups: {
      Explaining: { ...TELLING_FLAGS, ...WHY_FLAGS },
      "Textbook mode": TEXTBOOK_FLAGS,
      ...source.groups,
      ...PROBLEM_GROUPS,
      Search: { ...ENGINE_FLAGS, timeLimit, ...START_FLAGS },
    },
    run: (invocation) =>
      withJob(source, invocation, async (job) => {
        const {
          steps,
          nodeLimit,
          timeLimit = DEFAULT_SECONDS,
        } = job.flags as Values<typeof TELLING_FLAGS & typeof ENGINE_FLAGS>;
        if (wantsTextbook(job.flags)) return explainTextbook(job, { steps, nodeLimit, timeLimit });
        return "model" in job ? explainModel(job) : explainProblem(job);
      }),
  };
}

function tell(...blocks: readonly Block[]): void {
  print(`${printable(blocksText(blocks))}\n`);
}

/** The settings of a narration, by the flags or else by the size. */
function listenTo(flags: Flags, variables: number) {
  refuseThreads(flags, "A narration");
  const small = variables <= SMALL;
  const { detail = small ? "tableau" : "search", steps = STEPS_TOLD[small ? "small" : "large"] } = flags as Values<
    typeof TELLING_FLAGS
  >;
  return { detail, steps };
}

/** The options with a share of the time that is left. */
function watched<Options extends EngineOptions>(options: Options, watch: Watch, share: number): Options {
  const seconds = share * Math.max(0, (options.timeLimit ?? DEFAULT_SECONDS) - process.uptime());
  return { ...options, timeLimit: seconds, signal: watch.signal, onProgress: watch.onProgress };
}

async function explainProblem(job: Job): Promise<number> {
  const flags = job.flags as Values<typeof WHY_FLAGS & typeof TELLING_FLAGS>;
  const problem = job.build(flags);
  const instance = validateProblem(problem);
  if (flags.why) sitesNamed(instance, flags.why, "why");
  const narrating = flags.why === undefined && flags.allocation === undefined;
  if (!narrating && (flags.detail ?? flags.steps) !== undefined) {
    throw new InputError("--detail and --steps shape the narration, which --why and --allocation leave out");
  }
  const watch = new Watch(flags.quiet);
  if (flags.allocation !== undefined) {
    const why = await whyBlocks(job, instance, await job.readAllocation(flags.allocation), watch);
    tell(...why, text(problem.synthetic && SYNTHETIC_NOTICE, EVIDENCE_NOTICE));
    return EXIT.answer;
  }

  const listener = narrating
    ? listenTo(flags, instance.siteCount * (1 + (instance.resources?.ids.length ?? 0)))
    : undefined;
  if (listener) {
    const name = text(problem.name && `${problem.name}.`, problem.synthetic && SYNTHETIC_NOTICE);
    tell(heading("The model"), name, ...describeProblem(instance));
  }
  const tracer = listener && new Recorder(listener.detail);
  const options = watched(job.optionsOf(flags), watch, SOLVE_SHARE);
  const result = await watch.run(solveInstanceSteps(instance, options, { tracer }));
  result.warnings.forEach(warn);
  if (listener && tracer) {
    tell(
      ...solveBlocks(tracer, SITE_NAMING, listener.steps),
      heading("The result"),
      ...problemVerdictBlocks(tracer, result),
    );
  }
  print(`${printable(resultText(problem, result))}\n`);
  if (result.objective !== null && !watch.signal.aborted)
    tell(...(await whyBlocks(job, instance, result.allocation, watch)));
  return exitStatus(result.status);
}

async function whyBlocks({ flags }: Job, instance: Instance, allocation: Allocation, watch: Watch): Promise<Block[]> {
  const { why: sites } = flags as Values<typeof WHY_FLAGS>;
  watch.label = "forcing the opposite";
  const reasons = await watch.run(
    whySteps(instance, allocation, { ...watched(engineOptionsOf(flags), watch, 1), sites }),
  );
  return [
    heading("Why these sites, and why not the others"),
    text(
      "Each figure comes from solving again, on the same scenarios, with one site forced the other way.",
      !sites &&
        reasons.length < instance.siteCount &&
        "These are the closest calls, by errors for each case detected. --why ID asks about any site.",
    ),
    ...reasons.map((reason) => text(...reasonSentences(reason))),
  ];
}

async function explainModel(job: ModelJob): Promise<number> {
  refuseForModel(job, [WHY_FLAGS, START_FLAGS]);
  const { model, flags } = job;
  const { detail, steps } = listenTo(flags, model.columnCount);
  const watch = new Watch(flags.quiet === true);
  const options = watched(engineOptionsOf(flags), watch, 1);
  tell(heading("The model"), ...describeModel(model));
  const { recorder, result } = await watch.run(recordModelSolve(model, options, detail));
  tell(...modelSolveBlocks(model, recorder, result, steps));
  return exitStatus(result.status);
}
