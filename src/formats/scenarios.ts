/** The scenario table: a row for each scenario, and a column of proportions for each site, headed by its id. */
import type { Scenario } from "../dtrap/problem.js";
import { RATE } from "./table/numbers.js";
import { Table, type TableOptions } from "./table/table.js";
import type { Input } from "./text.js";

const LABEL = { heading: "scenario", optional: true };
const PROBABILITY = { heading: "probability", range: RATE, optional: true };

/** Without a `probability` column, the scenarios are equally likely. */
export function readScenarios(input: Input, options: TableOptions = {}): Scenario[] {
  const table = new Table(input, [LABEL, PROBABILITY], options, { range: RATE });
  table.needRows("scenario");
  if (table.others.length === 0) throw table.headerError("the table needs a column for each site, headed by its id");
  const ids = new Set<string>();
  const columns = table.others.map((column) => {
    if (ids.size === ids.add(column.heading).size)
      throw table.headerError("the site has two columns. Remove one", column.heading);
    return [column.heading, table.numbers(column)] as const;
  });
  const probabilities = table.has(PROBABILITY)
    ? table.numbers(PROBABILITY)
    : new Float64Array(table.rowCount).fill(1 / table.rowCount);
  return Array.from(probabilities, (probability, row) => {
    if (Number.isNaN(probability))
      throw table.error(row, PROBABILITY, `the value is missing. It must be ${RATE.wanted}`);
    return { probability, proportions: Object.fromEntries(columns.map(([id, values]) => [id, values[row]])) };
  });
}
