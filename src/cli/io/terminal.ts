/**
 * Standard output, standard error and exit statuses. Writes go straight to the descriptors: Node's streams take
 * milliseconds to load, and may still hold text when the process ends.
 */
import { fstatSync, realpathSync, statSync, writeSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import type { Status } from "../../base/run.js";

export const EXIT = { answer: 0, fault: 1, badInput: 2, infeasible: 3, unknown: 4, interrupted: 130 } as const;

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than this system allows",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links go round in a circle",
  EPIPE: "its reader has gone",
};

export function exitStatus(status: Status): number {
  if (status === "optimal" || status === "feasible") return EXIT.answer;
  return status === "unknown" ? EXIT.unknown : EXIT.infeasible;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A failed call to the system, in plain words. Any other error is returned as it is. */
export function fileError(error: unknown, action: "read" | "written", file: string): unknown {
  const code = errorCode(error);
  return code === undefined ? error : new InputError(`cannot be ${action}: ${CAUSES[code] ?? code}`, { file });
}

/** Of two paths or descriptors. An inode's number may need all 64 bits, and a file system without inodes gives 0 for all. */
export function isSameFile(first: string | number, second: string | number): boolean {
  try {
    const [a, b] = [first, second].map((file) =>
      typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true }),
    );
    if (a.ino !== 0n) return a.dev === b.dev && a.ino === b.ino;
    return typeof first === "string" && typeof second === "string" && realpathSync(first) === realpathSync(second);
  } catch {
    return false;
  }
}

/** Runs a read or a write, waiting while a pipe that does not block is not ready. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN" && errorCode(error) !== "EINTR") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let at = 0; at < bytes.length; ) at += whenReady(() => writeSync(descriptor, bytes, at));
}

/** Writes to standard output. Returns false if the reader has closed the pipe, which is no fault. */
export function print(content: string | Uint8Array): boolean {
  try {
    writeAll(STANDARD_OUTPUT, content);
    return true;
  } catch (error) {
    if (errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET") return false;
    throw fileError(error, "written", "standard output");
  }
}

/** Writes to standard error. */
export function note(text: string): void {
  try {
    writeAll(STANDARD_ERROR, text);
  } catch {
    // There is nowhere left to report this, and the answer may still be wanted.
  }
}

/** Text from a file, without the control characters that could move a terminal's cursor. */
export function printable(text: string): string {
  return text.replace(/[^\n -~\xa0-\uffff]/g, " ");
}

export function warn(message: string): void {
  note(`dtrap: warning: ${printable(message)}\n`);
}

/** Listens for Ctrl-C, and for the signal with which a scheduler ends a job. Returns a way to stop listening. */
export function onInterrupt(listener: () => void): () => void {
  process.on("SIGINT", listener).on("SIGTERM", listener);
  return () => process.off("SIGINT", listener).off("SIGTERM", listener);
}
