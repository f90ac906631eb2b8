/** The build's second half. From the ES modules that tsc has put in dist/, it makes the linked files. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { compact } from "./compact.js";
import { linkCommonJs, linkProgram, linkScript } from "./linker.js";

const DIST = fileURLToPath(new URL("..", import.meta.url));
const BROWSER_ENTRY = /\.browser\.js$/;
/** The command's entry, then what a usual solve asks for with `import()`. */
const USUAL_MODULES = [
  "cli/main.js",
  "cli/solve/run.js",
  "cli/sources/demo.js",
  "cli/sources/gfw.js",
  "cli/sources/lji.js",
  "cli/sources/file.js",
  "formats/problem/json.js",
  "formats/problem/resources.js",
  "formats/problem/sites.js",
  "report/text.js",
];
/** Small runs down the usual paths. Each function that they call is compiled once, here, instead of at every start. */
const SMALL = "--scenarios 200 --node-limit 200";
const WARM_UP_RUNS = [
  `demo --vessels 2000 --write-fleet fleet.csv --write-stations stations.csv ${SMALL}`,
  `gfw fleet.csv --year 2014 --bias lni --penalty 20 --json --threads 1 --time-limit 60 ${SMALL}`,
  `gfw fleet.csv --bias hnlp --budget 1000 --json ${SMALL}`,
  `lji stations.csv --json ${SMALL}`,
  "export demo --vessels 100 --scenarios 10 --out whole.mps.gz",
  "solve whole.mps.gz --simplex sparse --json --time-limit 60 --node-limit 200",
  "solve small.lp",
];
const SMALL_LP = "Maximize\n x + 2 y\nSubject To\n x + y <= 4\n x - 3 y >= -6\nBounds\n x free\nEnd\n";
/** With an answer, and proved infeasible. */
const WORKED = [0, 3];

/** Removes all but what tsc makes of today's sources, so that nothing stale is linked or packed. */
function removeStaleFiles(): void {
  for (const file of builtFiles()) {
    const source = join(DIST, "../src", file.replace(/\.(?:(c?)js|d\.(c?)ts)$/, ".$1$2ts"));
    if (/\.(c?js|c?ts|cache)$/.test(file) && !existsSync(source)) rmSync(join(DIST, file));
  }
}

function builtFiles(): string[] {
  return readdirSync(DIST, { recursive: true, encoding: "utf8" });
}

/** Compiles before it saves, so that code with no meaning in a script, such as a top-level await, fails the build. */
function save(file: string, code: string, mode = 0o644): void {
  new Script(code, { filename: file });
  writeFileSync(join(DIST, file), code, { mode });
}

function commonJs(entry: string, output: string): string {
  return linkCommonJs(join(DIST, entry), join(DIST, output));
}

/** Copies a declaration file and those that it imports as .d.cts, which is how TypeScript knows `require` is allowed. */
function declareForCommonJs(module: string): void {
  const copy = module.replace(/\.js$/, ".d.cts");
  if (existsSync(copy)) return;
  const imported: string[] = [];
  const text = readFileSync(module.replace(/\.js$/, ".d.ts"), "utf8");
  const renamed = text.replace(/(from |import\(?\s?)"(\.[^"]*)\.js"/g, (_, keyword, path) => {
    imported.push(join(dirname(module), `${path}.js`));
    return `${keyword}"${path}.cjs"`;
  });
  writeFileSync(copy, renamed);
  imported.forEach(declareForCommonJs);
}

/** The bytecode only saves time, so a run that fails here is reported and does not stop the build. */
function warmUp(): void {
  const cwd = mkdtempSync(join(tmpdir(), "dtrap-build-"));
  writeFileSync(join(cwd, "small.lp"), SMALL_LP);
  for (const line of WARM_UP_RUNS) {
    const words = [join(DIST, "build/warm-up.cjs"), ...line.split(" ")];
    const { status, stderr } = spawnSync(process.execPath, words, { cwd, encoding: "utf8", timeout: 60_000 });
    if (!WORKED.includes(status ?? -1))
      console.warn(`The command may start more slowly, since "dtrap ${line}" failed: ${stderr}`);
  }
  rmSync(cwd, { recursive: true });
}

removeStaleFiles();
save("node.cjs", commonJs("node.js", "node.cjs"));
declareForCommonJs(join(DIST, "node.js"));
if (existsSync(join(DIST, "threads/worker.js"))) {
  save("threads/worker.cjs", commonJs("threads/worker.js", "threads/worker.cjs"));
}
for (const entry of builtFiles().filter((file) => BROWSER_ENTRY.test(file))) {
  save(entry.replace(BROWSER_ENTRY, ".script.js"), linkScript(join(DIST, entry)));
}
const { usual, rest } = linkProgram(
  USUAL_MODULES.map((module) => join(DIST, module)),
  DIST,
);
save("command.js", compact(usual));
save("command-rest.js", compact(rest));
save("dtrap.cjs", readFileSync(join(DIST, "build/launcher.cjs"), "utf8"), 0o755);
warmUp();
