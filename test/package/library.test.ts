import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { node } from "../support/built.js";
import { LIBRARY_GUIDE, NODE_EXAMPLES, README_EXAMPLES } from "../support/examples.js";

// Every release is bound by these names. Add to them on purpose, and never take one away.
const VALUES = `InputError Model assess bestAllocations compareBaseline currentStaffing deterministicEquivalent
  evaluate frontier gfwProblem ljiProblem mergeRows openWorkbook readAllocation readFleet readLp readMps readProblem
  readResources readRows readScenarios readSites readStations readTrace replayTrace replicate
  resultReport rowsReport solve solveAsync solveModel solveModelAsync solveTextbook studyGfw studyLji studyReport
  summarizeReplications sweep syntheticFleet syntheticResources syntheticStations traceSolve
  validateAllocation whySites writeLp writeMps writeProblem`.split(/\s+/);
const TYPES = `Allocation AssessOptions Assessment Axes Baseline BatchOptions Bias BrokenRule Diagnosis EngineOptions
  Evaluation Fleet Frontier GfwSettings GfwStudy InputPlace LjiSettings LjiStudy ModelOptions
  ModelResult ModelStream NamedModel Placement Problem Progress ReadOptions Remedy Replications
  ReportOptions Resource Result Row RowLimits Rule Scenario Settings Site SiteReason SolveOptions
  Spread Station Statistics Status TableOptions Target Technique Terms Threshold ThresholdReport
  TraceDetail TraceEvent TraceOptions Validation VariableOptions Vessels WhyOptions
  Plugin PluginRow SiteTableOptions Workbook TextbookOptions TextbookResult`.split(/\s+/);

test("the exports are the pinned ones, in a browser and in Node", () => {
  expect(Object.keys(library).sort()).toEqual(VALUES);
  expect(node(["--print", `Object.keys(require("dtrap")).sort().join()`]).stdout.trim()).toBe(VALUES.join());
  const lists = readFileSync("src/index.ts", "utf8")
    .match(/\{[^}]*\}/g)
    .join();
  expect(lists.match(/\b(?!type\b)\w+/g).sort()).toEqual([...VALUES, ...TYPES].sort());
});

test("the guide lists each export", () => {
  const table = LIBRARY_GUIDE.slice(LIBRARY_GUIDE.indexOf("| For | Exports |"));
  expect(table.match(/(?<=`)\w+(?=`)/g).sort()).toEqual(VALUES);
});

test.each([
  ["the guide", NODE_EXAMPLES],
  ["the README", README_EXAMPLES],
])("the examples in %s print what their comments say", (_page, code) => {
  const { stdout, stderr } = node(["--input-type=module", "--eval", code], { env: { NO_COLOR: "1" } });
  expect(stderr).toBe("");
  expect(stdout.trim().split("\n")).toEqual(code.match(/(?<=console\.log.*; \/\/ ).*/g));
});
