/**
 * The relaxation over a working set of columns, the others resting where they are. The simplex starts with no scenario row,
 * and is given those that its point violates. If too many come to bind, the first-order method weighs the scenarios
 * instead, and the simplex solves for one row a family: its scenarios added up with those weights.
 *
 * Invariant: whenever it returns a result, the screen holds prices from it, or the weights of a proof of infeasibility.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import type { Relaxation } from "../../lp/relaxation.js";
import { solveInSlices } from "../../lp/slices.js";
import { type Point, pointOf } from "../model/problem.js";
import { withResourceColumns } from "../model/resources.js";
import { Restriction } from "../model/restriction.js";
import { subprogram } from "../model/subprogram.js";
import { passWork, pivotWork, setUpWork } from "../model/work.js";
import { type RowOrigin, ScenarioRows } from "../rows/separation.js";
import { FirstOrder } from "./first-order.js";
import type { Screen } from "./screening.js";
import { heldBounds } from "./sifting.js";

export interface WorkingSolution {
  /** Undefined if the working set is infeasible. */
  readonly point: Point | undefined;
  /** The value that the prices prove for the working set alone. */
  readonly value: number;
  /** False if the point still misses some scenarios, so that the prices are not yet the best. */
  readonly optimal: boolean;
  /** Nanoseconds' worth, by count. */
  readonly work: number;
}

export interface WorkingSet {
  readonly sites: readonly number[];
  /** If given, only these sites may move, and the others are held at `point`. */
  readonly free: ReadonlySet<number> | undefined;
  /** Where the last pass ended. */
  readonly point: Point;
  /** Whether to go on from there, and from the screen's prices, by the first-order method. */
  readonly weigh: boolean;
}

/** With more tight scenario rows than this, the first-order method is the quicker, and a tree can prove little. */
const MOST_TIGHT_SCENARIOS = 64;
/** It takes over after this much work too, as rounds of rows can be many, or take hundreds of pivots each. */
const MOST_WORK = 8e7;
/** Enough for a bound within about a fiftieth of what the noise adds to it. */
const FIRST_ORDER_STEPS = 80;
const PIVOTS_PER_SLICE = 20;
/** The share by which a grade's cost may be raised. The multiples of the golden ratio have evenly spread fractions. */
const PERTURBATION = 1e-6;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Undefined if the clock stopped or the simplex failed. */
export function* solveWorkingSet(
  screen: Screen,
  { sites, free, point: start, weigh }: WorkingSet,
  run: Run,
): Steps<WorkingSolution | undefined> {
  const { problem, sample } = screen;
  const { arena } = sample;
  const mark = arena.used;
  const columns = withResourceColumns(problem, sites);
  const whole = subprogram(problem, sample, columns, run.tracer !== undefined);
  perturbGrades(whole.model.cost, sites.length);
  const [lower, upper] = free
    ? heldBounds(problem, whole.model, columns, free, start)
    : [whole.model.lower, whole.model.upper];
  // Rows and families that the working set cannot break have no price, so leaving them out changes nothing.
  const working = new Restriction(whole, lower, upper, arena);
  const rows = new ScenarioRows(working.program, arena, run);
  const origins: RowOrigin[] = [];
  const lp = rows.relaxation(origins);
  try {
    const weighed = weigh ? yield* weighScenarios(screen, working, columns, start, rows, lp, run) : undefined;
    let optimal = !weighed;
    let pivots = -1;
    let work = setUpWork(whole) + (weighed ? 2 * FIRST_ORDER_STEPS * passWork(working.program) : 0);
    const slice = () => {
      const before = lp.pivots;
      const status = lp.solve(Infinity, PIVOTS_PER_SLICE);
      work += (lp.pivots - before) * pivotWork(lp);
      if (status !== "optimal" || lp.pivots === pivots) return status;
      pivots = lp.pivots;
      const isQuick = work + rows.work < MOST_WORK && tightScenarios(lp, origins) <= MOST_TIGHT_SCENARIOS;
      optimal &&= isQuick || !run.uses("first-order");
      return (optimal ? rows.addViolated(lp, true) : rows.addBrokenRules()) > 0 ? "paused" : status;
    };
    const status = yield* solveInSlices(run.clock, slice);
    if (status !== "optimal" && status !== "infeasible") return undefined;
    const rowPrices = readPrices(screen, working, lp, origins);
    screen.reprice(rowPrices, status === "optimal" ? 1 : 0);
    const point = status === "optimal" ? pointOf(columns, working.expand(weighed ?? lp.values)) : undefined;
    return { point, value: lp.objective, optimal, work: work + rows.work };
  } finally {
    run.statistics.pivots += lp.pivots;
    lp.release();
    arena.rewind(mark);
  }
}

/**
 * A site that just pays does so with any grade, so its columns tie, and the dual simplex can pivot among them for
 * seconds. Uneven costs part them (Charnes, 1952). The screen works out what the prices prove from the true costs.
 */
function perturbGrades(cost: Float64Array, first: number): void {
  for (let k = first; k < cost.length; k++) cost[k] *= 1 + PERTURBATION * ((k * GOLDEN_RATIO) % 1);
}

/** The dense simplex reuses the places of stale rows, and knows each by its tag. The sparse one keeps them in order. */
function originOf(lp: Relaxation, index: number, origins: readonly RowOrigin[]): RowOrigin {
  return origins[lp instanceof DenseSimplex && lp.rowTag(index) > 0 ? lp.rowTag(index) - 1 : index];
}

function tightScenarios(lp: Relaxation, origins: readonly RowOrigin[]): number {
  let count = 0;
  for (let index = 0; lp.rowCount > MOST_TIGHT_SCENARIOS && index < lp.rowCount; index++) {
    if (lp.rowDual(index) !== 0 && typeof originOf(lp, index, origins) !== "number") count++;
  }
  return count;
}

/** Runs the first-order method on from the screen's prices, adds each family's weighted row, and returns its point. */
function* weighScenarios(
  screen: Screen,
  working: Restriction,
  columns: readonly number[],
  start: Point,
  rows: ScenarioRows,
  lp: Relaxation,
  run: Run,
): Steps<Float64Array | undefined> {
  const { arena } = screen.sample;
  const values = Float64Array.from(working.origin, (k) => start.get(columns[k]) ?? 0);
  const pricesOf = (name: string) => screen.prices.find(({ family }) => family.name === name);
  const totalOf = (name: string) => pricesOf(name)?.total ?? 0;
  const families = rows.margins
    .filter((margins) => margins.family.kind !== "chance")
    .filter((margins) => totalOf(margins.family.name) > 0 || margins.compute(values, 0) < 0)
    .sort((a, b) => totalOf(b.family.name) - totalOf(a.family.name));
  if (families.length === 0) return undefined;
  const method = new FirstOrder(working.program, families, arena);
  method.point.set(values);
  method.rowPrices.set(working.rowOrigin.map((row) => screen.rowPrices[row] ?? 0));
  families.forEach(({ family }, k) => {
    const first = pricesOf(family.name)?.weights ?? 0;
    method.pricesOf(k).set(arena.f64.subarray(first, first + family.limit.length));
  });
  yield* method.solve(FIRST_ORDER_STEPS, run.clock);
  run.credit("first-order", 1);
  families.forEach(({ family }, k) => void rows.addWeighted(lp, family, method.pricesOf(k)));
  return method.point;
}

/** Sums each family's priced aggregates into the screen, and returns the prices of the problem's own rows. */
function readPrices(screen: Screen, working: Restriction, lp: Relaxation, origins: readonly RowOrigin[]): number[] {
  const { f64 } = screen.sample.arena;
  const { rows, resources } = screen.problem;
  const rowPrices = new Array<number>(rows.length + (resources?.grades.length ?? 0)).fill(0);
  for (const prices of screen.prices) screen.priceMean(prices, 0);
  for (let index = 0; index < lp.rowCount; index++) {
    const dual = lp.rowDual(index);
    if (dual === 0) continue;
    const origin = originOf(lp, index, origins);
    if (typeof origin === "number") {
      const { rowLower, rowUpper } = working.program.model;
      const row = working.rowOrigin[origin];
      // The heads rows need no price, as the screen looks at each site's grades together.
      if (row < rowPrices.length && Number.isFinite((dual > 0 ? rowLower : rowUpper)[origin])) rowPrices[row] += dual;
      continue;
    }
    const { family, weights, worstWeight } = origin;
    const prices = screen.prices[screen.prices.findIndex((other) => other.family.name === family.name)];
    const price = Math.max(0, family.sense * dual);
    const add = (weight: number, scenario: number) => {
      f64[prices.weights + scenario] += price * weight;
      prices.total += price * weight;
    };
    if (typeof weights === "number") add(1, weights);
    else weights.forEach(add);
    prices.worstWeight += price * worstWeight;
    prices.slackWeight += price;
    prices.onMean = false;
  }
  return rowPrices;
}
