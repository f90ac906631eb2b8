/** The command and the library under Deno and Bun, and the library as Jest loads it with jsdom. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { compileFunction, createContext } from "node:vm";
import { expect, test } from "vitest";
import { COMMAND, dtrap, node, ROOT, testUnless, work } from "../support/built.js";
import { smallProblem } from "../support/embedded.js";

const FOLDER = join(ROOT, "test/package/runtimes");
const OFFLINE = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };
/** Deno's code cache can serve an earlier build's code for a script that has changed but kept its length. */
const FLAGS = { deno: ["run", "--allow-all", "--no-lock", "--no-code-cache"], bun: ["--no-install"] };

for (const [runtime, flags] of Object.entries(FLAGS)) {
  const program = join(FOLDER, "node_modules/.bin", runtime);
  const runtimeTest = testUnless(existsSync(program) ? undefined : "run `npm ci --prefix test/package/runtimes`");
  const run = (...words) => {
    const options = { cwd: ROOT, encoding: "utf8", env: { ...process.env, ...OFFLINE }, maxBuffer: 2 ** 26 };
    return spawnSync(program, [...flags, ...words], options);
  };

  runtimeTest(`the command runs under ${runtime} as under Node`, () => {
    for (const file of ["fixtures/worked-example.json", "fixtures/models/integer-markers.mps"]) {
      const words = ["solve", file, "--json", "--quiet"];
      const { status, stdout, stderr } = run(COMMAND, ...words);
      expect([status, stderr]).toEqual([0, ""]);
      expect(work(JSON.parse(stdout))).toEqual(work(JSON.parse(dtrap(words).stdout)));
    }
    expect(run(COMMAND, "solve", "fixtures/models/crossed-bounds.lp").status).toBe(3);
    expect(run(COMMAND, "solve", "missing.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("missing.csv"),
    });
    expect(run(COMMAND, "playground", "--out", "-").stdout).toMatch(/<title>dtrap playground.*<\/html>\s*$/s);
  });

  runtimeTest(`the library runs under ${runtime}`, () => {
    expect(run("test/package/use.js")).toMatchObject({ stdout: node(["test/package/use.js"]).stdout, stderr: "" });
  });
}

test("require works under a browser condition, without the globals that jsdom lacks", async () => {
  const entry = node(["--conditions=browser", "--print", `require.resolve("dtrap")`]).stdout.trim();
  const context = createContext({ performance, setTimeout });
  const load = (path) => {
    const module = { exports: {} };
    const require = (name) => (name[0] === "." ? load(join(dirname(path), name)) : createRequire(path)(name));
    const parameters = ["module", "exports", "require"];
    compileFunction(readFileSync(path, "utf8"), parameters, { parsingContext: context })(
      module,
      module.exports,
      require,
    );
    return module.exports;
  };
  const library = load(entry);
  const sites = library.readSites(readFileSync("fixtures/sites.csv", "utf8"));
  expect(library.solve({ sites, minDetected: 1 }).status).toBe("optimal");
  expect((await library.solveAsync(smallProblem(1, 300), { threads: 2, nodeLimit: 200 })).objective).toBeGreaterThan(0);
});
