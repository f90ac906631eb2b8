/**
 * An instance as a sampled program. A variant adds columns and rows, never a solver.
 *
 * Column i is site i's level of monitoring, which is what the scenario rows and the errors see. For BIN and INT it is
 * the site's units. Differing resources add the columns and rows of layout.ts. Each threshold is a family of
 * scenario rows; a penalty gives its family a relief column, and a reliability makes the hard ones a chance constraint.
 */

import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { RowList, rowTolerance } from "../lp/model.js";
import { type Family, greatestOf, NONE } from "../saa/program.js";
import type { Sample } from "../saa/sample.js";
import type { SampledProblem } from "../saa/screen.js";
import type { Instance, Quantity, ThresholdRow } from "./instance.js";
import type { Layout } from "./layout.js";

/** What to minimise besides the penalties. */
export type Goal = "errors" | "cost" | "none";

const SITES_BETWEEN_PAUSES = 256;

/** Undefined if the clock stopped first. */
export function* encode(layout: Layout, sample: Sample, goal: Goal, run: Run): Steps<SampledProblem | undefined> {
  const { instance, columnCount, firstUnits } = layout;
  const { siteCount, thresholds, falsePositives, falseNegatives } = instance;
  const cost = new Float64Array(columnCount);
  const costSlope = new Float64Array(siteCount);
  if (goal === "cost") cost.set(instance.cost, firstUnits);
  for (let site = 0; goal === "errors" && site < siteCount; site++) {
    cost[site] = falsePositives.base[site] + falseNegatives.base[site];
    costSlope[site] = falsePositives.slope[site] + falseNegatives.slope[site];
  }
  const { lower, upper, integer, priority } = layout.columns();

  const families: Family[] = [];
  let relief = layout.firstRelief;
  for (const threshold of thresholds) {
    const limit = yield* limitsOf(threshold, sample, run);
    if (limit === undefined) return undefined;
    const family = familyOf(instance, threshold, limit, columnCount);
    if (threshold.penalty === undefined) {
      families.push(family);
      continue;
    }
    // Relief is measured in units of the largest coefficient, so that its column is on the scale of the others.
    let reliefScale = 1e-6;
    let worstMiss = greatestOf(limit);
    for (let site = 0; site < siteCount; site++) {
      const [base, top] = [family.base[site], family.base[site] + family.slope[site]];
      reliefScale = Math.max(reliefScale, Math.abs(base), Math.abs(top));
      worstMiss -= Math.min(0, base, top) * upper[site];
    }
    cost[relief] = threshold.penalty * reliefScale;
    upper[relief] = 1 + Math.max(0, worstMiss) / reliefScale;
    families.push({
      ...family,
      kind: instance.shortfall === "worst" ? "every" : "expected",
      relief: relief++,
      reliefScale,
    });
  }

  const columnNames = run.tracer && layout.columnNames();
  return {
    model: { columnCount, cost, offset: 0, lower, upper, integer, ...rowsOf(layout), columnNames },
    costSlope,
    priority,
    // A chance constraint that may miss every scenario says nothing.
    families: families.filter(({ kind }) => kind !== "chance" || instance.missAllowance < 1),
    scenarioNumber: instance.scenarioNumbers ?? new Int32Array(sample.scenarioCount).map((_, scenario) => scenario + 1),
    missAllowance: instance.missAllowance,
  };
}

function familyOf(instance: Instance, threshold: ThresholdRow, limit: Float64Array, columnCount: number): Family {
  const { name, sense, quantity } = threshold;
  const base = new Float64Array(columnCount);
  const slope = new Float64Array(columnCount);
  for (let site = 0; site < instance.siteCount; site++) {
    base[site] = sense * quantity.base[site];
    slope[site] = sense * quantity.slope[site];
  }
  const tolerance = rowTolerance(threshold.shareOf ? -greatestOf(limit.map((value) => -Math.abs(value))) : limit[0]);
  const kind = instance.missAllowance > 0 ? "chance" : "every";
  return { name, sense, kind, base, slope, limit, tolerance, relief: NONE, reliefScale: 0 };
}

/** The limit in each scenario, with a ceiling's sign turned. A share needs every site's draws, but keeps none. */
function* limitsOf({ sense, level, shareOf }: ThresholdRow, sample: Sample, run: Run): Steps<Float64Array | undefined> {
  if (shareOf === undefined) return new Float64Array(sample.scenarioCount).fill(sense * level);
  const totals = yield* totalOverSites(shareOf, sample, run);
  return totals?.map((total) => sense * level * total);
}

function* totalOverSites({ base, slope }: Quantity, sample: Sample, run: Run): Steps<Float64Array | undefined> {
  const { arena } = sample;
  const totals = arena.allocate(sample.stride);
  let constant = 0;
  for (let site = 0; site < sample.siteCount; site++) {
    constant += base[site];
    if (slope[site] !== 0) arena.vector.axpy(totals, slope[site], sample.column(site), sample.stride);
    if (site % SITES_BETWEEN_PAUSES > 0 || !run.clock.due()) continue;
    yield;
    if (run.clock.stopped) return undefined;
  }
  return arena.f64.slice(totals, totals + sample.scenarioCount).map((total) => total + constant);
}

function rowsOf(layout: Layout) {
  const { instance, firstUnits } = layout;
  const { budget, cost, spendAll, rules, siteCount } = instance;
  const rows = new RowList();
  if (budget < Infinity) {
    for (let site = 0; site < siteCount; site++) rows.push(firstUnits + site, cost[site]);
    rows.close(spendAll ? budget : -Infinity, budget, "budget");
  }
  for (const { sites, weights, lower, upper, name } of rules) {
    for (let k = 0; k < sites.length; k++) rows.push(firstUnits + sites[k], weights[k]);
    rows.close(lower, upper, name);
  }
  layout.addResourceRows(rows);
  return rows.build();
}
