/**
 * A quick bound and a quick allocation, from a linear program with one row a threshold. It keeps no column of draws.
 *
 * Write a threshold's margin in scenario ω as m(ω), and let m₀ be the margin with every proportion at its worst end.
 * If m(ω) ≥ 0 outside scenarios of probability a, then E[m] − a × m₀ ≥ 0. That row is linear in the units, so the
 * program is a relaxation. For a soft threshold a is 0, and the row says that the worst miss is at least the mean one.
 *
 * Over hundreds of monitored sites the scenarios differ from their mean by about 1%. So the program's optimum, rounded,
 * nearly works: each row that it misses is tightened by the miss, and the program is solved again.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { type LinearModel, Row } from "../../lp/model.js";
import type { LpStatus } from "../../lp/relaxation.js";
import type { Sample } from "../../saa/sampling/sample.js";
import type { Goal } from "../encode.js";
import { evaluateSteps } from "../evaluate.js";
import type { Instance, ThresholdRow } from "../instance.js";
import type { Allocation, Placement } from "../problem.js";
import type { Evaluation } from "../result.js";

/** What a small solve has shown. */
export interface Probe {
  /** On the goal plus the penalties. Infinity proves that there is no allocation; −Infinity proves nothing. */
  readonly bound: number;
  /** A feasible allocation, with the evaluation that shows it. */
  readonly found?: Found;
}

export interface Found {
  readonly allocation: Allocation;
  readonly evaluation: Evaluation;
}

/** `any` asks only for some allocation. One of few units is sought, with room to spare, as that is quickest to check. */
export type Aim = Goal | "any";

export const NOTHING_KNOWN: Probe = { bound: -Infinity };

const ATTEMPTS = 6;
/** Added before rounding down. Rounding down keeps a budget; the others are tried when a rule is broken. */
const ROUNDING_OFFSETS = [1e-6, 0.5, 1 - 1e-6];
/** The next allocation misses by a little more or less than the last, so rows are tightened by more than the miss. */
const OVERSHOOT = 1.1;
/** Under a reliability, the worst scenarios need not be met, so the first attempts tighten by less. */
const UNDERSHOOT = 0.5;
const ROOM_TO_SPARE = 0.05;
const DRAWS_BETWEEN_PAUSES = 1 << 20;
/** One pivot may flip thousands of sites. */
const PIVOTS_BETWEEN_PAUSES = 1;
const MOST_PIVOTS = 2000;

/** The instance must not have differing resources. */
export function* solveOnMeans(instance: Instance, goal: Aim, sample: Sample, run: Run): Steps<Probe> {
  if (!(yield* measureAll(sample, run))) return NOTHING_KNOWN;
  const { siteCount, thresholds } = instance;
  const lp = new DenseSimplex(columnsOf(instance, goal, sample), run);
  try {
    const limits = addRows(lp, instance, sample);
    const relieve = (k: number, slack: number) => lp.setBounds(siteCount + k, slack, slack);
    if (goal === "any") {
      const hard = [...thresholds.keys()].filter((k) => thresholds[k].penalty === undefined);
      for (const k of hard) relieve(k, -ROOM_TO_SPARE * Math.abs(limits[k]));
      const found = (yield* resolve(lp, run)) === "optimal" && (yield* roundPoint(lp, 0, instance, run));
      if (found && found.evaluation.broken.length === 0) return { bound: -Infinity, found };
      for (const k of hard) relieve(k, 0);
    }
    let bound = -Infinity;
    let rounding = 0;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const status = yield* resolve(lp, run);
      if (status === "infeasible" && attempt === 0) bound = Infinity;
      if (status !== "optimal") break;
      if (attempt === 0 && goal !== "any") bound = lp.objective;
      const found = yield* roundPoint(lp, rounding, instance, run);
      const check = found.evaluation;
      if (check.broken.length === 0) return { bound, found };
      if (check.broken.some(({ field }) => field !== "reliability" && !(field in check.thresholds))) rounding++;
      const share = instance.missAllowance > 0 && attempt < ATTEMPTS / 2 ? UNDERSHOOT : OVERSHOOT;
      for (const [k, { name, penalty }] of thresholds.entries()) {
        const report = check.thresholds[name];
        if (penalty !== undefined || !report?.missProbability) continue;
        relieve(k, lp.lower[siteCount + k] - share * Math.abs(report.limit - report.value));
      }
    }
    return { bound };
  } finally {
    lp.release();
  }
}

function* roundPoint({ values }: DenseSimplex, rounding: number, instance: Instance, run: Run): Steps<Found> {
  const offset = ROUNDING_OFFSETS[rounding % ROUNDING_OFFSETS.length];
  const allocation: Placement[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    const units = Math.floor(values[site] + offset);
    if (units > 0) allocation.push({ id: instance.ids[site], units });
  }
  return { allocation, evaluation: yield* evaluateSteps(instance, allocation, run.options.kernels) };
}

function* measureAll(sample: Sample, { clock }: Run): Steps<boolean> {
  const batch = new Int32Array(Math.min(sample.siteCount, Math.ceil(DRAWS_BETWEEN_PAUSES / sample.stride)));
  for (let first = 0; first < sample.siteCount && sample.measuredCount < sample.siteCount; first += batch.length) {
    for (let k = 0; k < batch.length; k++) batch[k] = first + k;
    sample.measure(batch, Math.min(batch.length, sample.siteCount - first));
    if (clock.due()) yield;
    if (clock.stopped) return false;
  }
  return true;
}

function* resolve(lp: DenseSimplex, { clock }: Run): Steps<LpStatus> {
  for (;;) {
    const status = lp.solve(Infinity, PIVOTS_BETWEEN_PAUSES);
    if (clock.due()) yield;
    if (status !== "paused" || lp.pivots > MOST_PIVOTS || clock.stopped) return status;
  }
}

/** The sites' units, then a slack for each threshold. A hard one's is fixed, and a negative slack tightens its row. */
function columnsOf(instance: Instance, goal: Aim, { mean }: Sample): LinearModel {
  const { siteCount, thresholds, falsePositives, falseNegatives } = instance;
  const columnCount = siteCount + thresholds.length;
  const [cost, lower, upper] = [0, 0, 0].map(() => new Float64Array(columnCount));
  lower.set(instance.min);
  upper.set(instance.max);
  if (goal === "cost") cost.set(instance.cost);
  if (goal === "any") cost.fill(1, 0, siteCount);
  for (let site = 0; goal === "errors" && site < siteCount; site++) {
    const slope = falsePositives.slope[site] + falseNegatives.slope[site];
    cost[site] = falsePositives.base[site] + falseNegatives.base[site] + slope * mean[site];
  }
  for (const [k, row] of thresholds.entries()) {
    if (row.penalty === undefined) continue;
    cost[siteCount + k] = row.penalty;
    upper[siteCount + k] = greatestMiss(instance, row);
  }
  const [rowLower, rowUpper, rowValue] = [0, 0, 0].map(() => new Float64Array(0));
  const noRows = {
    rowCount: 0,
    rowLower,
    rowUpper,
    rowValue,
    rowStart: new Int32Array(1),
    rowColumn: new Int32Array(0),
  };
  return { columnCount, cost, offset: 0, lower, upper, integer: new Uint8Array(columnCount), ...noRows };
}

/** No miss exceeds a floor's limit, or the most that can be cleared. The dense simplex needs finite bounds. */
function greatestMiss({ max }: Instance, { sense, quantity, level, shareOf }: ThresholdRow): number {
  if (sense < 0) return quantity.base.reduce((sum, base, site) => sum + base * max[site], 0);
  return level * (shareOf?.base.reduce((sum, base, site) => sum + base + shareOf.slope[site], 0) ?? 1);
}

/** Returns the thresholds' limits. */
function addRows(lp: DenseSimplex, instance: Instance, { mean, low, high }: Sample): number[] {
  const { siteCount, thresholds, cost, budget, spendAll, rules } = instance;
  const row = new Row(lp.columnCount);
  const limits = thresholds.map(({ sense, quantity, level, shareOf, penalty }, k) => {
    const allowance = penalty === undefined ? instance.missAllowance : 0;
    /** The site's term of E[m] − a × m₀, divided by 1 − a, for a term base + slope × s of the margin. */
    const blend = (base: number, slope: number, site: number) =>
      base + (slope * (mean[site] - allowance * (slope > 0 ? low[site] : high[site]))) / (1 - allowance);
    const total = shareOf?.base.reduce((sum, base, i) => sum - blend(-sense * base, -sense * shareOf.slope[i], i), 0);
    row.reset(level * (total ?? sense), Infinity);
    for (let site = 0; site < siteCount; site++) {
      row.push(site, blend(sense * quantity.base[site], sense * quantity.slope[site], site));
    }
    row.push(siteCount + k, 1);
    if (allowance < 1) lp.addRow(row, "permanent");
    return row.lower;
  });
  if (budget < Infinity) {
    row.reset(spendAll ? budget : -Infinity, budget);
    for (let site = 0; site < siteCount; site++) row.push(site, cost[site]);
    lp.addRow(row, "permanent");
  }
  for (const { sites, weights, lower, upper } of rules) {
    row.reset(lower, upper);
    for (let k = 0; k < sites.length; k++) row.push(sites[k], weights[k]);
    lp.addRow(row, "permanent");
  }
  return limits;
}
