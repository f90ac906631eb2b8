import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test } from "vitest";
import { compact } from "../../src/build/compact.js";
import { Program, partFile } from "../../src/build/linker.js";

/** Links the modules and saves the files. `library` and `script` give what Node and a page get of main.js. */
function linked(modules, parts = { first: ["main.js"], second: [] }) {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-linker-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(modules)) writeFileSync(join(folder, `${name}.js`), text);
  const program = new Program(folder, parts);
  mkdirSync(join(folder, "linked"));
  for (const part in parts) writeFileSync(join(folder, partFile(part)), compact(program.partText(part)));
  const required = (file, text) => {
    writeFileSync(join(folder, file), text);
    return createRequire(import.meta.url)(join(folder, file));
  };
  return {
    folder,
    library: () => required("main.cjs", program.entryText("main.js", "main.cjs")),
    script: () => required("page.cjs", program.scriptText("main.js", "page.cjs")),
  };
}

test("keeps the meaning of every form of named import and export", () => {
  const main = `import { one as first, Box } from "./a.js"; import * as a from "./a.js";
    export * from "./a.js"; export { one as again } from "./a.js";
    const hidden = new Box().size + first + a.two; export { hidden as sum };
    export const text = 'import("./nothing.js")';`;
  const a = "export const one = 1, { two } = { two: 2 }; export class Box { size = 4 } export function* none() {}";
  const exports = runInNewContext(linked({ main, a }).script());
  expect(Object.keys(exports).sort()).toEqual(["Box", "again", "none", "one", "sum", "text", "two"]);
  expect(exports).toMatchObject({ again: 1, sum: 7, text: 'import("./nothing.js")' });
});

test("runs each module once, and only when it is first imported", async () => {
  const main = `import "./shared.js"; log.push("main"); export const later = () => import("./late.js");`;
  const late = `import "./shared.js"; import { later } from "./main.js"; log.push("late"); export const kind = typeof later;`;
  const log = [];
  const { later } = runInNewContext(linked({ main, late, shared: `log.push("shared");` }).script(), { log });
  expect(log).toEqual(["shared", "main"]);
  expect((await later()).kind).toBe("function");
  await later();
  expect(log).toEqual(["shared", "main", "late"]);
});

test("gives CommonJS the modules of Node and each module's own address", () => {
  const { folder, library } = linked({
    main: `import { basename } from "node:path"; export const url = import.meta.url, name = basename(url);`,
  });
  expect(library()).toEqual({
    url: expect.stringContaining(pathToFileURL(join(folder, "main.js")).pathname),
    name: "main.js",
  });
});

test("reads a part only when one of its modules is needed", async () => {
  const { folder, library } = linked({ main: `export const later = () => import("./late.js");`, late: "" });
  writeFileSync(join(folder, partFile("second")), `throw new Error("read");`);
  await expect(library().later()).rejects.toThrow("read");
});

test.each([
  [{ main: `import "./a.js";`, a: `import "./main.js";` }, /import cycle/],
  [{ main: "export let count = 0;" }, /not a constant/],
  [{ main: "export default 1;" }, /default export/],
  [{ main: "import(name);" }, /not a literal/],
  [{ main: `import "node:fs";` }, /needs Node/],
])("refuses what it cannot link faithfully: %j", (modules, message) => {
  expect(() => linked(modules).script()).toThrow(message);
});

test("a compacted script is ASCII, has no comments, and means the same", () => {
  const code = `/** café */ const naïve = 6 / 2; // note
    [naïve, "// é 😀", /\\/*×/.test("×"), \`a
      /* \${naïve /* note */} */\`, typeof/**/naïve, naïve - -1, naïve ? .5 : 2 * /x/.lastIndex];`;
  expect(compact(code)).not.toMatch(/note|caf|[^\n -~]/);
  expect(runInNewContext(compact(code))).toEqual(runInNewContext(code));
  expect(() => compact("String.raw`é`")).toThrow(/must be ASCII/);
});
