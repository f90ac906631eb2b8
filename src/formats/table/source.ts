/** Where a table's text comes from: a text file, or the one sheet of a workbook that has the wanted columns. */
import { InputError } from "../../base/errors.js";
import { readChoice, readText, suggestion } from "../../base/values.js";
import { type Input, narrowBytes, type ReadOptions } from "../text.js";
import { type Workbook, workbookOf } from "../workbook/workbook.js";
import type { Column } from "./column.js";
import { MOST_TITLE_LINES, searchHeader } from "./header.js";
import { headingKey } from "./headings.js";
import type { DecimalMark } from "./numbers.js";
import { quotedList, TableText } from "./rows.js";

/** What a reader of tables takes: a file's content, or a workbook that has been opened. */
export type TableInput = Input | Workbook;

export interface TableOptions extends ReadOptions {
  /** The decimal mark, for a file in which no value settles it. */
  readonly decimal?: "point" | "comma";
  /** The sheet of a workbook. By default, the only one with the needed columns. */
  readonly sheet?: string;
  /** `auto` reads a large table with WebAssembly SIMD where that is allowed. */
  readonly kernels?: "auto" | "plain";
}

export interface SourceOptions extends TableOptions {
  /** For a command that reads several tables: the sheets that it was told of. They settle a choice among sheets. */
  readonly namedSheets?: readonly string[];
}

/** Enough of a sheet to find its header in. */
const HEAD_ROWS = MOST_TITLE_LINES + 10;

export function statedMark({ decimal }: TableOptions): DecimalMark | undefined {
  if (decimal === undefined) return undefined;
  return readChoice(decimal, ["point", "comma"], { field: "decimal" }) === "comma" ? "," : ".";
}

export function tableText(input: TableInput, columns: readonly Column[], options: SourceOptions): TableText {
  const workbook = workbookOf(input, options.file);
  if (!workbook) return new TableText(narrowBytes(input as Input, options), options);
  return sheetOf(workbook, chooseSheet(workbook, columns, options), options);
}

export function sheetOf(workbook: Workbook, name: string, options: TableOptions, mostRows?: number): TableText {
  const { text, ...numbers } = workbook.textOf(name, { file: options.file, mark: statedMark(options), mostRows });
  return new TableText(new TextEncoder().encode(text), options, { name, ...numbers });
}

/** The sheet's name as the workbook spells it. */
export function namedSheet({ sheetNames }: Workbook, typed: string, file?: string): string {
  readText(typed, { field: "sheet" });
  const alike = sheetNames.filter((name) => headingKey(name) === headingKey(typed));
  if (sheetNames.includes(typed) || alike.length === 1) return sheetNames.includes(typed) ? typed : alike[0];
  const reason = `has no sheet "${typed}"${suggestion(typed, sheetNames) || "."} Its sheets are ${quotedList(sheetNames)}`;
  throw new InputError(reason, { file });
}

/** Where no sheet has all the columns, the one that comes nearest, so that its header can say what it lacks. */
function chooseSheet(workbook: Workbook, columns: readonly Column[], options: SourceOptions): string {
  const { sheet, namedSheets, file } = options;
  if (sheet !== undefined) return namedSheet(workbook, sheet, file);
  const named = (name: string) => namedSheets?.some((typed) => headingKey(typed) === headingKey(name));
  const names = workbook.sheetNames.filter((name) => workbook.shownSheetNames.includes(name) || named(name));
  if (names.length === 1) return names[0];
  const sheets = names.map((name) => {
    const header = searchHeader(sheetOf(workbook, name, options, HEAD_ROWS), columns);
    return { name, found: header?.indexOfColumn.size ?? -1, complete: header?.missing.length === 0 };
  });
  const ranked = sheets.sort((a, b) => b.found - a.found);
  let fitting = ranked.filter(({ found, complete }) => complete && found > 0);
  if (namedSheets) fitting = fitting.filter(({ found }) => found === fitting[0].found);
  if (fitting.some(({ name }) => named(name))) fitting = fitting.filter(({ name }) => named(name));
  if (fitting.length < 2) return (fitting[0] ?? ranked[0]).name;
  const list = quotedList(names.filter((name) => fitting.some((other) => other.name === name)));
  throw new InputError(`the sheets ${list} each have the needed columns. Choose one with --sheet`, { file });
}
