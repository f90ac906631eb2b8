import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, node, ROOT } from "../support/built.js";

/** The parts of the command that a run reads, and whether V8 took each one's bytecode. */
function partsRead(...words) {
  const program = `process.argv = ["node", "dtrap", ...${JSON.stringify(words)}];
    const { parts, start } = require(${JSON.stringify(COMMAND)});
    process.on("exit", () => console.error(JSON.stringify(parts.map(({ script }) => script.cachedDataRejected === false))));
    start();`;
  return JSON.parse(node(["--eval", program]).stderr);
}

test("V8 accepts the bytecode that the build saved, and a usual solve does not read the rest of the command", () => {
  expect(partsRead("demo", "--vessels", "200", "--json")).toEqual([true]);
  expect(partsRead("solve", "fixtures/worked-example.json", "--json")).toEqual([true]);
  expect(partsRead("solve", "fixtures/models/no-constraints.lp")).toEqual([true, true]);
});

/** A copy of the command that may be damaged, and what it prints. */
function copyOfCommand() {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-launcher-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dtrap.cjs", "linked"]) cpSync(join(ROOT, "dist", name), join(folder, name), { recursive: true });
  const linked = join(folder, "linked");
  const answer = () => {
    const words = ["solve", "fixtures/worked-example.json", "--json", "--quiet"];
    const { stdout, stderr } = node([join(folder, "dtrap.cjs"), ...words]);
    const { status, allocation } = JSON.parse(stdout || "{}");
    return { stderr, status, allocation };
  };
  const cache = join(
    linked,
    readdirSync(linked).find((file) => /^usual-.*\.cache$/.test(file)),
  );
  return { answer, cache, source: join(linked, "usual.cjs") };
}

test("the command gives the same answer with damaged bytecode or none", () => {
  const { answer, cache } = copyOfCommand();
  const expected = answer();
  const sound = readFileSync(cache);
  for (const damaged of [Buffer.from(sound).fill(0x55, 2000, 90_000), sound.subarray(0, 50_000), ""]) {
    writeFileSync(cache, damaged);
    expect(answer()).toEqual(expected);
  }
  rmSync(cache);
  expect(answer()).toEqual({ ...expected, status: "optimal", stderr: "" });
});

test("an edit that keeps the source's length is run, and not the old bytecode", () => {
  const { answer, source } = copyOfCommand();
  writeFileSync(source, readFileSync(source, "utf8").replaceAll('"optimal"', '"OPTIMAL"'));
  expect(answer().status).toBe("OPTIMAL");
});

test("the bytecode is checked and used on a Node without zlib.crc32, and no global is replaced", () => {
  const program = `process.argv = ["node", "dtrap", "solve", "fixtures/worked-example.json", "--json", "--quiet"];
    require("node:zlib").crc32 = undefined;
    const globals = () => [performance, performance.now, ...Object.getOwnPropertyNames(globalThis)];
    const before = globals();
    const { parts, start } = require(${JSON.stringify(COMMAND)});
    process.on("exit", () => console.error(parts[0].script.cachedDataRejected, globals().every((one, k) => Object.is(one, before[k]))));
    start();`;
  expect(node(["--eval", program]).stderr).toBe("false true\n");
});
