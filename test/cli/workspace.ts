import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { dtrap, ROOT } from "../support/built.js";

/** A scratch copy of the fixtures, and the command run in it. A command line is split at spaces, unless it is a list. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-cli-"));
  cpSync(join(ROOT, "fixtures"), folder, { recursive: true });
  afterAll(() => rmSync(folder, { recursive: true }));
  const words = (line) => (Array.isArray(line) ? line : line.split(" "));
  const run = (line, options = {}) => dtrap(words(line), { cwd: folder, ...options });
  const json = (line, options = {}) => JSON.parse(run([...words(line), "--json"], options).stdout);
  return { folder, run, json, path: (name) => join(folder, name) };
}
