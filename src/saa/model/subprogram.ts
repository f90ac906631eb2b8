/** The program over some columns of a sampled problem, the others being zero. */
import { RowList } from "../../lp/model.js";
import type { Sample } from "../sampling/sample.js";
import type { SampledProblem } from "./problem.js";
import { type Family, NONE, type SampledProgram } from "./program.js";

/** The sites among `columns` must be drawn. It keeps every row and family, in order. */
export function subprogram(
  problem: SampledProblem,
  sample: Sample,
  columns: readonly number[],
  named: boolean,
): SampledProgram {
  const count = columns.length;
  const { siteCount } = sample;
  const [cost, lower, upper, low, high] = Array.from({ length: 5 }, () => new Float64Array(count));
  const [integer, priority] = [new Uint8Array(count), new Uint8Array(count)];
  const vector = new Int32Array(count).fill(NONE);
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    cost[k] = problem.cost[column];
    lower[k] = problem.lower[column];
    upper[k] = problem.upper[column];
    integer[k] = problem.integer[column];
    priority[k] = problem.priority[column];
    if (column >= siteCount) continue;
    cost[k] += problem.costSlope[column] * sample.mean[column];
    vector[k] = sample.address[column];
    low[k] = sample.low[column];
    high[k] = sample.high[column];
  }
  const familyOver = (family: Family): Family => {
    const [base, slope] = [new Float64Array(count), new Float64Array(count)];
    for (let k = 0; k < count; k++) {
      if (columns[k] >= siteCount) continue;
      base[k] = family.sense * family.base[columns[k]];
      slope[k] = family.sense * family.slope[columns[k]];
    }
    return { ...family, base, slope, slack: columns.indexOf(family.slack) };
  };
  const columnNames = named ? columns.map((column) => problem.columnName(column)) : undefined;
  return {
    model: { columnCount: count, cost, offset: 0, lower, upper, integer, ...rowsOver(problem, columns), columnNames },
    vector,
    low,
    high,
    priority,
    families: problem.families.map(familyOver),
    probability: sample.probability,
    scenarioNumber: problem.scenarioNumber,
    missAllowance: problem.missAllowance,
  };
}

function rowsOver(problem: SampledProblem, chosen: readonly number[]) {
  const rows = new RowList();
  let position: Map<number, number> | undefined;
  for (const { columns, weights, lower, upper, name } of problem.rows) {
    if (typeof columns === "number") {
      for (let k = 0; k < chosen.length; k++) {
        const at = chosen[k] - columns;
        if (at >= 0 && at < weights.length) rows.push(k, weights[at]);
      }
    } else {
      position ??= new Map(chosen.map((column, k) => [column, k]));
      for (let at = 0; at < columns.length; at++) {
        const k = position.get(columns[at]);
        if (k !== undefined) rows.push(k, weights[at]);
      }
    }
    rows.close(lower, upper, name);
  }
  return rows.build();
}
