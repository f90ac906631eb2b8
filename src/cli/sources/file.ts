/** A site table, a problem in JSON or a general model as an input. */
import { InputError } from "../../base/errors.js";
import { withSettings } from "../../cases/settings.js";
import type { SourceOptions, TableInput } from "../../formats/table/source.js";
import { decodeText } from "../../formats/text.js";
import { isWorkbook } from "../../formats/workbook/workbook.js";
import { type InputFile, readInput, readTable } from "../io/input.js";
import type { ProblemInput, Source } from "../solve/job.js";
import { choiceFlag, type Flags, flagName, type Invocation, type Values } from "../usage/flags.js";
import { SITE_TABLE_FLAGS, type SiteTableValues, siteOptionsOf } from "./table-flags.js";

const FORMATS = ["csv", "json", "mps", "lp"] as const;
type Format = (typeof FORMATS)[number];

const FILE_FLAGS = {
  inputFormat: choiceFlag(FORMATS, "FILE's format, where neither its name nor its first lines show it."),
};

export const FILE: Source = {
  operands: ["FILE"],
  about:
    "Solves a site table (.csv, .xlsx), a problem (.json) or a general linear or integer model (.mps, .lp). FILE may be gzipped, and - is standard input. A site has the fields id, population, cost, proportion, tpr and tnr, and may have from, to, min, max and a spread. Each comes from the column of that name, from --column or from --set. A site table needs --min-detected. Flags override a problem's own fields.",
  examples: [
    "dtrap solve sites.csv --min-detected 40 --budget 25",
    "dtrap solve ports.xlsx --column id=Port --set tpr=0.8 --budget 10 --min-detected max",
    "dtrap solve problem.json --json",
    "dtrap solve model.mps.gz --time-limit 60",
  ],
  groups: { Input: FILE_FLAGS, "A site table as its owner keeps it": SITE_TABLE_FLAGS },
  async open(invocation, tableOptions) {
    const { operands, flags } = invocation;
    const input = await readInput(operands[0]);
    const options = { ...tableOptions, file: input.file };
    const format = (flags as Values<typeof FILE_FLAGS>).inputFormat ?? formatOf(input);
    const hasOtherInput = Object.keys(flags).some((name) => invocation.flagTable[name].file === "input");
    if ("sheet" in flags && !hasOtherInput && !isWorkbook(input.bytes))
      options.warn?.(`${input.file} is no workbook, so --sheet has no effect`);
    if (format === "csv")
      return readTable(input, "main", options, (table, chosen) => openSites(table, chosen, invocation));
    const idle = Object.keys(SITE_TABLE_FLAGS).find((name) => name in flags);
    if (idle) throw new InputError(`is no site table, and ${flagName(idle)} is for those only`, { file: input.file });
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
  if (named || isWorkbook(bytes)) return named ?? "csv";
  const start = decodeText(bytes, file)
    .slice(0, 1 << 20)
    .trimStart();
  if (/^[{[]/.test(start)) return "json";
  if (/^ROWS[ \t]*$/im.test(start)) return "mps";
  const firstLine = /^[ \t]*([^\s\\].*)/m.exec(start)?.[1] ?? "";
  return /^(?:min|max)(?:imi[sz]e|imum)?(?:$|\s)/i.test(firstLine) && !/\btpr\b/i.test(firstLine) ? "lp" : "csv";
}

async function openSites(input: TableInput, options: SourceOptions, invocation: Invocation): Promise<ProblemInput> {
  const { readSiteTable } = await import("../../formats/problem/sites.js");
  const { shellWord } = await import("../../formats/problem/site-fields.js");
  const { flags, command } = invocation;
  const typed = invocation.words.filter(
    (word, at, words) => !/^--column(?:=|$)/.test(word) && words[at - 1] !== "--column",
  );
  const read = (point: Flags, warn?: SourceOptions["warn"]) =>
    readSiteTable(
      input,
      { ...options, warn, ...siteOptionsOf(point as SiteTableValues), scenariosGiven: "scenarioTable" in flags },
      (tableFlags, { smallProportions }) =>
        [
          `dtrap ${command}`,
          ...typed.map(shellWord),
          tableFlags,
          smallProportions && !("spread" in flags || "relativeSpread" in flags) && "--relative-spread 30%",
          !("minDetected" in flags) && `--min-detected ${"budget" in flags ? "max" : "25%"}`,
        ]
          .filter(Boolean)
          .join(" "),
    );
  // A sweep over --set reads the table again for each value, and warns only once.
  let last = "sweep" in flags ? undefined : { set: flags.set, ...read(flags, options.warn) };
  return {
    place: (error) => last?.place(error) ?? error,
    build(point, settings) {
      if (!last || point.set !== last.set) last = { set: point.set, ...read(point, last ? undefined : options.warn) };
      const { sites, assumptions } = last;
      const { minDetected, budget } = settings;
      if (minDetected === undefined) {
        const most = budget === undefined ? "With --budget B, " : "To detect as much as the budget allows, give ";
        throw new InputError(
          `a site table needs --min-detected K, the least trafficking to detect in each scenario. ${most}--min-detected max${budget === undefined ? " detects as much as B allows" : ""}`,
        );
      }
      return withSettings({ ...(assumptions.length > 0 && { assumptions }), sites, minDetected }, settings);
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
