/**
 * Neighbourhood search: fix most integer columns, and give what is left to a short search of its own, a sub-MIP.
 *
 * Without a solution, columns are fixed where the relaxation has them integral (RENS: Berthold, 2014). With one, where
 * the relaxation agrees with it (RINS: Danna, Rothberg and Le Pape, 2005). The largest reduced costs go first, with
 * propagation, until a target share is fixed. The target falls when a sub-MIP proves barren and rises when it is too hard.
 */
import type { Steps } from "../../base/steps.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import { type LinearModel, modelWith } from "../../lp/model.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { Tightener } from "../propagation/bound-tightening.js";
import { relaxInSlices } from "../search/relax.js";
import { type SubMipStrategy, solveSubMip } from "./sub-mip.js";

/** The share of the unfixed integer columns to leave free: at first, at least, and at most. */
const FIRST_FREE_SHARE = 0.25;
const LEAST_FREE_SHARE = 0.02;
const MOST_FREE_SHARE = 0.7;
/** The factor by which that share grows or shrinks after a try. */
const SHARE_STEP = 1.5;
/** A fractional column may go this many steps beyond the integers around it. */
const REACH = 2;
/** At the root a success is followed up at once, this many times at most. */
const ROOT_TRIES = 3;
/** In the tree, one try in this many ignores the incumbent, to get away from it. */
const FRESH_EVERY = 3;
/** The share of the search's pivots that sub-MIPs may take while they find nothing. Steady success adds `SUCCESS_BONUS` times that. */
const EFFORT = 0.1;
const SUCCESS_BONUS = 3;
/** One sub-MIP may take this many pivots, and this share of the search's more. */
const LEAST_PIVOTS = 300;
const PIVOT_SHARE = 0.3;
/** With few integer columns the tree soon finds good solutions itself. The first try waits until columns × pivots reach this. */
const PATIENCE = 200_000;
/** Added to reduced costs, so that chance orders those of 0. */
const LEAST_REDUCED_COST = 1e-9;
/** Nearby nodes have much the same neighbourhood. */
const NODES_BETWEEN_TRIES = 50;
/** Choosing the columns to fix costs about a pivot for this many. */
const COLUMNS_PER_PIVOT = 10;

export class NeighbourhoodSearch implements NodeTask {
  private readonly firstPivot: number;
  private tightener: Tightener | undefined = undefined;
  private freeShare = FIRST_FREE_SHARE;
  private tries = 0;
  private successes = 0;
  private spent = 0;
  private nextNode = 0;

  /** `guide` stands in for the incumbent while the search has none of its own. It need not meet the rows. */
  constructor(
    model: LinearModel,
    private readonly strategyFor: SubMipStrategy,
    private readonly random: () => number,
    private readonly guide?: Float64Array,
  ) {
    this.firstPivot = PATIENCE / model.integer.reduce((count, flag) => count + flag, 0);
  }

  due(search: SearchContext): boolean {
    if (search.nodes < this.nextNode || !search.run.uses("neighbourhood")) return false;
    if (search.lp.pivots < this.firstPivot) return false;
    return this.spent <= EFFORT * (1 + (SUCCESS_BONUS * this.successes) / (this.tries + 1)) * search.lp.pivots;
  }

  *run(search: SearchContext): Steps<void> {
    for (let tries = 0; tries < (search.depth === 0 ? ROOT_TRIES : 1); tries++) {
      if (tries > 0 && (yield* relaxInSlices(search)) !== "optimal") break;
      // At the root, the first try ignores the incumbent, which is usually a poor one.
      const fresh = search.depth === 0 ? tries === 0 && !this.guide : (this.tries + 1) % FRESH_EVERY === 0;
      const improved = yield* this.searchNear(search, fresh ? undefined : (search.best ?? this.guide));
      if (!improved && !fresh) break;
    }
    this.nextNode = search.nodes + NODES_BETWEEN_TRIES;
  }

  private *searchNear(search: SearchContext, solution: Float64Array | undefined): Steps<boolean> {
    this.tries++;
    const narrowed = this.narrow(search, solution);
    if (narrowed === undefined) {
      this.spent += search.model.columnCount / COLUMNS_PER_PIVOT;
      return false;
    }
    const pivotLimit = LEAST_PIVOTS + PIVOT_SHARE * search.lp.pivots;
    const { values, finished, work } = yield* search.run.subSolve({}, (run) =>
      solveSubMip(narrowed, search, run, this.strategyFor, pivotLimit),
    );
    this.spent += work;
    const improved = values !== undefined && search.offer(values, "neighbourhood");
    if (improved) this.successes++;
    else if (finished) this.freeShare = Math.min(MOST_FREE_SHARE, this.freeShare * SHARE_STEP);
    if (!finished) this.freeShare = Math.max(LEAST_FREE_SHARE, this.freeShare / SHARE_STEP);
    return improved;
  }

  private narrow(search: SearchContext, solution: Float64Array | undefined): LinearModel | undefined {
    const { model, lp, rootLower, rootUpper } = search;
    this.tightener ??= new Tightener(model);
    const { tightener } = this;
    if (!tightener.adopt(rootLower, rootUpper)) return undefined;
    const mark = tightener.length;
    const candidates: { column: number; confidence: number }[] = [];
    let free = 0;
    for (let column = 0; column < model.columnCount; column++) {
      if (!model.integer[column] || tightener.lower(column) === tightener.upper(column)) continue;
      free++;
      if (Math.abs(lp.values[column] - (solution?.[column] ?? Math.round(lp.values[column]))) > INTEGRALITY) continue;
      const reducedCost = lp.lower[column] < lp.upper[column] ? Math.abs(lp.reducedCost(column)) : 0;
      candidates.push({ column, confidence: (reducedCost + LEAST_REDUCED_COST) * (0.5 + this.random()) });
    }
    candidates.sort((first, second) => second.confidence - first.confidence);
    let left = free;
    for (let k = 0; k < candidates.length && left > this.freeShare * free; k++) {
      const { column } = candidates[k];
      left -= this.fix(model, column, Math.round(lp.values[column]));
    }
    const lower = model.lower.map((bound, column) => (model.integer[column] ? tightener.lower(column) : bound));
    const upper = model.upper.map((bound, column) => (model.integer[column] ? tightener.upper(column) : bound));
    tightener.undo(mark);
    for (const column of search.fractional.subarray(0, search.fractionalCount)) {
      const value = lp.values[column];
      const near = solution?.[column] ?? value;
      lower[column] = Math.max(lower[column], Math.min(upper[column], Math.floor(Math.min(value, near)) - REACH));
      upper[column] = Math.min(upper[column], Math.max(lower[column], Math.ceil(Math.max(value, near)) + REACH));
    }
    return modelWith(model, { lower, upper });
  }

  /** Fixes a column unless that is a contradiction. Returns how many integer columns became fixed. */
  private fix(model: LinearModel, column: number, value: number): number {
    const tightener = this.tightener as Tightener;
    const mark = tightener.length;
    if (!tightener.narrow(column, value, value) || !tightener.propagate()) tightener.undo(mark);
    const fixed = new Set<number>();
    for (let k = mark; k < tightener.length; k++) {
      const other = tightener.trailVariable[k] >> 1;
      if (model.integer[other] && tightener.lower(other) === tightener.upper(other)) fixed.add(other);
    }
    return fixed.size;
  }
}
