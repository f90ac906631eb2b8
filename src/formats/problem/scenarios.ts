/** The scenario table: a row for each scenario, and a column of proportions for each site, headed by its id. */
import type { Problem, Scenario } from "../../dtrap/problem.js";
import { RATE } from "../table/numbers.js";
import { quoted } from "../table/rows.js";
import { Table, type TableInput, type TableOptions } from "../table/table.js";

const LABEL = { heading: "scenario", optional: true };
const PROBABILITY = { heading: "probability", range: RATE, optional: true };

/** Without a `probability` column, the scenarios are equally likely. */
export function readScenarios(input: TableInput, options: TableOptions = {}): Scenario[] {
  const table = new Table(input, [LABEL, PROBABILITY], options, { range: RATE });
  table.needRows("scenario");
  const ofSites = table.others.filter((column) => {
    if (table.holdsNumbers(column)) return true;
    table.warn(`the column ${quoted(column.heading)} holds no number, so it is skipped`);
    return false;
  });
  if (ofSites.length === 0) throw table.headerError("the table needs a column for each site, headed by its id");
  const ids = new Set<string>();
  const columns = ofSites.map((column) => {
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

/**
 * For scenarios from a table. A heading that is no site's id stands for the one site without a column whose id differs
 * from it only in case, or in how its accents are encoded.
 */
export function withSiteSpellings(problem: Problem): Problem {
  const { sites, scenarios } = problem;
  if (typeof scenarios !== "object") return problem;
  const fold = (id: string) => String(id).normalize().toLowerCase();
  const exact = new Set(sites.map(({ id }) => id));
  const respell = (list: readonly Scenario[]) => {
    const headings = new Set(Object.keys(list[0].proportions));
    if ([...headings].every((heading) => exact.has(heading))) return list;
    const idOfFolded = new Map<string, string | undefined>();
    for (const id of exact) if (!headings.has(id)) idOfFolded.set(fold(id), idOfFolded.has(fold(id)) ? undefined : id);
    const names = [...headings].map((heading) => {
      if (exact.has(heading)) return [heading, heading];
      const id = idOfFolded.get(fold(heading));
      idOfFolded.delete(fold(heading));
      return [heading, id ?? heading];
    });
    return list.map(({ probability, proportions }) => ({
      probability,
      proportions: Object.fromEntries(names.map(([heading, id]) => [id, proportions[heading]])),
    }));
  };
  return {
    ...problem,
    scenarios:
      "nodes" in scenarios ? { nodes: respell(scenarios.nodes), edges: respell(scenarios.edges) } : respell(scenarios),
  };
}
