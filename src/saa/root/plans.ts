/**
 * The best plan at given prices on the wide rows, which is decomposition's subproblem. Each site that pays is used in
 * full, and then the rules and the resources are settled one by one (ascent.ts). It takes a few passes over the sites.
 *
 * Invariant: the same prices and guess give the same plan. It is truly the best unless rules overlap or resources differ.
 */
import type { Resources, SampledProblem } from "../model/problem.js";
import { averageViability } from "../model/resources.js";
import { priceGrades, priceSupply, type RuleAscent } from "./ascent.js";
import { addMultiple } from "./passes.js";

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

export class Planner {
  /** The latest plan, by site. Its reduced costs are for a unit of the guess's viability. */
  readonly reduced: Float64Array;
  readonly units: Float64Array;
  readonly levels: Float64Array;
  /** By row of the problem: its price in the latest plan, if it is a rule. */
  readonly rulePrices: Float64Array;
  /** The first is the usual one, and the others are for where that is plainly wrong. */
  readonly guesses: readonly Guess[];
  /** With differing resources, by site: the part of `reduced` that goes by its level, and `reduced` before the rules. */
  private readonly perLevel: Float64Array;
  private readonly unruled: Float64Array;
  /** Its units before they had their resources. */
  private readonly wanted: Float64Array;
  private readonly list: Int32Array;
  private readonly supplyRow: number;

  /** `rows` starts with the cost. */
  constructor(
    readonly problem: SampledProblem,
    private readonly ascent: RuleAscent,
    readonly rows: readonly WideRow[],
    readonly rooms: readonly Room[],
  ) {
    const { resources } = problem;
    const { length } = rows[0].weights;
    const apartFrom = (same: Float64Array) => (resources ? new Float64Array(length) : same);
    this.reduced = new Float64Array(length);
    this.units = new Float64Array(length);
    this.perLevel = apartFrom(this.reduced);
    this.unruled = apartFrom(this.reduced);
    this.levels = apartFrom(this.units);
    this.wanted = apartFrom(this.units);
    this.list = new Int32Array(length);
    this.rulePrices = new Float64Array(problem.rows.length);
    this.supplyRow = rows.findIndex(({ isSupply }) => isSupply);
    const grades = resources?.grades ?? [];
    const isCut = this.supplyRow < 0;
    const viability = averageViability(resources);
    const extremes = grades.filter((_, grade) => grade === 0 || grade === grades.length - 1);
    this.guesses = [
      { viability, isCut },
      ...(isCut ? [] : [{ viability, isCut: true }]),
      ...extremes.map((grade) => ({ viability: grade.viability, isCut })),
    ];
  }

  planAt(prices: readonly number[], guess = this.guesses[0]): Plan {
    const { problem, rows, reduced, perLevel, units, levels, rulePrices } = this;
    const { lower, upper, resources } = problem;
    perLevel.fill(0);
    reduced.fill(0);
    rows.forEach((row, k) => {
      if (prices[k] !== 0)
        addMultiple(row.perLevel ? perLevel : reduced, 0, k === 0 ? prices[k] : -prices[k], row.weights);
    });
    if (resources) {
      addMultiple(reduced, 0, guess.viability, perLevel);
      this.unruled.set(reduced);
    }
    chooseUnits(units, reduced, resources?.placeAll && this.supplyRow < 0 ? Infinity : 0, lower, upper);
    this.ascent.price(rulePrices.fill(0), reduced, units);
    const gradePrices = resources ? this.assign(resources, guess, prices[this.supplyRow]) : [];
    const sites = this.usedSites();
    const totals = rows.map((row) => totalOver(sites, row.weights, row.perLevel ? levels : units));
    const missing = (price: number, k: number) =>
      price === 0 ? 0 : price * ((price > 0 ? rows[k].lower : rows[k].upper) - totals[k]);
    let value = prices.reduce((sum, price, k) => sum + (k === 0 ? price * totals[0] : missing(price, k)), 0);
    for (const { loss, takes } of this.rooms)
      value += Math.min(
        prices[0] * loss,
        takes.reduce((sum, taken, k) => sum + prices[k] * taken, 0),
      );
    return { prices, gradePrices, guess, totals, value, used: sites.length };
  }

  /** Gives the units their grades, takes back those that then do not pay, and returns the grades' prices. */
  private assign(resources: Resources, { viability, isCut }: Guess, masterPrice = 0): number[] {
    const { problem, perLevel, reduced, unruled, wanted, units, levels } = this;
    const { grades, placeAll } = resources;
    const sites = this.usedSites();
    wanted.set(units);
    const supplyPrice = masterPrice + (isCut ? priceSupply(problem, sites, perLevel, reduced, viability, units) : 0);
    const isNeeded = (site: number) => placeAll || problem.lower[site] > 0 || reduced[site] < unruled[site];
    const pays = (site: number, own: number) =>
      isNeeded(site) || unruled[site] + (own - viability) * perLevel[site] < 0;
    const extras = priceGrades(resources, sites, perLevel, pays, units, levels);
    this.ascent.restore(wanted, units, levels, grades[grades.length - 1].viability);
    return extras.map((extra) => Math.min(placeAll ? Infinity : 0, supplyPrice + extra));
  }

  /** The list lasts until the next call. */
  private usedSites(): Int32Array {
    const { units, list } = this;
    let count = 0;
    for (let site = 0; site < units.length; site++) {
      list[count] = site;
      count += +(units[site] > 0);
    }
    return list.subarray(0, count);
  }
}

/** Uses in full each site whose reduced cost is below `bar`. */
function chooseUnits(
  units: Float64Array,
  reduced: Float64Array,
  bar: number,
  lower: Float64Array,
  upper: Float64Array,
): void {
  for (let site = 0; site < units.length; site++)
    units[site] = lower[site] + +(reduced[site] < bar) * (upper[site] - lower[site]);
}

function totalOver(sites: Int32Array, weights: Float64Array, amounts: Float64Array): number {
  let total = 0;
  for (let k = 0; k < sites.length; k++) total += weights[sites[k]] * amounts[sites[k]];
  return total;
}
