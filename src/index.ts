/** The library. Nothing here reaches a module of Node's, so it runs in a page and in a web worker too. */
export { InputError, type InputPlace } from "./base/errors.js";
export type { EngineOptions, Progress, Statistics, Status } from "./base/run.js";
export type { Technique } from "./base/techniques.js";
export type { TraceDetail, TraceEvent } from "./base/trace.js";
export { type Bias, type Fleet, type GfwSettings, gfwProblem, readFleet, type Vessels } from "./cases/gfw.js";
export { currentStaffing, type LjiSettings, ljiProblem, readStations, type Station } from "./cases/lji.js";
export { syntheticFleet, syntheticResources, syntheticStations } from "./cases/synthetic.js";
export { bestAllocations } from "./dtrap/alternatives.js";
export { deterministicEquivalent } from "./dtrap/equivalent.js";
export { evaluate } from "./dtrap/evaluate.js";
export type { Allocation, Placement, Problem, Resource, Rule, Scenario, Site, Threshold } from "./dtrap/problem.js";
export type {
  BrokenRule,
  Diagnosis,
  Evaluation,
  Remedy,
  Result,
  SolveOptions,
  Spread,
  ThresholdReport,
} from "./dtrap/result.js";
export { solve, solveAsync } from "./dtrap/solve.js";
export { readLp } from "./formats/model/lp-reader.js";
export { writeLp } from "./formats/model/lp-writer.js";
export { readMps } from "./formats/model/mps-reader.js";
export { writeMps } from "./formats/model/mps-writer.js";
export { readAllocation } from "./formats/problem/allocation.js";
export { readProblem, writeProblem } from "./formats/problem/json.js";
export { readResources } from "./formats/problem/resources.js";
export { readScenarios } from "./formats/problem/scenarios.js";
export { readSites, type SiteTableOptions } from "./formats/problem/sites.js";
export type { TableOptions } from "./formats/table/table.js";
export type { ReadOptions } from "./formats/text.js";
export { openWorkbook, type Workbook } from "./formats/workbook/workbook.js";
export { Model, type VariableOptions } from "./general/model.js";
export type { Plugin, PluginRow } from "./general/plugins/plugin.js";
export type { ModelOptions, ModelResult } from "./general/result.js";
export { solveModel, solveModelAsync } from "./general/solve.js";
export type { RowLimits, Terms } from "./general/validate.js";
export type { NamedModel } from "./lp/model.js";
export type { ModelStream } from "./lp/stream.js";
export { resultReport } from "./report/html/answer.js";
export type { ReportOptions } from "./report/html/page.js";
export { rowsReport } from "./report/html/sweep.js";
export { studyReport } from "./report/paper/study.js";
export { type Assessment, type AssessOptions, assess } from "./study/assess.js";
export { type Baseline, compareBaseline } from "./study/baseline.js";
export type { BatchOptions, Row } from "./study/batch.js";
export { type Frontier, frontier } from "./study/frontier.js";
export type { Axes, Settings } from "./study/grid.js";
export { mergeRows } from "./study/merge.js";
export { type LjiStudy, studyLji } from "./study/paper/stations.js";
export { type GfwStudy, studyGfw } from "./study/paper/vessels.js";
export { type Replications, replicate, summarizeReplications } from "./study/replications.js";
export { readRows } from "./study/stored.js";
export { sweep } from "./study/sweep.js";
export type { Target } from "./study/target.js";
export { type Validation, validateAllocation } from "./study/validation.js";
export { solveTextbook, type TextbookResult } from "./teach/textbook/result.js";
export type { TextbookOptions } from "./teach/textbook/solve.js";
export { readTrace } from "./teach/trace/read.js";
export { replayTrace } from "./teach/trace/replay.js";
export { type TraceOptions, traceSolve } from "./teach/trace/step.js";
export { type SiteReason, type WhyOptions, whySites } from "./teach/why.js";
