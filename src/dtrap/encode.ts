/**
 * An instance as a sampled program. A variant adds columns and rows, never a solver.
 *
 * Column i is the units at site i. Differing resources add the columns and rows of saa/model/resources.ts.
 * Each threshold is a family of
 * scenario rows; a penalty gives its family a slack column, and a reliability makes the hard ones a chance constraint.
 */

import type { Run } from "../base/run.js";
import { type Steps, untilStopped } from "../base/steps.js";
import { easedFloor, rowTolerance } from "../base/tolerances.js";
import type { ProblemRow, SampledProblem } from "../saa/model/problem.js";
import { type Family, greatestOf, NONE } from "../saa/model/program.js";
import { addMultiple } from "../saa/root/passes.js";
import type { Sample } from "../saa/sampling/sample.js";
import type { Instance, ThresholdRow } from "./instance.js";
import type { Layout } from "./layout.js";
import { wholesOf } from "./wholes.js";

/** What to minimise besides the penalties. */
export type Goal = "errors" | "cost" | "none";

/** Undefined if the clock stopped first. */
export function* encode(layout: Layout, sample: Sample, goal: Goal, run: Run): Steps<SampledProblem | undefined> {
  const { instance, columnCount, resources } = layout;
  const { siteCount, thresholds, falsePositives, falseNegatives, missAllowance } = instance;
  const cost = new Float64Array(columnCount);
  const costSlope = new Float64Array(siteCount);
  if (goal === "cost") cost.set(instance.cost);
  if (goal === "errors") {
    cost.set(falsePositives.base);
    costSlope.set(falsePositives.slope);
    addMultiple(cost, 0, 1, falseNegatives.base);
    addMultiple(costSlope, 0, 1, falseNegatives.slope);
  }
  const columns = layout.columns();

  const wholes = yield* untilStopped(run.clock, wholesOf(instance, sample));
  if (wholes === undefined) return undefined;
  const families: Family[] = [];
  let slack = siteCount;
  for (const [k, threshold] of thresholds.entries()) {
    const { sense, level, headroom = 0 } = threshold;
    // A ceiling's sign is turned.
    const limit = (wholes[k] ?? new Float64Array(sample.scenarioCount).fill(1)).map(
      (whole) => sense * level * whole + headroom,
    );
    const family = familyOf(instance, threshold, limit);
    if (threshold.penalty === undefined) {
      // A chance constraint that may miss every scenario says nothing.
      if (missAllowance < 1) families.push({ ...family, limit: limit.map(easedFloor) });
      continue;
    }
    // Slack is measured in units of the largest coefficient, so that its column is on the scale of the others.
    const slackScale = Math.max(1e-6, greatestOf(family.base), greatestOf(family.slope));
    const mostUnits = family.sense > 0 ? 0 : 2 * siteCount * greatestOf(instance.max);
    cost[slack] = threshold.penalty * slackScale;
    columns.upper[slack] = 1 + mostUnits + Math.max(0, greatestOf(limit)) / slackScale;
    families.push({
      ...family,
      kind: instance.shortfall === "worst" ? "every" : "expected",
      slack: slack++,
      slackScale,
    });
  }

  return {
    columnCount,
    cost,
    costSlope,
    ...columns,
    rows: rowsOf(instance),
    resources: resources && { ...resources, costPerUnit: goal === "cost" },
    families,
    scenarioNumber: instance.scenarioNumbers ?? new Int32Array(sample.scenarioCount).map((_, scenario) => scenario + 1),
    missAllowance,
    columnName: (column) => layout.columnName(column),
  };
}

function familyOf(instance: Instance, { name, sense, quantity, shareOf }: ThresholdRow, limit: Float64Array): Family {
  const tolerance = rowTolerance(shareOf ? greatestOf(limit.map((value) => -Math.abs(value))) : limit[0]);
  const kind = instance.missAllowance > 0 ? "chance" : "every";
  return { name, sense, kind, ...quantity, limit, tolerance, slack: NONE, slackScale: 0 };
}

function rowsOf({ budget, cost, spendAll, rules }: Instance): ProblemRow[] {
  const spending = { name: "budget", columns: 0, weights: cost, lower: spendAll ? budget : -Infinity, upper: budget };
  return [
    ...(budget < Infinity ? [spending] : []),
    ...rules.map(({ name, sites, weights, lower, upper }) => ({ name, columns: sites, weights, lower, upper })),
  ].map(eased);
}

/** A row with the limits that the evaluator in effect holds it to. Integer weights can only give an integer total. */
function eased({ name, columns, weights, lower, upper }: ProblemRow): ProblemRow {
  const least = easedFloor(lower);
  const most = -easedFloor(-upper);
  let whole = true;
  for (let k = 0; k < weights.length && whole; k++) whole = Number.isInteger(weights[k]);
  return {
    name,
    columns,
    weights,
    lower: whole ? Math.ceil(least) + 0 : least,
    upper: whole ? Math.floor(most) : most,
  };
}
