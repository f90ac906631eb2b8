/** `dtrap merge`: the parts of a sweep or of replications as one result. */
import { existsSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import { replicationsText } from "../../report/decision.js";
import { counted, listed } from "../../report/format.js";
import { csvHeader } from "../../report/rows.js";
import type { Row } from "../../study/batch.js";
import { describeSettings } from "../../study/grid.js";
import { type MissingPoint, mergeRows } from "../../study/merge.js";
import { summarizeReplications } from "../../study/replications.js";
import { writeOutput } from "../io/output.js";
import { EXIT, note, print, printable, warn } from "../io/terminal.js";
import { OUTPUT_FLAGS } from "../solve/options.js";
import { type Command, type Flags, type Invocation, switchFlag, type Values } from "../usage/flags.js";
import { REPORT_FLAGS } from "./flags.js";
import { formatOf, readStored, type StoredRow, store } from "./journal.js";
import { printRows } from "./points.js";
import { saveReport } from "./setup.js";

const MERGE_FLAGS = {
  json: switchFlag("Print a sweep's rows, or the result of replications, as lines of JSON."),
  out: { ...OUTPUT_FLAGS.out, help: "Save it too, as JSON to FILE.jsonl or as a table to FILE.csv." },
  ...REPORT_FLAGS,
};

const MOST_NAMED = 12;

export const MERGE: Command = {
  operands: ["FILE..."],
  about:
    "Joins the files that the shards of a sweep or of replications wrote, in any order. If points are missing it names them and their shards, gives the rest, and exits with status 4.",
  examples: ["dtrap merge part-*.jsonl --out sweep.csv --report sweep.html"],
  groups: { Output: MERGE_FLAGS },
  run: merge,
};

async function merge({ operands, flags }: Invocation): Promise<number> {
  const { header, stored } = await readParts(operands);
  const { rows: merged, missing } = mergeRows(stored);
  const rows = merged.flatMap(({ row }) => row ?? []);
  const { json, out, report } = flags as Values<typeof MERGE_FLAGS>;
  const replications = rows[0]?.part.kind === "replications";
  if (header !== undefined) {
    if (json || report !== undefined || (out !== undefined && formatOf(out, flags) === "json")) {
      throw new InputError(
        "parts in CSV make only a CSV table. For JSON or a report, give the shards --out FILE.jsonl",
      );
    }
    await writeOutput(out ?? "-", [header, ...merged.map(({ line }) => line)]);
  } else await presentRows(rows, flags);
  if (rows.length > 0 && !(replications && missing.length > 0)) {
    await saveReport(flags, async (options) => (await import("../../report/html/sweep.js")).rowsReport(rows, options));
  }
  if (missing.length === 0) return EXIT.answer;
  note(printable(missingText(missing, merged[0].part.points)));
  if (replications) note("A summary or a report of replications needs them all.\n");
  return EXIT.unknown;
}

async function readParts(paths: readonly string[]): Promise<{ header?: string; stored: StoredRow[] }> {
  const stored: StoredRow[] = [];
  let first: { path: string; header?: string } | undefined;
  for (const path of paths) {
    if (path !== "-" && paths.length > 1 && !existsSync(path)) {
      warn(`${path}: there is no such file`);
      continue;
    }
    const { header, rows } = await readStored(path);
    if (rows.length === 0) continue;
    first ??= { path, header };
    for (const row of rows) stored.push(row);
    if (rows.some(({ part }) => part.key !== stored[0].part.key)) {
      const other = path === first.path ? "its first row" : first.path;
      throw new InputError(`holds rows of another run than ${other}: the data, the settings or the points differ`, {
        file: path,
      });
    }
    if (header !== first.header) throw new InputError(`is not in the same format as ${first.path}`, { file: path });
  }
  return { header: first?.header, stored };
}

/** Whole replications are given as their summary, except in a table. */
async function presentRows(all: readonly Row[], flags: Flags): Promise<void> {
  const { json, out } = flags as Values<typeof MERGE_FLAGS>;
  const whole = all.length === all[0].part.points;
  // A whole run is the same however it was shared.
  const rows = whole ? all.map((row) => ({ ...row, part: { ...row.part, shard: undefined } })) : all;
  const summary = whole && rows[0].part.kind === "replications" ? summarizeReplications(rows) : undefined;
  const jsonLines = () => (summary ? [summary] : rows).map((value) => `${JSON.stringify(value)}\n`);
  const csvLines = () => [csvHeader(Object.keys(rows[0].settings)), ...rows.map((row) => store(row, "csv").line)];
  if (out !== undefined) await writeOutput(out, formatOf(out, flags) === "json" ? jsonLines() : csvLines());
  if (out === "-") return;
  if (json) return writeOutput("-", jsonLines());
  printRows(rows);
  if (summary) print(printable(`\n${replicationsText(summary.replications)}\n`));
}

function missingText(missing: readonly MissingPoint[], points: number): string {
  const shards = new Set(missing.flatMap(({ shard }) => (shard ? `${shard.index}/${shard.count}` : [])));
  const lines = missing.slice(0, MOST_NAMED).map(({ point, settings, shard }) => {
    const where = shard ? `, of shard ${shard.index}/${shard.count}` : "";
    return `  point ${point}${settings ? ` (${describeSettings(settings)})` : ""}${where}\n`;
  });
  return [
    `dtrap: missing ${missing.length} of ${counted(points, "point")}:\n`,
    ...lines,
    missing.length > lines.length ? `  and ${missing.length - lines.length} more\n` : "",
    shards.size > 0 ? `Run ${shards.size === 1 ? "shard" : "shards"} ${listed([...shards])} again.\n` : "",
  ].join("");
}
