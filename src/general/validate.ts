/** Checks that a model, or a row of one, is such as the engine can take. */

import { InputError } from "../base/errors.js";
import { isObject, type Range, readFields, readId, readNumber, suggestion, wrong } from "../base/values.js";
import type { NamedModel } from "../lp/model.js";
import { isStream } from "../lp/stream.js";

export const FINITE: Range = { least: -Number.MAX_VALUE, most: Number.MAX_VALUE, wanted: "a finite number" };
export const LIMIT: Range = { least: -Infinity, most: Infinity, wanted: "a number, Infinity or -Infinity" };
const COUNT: Range = { least: 0, most: 2 ** 31 - 1, whole: true, wanted: "a whole number from 0 up" };
const FLAG: Range = { least: 0, most: 1, whole: true, wanted: "0 or 1" };

/** Coefficients by variable: `{ x: 2, y: -1 }`, or pairs such as a `Map` holds. Repeated names add up. */
export type Terms = Readonly<Record<string, number>> | Iterable<readonly [variable: string, coefficient: number]>;

/** One limit or both, or `equals` alone. */
export interface RowLimits {
  readonly lower?: number;
  readonly upper?: number;
  readonly equals?: number;
}

/** A model as plain data, or a `Model`, which can give that. */
export type ModelSource = NamedModel | Builder;

interface Builder {
  toNamedModel(): NamedModel;
}

/** The model as plain data that the engine can take. */
export function validModel(source: ModelSource): NamedModel {
  const model =
    isObject(source) && "toNamedModel" in source ? (source as Builder).toNamedModel() : (source as NamedModel);
  validateModel(model);
  return model;
}

export function validateModel(model: NamedModel): void {
  if (isStream(model as unknown)) {
    const reason = "is a stream, which only writeMps and writeLp take. Read their text back to get a model";
    throw new InputError(reason, { field: "model" });
  }
  if (model?.columnCount === undefined) {
    throw wrong(model, "a Model, or a model as readMps or readLp gives it", { field: "model" });
  }
  const columnCount = readNumber(model.columnCount, COUNT, { field: "columnCount" });
  const rowCount = readNumber(model.rowCount, COUNT, { field: "rowCount" });
  readNumber(model.offset, FINITE, { field: "offset" });
  checkArray(model, "cost", Float64Array, columnCount, FINITE);
  checkArray(model, "lower", Float64Array, columnCount, LIMIT);
  checkArray(model, "upper", Float64Array, columnCount, LIMIT);
  checkArray(model, "integer", Uint8Array, columnCount, FLAG);
  checkArray(model, "rowLower", Float64Array, rowCount, LIMIT);
  checkArray(model, "rowUpper", Float64Array, rowCount, LIMIT);
  checkArray(model, "rowStart", Int32Array, rowCount + 1, COUNT);
  const column = { least: 0, most: columnCount - 1, wanted: `a column's number, below ${columnCount}` };
  checkArray(model, "rowColumn", Int32Array, model.rowStart[rowCount], column);
  checkArray(model, "rowValue", Float64Array, model.rowStart[rowCount], FINITE);
  checkNames(model.columnNames, columnCount, "columnNames");
  checkNames(model.rowNames, rowCount, "rowNames");
  checkRows(model);
}

function checkArray(model: NamedModel, field: keyof NamedModel, kind: { name: string }, length: number, range: Range) {
  const array = model[field] as Float64Array;
  if (array?.[Symbol.toStringTag] !== kind.name || array.length !== length) {
    throw new InputError(`must be a ${kind.name} of length ${length}`, { field });
  }
  const { least, most } = range;
  for (let k = 0; k < length; k++) {
    if (!(array[k] >= least && array[k] <= most)) throw wrong(array[k], range.wanted, { field: `${field}[${k}]` });
  }
}

function checkNames(names: readonly string[], count: number, field: string): void {
  if (!Array.isArray(names) || names.length !== count) throw wrong(names, `a list of ${count} names`, { field });
  if (new Set(names).size === count) return;
  const sorted = names.toSorted();
  const repeated = sorted.find((name, k) => name === sorted[k + 1]);
  throw new InputError(`"${repeated}" appears twice; give each a name of its own`, { field });
}

function checkRows({ columnCount, rowCount, rowStart, rowColumn, rowValue }: NamedModel): void {
  if (rowStart[0] !== 0) throw wrong(rowStart[0], "0", { field: "rowStart[0]" });
  const lastRow = new Int32Array(columnCount).fill(-1);
  for (let row = 0; row < rowCount; row++) {
    if (rowStart[row + 1] < rowStart[row]) throw new InputError("must never fall", { field: `rowStart[${row + 1}]` });
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (rowValue[k] === 0) throw new InputError("is 0; leave the entry out", { field: `rowValue[${k}]` });
      if (lastRow[rowColumn[k]] === row) {
        throw new InputError("repeats a column of its row; add the two entries up", { field: `rowColumn[${k}]` });
      }
      lastRow[rowColumn[k]] = row;
    }
  }
}

/** The summed coefficients, by whatever `variables` holds for each name. */
export function readTerms<T>(terms: unknown, variables: ReadonlyMap<string, T>, owner: string): Map<T, number> {
  const wanted = "terms such as { x: 2, y: -1 }, or pairs of a name and a coefficient";
  if (!isObject(terms) && !Array.isArray(terms)) throw wrong(terms, wanted, { field: owner });
  const sums = new Map<T, number>();
  for (const pair of Symbol.iterator in terms ? (terms as Iterable<unknown>) : Object.entries(terms)) {
    if (!Array.isArray(pair) || pair.length !== 2) throw wrong(pair, wanted, { field: owner });
    const variable = findNamed(pair[0], variables, "variable", owner);
    const coefficient = Number.isFinite(pair[1])
      ? pair[1]
      : readNumber(pair[1], FINITE, { field: `${owner}.${pair[0]}` });
    sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
  }
  return sums;
}

export function readLimits(limits: unknown, row: string): { lower: number; upper: number } {
  const { lower, upper, equals } = readFields(limits, ["lower", "upper", "equals"], { field: row });
  if ((equals === undefined) === (lower === undefined && upper === undefined)) {
    throw new InputError("needs lower, upper or both, or else equals alone", { field: row });
  }
  if (equals !== undefined) {
    const value = readNumber(equals, FINITE, { field: `${row}.equals` });
    return { lower: value, upper: value };
  }
  return {
    lower: lower === undefined ? -Infinity : readNumber(lower, LIMIT, { field: `${row}.lower` }),
    upper: upper === undefined ? Infinity : readNumber(upper, LIMIT, { field: `${row}.upper` }),
  };
}

export function findNamed<T>(name: string, members: ReadonlyMap<string, T>, kind: string, field = kind): T {
  const member = members.get(name);
  if (member !== undefined) return member;
  throw new InputError(`no ${kind} is named "${name}"${suggestion(readId(name, { field }), members.keys())}`, {
    field,
  });
}
