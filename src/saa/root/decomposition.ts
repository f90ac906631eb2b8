/**
 * The mean-scenario relaxation where sorting is not enough, by Dantzig and Wolfe's decomposition (1960).
 *
 * A few rows are wide: the families' means, and the budget. At given prices on those, the best plan is easy to find:
 * each site that pays is used in full, and rules and resources are settled one by one (ascent.ts). A small master
 * program mixes the plans found so far to meet the wide rows at least cost, and its prices give the next plan. While no
 * mixture meets them, its proof of that serves as prices instead. Each turn costs a few passes over the sites.
 *
 * Invariant: the master's value never rises, and is never below the value of a plan at its prices. It ends when they meet.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { ALLOCATION_SHARE } from "../../base/tolerances.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { RowList } from "../../lp/model.js";
import type { Point, Resources, SampledProblem } from "../model/problem.js";
import { averageViability } from "../model/resources.js";
import { priceGrades, priceSupply, type RuleAscent } from "./ascent.js";
import { roundMixture } from "./mixture.js";
import { addMultiple, dot } from "./passes.js";

/** The cost, or a row over all the sites. A soft family's row may be missed, at `penalty` a unit. */
export interface WideRow {
  readonly weights: Float64Array;
  readonly perLevel: boolean;
  readonly lower: number;
  readonly upper: number;
  readonly penalty: number;
  /** Whether it counts the resources placed. Without such a row, each plan keeps to the supply by itself. */
  readonly isSupply?: boolean;
}

/** Room to spare, which `takes` so much from each row's total. It may be given up, in whole or part, for `loss`. */
export interface Room {
  readonly takes: readonly number[];
  readonly loss: number;
}

/**
 * With differing resources the best plan is not easy to find, since a site's grade depends on what the others get. So
 * sites are chosen as if all were to have one `viability`, and may be cut down to the supply though the master prices it.
 */
interface Guess {
  readonly viability: number;
  readonly isCut: boolean;
}

/** The best plan at some prices. */
export interface Plan {
  /** The weight of the cost, which is 0 in a proof of infeasibility, and then the wide rows' prices. */
  readonly prices: readonly number[];
  readonly gradePrices: readonly number[];
  readonly guess: Guess;
  /** Its cost, and then each wide row's total. */
  readonly totals: readonly number[];
  /** The Lagrangian bound that it stands for. */
  readonly value: number;
  readonly used: number;
}

/** The prices need only be good enough to start from, and each turn is a pass over every site. */
const CLOSE_ENOUGH = 3e-4;
const MOST_TURNS = 40;
const MOST_PIVOTS = 200;

const refutes = ({ prices, value }: Plan) => prices[0] === 0 && value > 0;

export class Decomposition {
  /** By site: its reduced cost in the latest plan, for a unit of average viability. */
  readonly reduced: Float64Array;
  /** By row of the problem: its price in the latest plan, if it is a rule. */
  readonly rulePrices: Float64Array;
  private readonly perLevel: Float64Array;
  private readonly units: Float64Array;
  private readonly levels: Float64Array;
  /** The first is the usual one, and the others are tried where it is plainly wrong. */
  private readonly guesses: Guess[];
  /** The plans that the master last mixed. */
  private mixture: { readonly plan: Plan; readonly share: number }[] = [];

  /** `rows` starts with the cost. */
  constructor(
    private readonly problem: SampledProblem,
    private readonly ascent: RuleAscent,
    private readonly rows: readonly WideRow[],
    private readonly rooms: readonly Room[],
  ) {
    const { length } = rows[0].weights;
    this.reduced = new Float64Array(length);
    this.units = new Float64Array(length);
    this.perLevel = problem.resources ? new Float64Array(length) : this.reduced;
    this.levels = problem.resources ? new Float64Array(length) : this.units;
    this.rulePrices = new Float64Array(problem.rows.length);
    const grades = problem.resources?.grades ?? [];
    const isCut = grades.length > 0 && !rows.some(({ isSupply }) => isSupply);
    const viability = averageViability(problem.resources);
    const extremes = grades.filter((_, grade) => grade === 0 || grade === grades.length - 1);
    this.guesses = [
      { viability, isCut },
      ...(grades.length > 0 && !isCut ? [{ viability, isCut: true }] : []),
      ...extremes.map((grade) => ({ viability: grade.viability, isCut })),
    ];
  }

  /** The plan with the highest value, or one whose prices suggest that there is no point. `first` are prices to try. */
  *solve(first: readonly (readonly number[])[], run: Run): Steps<Plan> {
    const plans = first.map((prices) => this.planAt(prices));
    let best = plans.reduce((a, b) => (b.value > a.value ? b : a));
    for (let turn = 0; turn < MOST_TURNS && !run.clock.stopped; turn++) {
      const master = this.solveMaster(plans, run);
      if (master === undefined) break;
      this.mixture = master.shares.flatMap((share, k) => (share > 0 ? [{ plan: plans[k], share }] : []));
      // No plan that is truly the best has a value above the master's. In a proof of infeasibility, above 0.
      const most = master.value < Infinity ? master.value + CLOSE_ENOUGH * Math.abs(master.value) : 0;
      let plan = this.planAt(master.prices);
      for (const guess of this.guesses.slice(1)) if (plan.value > most) plan = this.planAt(master.prices, guess);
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
      ...(best === plans.at(-1) ? best : this.planAt(best.prices, best.guess)),
      used: Math.max(best.used, mixed),
    };
  }

  /** After `solve`: a whole point near the mixture, if there is one. Its plans are found again, and so not stored. */
  roundedMixture(): Point | undefined {
    const parts = this.mixture.map(({ plan, share }) => {
      this.planAt(plan.prices, plan.guess);
      const units = this.units.slice();
      return { share, units, levels: this.problem.resources ? this.levels.slice() : units };
    });
    return parts.length > 0 ? roundMixture(this.problem, parts, this.rows) : undefined;
  }

  private planAt(prices: readonly number[], guess = this.guesses[0]): Plan {
    const { problem, rows, reduced, perLevel, units, levels, rulePrices } = this;
    const { lower, upper, resources } = problem;
    perLevel.fill(0);
    reduced.fill(0);
    rows.forEach((row, k) => {
      if (prices[k] !== 0)
        addMultiple(row.perLevel ? perLevel : reduced, 0, k === 0 ? prices[k] : -prices[k], row.weights);
    });
    if (resources) addMultiple(reduced, 0, guess.viability, perLevel);
    rulePrices.fill(0);
    const supplyRow = rows.findIndex(({ isSupply }) => isSupply);
    const bar = resources?.placeAll && supplyRow < 0 ? Infinity : 0;
    for (let site = 0; site < units.length; site++) units[site] = (reduced[site] < bar ? upper : lower)[site];
    const unruled = resources ? reduced.slice() : reduced;
    this.ascent.price(rulePrices, reduced, units);
    const gradePrices = resources ? this.assign(resources, unruled, guess, prices[supplyRow]) : [];
    const totals = rows.map((row) => dot(row.weights, row.perLevel ? levels : units));
    const missing = (price: number, k: number) =>
      price === 0 ? 0 : price * ((price > 0 ? rows[k].lower : rows[k].upper) - totals[k]);
    let value = prices.reduce((sum, price, k) => sum + (k === 0 ? price * totals[0] : missing(price, k)), 0);
    for (const { loss, takes } of this.rooms)
      value += Math.min(
        prices[0] * loss,
        takes.reduce((sum, taken, k) => sum + prices[k] * taken, 0),
      );
    let used = 0;
    for (let site = 0; site < units.length; site++) used += +(units[site] > 0);
    return { prices, gradePrices, guess, totals, value, used };
  }

  /** Gives the units their grades, takes back those that then do not pay, and returns the grades' prices. */
  private assign(resources: Resources, unruled: Float64Array, { viability, isCut }: Guess, masterPrice = 0): number[] {
    const { problem, perLevel, reduced, units, levels } = this;
    const { grades, placeAll } = resources;
    const wanted = units.slice();
    const supplyPrice = masterPrice + (isCut ? priceSupply(problem, perLevel, reduced, viability, units) : 0);
    const pays = (site: number, own: number) =>
      placeAll ||
      problem.lower[site] > 0 ||
      reduced[site] < unruled[site] ||
      unruled[site] + (own - viability) * perLevel[site] < 0;
    const extras = priceGrades(resources, perLevel, pays, units, levels);
    this.ascent.restore(wanted, units, levels, grades[grades.length - 1].viability);
    return extras.map((extra) => Math.min(placeAll ? Infinity : 0, supplyPrice + extra));
  }

  /** Its value is infinite if no mixture meets the rows. Undefined if the simplex fails. */
  private solveMaster(
    plans: readonly Plan[],
    run: Run,
  ): { prices: number[]; value: number; shares: number[] } | undefined {
    // No plan's bound is ever reached, so the rows carry all the prices.
    const cost = [...plans.map(({ totals }) => totals[0]), ...this.rooms.map(({ loss }) => -loss)];
    const upper = cost.map((_, k): number => (k < plans.length ? 2 : 1));
    const list = new RowList();
    this.rows.slice(1).forEach(({ lower, upper: most, penalty }, row) => {
      plans.forEach(({ totals }, k) => void list.push(k, totals[1 + row]));
      this.rooms.forEach(({ takes }, k) => void list.push(plans.length + k, -takes[1 + row]));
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
      offset: this.rooms.reduce((sum, { loss }) => sum + loss, 0),
      integer: new Uint8Array(length),
      limitShare: ALLOCATION_SHARE,
    };
    const lp = new DenseSimplex({ ...model, ...list.build() }, run);
    const status = lp.solve(Infinity, MOST_PIVOTS);
    const prices = this.rows.map(({ lower, upper: most }, k) => {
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
