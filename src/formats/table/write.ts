/** CSV that is safe to open in a spreadsheet, where a cell that starts with = + - or @ would run as a formula. */

export type CsvCell = string | number | boolean | null | undefined;

/** Text that is already behind apostrophes gets one more, so that `undefuse` is an exact inverse. */
const FORMULA = /^'*[\s]*[=+\-@＝＋－＠]|^'*[\t\r]/;

/** One row, with its line end. Numbers stay numbers, negative ones too. */
export function csvLine(cells: readonly CsvCell[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

function csvCell(cell: CsvCell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  // Other separators are quoted too, since a spreadsheet in another country splits at them.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The text that `csvLine` was given for a cell. */
export function undefuse(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
