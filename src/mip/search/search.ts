/**
 * Branch and cut (Land and Doig, 1960; Padberg and Rinaldi, 1991): the one search behind every model.
 *
 * A node is a box of bounds. Its linear relaxation gives a bound on every solution in the box. If that reaches the cutoff
 * (cutoff.ts, where the gap is tested), or the box is empty, the node closes. If the relaxation's point is integral, it is
 * a solution. Otherwise a fractional variable x = v splits the box into x ≤ ⌊v⌋ and x ≥ ⌊v⌋ + 1.
 *
 * The search dives depth-first, where each child starts from its parent's basis, and queues a child
 * whose bound has drifted too far above the best open one (see `Strategy.plunge`).
 *
 * Invariant: every solution lies in the present node, in a pending side of the dive, in a queued
 * subtree, in a subtree given away, or in a region whose bound was passed to `discard`. So `bound`,
 * the least over all those kept, is true at every moment, whatever stops the search.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { type CloseReason, finiteOrNull } from "../../base/trace.js";
import { columnName, type LinearModel } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";
import { DOWN, UP } from "../branching/pseudocosts.js";
import type { NodeTask, Strategy } from "../plugins.js";
import { fixByReducedCost, reducedCostNoise } from "../propagation/reduced-cost-fixing.js";
import { gapClosed } from "./cutoff.js";
import { Dive } from "./dive.js";
import { Node, type SearchOptions } from "./node.js";
import { PATH_STEP, SubtreeQueue } from "./queue.js";
import { traceOpening, traceRelaxation } from "./trace.js";

/** The simplex hands back control this often, so that the clock is read. */
const PIVOTS_PER_STEP = 40;
/** Without a cutoff to judge by, a dive ends after this many dead ends. */
const BLIND_BACKTRACKS = 30;
/** Added rows that stay slack for this many solves are dropped between dives. */
const ROW_AGE = 200;
const DIVES_PER_CLEAN_UP = 20;

export class Search extends Node {
  /** `solve` returns once it has opened this many nodes. Raise it and call again to carry on. */
  nodeLimit: number;
  /** The root's relaxation has no finite optimum. */
  unbounded = false;
  /** The least bound of the subtrees that other threads have, if they have any. */
  lentBound: number | undefined = undefined;
  /** What is still to be explored: the sides of the present branchings, and the other subtrees. */
  readonly dive = new Dive();
  readonly queue = new SubtreeQueue();
  private readonly branchValue: Float64Array;
  private readonly scratch: Int32Array;
  private readonly fixing: boolean;
  private readonly costNoise: number;
  /** The trail's length outside the subtree being explored, or −1 if there is none or it is the root. */
  private subtreeMark = -1;
  private dives = 0;
  private backtracks = 0;
  private countedPivots: number;

  /** The present node: whether there is one, its number, and the next task to ask. */
  private open = false;
  private nodeNumber = 0;
  private nextTask = 0;
  private thorough = false;
  /** Whether it waits for the strategy's second opinion. */
  private inDoubt = false;
  /** The branching that made it, until its effect is recorded. */
  private movedColumn = 0;
  private move = 0;

  constructor(model: LinearModel, lp: Relaxation, strategy: Strategy, run: Run, options: SearchOptions = {}) {
    super(model, lp, strategy, run, options);
    this.nodeLimit = options.nodeLimit ?? Infinity;
    this.branchValue = new Float64Array(model.columnCount);
    this.scratch = new Int32Array(model.columnCount);
    this.fixing = run.uses("reduced-cost-fixing");
    this.costNoise = reducedCostNoise(model);
    this.countedPivots = lp.pivots;
    this.queue.push({ bound: -Infinity, path: new Float64Array(0), move: 0, parent: 0 });
  }

  /** No solution is better. Infinity proves that there is none. */
  get bound(): number {
    return Math.min(this.roundedUp(Math.min(this.discarded, this.openBound)), this.bestObjective);
  }

  /** The least bound of what is still to be explored. */
  get openBound(): number {
    return Math.min(
      this.open ? this.nodeBound : Infinity,
      this.dive.pendingBound,
      this.queue.bound,
      this.lentBound ?? Infinity,
    );
  }

  get finished(): boolean {
    return this.exhausted && this.lentBound === undefined;
  }

  /** Whether this thread has nothing left to explore. */
  get exhausted(): boolean {
    return !this.open && this.dive.length === 0 && this.queue.size === 0;
  }

  *solve(): Steps<void> {
    const { clock } = this.run;
    const { background } = this.strategy;
    this.suspended = false;
    while (!clock.stopped && !this.suspended && (this.open || this.openNext())) {
      const task = this.advance();
      if (task !== undefined) {
        this.inTask = true;
        yield* task.run(this);
        this.inTask = false;
      } else if (this.inDoubt) yield* this.resolveDoubt();
      if (background?.due(this)) yield* background.run(this);
      if (clock.due()) {
        this.announce();
        yield;
      }
    }
    this.announce();
  }

  announce(): void {
    this.run.statistics.pivots += this.lp.pivots - this.countedPivots;
    this.countedPivots = this.lp.pivots;
    if (this.options.onUpdate) this.options.onUpdate();
    else if (!this.options.nested) this.run.report(this.bestObjective, this.bound);
  }

  /** Works on the present node until it closes or branches, the pivots allowed are spent, or a task is due. */
  private advance(): NodeTask | undefined {
    if (!this.propagate()) {
      this.close("infeasible", Infinity);
    } else if (this.solveRelaxation()) {
      if (this.fractionalCount === 0) {
        this.settleIntegralPoint();
        return undefined;
      }
      if (this.fixing && this.cutoff < Infinity) {
        const narrowed = fixByReducedCost(this, this.costNoise, this.scratch, this.tracer);
        if (narrowed > 0 && this.depth === 0 && !this.options.nested) this.run.credit("reduced-cost-fixing", narrowed);
      }
      this.noteRootBounds();
      const { tasks } = this.strategy;
      while (this.nextTask < tasks.length) {
        const task = tasks[this.nextTask++];
        if (task.due(this)) return task;
      }
      this.branchOnFraction();
    }
    return undefined;
  }

  /** True if the relaxation has an optimum below the cutoff. */
  private solveRelaxation(): boolean {
    const { lp } = this;
    const status = this.relaxAndSeparate(PIVOTS_PER_STEP, this.thorough);
    if (status === "optimal" || status === "cutoff") {
      if (this.move !== 0) {
        const direction = this.move > 0 ? UP : DOWN;
        this.pseudocosts.record(this.movedColumn, direction, Math.abs(this.move), lp.objective - this.nodeBound);
        this.move = 0;
      }
      if (lp.objective > this.nodeBound) this.nodeBound = lp.objective;
      if (status === "cutoff") this.close("bound", this.nodeBound);
      else if (this.tracer) traceRelaxation(this.tracer, this, this.nodeNumber, this.nodeBound);
    } else if (status === "infeasible") {
      this.close("infeasible", Infinity);
    } else if (status === "unbounded" && this.depth === 0) {
      this.unbounded = true;
      this.close("unbounded", -Infinity);
    } else if (status !== "paused") {
      this.doubt();
    }
    return status === "optimal";
  }

  private settleIntegralPoint(): void {
    this.offer(this.lp.values, "relaxation");
    if (this.isSettled()) this.close("integer", this.nodeBound);
    else this.doubt();
  }

  /** A proved bound may fall short of its own point's value by rounding, which no split would mend. */
  private isSettled(): boolean {
    return this.nodeBound >= this.cutoff || gapClosed(this.bestObjective, this.nodeBound, 0);
  }

  private doubt(): void {
    if (this.strategy.secondOpinion) this.inDoubt = true;
    else this.splitBlindly();
  }

  private *resolveDoubt(): Steps<void> {
    this.inDoubt = false;
    const { secondOpinion } = this.strategy;
    const bound = secondOpinion ? yield* secondOpinion(this) : -Infinity;
    if (this.run.clock.stopped) return;
    this.nodeBound = Math.max(this.nodeBound, bound);
    if (bound === Infinity) this.close("infeasible", Infinity);
    else if (this.isSettled()) this.close(this.nodeBound >= this.cutoff ? "bound" : "integer", this.nodeBound);
    else this.splitBlindly();
  }

  private branchOnFraction(): void {
    const { fractional, fractionalCount, branchValue } = this;
    const { values } = this.lp;
    const { brancher } = this.strategy;
    for (let k = 0; k < fractionalCount; k++) branchValue[fractional[k]] = values[fractional[k]];
    const column = brancher.choose(this);
    const value = branchValue[column];
    const split = Math.floor(value);
    this.branch(column, split, value, brancher.upFirst?.(this, column, value) ?? value - split >= 0.5, brancher.source);
  }

  /**
   * The relaxation settles nothing: it failed, or its point is integral only within tolerance, or breaks a
   * rule that no row states. Splitting any integer variable is still sound, and ends at single points.
   */
  private splitBlindly(): void {
    const { lower, upper, values } = this.lp;
    const { lazy, brancher } = this.strategy;
    const column = brancher.chooseIntegral?.(this) ?? this.mostFractionalColumn();
    if (column >= 0) {
      const value = Math.min(upper[column], Math.max(lower[column], values[column] || 0));
      const split = Math.min(Math.floor(value), upper[column] - 1);
      this.branch(column, split, Number.NaN, value - split >= 0.5);
    } else if (lazy === undefined || lazy.judgesOnly) {
      this.close("numerical", this.nodeBound);
    } else {
      // The integer variables are all fixed, and `complete` finds the others exactly.
      this.offer(lower, "relaxation");
      this.close("integer", Infinity);
    }
  }

  /** The unfixed integer column farthest from an integral value, or −1. */
  private mostFractionalColumn(): number {
    const { liveColumns, liveCount, lower, upper, values } = this.lp;
    let chosen = -1;
    let farthest = -1;
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (!this.model.integer[column] || lower[column] === upper[column]) continue;
      // Where neighbouring integers cannot be told apart, a split would leave the node as it is.
      if (Math.abs(values[column]) >= Number.MAX_SAFE_INTEGER) continue;
      const distance = Math.abs(values[column] - Math.round(values[column])) || 0;
      if (distance > farthest) {
        farthest = distance;
        chosen = column;
      }
    }
    return chosen;
  }

  private branch(column: number, split: number, value: number, up: boolean, source?: string): void {
    this.tracer?.emit({
      type: "branch",
      node: this.nodeNumber,
      variable: columnName(this.model, column),
      value: Number.isNaN(value) ? split + 0.5 : value,
      ...(source !== undefined && { source }),
    });
    const level = this.dive.push();
    level.column = column;
    level.split = split;
    level.value = value;
    level.bound = this.nodeBound;
    level.node = this.nodeNumber;
    level.up = up;
    level.pending = true;
    level.mark = -1;
    this.open = false;
  }

  private close(reason: CloseReason, bound: number): void {
    this.discard(bound);
    this.open = false;
    this.backtracks++;
    this.tracer?.emit({
      type: "close",
      node: this.nodeNumber,
      reason,
      bound: finiteOrNull(bound),
      cutoff: finiteOrNull(this.cutoff),
    });
  }

  private prune(parent: number, bound: number): void {
    this.discard(bound);
    this.tracer?.emit({ type: "prune", parent, bound, cutoff: this.cutoff });
  }

  /** Opens the next node: a side of the dive if one is worth it, else the best queued subtree. */
  private openNext(): boolean {
    const { dive, domain } = this;
    while (dive.length > 0) {
      const level = dive.top;
      // A mark means that the side `level.up` has been entered, and is now done.
      if (level.mark >= 0) {
        domain.pop(level.mark);
        this.turn();
      } else if (level.bound >= this.cutoff) {
        this.prune(level.node, level.bound);
        dive.length--;
      } else if (this.shouldQueue(level.bound)) {
        this.queue.push(dive.subtree(dive.length - 1, level.up, this.lp.saveBasis()));
        this.turn();
      } else {
        if (this.atLimit()) return false;
        const { column, split, up } = level;
        level.mark = domain.push();
        const holds = domain.tighten(column, up ? split + 1 : -Infinity, up ? Infinity : split);
        if (holds) return this.enter(level.bound, level.node, column, level.move(up));
      }
    }
    return this.openQueued();
  }

  /** Moves the deepest level to its other side, or leaves it if both are done. */
  private turn(): void {
    const level = this.dive.top;
    if (!level.pending) this.dive.length--;
    level.up = !level.up;
    level.pending = false;
    level.mark = -1;
  }

  private shouldQueue(bound: number): boolean {
    const { plunge } = this.strategy;
    if (plunge === Infinity || this.queue.bytes > this.run.memoryLimit * 2 ** 20) return false;
    const least = Math.min(this.queue.bound, this.dive.pendingBound);
    if (least >= bound) return false;
    if (this.cutoff === Infinity) return this.backtracks > BLIND_BACKTRACKS;
    return bound > least + plunge * (this.cutoff - least);
  }

  private openQueued(): boolean {
    const { domain, lp, queue } = this;
    for (;;) {
      if (this.subtreeMark >= 0) domain.pop(this.subtreeMark);
      this.subtreeMark = -1;
      if (queue.bound < this.cutoff && this.atLimit()) return false;
      const subtree = queue.pop();
      if (subtree === undefined) return false;
      const { path, bound } = subtree;
      if (bound >= this.cutoff) {
        this.prune(subtree.parent, bound);
        continue;
      }
      let holds = true;
      if (path.length > 0) {
        if (subtree.basis) lp.loadBasis(subtree.basis);
        if (++this.dives % DIVES_PER_CLEAN_UP === 0) lp.dropSlackRows(ROW_AGE);
        this.subtreeMark = domain.push();
        for (let at = 0; holds && at < path.length; at += PATH_STEP)
          holds = domain.tighten(path[at], path[at + 1], path[at + 2]);
      }
      this.dive.prefix = path;
      this.backtracks = 0;
      if (holds)
        return this.enter(bound, subtree.parent, path.length > 0 ? path[path.length - PATH_STEP] : -1, subtree.move);
    }
  }

  private atLimit(): boolean {
    const { run } = this;
    if (!this.options.nested && run.statistics.nodes >= run.nodeLimit) run.clock.stop("nodes");
    return this.nodes >= this.nodeLimit || run.clock.stopped !== undefined;
  }

  private enter(bound: number, parent: number, column: number, move: number): true {
    this.open = true;
    this.nodes++;
    if (!this.options.nested) this.nodeNumber = ++this.run.statistics.nodes;
    this.depth = this.dive.depth;
    this.nodeBound = bound;
    this.movedColumn = column;
    this.move = move;
    this.nextTask = 0;
    this.thorough = this.strategy.lazy?.wanted(this) ?? false;
    if (this.tracer) traceOpening(this.tracer, this, this.nodeNumber, parent, column);
    return true;
  }
}
