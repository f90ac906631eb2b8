/** The small solves that a diagnosis is made of. Their nodes and their number are limited, by counts and not by time. */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { Sample } from "../../saa/sampling/sample.js";
import type { Goal } from "../encode.js";
import { evaluateSteps } from "../evaluate.js";
import type { Instance } from "../instance.js";
import { optimize } from "../optimize.js";
import { type Aim, NOTHING_KNOWN, type Probe, solveOnMeans } from "./mean-relaxation.js";

/** Nodes × sites × scenarios of one solve, and solves × sites × scenarios of one question. */
const NODE_WORK = 4e7;
const SOLVE_WORK = 2e7;
const LEAST_NODES = 30;
const MOST_NODES = 2000;
const LEAST_SOLVES = 3;
const MOST_SOLVES = 60;

/** With more sites, and more sites × scenarios, than these, a short search would cost much and find little. */
const SEARCHED_SITES = 300;
const SEARCHED_SIZE = 2e5;

export class Prober {
  /** How many solves one question may take. */
  readonly solveLimit: number;
  private readonly nodeLimit: number;
  private readonly large: boolean;

  constructor(
    readonly run: Run,
    private readonly sample: Sample,
  ) {
    const size = sample.siteCount * sample.scenarioCount;
    this.large = sample.siteCount > SEARCHED_SITES && size > SEARCHED_SIZE;
    this.nodeLimit = Math.max(LEAST_NODES, Math.min(MOST_NODES, Math.floor(NODE_WORK / size)));
    this.solveLimit = Math.max(LEAST_SOLVES, Math.min(MOST_SOLVES, Math.floor(SOLVE_WORK / size)));
  }

  *minimise(instance: Instance, aim: Aim, gap: number): Steps<Probe> {
    yield;
    if (this.run.clock.secondsLeft === 0 || this.run.options.signal?.aborted) return NOTHING_KNOWN;
    // A search for any allocation keeps errors as its goal, because their prices rule out most sites.
    const goal = aim === "any" ? "errors" : aim;
    const searched = this.large && !instance.resources ? NOTHING_KNOWN : yield* this.search(instance, goal, gap);
    if (searched.found || searched.bound === Infinity || instance.resources) return searched;
    const rounded = yield* solveOnMeans(instance, aim, this.sample, this.innerRun(gap));
    return { ...rounded, bound: Math.max(rounded.bound, searched.bound) };
  }

  /** Any allocation, or a proof of none. */
  find(instance: Instance): Steps<Probe> {
    return this.minimise(instance, "any", 1);
  }

  private *search(instance: Instance, goal: Goal, gap: number): Steps<Probe> {
    const { allocation, bound } = yield* optimize(instance, this.innerRun(gap), this.sample, goal);
    if (!allocation) return { bound };
    const evaluation = yield* evaluateSteps(instance, allocation, this.run.options.kernels);
    return evaluation.broken.length > 0 ? NOTHING_KNOWN : { bound, found: { allocation, evaluation } };
  }

  private innerRun(gap: number): Run {
    return this.run.aside({ gap, nodeLimit: this.nodeLimit });
  }
}
