import { expect, test } from "vitest";
import * as dtrap from "../../src/index.js";
import { smallProblem } from "../support/embedded.js";

const problem = smallProblem(1, 6);
const model = new dtrap.Model().addVariable("x", { upper: 1 });
const fleet = dtrap.readFleet(dtrap.syntheticFleet({ vessels: 20 }));

function expectRefusal(call, message) {
  expect(call).toThrow(dtrap.InputError);
  expect(call).toThrow(message);
}

test.each(
  Object.entries({
    solve: (options) => dtrap.solve(problem, options),
    bestAllocations: (options) => dtrap.bestAllocations(problem, 2, options),
    assess: (options) => dtrap.assess(problem, options),
    sweep: (options) => dtrap.sweep(problem, { budget: [5] }, options),
    replicate: (options) => dtrap.replicate(problem, 2, options),
    frontier: (options) => dtrap.frontier(problem, "errors", options),
    whySites: (options) => dtrap.whySites(problem, [], options),
    traceSolve: (options) => [...dtrap.traceSolve(problem, options)],
    studyGfw: (options) => dtrap.studyGfw(fleet, options),
    studyLji: (options) => dtrap.studyLji(dtrap.readStations(dtrap.syntheticStations()), options),
    solveModel: (options) => dtrap.solveModel(model, options),
  }),
)("%s refuses options that it would not heed", (_name, call) => {
  expectRefusal(() => call({ timelimit: 1 }), /"options.timelimit".*did you mean "timeLimit"/);
  expectRefusal(() => call({ budget: 3 }), /"options.budget": is not a known field/);
  expectRefusal(() => call(null), /"options": must be an object/);
});

test("solveAsync rejects a bad option, and does not throw it", async () => {
  await expect(dtrap.solveAsync(problem, { timelimit: 1 })).rejects.toThrow(dtrap.InputError);
});

test("a problem's stream, which does not hold its scenario rows, never passes for a model", () => {
  const stream = dtrap.deterministicEquivalent(problem);
  expectRefusal(() => dtrap.solveModel(stream), /is a stream/);
  expectRefusal(() => dtrap.Model.from(stream), /is a stream/);
  expectRefusal(() => dtrap.solveModel({ ...stream, rows: undefined }), /rowStart/);
});

test.each([
  [() => dtrap.solve(problem, { timeLimit: "1" }), /not the text "1"/],
  [() => dtrap.solve(problem, { signal: new AbortController() }), /"signal": must be an AbortSignal/],
  [() => dtrap.solveModel(problem), /must be a Model, or a model as readMps/],
  [() => dtrap.solve(problem, { plugins: [] }), /"options.plugins": is not a known field/],
  [() => dtrap.writeMps(problem), /must be a Model/],
  [() => dtrap.readSites([]), /a file's content/],
  [() => dtrap.readProblem(problem), /a file's content/],
  [() => dtrap.readMps(undefined), /is missing; give a file's content/],
  [() => fleet.vessels("2014"), /"year": must be a number/],
  [() => dtrap.gfwProblem(fleet, { bias: "hpi" }), /vessels\(year\)/],
  [() => dtrap.gfwProblem(fleet.vessels()), /"bias": must be one of/],
  [() => dtrap.ljiProblem(dtrap.syntheticStations()), /readStations/],
  [() => dtrap.mergeRows([dtrap.sweep(problem, { budget: [5] })]), /"rows\[0\]": must be a row/],
  [() => dtrap.currentStaffing(dtrap.syntheticStations()), /readStations/],
  [() => dtrap.resultReport(dtrap.solve(problem)), /"result": is missing/],
  [() => dtrap.resultReport(undefined, dtrap.solve(problem)), /"problem": is missing/],
  [() => dtrap.studyReport(dtrap.solve(problem)), /"study": must be what studyGfw or studyLji gives/],
  [() => dtrap.studyGfw(fleet.vessels()), /"fleet": must be what readFleet gives/],
  [() => dtrap.summarizeReplications([dtrap.solve(problem), {}]), /"rows\[0\]": must be a row/],
  [() => dtrap.replayTrace([...dtrap.traceSolve(problem)]), /"trace": must be what readTrace gives/],
  [() => [...dtrap.writeProblem({ ...problem, penalty: Infinity })], /"penalty": must be a number/],
])("an argument of the wrong kind is named: case %#", expectRefusal);
