/** An allocation in a file: a table with a row for each monitored site, a saved result, or a JSON list. */
import { InputError } from "../../base/errors.js";
import { readFields, readId, readNumber, UNITS as UNIT_COUNT, wrong } from "../../base/values.js";
import type { Allocation, Placement, Problem } from "../../dtrap/problem.js";
import { looksLikeJson, parseSaved } from "../json.js";
import { COUNT } from "../table/numbers.js";
import { Table, type TableInput, type TableOptions } from "../table/table.js";
import { csvLine, undefuse } from "../table/write.js";
import { type Input, textOf } from "../text.js";
import { workbookOf } from "../workbook/workbook.js";

const ID = { heading: "id", unique: true };
const UNITS = { heading: "units", range: COUNT, optional: true };
const RESOURCES = { heading: "resources", optional: true };

export function readAllocation(input: TableInput, options: TableOptions = {}): Allocation {
  return readAllocationFile(input, options).allocation;
}

/** The allocation, and a way to add the file and line to an error about one of its placements. */
export function readAllocationFile(input: TableInput, options: TableOptions) {
  const { file, warn } = options;
  const workbook = workbookOf(input, file);
  const text = workbook ? "" : textOf(input as Input, file, warn);
  const table = looksLikeJson(text) ? undefined : new Table(workbook ?? text, [ID, UNITS, RESOURCES], options);
  const placements = table ? fromTable(table) : fromJson(text, file);
  const allocation: Allocation = placements.filter(({ units, resources }) => units !== 0 || resources?.length);
  const place = (error: InputError): InputError => {
    const [, index, part = ""] = /^allocation\[(\d+)\](\.\w+)?/.exec(error.place.field ?? "") ?? [];
    const row = placements.indexOf(allocation[Number(index)]);
    if (row < 0) return new InputError(error.reason, { ...error.place, file });
    if (table)
      return table.error(row, part === ".resources" ? RESOURCES : part === ".units" ? UNITS : ID, error.reason);
    return new InputError(error.reason, { ...error.place, file, field: `allocation[${row}]${part}` });
  };
  return { allocation, place };
}

/** Gives each id the problem's spelling, where the two differ only in how their accents are encoded. */
export function respelled(allocation: Allocation, { sites }: Problem): Allocation {
  const exact = new Set(sites.map(({ id }) => id));
  if (allocation.every(({ id }) => exact.has(id))) return allocation;
  const composed = new Map(sites.map(({ id }) => [String(id).normalize(), id]));
  return allocation.map((placement) => {
    const { id } = placement;
    return exact.has(id) ? placement : { ...placement, id: composed.get(id.normalize()) ?? id };
  });
}

function fromJson(text: string, file?: string): Placement[] {
  const list = parseSaved(text, "allocation", file);
  if (!Array.isArray(list)) {
    throw new InputError('must be a saved result, or a list such as [{ "id": "A", "units": 1 }]', { file });
  }
  return list.map((item, index) => {
    const place = (field = "") => ({ file, field: `allocation[${index}]${field}` });
    const fields = readFields(item, ["id", "units", "resources"], place());
    const placement = {
      id: readId(fields.id, place(".id")),
      units: readNumber(fields.units, UNIT_COUNT, place(".units")),
    };
    if (fields.resources === undefined) return placement;
    if (!Array.isArray(fields.resources)) throw wrong(fields.resources, "a list of ids", place(".resources"));
    return { ...placement, resources: fields.resources.map((id) => readId(id, place(".resources"))) };
  });
}

function fromTable(table: Table): Placement[] {
  if (!table.has(UNITS) && !table.has(RESOURCES)) table.warn('there is no "units" column, so each site gets one unit');
  const units = table.numbers(UNITS);
  const lists = table.texts(RESOURCES);
  return table.ids(ID).map((cell, row) => {
    const id = undefuse(cell);
    const resources = splitIds(undefuse(lists[row]));
    if (table.has(UNITS) && Number.isNaN(units[row]))
      throw table.error(row, UNITS, `the value is missing. It must be ${COUNT.wanted}`);
    const count = table.has(UNITS) ? units[row] : table.has(RESOURCES) ? resources.length : 1;
    return resources.length > 0 ? { id, units: count, resources } : { id, units: count };
  });
}

/** Ids in one cell stand between semicolons. A backslash marks a semicolon or backslash that is part of an id. */
function joinIds(ids: readonly string[]): string {
  return ids.map((id) => id.replace(/[;\\]/g, "\\$&")).join("; ");
}

function splitIds(cell: string): string[] {
  const ids = [""];
  for (let at = 0; at < cell.length; at++) {
    if (cell[at] === ";") ids.push("");
    else ids[ids.length - 1] += cell[at] === "\\" && /[;\\]/.test(cell[at + 1] ?? "") ? cell[++at] : cell[at];
  }
  return ids.map((id) => id.trim()).filter((id) => id !== "");
}

/** The table that `readAllocation` reads, with each site's own fields and tags beside its units. */
export function* writeAllocation(allocation: Allocation, problem: Problem): Iterable<string> {
  const siteOfId = new Map(problem.sites.map((site) => [site.id, site]));
  const sites = allocation.map(({ id }) => siteOfId.get(id));
  const allFields = ["from", "to", "population", "cost", "proportion", "tpr", "tnr"] as const;
  const fields = allFields.filter((field) => sites.some((site) => site?.[field] !== undefined));
  const tags = [...new Set(sites.flatMap((site) => Object.keys(site?.tags ?? {})))];
  // A tag called "units" must not be taken for the allocation's own column.
  const tagHeadings = tags.map((tag) => (/^\W*(?:id|units|resources)\W*$/i.test(tag) ? `tag ${tag}` : tag));
  yield csvLine(["id", "units", ...(problem.resources ? ["resources"] : []), ...fields, ...tagHeadings]);
  for (const [row, { id, units, resources = [] }] of allocation.entries()) {
    const site = sites[row];
    const own = new Map(Object.entries(site?.tags ?? {}));
    const placed = problem.resources ? [joinIds(resources)] : [];
    yield csvLine([id, units, ...placed, ...fields.map((field) => site?.[field]), ...tags.map((tag) => own.get(tag))]);
  }
}
