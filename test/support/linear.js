/** Seeded linear programs, and checks of a relaxation's claims that share no code with it. */
import { expect } from "vitest";
import { Row, RowList } from "../../src/lp/model.js";

export const between = (random, least, most) => least + Math.floor(random() * (most - least + 1));

/** A row that `point` meets, often with equality, unless `slip` moves its limits. Small whole numbers make ties. */
export function randomRow(random, point, density, slip = 0) {
  const row = new Row(point.length);
  let activity = slip;
  point.forEach((value, column) => {
    const coefficient = random() < density ? between(random, -4, 4) : 0;
    row.push(column, coefficient);
    activity += coefficient * value;
  });
  const kind = between(random, 0, 6);
  if (kind < 2 || kind > 4) row.lower = activity - (kind === 6 ? 0 : between(random, 0, 3));
  if (kind >= 2) row.upper = activity + (kind === 6 ? 0 : between(random, 0, 3));
  return row;
}

/** A program with every kind of bound and row. `open` is the chance of a missing bound, `slips` of a moved row. */
export function randomProgram(random, columnCount, rowCount, { open = 0.2, slips = 0, density = 0.3 } = {}) {
  const point = Array.from({ length: columnCount }, () => between(random, -3, 3));
  const rows = new RowList();
  for (let row = 0; row < rowCount; row++) {
    rows.add(randomRow(random, point, density, random() < slips ? between(random, -20, 20) : 0));
  }
  const model = {
    ...rows.build(),
    columnCount,
    offset: between(random, -5, 5),
    cost: Float64Array.from(point, () => between(random, -3, 3)),
    lower: Float64Array.from(point, (value) => (random() < open ? -Infinity : value - between(random, 0, 3))),
    upper: Float64Array.from(point, (value) => (random() < open ? Infinity : value + between(random, 0, 3))),
    integer: new Uint8Array(columnCount),
  };
  return { model, point };
}

/** The relaxation's present rows and bounds as a model of their own. */
export function presentModel(lp, model) {
  const rows = new RowList();
  const row = new Row(model.columnCount);
  for (let index = 0; index < lp.rowCount; index++) {
    lp.readRow(index, row);
    rows.add(row);
  }
  return { ...model, ...rows.build(), lower: lp.lower.slice(), upper: lp.upper.slice() };
}

/** Weak duality: the least of cost·x that the row weights prove, and the reduced costs that they leave. */
export function dualBound(model, cost, weights) {
  const least = (rate, lower, upper) => (Math.abs(rate) < 1e-7 ? 0 : rate * (rate > 0 ? lower : upper));
  const reduced = Array.from(cost);
  let bound = 0;
  weights.forEach((weight, row) => {
    bound += least(weight, model.rowLower[row], model.rowUpper[row]);
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++) {
      reduced[model.rowColumn[k]] -= weight * model.rowValue[k];
    }
  });
  for (const [column, rate] of reduced.entries()) bound += least(rate, model.lower[column], model.upper[column]);
  return { bound, reduced };
}

/** Expects a feasible point with this objective, and returns each row's activity. */
export function expectFeasible(model, values, objective) {
  const activities = Array.from(model.rowLower, (_, row) => {
    let sum = 0;
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++)
      sum += model.rowValue[k] * values[model.rowColumn[k]];
    return sum;
  });
  const outside = (list, lower, upper) =>
    list.filter((value, k) => !(value >= lower[k] - 1e-6 && value <= upper[k] + 1e-6));
  expect(outside(activities, model.rowLower, model.rowUpper)).toEqual([]);
  expect(outside(Array.from(values), model.lower, model.upper)).toEqual([]);
  expect(values.reduce((sum, value, column) => sum + value * model.cost[column], model.offset)).toBeCloseTo(
    objective,
    6,
  );
  return activities;
}

/** Expects the relaxation's duals to prove `optimal` or `infeasible` for the model. */
export function expectCertificate(lp, model, status) {
  const duals = Array.from({ length: lp.rowCount }, (_, row) => lp.rowDual(row));
  if (status === "infeasible") {
    expect(dualBound(model, new Float64Array(model.columnCount), duals).bound).toBeGreaterThan(1e-7);
    return;
  }
  expect(status).toBe("optimal");
  const activities = expectFeasible(model, lp.values, lp.objective);
  const { bound, reduced } = dualBound(model, model.cost, duals);
  expect(bound + model.offset).toBeCloseTo(lp.objective, 4);
  expect(activities.filter((activity, row) => !(Math.abs(activity - lp.rowActivity(row)) < 1e-6))).toEqual([]);
  expect(reduced.filter((rate, column) => !(Math.abs(rate - lp.reducedCost(column)) < 1e-6))).toEqual([]);
}
