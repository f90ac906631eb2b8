/**
 * Reliability branching (Achterberg, Koch and Martin, 2005). Pseudocosts rank the fractional columns, but a column
 * with too few samples is first tried both ways for some pivots (strong branching). A side that turns out to hold
 * nothing is removed at once. Where the bound hardly moves, the number of bounds that a branching tightens decides.
 */
import type { LinearModel } from "../lp/model.js";
import { type Brancher, CLOSE_NODE, type SearchContext, SOLVE_AGAIN } from "./plugins.js";
import { DOWN, Pseudocosts, productScore, UP } from "./pseudocosts.js";

/** Trials stop after this many in a row fail to beat the best, or after this many at one node. */
const LOOKAHEAD = 6;
const MOST_TRIALS = 30;
const PIVOTS_PER_TRIAL = 60;
/** Trials may take this many pivots, and this share of all others. */
const FREE_PIVOTS = 5000;
const PIVOT_SHARE = 0.5;
/** The weight of tightened bounds in a score, beside gains measured against the mean gain. */
const INFERENCE_WEIGHT = 1e-3;

export class ReliabilityBranching implements Brancher {
  /** Bounds tightened by each branching, kept in the manner of pseudocosts. */
  private readonly inferences: Pseudocosts;
  private readonly value: Float64Array;
  private readonly score: Float64Array;
  private readonly order: Int32Array;
  private readonly byScore = (first: number, second: number) =>
    this.score[second] - this.score[first] || first - second;
  private spent = 0;

  /** A pseudocost is trusted after `reliability` samples. */
  constructor(
    model: LinearModel,
    private readonly reliability: number,
  ) {
    this.inferences = new Pseudocosts(model.columnCount);
    this.value = new Float64Array(model.columnCount);
    this.score = new Float64Array(model.columnCount);
    this.order = new Int32Array(model.columnCount);
  }

  choose(search: SearchContext): number {
    const { lp, pseudocosts, domain, fractionalCount: count } = search;
    const { value, score, order } = this;
    const mayTry = this.spent < FREE_PIVOTS + PIVOT_SHARE * (lp.pivots - this.spent);
    let best = -1;
    let doubtful = 0;
    for (let k = 0; k < count; k++) {
      const column = search.fractional[k];
      value[column] = lp.values[column];
      score[column] = this.blend(column, pseudocosts.score(column, value[column]));
      const samples = Math.min(pseudocosts.samples(column, DOWN), pseudocosts.samples(column, UP));
      if (mayTry && samples < this.reliability) order[doubtful++] = column;
      else if (best < 0 || score[column] > score[best]) best = column;
    }
    order.subarray(0, doubtful).sort(this.byScore);
    const bound = lp.objective;
    for (let k = 0, idle = 0; k < doubtful && k < MOST_TRIALS && idle < LOOKAHEAD; k++, idle++) {
      const column = order[k];
      const down = this.trial(search, column, DOWN, bound);
      const up = this.trial(search, column, UP, bound);
      if (down === Infinity || up === Infinity) {
        const floor = Math.floor(value[column]);
        if (search.depth === 0) search.run.credit("strong-branching", 1);
        if (down === up) return CLOSE_NODE;
        const open =
          up === Infinity ? domain.tighten(column, -Infinity, floor) : domain.tighten(column, floor + 1, Infinity);
        return open ? SOLVE_AGAIN : CLOSE_NODE;
      }
      score[column] = this.blend(column, productScore(down, up));
      if (best < 0 || score[column] > score[best]) {
        best = column;
        idle = -1;
      }
      if (search.run.clock.secondsLeft === 0) break;
    }
    return best;
  }

  upFirst(search: SearchContext, column: number, value: number): boolean {
    return search.best ? search.best[column] > value : value - Math.floor(value) >= 0.3;
  }

  private blend(column: number, gainScore: number): number {
    const { inferences } = this;
    const inferred = (1 + inferences.rate(column, DOWN)) * (1 + inferences.rate(column, UP));
    return gainScore * (1 + INFERENCE_WEIGHT * Math.log(inferred));
  }

  /** The rise of the bound on one side, or Infinity if that side holds nothing below the cutoff. */
  private trial(search: SearchContext, column: number, direction: number, bound: number): number {
    const { lp, domain } = search;
    const value = this.value[column];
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
