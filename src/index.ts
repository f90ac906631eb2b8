/** The library. Nothing here reaches a module of Node's, so it runs in a page and in a web worker too. */
export { InputError, type InputPlace } from "./base/errors.js";
export type { EngineOptions, Progress, Statistics, Status } from "./base/run.js";
export type { Technique } from "./base/techniques.js";
export { evaluate } from "./dtrap/evaluate.js";
export type { Allocation, Placement, Problem, Resource, Rule, Scenario, Site, Threshold } from "./dtrap/problem.js";
export type { Diagnosis, Evaluation, Result, SolveOptions } from "./dtrap/result.js";
export { solve, solveAsync } from "./dtrap/solve.js";
export { readLp } from "./formats/lp-reader.js";
export { readMps } from "./formats/mps-reader.js";
