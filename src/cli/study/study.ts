/** `dtrap study gfw` and `dtrap study lji`: the paper's experiments, run again. */
import type { Steps } from "../../base/steps.js";
import { readFleet } from "../../cases/gfw.js";
import { readStations } from "../../cases/lji.js";
import { readResources } from "../../formats/problem/resources.js";
import { type Exhibits, studyText } from "../../report/paper/exhibits.js";
import { stationExhibits } from "../../report/paper/stations.js";
import { studyReport } from "../../report/paper/study.js";
import { vesselExhibits } from "../../report/paper/vessels.js";
import type { StudyOptions } from "../../study/paper/experiments.js";
import { type LjiStudy, studyLjiSteps } from "../../study/paper/stations.js";
import { type GfwStudy, studyGfwSteps } from "../../study/paper/vessels.js";
import { readTable } from "../io/input.js";
import { writeOutput } from "../io/output.js";
import { EXIT, print, printable, warn } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import { ENGINE_FLAGS, engineOptionsOf, OUTPUT_FLAGS, withTimeLeft } from "../solve/options.js";
import { SCENARIO_FLAGS, TABLE_FLAGS } from "../solve/problem-flags.js";
import { type CommandFamily, type Flags, fileFlag, numberFlag, type Values, wholeFlag } from "../usage/flags.js";
import { REPORT_FLAGS } from "./flags.js";
import { saveReport, watchedBy } from "./setup.js";

const INPUT_FLAGS = { scenarios: SCENARIO_FLAGS.scenarios, seed: SCENARIO_FLAGS.seed, ...TABLE_FLAGS };
const VESSEL_FLAGS = {
  year: wholeFlag("Y", "Study this year alone. By default the tables are of 2014 and the figures of every year."),
};
const STATION_FLAGS = {
  minDetected: numberFlag("K", "The least to detect. Default 60. The other thresholds keep their ratios to it."),
  resources: fileFlag("input", "For the experiment on differing resources. By default they are drawn as in the paper."),
};
const RESULT_FLAGS = {
  ...REPORT_FLAGS,
  json: OUTPUT_FLAGS.json,
  out: fileFlag("output", "Save the study's figures as JSON.", [
    /\.(?:csv|xlsx?|ods|html?|pdf)$/i,
    "FILE.json (--report writes a page)",
  ]),
  quiet: OUTPUT_FLAGS.quiet,
};
const SHARED_GROUPS = {
  Search: {
    ...ENGINE_FLAGS,
    timeLimit: numberFlag("SECONDS", "The time for the whole study, shared among its solves. Default 120."),
  },
  Output: RESULT_FLAGS,
};

function tableOptions(flags: Flags) {
  const { decimal, sheet } = flags as Values<typeof TABLE_FLAGS>;
  return { decimal, namedSheets: sheet, warn };
}

async function runStudy(flags: Flags, steps: (options: StudyOptions) => Steps<GfwStudy | LjiStudy>): Promise<number> {
  const { scenarios, seed, json, out, quiet } = flags as Values<typeof INPUT_FLAGS & typeof RESULT_FLAGS>;
  const watch = new Watch(quiet);
  const study = await watch.run(
    steps({ ...withTimeLeft(engineOptionsOf(flags)), ...watchedBy(watch), scenarios, seed }),
  );
  const exhibits: Exhibits = study.study === "gfw" ? vesselExhibits(study) : stationExhibits(study);
  await saveReport(flags, async (options) => studyReport(study, options));
  if (out !== undefined) await writeOutput(out, `${JSON.stringify(study)}\n`);
  if (out !== "-") print(json ? `${JSON.stringify(study)}\n` : printable(studyText(study, exhibits)));
  return watch.signal.aborted ? EXIT.interrupted : EXIT.answer;
}

export const STUDY: CommandFamily = {
  members: {
    gfw: {
      operands: ["FILE"],
      about:
        "Reruns the paper's fleet experiments: hard and soft thresholds and the baseline under the six biases, gamma and the penalty, the spread over scenarios, crew sizes, and gear by year.",
      examples: ["dtrap study gfw vessels.csv --report fleet.html"],
      groups: { Input: { ...VESSEL_FLAGS, ...INPUT_FLAGS }, ...SHARED_GROUPS },
      async run({ operands, flags }) {
        const { year } = flags as Values<typeof VESSEL_FLAGS>;
        const fleet = await readTable(operands[0], "main", tableOptions(flags), readFleet);
        return runStudy(flags, (options) => studyGfwSteps(fleet, { ...options, year }));
      },
    },
    lji: {
      operands: ["FILE"],
      about:
        "Reruns the paper's station experiments: the true-negative rate, fixed stations, differing resources and the victims' share.",
      examples: ["dtrap study lji stations.csv --report stations.html"],
      groups: { Input: { ...STATION_FLAGS, ...INPUT_FLAGS }, ...SHARED_GROUPS },
      async run({ operands, flags }) {
        const { minDetected, resources: path } = flags as Values<typeof STATION_FLAGS>;
        const stations = await readTable(operands[0], "main", tableOptions(flags), readStations);
        const resources =
          path === undefined ? undefined : await readTable(path, "other", tableOptions(flags), readResources);
        return runStudy(flags, (options) => studyLjiSteps(stations, { ...options, minDetected, resources }));
      },
    },
  },
};
