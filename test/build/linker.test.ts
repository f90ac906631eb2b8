import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test } from "vitest";
import { compact } from "../../src/build/compact.js";
import { linkCommonJs, linkScript } from "../../src/build/linker.js";

function entryOf(modules) {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-linker-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(modules)) writeFileSync(join(folder, `${name}.js`), text);
  return join(folder, "main.js");
}

test("keeps the meaning of every form of named import and export", () => {
  const main = `import { one as first, Box } from "./a.js"; import * as a from "./a.js";
    export * from "./a.js"; export { one as again } from "./a.js";
    const hidden = new Box().size + first + a.two; export { hidden as sum };
    export const text = 'import("./nothing.js")';`;
  const a = "export const one = 1, { two } = { two: 2 }; export class Box { size = 4 } export function* none() {}";
  const linked = runInNewContext(linkScript(entryOf({ main, a })));
  expect(Object.keys(linked).sort()).toEqual(["Box", "again", "none", "one", "sum", "text", "two"]);
  expect(linked).toMatchObject({ again: 1, sum: 7, text: 'import("./nothing.js")' });
});

test("runs each module once, and only when it is first imported", async () => {
  const main = `import "./shared.js"; log.push("main"); export const later = () => import("./late.js");`;
  const late = `import "./shared.js"; import { later } from "./main.js"; log.push("late"); export const kind = typeof later;`;
  const log = [];
  const linked = runInNewContext(linkScript(entryOf({ main, late, shared: `log.push("shared");` })), { log });
  expect(log).toEqual(["shared", "main"]);
  expect((await linked.later()).kind).toBe("function");
  await linked.later();
  expect(log).toEqual(["shared", "main", "late"]);
});

test("gives CommonJS the modules of Node and each module's own address", () => {
  const entry = entryOf({
    main: `import { basename } from "node:path"; export const url = import.meta.url, name = basename(url);`,
  });
  const output = entry.replace("main.js", "out.cjs");
  writeFileSync(output, linkCommonJs(entry, output));
  expect(createRequire(entry)(output)).toEqual({
    url: expect.stringContaining(pathToFileURL(entry).pathname),
    name: "main.js",
  });
});

test.each([
  [{ main: `import "./a.js";`, a: `import "./main.js";` }, /import cycle/],
  [{ main: "export let count = 0;" }, /not a constant/],
  [{ main: "export default 1;" }, /default export/],
  [{ main: "import(name);" }, /not a literal/],
  [{ main: `import "node:fs";` }, /import of node:fs/],
])("refuses what it cannot link faithfully: %j", (modules, message) => {
  expect(() => linkScript(entryOf(modules))).toThrow(message);
});

test("a compacted script is ASCII, has no comments, and means the same", () => {
  const code = `/** café */ const naïve = 6 / 2; // note
    [naïve, "// é 😀", /\\/*×/.test("×"), \`a
      /* \${naïve /* note */} */\`, typeof/**/naïve];`;
  expect(compact(code)).not.toMatch(/note|caf|[^\n -~]/);
  expect(runInNewContext(compact(code))).toEqual(runInNewContext(code));
  expect(() => compact("String.raw`é`")).toThrow(/must be ASCII/);
});
