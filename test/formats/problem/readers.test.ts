import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseJson } from "../../../src/formats/json.js";
import { readVariables, writeVariables } from "../../../src/formats/model/variables.js";
import { readAllocation, writeAllocation } from "../../../src/formats/problem/allocation.js";
import { readProblem, writeProblem } from "../../../src/formats/problem/json.js";
import { readResources } from "../../../src/formats/problem/resources.js";
import { readScenarios } from "../../../src/formats/problem/scenarios.js";
import { readSites } from "../../../src/formats/problem/sites.js";
import { csvLine } from "../../../src/formats/table/write.js";

const fixture = (name) => readFileSync(new URL(`../../../fixtures/${name}`, import.meta.url));
const joined = (pieces) => [...pieces].join("");

describe("site tables", () => {
  test("give nodes, edges and tags", () => {
    const sites = readSites(fixture("sites.csv"));
    expect(sites[4]).toEqual({
      id: "007",
      population: 1234,
      cost: 40,
      proportion: 0.12,
      tpr: 0.35,
      tnr: 0.96,
      max: 1,
      tags: { region: "south" },
    });
    expect(sites[6]).toEqual({
      id: "road 2",
      from: "Brookly",
      to: "Cañada",
      population: 31.5,
      cost: 2,
      proportion: 0.36,
      tpr: 0.55,
      tnr: 0.7,
      max: 1,
    });
  });

  test("take R's NA for an absent value, and warn of a heading that is nearly a known one", () => {
    const warnings = [];
    const text =
      "Unnamed: 0,id,from,to,population,cost,proportion,tpr,tnr,min,sprad,Maximum,gear\n0,a,NA,NA,1,1,0.5,0.5,0.5,NA,0.2,3,\n";
    const [site] = readSites(text, { warn: (warning) => warnings.push(warning) });
    expect(site).toEqual({
      id: "a",
      population: 1,
      cost: 1,
      proportion: 0.5,
      tpr: 0.5,
      tnr: 0.5,
      tags: { sprad: "0.2", Maximum: "3" },
    });
    expect(warnings).toEqual([expect.stringMatching(/"sprad".*"spread"/), expect.stringMatching(/"Maximum".*"max"/)]);
  });
});

test("the worked example's tables hold what its JSON does", () => {
  const { sites, scenarios } = readProblem(fixture("worked-example.json"));
  expect(readSites(fixture("worked-example-sites.csv"), { scenariosGiven: true })).toEqual(sites);
  const [nodes, edges] = ["nodes", "edges"].map((name) => readScenarios(fixture(`worked-example-${name}.csv`)));
  expect({ nodes, edges }).toEqual(scenarios);
});

test("scenarios without probabilities are equally likely, and ids are matched exactly", () => {
  expect(readScenarios("scenario,1-2,12\nwet,0.1,20%\ndry,0.3,0.4\n")).toEqual([
    { probability: 0.5, proportions: { "1-2": 0.1, 12: 0.2 } },
    { probability: 0.5, proportions: { "1-2": 0.3, 12: 0.4 } },
  ]);
  expect(() => readScenarios("probability,a,a\n1,0,0\n")).toThrow(/column "a": the site has two columns/);
});

test("a resource's viability is above 0", () => {
  expect(readResources(fixture("resources.csv"))[4]).toEqual({ id: "R5", viability: 0.55 });
  expect(() => readResources("id,viability\na,0\n")).toThrow(/line 2, column "viability": must be a number above 0/);
});

describe("JSON", () => {
  test("a problem with infinite limits is written so that it can be read", () => {
    const { budget: _budget, maxCleared: _maxCleared, ...unlimited } = readProblem(fixture("problem-v1.json"));
    const text = joined(writeProblem({ ...unlimited, budget: Infinity, maxCleared: Infinity }));
    expect(readProblem(text)).toEqual(unlimited);
  });

  test("a problem too large to solve can still be written", () => {
    const site = { population: 1, cost: 1, proportion: 0.5, tpr: 0.5, tnr: 0.5 };
    const sites = Array.from({ length: 2001 }, (_, index) => ({ id: `s${index}`, ...site }));
    const problem = { version: 1, sites, minDetected: 1, scenarios: 1_000_000 };
    const text = joined(writeProblem(problem));
    expect(JSON.parse(text)).toEqual(problem);
    expect(() => readProblem(text)).toThrow(/past the limit of .* sites × scenarios/);
  });

  test("a version 1 problem is read, and written again as it was", () => {
    const text = fixture("problem-v1.json").toString();
    expect(joined(writeProblem(readProblem(text)))).toBe(text);
    expect(readProblem(Buffer.from(`\ufeff${text.replaceAll("\n", "\r")}`, "utf16le"))).toEqual(JSON.parse(text));
  });

  test.each([
    ['{\n "a": 1,\n}', /line 2: at column 8, JSON allows no comma/],
    ['{"a": 1\n "b": 2}', /line 2: at column 2, expected a comma or }/],
    ['{"a": 1, "\\u0061": 2}', /the field "a" is given twice/],
    ["// note\n{}", /line 1: at column 1.*no comments/],
    ["{'a': 1}", /straight double quotes/],
    ["[NaN]", /only finite numbers/],
    ["[01]", /Write a number as/],
    ['["C:\\data"]', /backslash/],
    ['{"a": [1', /may be cut off/],
    ["{} {}", /expected the end of the file/],
    [" ", /the file is empty/],
    ["[".repeat(100_000), /past the limit of 64 levels/],
  ])("a fault is named: %#", (text, message) => expect(() => parseJson(text)).toThrow(message));

  test("a site's null is an empty cell, as pandas writes it", () => {
    const site = { id: "a", population: 1, cost: 1, proportion: 0.5, tpr: 1, tnr: 1 };
    const text = (more) => JSON.stringify({ minDetected: 1, sites: [{ ...site, ...more }] });
    expect(readProblem(text({ from: null, to: null, max: null })).sites).toEqual([site]);
    expect(() => readProblem(text({ cost: null }))).toThrow(/"cost": is missing/);
  });

  test("a bad site is named with its line", () => {
    const text = fixture("worked-example.json").toString().replace('"tpr": 0.55', '"tpr": 1.55');
    expect(() => readProblem(text, { file: "p.json" })).toThrow(/^p.json, line 10, site "3", field "tpr"/);
  });
});

describe("allocations", () => {
  test("are read from a table, a list and a version 1 result", () => {
    expect(readAllocation("ID;Units\na;2\nb;0\n")).toEqual([{ id: "a", units: 2 }]);
    expect(readAllocation('[{ "id": "a", "units": 2 }]')).toEqual([{ id: "a", units: 2 }]);
    expect(readAllocation(fixture("result-v1.json"))).toEqual(
      JSON.parse(fixture("result-v1.json").toString()).allocation,
    );
    expect(() => readAllocation('{ "version": 2, "allocation": [] }')).toThrow(/field "version"/);
    expect(() => readAllocation('{ "objective": null, "allocation": [] }')).toThrow(/holds no answer/);
    expect(() => readAllocation("id,units\na,1.5\n")).toThrow(/line 2, column "units": must be a whole number/);
  });

  test("hold no formula for a spreadsheet, yet read back exactly", () => {
    const ids = ["=1+1", "+a", "-b", "@c", "'=d", "'e", '="f"', 'g,"h";\ni', "007", "#8"];
    const allocation = ids.map((id) => ({ id, units: 2, resources: [id, "x\\;y"] }));
    const sites = ids.map((id) => ({ id, population: 1.5, cost: 1, tpr: 1, tnr: 1, tags: { units: "=evil()" } }));
    const text = joined(writeAllocation(allocation, { sites, minDetected: 1, resources: [] }));
    expect(text).not.toMatch(/(?:^|,)"?[=+\-@]/m);
    expect(readAllocation(text)).toEqual(allocation);
    expect(csvLine([-1.5, "-1.5", null, true])).toBe("-1.5,'-1.5,,true\n");
  });
});

test("a general model's values read back exactly", () => {
  const values = { x: -1e-9, "-y": 1.234 };
  expect(readVariables(joined(writeVariables(["x", "-y"], values)))).toEqual(values);
  expect(readVariables(JSON.stringify({ version: 1, objective: 1, variables: values }))).toEqual(values);
});
