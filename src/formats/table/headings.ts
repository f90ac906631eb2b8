/**
 * The names that a table's columns go by. A published table often spreads them over several rows:
 *
 *     Country   Prevalence            Population
 *               Low    Mid    High    (thousands)
 *
 * A heading that stands over several columns belongs to each, so the third column here is "Prevalence Mid". It also
 * answers to "Mid", since no other does, and to "column C".
 */
import { type Column, isNeeded } from "./column.js";
import { isMissing, isNumber } from "./numbers.js";

type Cells = readonly string[];

export interface Heading {
  /** For messages and tags. Empty if the header gives none. */
  readonly name: string;
  /** Its cell in the row that was taken for the header. */
  readonly own: string;
  /** What the header's rows say of it, from the top. */
  readonly parts: readonly string[];
}

/** A header takes in at most this many rows above its main one, and as many below. */
export const MOST_EXTRA_ROWS = 3;

const YEAR = /^(?:19|20)\d\d$/;
/** A row that numbers the columns. */
const COLUMN_NUMBER = /^\(\d+\)$/;
const FOOTNOTE = /\s*(?:\[[^\]]{1,12}\]|\((?:\d\d?|[a-e]|note \d+)\))$/i;
/** Words that change what a column's numbers mean. */
const UNIT = /[%‰]|\bper\b|percent|thousand|million|000/i;

/** Headings are equal if they differ only in case, spacing and punctuation. % and ‰ change the meaning, so they stay. */
export function headingKey(heading: string): string {
  const composed = /[\u0300-\u036f]/.test(heading) ? heading.normalize() : heading;
  return composed.toLowerCase().replace(/[^a-z0-9%‰\u00c0-\u1fff\u3001-\ufefe]/g, "");
}

/** As a spreadsheet letters it: "column A" for the first. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? `column ${last}` : columnLetters(Math.floor(index / 26) - 1) + last;
}

export function filledCount(cells: Cells): number {
  return cells.reduce((count, cell) => count + (cell === "" ? 0 : 1), 0);
}

/** A row of headings may hold years, but no other number. */
export function looksLikeData(cells: Cells): boolean {
  return cells.some((cell) => !YEAR.test(cell) && isNumber(cell));
}

/** Whether `row` goes on with the header: it holds no data, and nothing new in the column of the rows' labels. */
export function continuesHeader(main: Cells, row: Cells): boolean {
  if (filledCount(main) < 2 || looksLikeData(row) || row.every(isMissing)) return false;
  if (row.every((cell) => cell === "" || COLUMN_NUMBER.test(cell))) return true;
  const labels = main.findIndex((cell) => cell !== "");
  if (row[labels] !== "" && row[labels] !== main[labels]) return false;
  return !row.some((cell) => YEAR.test(cell)) || row.some((cell, index) => cell !== "" && !main[index]);
}

/** Whether `row` may hold headings for groups of the columns in `below`, and is no mere title. */
export function mayHeadGroups(row: Cells, below: Cells): boolean {
  const first = (cells: Cells) => cells.findIndex((cell) => cell !== "");
  return (filledCount(row) > 1 || first(row) > first(below)) && !looksLikeData(row) && !looksLikeData(below);
}

/** Whether the header is incomplete without the row above it, having gaps that it fills or headings that repeat. */
export function leansOn(main: Cells, above: Cells): boolean {
  const named = main.filter((cell) => cell !== "");
  return (
    new Set(named).size < named.length ||
    above.some((cell, index) => cell !== "" && (!main[index] || main[index] === cell))
  );
}

/** `rows[main]` was taken for the header. Names start from `rows[firstNamed]`. */
export function headingsOf(rows: readonly Cells[], main: number, firstNamed: number): Heading[] {
  if (rows.length === 1) return rows[0].map((name) => ({ name, own: name, parts: [name] }));
  const width = Math.max(...rows.map((cells) => cells.length));
  let left: string[] = [];
  return Array.from({ length: width }, (_, index) => {
    const written = rows.map((cells) => (COLUMN_NUMBER.test(cells[index] ?? "") ? "" : (cells[index] ?? "")));
    // Above its own topmost cell, a column shares its neighbour's headings, if that one has something below them too.
    const top = written.findIndex((cell) => cell !== "");
    const spans = (row: number) => left.slice(row + 1).some((cell) => cell !== "" && cell !== left[row]);
    const levels = written.map((cell, row) => (row < top && spans(row) ? left[row] : cell));
    left = levels;
    const partsFrom = (row: number) => [...new Set(levels.slice(row))].filter((cell) => cell !== "");
    return { name: partsFrom(firstNamed).join(" "), own: levels[main], parts: partsFrom(0) };
  });
}

/** For each wanted column, the headings that answer to it. More than one is the user's to settle. */
export function matchHeadings(headings: readonly Heading[], columns: readonly Column[]): Map<Column, number[]> {
  const indexed = (namesOf: (heading: Heading, index: number) => readonly string[]) => {
    let indices: Map<string, number[]> | undefined;
    return (key: string) => {
      indices ??= indexByKey(headings.map(namesOf));
      return indices.get(key) ?? [];
    };
  };
  const [byName, byOwn, byAlias] = [indexed(({ name }) => [name]), indexed(({ own }) => [own]), indexed(aliasesOf)];
  const matches = new Map<Column, number[]>();
  const claimed = new Set<number>();
  for (const column of [...columns.filter(({ chosen }) => chosen), ...columns.filter(({ chosen }) => !chosen)]) {
    const key = headingKey(column.heading);
    let found = column.chosen ? headings.flatMap(({ name }, index) => (name === column.heading ? index : [])) : [];
    if (found.length === 0) found = byName(key);
    if (found.length === 0) {
      found = byOwn(key);
      if (!isNeeded(column)) found = found.length === 1 ? found : [];
      else if (found.length === 0) found = byAlias(key);
      if (!column.chosen) found = found.filter((index) => !UNIT.test(headings[index].name));
    }
    if (!isNeeded(column)) found = found.filter((index) => !claimed.has(index));
    if (found.length === 0) continue;
    matches.set(column, found);
    if (column.chosen) claimed.add(found[0]);
  }
  return matches;
}

/** Each run of its parts, with and without footnote marks, and its letters. */
function aliasesOf({ parts }: Heading, index: number): string[] {
  const runsOf = (words: readonly string[]) =>
    words.flatMap((_, from) => words.slice(from).map((_, more) => words.slice(from, from + more + 1).join(" ")));
  return [...runsOf(parts), ...runsOf(parts.map((part) => part.replace(FOOTNOTE, ""))), columnLetters(index)];
}

function indexByKey(names: readonly (readonly string[])[]): Map<string, number[]> {
  const indices = new Map<string, number[]>();
  names.forEach((list, index) => {
    for (const key of new Set(list.map(headingKey))) {
      if (key !== "" && !indices.get(key)?.push(index)) indices.set(key, [index]);
    }
  });
  return indices;
}
