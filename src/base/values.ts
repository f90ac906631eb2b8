/** Checks of single values. Each returns the value with its type, or throws an `InputError` saying what would be right. */
import { InputError, type InputPlace } from "./errors.js";
import { nearestName } from "./spelling.js";

export type Fields = Readonly<Record<string, unknown>>;

/** No number may be larger, so that products and sums of them stay finite. */
export const LARGEST = 1e15;
const MOST_UNITS = 1e9;

export interface Range {
  readonly least: number;
  readonly most: number;
  readonly whole?: boolean;
  readonly wanted: string;
}

export const AMOUNT: Range = { least: 0, most: LARGEST, wanted: "a number from 0 to 1e15" };
export const SIGNED: Range = { least: -LARGEST, most: LARGEST, wanted: "a number from -1e15 to 1e15" };
export const FRACTION: Range = { least: 0, most: 1, wanted: "a number from 0 to 1" };
export const POSITIVE_FRACTION: Range = { least: Number.MIN_VALUE, most: 1, wanted: "a number above 0 and at most 1" };
export const UNITS: Range = { least: 0, most: MOST_UNITS, whole: true, wanted: "a whole number from 0 to 1e9" };

const LONGEST_QUOTE = 40;

function describe(value: unknown): string {
  if (typeof value === "string") {
    return `the text "${value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value}"`;
  }
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "a list";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "function" || typeof value === "bigint" ? `a ${typeof value}` : String(value);
}

export function wrong(value: unknown, wanted: string, place: InputPlace): InputError {
  const reason = value === undefined ? `is missing; give ${wanted}` : `must be ${wanted}, not ${describe(value)}`;
  return new InputError(reason, place);
}

export function readNumber(value: unknown, { least, most, whole, wanted }: Range, place: InputPlace): number {
  if (typeof value === "number" && value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
  throw wrong(value, wanted, place);
}

export function readText(value: unknown, place: InputPlace): string {
  if (typeof value === "string") return value;
  throw wrong(value, "text", place);
}

export function readId(value: unknown, place: InputPlace): string {
  if (typeof value === "string" && value !== "") return value;
  throw wrong(value, 'an id, as text such as "a" or "7"', place);
}

export function readFlag(value: unknown, place: InputPlace): boolean {
  if (typeof value === "boolean") return value;
  throw wrong(value, "true or false", place);
}

export function readChoice<Name extends string>(value: unknown, names: readonly Name[], place: InputPlace): Name {
  if (names.includes(value as Name)) return value as Name;
  throw wrong(value, names.map((name) => `"${name}"`).join(" or "), place);
}

/** A list with something in it. */
export function readList(value: unknown, of: string, place: InputPlace): readonly unknown[] {
  if (Array.isArray(value) && value.length > 0) return value;
  throw wrong(value, `a list of one or more ${of}`, place);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readObject(value: unknown, wanted: string, place: InputPlace): Fields {
  if (isObject(value)) return value;
  throw wrong(value, wanted, place);
}

/** An object with no field but the known ones. */
export function readFields(value: unknown, known: readonly string[], place: InputPlace): Fields {
  if (!isObject(value)) throw wrong(value, `an object with fields from ${known.join(", ")}`, place);
  for (const name in value) {
    if (known.includes(name)) continue;
    const reason = `is not a known field${suggestion(name, known) || `; the fields are ${known.join(", ")}`}`;
    throw new InputError(reason, { ...place, field: place.field ? `${place.field}.${name}` : name });
  }
  return value;
}

/** The end of a message about an unknown name, or nothing if no known name is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  if (nearest !== name && nearest?.normalize() === name.normalize())
    return "; one looks the same, but its accents are encoded in another way";
  return nearest === undefined ? "" : `; did you mean "${nearest}"?`;
}
