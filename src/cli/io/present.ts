/** What `--json` and `--out` ask for, the same on every command. */
import type { Status } from "../../base/run.js";
import type { OUTPUT_FLAGS } from "../solve/options.js";
import type { Flags, Values } from "../usage/flags.js";
import { exitStatus, print, printable } from "./terminal.js";

/** An outcome in each form that the flags can ask for. Only those asked for are made. */
export interface Views {
  readonly json: object;
  text(): Promise<string>;
  csv(): Promise<Iterable<string>>;
}

/** The answer is printed even if it cannot be saved, and saved even if it cannot be printed. */
export async function present(flags: Flags, status: Status, views: Views): Promise<number> {
  const { json, out } = flags as Values<typeof OUTPUT_FLAGS>;
  try {
    if (out !== undefined) {
      const asJson = /\.json(?:\.gz)?$/i.test(out) || (json && !/\.csv(?:\.gz)?$/i.test(out));
      const { writeOutput } = await import("./output.js");
      await writeOutput(out, asJson ? `${JSON.stringify(views.json, null, 2)}\n` : await views.csv());
    }
  } finally {
    if (out !== "-") print(json ? `${JSON.stringify(views.json)}\n` : printable(await views.text()));
  }
  return exitStatus(status);
}
