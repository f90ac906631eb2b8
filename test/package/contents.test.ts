import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, expect, test } from "vitest";
import { node, ROOT } from "../support/built.js";

/** A project in which the files that npm would pack are installed. */
const project = mkdtempSync(join(tmpdir(), "dtrap-package-"));
const installed = join(project, "node_modules/dtrap");
let files;

beforeAll(() => {
  // Some releases of npm run `prepare` whatever they are told, which would rebuild under the other tests' feet.
  const source = join(project, "source");
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of [...manifest.files, "README.md", "LICENSE"])
    cpSync(join(ROOT, path), join(source, path), { recursive: true });
  writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
  const [packed] = Object.values(JSON.parse(execSync("npm pack --dry-run --json", { cwd: source, encoding: "utf8" })));
  files = packed.files.map(({ path }) => path);
  mkdirSync(installed, { recursive: true });
  for (const file of files) cpSync(join(source, file), join(installed, file));
});
afterAll(() => rmSync(project, { recursive: true }));

const textOf = (file) => readFileSync(join(installed, file), "utf8");

test("the code is there twice: as modules for bundlers, and linked for Node", () => {
  const holding = (words) => files.filter((file) => /\.c?js$/.test(file) && textOf(file).includes(words));
  expect(holding("class InputError").sort()).toEqual(["dist/base/errors.js", "dist/linked/usual.cjs"]);
  expect(files.filter((file) => /^dist\/(build|cli)\/|tsbuildinfo/.test(file))).toEqual([]);
});

test("every link in the README and the docs leads to a file of the package, and to a heading there", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
  const broken = files
    .filter((file) => file.endsWith(".md"))
    .flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? posix.join(posix.dirname(page), path) : page;
        // The docs may also point a reader of the repository to its source.
        if (page !== "README.md" && !target.endsWith(".md") && !target.startsWith("docs/"))
          return existsSync(target) ? [] : [`${page}: ${link}`];
        const found =
          files.includes(target) &&
          (!anchor ||
            textOf(target)
              .match(/^#+ .*/gm)
              .map(anchorOf)
              .includes(anchor));
        return found ? [] : [`${page}: ${link}`];
      }),
    );
  expect(broken).toEqual([]);
});

test.each([
  ["import", ["--input-type=module"], `import { Model } from "dtrap";`],
  ["require", [], `const { Model } = require("dtrap");`],
  ["import in a browser", ["--input-type=module", "--conditions=browser"], `import { Model } from "dtrap";`],
  ["require in a browser", ["--conditions=browser"], `const { Model } = require("dtrap");`],
  ["a path to the modules", ["--input-type=module"], `import { Model } from "./node_modules/dtrap/dist/index.js";`],
  ["a path to the package", [], `const { Model } = require("./node_modules/dtrap");`],
])("%s works", (_, flags, loader) => {
  const use = `console.log(new Model().addVariable("x", { type: "integer", upper: 2.5 }).maximize({ x: 3 }).solve().status)`;
  expect(node([...flags, "--eval", `${loader} ${use}`], { cwd: project })).toMatchObject({
    stdout: "optimal\n",
    stderr: "",
  });
});

test("the command works, with all of its parts", () => {
  const dtrap = (...words) => node([join(installed, "dist/dtrap.cjs"), ...words], { cwd: project });
  expect(dtrap("--version").stdout).toMatch(/^\d+\.\d+/);
  expect(dtrap("playground", "--out", "-").stdout).toContain("<title>dtrap playground");
});

const TYPED = `import { Model, type Plugin, readLp, type Result, solve, solveModel, writeLp, writeMps } from "dtrap";
const model = new Model();
const plugin: Plugin = { name: "mine", lazyRows: ({ x }) => (x > 1 ? [{ terms: { x: 1 }, upper: 1 }] : []), branch: () => undefined };
const general = solveModel(model, { plugins: [plugin] });
const sampled: Result = solve({ sites: [], minDetected: 1 });
export const figures: number[] = [general.statistics.techniques.mine?.count ?? 0];
if (general.status === "optimal") figures.push(general.objective, general.bound, general.gap);
if (general.status === "feasible") figures.push(general.objective);
if (sampled.status === "optimal") figures.push(sampled.objective);
// @ts-expect-error There may be no answer.
figures.push(general.objective);
// @ts-expect-error A problem needs a threshold.
solve({ sites: [] });
export const texts = [writeLp(model), writeMps(readLp(new ArrayBuffer(0)))];
`;

test.each([
  [{ module: "node16" }, ["use.mts", "use.cts"]],
  [{ module: "preserve", customConditions: ["browser"] }, ["use.ts"]],
  [{ module: "commonjs" }, ["use.ts"]],
])("the types help under %j, and need neither the DOM's nor Node's", (settings, names) => {
  const paths = names.map((name) => join(project, name));
  for (const path of paths) writeFileSync(path, TYPED);
  const stated = { ...settings, strict: true, target: "es2022", lib: ["es2022"], types: [], skipDefaultLibCheck: true };
  const program = ts.createProgram(paths, ts.convertCompilerOptionsFromJson(stated, project).options);
  const faults = ts.getPreEmitDiagnostics(program);
  expect(
    faults.map(({ file, messageText }) => [file?.fileName, ts.flattenDiagnosticMessageText(messageText, " ")]),
  ).toEqual([]);
});
