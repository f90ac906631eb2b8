/** The unusable cells of a table, as one error: the first in full, then the first few of each kind, with counts. */
import type { InputError } from "../../base/errors.js";
import { withCommas } from "../../base/limits.js";
import type { Column, FaultKind } from "./column.js";
import { quoted, type TableText } from "./rows.js";

export interface Fault {
  readonly kind: FaultKind;
  readonly cell: string;
  /** Where its row starts. For a repeat, where the first row with that cell starts too. */
  readonly start: number;
  readonly earlier?: number;
  /** The whole reason, were it the only fault. */
  reason(): string;
}

interface Group {
  readonly column: Column;
  readonly heading: string;
  readonly first: Fault[];
  count: number;
}

const MOST_EXAMPLES = 3;
const MOST_GROUPS = 12;

/** What is said of a count of cells, and what to do if the reader has nothing better to offer. */
const KINDS: Readonly<Record<FaultKind, (column: Column) => readonly [what: string, advice?: string]>> = {
  missing: ({ range }) => ["missing", range ? undefined : "Fill it in, or remove the row"],
  formula: () => ["with a formula but no saved value", "Open the workbook in a spreadsheet, and save it"],
  word: () => ["with no number"],
  range: ({ range }) => [`that must be ${range?.wanted}`],
  mark: () => ["with a doubtful decimal mark", "State the mark with --decimal point or --decimal comma"],
  repeat: () => ["repeated", "Each row needs its own"],
};

export class Faults {
  private readonly groups = new Map<string, Group>();

  constructor(private readonly text: TableText) {}

  /** A column's faults come in the order of its rows. */
  add(column: Column, heading: string, fault: Fault): void {
    const key = `${fault.kind} ${heading}`;
    const group = this.groups.get(key) ?? { column, heading, first: [], count: 0 };
    this.groups.set(key, group);
    if (group.count++ < MOST_EXAMPLES) group.first.push(fault);
  }

  error(): InputError {
    const groups = [...this.groups.values()].sort((a, b) => a.first[0].start - b.first[0].start);
    const [{ first, heading }] = groups;
    const total = groups.reduce((sum, { count }) => sum + count, 0);
    const lines =
      total === 1
        ? [first[0].reason() + adviceFor(groups[0])]
        : [
            `${first[0].reason()}. In all, ${withCommas(total)} cells cannot be used:`,
            ...groups.slice(0, MOST_GROUPS).map((group) => `- ${this.describe(group)}${adviceFor(group)}`),
            ...(groups.length > MOST_GROUPS ? ["- and more, in other columns"] : []),
          ];
    return this.text.error(first[0].start, lines.join("\n  "), heading);
  }

  private describe({ column, heading, first, count }: Group): string {
    const { text } = this;
    const examples = first.map(({ kind, cell, start, earlier }) => {
      const where = text.lines(earlier === undefined ? [start] : [earlier, start]);
      return kind === "missing" || kind === "formula" ? where : `${quoted(cell)} (${where})`;
    });
    const more = count > first.length ? ` and ${withCommas(count - first.length)} more` : "";
    const [what] = KINDS[first[0].kind](column);
    return `column ${quoted(heading)}, ${withCommas(count)} ${what}: ${examples.join(", ")}${more}`;
  }
}

function adviceFor({ column, first: [{ kind }] }: Group): string {
  const advice = column.advice?.[kind] ?? KINDS[kind](column)[1];
  return advice === undefined ? "" : `. ${advice}`;
}
