/** Output files: refused early if they cannot be written or are inputs, and then written whole or not at all. */
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { inChunks } from "../../formats/chunks.js";
import { EXIT, fileError, isSameFile, onInterrupt, print, writeAll } from "./terminal.js";

/** "-" is standard input among the inputs, and standard output among the outputs. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const targets = new Set<string>();
  for (const path of outputs) {
    let target = path;
    try {
      if (path !== "-") target = checkOutput(path, inputs);
    } catch (error) {
      throw fileError(error, "written", path);
    }
    if (targets.has(target)) throw new InputError("is named for two outputs. Give each its own file", { file: path });
    targets.add(target);
  }
}

/** Returns the file's real path. */
function checkOutput(path: string, inputs: readonly string[]): string {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /[/\\]$/.test(path))
    throw new InputError("is a folder. Name a file in it", { file: path });
  if (existing) accessSync(path, constants.W_OK);
  if (existing && !existing.isFile()) return resolve(path);
  if (existing && inputs.some((input) => isSameFile(path, input === "-" ? 0 : input))) {
    throw new InputError("is an input, and would be overwritten. Choose another name", { file: path });
  }
  const folder = dirname(path);
  if (!statSync(folder, { throwIfNoEntry: false })) {
    throw new InputError(`cannot be written: there is no folder ${folder}`, { file: path });
  }
  const target = existing ? realpathSync(path) : join(realpathSync(folder), basename(path));
  // Only a real attempt shows that a folder takes new files.
  const scratch = scratchFor(target);
  closeSync(openSync(scratch, "wx"));
  rmSync(scratch);
  return target;
}

function scratchFor(target: string): string {
  return join(dirname(target), `.dtrap-${process.pid}-${process.hrtime.bigint().toString(36)}.part`);
}

interface OutputFile {
  /** Returns false once the reader of standard output has gone. Each call is a write, so make the pieces large. */
  write(text: string): boolean;
  /** Puts the file in place. */
  commit(): void;
  /** Leaves things as they were. Does nothing after `commit`. */
  discard(): void;
}

/**
 * Text goes to a scratch file beside the target, which replaces the target only when it is complete.
 * A pipe or a device is written directly. A name that ends in .gz is compressed.
 */
export async function openOutput(path: string): Promise<OutputFile> {
  // A gzip file may hold any number of compressed members, one after another.
  const encode = /\.gz$/i.test(path) ? (await import("node:zlib")).gzipSync : (text: string) => text;
  const attempt = <Value>(action: () => Value): Value => {
    try {
      return action();
    } catch (error) {
      throw fileError(error, "written", path);
    }
  };
  const existing = path === "-" ? undefined : attempt(() => statSync(path, { throwIfNoEntry: false }));
  if (path === "-" || (existing && isSameFile(path, 1))) {
    return { write: (text) => print(encode(text)), commit() {}, discard() {} };
  }
  const target = existing?.isFile() ? attempt(() => realpathSync(path)) : path;
  const scratch = !existing || existing.isFile() ? scratchFor(target) : undefined;
  const descriptor = attempt(() => (scratch ? openSync(scratch, "wx", existing?.mode) : openSync(path, "w")));
  let open = true;
  const close = () => {
    if (!open) return;
    open = false;
    closeSync(descriptor);
  };
  const discard = () => {
    process.off("exit", discard);
    if (scratch) rmSync(scratch, { force: true });
    attempt(close);
  };
  process.on("exit", discard);
  return {
    write(text) {
      attempt(() => writeAll(descriptor, encode(text)));
      return true;
    },
    commit() {
      attempt(() => {
        if (scratch) fsyncSync(descriptor);
        close();
        if (scratch) renameSync(scratch, target);
      });
      discard();
    },
    discard,
  };
}

export async function writeOutput(path: string, text: string | Iterable<string>): Promise<void> {
  const stopListening = onInterrupt(() => process.exit(EXIT.interrupted));
  let output: OutputFile | undefined;
  try {
    output = await openOutput(path);
    let first = true;
    for (const chunk of inChunks(typeof text === "string" ? [text] : text)) {
      // Ctrl-C is heard between chunks, so it can stop a long output but never a short one.
      if (!first) await new Promise((resume) => setImmediate(resume));
      first = false;
      if (!output.write(chunk)) break;
    }
    output.commit();
  } finally {
    stopListening();
    output?.discard();
  }
}
