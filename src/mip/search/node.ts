/**
 * The present node of a search, as techniques see it: its bounds and relaxation, the incumbent,
 * and the least bound of everything discarded. `Search` adds the tree.
 */

import type { Run } from "../../base/run.js";
import type { Technique } from "../../base/techniques.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import type { Tracer } from "../../base/trace.js";
import { firstBrokenRow, type LinearModel, objectiveValue, roundAndClamp } from "../../lp/model.js";
import type { LpStatus, Relaxation } from "../../lp/relaxation.js";
import { Pseudocosts } from "../branching/pseudocosts.js";
import type { SearchContext, Strategy } from "../plugins.js";
import { Domain } from "../propagation/domain.js";
import { cutoffByStep, cutoffFor, roundUpToStep } from "./cutoff.js";
import { objectiveStep } from "./objective-step.js";
import { traceIncumbent } from "./trace.js";

export interface SearchOptions {
  /** Look only for solutions below this. */
  readonly cutoff?: number;
  readonly nodeLimit?: number;
  /** A heuristic's own search: its nodes are not counted, traced or reported. */
  readonly nested?: boolean;
  /** What an earlier search of the same columns learnt. */
  readonly pseudocosts?: Pseudocosts;
  /** Called at each better solution and each pause, in place of the run's own progress report. */
  readonly onUpdate?: () => void;
}

/** Over more columns than this, one round of lazy rows takes long enough for the clock to be read after it. */
const MANY_COLUMNS = 1000;

export abstract class Node implements SearchContext {
  readonly domain: Domain;
  readonly pseudocosts: Pseudocosts;
  readonly fractional: Int32Array;
  readonly rootLower: Float64Array;
  readonly rootUpper: Float64Array;
  fractionalCount = 0;
  depth = 0;
  inTask = false;
  nodes = 0;
  cutoff: number;
  best: Float64Array | undefined = undefined;
  bestObjective = Infinity;
  /** What is proved of the present node. */
  protected nodeBound = -Infinity;
  /** The least bound of any region discarded so far. */
  protected discarded = Infinity;
  /** Set by `suspend`, until the next `solve`. */
  suspended = false;
  protected readonly tracer: Tracer | undefined;
  protected readonly step: number;
  private readonly candidate: Float64Array;

  constructor(
    readonly model: LinearModel,
    readonly lp: Relaxation,
    readonly strategy: Strategy,
    readonly run: Run,
    protected readonly options: SearchOptions,
  ) {
    this.domain = new Domain(lp);
    this.pseudocosts = options.pseudocosts ?? new Pseudocosts(model.columnCount);
    this.fractional = new Int32Array(model.columnCount);
    this.rootLower = lp.lower.slice();
    this.rootUpper = lp.upper.slice();
    this.candidate = new Float64Array(model.columnCount);
    this.cutoff = options.cutoff ?? Infinity;
    this.tracer = options.nested ? undefined : run.tracer;
    this.step = strategy.objectiveStep ?? objectiveStep(model);
  }

  abstract get bound(): number;

  /** Tells whoever follows the search that its solution or bound may have moved. */
  abstract announce(): void;

  propagate(): boolean {
    const { propagators } = this.strategy;
    for (let k = 0; k < propagators.length; k++) if (!propagators[k].propagate(this)) return false;
    return true;
  }

  relax(pivotLimit: number): LpStatus {
    return this.relaxAndSeparate(pivotLimit, false);
  }

  /** As `relax`; `thorough` seeks lazy rows at a fractional point too. */
  protected relaxAndSeparate(pivotLimit: number, thorough: boolean): LpStatus {
    const { lp } = this;
    const { lazy } = this.strategy;
    const last = lp.pivots + pivotLimit;
    for (let round = 0; ; round++) {
      const before = lp.pivots;
      let status = lp.solve(this.cutoff, last - before);
      if (status === "optimal" && lp.objective >= this.cutoff) status = "cutoff";
      if (status === "infeasible" || status === "cutoff") this.strategy.onRefuted?.(this, status);
      if (status !== "optimal") return status;
      this.listFractional();
      // New rows that cause no pivot are met within the simplex's tolerance, and would only be found again.
      if (lazy === undefined || (round > 0 && lp.pivots === before)) return status;
      const { objective } = lp;
      if ((this.fractionalCount > 0 && !thorough) || lazy.separate(this) === 0) return status;
      if (!thorough || lp.liveCount <= MANY_COLUMNS || lp.pivots === before) continue;
      // A root that is stopped here still gives its bound. Below the root, the pseudocosts need the parent's.
      if (this.depth === 0 && objective > this.nodeBound) this.nodeBound = objective;
      return "paused";
    }
  }

  private listFractional(): void {
    const { lp } = this;
    const { values } = lp;
    const { integer } = this.model;
    const { fractional } = this;
    let count = 0;
    const columns = lp.listBasic ? fractional : lp.liveColumns;
    const listed = lp.listBasic?.(fractional) ?? lp.liveCount;
    for (let k = 0; k < listed; k++) {
      const column = columns[k];
      const fraction = values[column] - Math.floor(values[column]);
      if (fraction > INTEGRALITY && fraction < 1 - INTEGRALITY && integer[column]) fractional[count++] = column;
    }
    this.fractionalCount = count;
  }

  offer(values: Float64Array, source: Technique | "relaxation" | "start"): boolean {
    const { model } = this;
    const candidate = roundAndClamp(model, values, this.candidate);
    if (this.strategy.lazy?.complete(candidate) === false) return false;
    const objective = objectiveValue(model, candidate);
    if (!(objective < this.bestObjective) || firstBrokenRow(model, candidate) >= 0) return false;
    if (!this.options.nested && source !== "relaxation" && source !== "start") {
      this.run.credit(source, 1, this.best ? this.bestObjective - objective : 0);
    }
    this.best = candidate.slice();
    this.bestObjective = objective;
    this.beat(objective);
    if (this.tracer) traceIncumbent(this.tracer, model, candidate, objective, source);
    this.announce();
    return true;
  }

  /** From now on, look only for solutions that beat this value, which a solution has somewhere. */
  beat(objective: number): void {
    const nextStep = cutoffByStep(objective, this.model.offset, this.step);
    this.cutoff = Math.min(this.cutoff, cutoffFor(objective, this.run.gap), nextStep);
  }

  discard(bound: number): void {
    if (bound < this.discarded) this.discarded = bound;
  }

  suspend(): void {
    this.suspended = true;
  }

  protected noteRootBounds(): void {
    if (this.depth > 0) return;
    this.rootLower.set(this.lp.lower);
    this.rootUpper.set(this.lp.upper);
  }

  protected roundedUp(bound: number): number {
    return roundUpToStep(bound, this.model.offset, this.step);
  }
}
