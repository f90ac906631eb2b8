/** `--trace`, `dtrap explain` and `dtrap playground`, as a user runs them. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readTrace, replayTrace } from "../../src/index.js";
import { workspace } from "../cli/workspace.js";

const { run, json, path } = workspace();
/** The output with its line breaks undone. */
const told = (line) => run(line).stdout.replace(/\s+/g, " ");

describe("--trace", () => {
  test.each([
    ["solve worked-example.json --disable cuts --trace-detail tableau", "small.jsonl"],
    ["demo", "fleet.jsonl.gz"],
    ["solve models/maximize-with-constant.lp --trace-detail pivots", "model.jsonl"],
  ])("dtrap %s writes a file that replays to its result", (line, file) => {
    const { objective, bound, statistics } = json(`${line} --trace ${file}`);
    const bytes = readFileSync(path(file));
    const trace = readTrace(file.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    expect(trace.header.synthetic).toBe(line === "demo");
    expect(replayTrace(trace)).toMatchObject({
      nodes: statistics.nodes,
      bound,
      objective: expect.closeTo(objective, 7),
    });
  });

  test("the same solve writes the same bytes", () => {
    for (const file of ["first", "second"]) run(`solve sites.csv --min-detected 40 --trace ${file}`);
    expect(readFileSync(path("first"), "utf8")).toBe(readFileSync(path("second"), "utf8"));
  });
});

describe("dtrap explain", () => {
  test("tells a user's own problem in its own names, and ends on the answer of dtrap solve", () => {
    const flags = "sites.csv --min-detected 40 --scenarios 20";
    const words = told(`explain ${flags}`);
    for (const part of [
      "minimise errors =",
      "x(Cañada)",
      "Tableau 1",
      "must leave the basis",
      "Node 1",
      "no evidence",
    ]) {
      expect(words).toContain(part);
    }
    expect(words).toContain(`Expected errors ${+json(`solve ${flags}`).objective.toFixed(3)}`);
    expect(words.match(/Why [^?]*\? With/g)).toHaveLength(8);
  });

  test("says why each node closed, and tells less at a lower detail", () => {
    const words = told("explain --disable cuts --detail search");
    const nodes = Number(words.match(/The search opened (\d+) nodes/)[1]);
    expect(words.match(/--- Node \d+:/g)).toHaveLength(nodes);
    expect(words.match(/the node branches|Node \d+ closes: \w/g)).toHaveLength(nodes);
    expect(words).not.toMatch(/Tableau|must leave/);
  });

  test("asks why of any allocation, with no narration", () => {
    writeFileSync(path("plan.csv"), "id,units\n1,1\n2,1\n3,1\n4,1\n");
    const words = told("explain --allocation plan.csv --why 1");
    expect(words).toContain("Why 1? Without it, the errors fall by 10.411 (proved). That allocation adds 1-2.");
    expect(words).not.toMatch(/Why 2|Tableau/);
  });

  test("keeps a fleet's story short, and calls its data synthetic", () => {
    const { stdout, status } = run("explain demo --vessels 2000 --quiet");
    expect(status).toBe(0);
    expect(stdout).toMatch(/The data is synthetic.*Why synthetic-\d+\?.*Why not synthetic-\d+\?/s);
    expect(stdout.split("\n").length).toBeLessThan(500);
  });

  test("tells why a problem is infeasible", () => {
    const { stdout, status } = run("explain --min-detected 30");
    expect(status).toBe(3);
    expect(stdout.replace(/\s+/g, " ")).toMatch(/proves that no point meets the rows.*K to 29.27 would work/);
  });

  test("tells a general model, in its own signs at the end", () => {
    const words = told("explain models/objsense-next-line.mps");
    expect(words).toMatch(
      /maximise 9 STOOL \+ 14 SHELF.*Tableau 1.*The objective is 151, with STOOL = 9 and SHELF = 5/,
    );
  });
});

describe("dtrap explain --textbook", () => {
  test("tells a model in fractions, and its exit status is the verdict's", () => {
    expect(told("explain teach/furniture.lp --textbook")).toMatch(
      /138\/7.*chairs = 18\/7 and desks = 16\/7.* 4\/7 .* 9\/7 /,
    );
    expect(told("explain teach/cycling.lp --textbook --pivot-rule bland")).not.toContain("cycles");
    expect(told("explain teach/knapsack.lp --textbook --cuts cover --method dual")).toMatch(
      /dual simplex.*A cover cut/,
    );
    expect(run("explain models/infeasible-by-parity.lp --textbook").status).toBe(3);
    expect(run("explain teach/knapsack.lp --textbook --node-limit 1").status).toBe(4);
  });

  test("takes a small DTRAP problem too", () => {
    expect(told("explain --textbook --steps 0")).toMatch(/2318037\/40000 \(about 57.951\).*no evidence/);
  });
});

test("dtrap playground writes one page, and says if it holds a user's data", () => {
  expect(run("playground").stderr).not.toContain("your data");
  expect(readFileSync(path("playground.html"), "utf8")).not.toContain("Ashford");
  expect(run("playground sites.csv --min-detected 40 --out own.html").stderr).toContain("a copy of your data");
  expect(readFileSync(path("own.html"), "utf8")).toContain("Ashford");
});

test.each([
  ["demo --trace-detail pivots", /needs --trace/],
  ["demo --trace refused --threads 2", /one thread/],
  ["demo --trace -", /needs a file/],
  ["solve worked-example.json --trace worked-example.json", /input/],
  ["explain --why nowhere", /no site has the id "nowhere"/],
  ["explain --why 1 --detail search", /shape the narration/],
  ["explain models/zero-objective.lp --why a", /--why/],
  ["explain models/zero-objective.lp --cuts gomory", /--cuts needs --textbook/],
  ["explain models/zero-objective.lp --textbook --detail search", /--detail is for the real engine/],
  ["explain sites.csv --min-detected 40 --textbook", /up to 50 variables and 50 rows/],
])("dtrap %s is refused", (line, cause) => {
  expect(run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  expect(existsSync(path("refused"))).toBe(false);
});
