/** The site table: a row for each node or edge. Columns that are not a site's fields become its tags. */
import { InputError } from "../../base/errors.js";
import { checkLimit, withCommas } from "../../base/limits.js";
import { nearestName } from "../../base/spelling.js";
import type { Site } from "../../dtrap/problem.js";
import type { Column, NumberColumn } from "../table/column.js";
import { MissingColumns } from "../table/header.js";
import { headingKey, looksLikeData } from "../table/headings.js";
import { AMOUNT, isMissing } from "../table/numbers.js";
import { quoted } from "../table/rows.js";
import { Table, type TableInput } from "../table/table.js";
import { workbookOf } from "../workbook/workbook.js";
import {
  FIELD_RANGES,
  FIELDS,
  PER_HEAD,
  type Reading,
  readingOf,
  type SiteField,
  type SiteTableOptions,
  scaleInHeading,
  shellWord,
} from "./site-fields.js";
import { completeRows, dropAggregates, filtered } from "./site-rows.js";
import { type CommandMaker, joinedCells, repeatAdvice, type Survey, surveyAdvice, surveySites } from "./site-survey.js";

export type { SiteTableOptions } from "./site-fields.js";

type FieldColumn = Column & { readonly field: SiteField };
type Fields = Record<string, unknown>;

/** The highest published prevalence is near 0.1, so a "rate" well above that is most likely per 100 or more. */
const IMPLAUSIBLE_RATE = 0.5;

/** Other words for the optional columns, which would otherwise be taken for tags without a word. */
const SYNONYMS: readonly (readonly [words: RegExp, field: SiteField])[] = [
  [/^min(?:imum)?(?:units?)?$/, "min"],
  [/^max(?:imum)?(?:units?)?$/, "max"],
  [/^(?:from(?:id|node|site)|origin)$/, "from"],
  [/^(?:to(?:id|node|site)|destination)$/, "to"],
];

/** The ways of stating a site's uncertainty. A site that has one of its own takes no other from `set`. */
const SPREADS: readonly (readonly SiteField[])[] = [
  ["spread"],
  ["relativeSpread"],
  ["proportionLow", "proportionHigh"],
];

export function readSites(input: TableInput, options: SiteTableOptions = {}): Site[] {
  return readSiteTable(input, options).sites;
}

/** The sites, what `set` assumed of them in words, and a way to add the file and line to an error that names one. */
export function readSiteTable(input: TableInput, options: SiteTableOptions, command?: CommandMaker) {
  const reading = readingOf(options);
  const columns = FIELDS.flatMap((field) => columnsFor(field, reading));
  const filters = reading.filters.map((filter) => ({
    ...filter,
    column: { heading: filter.heading, optional: true, chosen: true },
  }));
  const all = [...columns, ...filters.map(({ column }) => column)];
  let table = openTable(workbookOf(input, options.file) ?? input, all, options, command);
  table.needRows("site");
  const id = columns.filter(({ field }) => field === "id");
  const present = columns.filter((column) => table.has(column));
  const idle = [...reading.scale.keys(), ...reading.counted].find(
    (field) => !present.some((column) => column.field === field),
  );
  if (idle) throw new InputError(`no column is read as ${idle}, and --set is never scaled`, { field: "scale" });
  warnOfNearMisses(table, present, reading);
  if (present.some((column) => column.range && looksLikeData([table.headingOf(column)])))
    table.text.warnOfLines(
      [table.header.start],
      "taken for the header, but it looks like data. If it is, put a row of headings above it",
    );

  table = filtered(table, filters);
  const population = present.find(({ field }) => field === "population");
  dropAggregates(table, id, population);
  const needed = present.filter(({ optional }) => !optional);
  if (options.skipIncomplete) table = completeRows(table, id, needed);
  checkLimit("sites", table.rowCount, { file: options.file });

  const ids = readIds(table, id);
  const sites = ids.map((id): Fields => ({ id }));
  for (const column of present) if (column.field !== "id") readField(table, column, sites, ids);
  for (const column of present)
    if (reading.counted.includes(column.field)) divideByPopulation(table, column, sites, reading);
  const assumptions = fillIn(sites, reading);
  addTags(table, [...table.others, ...(id.length > 1 ? id : []), ...filters.map(({ column }) => column)], sites);

  const place = (error: InputError): InputError => {
    const { site, field } = error.place;
    const row = site === undefined ? -1 : ids.indexOf(site);
    if (row < 0) return error;
    const column = present.find((other) => other.field === field);
    const where = column ? { column: table.headingOf(column) } : { field };
    return new InputError(error.reason, { ...table.text.place, line: table.lineOf(row), site, ...where });
  };
  return { sites: sites as unknown as Site[], assumptions, place };
}

function columnsFor(field: SiteField, { headings, set, scale, counted, needed }: Reading): FieldColumn[] {
  const chosen = headings.has(field);
  const optional = !needed.includes(field);
  const range = counted.includes(field) ? AMOUNT : (FIELD_RANGES[field] ?? undefined);
  const unasked = optional && !chosen && !set.has(field);
  return (headings.get(field) ?? [field]).map((heading) => {
    const factor = scale.has(field) ? undefined : scaleInHeading(field, heading);
    const rescale = factor
      ? `Its heading suggests --scale ${field}=${factor}`
      : `--scale ${field}=0.001 reads a rate per 1,000${field.startsWith("proportion") ? `, and --scale ${field}=${PER_HEAD} a count of cases` : ""}`;
    const ignore = `If the column is not the site's ${field}, add --column ${field}=`;
    const advice = {
      missing: `Leave such rows out with --skip-incomplete${field === "id" ? "" : `, or give them a value with --set ${field}=VALUE`}`,
      word: unasked ? ignore : `Mend such cells, or leave their rows out with --where ${shellWord(`${heading}!=TEXT`)}`,
      range: unasked ? ignore : range?.percent && !scale.has(field) ? rescale : undefined,
    };
    return {
      field,
      heading,
      range,
      optional,
      chosen,
      scale: scale.get(field),
      advice,
    };
  });
}

/** A table that lacks columns gets one message, with all that its owner needs to name them. */
function openTable(input: TableInput, columns: Column[], options: SiteTableOptions, command?: CommandMaker): Table {
  const attempt = (sheet?: string) => {
    try {
      return new Table(input, columns, { ...options, sheet }, { optional: true });
    } catch (error) {
      if (error instanceof MissingColumns) return error;
      throw error;
    }
  };
  const first = attempt(options.sheet);
  if (first instanceof Table) return first;
  let survey: Survey;
  try {
    // A sheet with one of the columns may be any sheet.
    survey = surveySites(input, {
      ...options,
      sheet: first.header.indexOfColumn.size > 1 ? first.place.sheet : options.sheet,
    });
  } catch (error) {
    throw error instanceof InputError ? first : error;
  }
  const second = survey.sheet === first.place.sheet ? first : attempt(survey.sheet);
  if (second instanceof Table) return second;
  const names = second.header.missing.map(({ heading }) => {
    const near = nearestName(heading, survey.headings);
    return `"${heading}"${near === undefined || near === heading ? "" : ` (is ${quoted(near)} meant for it?)`}`;
  });
  const lines = [`the table has no column ${names.join(", ")}.`, ...surveyAdvice(survey, options, command)];
  throw new InputError(lines.join("\n  "), second.place);
}

function readIds(table: Table, columns: readonly Column[]): readonly string[] {
  const ids = joinedCells(columns.map((column) => ({ cells: table.cellsOf(column) })));
  if (new Set(ids).size < ids.length) {
    const others = table.others.map((column) => ({ heading: column.heading, cells: table.cellsOf(column) }));
    const headings = columns.map((column) => table.headingOf(column));
    const advice = { repeat: repeatAdvice(headings, ids, others) };
    table.refuse(columns[0], table.repeats({ ...columns[0], advice }, ids, headings.join("/")));
  }
  for (const column of columns) table.texts(column);
  return ids;
}

function readField(table: Table, column: FieldColumn, sites: readonly Fields[], ids: readonly string[]): void {
  const { field, range } = column;
  if (range) {
    table.numbers(column as NumberColumn).forEach((value, row) => {
      if (!Number.isNaN(value)) sites[row][field] = value;
    });
    warnOfUnits(table, column);
    return;
  }
  const known = new Set(ids);
  table.texts(column).forEach((text, row) => {
    // R writes NA for a node's `from` and `to`, but a site may also be called NA.
    if (field === "distribution" && !isMissing(text)) sites[row].distribution = text.toLowerCase();
    else if (!isMissing(text) || known.has(text)) sites[row][field] = text;
  });
}

function divideByPopulation(table: Table, column: FieldColumn, sites: readonly Fields[], { set }: Reading): void {
  sites.forEach((site, row) => {
    const cases = site[column.field];
    if (typeof cases !== "number" || cases === 0) return;
    const population = Number(site.population ?? set.get("population"));
    if (cases > population) {
      const reason = `${withCommas(cases)} cases are more than the population, ${withCommas(population)}. If that is in thousands, add --scale population=1000`;
      throw table.error(row, column, reason);
    }
    site[column.field] = cases / population;
  });
}

/** A wrong scale gives a plan that looks sound and is not. */
function warnOfUnits(table: Table, column: FieldColumn): void {
  const { field, scale, chosen } = column;
  if (!chosen && scale === undefined) return;
  const name = `the column ${quoted(table.headingOf(column))}`;
  const signed = table.cellsOf(column).find((cell) => /[%‰]/.test(cell));
  const factor = scaleInHeading(field, table.headingOf(column));
  if (signed !== undefined && scale !== undefined && scale !== 1) {
    table.warn(
      `${name} has cells such as ${quoted(signed)}, which are fractions already. --scale multiplies them again`,
    );
  } else if (signed === undefined && scale === undefined && factor !== undefined) {
    table.warn(`${name} is read as it stands, but its heading suggests --scale ${field}=${factor}`);
  } else if (signed === undefined && scale === undefined && field === "proportion" && column.range !== AMOUNT) {
    const most = table.figures(column).reduce((greatest, value) => Math.max(greatest, value || 0), 0);
    if (most < IMPLAUSIBLE_RATE || !/\brate\b|incidence|prevalence/i.test(table.headingOf(column))) return;
    table.warn(
      `${name} is read as it stands, so ${most} means ${Math.round(100 * most)}% of a site's people. If it is a rate per 1,000, add --scale proportion=0.001`,
    );
  }
}

/** Gives each site the values that it lacks, and says what was assumed. */
function fillIn(sites: readonly Fields[], { set }: Reading): string[] {
  const rivals = (field: SiteField) =>
    SPREADS.flat().includes(field) ? SPREADS.filter((way) => !way.includes(field)).flat() : [];
  const filled = [...set].map(([field, value]) => {
    const own = [field, ...rivals(field)];
    return { field, value, lacking: sites.filter((site) => own.every((name) => site[name] === undefined)) };
  });
  const atCount = new Map<number, string[]>();
  for (const { field, value, lacking } of filled) {
    for (const site of lacking) site[field] = value;
    if (lacking.length > 0)
      atCount.set(lacking.length, [...(atCount.get(lacking.length) ?? []), `${field} = ${value}`]);
  }
  return [...atCount].map(([count, values]) => {
    const where =
      count === sites.length ? "every site" : `${withCommas(count)} of the ${withCommas(sites.length)} sites`;
    return `Assumed for ${where}, and not from the table: ${values.join(", ")}.`;
  });
}

function addTags(table: Table, columns: readonly Column[], sites: readonly Fields[]): void {
  const tags = columns.map((column) => [table.headingOf(column), table.cellsOf(column)] as const);
  for (let row = 0; row < sites.length && tags.length > 0; row++) {
    const filled = tags.filter(([, texts]) => texts[row] !== "");
    if (filled.length > 0)
      sites[row].tags = Object.fromEntries(filled.map(([heading, texts]) => [heading, texts[row]]));
  }
}

function warnOfNearMisses(table: Table, present: readonly FieldColumn[], { headings }: Reading): void {
  const fieldOfKey = new Map(FIELDS.map((field) => [headingKey(field), field]));
  for (const { heading } of table.others) {
    const key = headingKey(heading);
    const near =
      SYNONYMS.find(([words]) => words.test(key))?.[1] ?? fieldOfKey.get(nearestName(key, fieldOfKey.keys()) ?? "");
    if (!near || headings.has(near) || present.some(({ field }) => field === near)) continue;
    const flag = `--column ${shellWord(`${near}=${heading}`)}`;
    table.warn(`the column ${quoted(heading)} is kept only as a tag. If "${near}" was meant, add ${flag}`);
  }
}
