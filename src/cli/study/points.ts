/** Runs this shard's points, giving each row to standard output and to `--out` as it is finished. */
import { isClampingWarning } from "../../dtrap/clamping.js";
import { paragraph } from "../../report/decision.js";
import { counted, SYNTHETIC_NOTICE } from "../../report/format.js";
import { rowsCaveats, rowsText } from "../../report/rows.js";
import { type Batch, type Row, solvePoints } from "../../study/batch.js";
import { pointsOfShard } from "../../study/grid.js";
import { EXIT, note, print, printable, warn } from "../io/terminal.js";
import { Watch } from "../io/watch.js";
import type { Job } from "../solve/job.js";
import type { OUTPUT_FLAGS } from "../solve/options.js";
import type { Values } from "../usage/flags.js";
import type { DecisionValues } from "./flags.js";
import { Journal, type RowFormat } from "./journal.js";
import { assessOptionsOf, saveReport, watchedBy } from "./setup.js";

/** Every point is a row, so the exit status is 0 unless the run is interrupted. */
export async function runPoints(job: Job, batch: Batch, formatOf: (path: string) => RowFormat): Promise<number> {
  const { shard, report, json, out, quiet } = job.flags as DecisionValues & Values<typeof OUTPUT_FLAGS>;
  const mine = pointsOfShard(batch.points, shard);
  const journal = out === undefined ? undefined : new Journal(out, formatOf(out), Object.keys(batch.settingsOf(1)));
  await journal?.resume(batch.key);
  const rowOfPoint = new Map<number, Row | undefined>();
  for (const point of mine) {
    const stored = journal?.rows.get(point);
    // A row from CSV is too thin for JSON or a report.
    if (stored && (stored.row || (!json && report === undefined))) rowOfPoint.set(point, stored.row);
  }
  if (rowOfPoint.size > 0 && !quiet)
    note(`${out} already holds ${rowOfPoint.size} of ${counted(mine.length, "point")}.\n`);

  const watch = new Watch(quiet);
  const stop = () => {
    watch.signal.aborted = true;
  };
  let printed = 0;
  let readerGone = false;
  const printReady = () => {
    for (; json && out !== "-" && !readerGone && rowOfPoint.has(mine[printed]); printed++) {
      watch.clear();
      readerGone = !print(`${JSON.stringify(rowOfPoint.get(mine[printed]))}\n`);
    }
    if (readerGone && !journal && report === undefined) stop();
  };
  const said = new Set<string>();
  const onRow = (solved: Row) => {
    for (const warning of solved.warnings) {
      // Every row keeps its own, but one warning of clamping is enough to read.
      const kind = isClampingWarning(warning) ? "clamping" : warning;
      if (said.size < said.add(kind).size) warn(warning);
    }
    const row = { ...solved, warnings: [...job.warnings, ...solved.warnings] };
    rowOfPoint.set(row.part.point, row);
    journal?.add(row, stop);
    printReady();
  };
  printReady();
  const wanted = mine.filter((point) => !rowOfPoint.has(point));
  try {
    await watch.run(
      solvePoints(batch, wanted, { ...assessOptionsOf(job, job.flags), ...watchedBy(watch), shard, onRow }),
    );
  } finally {
    await journal?.close();
  }

  const rows = mine.flatMap((point) => rowOfPoint.get(point) ?? []);
  if (rows.length > 0) {
    if (!json && out !== "-") printRows(rows);
    await saveReport(job.flags, async (options) =>
      (await import("../../report/html/sweep.js")).rowsReport(rows, options),
    );
  }
  if (mine.length === 0 && !quiet) note(`This shard has none of the ${counted(batch.points, "point")}.\n`);
  if (rowOfPoint.size === mine.length || readerGone) return EXIT.answer;
  note(
    `dtrap: stopped after ${rowOfPoint.size} of ${counted(mine.length, "point")}.${journal ? " Run it again to go on." : ""}\n`,
  );
  return EXIT.interrupted;
}

export function printRows(rows: readonly Row[]): void {
  const [{ part, synthetic }] = rows;
  const heading = `${part.name ? `${part.name}: ` : ""}${rows.length < part.points ? `${rows.length} of ` : ""}${counted(part.points, "point")}`;
  const legend = `Errors, detected and cleared are means over the scenarios.${rows.some((row) => row.validation) ? " Miss rates are on fresh ones." : ""}`;
  const top = paragraph([heading, ...(synthetic ? [SYNTHETIC_NOTICE] : []), ...rowsCaveats(rows)]);
  print(printable(`${top}\n\n${rowsText(rows)}\n\n${legend}\n`));
}
