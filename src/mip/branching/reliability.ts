/**
 * Reliability branching (Achterberg, Koch and Martin, 2005). Pseudocosts rank the fractional columns, but a column
 * with too few samples is first tried both ways for some pivots (strong branching). A side that turns out to hold
 * nothing is removed at once. Where the bound hardly moves, the column that has caused the most conflicts
 * goes first, and then the one whose branching tightens the most bounds.
 *
 * The trials are a task, so that they can pause; `choose` then reads their results.
 */
import type { Steps } from "../../base/steps.js";
import type { LinearModel } from "../../lp/model.js";
import type { Brancher, NodeTask, SearchContext } from "../plugins.js";
import { relaxInSlices } from "../search/relax.js";
import { DOWN, Pseudocosts, productScore, UP } from "./pseudocosts.js";

/** Trials stop after this many in a row fail to beat the best, or after this many at one node. */
const LOOKAHEAD = 6;
const MOST_TRIALS = 30;
/** The dual simplex gains most in its first pivots, so a trial need not run to the end. */
const PIVOTS_PER_TRIAL = 25;
/** Trials may take this many pivots, and this share of all others. */
const FREE_PIVOTS = 5000;
const PIVOT_SHARE = 0.5;
/** The weights in a score of tightened bounds, which only break ties, and of a column's part in conflicts. */
const INFERENCE_WEIGHT = 1e-3;
const CONFLICT_WEIGHT = 0.3;
/** Going up tends to settle more, so without an incumbent to follow, that side goes first from this fraction on. */
const UP_FIRST_FROM = 0.3;
/** A trial's score stands while its column has moved less than this. */
const SAME_VALUE = 1e-3;

export class ReliabilityBranching implements Brancher, NodeTask {
  /** Bounds tightened by each branching, kept in the manner of pseudocosts. */
  private readonly inferences: Pseudocosts;
  /** By column: the node of its last trial, the value it had, and the score of its gains. */
  private readonly triedAt: Int32Array;
  private readonly triedValue: Float64Array;
  private readonly triedScore: Float64Array;
  private spent = 0;

  /** A pseudocost is trusted after `reliability` samples. `blame` is each column's part in conflicts so far. */
  constructor(
    model: LinearModel,
    private readonly reliability: number,
    private readonly blame?: Float64Array,
  ) {
    this.inferences = new Pseudocosts(model.columnCount);
    this.triedAt = new Int32Array(model.columnCount);
    this.triedValue = new Float64Array(model.columnCount);
    this.triedScore = new Float64Array(model.columnCount);
  }

  choose(search: SearchContext): number {
    const { fractional, fractionalCount, lp } = search;
    let best = fractional[0];
    let bestScore = 0;
    for (let k = 0; k < fractionalCount; k++) {
      const score = this.score(search, fractional[k], lp.values[fractional[k]]);
      if (score <= bestScore) continue;
      best = fractional[k];
      bestScore = score;
    }
    return best;
  }

  upFirst(search: SearchContext, column: number, value: number): boolean {
    return search.best ? search.best[column] > value : value - Math.floor(value) >= UP_FIRST_FROM;
  }

  due(search: SearchContext): boolean {
    if (this.spent > FREE_PIVOTS + PIVOT_SHARE * (search.lp.pivots - this.spent)) return false;
    for (let k = 0; k < search.fractionalCount; k++) if (this.inDoubt(search, search.fractional[k])) return true;
    return false;
  }

  *run(search: SearchContext): Steps<void> {
    const { lp, domain, run } = search;
    for (let trials = 0; ; ) {
      const bound = lp.objective;
      const candidates = Array.from(search.fractional.subarray(0, search.fractionalCount), (column) => ({
        column,
        value: lp.values[column],
        score: this.score(search, column, lp.values[column]),
      })).sort((first, second) => second.score - first.score);
      let bestScore = candidates.find(({ column }) => !this.inDoubt(search, column))?.score ?? 0;
      let idle = 0;
      const mark = domain.length;
      for (const { column, value } of candidates) {
        if (!this.inDoubt(search, column)) continue;
        if (run.clock.due()) yield;
        if (run.clock.stopped || trials++ >= MOST_TRIALS || idle++ >= LOOKAHEAD) return;
        this.tryBothSides(search, column, value, bound);
        if (domain.length > mark) break;
        const score = this.score(search, column, value);
        if (score > bestScore) idle = 0;
        bestScore = Math.max(bestScore, score);
      }
      if (domain.length === mark || !search.propagate() || (yield* relaxInSlices(search)) !== "optimal") return;
    }
  }

  private inDoubt({ pseudocosts, nodes }: SearchContext, column: number): boolean {
    const samples = Math.min(pseudocosts.samples(column, DOWN), pseudocosts.samples(column, UP));
    return samples < this.reliability && this.triedAt[column] !== nodes;
  }

  private score({ pseudocosts, nodes }: SearchContext, column: number, value: number): number {
    const { inferences } = this;
    const tried = this.triedAt[column] === nodes && Math.abs(this.triedValue[column] - value) < SAME_VALUE;
    const inferred = (1 + inferences.rate(column, DOWN)) * (1 + inferences.rate(column, UP));
    const gain = tried ? this.triedScore[column] : pseudocosts.score(column, value);
    return (
      gain * (1 + INFERENCE_WEIGHT * Math.log(inferred) + CONFLICT_WEIGHT * Math.log(1 + (this.blame?.[column] ?? 0)))
    );
  }

  private tryBothSides(search: SearchContext, column: number, value: number, bound: number): void {
    const floor = Math.floor(value);
    const up = this.trial(search, column, value, UP, bound);
    const down = up === Infinity ? 0 : this.trial(search, column, value, DOWN, bound);
    if (up === Infinity) search.domain.tighten(column, -Infinity, floor);
    else if (down === Infinity) search.domain.tighten(column, floor + 1, Infinity);
    else {
      this.triedAt[column] = search.nodes;
      this.triedValue[column] = value;
      this.triedScore[column] = productScore(down, up);
      return;
    }
    if (search.depth === 0) search.run.credit("strong-branching", 1);
  }

  /** The rise of the bound on one side, or Infinity if that side holds nothing below the cutoff. */
  private trial(search: SearchContext, column: number, value: number, direction: number, bound: number): number {
    const { lp, domain } = search;
    const side = Math.floor(value) + direction;
    const before = lp.pivots;
    const mark = domain.push();
    const open = direction === UP ? domain.tighten(column, side, Infinity) : domain.tighten(column, -Infinity, side);
    const status = open && search.propagate() ? search.relax(PIVOTS_PER_TRIAL) : "infeasible";
    let gain = Infinity;
    if (status !== "infeasible") {
      gain = status === "failed" || status === "unbounded" ? 0 : Math.max(0, lp.objective - bound);
      search.pseudocosts.record(column, direction, Math.abs(side - value), gain);
      this.inferences.record(column, direction, 1, domain.length - mark - 1);
      if (status === "optimal" && search.fractionalCount === 0) search.offer(lp.values, "strong-branching");
      if (status === "cutoff" || (status === "optimal" && lp.objective >= search.cutoff)) {
        search.discard(lp.objective);
        gain = Infinity;
      }
    }
    domain.pop(mark);
    this.spent += lp.pivots - before + 1;
    return gain;
  }
}
