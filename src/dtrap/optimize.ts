/** From an instance to the engine and back, with no checking or reporting. */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { gapClosed } from "../mip/search/cutoff.js";
import type { Sample } from "../saa/sampling/sample.js";
import { solveSampled } from "../saa/solve.js";
import { encode, type Goal } from "./encode.js";
import type { Instance } from "./instance.js";
import { Layout } from "./layout.js";
import type { Allocation } from "./problem.js";

export interface Optimum {
  readonly allocation: Allocation | undefined;
  /** The goal plus the penalties. Infinity without an allocation. */
  readonly objective: number;
  /** Infinity proves that there is no allocation; −Infinity proves nothing. */
  readonly bound: number;
  /** Whether the search ended because the gap "auto" was closed, and the usual one is not. */
  readonly withinNoise?: boolean;
}

/** A feasible allocation and its value under the goal. */
export interface Start {
  readonly allocation: Allocation;
  readonly objective: number;
}

/** Measured: the numbers that the search and the check hold for each scenario, and for each threshold in each. */
const NUMBERS_A_SCENARIO = 14;
const NUMBERS_A_THRESHOLD = 10;

export function* optimize(instance: Instance, run: Run, sample: Sample, goal: Goal, start?: Start): Steps<Optimum> {
  sample.workingBytes =
    8 * sample.scenarioCount * (NUMBERS_A_SCENARIO + NUMBERS_A_THRESHOLD * instance.thresholds.length);
  if (sample.workingBytes > run.memoryLimit * 2 ** 20) run.clock.stop("memory");
  const layout = new Layout(instance);
  const problem = run.clock.stopped === "memory" ? undefined : yield* encode(layout, sample, goal, run);
  if (problem === undefined)
    return { allocation: start?.allocation, objective: start?.objective ?? Infinity, bound: -Infinity };
  const known = start && { point: layout.point(start.allocation), objective: start.objective };
  const { gap } = run;
  const { point, objective, bound } = yield* solveSampled(problem, sample, run, known);
  // "auto" has widened the gap for this search alone. An answer is still optimal only within the usual one.
  const withinNoise = !gapClosed(objective, bound, gap) && gapClosed(objective, bound, run.gap) && !run.clock.stopped;
  run.gap = gap;
  return { allocation: point && layout.decode(point), objective, bound, withinNoise };
}
