/**
 * The relaxation of the whole problem, by generating both rows and columns. The simplex sees a working set of
 * columns, the others resting at zero, and the scenario rows that it has violated. Its prices then rate the
 * columns outside. While the working set is infeasible, its proof of that serves as prices instead.
 *
 * Invariant: working bound + Σ upper × min(0, reduced cost) over the columns outside is a bound on the whole
 * problem after every full pass. The passes end when that sum is zero.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { type LinearModel, Row } from "../../lp/model.js";
import type { LpStatus } from "../../lp/relaxation.js";
import { type Point, pointOf } from "../model/problem.js";
import { Restriction } from "../model/restriction.js";
import { subprogram } from "../model/subprogram.js";
import { type Aggregate, ScenarioRows } from "../rows/separation.js";
import { failsOnAverage } from "./mean-scenario.js";
import type { Screen } from "./screening.js";

export interface Root {
  /** Infinity proves the problem infeasible. */
  readonly bound: number;
  /** The relaxation's optimum, if it was reached. The screen then holds its reduced costs. */
  readonly point?: Point;
  /** The final working set. */
  readonly working?: readonly number[];
}

/** Up to this many sites, all are in the working set from the start. */
const FEW_SITES = 300;
/** A pass adds at most this many columns, or as many as there are already. */
const LEAST_BATCH = 64;
/** Sites that look to pay this share of their cost come along with those that pay it all, since the draws may tip them. */
const NEARLY = 0.95;
/** Of a long list, about this many are rated to find what rating the best reach. */
const POLL = 1000;
const PIVOTS_BETWEEN_PAUSES = 20;

export function* solveRoot(screen: Screen, run: Run): Steps<Root> {
  const { problem, sample, least } = screen;
  const everything = sample.siteCount <= FEW_SITES || !run.uses("screening");
  const isWorking = new Uint8Array(problem.columnCount);
  const working: number[] = [];
  let batch = everything ? [...problem.cost.keys()] : problem.standing;
  let bound = -Infinity;
  for (let pass = 0; ; pass++) {
    if (!(yield* screen.draw(batch))) return { bound };
    for (const column of batch) {
      isWorking[column] = 1;
      working.push(column);
    }
    run.tracer?.emit({ type: "pass", variables: working.length });
    const solved = yield* solveWorkingSet(screen, working, run);
    if (solved === undefined) return { bound };
    const feasible = solved.point !== undefined;
    const room = Math.max(LEAST_BATCH, working.length);
    const suspects = screen.suspects(0);
    batch = mostPromising(screen, suspects, isWorking, feasible ? 1 : 0, room);
    if (batch.length > 0) {
      if (!feasible && pass === 1 && (yield* failsOnAverage(screen, run))) return { bound: Infinity };
      continue;
    }
    const wanted = (yield* screen.sharpen(suspects, 0))?.filter((site) => !isWorking[site] && problem.upper[site] > 0);
    if (wanted === undefined) return { bound };
    const proved = wanted.reduce((sum, site) => sum + least[site] * problem.upper[site], solved.bound);
    if (!feasible && (proved > 0 || wanted.length === 0)) return { bound: Infinity };
    if (wanted.length === 0) return { ...solved, working };
    if (feasible) bound = Math.max(bound, proved);
    batch = wanted.sort((a, b) => least[a] - least[b]).slice(0, room);
  }
}

/** About `room` sites outside that look to be paid the most for their cost; none if none looks to be paid `enough`. */
function mostPromising(
  screen: Screen,
  suspects: number[],
  isWorking: Uint8Array,
  enough: number,
  room: number,
): number[] {
  const { cost, costSlope, upper } = screen.problem;
  const { centres } = screen;
  const rating = (site: number) => {
    if (isWorking[site] || upper[site] === 0) return 0;
    const centre = centres[site];
    return screen.likelyWorth(site, centre) / (Math.abs(cost[site] + costSlope[site] * centre) + 1e-12);
  };
  const skip = Math.ceil(suspects.length / Math.max(POLL, 4 * room));
  const poll = new Float64Array(Math.floor(suspects.length / skip) || 0)
    .map((_, k) => rating(suspects[k * skip]))
    .sort();
  const bar = Math.max(NEARLY * enough, poll[poll.length - Math.ceil(room / skip)] ?? 0, Number.MIN_VALUE);
  const chosen: number[] = [];
  let pays = false;
  for (let k = 0; k < suspects.length && chosen.length < 3 * room; k++) {
    const value = rating(suspects[k]);
    if (value >= bar) chosen.push(suspects[k]);
    if (value >= bar && value > enough) pays = true;
  }
  return pays ? chosen : [];
}

/**
 * Solves the working set and hands its prices to the screen. If it is infeasible there is no point, and the bound is
 * the margin of that proof. Undefined if the clock stopped or the simplex failed.
 */
function* solveWorkingSet(screen: Screen, columns: readonly number[], run: Run): Steps<Root | undefined> {
  const { problem, sample } = screen;
  const { arena } = sample;
  const mark = arena.used;
  const whole = subprogram(problem, sample, columns, run.tracer !== undefined);
  // Rows and families that the working set cannot break have no price, so leaving them out changes nothing.
  const working = new Restriction(whole, whole.model.lower, whole.model.upper, arena);
  const rows = new ScenarioRows(working.program, arena, run);
  const lp = new DenseSimplex(working.program.model, run);
  rows.aggregates = [];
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
    screen.reprice(readPrices(screen, working, lp, rows.aggregates), status === "optimal" ? 1 : 0);
    working.origin.forEach((k, own) => {
      screen.least[columns[k]] = lp.reducedCost(own);
      screen.exact[columns[k]] = 1;
    });
    if (status === "infeasible") return { bound: farkasMargin(working.program.model, lp) };
    return { bound: lp.objective, point: pointOf(columns, working.expand(lp.values)) };
  } finally {
    run.statistics.pivots += lp.pivots;
    lp.release();
    arena.rewind(mark);
  }
}

/** Sums each family's priced aggregates into the screen, and returns the prices of the problem's own rows. */
function readPrices(screen: Screen, working: Restriction, lp: DenseSimplex, aggregates: Aggregate[]): number[] {
  const { f64 } = screen.sample.arena;
  const rowPrices = screen.problem.rows.map(() => 0);
  for (const prices of screen.prices) {
    f64.fill(0, prices.weights, prices.weights + screen.sample.stride);
    prices.total = prices.worstWeight = 0;
  }
  for (let index = 0; index < lp.rowCount; index++) {
    const dual = lp.rowDual(index);
    if (dual === 0) continue;
    if (index < working.rowOrigin.length) {
      rowPrices[working.rowOrigin[index]] = dual;
      continue;
    }
    const { family, weights, worstWeight } = aggregates[lp.rowTag(index) - 1];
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
  return rowPrices;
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
