/** The solves that a search for a level, or a diagnosis, is made of. They are limited by counts of work, not by time. */
import type { Run, RunOptions } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Sample } from "../../saa/sampling/sample.js";
import type { Goal } from "../encode.js";
import type { Instance } from "../instance.js";
import { type Optimum, optimize, type Start } from "../optimize.js";

/** How hard to work at one question. */
export interface Effort {
  /** How near the answer must be proved. */
  readonly gap: number;
  /** Of each solve. */
  readonly nodeLimit: number;
  readonly solves: number;
  readonly threads?: number;
  readonly mostRootSites?: number;
  /** How a solve may stop at the sample's noise, as the one that it serves may. That ends the whole search. */
  readonly untilNoise?: Pick<RunOptions, "gap" | "stopWhenStalled">;
}

/** Nodes × sites × scenarios of one brief solve, and solves × sites × scenarios of one question: each a moment's work. */
const NODE_WORK = 4e7;
const SOLVE_WORK = 2e7;
const [LEAST_NODES, MOST_NODES] = [30, 2000];
const [LEAST_SOLVES, MOST_SOLVES] = [3, 60];
/** Up to this many sites, a brief search often ends with a proof, so it is given no gap. */
const FEW_SITES = 300;
/** Beyond that, it stops at a gap that a planner would not notice. */
const MANY_SITES = 2000;
const MEDIUM_GAP = 0.005;
/** Over a fleet's hundreds of monitored sites, the greedy allocation comes well within this of the mean scenario's bound. */
const FLEET_GAP = 0.06;

/** Nodes × scenarios for a question that deserves more, and the gap that is then enough. */
const FULLER_NODE_WORK = 6e6;
const MOST_FULLER_NODES = 30_000;
const FULLER_GAP = 0.009;

/** Little beside the solve of the problem itself. */
export function briefEffort({ siteCount, scenarioCount }: Sample): Effort {
  const within = (least: number, most: number, work: number) =>
    Math.max(least, Math.min(most, Math.floor(work / (siteCount * scenarioCount))));
  return {
    gap: siteCount <= FEW_SITES ? 0 : siteCount <= MANY_SITES ? MEDIUM_GAP : FLEET_GAP,
    nodeLimit: within(LEAST_NODES, MOST_NODES, NODE_WORK),
    solves: within(LEAST_SOLVES, MOST_SOLVES, SOLVE_WORK),
    mostRootSites: MANY_SITES,
  };
}

/** About a second's work in all, a node costing in proportion to the scenarios. Undefined for a fleet, whose nodes cost more. */
export function fullerEffort({ siteCount, scenarioCount }: Sample): Effort | undefined {
  const nodeLimit = Math.ceil(Math.min(MOST_FULLER_NODES, FULLER_NODE_WORK / scenarioCount));
  return siteCount <= MANY_SITES ? { gap: FULLER_GAP, nodeLimit, solves: MOST_SOLVES } : undefined;
}

export class Prober {
  constructor(
    readonly run: Run,
    readonly sample: Sample,
    readonly effort: Effort,
  ) {}

  /** The allocation is the engine's, and is yet to be checked. */
  *minimise(instance: Instance, goal: Goal, gap: number, start?: Start): Steps<Optimum> {
    const { run, sample } = this;
    const { nodeLimit, threads = 1, mostRootSites, untilNoise } = this.effort;
    if (run.clock.due()) yield;
    const spent = run.statistics.nodes > 0 && run.statistics.nodes >= run.nodeLimit;
    if (run.clock.stopped || spent) return { allocation: undefined, objective: Infinity, bound: -Infinity };
    const limits = { gap, nodeLimit, threads, mostRootSites, ...(goal === "none" && untilNoise) };
    return yield* run.subSolve(limits, function* (inner) {
      const optimum = yield* optimize(instance, inner, sample, goal, start);
      // The draws are shared, so where one solve has no room for them, neither has the next.
      if (inner.clock.stopped === "memory") run.clock.stop("memory");
      if (inner.clock.stopped === "noise" || optimum.withinNoise) run.clock.stop("noise");
      return optimum;
    });
  }

  /** Any allocation, or a proof of none. Errors stay the goal, because their prices rule out most sites. */
  find(instance: Instance): Steps<Optimum> {
    return this.minimise(instance, "errors", 1);
  }
}
