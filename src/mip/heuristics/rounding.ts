/**
 * Rounds the relaxation's point in a few ways and offers each result that would be the incumbent: every fractional
 * column the way that fewer rows lock, to the nearest integer, up, and down. Lazy rows have no locks to count,
 * which is what the last two are for. Each failure makes the wait before the next try longer.
 */
import type { Steps } from "../../base/steps.js";
import type { LinearModel } from "../../lp/model.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { countLocks, type Locks } from "./locks.js";

const RULES = ["locks", "nearest", "up", "down"] as const;
/** The wait grows by this factor, so a search in which rounding never works tries it only a few dozen times. */
const BACK_OFF = 1.5;

export class Rounding implements NodeTask {
  private readonly locks: Locks;
  private readonly point: Float64Array;
  private wait = 1;
  private nextNode = 0;

  constructor(model: LinearModel) {
    this.locks = countLocks(model);
    this.point = new Float64Array(model.columnCount);
  }

  due(search: SearchContext): boolean {
    return search.nodes >= this.nextNode && search.run.uses("rounding");
  }

  *run(search: SearchContext): Steps<void> {
    let found = false;
    for (const rule of RULES) {
      if (this.round(search, rule) < search.bestObjective && search.offer(this.point, "rounding")) found = true;
      if (search.run.clock.due()) yield;
    }
    this.wait = found ? 1 : this.wait * BACK_OFF;
    this.nextNode = search.nodes + this.wait;
  }

  /** Returns the rounded point's objective. */
  private round({ lp, model, fractional, fractionalCount }: SearchContext, rule: (typeof RULES)[number]): number {
    const { point, locks } = this;
    point.set(lp.values);
    let objective = lp.objective;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      const value = point[column];
      const lean =
        rule === "locks" ? locks.down[column] - locks.up[column] : rule === "up" ? 1 : rule === "down" ? -1 : 0;
      point[column] = lean > 0 ? Math.ceil(value) : lean < 0 ? Math.floor(value) : Math.round(value);
      objective += model.cost[column] * (point[column] - value);
    }
    return objective;
  }
}
