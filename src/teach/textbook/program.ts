/**
 * A model in exact fractions, as a list of constraints with one limit each.
 *
 * The textbook's simplex method knows only variables that are at least 0. So a variable is measured up from its lower
 * bound, or down from its upper bound if that is its only one, and a free variable is the difference of two parts.
 * An upper bound beside a lower one becomes a constraint like any other, and a row with two limits becomes two.
 */
import { InputError } from "../../base/errors.js";
import type { NamedModel } from "../../lp/model.js";
import { Fraction, ONE, ZERO } from "./fraction.js";

/** Of variables, and of rows. Nobody reads a larger tableau, and its fractions grow to hundreds of digits. */
export const TEXTBOOK_LIMIT = 50;

/** Σ terms[j] × variable j is at most, at least or exactly the limit. */
export interface Constraint {
  readonly name: string;
  readonly terms: readonly Fraction[];
  readonly sense: "≤" | "≥" | "=";
  readonly limit: Fraction;
  /** The model's row that it comes from, or else the variable that it bounds. A cut has neither. */
  readonly row?: number;
  readonly variable?: number;
}

export interface Variable {
  readonly name: string;
  readonly integer: boolean;
  readonly lower: Fraction | undefined;
  readonly upper: Fraction | undefined;
  /** Whether these are an integer's bounds, rounded inwards from the model's. */
  readonly rounded: boolean;
}

export interface Program {
  /** 1 to maximise, −1 to minimise. */
  readonly sense: number;
  readonly cost: readonly Fraction[];
  readonly constant: Fraction;
  readonly variables: readonly Variable[];
  readonly rowNames: readonly string[];
  readonly constraints: readonly Constraint[];
}

export function fitsTextbook({ columnCount, rowCount }: Pick<NamedModel, "columnCount" | "rowCount">): boolean {
  return columnCount <= TEXTBOOK_LIMIT && rowCount <= TEXTBOOK_LIMIT;
}

export function checkTextbookSize(size: Pick<NamedModel, "columnCount" | "rowCount">): void {
  if (fitsTextbook(size)) return;
  throw new InputError(
    `textbook mode takes up to ${TEXTBOOK_LIMIT} variables and ${TEXTBOOK_LIMIT} rows, and this model has ${size.columnCount} and ${size.rowCount}. The real engine has no such limit`,
  );
}

export function programOf(model: NamedModel): Program {
  checkTextbookSize(model);
  const exact = (limit: number) => (Number.isFinite(limit) ? Fraction.of(limit) : undefined);
  const variables = model.columnNames.map((name, column): Variable => {
    const [lower, upper] = [exact(model.lower[column]), exact(model.upper[column])];
    const integer = model.integer[column] === 1;
    const rounded = integer && [lower, upper].some((bound) => bound?.isIntegral === false);
    return { name, integer, rounded, lower: integer ? lower?.ceil() : lower, upper: integer ? upper?.floor() : upper };
  });
  const zeros = () => variables.map(() => ZERO);
  // Nothing is at least +∞ or at most −∞, and 0 ≥ 1 says as much in finite numbers.
  const impossible = (name: string, lower: number, upper: number): Constraint[] =>
    lower === Infinity || upper === -Infinity ? [{ name, terms: zeros(), sense: "≥", limit: ONE }] : [];

  const rows = model.rowNames.flatMap((name, row): Constraint[] => {
    const terms = zeros();
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++) {
      terms[model.rowColumn[k]] = Fraction.of(model.rowValue[k]);
    }
    const [lower, upper] = [exact(model.rowLower[row]), exact(model.rowUpper[row])];
    if (lower && upper?.compare(lower) === 0) return [{ name, terms, sense: "=", limit: lower, row }];
    return [
      ...(lower ? [{ name, terms, sense: "≥" as const, limit: lower, row }] : []),
      ...(upper ? [{ name, terms, sense: "≤" as const, limit: upper, row }] : []),
      ...impossible(name, model.rowLower[row], model.rowUpper[row]),
    ];
  });
  const bounds = variables.flatMap(({ name, lower, upper }, column) => [
    ...(lower && upper ? [boundOn(variables, column, "≤", upper)] : []),
    ...impossible(name, model.lower[column], model.upper[column]),
  ]);
  return {
    sense: model.maximize ? 1 : -1,
    cost: Array.from(model.cost, Fraction.of),
    constant: Fraction.of(model.offset),
    variables,
    rowNames: model.rowNames,
    constraints: [...rows, ...bounds],
  };
}

export function boundOn(
  variables: readonly Variable[],
  variable: number,
  sense: "≤" | "≥",
  limit: Fraction,
): Constraint {
  return { name: "bound", terms: unitVector(variables.length, variable), sense, limit, variable };
}

export function unitVector(length: number, place: number): Fraction[] {
  return Array.from({ length }, (_, k) => (k === place ? ONE : ZERO));
}

/** The value from which a variable is measured. */
export function originOf({ lower, upper }: Variable): Fraction {
  return lower ?? upper ?? ZERO;
}
