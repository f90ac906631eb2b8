/**
 * Installs the last commit outside the checkout, once from a tarball and once from a git URL, and uses each as a user
 * would. It needs the npm registry for the build's tools, so it runs apart from `npm test`: `npm run test:install`.
 */
import { deepEqual, equal, match } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const TSC = resolve("node_modules/typescript/bin/tsc");
const PROBLEM = `{ sites: [{ id: "a", population: 10, cost: 1, proportion: 0.5, tpr: 0.8, tnr: 0.8 }], minDetected: 1 }`;
/** Nearly equal sites, so that the search lasts until a second thread has started. */
const LONG_PROBLEM = {
  sites: Array.from({ length: 400 }, (_, k) => ({
    id: `s${k}`,
    population: 10 + k / 400,
    cost: 1,
    proportion: 0.6,
    tpr: 0.5,
    tnr: 0.5,
  })),
  minDetected: 300,
  scenarios: 40,
};
const LONG_SOLVE = `solve(${JSON.stringify(LONG_PROBLEM)}, { threads: 2, gap: 0, timeLimit: 4 })`;
const TYPED = `import { type Result, solve } from "dtrap";
export const result: Result = solve(${PROBLEM});
// @ts-expect-error A problem needs a threshold.
solve({ sites: [] });
`;

const run = (folder, program, ...args) =>
  execFileSync(program, args, { cwd: folder, encoding: "utf8", timeout: 600_000, maxBuffer: 2 ** 24 });

function check(folder, source) {
  mkdirSync(folder);
  const write = (file, text) => writeFileSync(join(folder, file), text);
  write("package.json", `{ "private": true }`);
  run(folder, "npm", "install", "--prefer-offline", source);
  deepEqual(
    readdirSync(join(folder, "node_modules")).filter((name) => name[0] !== "."),
    ["dtrap"],
  );
  const files = run(join(folder, "node_modules/dtrap"), "find", ".", "-type", "f").trim().split("\n");

  const dtrap = (...args) => run(folder, "npx", "--no", "--", "dtrap", ...args);
  match(dtrap("demo"), /optimal/i);
  equal(JSON.parse(dtrap("demo", "--threads", "2", "--json")).status, "optimal");
  match(dtrap("explain"), /optimal/i);
  match(dtrap("playground", "--out", "-"), /<title>dtrap playground/);
  write("long.json", JSON.stringify(LONG_PROBLEM));
  equal(
    JSON.parse(dtrap("solve", "long.json", "--threads", "2", "--gap", "0", "--time-limit", "4", "--json")).statistics
      .threads,
    2,
  );

  const loaders = { "use.mjs": `import { solve } from "dtrap";`, "use.cjs": `const { solve } = require("dtrap");` };
  for (const [file, loader] of Object.entries(loaders)) {
    write(file, `${loader} console.log([solve(${PROBLEM}).status, ${LONG_SOLVE}.statistics.threads].join());`);
    equal(run(folder, process.execPath, file), "optimal,2\n");
  }

  // What a bundler would take.
  write(
    "modules.mjs",
    `import { solve } from "./node_modules/dtrap/dist/index.js"; console.log(solve(${PROBLEM}).status);`,
  );
  equal(run(folder, process.execPath, "modules.mjs"), "optimal\n");

  for (const file of ["typed.mts", "typed.cts", "typed.ts"]) write(file, TYPED);
  const tsc = (...args) => run(folder, process.execPath, TSC, "--noEmit", "--strict", "--lib", "es2022", ...args);
  tsc("--module", "node16", "typed.mts", "typed.cts");
  tsc("--module", "preserve", "--target", "es2022", "typed.ts");
  console.log(`${source}: ${files.length} files. The command, import, require, the types and two threads work.`);
}

const scratch = mkdtempSync(join(tmpdir(), "dtrap-install-"));
try {
  const clone = join(scratch, "clone");
  run(".", "git", "clone", "--quiet", ".", clone);
  run(clone, "npm", "ci", "--prefer-offline", "--ignore-scripts");
  const tarball = run(clone, "npm", "pack", "--silent").trim().split("\n").at(-1);
  check(join(scratch, "from-tarball"), join(clone, tarball));
  check(join(scratch, "from-git"), `git+${pathToFileURL(clone)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
