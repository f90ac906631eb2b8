/** A planner's way from a table of their own to a plan. The tables are synthetic. */
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./workspace.js";

const { run, json, path } = workspace();
const words = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
const CROSSINGS = words(`solve crossings.csv --column id=Crossing --column 'population=Travellers a year'
  --column 'cost=Cost of a team' --column 'proportion=Suspected cases per 1,000 travellers' --scale proportion=1/1000
  --set tpr=0.8 --set tnr=0.9 --skip-incomplete`);

test.each(["crossings.csv", "workbooks/libreoffice.xlsx"])("%s gets a command line that works as it stands", (file) => {
  const { status, stderr } = run(`solve ${file} --budget 100000`);
  expect(status).toBe(2);
  const result = json(words(stderr.trim().split("\n").at(-1)).slice(1));
  expect(result).toMatchObject({ status: "optimal", mostDetected: { proved: true } });
  expect(result.mostDetected.value).toBe(result.evaluation.detected.min);
  expect(result.warnings.join()).not.toContain("clamped");
});

test("a budget with no K suggests max", () => {
  expect(run([...CROSSINGS, "--budget", "9"]).stderr).toContain("give --min-detected max");
});

test("a plan says what was assumed, is saved as a problem, and is the optimum of its exported model", () => {
  const flags = [...CROSSINGS, ...words("--relative-spread 30% --budget 120000 --min-detected max --scenarios 20")];
  const { stdout } = run([...flags, "--write-problem", "saved.json", "--report", "plan.html"]);
  for (const text of [stdout, readFileSync(path("plan.html"), "utf8")]) {
    expect(text).toContain("not from the table: tpr = 0.8, tnr = 0.9");
    expect(text).toContain("the most that the limits allow");
  }
  expect(run("export saved.json --out saved.lp").status).toBe(0);
  expect(json("solve saved.lp --gap 0").objective).toBeCloseTo(json("solve saved.json").objective, 3);
});

test("assumed rates can be swept, with each warning once", () => {
  const { stdout, stderr } = run([
    ...CROSSINGS,
    ...words("--relative-spread 0 --min-detected max --sweep set=tpr=0.4,tpr=0.8 --json"),
  ]);
  const [low, high] = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).mostDetected.value);
  expect(high / low).toBeCloseTo(2, 9);
  expect(stderr.match(/left out/g)).toHaveLength(1);
});

test("clamping heads the summary, and is named as the cause of an infeasible verdict", () => {
  const rows = ["north,12000,0.03", "south,8000,0.02", "east,5000,0.04", "west,3000,0.025"];
  writeFileSync(path("four.csv"), `id,population,proportion\n${rows.join("\n")}\n`);
  const line = "solve four.csv --set tpr=0.8 --set tnr=0.9 --set cost=1 --min-detected 200";
  const { status, stdout } = run(line);
  expect([status, stdout]).toEqual([3, expect.stringMatching(/^Warning: .*795.*971.*likely cause is clamping/s)]);
  expect(json(`${line} --relative-spread 30%`)).toMatchObject({ status: "optimal", warnings: [] });
});

test("one workbook holds the sites and the resources", () => {
  const book = "workbooks/libreoffice.xlsx";
  const { allocation } = json(
    words(`solve ${book} --sheet 'Table 3 & notes' --resources ${book} --column id=Region --column id=Code --where Region!=East
      --column population=Travellers --column proportion=Best --set cost=1 --set tpr=1 --set tnr=1 --spread 0
      --skip-incomplete --min-detected max`),
  );
  expect(allocation).toEqual([
    { id: "North/007", units: 1, resources: ["Team 1"] },
    { id: "North/031", units: 1, resources: ["Team 2"] },
  ]);
});

test.each([
  ["solve problem-v1.json --set tpr=0.8", /no site table, and --set is for those only/],
  ["solve sites.csv --min-detected 1 --column tpr", /--column must be FIELD=HEADING/],
  ["solve sites.csv --min-detected 1 --column trp=x", /--column: "trp" is no field.*"tpr"/],
  ["solve sites.csv --min-detected 1 --spread 0.1 --relative-spread 0.1", /--relative-spread: cannot go with spread/],
  ["solve sites.csv --min-detected max --penalty 2", /--penalty: has no meaning/],
  ["solve sites.csv --min-detected max --target-miss-rate 1%", /--target-miss-rate: needs a number/],
  ["lji stations.csv --proportion S99=0.2", /--proportion: no site has the id "S99"/],
])("dtrap %s is refused", (line, message) => {
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
