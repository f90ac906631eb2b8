/** A table's decimal mark, which is settled once for the file, and its cells read as numbers under that mark. */
import { QUOTE } from "../../kernels/table.js";
import type { Column, FaultKind, NumberColumn } from "./column.js";
import type { Header } from "./header.js";
import {
  type DecimalMark,
  hasNoFigure,
  inRange,
  isNumber,
  markShownBy,
  parseNumber,
  type Range,
  scaled,
  UNSAVED_FORMULA,
} from "./numbers.js";
import { quoted, type TableText } from "./rows.js";

/** Why a cell gives no number. */
export type Refusal = readonly [kind: FaultKind, reason: () => string];

export const NO_SAVED_VALUE: Refusal = ["formula", () => "the formula has no saved value"];

const COMMA = 44;
const POINT = 46;

export class NumberReader {
  /** Undefined if nothing settles it. */
  readonly mark: DecimalMark | undefined;
  /** Where the row starts that settled it, if one did. */
  private readonly shownAt: number | undefined;

  constructor(
    private readonly text: TableText,
    private readonly header: Header,
    indexOfColumn: ReadonlyMap<Column, number>,
    stated: DecimalMark | undefined,
  ) {
    const known = stated ?? text.sheet?.mark;
    const { mark, shownAt } = known ? { mark: known, shownAt: undefined } : firstShown(text, header, indexOfColumn);
    this.mark = mark;
    this.shownAt = shownAt;
  }

  /** The byte that the scan may take for the mark, or 0 if it must leave every fraction to `read`. */
  get plainMark(): number {
    const { separator } = this.header;
    const byte = this.mark?.charCodeAt(0) ?? (separator === COMMA ? POINT : 0);
    return byte === separator || this.text.sheet?.doubtful.size ? 0 : byte;
  }

  /** NaN for a missing value, where the column allows one. */
  read({ range, optional, mayHaveGaps, scale }: NumberColumn, cell: string): number | Refusal {
    if (hasNoFigure(cell)) {
      if (optional || mayHaveGaps) return NaN;
      return ["missing", () => `the value is missing${cell && ` (${cell})`}. It must be ${range.wanted}`];
    }
    if (cell === UNSAVED_FORMULA) return NO_SAVED_VALUE;
    const [point, comma] = ([".", ","] as const).map((mark) => scaled(parseNumber(cell, mark, range.percent), scale));
    // Commas between the cells make the point the decimal mark, unless a quoted value has a comma too.
    let mark = this.mark ?? (this.header.separator === COMMA && !cell.includes(",") ? "." : undefined);
    if (this.text.sheet?.doubtful.has(cell) && inRange(point, range) && inRange(comma, range)) mark = undefined;
    if (mark === "." && inRange(point, range)) return point;
    if (mark !== "." && inRange(comma, range) && (mark === "," || point === comma)) return comma;

    if (mark === undefined && Math.abs(point - comma) > 0) {
      const readings = `${Math.min(point, comma)} or ${Math.max(point, comma)}`;
      return ["mark", () => `${quoted(cell)} could be ${readings}, and no other value settles the decimal mark`];
    }
    const reason = `must be ${range.wanted}, not ${quoted(cell)}${scale === undefined || !isNumber(cell) ? "" : ` × ${scale}`}`;
    if (mark === undefined || !inRange(mark === "." ? comma : point, range))
      return [Number.isNaN(point) && Number.isNaN(comma) ? "word" : "range", () => reason];
    const { shownAt } = this;
    const source = () => (shownAt === undefined ? "" : `, as ${this.text.lines([shownAt])} shows`);
    return ["mark", () => `${reason}. The file's decimal mark is a ${mark === "." ? "point" : "comma"}${source()}`];
  }
}

interface Shown {
  readonly mark?: DecimalMark;
  readonly shownAt?: number;
}

/** The first value in a column of numbers that shows the mark decides. Failing that, one in a column that is not read does. */
function firstShown(text: TableText, header: Header, indexOfColumn: ReadonlyMap<Column, number>): Shown {
  const { bytes } = text;
  const { separator, bodyStart } = header;
  if (!bytes.includes(POINT, bodyStart) && !bytes.includes(separator === COMMA ? QUOTE : COMMA, bodyStart)) return {};
  const ranges: (Range | undefined)[] = [];
  const ids: boolean[] = [];
  for (const [{ range, scale = 1 }, index] of indexOfColumn)
    ranges[index] ??= range && { ...range, max: range.max / scale };
  for (const [column, index] of header.indexOfColumn) ids[index] = !column.range;
  let elsewhere: Shown = {};
  for (let shownAt = bodyStart; shownAt < bytes.length; ) {
    const { cells, next } = text.rowAt(shownAt, separator);
    for (let index = 0; index < cells.length; index++) {
      if (!ranges[index] && (elsewhere.mark || ids[index])) continue;
      const mark = markShownBy(cells[index], ranges[index]);
      if (mark && ranges[index]) return { mark, shownAt };
      if (mark === "." || (mark && separator !== COMMA)) elsewhere = { mark, shownAt };
    }
    shownAt = next;
  }
  return elsewhere;
}
