/**
 * Links ES modules into a few CommonJS files, because Node's module loader costs about a millisecond a file.
 *
 * Each module becomes a function, run once, when it is first imported. Even code that is never run takes time to read,
 * so the functions are shared out among *parts*, and a part is read when one of its modules is first needed. The
 * library, the command, the worker threads and the playground's page all run these same functions.
 */
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { type Translation, translate } from "./translate.js";

interface LinkedModule extends Translation {
  readonly index: number;
  /** Its path from the folder that was linked. */
  readonly name: string;
  /** The part that holds it. */
  readonly part: string;
  /** The modules that it may load, at once or later. */
  readonly imports: readonly number[];
  readonly needsNode: boolean;
}

/** Jest's jsdom hides these two from the code that it runs, though Node is there. */
const TEXT_CODECS = 'const { TextDecoder, TextEncoder } = globalThis.TextEncoder ? globalThis : $require("node:util");';

export class Program {
  private readonly modules: LinkedModule[];

  /**
   * `parts` names the entries of each part. A module goes to the first part whose entries import it statically, or else to
   * the last part. The first entry of all has the index 0.
   */
  constructor(
    folder: string,
    private readonly parts: Readonly<Record<string, readonly string[]>>,
  ) {
    this.modules = link(folder, parts);
  }

  /**
   * The text of a part's file, which exports a function. The first part's takes `require`, the linked folder's path and a
   * function that reads another part by name. It returns `load`, which gives a module's exports by its index.
   */
  partText(part: string): string {
    const own = this.modules.filter((module) => module.part === part);
    const names = Object.keys(this.parts);
    // V8 compiles a function in brackets at once, and need not scan it first. Few of the last part's are ever run.
    const [open, close] = part === names.at(-1) ? ["", ""] : ["(", ")"];
    const table = `{\n${own.map(({ index, body }) => `${index}: ${open}function () {\n${body}\n}${close},\n`).join("")}}`;
    const head = `"use strict";\n${TEXT_CODECS}`;
    if (part !== names[0])
      return `module.exports = (function ($load, $require, $folder) {\n${head}\nreturn ${table};\n});\n`;
    const partOf = this.modules.map((module) => names.indexOf(module.part)).join("");
    return `module.exports = (function ($require, $folder, $readPart) {
      ${head}
      const $parts = [${table}];
      const $loaded = [];
      const $find = (index, part = "${partOf}"[index]) =>
        ($parts[part] ??= $readPart(${JSON.stringify(names)}[part])($load, $require, $folder))[index];
      const $load = (index) => ($loaded[index] ??= $find(index)());
      $load.find = $find;
      return $load;
    });\n`;
  }

  /** A CommonJS file with an entry's exports, to be saved as `file` in the linked folder. */
  entryText(entry: string, file: string): string {
    const { index, exported } = this.find(entry);
    // Written out name by name, so that Node finds the names when an ES module imports this file.
    const assignments = exported.map((name) => `exports.${name} = entry.${name};\n`).join("");
    return `${this.opening(entry, file)}const entry = load(${index});\n${assignments}`;
  }

  /** A CommonJS file that exports the text of a script for a page, which runs the entry and needs no other file. */
  scriptText(entry: string, file: string): string {
    const needed = this.reachedFrom(entry);
    const unfit = needed.find(({ needsNode }) => needsNode);
    if (unfit) throw new Error(`${entry} is for a browser, but imports ${unfit.name}, which needs Node`);
    const start = "const $loaded = [], $load = (index) => ($loaded[index] ??= $modules[index]());";
    return `${this.opening(entry, file)}const modules = [${needed.map(({ index }) => index)}].map((index) => \`\${index}: \${load.find(index)}\`);
module.exports = \`(() => {\\n"use strict";\\nconst $modules = {\\n\${modules.join(",\\n")}};\\n${start}\\nreturn $load(${needed[0].index});\\n})();\\n\`;\n`;
  }

  /** The entry, and then every module that it may load. */
  reachedFrom(entry: string): LinkedModule[] {
    const reached = new Set([this.find(entry)]);
    for (const { imports } of reached) for (const index of imports) reached.add(this.modules[index]);
    return [...reached];
  }

  private find(entry: string): LinkedModule {
    const module = this.modules.find(({ name }) => name === entry);
    if (!module) throw new Error(`${entry} was not linked`);
    return module;
  }

  /** Code that defines `load`. Each part is required by a literal path, which a bundler can follow. */
  private opening(entry: string, file: string): string {
    const up = "../".repeat(file.split("/").length - 1) || "./";
    const [first] = Object.keys(this.parts);
    const needed = new Set([first, ...this.reachedFrom(entry).map(({ part }) => part)]);
    const parts = [...needed].map((part) => `  ${part}: () => require("${up}${partFile(part)}"),\n`).join("");
    const folder = this.reachedFrom(entry).some(({ needsNode }) => needsNode) ? `__dirname + "/${up}"` : '""';
    return `"use strict";\nconst parts = {\n${parts}};\nconst load = parts.${first}()(require, ${folder}, (name) => parts[name]());\n`;
  }
}

export function partFile(part: string): string {
  return `linked/${part}.cjs`;
}

/** The modules, by index. */
function link(folder: string, parts: Readonly<Record<string, readonly string[]>>): LinkedModule[] {
  const indexOf = new Map<string, number>();
  const modules: LinkedModule[] = [];
  const importing: string[] = [];
  let part = "";

  const numbered = (path: string): number => {
    if (!indexOf.has(path)) indexOf.set(path, indexOf.size);
    return indexOf.get(path) as number;
  };
  const linked = (path: string): LinkedModule => {
    const index = numbered(path);
    if (modules[index]) return modules[index];
    if (importing.includes(path)) throw new Error(`cannot link an import cycle: ${[...importing, path].join(" > ")}`);
    const name = portablePath(folder, path);
    const imports: number[] = [];
    let needsNode = false;
    const targetOf = (specifier: string) => resolve(dirname(path), specifier);
    const load = (specifier: string, now: boolean) => {
      needsNode ||= specifier.startsWith("node:");
      if (specifier.startsWith("node:")) return `$require("${specifier}")`;
      if (!specifier.startsWith(".")) throw new Error(`${path}: cannot link an import of ${specifier}`);
      imports.push(numbered(targetOf(specifier)));
      if (now) linked(targetOf(specifier));
      return `$load(${numbered(targetOf(specifier))})`;
    };
    importing.push(path);
    const translation = translate(path, readFileSync(path, "utf8"), {
      loadNow: (specifier) => load(specifier, true),
      loadLater: (specifier) => load(specifier, false),
      exportsOf: (specifier) => linked(targetOf(specifier)).exported,
      ownUrl: () => `${load("node:url", true)}.pathToFileURL($folder + "/${name}").href`,
    });
    importing.pop();
    modules[index] = { ...translation, index, name, part, imports, needsNode };
    return modules[index];
  };

  for (part in parts) for (const entry of parts[part]) linked(resolve(folder, entry));
  // What only import() reaches. The map grows while it is walked.
  for (const path of indexOf.keys()) linked(path);
  return modules;
}

function portablePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}
