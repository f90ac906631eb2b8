/** The pieces that a narration is made of, before they become text for a terminal or markup for a page. */
import { INTEGRALITY } from "../../base/tolerances.js";
import type { TracedLimits, TracedRow, TracedValues } from "../../base/trace.js";
import { formatNumber, listed } from "../../report/format.js";

export type Block =
  | { readonly kind: "heading" | "subheading" | "text" | "formula"; readonly text: string }
  /** The first row holds the headings. `align` has an "r" for each column of numbers. */
  | {
      readonly kind: "table";
      readonly rows: readonly (readonly string[])[];
      readonly align: string;
      readonly marks?: TableauMarks;
    };

export type TableBlock = Extract<Block, { kind: "table" }>;

/** Makes a table a tableau. These are places in its `rows`, or −1. */
interface TableauMarks {
  /** The line that leaves and the column that enters, which cross at the pivot. */
  readonly row: number;
  readonly column: number;
  readonly objectiveRow: number;
  /** The lines whose values are out of limits. */
  readonly violated?: readonly number[];
}

export function heading(title: string): Block {
  return { kind: "heading", text: title };
}

export function formula(written: string): Block {
  return { kind: "formula", text: written };
}

export function text(...sentences: readonly (string | false | undefined)[]): Block {
  return { kind: "text", text: sentences.filter(Boolean).join(" ") };
}

/** How the events of one solve are put into its user's terms. */
export interface Naming {
  readonly objective: string;
  /** −1 if the model maximises, since the engine always minimises. */
  readonly sign: number;
  /** How many variables a general model has before presolve. Undefined for a DTRAP problem. */
  readonly variableCount?: number;
  variable(name: string): string;
}

/** A site's id may well be a number, so its variable is written x(id). */
export const SITE_NAMING: Naming = { objective: "errors", sign: 1, variable: (name) => `x(${name})` };

export function modelNaming({ maximize, columnCount }: { maximize: boolean; columnCount: number }): Naming {
  return { objective: "objective", sign: maximize ? -1 : 1, variableCount: columnCount, variable: (name) => name };
}

/** Joins words that a line break must not part. */
export const TIE = "\u00a0";
const MOST_LISTED = 12;
/** Smaller than this is rounding noise. */
const NOISE = 1e-10;

export function figure(value: number, decimals = 3): string {
  return formatNumber(Math.abs(value) < NOISE ? 0 : value, decimals);
}

/** A value of the engine's objective, in the user's own sign. */
export function worth(value: number, { sign }: Naming): string {
  return figure(sign * value);
}

/** Two figures, with the decimals that it takes to tell them apart. */
export function apart(first: number, second: number): [string, string] {
  let decimals = 3;
  while (decimals < 8 && figure(first, decimals) === figure(second, decimals)) decimals++;
  return [figure(first, decimals), figure(second, decimals)];
}

/** As the search judges it. */
export function isIntegral(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= INTEGRALITY;
}

/** A variable's value, which must not look like an integer unless it is. */
export function level(value: number): string {
  return isIntegral(value) ? figure(Math.round(value)) : apart(value, Math.round(value))[0];
}

/** "a, b and 7 more". */
export function some(items: readonly string[], most = MOST_LISTED): string {
  if (items.length <= most) return listed(items);
  return listed([...items.slice(0, most - 1), `${figure(items.length - most + 1)} more`]);
}

/** A long point's fractions come first, since they are what the search acts on. */
export function pointText(
  values: TracedValues,
  naming: Naming,
  written?: (name: string) => string | undefined,
): string {
  const integral = ([, value]: TracedValues[number]) => Number(isIntegral(value));
  const shown = values.filter(([, value]) => Math.abs(value) > INTEGRALITY);
  if (shown.length > MOST_LISTED) shown.sort((a, b) => integral(a) - integral(b));
  return (
    some(shown.map(([name, value]) => [naming.variable(name), "=", written?.(name) ?? level(value)].join(TIE))) ||
    "every variable at 0"
  );
}

/** "x = 1", "x ≥ 2" or "0 ≤ x ≤ 3". */
export function within(subject: string, { lower, upper }: TracedLimits): string {
  if (lower === null) return upper === null ? `${subject} free` : `${subject} ≤ ${figure(upper)}`;
  if (upper === null) return `${subject} ≥ ${figure(lower)}`;
  // The engine eases each limit of an equation by its tolerance, which does not make it a range.
  const [least, most] = apart(lower, upper - lower <= 2.5 * INTEGRALITY ? lower : upper);
  return least === most ? `${subject} = ${figure(lower)}` : `${least} ≤ ${subject} ≤ ${most}`;
}

/** "= 1", "≥ 2" or "0 to 3". */
export function limitsText(limits: TracedLimits): string {
  return within("", limits).replace(" ≤  ≤ ", " to ").trim();
}

export function sumText(terms: TracedValues, naming: Naming): string {
  const pieces = terms.slice(0, MOST_LISTED).map(([name, coefficient], index) => {
    const size = figure(Math.abs(coefficient));
    const sign = index === 0 ? (coefficient < 0 ? "-" : "") : ` ${coefficient < 0 ? "-" : "+"}${TIE}`;
    return `${sign}${size === "1" ? "" : size + TIE}${naming.variable(name)}`;
  });
  if (terms.length > MOST_LISTED) pieces.push(` + … (${figure(terms.length)} terms)`);
  return pieces.join("") || "0";
}

export function readsBetterTurned({ terms }: TracedRow): boolean {
  return terms.length > 0 && terms.every(([, coefficient]) => coefficient < 0);
}

export function rowText(row: TracedRow, naming: Naming): string {
  if (!readsBetterTurned(row)) return within(sumText(row.terms, naming), row);
  const turned = (limit: number | null) => (limit === null ? null : -limit);
  const terms = row.terms.map(([name, coefficient]) => [name, -coefficient] as const);
  return within(sumText(terms, naming), { lower: turned(row.upper), upper: turned(row.lower) });
}
