/**
 * The mean-scenario relaxation. A solution that meets a family in every scenario meets it on average, so one mean row
 * can stand in for each family. With every draw taken as its centre, those rows are solved over all the sites without
 * drawing anything. The result is a first set of prices, or a combination of rows that no point can meet.
 *
 * With one floor and nothing else in the way this is a continuous knapsack, which sorting solves (Dantzig, 1957): take
 * the sites in order of cost for each case detected, and the ratio of the last one needed is the floor's price. If
 * those sites break some other row, or resources differ, decomposition.ts finds the prices instead.
 *
 * The cheapest plan presses on some limits, and may break others at no price, since tied sites cost the same whichever
 * are taken. So if its prices lead to no solution, a second plan buys room: the share by which it clears every limit.
 *
 * Invariant: the centres only suggest prices. What those prove is worked out by the screen, from the true draws.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { untraced } from "../../base/trace.js";
import type { Point } from "../model/problem.js";
import { type Family, penaltyOf } from "../model/program.js";
import { totalSupply } from "../model/resources.js";
import { Decomposition } from "./decomposition.js";
import { roundMixture } from "./mixture.js";
import { addAtEnd, addMultiple, dot, smallestFirst } from "./passes.js";
import { Planner, type Room, type WideRow } from "./plans.js";
import type { Screen } from "./screening.js";

export interface MeanSolution {
  /** By site: the lower, the better it is paid at the prices. */
  readonly rating: Float64Array;
  /** How many sites the relaxation uses. */
  readonly used: number;
  /** Its value at the centres, which the true bound will be near. Infinity if they seem to allow no point. */
  readonly value: number;
  /** A whole point near its own, if it has one. */
  plan(): Point | undefined;
}

/** The root's simplex settles this many broken rules sooner than decomposition would. */
const FEW_RULES = 8;
/** A broken row on every site counts as this many, so one on an eighth of them is enough to call for decomposition. */
const RULES_IF_WIDE = 64;
/** Besides the price that sorting finds, decomposition starts from plans at these multiples of it. */
const FIRST_MULTIPLES = [0, 1, 1.5];
/**
 * The worst scenario needs more than the mean does. So that the prices lead to a solution, decomposition tightens each
 * family by √(2 ln S) deviations, within a limit. A deviation is about this share of the root-sum-square of its sites' ranges.
 */
const DEVIATION = 0.2;
const MOST_CUSHION = 0.05;
/**
 * What a share of room is worth, as a multiple of the same share of the cost: in a cushion, and in one limit alone.
 * The last gives a price even to a limit that is not the tightest.
 */
const CUSHION_WORTH = 3;
const OWN_WORTH = 0.3;

/** Each solve leaves its prices in the screen, and gives undefined if it proves the problem infeasible. */
export class MeanScenario {
  private readonly cost: Float64Array;
  private readonly limits: number[];
  /** The floor with the highest limit. A ceiling's is negative. */
  private readonly leading: number;
  private readonly sorted: ReturnType<typeof solveBySorting>;

  constructor(
    private readonly screen: Screen,
    private readonly run: Run,
  ) {
    const { cost, costSlope, families } = screen.problem;
    const limits = families.map(({ limit }) => dot(limit, screen.sample.probability));
    this.cost = atCentres(screen, 1, cost, costSlope);
    this.limits = limits;
    this.leading = limits.indexOf(Math.max(...limits.filter((_, k) => families[k].sense > 0)));
    this.sorted = solveBySorting(screen, this.cost, this.leading, limits[this.leading] ?? 0);
  }

  /** The cheapest plan. `thorough` allows decomposition. */
  *solve(thorough: boolean): Steps<MeanSolution | undefined> {
    const { screen, limits, leading, sorted } = this;
    const { resources } = screen.problem;
    if (!thorough || (sorted.value < Infinity && !resources && meetsTheRest(screen, sorted.units, leading, limits)))
      return this.priceBySorting();
    const rows = this.wideRows();
    const cushions = this.cushions().map((cushion, k) => {
      const share = Math.min(MOST_CUSHION, cushion / Math.abs(limits[k]) || 0);
      const takes = rows.map((_, row) => (row === 1 + k ? share * Math.abs(limits[k]) : 0));
      return { takes, loss: CUSHION_WORTH * share * sizeOf(sorted.value) };
    });
    return yield* this.decompose(rows, cushions);
  }

  /** A plan that buys room in all the limits at once, at so much `worth`. `cheapest` is the value of the cheapest. */
  solveForRoom(cheapest: number, worth: number): Steps<MeanSolution | undefined> {
    const rows = this.wideRows();
    // A soft family needs no room, and what must all be spent can have none.
    const takes = rows.map(({ lower, upper, penalty }) =>
      penalty < Infinity || lower === upper ? 0 : upper < Infinity ? -upper : Math.abs(lower),
    );
    const size = sizeOf(cheapest < Infinity ? cheapest : this.sorted.value);
    const alone = (row: number) => takes.map((own, k) => (k === row ? own : 0));
    return this.decompose(rows, [
      { takes, loss: worth * size },
      ...takes.flatMap((own, row) => (own === 0 ? [] : [{ takes: alone(row), loss: OWN_WORTH * size }])),
    ]);
  }

  /** By family: about how far its worst scenario lies below its mean. */
  cushions(): number[] {
    const { screen, sorted } = this;
    const reach = DEVIATION * Math.sqrt(2 * Math.log(screen.sample.scenarioCount));
    return screen.problem.families.map((family) => reach * rangeOf(screen, family, sorted.units));
  }

  private priceBySorting(): MeanSolution {
    const { screen, leading, sorted } = this;
    screen.prices.forEach((prices, k) => void screen.priceMean(prices, k === leading ? sorted.price : 0));
    screen.reprice([], 1);
    const plan = () => {
      const units = new Float64Array(this.cost.length);
      for (const [site, count] of sorted.units) units[site] = count;
      return roundMixture(screen.problem, [{ share: 1, units, levels: units }], []);
    };
    return { ...sorted, plan };
  }

  /** The cost, the families' means, and the problem's own rows over all the sites. */
  private wideRows(): WideRow[] {
    const { screen, cost, limits } = this;
    const { problem } = screen;
    const { resources } = problem;
    const wide = problem.rows.filter(({ columns }) => typeof columns === "number");
    const rows: WideRow[] = [
      { weights: cost, perLevel: !resources?.costPerUnit, lower: 0, upper: 0, penalty: 0 },
      ...problem.families.map((family, k) => ({
        weights: atCentres(screen, family.sense, family.base, family.slope),
        perLevel: true,
        lower: limits[k],
        upper: Infinity,
        penalty: penaltyOf(family, problem.cost),
      })),
      ...wide.map((row) => ({ ...row, perLevel: false, penalty: Infinity })),
    ];
    if (!resources || wide.length === problem.rows.length) return rows;
    // Rules and the supply would each undo what the other chose, so with both the master prices the supply.
    const upper = totalSupply(resources);
    const lower = resources.placeAll ? upper : -Infinity;
    const weights = new Float64Array(cost.length).fill(1);
    return [...rows, { weights, perLevel: false, lower, upper, penalty: Infinity, isSupply: true }];
  }

  private *decompose(rows: readonly WideRow[], rooms: readonly Room[]): Steps<MeanSolution | undefined> {
    const { screen, run, leading, sorted } = this;
    const { problem } = screen;
    const planner = new Planner(problem, screen.ascent, rows, rooms);
    const method = new Decomposition(planner);
    const startAt = (multiple: number) =>
      rows.map((row, k) => (k === 0 ? 1 : k === 1 + leading ? Math.min(row.penalty, multiple * sorted.price) : 0));
    const plan = yield* untraced(run, method.solve(FIRST_MULTIPLES.map(startAt), run));
    const [costWeight, ...prices] = plan.prices;
    for (const own of screen.prices) screen.priceMean(own, prices.shift() ?? 0);
    const rowPrices = problem.rows.map(({ columns }, row) =>
      typeof columns === "number" ? (prices.shift() ?? 0) : planner.rulePrices[row],
    );
    screen.reprice([...rowPrices, ...plan.gradePrices], costWeight);
    if (costWeight === 0 && ((yield* screen.exactBound()) ?? 0) > 0) return undefined;

    // A reduced cost counts against the size of the terms that make it up, so that small sites and large compare.
    const size = new Float64Array(this.cost.length).fill(Number.MIN_VALUE);
    rows.forEach((row, k) => {
      if (k === 0 || (row.perLevel && row.lower > 0)) addMultiple(size, 0, plan.prices[k], row.weights);
    });
    // The price that is left, if any, is the supply's, which the reduced costs already have.
    const charge = (plan.gradePrices[plan.gradePrices.length >> 1] ?? 0) - (prices.shift() ?? 0);
    const rating = size.map((own, site) =>
      problem.upper[site] > 0 ? Math.min(Number.MAX_VALUE, (planner.reduced[site] - charge) / own) : Infinity,
    );
    // If the centres have no point, the true draws still may. The sites that came nearest to giving one are the best start.
    if (costWeight === 0) this.priceBySorting();
    const used = Math.min(
      costWeight === 0 ? Math.max(plan.used, sorted.used) : plan.used,
      totalSupply(problem.resources) || Infinity,
    );
    return { rating, used, value: costWeight === 0 ? Infinity : plan.value, plan: () => method.roundedMixture() };
  }
}

/** A value as a scale for others, even if it is none. */
function sizeOf(value: number): number {
  return (value < Infinity && Math.abs(value)) || 1;
}

function atCentres({ centres }: Screen, factor: number, base: Float64Array, slope: Float64Array): Float64Array {
  const values = new Float64Array(slope.length);
  addAtEnd(values, factor, base, slope, centres, centres);
  return values;
}

function rangeOf({ sample: { low, high } }: Screen, { slope }: Family, units: ReadonlyMap<number, number>): number {
  let squares = 0;
  for (const [site, count] of units) squares += (count * slope[site] * (high[site] - low[site])) ** 2;
  return Math.sqrt(squares);
}

/** The continuous knapsack of one floor alone, with the units at each site that it uses. */
function solveBySorting(screen: Screen, cost: Float64Array, leading: number, limit: number) {
  const { lower, upper, standing, families } = screen.problem;
  const family = families[leading] as Family | undefined;
  const gain = family ? atCentres(screen, 1, family.base, family.slope) : new Float64Array(cost.length);
  const penalty = family ? penaltyOf(family, screen.problem.cost) : 0;
  const rating = new Float64Array(cost.length);
  for (let site = 0; site < rating.length; site++)
    rating[site] = gain[site] > 0 && upper[site] > 0 ? cost[site] / gain[site] : Infinity;
  const units = new Map(standing.filter((column) => column < cost.length).map((site) => [site, lower[site]]));
  let [short, price, value] = [limit, 0, 0];
  for (const [site, count] of units) short -= count * gain[site];
  for (const site of short > 0 ? smallestFirst(rating) : []) {
    if (rating[site] >= penalty) break;
    units.set(site, Math.min(upper[site], lower[site] + short / gain[site]));
    price = rating[site];
    short -= (upper[site] - lower[site]) * gain[site];
    if (short <= 0) break;
  }
  for (const [site, count] of units) value += count * cost[site];
  if (short > 0) value += short * penalty;
  return { rating, used: units.size, value, units, price: short > 0 && penalty < Infinity ? penalty : price };
}

/** Whether these units meet the budget, the other families on average, and all but a few rules. */
function meetsTheRest(
  screen: Screen,
  units: ReadonlyMap<number, number>,
  leading: number,
  limits: readonly number[],
): boolean {
  const { rows, families } = screen.problem;
  const total = (coefficient: (site: number) => number) => {
    let sum = 0;
    for (const [site, count] of units) sum += count * coefficient(site);
    return sum;
  };
  let broken = 0;
  for (const { columns, weights, lower, upper } of rows) {
    const isWide = typeof columns === "number";
    const activity = isWide
      ? total((site) => weights[site - columns])
      : weights.reduce((sum, weight, k) => sum + weight * (units.get(columns[k]) ?? 0), 0);
    // A rule on a large part of the sites moves the prices as much as the budget does.
    if (activity < lower || activity > upper)
      broken += Math.max(1, (RULES_IF_WIDE * weights.length) / screen.centres.length);
  }
  const meets = ({ sense, base, slope }: Family, k: number) =>
    k === leading || sense * total((site) => base[site] + slope[site] * screen.centres[site]) >= limits[k];
  return broken <= FEW_RULES && families.every(meets);
}
