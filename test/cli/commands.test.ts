import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { COMMAND } from "../support/built.js";
import { workspace } from "./workspace.js";

const { run, json, path } = workspace();
const TABLES =
  "worked-example-sites.csv --scenario-table worked-example-nodes.csv --edge-scenario-table worked-example-edges.csv";

test("the worked example, from JSON, from standard input and from tables", () => {
  expect(json("solve worked-example.json --min-detected 8")).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(21.34, 9),
    allocation: [{ id: "3", units: 1 }],
  });
  const input = gzipSync(Buffer.from(readFileSync(path("worked-example.json"), "utf8"), "utf16le"));
  expect(json("solve -", { input }).objective).toBeCloseTo(57.950925, 9);
  expect(json(`solve ${TABLES} --min-detected=12 --max-cleared 300`).objective).toBeCloseTo(34.510625, 9);
});

test("a scenario table may have remarks, and its headings another case unless that is ambiguous", () => {
  const solve = (ids, input) => {
    writeFileSync(
      path("few-sites.csv"),
      `id,population,cost,tpr,tnr\n${ids.map((id) => `${id},10,1,0.8,0.9\n`).join("")}`,
    );
    return run("solve few-sites.csv --min-detected 1 --scenario-table - --json", { input });
  };
  const { stdout, stderr } = solve(["Port", "Road"], "probability,PORT,Remarks,road\n1,0.5,checked,0.1\n");
  expect(JSON.parse(stdout)).toMatchObject({ objective: expect.closeTo(1.5, 9), allocation: [{ id: "Port" }] });
  expect(stderr).toContain('"Remarks" holds no number');
  expect(solve(["Port", "port"], "probability,PORT,pORT\n1,0.5,0.1\n").status).toBe(2);
  expect(solve(["Port"], "probability,PORT,port\n1,0.5,0.1\n").status).toBe(2);
  expect(solve(["Port", "Road"], "probability,Port,Road\n1,0.5,high\n").stderr).toMatch(/"Road": has no column/);
});

test("an infeasible problem exits 3 and says what would work", () => {
  const { status, stdout } = run("solve worked-example.json --min-detected 30");
  expect(status).toBe(3);
  const largest = /Lowering the detection floor K to ([\d.]+) would work/.exec(stdout)[1];
  expect(run(`solve worked-example.json --min-detected ${largest} --json`).status).toBe(0);
});

test("the demo's summary is for people, and its files are inputs to gfw and lji", () => {
  const { status, stdout } = run(
    "demo --vessels 300 --write-fleet fleet.csv --write-stations few.csv --write-problem built.json --statistics",
  );
  expect(status).toBe(0);
  for (const part of [
    "synthetic",
    "optimal",
    "gap",
    "false positives",
    "false negatives",
    "Cost",
    "at least",
    "at most 10,000",
    "synthetic-",
    "pivots",
    "no evidence",
  ]) {
    expect(stdout).toContain(part);
  }
  const fromFleet = json("gfw fleet.csv --year 2014 --bias hpi --threads 1 --time-limit 60");
  expect(stdout).toContain(String(Number(fromFleet.objective.toFixed(3))));
  expect(json("solve built.json")).toMatchObject({ objective: fromFleet.objective, synthetic: true });
  expect(json("lji few.csv --fix S1=3 --victim-share 0.8").allocation[0]).toEqual({ id: "S1", units: 3 });
});

test("every flag reaches its field of the problem", () => {
  const flags = `--min-detected 25% --max-cleared 2%:population --budget 9 --spend-all --victim-share 60% --min-victims 1 --min-traffickers 2 --resources resources.csv --fix 007=0 --rule region=north<=2 --rule Ashford,Brookly==1 --penalty 3 --cleared-penalty 4 --victims-penalty 5 --shortfall expected --reliability 0.9 --scenarios 7 --seed 01 --spread 0.2 --distribution normal`;
  const { stdout } = run([
    ...`export sites.csv --format json ${flags}`.split(" "),
    "--rule",
    "road 1 requires Ashford",
  ]);
  const { sites, resources, ...fields } = JSON.parse(stdout);
  expect([sites[4].max, resources.length]).toEqual([0, 5]);
  expect(fields).toEqual({
    ...{
      version: 1,
      minDetected: { share: 0.25 },
      maxCleared: { share: 0.02, of: "population" },
      budget: 9,
      spendAll: true,
    },
    ...{
      victimShare: 0.6,
      minVictims: 1,
      minTraffickers: 2,
      penalty: { minDetected: 3, maxCleared: 4, minVictims: 5 },
    },
    ...{ shortfall: "expected", reliability: 0.9, scenarios: 7, seed: "01", spread: 0.2, distribution: "normal" },
    rules: [
      { name: "region=north<=2", where: { region: "north" }, max: 2 },
      { name: "Ashford,Brookly==1", sites: ["Ashford", "Brookly"], min: 1, max: 1 },
      { name: "road 1 requires Ashford", site: "road 1", requires: "Ashford" },
    ],
  });
  const lifted = JSON.parse(run("export lji stations.csv --format json --no-spend-all --max-cleared none").stdout);
  expect([lifted.spendAll, lifted.maxCleared]).toEqual([false, undefined]);
});

test("a saved answer is scored again, and can start a solve", () => {
  const problem = "problem-v1.json --resources resources.csv --min-detected 20";
  const { objective } = json(`solve ${problem} --out answer.csv`);
  expect(json(`evaluate ${problem} --allocation answer.csv`)).toMatchObject({ feasible: true, objective });
  expect(json(`solve ${problem} --start answer.csv --time-limit 0`).objective).toBe(objective);
  const stored = JSON.parse(readFileSync(path("result-v1.json"), "utf8"));
  expect(json("evaluate problem-v1.json --allocation result-v1.json").objective).toBeCloseTo(stored.objective, 9);
});

test("evaluate lists the broken rules and exits 3, and scores today's staffing by default", () => {
  const { status, stdout } = run("evaluate problem-v1.json --allocation allocation.csv");
  expect([status, stdout]).toEqual([3, expect.stringMatching(/breaks 1 rule:\n.*budget/)]);
  expect(json("evaluate lji stations.csv").allocation).toHaveLength(19);
});

test("evaluate takes an id whose accents are encoded in another way, and validates", () => {
  const input = readFileSync(path("allocation.csv"), "utf8").normalize("NFD");
  const { allocation, validation } = json("evaluate problem-v1.json --allocation - --validate 300", { input });
  expect([allocation[1].id, validation.scenarios]).toEqual(["Ca\u00f1ada", 300]);
});

test("an exported problem has the same optimum as a general model", () => {
  for (const file of ["model.mps.gz", "model.lp"])
    expect(run(`export worked-example.json --out ${file}`).status).toBe(0);
  expect(json("solve model.lp").objective).toBeCloseTo(57.950925, 6);
  expect(run("solve model.mps.gz --out values.csv").status).toBe(0);
  expect(run("solve - --start values.csv", { input: readFileSync(path("model.mps.gz")) }).stdout).toContain(
    "(minimised): 57.950925",
  );
  writeFileSync(path("model.txt"), readFileSync(path("model.lp")));
  expect(json("solve model.txt").status).toBe("optimal");
  expect(gunzipSync(readFileSync(path("model.mps.gz"))).toString()).toMatch(/ENDATA\n$/);
});

test("--best lists allocations in order", () => {
  const { objective, alternatives } = json("solve worked-example.json --min-detected 2 --best 3");
  expect([objective, alternatives[0].objective]).toEqual([
    expect.closeTo(13.170625, 9),
    expect.toSatisfy((next) => next > objective),
  ]);
  expect(run("solve worked-example.json --min-detected 2 --best 3").stdout).toMatch(
    /The best 3 allocations:\n.*\n.*\n +2 .* 4 -1/,
  );
});

test("a solve stopped without an answer exits 4, with JSON all the same", () => {
  const { status, stdout } = run("gfw vessels.csv --bias hpi --time-limit 0 --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([4, { status: "unknown", objective: null }]);
});

test.skipIf(process.platform === "win32")(
  "a long solve shows progress, and Ctrl-C prints the best answer so far",
  async () => {
    const child = spawn(process.execPath, [COMMAND, ..."demo --bias hni --gap 0 --json".split(" ")], {
      timeout: 100_000,
    });
    let stdout = "";
    child.stdout.on("data", (text) => (stdout += text));
    child.stderr.on("data", (text) => /best [\d.]+ +bound/.test(text) && !child.killed && child.kill("SIGINT"));
    expect((await once(child, "close"))[0]).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ status: "feasible", statistics: { stoppedBy: "abort" } });
  },
);
