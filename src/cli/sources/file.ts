/** A site table, a problem in JSON or a general model as an input. */
import { InputError } from "../../base/errors.js";
import { withSettings } from "../../cases/settings.js";
import type { TableOptions } from "../../formats/table/table.js";
import { decodeText } from "../../formats/text.js";
import { type InputFile, readInput } from "../io/input.js";
import type { ProblemInput, Source } from "../solve/job.js";
import { choiceFlag, type Values } from "../usage/flags.js";

const FORMATS = ["csv", "json", "mps", "lp"] as const;
type Format = (typeof FORMATS)[number];

const FILE_FLAGS = {
  inputFormat: choiceFlag(FORMATS, "FILE's format, where neither its name nor its first lines show it."),
};

export const FILE: Source = {
  operands: ["FILE"],
  about:
    "Solves a site table (.csv), a problem (.json) or a general linear or integer model (.mps, .lp). FILE may be gzipped, and - is standard input. A site table has the columns id, population, cost, proportion, tpr and tnr, may have from, to, min, max and spread, and needs --min-detected. Flags override a problem's own fields.",
  examples: [
    "dtrap solve sites.csv --min-detected 40 --budget 25",
    "dtrap solve problem.json --json",
    "dtrap solve model.mps.gz --time-limit 60",
  ],
  groups: { Input: FILE_FLAGS },
  async open({ operands, flags }, tableOptions) {
    const input = await readInput(operands[0]);
    const options = { ...tableOptions, file: input.file };
    const format = (flags as Values<typeof FILE_FLAGS>).inputFormat ?? formatOf(input);
    if (format === "csv") return openSites(input.bytes, options, flags.scenarioTable !== undefined);
    const text = decodeText(input.bytes, input.file, options.warn);
    if (format === "json") return openProblem(text, input.file);
    const read =
      format === "mps"
        ? (await import("../../formats/model/mps-reader.js")).readMps
        : (await import("../../formats/model/lp-reader.js")).readLp;
    return { model: read(text, options) };
  },
};

function formatOf({ file, bytes }: InputFile): Format {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(file.replace(/\.gz$/i, ""))?.[1].toLowerCase();
  const named = FORMATS.find((format) => format === extension);
  if (named) return named;
  const start = decodeText(bytes, file)
    .slice(0, 1 << 20)
    .trimStart();
  if (/^[{[]/.test(start)) return "json";
  if (/^ROWS[ \t]*$/im.test(start)) return "mps";
  const firstLine = /^[ \t]*([^\s\\].*)/m.exec(start)?.[1] ?? "";
  return /^(?:min|max)(?:imi[sz]e|imum)?(?:$|\s)/i.test(firstLine) && !/\btpr\b/i.test(firstLine) ? "lp" : "csv";
}

async function openSites(bytes: Uint8Array, options: TableOptions, scenariosGiven: boolean): Promise<ProblemInput> {
  const { sites, place } = (await import("../../formats/problem/sites.js")).readSiteTable(bytes, {
    ...options,
    scenariosGiven,
  });
  return {
    place,
    build(_flags, settings) {
      const { minDetected } = settings;
      if (minDetected === undefined) {
        throw new InputError("a site table needs --min-detected K, the least trafficking to detect in each scenario");
      }
      return withSettings({ sites, minDetected }, settings);
    },
  };
}

async function openProblem(text: string, file: string): Promise<ProblemInput> {
  const { parseProblem, placeInJson } = await import("../../formats/problem/json.js");
  const problem = parseProblem(text, file);
  return {
    build: (_flags, settings) => withSettings(problem, settings),
    place: (error) => placeInJson(error, text, file),
  };
}
