import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { COMMAND } from "../support/built.js";
import { workspace } from "./workspace.js";

const { folder, run, path } = workspace();
const text = (name) => readFileSync(path(name), "utf8");
writeFileSync(path("score.csv"), text("vessels.csv").replace(/0\.\d{5}/, "1.5"));
writeFileSync(path("edge.csv"), text("sites.csv").replace("Cañada,Dunmore", "Cañada,Dunmoor"));
writeFileSync(path("misspelt.json"), text("worked-example.json").replace("budget", "budgte"));
writeFileSync(path("cut.csv.gz"), gzipSync(text("sites.csv")).subarray(0, 60));
writeFileSync(path("endless.mps.gz"), Buffer.concat(Array(60).fill(gzipSync(Buffer.alloc(10_000_000, "\n")))));

test.each([
  ["gwf vessels.csv", /no command "gwf". Did you mean gfw\?/],
  ["gfw", /gfw needs FILE/],
  ["gfw absent.csv --bias hpi", /absent.csv: cannot be read: there is no such file/],
  ["gfw vessels.csv", /--bias is needed/],
  ["gfw vessels.csv --bias hpi --gama 1", /no flag --gama. Did you mean --gamma\?/],
  ["gfw vessels.csv --bias hpi --gamma 0,5", /--gamma must be a number from 0 up/],
  ["gfw vessels.csv --bias --json", /--bias needs a value/],
  ["gfw vessels.csv --bias hpi --year 2013", /no row has the year 2013. The file has 2014/],
  ["gfw score.csv --bias hpi --json", /score.csv, line 2, column ".pred_1": must be a number from 0 to 1/],
  ["lji stations.csv --scenarios 1e12", /--scenarios: past the limit/],
  ["solve sites.csv --min-detected 200%", /--min-detected must be a share of at most 100%/],
  ["solve sites.csv", /needs --min-detected/],
  ["solve edge.csv --min-detected 1", /edge.csv, line 9, column "to".*did you mean "Dunmore"/],
  ["solve misspelt.json", /misspelt.json, line 6, field "budgte".*did you mean "budget"/],
  ["solve models/no-constraints.lp --budget 1", /--budget is for DTRAP problems only/],
  ["solve cut.csv.gz", /gzip file that is cut off/],
  ["solve endless.mps.gz", /expands past the limit/],
  ["evaluate worked-example.json --allocation allocation.csv", /allocation.csv, line 2, column "id".*Ashford/],
  [
    "solve worked-example-sites.csv --min-detected 1 --scenario-table worked-example-nodes.csv",
    /nodes.csv, site "1-2": has no column/,
  ],
  ["solve problem-v1.json --out plan.xlsx", /--out must be FILE.json or FILE.csv/],
  ["solve problem-v1.json --out plan.mps", /--out must be .*dtrap export a model/],
  ["solve problem-v1.json --report plan.pdf", /--report must be .*plan.html/],
  ["lji stations.csv --trafficker-bonus 0.05", /--trafficker-bonus needs --victim-share/],
  ["solve problem-v1.json --sweep budgte=1,2", /no flag --budgte. Did you mean budget/],
  ["solve problem-v1.json --sweep budget=0:1e9", /more than the 100,000 points/],
  ["solve problem-v1.json --shard 1/2", /--shard needs --sweep or --replications/],
  ["solve problem-v1.json --out ./problem-v1.json", /is an input/],
  ["solve problem-v1.json --out models", /is a folder/],
  ["solve problem-v1.json --out no/where.csv", /there is no folder no/],
  ["solve problem-v1.json --out a.json --write-problem ./a.json", /two outputs/],
])("dtrap %s exits 2 with one line", (line, message) => {
  const { status, stdout, stderr } = run(line);
  expect(stderr).toMatch(message);
  expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
});

test.skipIf(process.platform === "win32")("no output goes over an input under another name", () => {
  symlinkSync("resources.csv", path("link.csv"));
  expect(run("solve problem-v1.json --resources resources.csv --out link.csv").stderr).toMatch(/is an input/);
  const input = openSync(path("problem-v1.json"), "r");
  expect(run("solve - --out problem-v1.json", { stdio: [input, "pipe", "pipe"] }).stderr).toMatch(/is an input/);
  closeSync(input);
});

test.skipIf(!existsSync("/dev/full"))("a full disk is named, and the answer is still printed", () => {
  const { status, stdout, stderr } = run("solve worked-example.json --json --out /dev/full");
  expect([status, JSON.parse(stdout).status, stderr]).toEqual([
    2,
    "optimal",
    "dtrap: /dev/full: cannot be written: the disk is full\n",
  ]);
});

test("a closed pipe ends the output quietly", async () => {
  const child = spawn(process.execPath, [COMMAND, "export", "lji", "stations.csv"], { cwd: folder });
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  child.stdout.once("data", () => child.stdout.destroy());
  expect([(await once(child, "close"))[0], stderr]).toEqual([0, ""]);
});

test.skipIf(process.platform === "win32")(
  "an interrupted output leaves the old file, and nothing beside it",
  async () => {
    writeFileSync(path("kept.mps"), "old");
    const child = spawn(process.execPath, [COMMAND, "export", "demo", "--out", "kept.mps"], { cwd: folder });
    const scratch = () => readdirSync(folder).filter((name) => name.endsWith(".part"));
    const begun = () => scratch().some((name) => readFileSync(path(name)).length > 0);
    await expect.poll(begun, { timeout: 100_000, interval: 20 }).toBe(true);
    child.kill("SIGINT");
    expect([(await once(child, "close"))[0], text("kept.mps"), scratch()]).toEqual([130, "old", []]);
  },
);

test("a flag about misses that can change nothing gets a warning", () => {
  const warningsOf = (flags) => JSON.parse(run(`solve worked-example.json --json ${flags}`).stdout).warnings;
  expect(warningsOf("--shortfall expected")).toEqual([expect.stringMatching(/^--shortfall has no effect/)]);
  expect(warningsOf("--reliability 0.9 --penalty 2")).toEqual([expect.stringMatching(/^--reliability has no effect/)]);
  expect(warningsOf("--reliability 0.9 --cleared-penalty 2 --shortfall expected")).toEqual([]);
});
