/**
 * The build's second half. tsc has put ES modules in dist/, which bundlers take. This links them for Node, shortens
 * them, gathers the public types, and says which files the package holds.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { saveBytecode } from "./bytecode.js";
import { compact } from "./compact.js";
import { Program, partFile } from "./linker.js";
import { restored, shortened } from "./shorten.js";
import { compileTaggedFunctions } from "./wasm/splice.js";

const DIST = fileURLToPath(new URL("..", import.meta.url));
/** Where tsc puts the declarations of all modules. */
const DECLARATIONS = "build/declarations";
const BROWSER_ENTRY = /\.browser\.js$/;

/** What the package holds of dist/, beside the library's ES modules. */
const saved: string[] = [];

function builtFiles(): string[] {
  const entries = readdirSync(DIST, { recursive: true, encoding: "utf8" });
  return entries.map((path) => path.replaceAll("\\", "/")).filter((path) => /\.\w+$/.test(path));
}

/** Removes all but what tsc makes of today's sources, so that nothing stale is linked or packed. */
function removeStaleFiles(): void {
  for (const file of builtFiles()) {
    const source = file.startsWith(DECLARATIONS)
      ? file.slice(DECLARATIONS.length).replace(/\.d(\.c?ts)$/, "$1")
      : file.replace(/js$/, "ts");
    if (file !== ".tsbuildinfo" && !existsSync(join(DIST, "../src", source))) rmSync(join(DIST, file));
  }
}

function rewrite(file: string, change: (text: string) => string): void {
  const text = readFileSync(join(DIST, file), "utf8");
  const changed = change(text);
  if (changed !== text) writeFileSync(join(DIST, file), changed);
}

function save(file: string, text: string, mode = 0o644): void {
  // Code with no meaning in a script, such as a top-level await, must fail the build.
  if (file.endsWith(".cjs")) new Script(text, { filename: file });
  mkdirSync(dirname(join(DIST, file)), { recursive: true });
  writeFileSync(join(DIST, file), text, { mode });
  saved.push(file);
}

/** The public declarations go in one folder of CommonJS, which both `import` and `require` may refer to. */
function saveTypes(): void {
  const modules = new Set(["index"]);
  for (const module of modules) {
    const text = readFileSync(join(DIST, DECLARATIONS, `${module}.d.ts`), "utf8");
    save(`types/${module}.d.ts`, text);
    for (const [, path] of text.matchAll(/(?:from |import\(?\s?)"(\.[^"]*)\.js"/g)) {
      modules.add(posix.join(posix.dirname(module), path));
    }
  }
  save("types/package.json", '{ "type": "commonjs" }\n');
  for (const file of ["index.d.ts", "index.d.cts", "node.d.cts"]) save(file, 'export * from "./types/index.js";\n');
}

removeStaleFiles();
for (const file of builtFiles()) if (file.endsWith(".js")) rewrite(file, restored);
const compiledReads = compileTaggedFunctions(join(DIST, "../src"), DIST);
const pages = builtFiles().filter((file) => BROWSER_ENTRY.test(file));
const parts = {
  /** The command's entry, then what a usual solve asks for with `import()`. */
  usual: [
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
  ],
  /** What a general model, an output file or a second thread needs besides. */
  models: [
    "cli/solve/run-model.js",
    "report/model-text.js",
    "cli/io/output.js",
    "threads/spawn.js",
    "formats/model/mps-reader.js",
    "formats/model/lp-reader.js",
    "threads/worker.js",
  ],
  library: ["node.js"],
  /** And the other commands. */
  rest: pages,
};
const program = new Program(DIST, parts);
for (const part in parts) save(partFile(part), compact(program.partText(part)));
for (const entry of ["node", "index", "threads/worker"]) {
  save(`${entry}.cjs`, program.entryText(`${entry}.js`, `${entry}.cjs`));
}
for (const page of pages) {
  const file = page.replace(BROWSER_ENTRY, ".script.cjs");
  save(file, program.scriptText(page, file));
}
save("dtrap.cjs", readFileSync(join(DIST, "build/launcher.cjs"), "utf8"), 0o755);
saveTypes();

const library = program.reachedFrom("index.js").map(({ name }) => name);
for (const file of library) {
  const source = readFileSync(join(DIST, "../src", file.replace(/js$/, "ts")), "utf8");
  rewrite(file, (text) => shortened(text, source, compiledReads));
}
const packed = new Set([...saved, ...library]);
const unpacked = builtFiles().filter((file) => !packed.has(file));
writeFileSync(join(DIST, ".npmignore"), unpacked.map((file) => `/${file}\n`).join(""));
saveBytecode(DIST);
