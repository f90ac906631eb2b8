/**
 * Where a solve stands: the incumbent, which is the best solution so far, and the best bound so far. Every phase
 * reports here, so a solve that is stopped at any moment has both to show.
 *
 * Invariant: `point` is a solution of value `objective`, and no solution has a value below `bound`.
 */
import type { Run } from "../base/run.js";
import type { Technique } from "../base/techniques.js";
import { finiteOrNull, type TracedValues } from "../base/trace.js";
import { cutoffFor, gapClosed } from "../mip/search/cutoff.js";
import type { Attempt, Point, SampledProblem } from "./model/problem.js";
import { optimumNoise } from "./noise.js";
import type { Screen } from "./root/screening.js";

export class Incumbent {
  point: Point | undefined = undefined;
  objective = Infinity;
  /** Infinity proves that there is no solution. */
  bound = -Infinity;
  /** The incumbent or, until there is one, the point that came nearest to a solution. Heuristics go on from it. */
  nearest: Point | undefined = undefined;
  private leastMiss = Infinity;

  constructor(
    private readonly problem: SampledProblem,
    private readonly run: Run,
    private readonly whole?: Incumbent,
  ) {}

  /** For a solve among only some of the solutions. It has a bound of its own, and what it finds is offered here too. */
  ofPart(run: Run): Incumbent {
    const part = new Incumbent(this.problem, run, this);
    [part.point, part.objective] = [this.point, this.objective];
    [part.nearest, part.leastMiss] = [this.nearest, this.leastMiss];
    return part;
  }

  /** The value that a solution must beat to be wanted. */
  get cutoff(): number {
    return cutoffFor(this.objective, this.run.gap);
  }

  /** The gap test: whether the incumbent is proved optimal, or the problem infeasible. A part's solve ends with the whole's. */
  get isProved(): boolean {
    return this.whole?.isProved || this.bound === Infinity || gapClosed(this.objective, this.bound, this.run.gap);
  }

  get isDone(): boolean {
    return this.isProved || this.run.clock.stopped !== undefined;
  }

  /** Keeps a solution if it is the best, and credits its source. A search credits and traces its own, and names none. */
  offer(attempt: Attempt, source?: Technique | "start"): void {
    const { point, objective, miss = Infinity } = attempt;
    const { run } = this;
    this.whole?.offer(attempt, source);
    // A point that fails its check with no miss that was measured may be any distance away.
    if (!this.point && miss > 0 && miss < this.leastMiss) [this.nearest, this.leastMiss] = [point, miss];
    if (!(objective < this.objective)) return;
    if (source && source !== "start") run.credit(source, 1, this.point ? this.objective - objective : 0);
    this.nearest = this.point = point;
    this.objective = objective;
    if (source) run.tracer?.emit({ type: "answer", objective, source, values: this.named(point) });
    run.report(objective, this.bound);
  }

  raiseBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
    // A part's bound is not the problem's, but its listener should still hear that the solve goes on.
    const { run, objective, bound: own } = this.whole ?? this;
    run.report(objective, own);
  }

  /** At the root's end, for a solve that may stop at the sample's noise. `relaxed` stands in for a missing solution. */
  measureNoise(screen: Screen, relaxed: Point): void {
    if (!this.run.wantsNoise) return;
    const noise = optimumNoise(screen, this.point ?? relaxed);
    this.run.acceptNoise(noise, this.point ? this.objective : this.bound + noise);
  }

  /** Tells the trace of the bound, at the end of a phase. */
  traceBound(): void {
    this.run.tracer?.emit({ type: "bound", bound: finiteOrNull(Math.min(this.bound, this.objective)) });
  }

  traceRoot(bound: number, fractional: number, point: Point): void {
    this.run.tracer?.emit({ type: "root", bound, fractional, values: this.named(point) });
  }

  private named(point: Point): TracedValues {
    return [...point].map(([column, value]) => [this.problem.columnName(column), value]);
  }
}
