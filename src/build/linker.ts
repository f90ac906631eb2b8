/**
 * Links ES modules into one script, because Node's module loader costs about a millisecond a file.
 *
 * Each module becomes a function, run once, when it is first imported. A module that is reached only through
 * `import()` therefore costs nothing until then.
 */
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { type Translation, translate } from "./translate.js";

/** A CommonJS file, to be saved at `output`. `import.meta.url` keeps the meaning that it has in each module. */
export function linkCommonJs(entry: string, output: string): string {
  const modules = link([entry], dirname(output));
  // Written out name by name, so that Node finds the names when an ES module imports this file.
  const assignments = modules[0].exported.map((name) => `exports.${name} = $entry.${name};\n`).join("");
  return `"use strict";\nconst $require = require;\n${loader(modules)}\nconst $entry = $load(0);\n${assignments}`;
}

/** A script for a page or a web worker. It needs no other file, and its value is the entry's exports. */
export function linkScript(entry: string): string {
  return `(() => {\n"use strict";\n${loader(link([entry], undefined))}\nreturn $load(0);\n})();\n`;
}

/**
 * A program in two parts, for `folder`, since even code that is never run takes time to read. Each is a function expression.
 * `usual` runs the first entry, and holds the entries with all that they import statically. It takes `require`,
 * `__dirname`, and a function that reads `rest`, which it calls only if one of the other modules is asked for.
 */
export function linkProgram(entries: readonly string[], folder: string): { usual: string; rest: string } {
  const modules = link(entries, folder);
  const [usual, rest] = [true, false].map((wanted) => modules.filter(({ early }) => early === wanted));
  const body = loader(usual, " ?? ($rest ??= $readRest()($load, $require, __dirname))[index]");
  return {
    usual: `(function ($require, __dirname, $readRest) {\n"use strict";\nlet $rest;\n${body}\n$load(0);\n})`,
    rest: `(function ($load, $require, __dirname) {\n"use strict";\nreturn ${table(rest)};\n})`,
  };
}

interface LinkedModule extends Translation {
  readonly index: number;
  readonly name: string;
  /** Whether an entry reaches it without `import()`. */
  readonly early: boolean;
}

function table(modules: readonly LinkedModule[]): string {
  return `{\n${modules.map(({ index, name, body }) => `// ${name}\n${index}: function () {\n${body}\n},\n`).join("")}}`;
}

function loader(modules: readonly LinkedModule[], fallback = ""): string {
  const load = `const $load = (index) => ($loaded[index] ??= ($modules[index]${fallback})());`;
  return `const $modules = ${table(modules)};\nconst $loaded = [];\n${load}`;
}

/** `folder` is where the script will be, or undefined if it is to run without Node. */
function link(entries: readonly string[], folder: string | undefined): LinkedModule[] {
  const indexOf = new Map(entries.map((entry, index) => [resolve(entry), index]));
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

  for (const entry of entries) translated(resolve(entry));
  const early = new Set(translations.keys());
  const modules: LinkedModule[] = [];
  // The map grows while it is walked.
  for (const [path, index] of indexOf) {
    const name = portablePath(folder ?? dirname(entries[0]), path);
    modules.push({ ...translated(path), index, name, early: early.has(path) });
  }
  return modules;
}

function portablePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}
