/** Which rows of a site table are sites. Whatever is left out, but by the user's own filter, is named in a warning. */
import { withCommas } from "../../base/limits.js";
import { nearestName } from "../../base/spelling.js";
import { isNearly, namesGroupOfCountries, saysTotal, unlabelledSubtotals } from "../table/aggregates.js";
import type { Column } from "../table/column.js";
import { hasNoFigure, isMissing } from "../table/numbers.js";
import { quoted, quotedList } from "../table/rows.js";
import type { Table } from "../table/table.js";
import { shellWord } from "./site-fields.js";
import { joinedCells } from "./site-survey.js";

export interface Filter {
  readonly column: Column;
  readonly values: readonly string[];
  readonly keep: boolean;
}

const MOST_VALUES_SHOWN = 12;
/** Enough for all the groups in a World Bank download. */
const MOST_TOTALS_NAMED = 60;
/** Among fewer rows, one may well equal the sum of the others by chance. */
const FEWEST_PARTS = 5;

function rowsWhere(table: Table, test: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < table.rowCount; row++) if (test(row)) rows.push(row);
  return rows;
}

/** Case, width, spacing and a last full stop do not count, and 2020.0 is 2020. */
function valueKey(cell: string): string {
  return cell
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^(\d+)\.0{1,2}$|\.$/, "$1");
}

/** The cells that have the value. If none has, a * in it stands for any text. */
function cellsWith(value: string, cells: readonly string[]): string[] {
  const key = valueKey(value);
  const equal = cells.filter((cell) => valueKey(cell) === key);
  if (equal.length > 0 || !/[^*]/.test(key) || !key.includes("*")) return equal;
  const [first, ...parts] = key.split("*");
  const last = parts.pop() ?? "";
  return cells.filter((cell) => {
    const text = valueKey(cell);
    let at = first.length;
    for (const part of parts) at = text.includes(part, at) ? text.indexOf(part, at) + part.length : Infinity;
    return text.startsWith(first) && text.endsWith(last) && at + last.length <= text.length;
  });
}

export function filtered(whole: Table, filters: readonly Filter[]): Table {
  let table = whole;
  for (const { column, values, keep } of filters) {
    const cells = [...new Set(whole.cellsOf(column))];
    const matching = values.map((value) => cellsWith(value, cells));
    const absent = values.filter((_, k) => matching[k].length === 0);
    if (absent.length > 0) {
      const near = nearestName(absent[0], cells);
      const hint = near === undefined || /^\d+$/.test(near) ? "" : ` (is ${quoted(near)} meant?)`;
      const reason = `no row has ${absent.map(quoted).join(" or ")}${hint}. The column has ${quotedList(cells, MOST_VALUES_SHOWN)}`;
      if (keep && absent.length === values.length) throw whole.headerError(reason, whole.headingOf(column));
      whole.warn(`column ${quoted(whole.headingOf(column))}: ${reason}`);
    }
    const listed = new Set(matching.flat());
    const texts = table.cellsOf(column);
    warnOfBlanksBelow(table, column, listed, keep);
    table = table.select(rowsWhere(table, (row) => listed.has(texts[row]) === keep));
  }
  if (table.rowCount === 0) throw whole.headerError("no row meets all the conditions of --where together");
  return table;
}

/** A printed table writes a label once and leaves blanks below it. A filter does not see those rows as their owner does. */
function warnOfBlanksBelow(table: Table, column: Column, listed: ReadonlySet<string>, keep: boolean): void {
  const cells = table.cellsOf(column);
  if (listed.has("") || !cells.includes("")) return;
  // Such a column never has the same label twice running.
  if (cells.some((cell, row) => cell !== "" && cell === cells[row - 1])) return;
  const blanks: number[] = [];
  let label = "";
  cells.forEach((cell, row) => {
    if (cell !== "") label = cell;
    else if (listed.has(label)) blanks.push(row);
  });
  table.warnOfRows(
    blanks,
    `${keep ? "left out" : "kept"} by --where, being blank under ${quoted(table.headingOf(column))}. If a blank means "as above", fill the column down`,
  );
}

/** Drops the rows of totals, and warns of those that may be. */
export function dropAggregates(table: Table, id: readonly Column[], population: Column | undefined): void {
  const [first] = id;
  const cells = id.map((column) => table.cellsOf(column));
  const tags = cells[0].includes("") ? table.others.map((column) => table.cellsOf(column)) : [];
  const labelled = rowsWhere(table, (row) =>
    (cells[0][row] === "" ? tags : cells).some((list) => saysTotal(list[row])),
  );
  if (labelled.length > 0 && labelled.length < table.rowCount) table.dropTotals(labelled);
  const names = table.cellsOf(first);
  const sizes = population ? table.figures(population) : new Float64Array(0);
  const sum = sizes.reduce((total, size) => total + (size || 0), 0);
  const isSum = (row: number) => sizes.length > FEWEST_PARTS && isNearly(sizes[row], sum - sizes[row]);
  // Where most rows are regions, the regions are the sites.
  const groups = new Set(first.chosen ? names.filter(namesGroupOfCountries) : []);
  if (groups.size > 0 && 2 * groups.size >= new Set(names).size) groups.clear();
  const subtotals = new Set(
    first.chosen ? unlabelledSubtotals(sizes.map((size, row) => (saysTotal(names[row]) ? 0 : size))) : [],
  );
  const suspects = rowsWhere(
    table,
    (row) =>
      sizes[row] > 0 &&
      (isSum(row) || subtotals.has(row) || groups.has(names[row]) || (labelled.length > 0 && saysTotal(names[row]))),
  );
  if (suspects.length === 0 || suspects.length === table.rowCount) return;
  const named = [...new Set(suspects.map((row) => names[row]))];
  const flags = named
    .slice(0, MOST_TOTALS_NAMED)
    .map((name) => `--where ${shellWord(`${table.headingOf(first)}!=${name}`)}`);
  const what =
    named.length === 1
      ? `${quoted(named[0])} looks like a total, but is kept as a site. To leave it out`
      : `${withCommas(named.length)} names look like totals of other rows, but are kept as sites. To leave them out`;
  table.warnOfRows(suspects, `${what}, add ${flags.join(" ")}`);
}

/** Without the rows that lack a value in one of the needed columns. */
export function completeRows(table: Table, id: readonly Column[], needed: readonly Column[]): Table {
  const gaps = needed.map((column) => {
    const cells = table.cellsOf(column);
    if (column.range) return cells.map(hasNoFigure);
    // Among two-letter codes, NA is Namibia or North America.
    const areCodes = cells.every((cell) => /^[A-Z]{2}$/.test(cell) || isMissing(cell));
    return cells.map((cell) => isMissing(cell) && !(areCodes && cell === "NA"));
  });
  const isIncomplete = (row: number) => gaps.some((gap) => gap[row]);
  const incomplete = rowsWhere(table, isIncomplete);
  if (incomplete.length === 0) return table;
  const headings = needed.filter((_, k) => gaps[k].includes(true)).map((column) => quoted(table.headingOf(column)));
  const lacking = `no value under ${[...new Set(headings)].join(" or ")}`;
  if (incomplete.length === table.rowCount) throw table.headerError(`no row is complete: each has ${lacking}`);
  const ids = joinedCells(id.map((column) => ({ cells: table.cellsOf(column) })));
  const unit = table.text.sheet ? "row" : "line";
  const names = incomplete.map((row) => (isMissing(ids[row]) ? `${unit} ${table.lineOf(row)}` : ids[row]));
  const count = incomplete.length === 1 ? "1 row is" : `${withCommas(incomplete.length)} rows are`;
  table.warn(`${count} left out, having ${lacking}: ${quotedList(names)}`);
  return table.select(rowsWhere(table, (row) => !isIncomplete(row)));
}
