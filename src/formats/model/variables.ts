/** A general model's values in a file: a table with a row for each variable, a saved result, or a JSON object. */
import { InputError } from "../../base/errors.js";
import { isObject } from "../../base/values.js";
import { looksLikeJson, parseSaved } from "../json.js";
import { Table, type TableOptions } from "../table/table.js";
import { csvLine, undefuse } from "../table/write.js";
import { type Input, textOf } from "../text.js";

type Values = Readonly<Record<string, number>>;

const VARIABLE = { heading: "variable" };
const VALUE = { heading: "value", range: { min: -Number.MAX_VALUE, max: Number.MAX_VALUE, wanted: "a number" } };

export function readVariables(input: Input, options: TableOptions = {}): Values {
  const { file } = options;
  const text = textOf(input, file, options.warn);
  if (!looksLikeJson(text)) {
    const table = new Table(text, [VARIABLE, VALUE], options);
    const values = table.numbers(VALUE);
    return Object.fromEntries(table.ids(VARIABLE).map((name, row) => [undefuse(name), values[row]]));
  }
  const values = parseSaved(text, "variables", file);
  if (isObject(values) && Object.values(values).every(Number.isFinite)) return values as Values;
  throw new InputError('must be a saved result, or numbers by name such as { "x": 1.5 }', { file });
}

export function* writeVariables(names: readonly string[], values: Values, reducedCosts?: Values): Iterable<string> {
  yield csvLine(["variable", "value", ...(reducedCosts ? ["reduced cost"] : [])]);
  for (const name of names) {
    if (Object.hasOwn(values, name)) yield csvLine([name, values[name], ...(reducedCosts ? [reducedCosts[name]] : [])]);
  }
}
