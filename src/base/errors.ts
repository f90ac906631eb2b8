/** Where in the input a fault lies. Each part is given when it is known. */
export interface InputPlace {
  readonly file?: string;
  /** A workbook's sheet. `line` is then its row. */
  readonly sheet?: string;
  readonly line?: number;
  /** A table's column heading. */
  readonly column?: string;
  /** A problem's field or a solve's option, such as `tpr` or `scenarios[2].probability`. */
  readonly field?: string;
  /** A site's id. */
  readonly site?: string;
}

/** The one error thrown for bad input of any kind. Its message names the place, then the cause. Any further lines are indented. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    /** What is wrong and what would be right, without the place. */
    readonly reason: string,
    readonly place: InputPlace = {},
  ) {
    super(locate(reason, place));
  }
}

function locate(reason: string, { file, sheet, line, column, field, site }: InputPlace): string {
  const parts = [
    file,
    sheet === undefined ? undefined : `sheet "${sheet}"`,
    line === undefined ? undefined : `${sheet === undefined ? "line" : "row"} ${line}`,
    column === undefined ? undefined : `column "${column}"`,
    site === undefined ? undefined : `site "${site}"`,
    field === undefined ? undefined : `field "${field}"`,
  ].filter((part) => part !== undefined);
  return parts.length > 0 ? `${parts.join(", ")}: ${reason}` : reason;
}
