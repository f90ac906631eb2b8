import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, node, ROOT } from "../support/built.js";

test("V8 accepts the bytecode that the build saved", () => {
  const { stdout } = node(["--print", `require(${JSON.stringify(COMMAND)}).script.cachedDataRejected`]);
  expect(stdout).toContain("false");
});

test("the command gives the same answer with damaged bytecode or none", () => {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-launcher-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(ROOT, "dist"), folder, { recursive: true });
  const answer = () => {
    const { stdout, stderr } = node([
      join(folder, "dtrap.cjs"),
      "solve",
      "fixtures/worked-example.json",
      "--json",
      "--quiet",
    ]);
    return { stderr, allocation: JSON.parse(stdout).allocation };
  };
  const expected = answer();
  const cache = join(
    folder,
    readdirSync(folder).find((file) => file.endsWith(".cache")),
  );
  writeFileSync(cache, "not bytecode ".repeat(20));
  expect(answer()).toEqual(expected);
  rmSync(cache);
  expect(answer()).toEqual(expected);
});

test("a usual solve does not read the rest of the command", () => {
  const readsRest = (...words) => {
    const program = `process.on("exit", () => console.error(Object.keys(require.cache).join()));
      process.argv = ["node", "dtrap", ...${JSON.stringify(words)}]; require(${JSON.stringify(COMMAND)}).start();`;
    return node(["--eval", program]).stderr.includes("command-rest");
  };
  expect(readsRest("demo", "--vessels", "200")).toBe(false);
  expect(readsRest("solve", "fixtures/worked-example.json", "--json")).toBe(false);
  expect(readsRest("solve", "fixtures/models/no-constraints.lp")).toBe(true);
});
