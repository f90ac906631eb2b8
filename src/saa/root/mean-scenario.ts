/**
 * A quick proof of infeasibility. Any solution meets each hard family on average over the scenarios. With every draw
 * taken as its centre, those few mean rows over all the sites are solved without drawing anything. If they have no
 * point, the combination of rows that shows it is then checked against the true draws, through the screen.
 *
 * The centres only suggest the combination. Invariant: the proof is accepted only if, with exact or understated reduced
 * costs, the combined row is broken at the best point of the box.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { Row, RowList, rowTolerance } from "../../lp/model.js";
import { greatestOf, NONE } from "../model/program.js";
import { PROBABILITY_TOLERANCE } from "../sampling/source.js";
import { addAtEnd } from "./passes.js";
import type { Screen } from "./screening.js";

/** With more rows than this, the dense relaxation of a whole fleet is no short cut. */
const MOST_ROWS = 12;
const MOST_PIVOTS = 50;

/** It leaves the screen with other prices than it had, if it gets as far as checking. */
export function* failsOnAverage(screen: Screen, run: Run): Steps<boolean> {
  const { problem, sample, least } = screen;
  const weights = problem.rows.length <= MOST_ROWS ? yield* suggestCombination(screen, run) : undefined;
  if (weights === undefined) return false;
  let margin = 0;
  problem.rows.forEach(({ lower, upper }, row) => {
    const limit = weights[row] > 0 ? lower : upper;
    if (weights[row] !== 0) margin += weights[row] * limit - Math.abs(weights[row]) * rowTolerance(limit);
  });
  screen.prices.forEach((prices, k) => {
    const { limit, tolerance, kind } = prices.family;
    const weight = weights[problem.rows.length + k];
    prices.total = weight;
    prices.worstWeight = kind === "chance" ? weight * (problem.missAllowance + PROBABILITY_TOLERANCE) : 0;
    sample.arena.f64.set(
      sample.probability.map((probability) => weight * probability),
      prices.weights,
    );
    margin += weight * (meanOf(limit, sample.probability) - tolerance) - prices.worstWeight * greatestOf(limit);
  });
  screen.reprice(weights, 0);
  const helpful = yield* screen.sharpen(screen.suspects(0), 0);
  if (helpful === undefined) return false;
  for (const site of helpful) margin += least[site] * problem.upper[site];
  for (const column of problem.standing) {
    if (least[column] > 0) margin += least[column] * problem.lower[column];
    else if (column >= sample.siteCount) margin += least[column] * problem.upper[column];
  }
  return margin > 0;
}

function meanOf(values: Float64Array, probability: Float64Array): number {
  return values.reduce((sum, value, scenario) => sum + value * probability[scenario], 0);
}

/** The weights of the problem's rows and then its families in a proof that the centres are infeasible, if there is one. */
function* suggestCombination({ problem, sample, centres }: Screen, run: Run): Steps<number[] | undefined> {
  const { columnCount, cost, lower, upper, integer } = problem;
  const lp = new DenseSimplex({ columnCount, cost, offset: 0, lower, upper, integer, ...new RowList().build() }, run);
  const row = new Row(columnCount);
  row.columns.set(lp.liveColumns);
  row.count = columnCount;
  const add = (name: string, least: number, most: number) => {
    Object.assign(row, { name, lower: least, upper: most });
    lp.addRow(row, "permanent");
    row.values.fill(0);
  };
  for (const { name, columns, weights, lower: least, upper: most } of problem.rows) {
    if (typeof columns === "number") row.values.set(weights, columns);
    else for (let k = 0; k < columns.length; k++) row.values[columns[k]] = weights[k];
    add(name, least, most);
  }
  for (const { name, sense, slack, base, slope, limit } of problem.families) {
    if (slack === NONE) addAtEnd(row.values, sense, base, slope, centres, centres);
    add(`${name} (mean)`, slack === NONE ? meanOf(limit, sample.probability) : -Infinity, Infinity);
  }
  let status = lp.solve(Infinity, 0);
  while (status === "paused" && lp.pivots < MOST_PIVOTS && !run.clock.stopped) {
    if (run.clock.due()) yield;
    status = lp.solve(Infinity, 1);
  }
  const weights = Array.from({ length: lp.rowCount }, (_, index) => lp.rowDual(index));
  run.statistics.pivots += lp.pivots;
  lp.release();
  return status === "infeasible" ? weights : undefined;
}
