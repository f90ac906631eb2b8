/** What one solve carries everywhere: its settings, its clock, its counters and its listeners. */

import { Clock, type Steps, type StopReason } from "./steps.js";
import { TECHNIQUES, type Technique } from "./techniques.js";
import type { Tracer } from "./trace.js";
import { readFields, wrong } from "./values.js";

/**
 * `optimal`: the gap is closed. `feasible`: stopped with an answer. `unknown`: stopped without one.
 * `infeasible` and `unbounded` are proved.
 */
export type Status = "optimal" | "feasible" | "unknown" | "infeasible" | "unbounded";

export interface Progress {
  readonly seconds: number;
  /** The best answer's value so far. */
  readonly objective: number | null;
  readonly bound: number | null;
  readonly gap: number | null;
  readonly nodes: number;
}

/** Options of every solve. */
export interface EngineOptions {
  /**
   * Stop when |objective − bound| ≤ gap × |objective|. Default 0.0001. Where scenarios are sampled, "auto" stops as soon
   * as the gap is below the optimum's own deviation from one sample to the next.
   */
  readonly gap?: number | "auto";
  /** Seconds. */
  readonly timeLimit?: number;
  readonly nodeLimit?: number;
  /** Threads for a long search, in Node. Default 1, which is exactly repeatable. */
  readonly threads?: number;
  /** Megabytes for scenarios, past which the solve stops, and of open nodes, past which it turns depth-first. Default 1024. */
  readonly memoryLimit?: number;
  /** `auto` uses WebAssembly SIMD where it is allowed. */
  readonly kernels?: "auto" | "plain";
  /** `auto` picks from the model's shape. */
  readonly simplex?: "auto" | "dense" | "sparse";
  /** Techniques to switch off. */
  readonly disable?: readonly Technique[];
  /** Once aborted, the solve returns its best answer so far. */
  readonly signal?: { readonly aborted: boolean };
  /** Called at each better answer, and a few times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

/** What the project's own callers may add. */
export interface RunOptions extends EngineOptions {
  /** For a person who waits: stop once the gap is within the sample's noise and has stalled. It goes by the clock. */
  readonly stopWhenStalled?: boolean;
  /** For a brief look: end with the first solution and bound if the root would need more sites than this. */
  readonly mostRootSites?: number | undefined;
}

interface TechniqueCount {
  /** Rows added, rows dropped, variables fixed or answers found, as fits the technique. */
  count: number;
  /** How much it raised the root bound or improved the answer. */
  gain: number;
}

export interface Statistics {
  seconds: number;
  nodes: number;
  pivots: number;
  threads: number;
  kernels: "simd" | "plain";
  simplex: "dense" | "sparse";
  /** Why the solve ended early, if it did. */
  stoppedBy: StopReason | null;
  techniques: Partial<Record<Technique, TechniqueCount>>;
}

const PROGRESS_SECONDS = 0.2;
const DEFAULT_GAP = 1e-4;
/** A gap has stalled if it has not shrunk to this share for some seconds, and for half as long again as that last took. */
const STALL_SHARE = 0.7;
const STALL_SECONDS = 4;
const STALL_GROWTH = 1.5;

/** The gap between an answer and a bound, as results report it. */
export function relativeGap(objective: number, bound: number): number {
  return objective === bound ? 0 : Math.abs(objective - bound) / Math.abs(objective);
}

export class Run {
  /** Under "auto" it is widened to the noise while a search runs. See `acceptNoise`. */
  gap: number;
  /** The optimum's standard deviation from one sample to the next, once a search that `wantsNoise` has estimated it. */
  noise: number | undefined = undefined;
  readonly nodeLimit: number;
  readonly threads: number;
  readonly memoryLimit: number;
  readonly clock: Clock;
  readonly statistics: Statistics;
  /** What the result should warn of. */
  readonly warnings: string[] = [];
  /** Undefined when nobody listens, so that `trace?.(…)` builds no event. */
  tracer: Tracer | undefined = undefined;
  /** −1 when the user's model maximises: the engine always minimises, and progress speaks the user's language. */
  objectiveSign = 1;
  private reportedAt = 0;
  private reportedObjective = Infinity;
  private lastGain = { seconds: 0, gap: Infinity };

  /** A solve within a solve passes the outer one's clock. */
  constructor(
    readonly options: RunOptions = {},
    clock?: Clock,
  ) {
    checkOptions(options);
    this.gap = typeof options.gap === "number" ? options.gap : DEFAULT_GAP;
    this.nodeLimit = options.nodeLimit ?? Infinity;
    this.threads = options.threads ?? 1;
    this.memoryLimit = options.memoryLimit ?? 1024;
    this.clock = clock ?? new Clock(options.timeLimit, options.signal);
    this.statistics = {
      seconds: 0,
      nodes: 0,
      pivots: 0,
      threads: 1,
      kernels: "plain",
      simplex: "dense",
      stoppedBy: null,
      techniques: {},
    };
  }

  /**
   * Does `work` as a solve within this one: on one thread, unwatched and untraced, with `changes` to the options.
   * It stops when this solve does, but its own limits stop only itself. Its nodes and pivots count as this solve's.
   */
  *subSolve<T>(changes: RunOptions, work: (run: Run) => Steps<T>): Steps<T> {
    const { statistics } = this;
    const nodeLimit = Math.max(0, Math.min(changes.nodeLimit ?? Infinity, this.nodeLimit - statistics.nodes));
    const options = {
      ...this.options,
      gap: this.gap,
      stopWhenStalled: false,
      threads: 1,
      onProgress: undefined,
      ...changes,
      nodeLimit,
    };
    const inner = new Run(options, new Clock(changes.timeLimit, undefined, this.clock));
    try {
      return yield* work(inner);
    } finally {
      statistics.nodes += inner.statistics.nodes;
      statistics.pivots += inner.statistics.pivots;
      if (inner.statistics.nodes > 0) this.tracer?.emit({ type: "side-search", nodes: inner.statistics.nodes });
    }
  }

  get wantsNoise(): boolean {
    return this.options.gap === "auto" || this.options.stopWhenStalled === true;
  }

  /** Under "auto", the gap becomes one deviation, as a share of a value that the optimum does not exceed. */
  acceptNoise(noise: number, value: number): void {
    this.noise = noise;
    if (this.options.gap === "auto" && value > 0) this.gap = Math.max(this.gap, Math.min(1, noise / value));
  }

  private stopIfStalled(gap: number): void {
    const { seconds } = this.clock;
    if (gap <= STALL_SHARE * this.lastGain.gap) this.lastGain = { seconds, gap };
    const due = Math.max(this.lastGain.seconds + STALL_SECONDS, STALL_GROWTH * this.lastGain.seconds);
    if (seconds >= due && gap < (this.noise ?? 0)) this.clock.stop("noise");
  }

  uses(technique: Technique): boolean {
    return !this.options.disable?.includes(technique);
  }

  credit(technique: Technique, count: number, gain = 0): void {
    this.statistics.techniques[technique] ??= { count: 0, gain: 0 };
    const tally = this.statistics.techniques[technique];
    tally.count += count;
    tally.gain += gain;
  }

  /** Tells the listener where the solve stands, unless it has just heard the same. Infinite values mean none. */
  report(objective: number, bound: number): void {
    const { onProgress, stopWhenStalled } = this.options;
    if (stopWhenStalled) this.stopIfStalled(objective - bound);
    if (!onProgress) return;
    const { seconds } = this.clock;
    if (objective === this.reportedObjective && seconds < this.reportedAt + PROGRESS_SECONDS) return;
    this.reportedAt = seconds;
    this.reportedObjective = objective;
    const shown = (value: number) => (Number.isFinite(value) ? this.objectiveSign * value : null);
    const gap = relativeGap(objective, Math.min(objective, bound));
    onProgress({
      seconds,
      objective: shown(objective),
      bound: shown(Math.min(objective, bound)),
      gap: Number.isFinite(objective) && Number.isFinite(gap) ? gap : null,
      nodes: this.statistics.nodes,
    });
  }

  /** The statistics as a result holds them. */
  finalStatistics(): Statistics {
    return { ...this.statistics, seconds: this.clock.seconds, stoppedBy: this.clock.stopped ?? null };
  }
}

const OPTIONS = [
  "gap",
  "timeLimit",
  "nodeLimit",
  "threads",
  "memoryLimit",
  "kernels",
  "simplex",
  "disable",
  "signal",
  "onProgress",
  "start",
  "diagnose",
];

/** For the library's entry points: a misspelt limit, or a problem's field among the options, must not pass unheeded. */
export function refuseUnknownOptions(options: unknown = {}, own: readonly string[] = []): void {
  readFields(options, [...OPTIONS, ...own], { field: "options" });
}

function checkOptions(options: EngineOptions): void {
  const check = (field: keyof EngineOptions, valid: (value: unknown) => boolean, wanted: string) => {
    const value = options[field];
    if (value !== undefined && !valid(value)) throw wrong(value, wanted, { field });
  };
  const atLeast = (least: number) => (value: unknown) => typeof value === "number" && value >= least;
  const oneOf = (names: readonly unknown[]) => (value: unknown) => names.includes(value);
  check(
    "gap",
    (value) => value === "auto" || (atLeast(0)(value) && Number.isFinite(value)),
    'a number from 0 up, such as 0.0001, or "auto"',
  );
  check("timeLimit", atLeast(0), "a number of seconds from 0 up");
  check("nodeLimit", atLeast(0), "a number from 0 up");
  check("threads", (value) => Number.isInteger(value) && atLeast(1)(value) && !atLeast(257)(value), "1 to 256");
  check("memoryLimit", atLeast(1), "a number of megabytes from 1 up");
  check("kernels", oneOf(["auto", "plain"]), "auto or plain");
  check("simplex", oneOf(["auto", "dense", "sparse"]), "auto, dense or sparse");
  const known = oneOf(TECHNIQUES);
  check("disable", (value) => Array.isArray(value) && value.every(known), `a list from ${TECHNIQUES.join(", ")}`);
  check("signal", (value) => typeof (value as EngineOptions["signal"])?.aborted === "boolean", "an AbortSignal");
  check("onProgress", (value) => typeof value === "function", "a function");
}
