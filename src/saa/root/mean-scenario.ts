/**
 * The mean-scenario relaxation. A solution that meets a family in every scenario meets it on average, so one mean row
 * can stand in for each family. With every draw taken as its centre, those rows are solved over all the sites without
 * drawing anything. The result is a first set of prices, or a combination of rows that no point can meet.
 *
 * With one floor and nothing else in the way this is a continuous knapsack, which sorting solves (Dantzig, 1957): take
 * the sites in order of cost for each case detected, and the ratio of the last one needed is the floor's price. If
 * those sites break some other row, or resources differ, decomposition.ts finds the prices instead.
 *
 * Invariant: the centres only suggest prices. What those prove is worked out by the screen, from the true draws.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { untraced } from "../../base/trace.js";
import { type Family, penaltyOf } from "../model/program.js";
import { Decomposition, type WideRow } from "./decomposition.js";
import { addAtEnd, addMultiple, smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";

export interface MeanSolution {
  /** By site: the lower, the better it is paid at the prices. */
  readonly rating: Float64Array;
  /** How many sites the relaxation uses. */
  readonly used: number;
  /** Its value at the centres, which the true bound will be near. Infinity if they seem to allow no point. */
  readonly value: number;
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

/** Leaves its prices in the screen. `thorough` allows decomposition. Undefined if the problem is proved infeasible. */
export function* solveMeanScenario(screen: Screen, run: Run, thorough: boolean): Steps<MeanSolution | undefined> {
  const { problem } = screen;
  const cost = atCentres(screen, 1, problem.cost, problem.costSlope);
  const limits = problem.families.map((family) => meanLimit(screen, family));
  // The floor with the highest limit. A ceiling's is negative.
  const leading = limits.indexOf(Math.max(...limits.filter((_, k) => problem.families[k].sense > 0)));
  const sorted = solveBySorting(screen, cost, leading, limits[leading] ?? 0);
  const withSortedPrice = () => {
    screen.prices.forEach((prices, k) => void screen.priceMean(prices, k === leading ? sorted.price : 0));
    screen.reprice([], 1);
    return sorted;
  };
  if (
    !thorough ||
    (sorted.value < Infinity && !problem.resources && meetsTheRest(screen, sorted.units, leading, limits))
  )
    return withSortedPrice();

  const wide = [...problem.rows.keys()].filter((row) => typeof problem.rows[row].columns === "number");
  const cushion = DEVIATION * Math.sqrt(2 * Math.log(screen.sample.scenarioCount));
  const rows: WideRow[] = [
    { weights: cost, perLevel: !problem.resources?.costPerUnit, lower: 0, upper: 0, penalty: 0 },
    ...problem.families.map((family, k) => ({
      weights: atCentres(screen, family.sense, family.base, family.slope),
      perLevel: true,
      lower: limits[k] + Math.min(MOST_CUSHION * Math.abs(limits[k]), cushion * rangeOf(screen, family, sorted.units)),
      upper: Infinity,
      penalty: penaltyOf(family, screen.problem.cost),
    })),
    ...wide.map((row) => ({ ...problem.rows[row], perLevel: false, penalty: Infinity })),
  ];
  const method = new Decomposition(problem, rows);
  const startAt = (multiple: number) =>
    rows.map((row, k) => (k === 0 ? 1 : k === 1 + leading ? Math.min(row.penalty, multiple * sorted.price) : 0));
  const plan = yield* untraced(run, method.solve(FIRST_MULTIPLES.map(startAt), run));
  const [costWeight, ...prices] = plan.prices;
  const rowPrices = [...plan.rulePrices, ...plan.gradePrices];
  wide.forEach((row, k) => {
    rowPrices[row] = prices[limits.length + k];
  });
  screen.prices.forEach((own, k) => void screen.priceMean(own, prices[k]));
  screen.reprice(rowPrices, costWeight);
  if (costWeight === 0 && ((yield* screen.exactBound()) ?? 0) > 0) return undefined;

  // A reduced cost counts against the size of the terms that make it up, so that small sites and large compare.
  const size = new Float64Array(cost.length).fill(Number.MIN_VALUE);
  rows.forEach((row, k) => {
    if (k === 0 || (row.perLevel && row.lower > 0)) addMultiple(size, 0, plan.prices[k], row.weights);
  });
  const charge = plan.gradePrices[plan.gradePrices.length >> 1] ?? 0;
  const rating = size.map((own, site) =>
    problem.upper[site] > 0 ? Math.min(Number.MAX_VALUE, (method.reduced[site] - charge) / own) : Infinity,
  );
  // If the centres have no point, the true draws still may. The sites that came nearest to giving one are the best start.
  if (costWeight === 0) withSortedPrice();
  return { rating, used: plan.used, value: costWeight === 0 ? Infinity : plan.value };
}

function atCentres({ centres }: Screen, factor: number, base: Float64Array, slope: Float64Array): Float64Array {
  const values = new Float64Array(slope.length);
  addAtEnd(values, factor, base, slope, centres, centres);
  return values;
}

function meanLimit({ sample: { probability } }: Screen, { limit }: Family): number {
  return limit.reduce((sum, value, scenario) => sum + value * probability[scenario], 0);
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
