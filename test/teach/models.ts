/** Seeded small models of every shape and status, as a class would write them. */
import { readFileSync } from "node:fs";
import seedrandom from "seedrandom";
import { Model, readLp } from "../../src/index.js";

export const lesson = (name) => readLp(readFileSync(`fixtures/teach/${name}.lp`, "utf8"));

/** With `integers`, most variables are integer. With `boxed`, every variable has two bounds, a few apart. */
export function smallModel(seed, { integers = false, boxed = false } = {}) {
  const random = seedrandom.alea(`small ${seed}`);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const number = (most) => (random() < 0.25 ? between(-10 * most, 10 * most) / 10 : between(-most, most));
  const model = new Model();
  const names = ["x", "y", "s1", "z", "u"].slice(0, between(1, 5));
  const binary = integers && random() < 0.3;
  const hidden = names.map((name) => {
    const lower = binary || random() < 0.6 ? 0 : between(-3, 2);
    const upper = binary ? 1 : lower + between(0, 4);
    const open = (share) => !boxed && !binary && random() < share;
    model.addVariable(name, {
      type: integers && (boxed || random() < 0.75) ? "integer" : "continuous",
      lower: open(0.25) ? -Infinity : lower,
      upper: open(0.65) ? Infinity : upper,
    });
    return between(lower, upper);
  });
  let coefficients = [];
  for (let row = 1, rows = between(0, 5); row <= rows; row++) {
    const repeats = row > 1 && random() < 0.12;
    coefficients = names.map((_, j) => (repeats ? -2 * coefficients[j] : random() < 0.2 ? 0 : number(7)));
    const reached = Math.round(10 * coefficients.reduce((sum, value, j) => sum + value * hidden[j], 0)) / 10;
    const centre = random() < 0.15 ? number(9) : reached;
    const near = (sign) => Math.round(10 * centre + sign * 5 * (random() < 0.3 ? 0 : between(1, 12))) / 10;
    const limits = [{ equals: centre }, { lower: near(-1), upper: near(1) }, { lower: near(-1) }][between(0, 4)];
    const terms = names.map((name, j) => [name, coefficients[j]]);
    model.addRow(`r${row}`, terms, limits ?? { upper: near(1) });
  }
  const costs = names.map((name) => [name, number(9)]);
  model[random() < 0.5 ? "maximize" : "minimize"](costs, random() < 0.2 ? number(9) : 0);
  return model.toNamedModel();
}

/** Each row's total at a point, which is given by name and is 0 where it is silent. */
export function totals({ rowNames, rowStart, rowColumn, rowValue, columnNames }, point) {
  return rowNames.map((_, row) => {
    let total = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      total += rowValue[k] * (point[columnNames[rowColumn[k]]] ?? 0);
    return total;
  });
}

export function objectiveAt({ columnNames, cost, offset }, point) {
  return columnNames.reduce((sum, name, j) => sum + cost[j] * (point[name] ?? 0), offset);
}

export function meets(model, point, tolerance = 1e-9) {
  const within = (value, lower, upper) => value >= lower - tolerance && value <= upper + tolerance;
  return (
    totals(model, point).every((total, row) => within(total, model.rowLower[row], model.rowUpper[row])) &&
    model.columnNames.every((name, j) => {
      const value = point[name] ?? 0;
      return (
        within(value, model.lower[j], model.upper[j]) && (!model.integer[j] || within(value - Math.round(value), 0, 0))
      );
    })
  );
}

/** Every solution of a boxed model over integers. */
export function solutionsOf(model) {
  let points = [{}];
  for (const [j, name] of model.columnNames.entries()) {
    const values = Array.from({ length: model.upper[j] - model.lower[j] + 1 }, (_, k) => model.lower[j] + k);
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  }
  return points.filter((point) => meets(model, point));
}

/** "138/7" as a number. */
export const numberOf = (fraction) =>
  fraction.split("/").reduce((numerator, denominator) => numerator / denominator) * 1;
export const numbersOf = (fractions) =>
  Object.fromEntries(Object.entries(fractions).map(([name, fraction]) => [name, numberOf(fraction)]));
