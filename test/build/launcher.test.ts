import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, node, ROOT } from "../support/built.js";

/** The parts of the command that a run reads, and whether V8 took each one's bytecode. */
function partsRead(...words) {
  const program = `process.argv = ["node", "dtrap", ...${JSON.stringify(words)}];
    const { scripts, start } = require(${JSON.stringify(COMMAND)});
    process.on("exit", () => console.error(JSON.stringify([...scripts.values()].map((one) => one.cachedDataRejected === false))));
    start();`;
  return JSON.parse(node(["--eval", program]).stderr);
}

test("V8 accepts the bytecode that the build saved, and a usual solve does not read the rest of the command", () => {
  expect(partsRead("demo", "--vessels", "200", "--json")).toEqual([true]);
  expect(partsRead("solve", "fixtures/worked-example.json", "--json")).toEqual([true]);
  expect(partsRead("solve", "fixtures/models/no-constraints.lp")).toEqual([true, true]);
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
    readdirSync(folder).find((file) => file.startsWith("command-problem")),
  );
  writeFileSync(cache, "not bytecode ".repeat(20));
  expect(answer()).toEqual(expected);
  rmSync(cache);
  expect(answer()).toEqual(expected);
});
