/** Seeded small mixed-integer models, and their optima by enumeration. */
import seedrandom from "seedrandom";

/** `rows` holds `[coefficients, lower, upper]`, and `columns` holds `[cost, lower, upper, integer]`. */
export function modelOf(columns, rows, offset = 0) {
  const entries = rows.map(([coefficients]) => [...coefficients.entries()].filter(([, value]) => value));
  let start = 0;
  return {
    columnCount: columns.length,
    rowCount: rows.length,
    offset,
    cost: Float64Array.from(columns, (column) => column[0]),
    lower: Float64Array.from(columns, (column) => column[1]),
    upper: Float64Array.from(columns, (column) => column[2]),
    integer: Uint8Array.from(columns, (column) => (column[3] ? 1 : 0)),
    rowLower: Float64Array.from(rows, (row) => row[1]),
    rowUpper: Float64Array.from(rows, (row) => row[2]),
    rowStart: Int32Array.from([[], ...entries], ({ length }) => {
      start += length;
      return start;
    }),
    rowColumn: Int32Array.from(entries.flat(), ([column]) => column),
    rowValue: Float64Array.from(entries.flat(), ([, value]) => value),
  };
}

/**
 * Knapsacks, equations, cliques, big-M links and repeated rows and columns, most of them built around a hidden point
 * so that the model is usually feasible. With `open`, some columns lack a bound.
 */
export function randomModel(seed, { integers = 7, continuous = 0, open = false } = {}) {
  const random = seedrandom.alea(`${seed}`);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const count = integers + continuous;
  const hidden = [];
  const columns = Array.from({ length: count }, (_, column) => {
    const integer = column < integers;
    const binary = integer && random() < 0.7;
    const lower = binary || random() < 0.6 ? 0 : between(-3, 1);
    const upper = binary ? 1 : lower + between(1, integer ? 3 : 20);
    hidden.push(integer ? between(lower, upper) : between(2 * lower, 2 * upper) / 2);
    const cost = random() < 0.15 ? 0 : between(-20, 20) / (seed % 3 === 0 ? 8 : 1);
    const opened = (share) => open && !binary && random() < share;
    return [cost, opened(0.2) ? -Infinity : lower, opened(0.4) ? Infinity : upper, integer];
  });
  const rows = [];
  for (let left = between(Math.ceil(count / 4), count); left > 0; left--) {
    const kind = random();
    let coefficients = new Array(count).fill(0);
    const fill = (terms, draw) => {
      for (let k = 0; k < terms; k++) coefficients[between(0, count - 1)] = draw();
    };
    if (kind < 0.15 && integers > 0) {
      coefficients[between(0, integers - 1)] = -[5, 30, 1000, 100_000][between(0, 3)];
      coefficients[between(continuous > 0 ? integers : 0, count - 1)] = 1;
    } else if (kind < 0.3) fill(between(2, 5), () => (random() < 0.8 ? 1 : -1));
    else if (kind < 0.4) fill(between(1, 3), () => between(-4, 4));
    else if (kind < 0.45 && rows.length > 0) coefficients = rows.at(-1)[0].map((value) => -2 * value);
    else if (kind < 0.7) fill(Math.min(count, 15), () => between(1, 30));
    else fill(between(3, Math.min(count, 12)), () => between(-90, 90) / 10);
    const reached = Math.round(100 * coefficients.reduce((sum, value, j) => sum + value * hidden[j], 0)) / 100;
    const centre = random() < 0.03 ? reached + between(-3, 3) : reached;
    const sense = random();
    if (kind < 0.15) rows.push([coefficients, -Infinity, Math.max(0, reached)]);
    else if (sense < 0.15) rows.push([coefficients, centre, centre]);
    else if (sense < 0.25) rows.push([coefficients, centre - between(0, 6), centre + between(0, 6) / 2]);
    else if (sense < 0.65) rows.push([coefficients, -Infinity, centre + between(0, 8) / 2]);
    else rows.push([coefficients, centre - between(0, 8) / 2, Infinity]);
  }
  if (random() < 0.3) {
    const twin = between(0, count - 1);
    const sign = random() < 0.7 ? 1 : -1;
    columns.push([sign * columns[twin][0] + between(0, 1), 0, 1, columns[twin][3]]);
    for (const [coefficients] of rows) coefficients.push(sign * coefficients[twin]);
  }
  return modelOf(columns, rows, between(-5, 5));
}

/** Within 1e-6 of every limit, or within the share `relative` of it. */
export function isFeasible(model, values, relative = 0) {
  const margin = (limit) => Math.max(1e-6, relative * Math.abs(limit) || 0);
  const inside = (value, lower, upper) => value >= lower - margin(lower) && value <= upper + margin(upper);
  for (let row = 0; row < model.rowCount; row++) {
    let activity = 0;
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++) {
      activity += model.rowValue[k] * values[model.rowColumn[k]];
    }
    if (!inside(activity, model.rowLower[row], model.rowUpper[row])) return false;
  }
  return values.every(
    (x, j) => inside(x, model.lower[j], model.upper[j]) && (!model.integer[j] || Number.isInteger(x)),
  );
}

export function costOf(model, values) {
  return values.reduce((sum, value, column) => sum + value * model.cost[column], model.offset);
}

/** Tries every value of the integer columns. `complete` finds the best point of a model in which they are fixed. */
export function enumerate(model, complete = (fixed) => fixed.lower) {
  const fixed = { ...model, lower: model.lower.slice(), upper: model.upper.slice() };
  let best = { objective: Infinity, values: undefined };
  const visit = (column) => {
    if (column === model.columnCount) {
      const values = complete(fixed);
      if (values && costOf(model, values) < best.objective && isFeasible(model, values)) {
        best = { objective: costOf(model, values), values: values.slice() };
      }
    } else if (!model.integer[column]) visit(column + 1);
    else {
      for (let value = model.lower[column]; value <= model.upper[column]; value++) {
        fixed.lower[column] = fixed.upper[column] = value;
        visit(column + 1);
      }
    }
  };
  visit(0);
  return best;
}
