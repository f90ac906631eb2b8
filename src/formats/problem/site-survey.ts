/**
 * A first look at a table that was not made for dtrap: its headings, and a guess at the options that would read it.
 * The guess is only ever shown, in a message or in a form. Nothing is read by it unless the user agrees.
 */
import { InputError } from "../../base/errors.js";
import { nearestName } from "../../base/spelling.js";
import { DEFAULT_SPREAD } from "../../dtrap/validation/uncertainty.js";
import { headingKey } from "../table/headings.js";
import { hasNoFigure, isNumber } from "../table/numbers.js";
import { quotedList } from "../table/rows.js";
import { namedSheet, type TableInput } from "../table/source.js";
import { Table } from "../table/table.js";
import { type Workbook, workbookOf } from "../workbook/workbook.js";
import {
  FIELDS,
  PER_HEAD,
  pairFlags,
  readingOf,
  type SiteField,
  type SiteTableOptions,
  scaleInHeading,
  shellWord,
} from "./site-fields.js";

export interface Survey {
  /** For a workbook: the sheet that was looked at, and all that it shows. */
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  /** A column that has none goes by its letter, as "column A". */
  readonly headings: readonly string[];
  /** What to add to the options given. Its `columns` are complete, and its `set` values are only examples. */
  readonly guess: Required<Pick<SiteTableOptions, "columns" | "set" | "where" | "skipIncomplete">> & {
    readonly scale: Readonly<Partial<Record<SiteField, number>>>;
  };
  /** Where no column gives a proportion: one that may count the cases. */
  readonly cases?: string;
  /** Whether the default spread would be clamped at most sites. */
  readonly smallProportions: boolean;
}

export interface Listed {
  readonly heading: string;
  readonly cells: readonly string[];
}

interface Surveyed extends Listed {
  /** The greatest of its numbers, or NaN for a column of text. */
  readonly most: number;
}

/** For each field, words that its heading may have, the likeliest first. A field that is found takes its column away. */
const CLUES: readonly (readonly [SiteField, readonly RegExp[], example: number])[] = [
  ["tpr", [/tpr|sensitivity|true.?pos|detection rate/i], 0.8],
  ["tnr", [/tnr|specificity|true.?neg/i], 0.9],
  ["cost", [/cost|kosten|coût|price|expense|[$£€]/i], 1],
  ["proportion", [/preval|proportion/i, /\brate\b|incidence|(?:per|je|pour|por).?1|‰/i, /share|%|percent|risk/i], 0.01],
  [
    "population",
    [
      /popul|inhabitants/i,
      /passenger|pedestrian|travell?er|crossing|arrival|crew|worker|flow|volume|traffic\b/i,
      /people|person/i,
      /value|total|count\b|number/i,
    ],
    1000,
  ],
];
const END = /\b(?:low|high|lower|upper|min|max|minimum|maximum)\b/i;
const PERIOD = /year|date|period|month|quarter|\btime\b/i;
/** Heads a column that says what each row measures. Rows of different measures cannot share a plan. */
const MEASURE = /measure|series|indicator|variable|^unit$|^sex$/i;
const CASES = /victim|cases|offen[cs]es|referrals|incidents|detections|intercept/i;
/** Heads numbers that are no field of a site. */
const NO_FIELD = /^\W*(?:year|date|id|(?:s[lr]?\W*)?no)\W*$|code|rank|latitude|longitude|income|gdp|density/i;
/** A column holds numbers if more than this share of its values are. */
const MOSTLY = 0.7;

export function surveySites(input: TableInput, options: SiteTableOptions = {}): Survey {
  const workbook = workbookOf(input, options.file);
  const quiet = { ...options, warn: undefined, skipIncomplete: true };
  if (!workbook) return surveyOf(new Table(input, [], quiet, { optional: true }), options);
  return surveyOfWorkbook(workbook, quiet);
}

/** The sheet in which most fields are found, and of those the longest. */
function surveyOfWorkbook(workbook: Workbook, options: SiteTableOptions): Survey {
  const sheets = workbook.shownSheetNames;
  const names = options.sheet === undefined ? sheets : [namedSheet(workbook, options.sheet, options.file)];
  let best: { survey: Survey; score: number } | undefined;
  let failure: unknown;
  for (const sheet of names) {
    try {
      const table = new Table(workbook, [], { ...options, sheet }, { optional: true });
      const survey = { ...surveyOf(table, options), sheet, sheets };
      const score = Object.keys(survey.guess.columns).length - 1 / (1 + table.rowCount);
      if (!best || score > best.score) best = { survey, score };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  if (!best) throw failure;
  return best.survey;
}

function surveyOf(table: Table, options: SiteTableOptions): Survey {
  const reading = readingOf(options);
  const all = table.others.flatMap((column): Surveyed | [] => {
    const cells = table.cellsOf(column);
    const values = cells.filter((cell) => !hasNoFigure(cell));
    const numeric = values.filter(isNumber).length > MOSTLY * values.length;
    const most = numeric ? table.figures(column).reduce((a, b) => Math.max(a, b || 0), 0) : NaN;
    return values.length > 0 || cells.length === 0 ? { heading: column.heading, cells, most } : [];
  });
  const headings = all.map(({ heading }) => heading);
  // The latest year first, and a best estimate before its range.
  const likeliest = all.toSorted(
    (a, b) => yearIn(b.heading) - yearIn(a.heading) || +END.test(a.heading) - +END.test(b.heading),
  );
  const named = (heading: string) =>
    all.find((column) => column.heading === heading) ??
    all.find((column) => headingKey(column.heading) === headingKey(heading)) ??
    all.find((column) => column.heading === nearestName(heading, headings)) ??
    likeliest.find((column) => heading.length > 3 && headingKey(column.heading).includes(headingKey(heading)));
  const found = new Map<SiteField, Surveyed[]>();
  for (const field of new Set([...reading.headings.keys(), ...reading.needed])) {
    const columns = (reading.headings.get(field) ?? [field]).map(named);
    const fits = (column?: Surveyed) => column && (reading.headings.has(field) || field === "id" || column.most >= 0);
    if (columns.every(fits)) found.set(field, columns as Surveyed[]);
  }
  const spare = () => all.filter((column) => ![...found.values()].flat().includes(column));
  const set: Partial<Record<SiteField, number>> = {};
  for (const [field, clues, example] of CLUES) {
    if (found.has(field) || !reading.needed.includes(field)) continue;
    const numeric = likeliest
      .filter((column) => spare().includes(column))
      .filter(({ heading, most }) => most >= 0 && !NO_FIELD.test(heading));
    const [likely] = clues.flatMap((clue) => numeric.filter(({ heading }) => clue.test(heading)));
    const column =
      likely ??
      (field === "population"
        ? numeric.find(({ heading, most }) => most > 1 && !scaleInHeading("proportion", heading))
        : undefined);
    if (column) found.set(field, [column]);
    else set[field] = example;
  }
  if (!found.has("id") && spare().length > 0) found.set("id", [likeliestId(spare())]);

  const ids = found.get("id") ?? [];
  const telling = reading.filters.length > 0 || ids.length === 0 ? [] : tellingApart(joinedCells(ids), spare());
  const where = likeliestFilters(telling);
  ids.push(...telling.filter(({ heading }) => !Object.hasOwn(where, heading)));
  const scale: Partial<Record<SiteField, number>> = {};
  for (const [field, [column]] of found) {
    // A column of values takes its unit from the measure.
    const words = [column?.heading, ...(field === "population" ? Object.values(where) : [])].join(" ");
    const factor = column && !column.cells.some((cell) => /[%‰]/.test(cell)) && scaleInHeading(field, words);
    if (factor && column.most >= 0 && !reading.scale.has(field)) scale[field] = factor;
  }
  const [proportion] = found.get("proportion") ?? [];
  const rates = table.others.find(({ heading }) => heading === proportion?.heading);
  const factor = reading.scale.get("proportion") ?? scale.proportion ?? 1;
  const values = rates ? table.figures(rates).filter((value) => value >= 0) : [];
  const typical = rates
    ? factor * values.sort()[values.length >> 1]
    : (reading.set.get("proportion") ?? set.proportion);
  const hasHoles = ([field, columns]: [SiteField, Surveyed[]]) =>
    reading.needed.includes(field) &&
    columns.some(({ cells }) => cells.some((cell) => (field === "id" ? cell === "" : hasNoFigure(cell))));
  const headingsOf = (columns: readonly Surveyed[]) =>
    columns.length === 1 ? columns[0].heading : columns.map(({ heading }) => heading);
  const columns = Object.fromEntries(
    FIELDS.filter((field) => found.has(field)).map((field) => [field, headingsOf(found.get(field) ?? [])]),
  );
  const cases = "proportion" in set && spare().find(({ heading, most }) => most >= 1 && CASES.test(heading));
  return {
    headings,
    guess: { columns, set, scale, where, skipIncomplete: [...found].some(hasHoles) },
    ...(cases && { cases: cases.heading }),
    smallProportions: reading.counted.length > 0 || Number(typical) < DEFAULT_SPREAD,
  };
}

/** The first column of text that has nearly as many different values as any. */
function likeliestId(columns: readonly Surveyed[]): Surveyed {
  // Eurostat writes TIME above its places, as the heading of the years beside it.
  const isName = ({ heading, most }: Surveyed) =>
    Number.isNaN(most) && (heading === "TIME" || !PERIOD.test(heading)) && !MEASURE.test(heading);
  const names = columns.filter(isName);
  const worded = names.filter(({ cells }) => 2 * cells.filter(isNumber).length < cells.length);
  const texts = worded.length > 0 ? worded : names;
  const counts = texts.map(({ cells }) => new Set(cells.filter((cell) => cell !== "")).size);
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  return texts.find((_, k) => counts[k] > MOSTLY * most) ?? columns[0];
}

export function joinedCells(columns: readonly Pick<Listed, "cells">[]): readonly string[] {
  if (columns.length === 1) return columns[0].cells;
  return columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]).join("/"));
}

/** A few columns, of dates or of labels, that together tell apart the rows with one id. */
function tellingApart<Column extends Listed>(ids: readonly string[], columns: readonly Column[]): Column[] {
  const isLabel = ({ heading, cells }: Listed) => PERIOD.test(heading) || !cells.some(isNumber);
  const labels = columns
    .filter(isLabel)
    .sort((a, b) => Number(PERIOD.test(b.heading)) - Number(PERIOD.test(a.heading)));
  const chosen: Column[] = [];
  let keys = ids;
  const distinct = (list: readonly string[]) => new Set(list.filter((_, row) => ids[row] !== "")).size;
  for (const column of labels) {
    const finer = joinedCells([{ cells: keys }, column]);
    if (distinct(finer) === distinct(keys)) continue;
    chosen.push(column);
    keys = finer;
  }
  return chosen;
}

/** One measure, of people if there is one, and the latest period that has it. */
function likeliestFilters(columns: readonly Listed[]): Record<string, string> {
  const measures = columns.filter(({ heading }) => MEASURE.test(heading) && !PERIOD.test(heading));
  const clues = CLUES.find(([field]) => field === "population")?.[1] ?? [];
  const where: Record<string, string> = {};
  let rows = [...(columns[0]?.cells.keys() ?? [])];
  for (const column of [...measures, ...columns.filter(({ heading }) => PERIOD.test(heading))]) {
    const values = [...new Set(rows.map((row) => column.cells[row]))];
    const value = measures.includes(column)
      ? (clues.flatMap((clue) => values.filter((one) => clue.test(one)))[0] ?? values[0])
      : latest(values);
    where[column.heading] = value;
    rows = rows.filter((row) => column.cells[row] === value);
  }
  return where;
}

function yearIn(text: string): number {
  return Number(/(?:19|20)\d\d/.exec(text));
}

/** By the year in it, then by its date, if it can be read as one. */
function latest(cells: readonly string[]): string {
  const order = (a: string, b: string) => yearIn(a) - yearIn(b) || Date.parse(a) - Date.parse(b) || Number(a > b);
  return [...new Set(cells)].reduce((best, cell) => (order(cell, best) > 0 ? cell : best));
}

/** The two ways out of repeated ids, as flags for this table. */
export function repeatAdvice(headings: readonly string[], ids: readonly string[], others: readonly Listed[]): string {
  const found = tellingApart(ids, others);
  const columns = found.length > 0 ? found : [{ heading: "HEADING", cells: ["VALUE"] }];
  const filters = likeliestFilters(columns);
  const kept = Object.keys(filters).length > 0 ? filters : { [columns[0].heading]: latest(columns[0].cells) };
  const where = pairFlags("--where", kept).join(" ");
  const joined = pairFlags("--column", { id: [...headings, ...columns.map(({ heading }) => heading)] });
  return `Keep some of the rows with ${where}, or tell them apart with ${joined.join(" ")}`;
}

/** The lines that end a message about missing columns: the headings, and flags to edit. */
export function surveyAdvice(survey: Survey, options: SiteTableOptions, command?: CommandMaker): string[] {
  const { sheet, sheets = [], headings, guess, cases } = survey;
  const renamed = Object.entries(guess.columns).filter(
    ([field, heading]) => typeof heading !== "string" || headingKey(heading) !== headingKey(field),
  );
  const flags = [
    ...(sheet !== undefined && sheets.length > 1 && options.sheet === undefined ? [`--sheet ${shellWord(sheet)}`] : []),
    ...pairFlags("--column", Object.fromEntries(renamed)),
    ...pairFlags("--scale", guess.scale),
    ...pairFlags("--set", guess.set),
    ...pairFlags("--where", guess.where),
    ...(guess.skipIncomplete && !options.skipIncomplete ? ["--skip-incomplete"] : []),
  ].join(" ");
  return [
    `Its headings are ${quotedList(headings)}.`,
    ...(sheets.length > 1 ? [`The workbook's sheets are ${quotedList(sheets)}.`] : []),
    "Name each field's column with --column, or give every site one value with --set.",
    ...(cases === undefined
      ? []
      : [
          `If a column counts the cases, the proportion can come from it: --column ${shellWord(`proportion=${cases}`)} --scale proportion=${PER_HEAD}`,
        ]),
    "Here is a line to edit. Its columns are guesses, and its values are only examples:",
    `  ${command?.(flags, survey) ?? flags}`,
  ];
}

/** Makes a whole command line of the flags that read a table. */
export type CommandMaker = (flags: string, survey: Survey) => string;
