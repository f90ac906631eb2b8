/**
 * The mean-scenario relaxation. A solution that meets a family in every scenario meets it on average, so one mean row
 * can stand in for each family. With every draw taken as its centre, those few rows over all the sites are solved
 * without drawing anything. The result is a first set of prices, or a combination of rows that no point can meet.
 *
 * With one floor and nothing else in the way this is a continuous knapsack, which sorting solves (Dantzig, 1957): take
 * the sites in order of cost for each case detected, and the ratio of the last one needed is the floor's price. If
 * those sites break the budget, a ceiling or a supply, the simplex finds the prices instead.
 *
 * Invariant: the centres only suggest prices. What those prove is worked out by the screen, from the true draws.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { ALLOCATION_SHARE } from "../../base/tolerances.js";
import { untraced } from "../../base/trace.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { Row, RowList } from "../../lp/model.js";
import { solveInSlices } from "../../lp/slices.js";
import type { ProblemRow } from "../model/problem.js";
import { type Family, NONE } from "../model/program.js";
import { addAtEnd, smallestFirst } from "./passes.js";
import type { Screen } from "./screening.js";

export interface MeanSolution {
  /** By site: the lower, the better it is paid at the prices. */
  readonly rating: Float64Array;
  /** How many sites the relaxation uses. */
  readonly used: number;
  /** Its value at the centres, which the true bound will be near. */
  readonly value: number;
}

/** Each row costs a pass over every site at each pivot, so only the widest rules are priced here. The root has the rest. */
const MOST_RULES = 8;
/** So few rows need few pivots. More would be a sign of stalling, and any prices will do. */
const MOST_PIVOTS = 60;

/** Leaves its prices in the screen. `simplex` allows that method. Undefined if the problem is proved infeasible. */
export function* solveMeanScenario(screen: Screen, run: Run, simplex: boolean): Steps<MeanSolution | undefined> {
  const { problem, sample, centres } = screen;
  const cost = new Float64Array(problem.columnCount);
  cost.set(problem.cost.subarray(sample.siteCount), sample.siteCount);
  addAtEnd(
    cost,
    problem.resources?.costPerUnit ? 1 : levelOfUnit(screen),
    problem.cost,
    problem.costSlope,
    centres,
    centres,
  );
  const sorted = solveBySorting(screen, cost);
  if (sorted.fits || !simplex) return sorted;
  const solved = yield* untraced(run, solveBySimplex(screen, cost, run));
  if (!solved && ((yield* screen.exactBound()) ?? 0) > 0) return undefined;
  const rating = new Float64Array(sample.siteCount);
  const floors = meanFloors(screen, ({ total }) => total);
  for (let site = 0; site < rating.length; site++) {
    const own = solved ? cost[site] : 0;
    rating[site] = (own - screen.likelyWorth(site)) / (Math.abs(own) + floors[site] + Number.MIN_VALUE);
  }
  // The centres have no point, but the true draws may. The sites that came nearest to giving one are the best start.
  if (!solved) solveBySorting(screen, cost);
  return { ...sorted, used: 0, ...solved, rating };
}

/** The level that a unit brings, on average over the resources. */
function levelOfUnit({ problem: { resources } }: Screen): number {
  const grades = resources?.grades ?? [{ viability: 1, count: 1 }];
  const sum = (term: (grade: (typeof grades)[number]) => number) =>
    grades.reduce((part, grade) => part + term(grade), 0);
  return sum(({ viability, count }) => viability * count) / sum(({ count }) => count) || 1;
}

function meanLimit({ limit }: Family, { sample: { probability } }: Screen): number {
  return limit.reduce((sum, value, scenario) => sum + value * probability[scenario], 0);
}

/** By site: what a unit adds to the floors at its centre, each floor counting by its weight. */
function meanFloors(screen: Screen, weightOf: (prices: Screen["prices"][number]) => number): Float64Array {
  const gain = new Float64Array(screen.sample.siteCount);
  for (const prices of screen.prices) {
    const { sense, base, slope } = prices.family;
    const weight = sense > 0 ? weightOf(prices) * levelOfUnit(screen) : 0;
    if (weight > 0) addAtEnd(gain, weight, base, slope, screen.centres, screen.centres);
  }
  return gain;
}

/** Prices the floor with the highest limit, alone. `fits` says whether its sites meet the other wide rows too. */
function solveBySorting(screen: Screen, cost: Float64Array): MeanSolution & { fits: boolean } {
  const { problem, centres } = screen;
  const { lower, upper } = problem;
  const [leading] = screen.prices
    .filter(({ family }) => family.sense > 0)
    .sort((a, b) => meanLimit(b.family, screen) - meanLimit(a.family, screen));
  const gain = meanFloors(screen, (prices) => Number(prices === leading));
  const rating = gain.map((own, site) => (own > 0 && upper[site] > 0 ? cost[site] / own : Infinity));
  const { slack = NONE, slackScale = 1 } = leading?.family ?? {};
  const penalty = slack === NONE ? Infinity : cost[slack] / slackScale;
  const units = new Map(problem.standing.map((column) => [column, lower[column]]));
  let short = leading ? meanLimit(leading.family, screen) : 0;
  for (const [column, count] of units) short -= count * (gain[column] ?? 0);
  let price = 0;
  for (const site of short > 0 ? smallestFirst(rating) : []) {
    if (rating[site] >= penalty) break;
    const added = Math.min(upper[site] - lower[site], short / gain[site]);
    units.set(site, lower[site] + added);
    price = rating[site];
    short -= (upper[site] - lower[site]) * gain[site];
    if (short <= 0) break;
  }
  if (short > 0 && penalty < Infinity) price = penalty;
  for (const prices of screen.prices) screen.priceMean(prices, prices === leading ? price : 0);
  screen.reprice([], 1);

  const total = (coefficient: (site: number) => number) => {
    let sum = 0;
    for (const [site, count] of units) if (site < gain.length) sum += count * coefficient(site);
    return sum;
  };
  const meetsRow = (row: ProblemRow) => {
    const activity = total(coefficientsOf(row));
    return activity >= row.lower && activity <= row.upper;
  };
  const meetsFamily = (family: Family) =>
    family === leading?.family
      ? short <= 0 || penalty < Infinity
      : levelOfUnit(screen) * family.sense * total((site) => family.base[site] + family.slope[site] * centres[site]) >=
        meanLimit(family, screen);
  const fits = wideRows(screen).every(([, row]) => meetsRow(row)) && problem.families.every(meetsFamily);
  const value = total((site) => cost[site]) + (short > 0 && penalty < Infinity ? short * penalty : 0);
  return { rating, used: units.size, value, fits };
}

function coefficientsOf({ columns, weights }: ProblemRow): (site: number) => number {
  if (typeof columns === "number") return (site) => weights[site - columns] ?? 0;
  const weightOf = new Map(Array.from(columns, (site, k) => [site, weights[k]]));
  return (site) => weightOf.get(site) ?? 0;
}

/** The widest rows by their numbers, and after all of the problem's own, the supply of resources as one row. */
function wideRows({ problem: { rows, resources }, sample }: Screen): [number, ProblemRow][] {
  const wide = [...rows.entries()]
    .filter(([, { weights }]) => weights.length * 2 * MOST_RULES >= sample.siteCount)
    .sort(([, a], [, b]) => b.weights.length - a.weights.length)
    .slice(0, MOST_RULES);
  if (resources === undefined) return wide;
  const upper = resources.grades.reduce((sum, { count }) => sum + count, 0);
  const weights = new Float64Array(sample.siteCount).fill(1);
  const supply = { name: "supply", columns: 0, weights, lower: resources.placeAll ? upper : -Infinity, upper };
  return [...wide, [rows.length, supply]];
}

/** Hands the screen the prices, or the weights of the proof. Undefined in the second case. */
function* solveBySimplex(
  screen: Screen,
  cost: Float64Array,
  run: Run,
): Steps<Omit<MeanSolution, "rating"> | undefined> {
  const { problem, centres } = screen;
  const { columnCount, lower, upper, integer, resources } = problem;
  const model = { columnCount, cost, offset: 0, lower, upper, integer, limitShare: ALLOCATION_SHARE };
  const lp = new DenseSimplex({ ...model, ...new RowList().build() }, run);
  try {
    const row = new Row(columnCount);
    row.columns.set(lp.liveColumns);
    row.count = columnCount;
    const add = (least: number, most: number) => {
      row.lower = least;
      row.upper = most;
      lp.addRow(row, "permanent");
      row.values.fill(0);
    };
    const wide = wideRows(screen);
    for (const [, { columns, weights, lower: least, upper: most }] of wide) {
      if (typeof columns === "number") row.values.set(weights, columns);
      else for (let k = 0; k < columns.length; k++) row.values[columns[k]] = weights[k];
      add(least, most);
    }
    for (const family of problem.families) {
      addAtEnd(row.values, family.sense * levelOfUnit(screen), family.base, family.slope, centres, centres);
      if (family.slack !== NONE) row.values[family.slack] = family.slackScale;
      add(meanLimit(family, screen), Infinity);
    }
    const status = yield* solveInSlices(run.clock, () => lp.solve(Infinity, 1), MOST_PIVOTS);
    const rowPrices: number[] = problem.rows.map(() => 0);
    wide.forEach(([number, row], k) => {
      const price = lp.rowDual(k);
      rowPrices[number] = Number.isFinite(price > 0 ? row.lower : row.upper) ? price : 0;
    });
    for (const _ of resources?.grades.slice(1) ?? []) rowPrices.push(rowPrices[problem.rows.length]);
    screen.prices.forEach((prices, k) => void screen.priceMean(prices, Math.max(0, lp.rowDual(wide.length + k))));
    screen.reprice(rowPrices, status === "infeasible" ? 0 : 1);
    if (status === "infeasible") return undefined;
    return { used: lp.values.reduce((count, value) => count + Number(value > 0), 0), value: lp.objective };
  } finally {
    run.statistics.pivots += lp.pivots;
    lp.release();
  }
}
