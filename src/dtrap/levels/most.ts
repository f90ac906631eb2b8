/** The first stage of `minDetected: "max"`: the largest K that the budget and the rules allow. Errors come second. */
import type { Run } from "../../base/run.js";
import type { Steps, StopReason } from "../../base/steps.js";
import type { Sample } from "../../saa/sampling/sample.js";
import { hardPart, type Instance } from "../instance.js";
import type { Allocation } from "../problem.js";
import { LevelSearch } from "./furthest.js";
import { briefEffort, Prober } from "./probe.js";

export interface Most {
  readonly search: LevelSearch;
  readonly stoppedBy: StopReason | undefined;
}

/** The share of a time limit that this stage may take. The second only chooses among the few allocations that reach K. */
const TIME_SHARE = 0.8;
/** Under a reliability, one hard solve must not hold up bisection, so each round allows this many times the nodes. */
const NODE_GROWTH = 8;
const ROUNDS = 6;
/** Enough to bisect down to the last digit. */
const MOST_SOLVES = 100;

export function mostDetected(instance: Instance, outer: Run, sample: Sample, start?: Allocation): Steps<Most> {
  const hard = hardPart(instance);
  const search = new LevelSearch(hard, hard.thresholds[0]);
  const { gap, threads, options } = outer;
  const untilNoise = options.gap === "auto" ? { gap: options.gap } : { stopWhenStalled: options.stopWhenStalled };
  // Bisection has no measure of the noise, so whoever would stop at it gets the first round alone.
  const lastRound = instance.missAllowance > 0 && outer.wantsNoise ? 1 : ROUNDS;
  return outer.subSolve({ timeLimit: TIME_SHARE * outer.clock.secondsLeft }, function* (run) {
    // A brief search with no gap settles a small problem exactly, so that a near tie does not decide the answer.
    const brief = briefEffort(sample);
    const prober = new Prober(run, sample, brief);
    yield* search.offer(start, prober);
    yield* search.search(prober);
    const isOver = () => search.isClosed(gap) || run.clock.stopped || run.statistics.nodes >= run.nodeLimit;
    for (let round = instance.missAllowance > 0 ? 1 : ROUNDS; round <= lastRound && !isOver(); round++) {
      const nodeLimit = round < ROUNDS ? brief.nodeLimit * NODE_GROWTH ** round : Infinity;
      yield* search.search(new Prober(run, sample, { gap, nodeLimit, solves: MOST_SOLVES, threads, untilNoise }));
    }
    const limit =
      run.clock.stopped ?? (run.statistics.nodes >= run.nodeLimit || lastRound < ROUNDS ? "nodes" : undefined);
    return { search, stoppedBy: search.isClosed(gap) ? undefined : limit };
  });
}
