/** The resource table: a row for each resource, with its `id` and its `viability`. */
import { checkLimit } from "../../base/limits.js";
import type { Resource } from "../../dtrap/problem.js";
import { RATE } from "../table/numbers.js";
import { Table, type TableInput, type TableOptions } from "../table/table.js";

const ID = { heading: "id", unique: true };
const VIABILITY = {
  heading: "viability",
  range: { ...RATE, min: Number.MIN_VALUE, wanted: "a number above 0 and at most 1" },
};

export function readResources(input: TableInput, options: TableOptions = {}): Resource[] {
  const table = new Table(input, [ID, VIABILITY], options);
  table.needRows("resource");
  checkLimit("resources", table.rowCount, { file: options.file });
  const viability = table.numbers(VIABILITY);
  return table.ids(ID).map((id, row) => ({ id, viability: viability[row] }));
}
