/** The build's second half. From the ES modules that tsc has put in dist/, it makes the linked files. */
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { linkCommonJs, linkScript } from "./linker.js";

const DIST = fileURLToPath(new URL("..", import.meta.url));
const BROWSER_ENTRY = /\.browser\.js$/;

/** Removes all but what tsc makes of today's sources, so that nothing stale is linked or packed. */
function removeStaleFiles(): void {
  for (const file of builtFiles()) {
    const source = join(DIST, "../src", file.replace(/\.(js|d\.ts)$/, ".ts"));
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

removeStaleFiles();
save("node.cjs", commonJs("node.js", "node.cjs"));
declareForCommonJs(join(DIST, "node.js"));
if (existsSync(join(DIST, "threads/worker.js"))) {
  save("threads/worker.cjs", commonJs("threads/worker.js", "threads/worker.cjs"));
}
for (const entry of builtFiles().filter((file) => BROWSER_ENTRY.test(file))) {
  save(entry.replace(BROWSER_ENTRY, ".script.js"), linkScript(join(DIST, entry)));
}
if (existsSync(join(DIST, "cli/main.js"))) {
  save("dtrap.cjs", `#!/usr/bin/env node\n${commonJs("cli/main.js", "dtrap.cjs")}`, 0o755);
}
