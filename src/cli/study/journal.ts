/** The `--out` file of a run with many points. It is rewritten whole as points finish, and a rerun goes on from it. */
import { statSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import { decodeText } from "../../formats/text.js";
import { csvHeader, csvRow, readCsvRows } from "../../report/rows.js";
import type { Part, Row } from "../../study/batch.js";
import { readRows } from "../../study/stored.js";
import { readInput } from "../io/input.js";
import { openOutput } from "../io/output.js";
import { warn } from "../io/terminal.js";
import type { Flags } from "../usage/flags.js";

/** A row as a file holds it. One from CSV has lost its allocation, so it can only be copied. */
export interface StoredRow {
  readonly part: Row["part"] | Part;
  readonly line: string;
  readonly row?: Row;
}

export type RowFormat = "json" | "csv";

/** Saving waits until this many times as long as it last took has passed, so that it never slows a run of quick points. */
const WORK_PER_SAVE = 10;

/** As for a single result: the file's name decides, and otherwise `--json` does. */
export function formatOf(path: string, { json }: Flags): RowFormat {
  return /\.(?:jsonl?|ndjson)(?:\.gz)?$/i.test(path) || (json && !/\.csv(?:\.gz)?$/i.test(path)) ? "json" : "csv";
}

export function store(row: Row, format: RowFormat): StoredRow {
  return {
    part: row.part,
    row,
    line: format === "json" ? `${JSON.stringify(row)}\n` : csvRow(Object.keys(row.settings), row),
  };
}

/** A file of rows in either format. Only CSV has a header. */
export async function readStored(path: string): Promise<{ header?: string; rows: StoredRow[] }> {
  const { bytes, file } = await readInput(path);
  const text = bytes.length === 0 ? "" : decodeText(bytes, file);
  return readCsvRows(text, file) ?? { rows: readRows(text, { file, warn }).map((row) => store(row, "json")) };
}

export class Journal {
  readonly rows = new Map<number, StoredRow>();
  /** A pipe or a device can be neither read back nor rewritten. */
  private readonly isFile: boolean;
  private saving = Promise.resolve();
  private nextSave = 0;

  constructor(
    private readonly path: string,
    readonly format: RowFormat,
    private readonly names: readonly string[],
  ) {
    this.isFile =
      path !== "-" && !path.startsWith("/dev/") && statSync(path, { throwIfNoEntry: false })?.isFile() !== false;
  }

  /** Takes in the file's rows of the run with this key. Anything else there will be replaced, as any output is. */
  async resume(key: string): Promise<void> {
    if (!this.isFile || !statSync(this.path, { throwIfNoEntry: false })) return;
    const { header, rows } = await readStored(this.path).catch((error) => {
      if (error instanceof InputError) return { header: undefined, rows: [] };
      throw error;
    });
    if (
      header !== (this.format === "csv" ? csvHeader(this.names) : undefined) ||
      rows.some(({ part }) => part.key !== key)
    ) {
      if (rows.length > 0) warn(`${this.path} holds a run with other data or settings, and will be replaced`);
      return;
    }
    for (const stored of rows) this.rows.set(stored.part.point, stored);
  }

  /** Saves at the work's next pause. If that fails, `onFault` is called, and `close` throws. */
  add(row: Row, onFault: () => void): void {
    this.rows.set(row.part.point, store(row, this.format));
    if (!this.isFile || performance.now() < this.nextSave) return;
    this.saving = this.saving.then(() => this.save());
    this.saving.catch(onFault);
  }

  async close(): Promise<void> {
    await this.saving;
    await this.save();
  }

  private async save(): Promise<void> {
    const output = await openOutput(this.path);
    const start = performance.now();
    try {
      const lines = [...this.rows].sort(([a], [b]) => a - b).map(([, { line }]) => line);
      output.write((this.format === "csv" ? csvHeader(this.names) : "") + lines.join(""));
      output.commit();
    } finally {
      output.discard();
    }
    this.nextSave = performance.now() + WORK_PER_SAVE * (performance.now() - start);
  }
}
