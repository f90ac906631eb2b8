/**
 * The mean-scenario relaxation where sorting is not enough, by Dantzig and Wolfe's decomposition (1960).
 *
 * A few rows are wide: the families' means, and the budget. At given prices on those, the best plan is easy to find
 * (plans.ts). A small master program mixes the plans found so far to meet the wide rows at least cost, and its prices give
 * the next plan. While no mixture meets them, its proof of that serves as prices instead.
 *
 * Invariant: the master's value never rises, and is never below the value of a plan at its prices. It ends when they meet.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { ALLOCATION_SHARE } from "../../base/tolerances.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { RowList } from "../../lp/model.js";
import type { Point } from "../model/problem.js";
import { roundMixture } from "./mixture.js";
import type { Plan, Planner } from "./plans.js";

/** The prices need only be good enough to start from, and each turn is a pass over every site. */
const CLOSE_ENOUGH = 3e-4;
const MOST_TURNS = 40;
const MOST_PIVOTS = 200;

const refutes = ({ prices, value }: Plan) => prices[0] === 0 && value > 0;

export class Decomposition {
  /** The plans that the master last mixed. */
  private mixture: { readonly plan: Plan; readonly share: number }[] = [];

  constructor(private readonly planner: Planner) {}

  /**
   * The plan with the highest value, or one whose prices suggest that there is no point. It is the planner's latest.
   * `first` are prices to try.
   */
  *solve(first: readonly (readonly number[])[], run: Run): Steps<Plan> {
    const { planner } = this;
    const plans = first.map((prices) => planner.planAt(prices));
    let best = plans.reduce((a, b) => (b.value > a.value ? b : a));
    for (let turn = 0; turn < MOST_TURNS && !run.clock.stopped; turn++) {
      const master = this.solveMaster(plans, run);
      if (master === undefined) break;
      this.mixture = master.shares.flatMap((share, k) => (share > 0 ? [{ plan: plans[k], share }] : []));
      // No plan that is truly the best has a value above the master's. In a proof of infeasibility, above 0.
      const most = master.value < Infinity ? master.value + CLOSE_ENOUGH * Math.abs(master.value) : 0;
      let plan = planner.planAt(master.prices);
      for (const guess of planner.guesses.slice(1)) if (plan.value > most) plan = planner.planAt(master.prices, guess);
      plans.push(plan);
      if (refutes(plan)) return plan;
      if (plan.value > most) break;
      if (plan.prices[0] > 0 && plan.value > best.value) best = plan;
      if (master.value - best.value <= CLOSE_ENOUGH * Math.abs(best.value)) break;
      if (run.clock.due()) yield;
    }
    // Among tied sites one plan takes all or none, and only the mixture takes as many as are needed.
    const mixed = Math.round(this.mixture.reduce((sum, { plan, share }) => sum + share * plan.used, 0));
    return {
      ...(best === plans.at(-1) ? best : planner.planAt(best.prices, best.guess)),
      used: Math.max(best.used, mixed),
    };
  }

  /** After `solve`: a whole point near the mixture, if there is one. Its plans are found again, and so not stored. */
  roundedMixture(): Point | undefined {
    const { planner } = this;
    const { problem, rows } = planner;
    const parts = this.mixture.map(({ plan, share }) => {
      planner.planAt(plan.prices, plan.guess);
      const units = planner.units.slice();
      return { share, units, levels: problem.resources ? planner.levels.slice() : units };
    });
    return parts.length > 0 ? roundMixture(problem, parts, rows) : undefined;
  }

  /** Its value is infinite if no mixture meets the rows. Undefined if the simplex fails. */
  private solveMaster(
    plans: readonly Plan[],
    run: Run,
  ): { prices: number[]; value: number; shares: number[] } | undefined {
    const { rows, rooms } = this.planner;
    // No plan's bound is ever reached, so the rows carry all the prices.
    const cost = [...plans.map(({ totals }) => totals[0]), ...rooms.map(({ loss }) => -loss)];
    const upper = cost.map((_, k): number => (k < plans.length ? 2 : 1));
    const list = new RowList();
    rows.slice(1).forEach(({ lower, upper: most, penalty }, row) => {
      plans.forEach(({ totals }, k) => void list.push(k, totals[1 + row]));
      rooms.forEach(({ takes }, k) => void list.push(plans.length + k, -takes[1 + row]));
      // A slack's unit is the most that any plan misses by.
      const miss = Math.max(...plans.map(({ totals }) => lower - totals[1 + row]));
      if (penalty < Infinity && miss > 0) {
        list.push(cost.push(penalty * miss) - 1, miss);
        upper.push(2);
      }
      list.close(lower, most);
    });
    for (const k of plans.keys()) list.push(k, 1);
    list.close(1, 1);
    const { length } = cost;
    const columns = { cost: Float64Array.from(cost), lower: new Float64Array(length), upper: Float64Array.from(upper) };
    const model = {
      columnCount: length,
      ...columns,
      offset: rooms.reduce((sum, { loss }) => sum + loss, 0),
      integer: new Uint8Array(length),
      limitShare: ALLOCATION_SHARE,
    };
    const lp = new DenseSimplex({ ...model, ...list.build() }, run);
    const status = lp.solve(Infinity, MOST_PIVOTS);
    const prices = rows.map(({ lower, upper: most }, k) => {
      const price = k === 0 ? Number(status === "optimal") : lp.rowDual(k - 1);
      return k === 0 || Number.isFinite(price > 0 ? lower : most) ? price : 0;
    });
    const value = status === "optimal" ? lp.objective : Infinity;
    const shares = status === "optimal" ? plans.map((_, k) => lp.values[k]) : [];
    run.statistics.pivots += lp.pivots;
    lp.release();
    return status === "optimal" || status === "infeasible" ? { prices, value, shares } : undefined;
  }
}
