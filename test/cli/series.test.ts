import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMAND } from "../support/built.js";
import { workspace } from "./workspace.js";

const { folder, run, json, path } = workspace();
const text = (name) => readFileSync(path(name), "utf8");
const rowsOf = (lines) =>
  lines
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const answers = (rows) =>
  rows.map(({ settings, status, objective }) => ({ settings, status, objective: objective?.toFixed(6) }));
const SWEEP = "solve problem-v1.json --gap 0 --sweep min-detected=10:20:10,300 --sweep budget=9,none";
const whole = rowsOf(run(`${SWEEP} --json`).stdout);

test("a sweep's rows are those of single solves, and an infeasible point is a row", () => {
  expect(whole.map(({ settings }) => Object.values(settings).join())).toEqual([
    "10,9",
    "10,none",
    "20,9",
    "20,none",
    "300,9",
    "300,none",
  ]);
  const single = ({ settings }) => ({
    settings,
    ...json(`solve problem-v1.json --gap 0 --min-detected ${settings["min-detected"]} --budget ${settings.budget}`),
  });
  expect(answers(whole)).toEqual(answers(whole.map(single)));
  expect(whole[5].status).toBe("infeasible");
});

test("merge joins shards in any order, and names what is missing", () => {
  for (const shard of [1, 2, 3]) expect(run(`${SWEEP} --shard ${shard}/3 --out part-${shard}.jsonl`).status).toBe(0);
  expect(answers(rowsOf(run("merge part-3.jsonl part-1.jsonl part-2.jsonl part-1.jsonl --json").stdout))).toEqual(
    answers(whole),
  );
  const { status, stdout, stderr } = run("merge part-1.jsonl part-3.jsonl --json");
  expect([status, rowsOf(stdout).length]).toEqual([4, 4]);
  expect(stderr).toMatch(/point 2 \(min-detected=10, budget=none\).*\n.*point 5 .*\nRun shard 2\/3 again/);
  run(`${SWEEP} --seed 2 --shard 2/3 --out other.jsonl`);
  expect(run("merge part-1.jsonl other.jsonl")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("another run"),
  });
});

test.each(["jsonl", "csv"])(
  "a rerun keeps the finished points of FILE.%s, and solves the one that was cut off",
  (format) => {
    const file = `rerun.${format}`;
    run(`${SWEEP} --out ${file}`);
    const before = text(file);
    writeFileSync(path(file), before.slice(0, -60));
    expect(run(`${SWEEP} --out ${file}`).stderr).toContain("already holds 5 of 6 points");
    const [after, earlier] = [text(file), before].map((lines) => lines.trim().split("\n"));
    expect([after.length, after.slice(0, -1)]).toEqual([earlier.length, earlier.slice(0, -1)]);
  },
);

test("shards of replications merge to the unsharded summary", () => {
  const line = "solve problem-v1.json --gap 0 --replications 4";
  const parts = [1, 2].map((shard) => run(`${line} --shard ${shard}/2 --json`).stdout);
  expect(json("merge -", { input: parts.join("") }).replications).toEqual(json(line).replications);
});

test("GNU parallel runs the shards", (context) => {
  if (!spawnSync("parallel", ["--version"], { encoding: "utf8" }).stdout?.startsWith("GNU parallel")) {
    process.stderr.write('Skipped "GNU parallel runs the shards". To run it, install GNU parallel.\n');
    context.skip();
  }
  const words = ["--quote", process.execPath, COMMAND, ...SWEEP.split(" "), "--shard", "{}/2", "--json"];
  const env = { ...process.env, PARALLEL_HOME: folder };
  const { status, stdout } = spawnSync("parallel", words, { cwd: folder, env, input: "1\n2\n", encoding: "utf8" });
  expect(status).toBe(0);
  expect(answers(rowsOf(run("merge - --json", { input: stdout }).stdout))).toEqual(answers(whole));
});

test.skipIf(process.platform === "win32")(
  "a scheduler's signal ends a sweep with its finished points saved",
  async () => {
    const line = "solve problem-v1.json --sweep seed=1:100000 --json --out long.jsonl";
    const child = spawn(process.execPath, [COMMAND, ...line.split(" ")], { cwd: folder, timeout: 100_000 });
    let stdout = "";
    child.stdout.on("data", (chunk) => (stdout += chunk)).once("data", () => child.kill("SIGTERM"));
    expect((await once(child, "close"))[0]).toBe(130);
    expect(text("long.jsonl")).toBe(stdout);
  },
);

describe("rows of version 1", () => {
  test.each(["sweep-v1.jsonl", "sweep-v1.csv"])("%s is merged, and a rerun finds nothing left to do", (file) => {
    const stored = text(file);
    expect(run(`merge ${file} --out merged-${file}`).status).toBe(0);
    expect(text(`merged-${file}`)).toBe(stored);
    const rerun = run(`solve problem-v1.json --sweep min-detected=10,300 --validate 500 --baseline --out ${file}`);
    expect([rerun.stderr, text(file)]).toEqual([`${file} already holds 2 of 2 points.\n`, stored]);
  });

  test("replications are summarised", () => {
    const objectives = rowsOf(text("replications-v1.jsonl")).map(({ objective }) => objective);
    expect(json("merge replications-v1.jsonl").replications.runs.map(({ objective }) => objective)).toEqual(objectives);
  });

  test("a later version is refused, not guessed at", () => {
    const input = text("sweep-v1.jsonl").replaceAll('"version":1', '"version":2');
    expect(run("merge -", { input })).toMatchObject({ status: 2, stderr: expect.stringContaining("newer dtrap") });
  });
});
