/** A site's fields as a table's columns, and the options that say where each comes from. */
import { InputError } from "../../base/errors.js";
import { nearestName } from "../../base/spelling.js";
import { isObject, readFlag, readObject, suggestion, wrong } from "../../base/values.js";
import type { Site } from "../../dtrap/problem.js";
import { headingKey } from "../table/headings.js";
import { AMOUNT, COUNT, inRange, parseNumber, RATE, type Range } from "../table/numbers.js";
import type { TableOptions } from "../table/source.js";

export type SiteField = Exclude<keyof Site, "tags">;
type ByField<Value> = Readonly<Partial<Record<SiteField, Value>>>;
type Values = string | number | readonly (string | number)[];

export const PER_HEAD = "1/population";

export interface SiteTableOptions extends TableOptions {
  /** The heading that each field is read from. Several for `id` are joined by "/". "" reads none. */
  readonly columns?: ByField<string | readonly string[]>;
  /** The value for every site that has none of its own. */
  readonly set?: ByField<number | string>;
  /** Multiplies a field's cells: 0.001 for a rate per 1,000. "1/population" turns a count of cases into a proportion. */
  readonly scale?: ByField<number | typeof PER_HEAD>;
  /** Keeps only the rows that have, under each heading, the value or one of the values. */
  readonly where?: Readonly<Record<string, Values>>;
  /** Leaves out the rows that have any of these. */
  readonly whereNot?: Readonly<Record<string, Values>>;
  /** Leaves out rows with no value in a needed column, with one warning. */
  readonly skipIncomplete?: boolean;
  /** Set when scenarios are given outright, so that sites need no `proportion`. */
  readonly scenariosGiven?: boolean;
}

/** Each field's range, or null for text, in the order in which a site lists them. */
export const FIELD_RANGES: Readonly<Record<SiteField, Range | null>> = {
  id: null,
  population: AMOUNT,
  cost: AMOUNT,
  proportion: RATE,
  tpr: RATE,
  tnr: RATE,
  min: COUNT,
  max: COUNT,
  spread: { ...AMOUNT, percent: true },
  relativeSpread: RATE,
  proportionLow: RATE,
  proportionHigh: RATE,
  victimShare: RATE,
  traffickerTpr: RATE,
  from: null,
  to: null,
  distribution: null,
};

export const FIELDS = Object.keys(FIELD_RANGES) as SiteField[];
const NEEDED: readonly SiteField[] = ["id", "population", "cost", "proportion", "tpr", "tnr"];
const OPTIONS = ["columns", "set", "scale", "where", "whereNot", "skipIncomplete", "sheet"];

/** The options, checked. */
export interface Reading {
  /** An empty list reads no column. */
  readonly headings: ReadonlyMap<SiteField, readonly string[]>;
  readonly set: ReadonlyMap<SiteField, number | string>;
  readonly scale: ReadonlyMap<SiteField, number>;
  /** The proportions whose cells count cases. */
  readonly counted: readonly SiteField[];
  readonly filters: readonly { readonly heading: string; readonly values: readonly string[]; readonly keep: boolean }[];
  /** The fields that each row must give. */
  readonly needed: readonly SiteField[];
}

export function readingOf(options: SiteTableOptions): Reading {
  for (const name of Object.keys(readObject(options, "an object of options", { field: "options" }))) {
    const near = OPTIONS.includes(name) ? undefined : nearestName(name, OPTIONS);
    if (near) throw new InputError(`is not an option; did you mean "${near}"?`, { field: name });
  }
  readFlag(options.skipIncomplete ?? false, { field: "skipIncomplete" });
  const headings = byField(options, "columns", readHeadings);
  const set = byField(options, "set", readSetting);
  const filters = (["where", "whereNot"] as const).flatMap((field) =>
    entriesOf(options, field).map(([heading, value]) => {
      const values = [value].flat();
      if (values.length > 0 && values.every((one) => typeof one === "string" || typeof one === "number"))
        return { heading, values: values.map(String), keep: field === "where" };
      throw wrong(value, `a value of "${heading}", or a list of them`, { field });
    }),
  );
  const needed = NEEDED.filter((field) => !set.has(field) && !(field === "proportion" && options.scenariosGiven));
  const unread = needed.find((field) => headings.get(field)?.length === 0);
  if (unread) throw new InputError(`${unread} needs a heading`, { field: "columns" });
  const scale = new Map<SiteField, number>();
  const counted: SiteField[] = [];
  for (const [field, factor] of byField(options, "scale", readScale)) {
    if (factor === PER_HEAD) counted.push(field);
    else scale.set(field, factor);
  }
  return { headings, set, scale, counted, filters, needed };
}

function entriesOf(options: SiteTableOptions, field: keyof SiteTableOptions): [string, unknown][] {
  const value: unknown = options[field] ?? {};
  if (!isObject(value)) throw wrong(value, "an object", { field });
  return Object.entries(value).filter(([, entry]) => entry !== undefined);
}

/** A field may be spelt as a heading may: `victim-share` is `victimShare`. */
export function fieldNamed(name: string): SiteField | undefined {
  return FIELDS.find((field) => headingKey(field) === headingKey(name));
}

function byField<Value>(
  options: SiteTableOptions,
  option: "columns" | "set" | "scale",
  read: (field: SiteField, value: unknown) => Value | InputError,
): Map<SiteField, Value> {
  const place = { field: option };
  return new Map(
    entriesOf(options, option).map(([name, given]) => {
      const field = fieldNamed(name);
      if (!field) {
        const hint = suggestion(name, FIELDS) || `. The fields are ${FIELDS.join(", ")}`;
        throw new InputError(`"${name}" is no field of a site${hint}`, place);
      }
      const value = read(field, given);
      if (value instanceof InputError) throw new InputError(`${field} ${value.reason}`, place);
      return [field, value];
    }),
  );
}

function readHeadings(field: SiteField, value: unknown): string[] | InputError {
  const list = [value].flat();
  if (!list.every((heading) => typeof heading === "string")) return wrong(value, "a heading", {});
  if (list.length > 1 && field !== "id") return new InputError("takes one heading. Only id joins several");
  return list.map((heading) => heading.trim()).filter((heading) => heading !== "");
}

function readSetting(field: SiteField, value: unknown): number | string | InputError {
  const range = FIELD_RANGES[field];
  if (field === "id") return new InputError("cannot be set, since each site needs its own");
  if (!range) return typeof value === "string" ? value : wrong(value, "text", {});
  const number = typeof value === "string" ? parseNumber(value.trim(), ".", range.percent) : value;
  return typeof number === "number" && inRange(number, range) ? number : wrong(value, range.wanted, {});
}

function readScale(field: SiteField, value: unknown): number | typeof PER_HEAD | InputError {
  if (value === PER_HEAD)
    return field.startsWith("proportion") ? value : new InputError(`is no proportion, so it cannot take ${PER_HEAD}`);
  if (!FIELD_RANGES[field]) return new InputError("is text, so it cannot be scaled");
  return typeof value === "number" && value > 0 && value < Infinity ? value : wrong(value, "a factor above 0", {});
}

const MULTIPLES: Readonly<Record<string, number>> = { lakh: 1e5, million: 1e6, crore: 1e7, billion: 1e9 };

/** The factor that a heading such as "Victims per 1,000" or "Population (millions)" calls for, if it names one. */
export function scaleInHeading(field: SiteField, heading: string): number | undefined {
  const words = heading.toLowerCase().replaceAll("_", " ");
  if (FIELD_RANGES[field]?.percent) {
    const [, digits, name] =
      /(?:\bper|\bpour|\bpor|\bje|\bpro|\/) ?(?:(1[,. ]?0[0,. ]*|1)(?!\d))? ?(k\b|thousand|mill?e\b|million|lakh)?/.exec(
        words,
      ) ?? [];
    const base = Number(digits?.replace(/\D/g, "") ?? 1) * (name === undefined ? 1 : (MULTIPLES[name] ?? 1e3));
    if (base > 1) return 1 / base;
    return words.includes("‰") ? 1e-3 : /%|per ?cent|\bpct\b/.test(words) ? 0.01 : undefined;
  }
  if (/\bper\b/.test(words)) return undefined;
  if (/thousands|\(thousand\)|[(' ]1?[,. ]?000s?\)|'000|\b000s|\bin 1[,. ]?000$/.test(words)) return 1e3;
  const [, plural, bracketed] =
    /\b(lakh|million|crore|billion)s\b|[( ](lakh|million|crore|billion)\)/.exec(words) ?? [];
  return MULTIPLES[plural ?? bracketed];
}

/** A word as a shell takes it. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The flag once for each value of each name, as in `--column id=Port`. A name with no values gets an empty one. */
export function pairFlags(flag: string, values: object = {}): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    const list = [value].flat();
    return (list.length > 0 ? list : [""]).map((one) => `${flag} ${shellWord(`${name}=${one}`)}`);
  });
}
