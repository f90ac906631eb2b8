/** The program over some columns of a sampled problem, the others being zero. */
import { ALLOCATION_SHARE } from "../../base/tolerances.js";
import { RowList } from "../../lp/model.js";
import type { Sample } from "../sampling/sample.js";
import type { ProblemRow, SampledProblem } from "./problem.js";
import { type Family, NONE, type SampledProgram } from "./program.js";
import { placeOf, resourceRows } from "./resources.js";

/**
 * The sites among `columns` must be drawn, and have their resources' columns there too (see `withResourceColumns`).
 * It keeps every row and family, in order, and the resources' rows come last.
 */
export function subprogram(
  problem: SampledProblem,
  sample: Sample,
  columns: readonly number[],
  named: boolean,
): SampledProgram {
  const count = columns.length;
  const { resources } = problem;
  const [cost, lower, upper, low, high] = Array.from({ length: 5 }, () => new Float64Array(count));
  const integer = new Uint8Array(count);
  const [vector, siteOf, gradeOf] = Array.from({ length: 3 }, () => new Int32Array(count).fill(NONE));
  /** By column: what a unit adds to its site's level. */
  const worth = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    if (column < problem.columnCount) {
      lower[k] = problem.lower[column];
      upper[k] = problem.upper[column];
      integer[k] = problem.integer[column];
      if (integer[k]) siteOf[k] = column;
      else cost[k] = problem.cost[column];
      if (integer[k] && !resources) worth[k] = 1;
    } else if (resources) {
      const { site, grade } = placeOf(problem, column);
      siteOf[k] = site;
      gradeOf[k] = grade;
      integer[k] = 1;
      upper[k] = Math.min(resources.grades[grade].count, problem.upper[site]);
      worth[k] = resources.grades[grade].viability;
    }
    if (worth[k] === 0) continue;
    const site = siteOf[k];
    cost[k] =
      (resources?.costPerUnit ? 1 : worth[k]) * (problem.cost[site] + problem.costSlope[site] * sample.mean[site]);
    vector[k] = sample.address[site];
    low[k] = sample.low[site];
    high[k] = sample.high[site];
  }
  const familyOver = (family: Family): Family => {
    const [base, slope] = [new Float64Array(count), new Float64Array(count)];
    for (let k = 0; k < count; k++) {
      if (worth[k] === 0) continue;
      base[k] = worth[k] * family.sense * family.base[siteOf[k]];
      slope[k] = worth[k] * family.sense * family.slope[siteOf[k]];
    }
    return { ...family, base, slope, slack: columns.indexOf(family.slack) };
  };
  const sites = resources ? columns.filter((column) => column < sample.siteCount) : [];
  const rows = rowsOver([...problem.rows, ...resourceRows(problem, sites)], columns);
  const columnNames = named ? columns.map((column) => problem.columnName(column)) : undefined;
  const limitShare = ALLOCATION_SHARE;
  return {
    model: { columnCount: count, cost, offset: 0, lower, upper, integer, ...rows, limitShare, columnNames },
    vector,
    low,
    high,
    assignment: resources && {
      site: siteOf,
      grade: gradeOf,
      viability: resources.grades.map(({ viability }) => viability),
      firstHeadsRow: rows.rowCount - sites.length,
    },
    families: problem.families.map(familyOver),
    probability: sample.probability,
    scenarioNumber: problem.scenarioNumber,
    missAllowance: problem.missAllowance,
  };
}

function rowsOver(problemRows: readonly ProblemRow[], chosen: readonly number[]) {
  const rows = new RowList();
  let position: Int32Array | undefined;
  for (const { columns, weights, lower, upper, name } of problemRows) {
    if (typeof columns === "number") {
      for (let k = 0; k < chosen.length; k++) {
        const at = chosen[k] - columns;
        if (at >= 0 && at < weights.length) rows.push(k, weights[at]);
      }
    } else {
      position ??= positions(chosen);
      for (let at = 0; at < columns.length; at++) {
        const k = columns[at] < position.length ? position[columns[at]] : NONE;
        if (k !== NONE) rows.push(k, weights[at]);
      }
    }
    rows.close(lower, upper, name);
  }
  return rows.build();
}

/** By column of the problem, up to the last that is chosen: where it is among them. */
function positions(chosen: readonly number[]): Int32Array {
  const position = new Int32Array(chosen.reduce((end, column) => Math.max(end, column + 1), 0)).fill(NONE);
  for (let k = 0; k < chosen.length; k++) position[chosen[k]] = k;
  return position;
}
