/**
 * The relaxation of the whole problem, by generating both rows and columns. The simplex sees a working set of
 * columns, the others resting at zero, and the scenario rows that it has violated. Its prices then rate the
 * columns outside. While the working set is infeasible, its proof of that serves as prices instead.
 *
 * Invariant: working bound + Σ upper × min(0, reduced cost) over the columns outside is a bound on the whole
 * problem after every pass. The passes end when that sum is zero.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { DenseSimplex } from "../lp/dense/simplex.js";
import { type LinearModel, Row } from "../lp/model.js";
import type { LpStatus } from "../lp/relaxation.js";
import { Restriction } from "./restrict.js";
import { type Blend, ScenarioRows } from "./scenario-rows.js";
import type { Screen } from "./screen.js";

export interface Root {
  /** Infinity proves the problem infeasible. */
  readonly bound: number;
  /** The relaxation's optimum, if it was reached. The screen then holds its reduced costs. */
  readonly values?: Float64Array;
}

/** Up to this many sites, all are in the working set from the start. */
const FEW_SITES = 300;
/** A pass adds at most this many columns, or as many as there are already. */
const LEAST_BATCH = Number(process.env.LB ?? 96);
/** Columns that look this near to paying their cost come along, since the draws may tip them. */
const CUSHION = Number(process.env.CU ?? 0.05);
const PIVOTS_BETWEEN_PAUSES = 20;

export function* solveRoot(screen: Screen, run: Run): Steps<Root> {
  const { program, sample } = screen;
  const { lower, upper, columnCount } = program.model;
  const everything = sample.siteCount <= FEW_SITES || !run.uses("screening");
  const workingUpper = new Float64Array(columnCount);
  let batch: number[] = [];
  for (let column = everything ? 0 : sample.siteCount; column < columnCount; column++) batch.push(column);
  if (!everything) for (let site = 0; site < sample.siteCount; site++) if (lower[site] > 0) batch.push(site);
  let size = 0;
  let bound = -Infinity;
  for (;;) {
    if (!(yield* screen.draw(batch))) return { bound };
    for (const column of batch) workingUpper[column] = upper[column];
    size += batch.length;
    const pass = yield* solveWorkingSet(screen, workingUpper, run);
    if (pass === undefined) return { bound };
    const outside = (site: number) => workingUpper[site] < upper[site];
    const room = Math.max(LEAST_BATCH, size);
    batch = mostPromising(screen, workingUpper, room);
    if (batch.length === 0) {
      if (pass.values === undefined && shortfall(screen, workingUpper) > -pass.bound) return { bound: Infinity };
      const wanted = yield* screen.sharpen(0);
      if (wanted === undefined) return { bound };
      batch = wanted
        .filter(outside)
        .sort((a, b) => screen.least[a] - screen.least[b])
        .slice(0, room);
    }
    const proved = pass.bound + shortfall(screen, workingUpper);
    if (pass.values === undefined && (proved > 0 || batch.length === 0)) return { bound: Infinity };
    if (pass.values !== undefined) bound = Math.max(bound, proved);
    if (batch.length === 0) return { bound: proved, values: pass.values };
  }
}

/** The most that the columns outside the working set could lower its bound: a number up to zero. */
function shortfall(screen: Screen, workingUpper: Float64Array): number {
  const { least, sample } = screen;
  const { upper } = screen.program.model;
  let sum = 0;
  for (let site = 0; site < sample.siteCount; site++) {
    if (least[site] < 0) sum += least[site] * (upper[site] - workingUpper[site]);
  }
  return sum;
}

/** The columns outside that look to give the most for their cost; none if no column looks to pay for itself. */
function mostPromising(screen: Screen, workingUpper: Float64Array, room: number): number[] {
  const { likely, likelyCost, costWeight, sample, exact } = screen;
  const { upper } = screen.program.model;
  const sites = new Int32Array(sample.siteCount);
  const scores = new Float64Array(sample.siteCount);
  let count = 0;
  let pays = false;
  for (let site = 0; site < sample.siteCount; site++) {
    if (workingUpper[site] === upper[site] || exact[site]) continue;
    if (likely[site] >= CUSHION * costWeight * likelyCost[site]) continue;
    pays ||= likely[site] < 0;
    sites[count] = site;
    scores[count++] = likely[site] / (Math.abs(likelyCost[site]) + 1e-12);
  }
  if (!pays) return [];
  const last = count <= room ? Infinity : scores.slice(0, count).sort()[room - 1];
  const chosen: number[] = [];
  for (let k = 0; k < count && chosen.length < 2 * room; k++) if (scores[k] <= last) chosen.push(sites[k]);
  return chosen;
}

/**
 * Solves the working set and hands its prices to the screen. If it is infeasible there are no values, and the bound is
 * the margin of that proof. Undefined if the clock stopped or the simplex failed.
 */
function* solveWorkingSet(screen: Screen, upper: Float64Array, run: Run): Steps<Root | undefined> {
  const { arena } = screen.sample;
  const whole = screen.program;
  const mark = arena.used;
  // Rows and families that the working set cannot break have no price, so leaving them out changes nothing.
  const working = new Restriction(whole, whole.model.lower, upper, arena);
  const rows = new ScenarioRows(working.program, arena, run);
  const lp = new DenseSimplex(working.program.model, run);
  rows.blends = [];
  rows.addStandingRows(lp);
  try {
    let status: LpStatus;
    for (let pivots = -1; ; ) {
      status = lp.solve(Infinity, PIVOTS_BETWEEN_PAUSES);
      if (status === "optimal") {
        if (lp.pivots === pivots || rows.addViolated(lp, true) === 0) break;
        pivots = lp.pivots;
      } else if (status !== "paused") break;
      if (run.clock.due()) yield;
      if (run.clock.stopped) return undefined;
    }
    if (status !== "optimal" && status !== "infeasible") return undefined;
    passPrices(screen, working, lp, rows.blends, status === "optimal");
    if (status === "infeasible") return { bound: farkasMargin(working.program.model, lp) };
    return { bound: lp.objective, values: working.expand(lp.values) };
  } finally {
    run.statistics.pivots += lp.pivots;
    lp.release();
    arena.rewind(mark);
  }
}

function passPrices(screen: Screen, working: Restriction, lp: DenseSimplex, blends: Blend[], optimal: boolean): void {
  const { f64 } = screen.sample.arena;
  const { rowStart, rowColumn, rowValue } = screen.program.model;
  screen.costWeight = optimal ? 1 : 0;
  screen.rowWorth.fill(0);
  for (const prices of screen.prices) {
    f64.fill(0, prices.weights, prices.weights + screen.sample.stride);
    prices.total = prices.worstWeight = 0;
  }
  for (let index = 0; index < lp.rowCount; index++) {
    const dual = lp.rowDual(index);
    if (dual === 0) continue;
    if (index < working.rowOrigin.length) {
      const row = working.rowOrigin[index];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) screen.rowWorth[rowColumn[k]] += dual * rowValue[k];
      continue;
    }
    const { family, weights, worstWeight } = blends[lp.rowTag(index) - 1];
    const prices = screen.prices[screen.prices.findIndex((other) => other.family.name === family.name)];
    const price = family.sense * dual;
    const add = (weight: number, scenario: number) => {
      f64[prices.weights + scenario] += price * weight;
      prices.total += price * weight;
    };
    if (typeof weights === "number") add(1, weights);
    else weights.forEach(add);
    prices.worstWeight += price * worstWeight;
  }
  screen.bound();
  working.origin.forEach((column, own) => {
    screen.least[column] = lp.reducedCost(own);
    screen.exact[column] = 1;
  });
}

/** By how much the rows, combined as in the proof of infeasibility, miss their limit at the best point of the box. */
function farkasMargin(model: LinearModel, lp: DenseSimplex): number {
  const combined = new Float64Array(model.columnCount);
  const row = new Row(model.columnCount);
  let margin = 0;
  for (let index = 0; index < lp.rowCount; index++) {
    const weight = lp.rowDual(index);
    if (weight === 0) continue;
    lp.readRow(index, row);
    const limit = weight > 0 ? row.lower : row.upper;
    margin += weight * limit - Math.abs(weight) * 1e-7 * Math.max(1, Math.abs(limit));
    for (let k = 0; k < row.count; k++) combined[row.columns[k]] += weight * row.values[k];
  }
  return combined.reduce((sum, rate, j) => sum - rate * (rate > 0 ? model.upper[j] : model.lower[j]), margin);
}
