/**
 * Diving: round one fractional column, propagate, solve again, and go on until the point is integral. If a rounding
 * leaves nothing below the cutoff the other way is tried, and if that fails too the dive ends.
 *
 * The rules for choosing the column (Berthold, 2006) take turns. Dives may spend a share of the search's pivots,
 * which grows with their success.
 */
import type { Steps } from "../../base/steps.js";
import type { LinearModel } from "../../lp/model.js";
import { DOWN, UP } from "../branching/pseudocosts.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { relaxInSlices } from "../search/relax.js";
import { countLocks, type Locks } from "./locks.js";

type DivingRule =
  /** The column nearest to an integer, towards it. */
  | "fractional"
  /** The rounding that the fewest rows lock. */
  | "locks"
  /** The rounding that costs least for each row that it helps to settle. */
  | "length"
  /** The rounding that pseudocosts favour most over its opposite. */
  | "pseudocost"
  /** The column nearest to its value in the incumbent, towards it. */
  | "guided"
  /** The column nearest to its ceiling, upwards. */
  | "up";

interface DivingSettings {
  readonly rules: readonly DivingRule[];
  /** Dives at the root. */
  readonly rootDives: number;
  /** The share of all pivots that dives in the tree may take while they find nothing. */
  readonly effort: number;
}

const DEFAULTS: DivingSettings = {
  rules: ["length", "locks", "pseudocost", "guided", "up", "fractional"],
  rootDives: 3,
  effort: 0.05,
};
/** A dive may take this many pivots, or as many as the search has made. */
const LEAST_PIVOTS = 1000;
/** Dives from neighbouring nodes end in much the same place. */
const NODES_BETWEEN_DIVES = 10;
/** Dives get this many times their share while there is no solution, and as much more if they always succeed. */
const SUCCESS_BONUS = 4;
/** Added to costs, so that among those of 0 the other factors decide. */
const LEAST_COST = 1e-6;

export class Diving implements NodeTask {
  private readonly locks: Locks;
  private readonly settings: DivingSettings;
  private dives = 0;
  private successes = 0;
  private spent = 0;
  private nextNode = 0;
  /** The direction for the column last chosen. */
  private upwards = false;

  constructor(model: LinearModel, settings: Partial<DivingSettings> = {}) {
    this.locks = countLocks(model);
    this.settings = { ...DEFAULTS, ...settings };
  }

  due(search: SearchContext): boolean {
    if (search.nodes < this.nextNode || !search.run.uses("diving")) return false;
    if (search.depth === 0) return this.dives < this.settings.rootDives;
    const bonus = search.best ? 1 + (SUCCESS_BONUS * this.successes) / (this.dives + 1) : SUCCESS_BONUS;
    return this.spent <= this.settings.effort * bonus * search.lp.pivots;
  }

  *run(search: SearchContext): Steps<void> {
    const { lp, domain } = search;
    const { rules, rootDives } = this.settings;
    do {
      const start = lp.pivots;
      const best = search.bestObjective;
      const mark = domain.push();
      yield* this.dive(search, rules[this.dives++ % rules.length], start + Math.max(LEAST_PIVOTS, start - this.spent));
      domain.pop(mark);
      this.spent += lp.pivots - start + 1;
      if (search.bestObjective < best) this.successes++;
    } while (search.depth === 0 && this.dives < rootDives && (yield* relaxInSlices(search)) === "optimal");
    this.nextNode = search.nodes + NODES_BETWEEN_DIVES;
  }

  private *dive(search: SearchContext, rule: DivingRule, lastPivot: number): Steps<void> {
    const { lp, domain } = search;
    // Steps count as pivots, since an unbounded integer can be rounded for ever without one.
    for (let steps = 0; search.fractionalCount > 0; steps++) {
      const column = this.choose(search, rule);
      const floor = Math.floor(lp.values[column]);
      const mark = domain.length;
      for (let attempt = 0; ; attempt++) {
        const upwards = this.upwards === (attempt === 0);
        const open = upwards ? domain.tighten(column, floor + 1, Infinity) : domain.tighten(column, -Infinity, floor);
        const status =
          open && search.propagate() ? yield* relaxInSlices(search, lastPivot - lp.pivots - steps) : "infeasible";
        if (status === "optimal") break;
        if (attempt > 0 || (status !== "infeasible" && status !== "cutoff")) return;
        domain.undo(mark);
      }
    }
    search.offer(lp.values, "diving");
  }

  private choose(search: SearchContext, rule: DivingRule): number {
    const { lp, model, pseudocosts, best, fractional, fractionalCount } = search;
    const { down, up } = this.locks;
    let chosen = fractional[0];
    let least = Infinity;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      const value = lp.values[column];
      const fraction = value - Math.floor(value);
      // What each direction is thought to cost.
      let downCost = fraction;
      let upCost = 1 - fraction;
      if (rule === "locks") {
        downCost += down[column];
        upCost += up[column];
        // A column that one way is free to round can wait until the end.
        if (down[column] === 0 || up[column] === 0) {
          downCost = model.rowCount + fraction;
          upCost = model.rowCount + 1 - fraction;
        }
      } else if (rule === "length") {
        const cost = model.cost[column];
        const perRow = (Math.abs(cost) + LEAST_COST) / (down[column] + up[column] + 1);
        downCost = cost < 0 ? downCost * perRow : Infinity;
        upCost = cost < 0 ? Infinity : upCost * perRow;
      } else if (rule === "pseudocost") {
        const ratio =
          (downCost * (pseudocosts.rate(column, DOWN) + LEAST_COST)) /
          (upCost * (pseudocosts.rate(column, UP) + LEAST_COST));
        downCost = ratio;
        upCost = 1 / ratio;
      } else if (rule === "up" || (rule === "guided" && best && best[column] > value)) downCost = Infinity;
      else if (rule === "guided" && best) upCost = Infinity;
      if (Math.min(downCost, upCost) >= least) continue;
      least = Math.min(downCost, upCost);
      chosen = column;
      this.upwards = upCost < downCost;
    }
    return chosen;
  }
}
