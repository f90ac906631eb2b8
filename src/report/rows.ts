/** The rows of a sweep or a frontier as a table: for a terminal, for a spreadsheet, and as columns for the page. */

import { withCommas } from "../base/limits.js";
import { isClampingWarning } from "../dtrap/clamping.js";
import { Table } from "../formats/table/table.js";
import { type CsvCell, csvLine } from "../formats/table/write.js";
import type { Assessment } from "../study/assess.js";
import { unitsOf } from "../study/baseline.js";
import type { Part, Row } from "../study/batch.js";
import type { Frontier } from "../study/frontier.js";
import type { Settings } from "../study/grid.js";
import { isPart } from "../study/stored.js";
import { errorsOf } from "./decision.js";
import { fixed, NO_FIGURE, percent } from "./figures.js";
import { type Column, gridOf, gridText } from "./format.js";

type TableRow = Assessment & {
  readonly settings: Settings;
  readonly synthetic?: boolean;
  readonly part?: Part;
};

/** By CSV heading. Every table has all of them, so that the parts of a run always line up. */
export const MEASURES = {
  objective: (row) => row.objective,
  bound: (row) => row.bound,
  gap: (row) => row.gap,
  errors: ({ evaluation }) => evaluation && errorsOf(evaluation),
  falsePositives: (row) => row.evaluation?.falsePositives,
  falseNegatives: (row) => row.evaluation?.falseNegatives,
  penaltyPaid: (row) => row.evaluation?.penalty,
  cost: (row) => row.evaluation?.cost,
  sites: (row) => row.evaluation && row.allocation.length,
  units: (row) => row.evaluation && unitsOf(row.allocation),
  meanDetected: (row) => row.evaluation?.detected.mean,
  leastDetected: (row) => row.evaluation?.detected.min,
  meanCleared: (row) => row.evaluation?.cleared.mean,
  mostCleared: (row) => row.evaluation?.cleared.max,
  missRate: (row) => row.validation?.missRate,
  missRateLow: (row) => row.validation?.missRateInterval[0],
  missRateHigh: (row) => row.validation?.missRateInterval[1],
  extraErrors: (row) => row.target?.extraErrors,
  baselineErrors: ({ baseline }) => baseline && errorsOf(baseline.evaluation),
  baselineDetected: (row) => row.baseline?.evaluation.detected.mean,
  baselineOverlap: (row) => row.baseline?.overlap,
  feasibleMinDetected: (row) => row.diagnosis?.remedies.find(({ field }) => field === "minDetected")?.value,
  seconds: (row) => row.statistics.seconds,
} satisfies Record<string, (row: TableRow) => number | null | undefined>;

const LARGE_SETTING = 1e5;
const EXACT_DECIMALS = [0, 1, 2, 3, 4, 5, 6];

/** The columns that people are shown: each setting, then the measures that any row has. */
export function shownColumns(rows: readonly TableRow[], headingOf = (name: string) => name): Column<TableRow>[] {
  const settings = Object.keys(rows[0]?.settings ?? {}).map((name) => settingColumn(rows, name, headingOf(name)));
  const measure = (
    heading: string,
    name: keyof typeof MEASURES,
    show: (value: number | null | undefined) => string = fixed,
  ) => ({
    heading,
    cell: (row: TableRow) => show(MEASURES[name](row)),
  });
  const hundredths = (value: number | null | undefined) => fixed(value, 2);
  const whole = (value: number | null | undefined) => fixed(value, 0);
  const confirmed = ({ target }: TableRow) => (target ? (target.confirmed ? "yes" : "no") : NO_FIGURE);
  const measures = [
    measure("Errors", "errors", hundredths),
    measure("False pos.", "falsePositives", hundredths),
    measure("False neg.", "falseNegatives", hundredths),
    ...(rows.some(({ evaluation }) => evaluation?.penalty) ? [measure("Penalty", "penaltyPaid")] : []),
    measure("Sites", "sites", whole),
    measure("Detected", "meanDetected"),
    measure("Cleared", "meanCleared"),
    measure("Cost", "cost"),
    measure("Miss rate", "missRate", (share) => percent(share, 2)),
    { heading: "Target met", cell: confirmed },
    measure("Baseline errors", "baselineErrors"),
    measure("Feasible K", "feasibleMinDetected", (level) =>
      fixed(level && level > 1 ? Math.floor(10 * level) / 10 : level, level && level > 1 ? 1 : 4),
    ),
    ...(rows.some(({ status }) => status === "feasible") ? [measure("Gap", "gap", (share) => percent(share, 2))] : []),
  ];
  return [
    ...settings,
    { heading: "Status", cell: (row) => row.status, text: true },
    ...measures.filter(({ cell }) => rows.some((row) => cell(row) !== NO_FIGURE)),
  ];
}

/** Numbers get the fewest decimals that show them all exactly or, if they were worked out, to four digits. */
function settingColumn(rows: readonly TableRow[], name: string, heading: string): Column<TableRow> {
  const values = rows.map(({ settings }) => settings[name]);
  if (!values.every((value) => typeof value === "number"))
    return { heading, cell: (row) => String(row.settings[name]), text: true };
  const largest = values.reduce((most, value) => Math.max(most, value), 0);
  const exact = EXACT_DECIMALS.find((decimals) => values.every((value) => Number(value.toFixed(decimals)) === value));
  const decimals = exact ?? Math.min(20, Math.max(0, 4 - Math.ceil(Math.log10(largest))));
  // Cut, not rounded: the largest K that can be met must still be met as it is shown.
  const cut = (value: number) =>
    exact === undefined ? Math.floor(value * 10 ** decimals + 1e-6) / 10 ** decimals : value;
  return {
    heading,
    cell: (row) => {
      const value = cut(Number(row.settings[name]));
      // A year or a seed has no commas, and a large amount does.
      return largest >= LARGE_SETTING && decimals === 0 && !/seed/i.test(name)
        ? withCommas(value)
        : value.toFixed(decimals);
    },
  };
}

/** What a reader of these rows must know first: any clamping, and what was assumed in them all. */
export function rowsCaveats(rows: readonly Row[]): string[] {
  const clamping = rows.flatMap(({ warnings }) => warnings ?? []).find(isClampingWarning);
  const shared = rows[0].assumptions?.filter((sentence) =>
    rows.every(({ assumptions }) => assumptions?.includes(sentence)),
  );
  return [...(clamping ? [`Warning: ${clamping}`] : []), ...(shared ?? [])];
}

export function rowsText(rows: readonly TableRow[], headingOf?: (name: string) => string): string {
  return gridText(gridOf(rows, shownColumns(rows, headingOf)));
}

export const FRONTIER_WORDS = {
  detected: { title: "Errors against K", setting: "K" },
  errors: { title: "False positives against false negatives", setting: "Weight" },
} as const;

export function frontierText({ kind, points }: Frontier): string {
  const { title, setting } = FRONTIER_WORDS[kind];
  const weights = kind === "errors" ? " (a false negative counts Weight, a false positive 2 - Weight)" : "";
  return `${title}${weights}:\n${rowsText(points, () => setting)}`;
}

const PART = { heading: "part" };
/** The version, the key, the point of how many, and perhaps the shard of how many. */
const PART_CELL = /^v1 (\w+) (\d+)\/(\d+)(?: (\d+)\/(\d+))?$/;

/** A setting with the name of another column, such as `gap`, is headed `settings.gap`. */
export function csvHeader(names: readonly string[]): string {
  const own = ["status", ...Object.keys(MEASURES), "targetConfirmed", "synthetic", PART.heading];
  return csvLine([...names.map((name) => (own.includes(name) ? `settings.${name}` : name)), ...own]);
}

export function csvRow(names: readonly string[], row: TableRow): string {
  const { part } = row;
  const shard = part?.shard ? ` ${part.shard.index}/${part.shard.count}` : "";
  const cells: CsvCell[] = [
    ...names.map((name) => row.settings[name]),
    row.status,
    ...Object.values(MEASURES).map((measure) => measure(row)),
    row.target?.confirmed,
    row.synthetic === true,
    part && `v${part.version} ${part.key} ${part.point}/${part.points}${shard}`,
  ];
  return csvLine(cells);
}

/** Each row as it was written, and where it belongs. Undefined if the text is not a table that `csvHeader` began. */
export function readCsvRows(text: string, file?: string) {
  const header = text.slice(0, text.indexOf("\n") + 1);
  if (!header.endsWith(`,${PART.heading}\n`)) return undefined;
  // A job that was killed leaves its last line cut off.
  const whole = PART_CELL.test(text.slice(text.lastIndexOf(",") + 1))
    ? text
    : text.slice(0, text.lastIndexOf("\n") + 1);
  const table = new Table(whole, [PART], { file });
  const rows = table.texts(PART).map((cell, row) => {
    const [, key, ...counts] = PART_CELL.exec(cell) ?? [];
    const [point, points, index, count] = counts.map(Number);
    const part = { version: 1, key, point, points, ...(counts[2] !== undefined && { shard: { index, count } }) };
    if (isPart(part)) return { part, line: table.written(row) };
    throw table.error(row, PART, "is damaged, or from a newer dtrap");
  });
  return { header, rows };
}
