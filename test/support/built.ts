/** The built package. A test file that imports this module gets a fresh build first. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin.dtrap);

/** Runs Node to its end, by default in the package's root, where "dtrap" names the built library. */
export function node(args, options = {}) {
  const defaults = { cwd: ROOT, timeout: 100_000, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { ...defaults, ...options, encoding: "utf8" });
  return { status, stdout, stderr };
}

/** Runs the command. `options` are spawnSync's, such as `input` and `cwd`. */
export function dtrap(args, options = {}) {
  return node([COMMAND, ...args], options);
}

/** What two builds or runtimes must agree on, of a result. */
export const work = ({ status, objective, statistics: { nodes, pivots } }) => ({ status, objective, nodes, pivots });

/** As `test`, unless `lack` says how to get a tool that is missing. The test is then skipped, or in CI fails. */
export function testUnless(lack) {
  return (name, body) =>
    test(name, (context) => {
      if (!lack) return body(context);
      if (process.env.DTRAP_REQUIRE_TOOLS) throw new Error(`To run this test, ${lack}`);
      process.stderr.write(`Skipped "${name}". To run it, ${lack}.\n`);
      context.skip();
    });
}
