/** The site table: a row for each node or edge. Columns that are not a site's fields become its tags. */
import { InputError } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import { nearestName } from "../../base/spelling.js";
import type { Site } from "../../dtrap/problem.js";
import { type Column, headingKey } from "../table/header.js";
import { AMOUNT, COUNT, isMissing, RATE } from "../table/numbers.js";
import { quoted } from "../table/rows.js";
import { Table, type TableOptions } from "../table/table.js";
import type { Input } from "../text.js";

interface SiteTableOptions extends TableOptions {
  /** Set when scenarios are given outright, so that sites need no `proportion`. */
  readonly scenariosGiven?: boolean;
}

const ID = { heading: "id" };
const TEXT_FIELDS = ["from", "to", "distribution"].map((heading) => ({ heading, optional: true }));

function numberFields(scenariosGiven = false) {
  return [
    { heading: "population", range: AMOUNT },
    { heading: "cost", range: AMOUNT },
    { heading: "proportion", range: RATE, optional: scenariosGiven },
    { heading: "tpr", range: RATE },
    { heading: "tnr", range: RATE },
    { heading: "min", range: COUNT, optional: true },
    { heading: "max", range: COUNT, optional: true },
    { heading: "spread", range: { ...AMOUNT, percent: true }, optional: true },
    { heading: "victimShare", range: RATE, optional: true },
    { heading: "traffickerTpr", range: RATE, optional: true },
  ];
}

/** Other words for the optional columns, which would otherwise be taken for tags without a word. */
const SYNONYMS: readonly (readonly [words: RegExp, heading: string])[] = [
  [/^min(?:imum)?(?:units?)?$/, "min"],
  [/^max(?:imum)?(?:units?)?$/, "max"],
  [/^(?:from(?:id|node|site)|origin)$/, "from"],
  [/^(?:to(?:id|node|site)|destination)$/, "to"],
];

export function readSites(input: Input, options: SiteTableOptions = {}): Site[] {
  return readSiteTable(input, options).sites;
}

/** The sites, and a way to add the file and line to an error that names one of them. */
export function readSiteTable(input: Input, options: SiteTableOptions) {
  const numeric = numberFields(options.scenariosGiven);
  const columns: Column[] = [ID, ...numeric, ...TEXT_FIELDS];
  const table = new Table(input, columns, options, { optional: true });
  table.needRows("site");
  checkLimit("sites", table.rowCount, { file: options.file });
  warnOfNearMisses(table, columns);
  const ids = table.ids(ID);
  const fields = ids.map((id): Record<string, unknown> => ({ id }));
  for (const column of numeric.filter((column) => table.has(column))) {
    table.numbers(column).forEach((value, row) => {
      if (!Number.isNaN(value)) fields[row][column.heading] = value;
    });
  }
  const known = new Set(ids);
  for (const column of TEXT_FIELDS.filter((column) => table.has(column))) {
    table.texts(column).forEach((text, row) => {
      // R writes NA for a node's `from` and `to`, but a site may also be called NA.
      if (column.heading === "distribution" && !isMissing(text)) fields[row].distribution = text.toLowerCase();
      else if (!isMissing(text) || known.has(text)) fields[row][column.heading] = text;
    });
  }
  const tags = table.others.map((column) => [column.heading, table.texts(column)] as const);
  for (let row = 0; row < ids.length && tags.length > 0; row++) {
    const filled = tags.filter(([, texts]) => texts[row] !== "");
    if (filled.length > 0)
      fields[row].tags = Object.fromEntries(filled.map(([heading, texts]) => [heading, texts[row]]));
  }

  const place = (error: InputError): InputError => {
    const { site, field } = error.place;
    const row = site === undefined ? -1 : ids.indexOf(site);
    if (row < 0) return error;
    const column = columns.find(({ heading }) => heading === field);
    const where = column ? { column: field } : { field };
    return new InputError(error.reason, { file: options.file, line: table.lineOf(row), site, ...where });
  };
  return { sites: fields as unknown as Site[], place };
}

function warnOfNearMisses(table: Table, columns: readonly Column[]): void {
  const headingOfKey = new Map(columns.map((column) => [headingKey(column.heading), column.heading]));
  for (const { heading } of table.others) {
    const key = headingKey(heading);
    const near =
      SYNONYMS.find(([words]) => words.test(key))?.[1] ?? headingOfKey.get(nearestName(key, headingOfKey.keys()) ?? "");
    if (near) table.warn(`the column ${quoted(heading)} is kept only as a tag. Rename it if "${near}" was meant`);
  }
}
