/** Reading the rows that a sweep or a shard of replications wrote, one JSON object a line. */

import { InputError } from "../base/errors.js";
import { isObject } from "../base/values.js";
import { parseJson } from "../formats/json.js";
import { type Input, type ReadOptions, textOf } from "../formats/text.js";
import type { Part, Row } from "./batch.js";
import { type Axes, isSetting, isShard, MOST_POINTS } from "./grid.js";

type Check = (value: unknown) => boolean;

const number: Check = (value) => typeof value === "number";
const text: Check = (value) => typeof value === "string";
const among =
  (...values: unknown[]): Check =>
  (value) =>
    values.includes(value);
const maybe =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const valuesOf =
  (check: Check): Check =>
  (value) =>
    isObject(value) && Object.values(value).every(check);
const shape =
  (fields: Readonly<Record<string, Check>>): Check =>
  (value) =>
    isObject(value) && Object.entries(fields).every(([name, check]) => check(value[name]));
const numbers = (...names: string[]) => Object.fromEntries(names.map((name) => [name, number]));

/** The fields that a summary, a table or a report reads. */
function rowFields(): Readonly<Record<string, Check>> {
  const interval: Check = (value) => Array.isArray(value) && value.length === 2 && value.every(number);
  const spread = shape(numbers("min", "mean", "max"));
  const allocation = listOf(shape({ id: text, units: number }));
  const evaluation = shape({
    ...numbers("objective", "falsePositives", "falseNegatives", "penalty", "cost"),
    detected: spread,
    cleared: spread,
  });
  const chance = shape({ method: among("luedtke-ahmed"), success: (value) => Number(value) > 0 && Number(value) < 1 });
  const rule: Check = (value) => chance(value) || shape({ method: among("mak-morton-wood", null) })(value);
  const sweep = shape({ kind: among("sweep"), axes: valuesOf(listOf(isSetting)) });
  const replications = shape({
    kind: among("replications"),
    rule,
    missAllowance: maybe(number),
    points: (count) => Number(count) > 1,
  });
  return {
    part: (value) =>
      isPart(value) &&
      shape({ name: maybe(text) })(value) &&
      ((sweep(value) && fillsGrid(value)) || replications(value)),
    settings: valuesOf(isSetting),
    status: among("optimal", "feasible", "unknown", "infeasible"),
    objective: (value) => value === null || number(value),
    bound: (value) => value === null || number(value),
    gap: (value) => value === null || number(value),
    warnings: maybe(listOf(text)),
    assumptions: maybe(listOf(text)),
    allocation,
    evaluation: maybe(evaluation),
    statistics: shape(numbers("seconds")),
    diagnosis: maybe(shape({ remedies: listOf(shape({ field: text, value: maybe(number) })) })),
    validation: maybe(
      shape({
        ...numbers("scenarios", "misses", "missRate", "errors"),
        missRateInterval: interval,
        errorsInterval: interval,
        objectiveInterval: maybe(interval),
      }),
    ),
    baseline: maybe(shape({ ...numbers("units", "overlap"), allocation, evaluation })),
    target: maybe(shape({ extraErrors: maybe(number), confirmed: among(true, false) })),
  };
}

export function isPart(value: unknown): value is Part {
  if (!isObject(value)) return false;
  const { key, point, points, shard } = value as Partial<Part>;
  const counts = isShard({ index: point ?? 0, count: points ?? 0 }) && Number(points) <= MOST_POINTS;
  return text(key) && counts && (shard === undefined || isShard(shard));
}

function fillsGrid({ axes = {}, points }: Part & { readonly axes?: Axes }): boolean {
  const lists = Object.values(axes);
  return lists.length > 0 && lists.reduce((product, values) => product * values.length, 1) === points;
}

/** A last line that is cut off, as a killed job leaves it, is skipped with a warning. */
export function readRows(input: Input, { file, warn }: ReadOptions = {}): Row[] {
  const lines = textOf(input, file).split("\n");
  const fields = Object.entries(rowFields());
  return lines.flatMap((content, index) => {
    const line = index + 1;
    if (content.trim() === "") return [];
    let row: unknown;
    try {
      row = parseJson(content);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (line < lines.length || !content.startsWith("{")) {
        throw new InputError(`is not a row that dtrap wrote with --json or --out: ${error.reason}`, { file, line });
      }
      warn?.(`${file ?? "the rows"}, line ${line}: skipped, being cut off`);
      return [];
    }
    if (!isObject(row) || !isObject(row.part)) {
      throw new InputError("is not a row of a sweep or of a shard of replications", { file, line });
    }
    if (row.part.version !== 1) {
      throw new InputError("must be 1. A newer dtrap may read it", { file, line, field: "part.version" });
    }
    const field = fields.find(([name, check]) => !check(row[name]))?.[0];
    if (field !== undefined) throw new InputError("is missing or damaged. Run this point again", { file, line, field });
    return row as unknown as Row;
  });
}
