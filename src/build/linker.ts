/**
 * Links ES modules into one script, because Node's module loader costs about a millisecond a file.
 *
 * Each module becomes a function, run once, when it is first imported. A module that is reached only through
 * `import()` therefore costs nothing until then.
 */
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { type Translation, translate } from "./translate.js";

const LOADER = `const $loaded = [];
const $load = (index) => ($loaded[index] ??= $modules[index]());`;

/** A CommonJS file, to be saved at `output`. `import.meta.url` keeps the meaning that it has in each module. */
export function linkCommonJs(entry: string, output: string): string {
  const { modules, exported } = link(entry, dirname(output));
  // Written out name by name, so that Node finds the names when an ES module imports this file.
  const assignments = exported.map((name) => `exports.${name} = $entry.${name};\n`).join("");
  return `"use strict";\nconst $require = require;\n${modules}\nconst $entry = $load(0);\n${assignments}`;
}

/** A script for a page or a web worker. It needs no other file, and its value is the entry's exports. */
export function linkScript(entry: string): string {
  return `(() => {\n"use strict";\n${link(entry, undefined).modules}\nreturn $load(0);\n})();\n`;
}

/** `folder` is where the script will be, or undefined if it is to run without Node. */
function link(entry: string, folder: string | undefined) {
  const indexOf = new Map([[resolve(entry), 0]]);
  const translations = new Map<string, Translation>();
  const importing: string[] = [];

  const translated = (path: string): Translation => {
    const known = translations.get(path);
    if (known) return known;
    if (importing.includes(path)) throw new Error(`cannot link an import cycle: ${[...importing, path].join(" > ")}`);
    const targetOf = (specifier: string) => resolve(dirname(path), specifier);
    const load = (specifier: string, now: boolean) => {
      if (specifier.startsWith("node:") && folder !== undefined) return `$require("${specifier}")`;
      if (!specifier.startsWith(".")) throw new Error(`${path}: cannot link an import of ${specifier}`);
      const target = targetOf(specifier);
      if (!indexOf.has(target)) indexOf.set(target, indexOf.size);
      if (now) translated(target);
      return `$load(${indexOf.get(target)})`;
    };
    importing.push(path);
    const translation = translate(path, readFileSync(path, "utf8"), {
      loadNow: (specifier) => load(specifier, true),
      loadLater: (specifier) => load(specifier, false),
      exportsOf: (specifier) => translated(targetOf(specifier)).exported,
      ownUrl() {
        if (folder === undefined) throw new Error(`${path}: cannot link import.meta.url into a browser script`);
        return `$require("node:url").pathToFileURL(__dirname + "/${portablePath(folder, path)}").href`;
      },
    });
    importing.pop();
    translations.set(path, translation);
    return translation;
  };

  const functions: string[] = [];
  // The map grows while it is walked.
  for (const path of indexOf.keys()) {
    functions.push(`// ${portablePath(folder ?? dirname(entry), path)}\nfunction () {\n${translated(path).body}\n}`);
  }
  return {
    modules: `const $modules = [\n${functions.join(",\n")}\n];\n${LOADER}`,
    exported: translated(resolve(entry)).exported,
  };
}

function portablePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}
