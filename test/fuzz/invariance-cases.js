/**
 * Seeded changes to a model of modest numbers that leave its verdict known, but make its numbers hard: other units,
 * shifted variables, huge redundant bounds, huge penalties, big Ms and faint rays. The plain model's result is the truth.
 */
import seedrandom from "seedrandom";
import { modelOf, randomModel } from "../mip/models.js";
import { named } from "../support/units.js";

/** Enough for every one of these models whose search can end. With free integers, some cannot. */
const MOST_NODES = 5000;

const SHAPES = {
  tiny: { integers: [0, 0, 0, 2, 3, 5], continuous: [0, 2, 3, 5, 8] },
  medium: { integers: [0, 0, 8, 20], continuous: [15, 50] },
  large: { integers: [0], continuous: [200, 600] },
};

/** A model as lists that a change may edit, in the form that `modelOf` takes. */
function editable(model) {
  const columns = Array.from(model.cost, (cost, j) => [cost, model.lower[j], model.upper[j], model.integer[j]]);
  const rows = Array.from(model.rowLower, (lower, row) => {
    const coefficients = [];
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++)
      coefficients[model.rowColumn[k]] = model.rowValue[k];
    return [coefficients, lower, model.rowUpper[row]];
  });
  return { columns, rows, offset: model.offset, costUnit: 1 };
}

/** Moves the decimal point, as a person who changes units would. */
const times10 = (value, power) => (Number.isFinite(value) ? Number((value * 10 ** power).toPrecision(15)) : value);

/** Each edits a draft in place. */
export const CHANGES = {
  units(draft, { between }) {
    const costPower = between(-6, 8);
    const powers = draft.columns.map(([, , , integer]) => (integer ? 0 : between(-7, 1)));
    draft.columns = draft.columns.map(([cost, lower, upper, integer], j) => [
      times10(cost, costPower + powers[j]),
      times10(lower, -powers[j]),
      times10(upper, -powers[j]),
      integer,
    ]);
    draft.rows = draft.rows.map(([coefficients, lower, upper]) => {
      const power = between(0, 7);
      return [coefficients.map((a, j) => times10(a, power + powers[j])), times10(lower, power), times10(upper, power)];
    });
    draft.offset = times10(draft.offset, costPower);
    draft.costUnit = 10 ** costPower;
  },

  shift(draft, { between, pick }) {
    const most = pick([1e3, 1e5, 1e6]);
    // A limit in the trillions could not hold its decimals, so a big M's column stays where it is.
    const shifts = draft.columns.map((_, j) => (draft.rows.some(([row]) => row[j] < -100) ? 0 : between(-most, most)));
    draft.columns.forEach((column, j) => {
      column[1] += shifts[j];
      column[2] += shifts[j];
      draft.offset -= column[0] * shifts[j];
    });
    for (const row of draft.rows) {
      const tenths = row[0].reduce((sum, a, j) => sum + Math.round(10 * a) * shifts[j], 0);
      for (const side of [1, 2]) row[side] = (Math.round(100 * row[side]) + 10 * tenths) / 100;
    }
  },

  bounds(draft, { pick, random }) {
    const huge = pick([1e7, 1e9, 2 ** 31 - 1, 1e10, 1e12, 1e15, 1e20, 1e30]);
    for (const column of draft.columns) {
      if (column[1] === -Infinity && random() < 0.9) column[1] = -huge;
      if (column[2] === Infinity && random() < 0.9) column[2] = huge;
    }
    for (const row of draft.rows) {
      if (row[1] === -Infinity && random() < 0.3) row[1] = -Math.max(1e13, 1e3 * huge);
      if (row[2] === Infinity && random() < 0.3) row[2] = Math.max(1e13, 1e3 * huge);
    }
  },

  penalties(draft, { between, random }) {
    const penalty = 10 ** between(10, 15);
    for (const [coefficients, lower, upper] of draft.rows) {
      for (const sign of [lower > -Infinity && 1, upper < Infinity && -1]) {
        if (sign && random() < 0.7) coefficients[draft.columns.push([penalty, 0, Infinity]) - 1] = sign;
      }
    }
  },

  /** A row holds only while its switch is on, and another row, with a twin switch that costs more, turns it on. */
  bigM(draft, { between, random }) {
    const m = 10 ** between(6, 12);
    for (const row of [...draft.rows]) {
      const [coefficients, lower, upper] = row;
      const side = lower === -Infinity ? 2 : upper === Infinity ? 1 : 0;
      if (side === 0 || !Number.isInteger(4 * row[side]) || random() < 0.3) continue;
      const on = draft.columns.push([0, 0, 1, true], [1e5, 0, 1, true]) - 2;
      coefficients[on] = side === 2 ? m : -m;
      row[side] += coefficients[on];
      draft.rows.push([Object.assign([], { [on]: 1, [on + 1]: 1 }), 1, 1]);
    }
  },

  /** Two new variables can grow together for ever, at a gain that is tiny beside the other costs. */
  ray(draft, { between, pick }) {
    const gain = 10 ** -between(3, 12);
    const traded = gain >= 1e-8 ? pick([0, 1]) : 0;
    const first = draft.columns.push([-traded - gain, 0, Infinity], [traded, 0, Infinity]) - 2;
    const size = between(1, 40);
    draft.rows.push([Object.assign([], { [first]: size, [first + 1]: -size }), -Infinity, between(0, 9)]);
    for (const [coefficients, lower] of draft.rows.slice(0, 2)) {
      if (lower === -Infinity) coefficients[first + 1] ??= -between(1, 9);
    }
    draft.unbounded = true;
  },
};

const RECIPES = [
  ["units"],
  ["shift"],
  ["bounds"],
  ["penalties"],
  ["bigM"],
  ["ray"],
  ["shift", "bounds"],
  ["bounds", "units"],
  ["penalties", "bounds"],
  ["ray", "units"],
];

/** Solves a plain model and a changed twin, and returns what is wrong. Undefined if the seed's recipe does not apply. */
export function invarianceCase(seed, solve, size = "tiny") {
  return invarianceCases(seed, solve, size).next().value;
}

/** The same for twin after twin of one plain model, each with other numbers and other options. */
export function* invarianceCases(seed, solve, size = "tiny") {
  const random = seedrandom.alea(`invariance/${seed}`);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const pick = (items) => items[between(0, items.length - 1)];
  const recipe = RECIPES[seed % RECIPES.length];
  const integers = pick(SHAPES[size].integers);
  const continuous = pick(SHAPES[size].continuous) || (integers ? 0 : 4);
  const open = !recipe.includes("bigM") && (recipe.includes("bounds") || random() < 0.5);
  const plain = named(randomModel(seed, { integers, continuous, open }));
  const truth = solve(plain, { gap: 0, nodeLimit: MOST_NODES });
  const needsOptimum = recipe.some((name) => ["penalties", "bigM", "ray"].includes(name));
  const usable = needsOptimum ? ["optimal"] : ["optimal", "infeasible", !recipe.includes("bounds") && "unbounded"];
  if (!usable.includes(truth.status)) return;
  for (;;) {
    const options = {
      gap: 1e-6,
      nodeLimit: MOST_NODES,
      simplex: pick(["auto", "auto", "dense", "sparse"]),
      disable: pick([[], [], ["presolve"]]),
    };
    const draft = editable(plain);
    for (const name of recipe) CHANGES[name](draft, { random, between, pick });
    const model = named(modelOf(draft.columns, draft.rows, draft.offset));
    const result = solve(model, options);
    const status = draft.unbounded ? "unbounded" : truth.status;
    const fault = faultOf(result, status, truth.objective * draft.costUnit, draft.costUnit);
    yield { recipe, model, options, result, fault };
  }
}

/** A fault is `wrong` if it is a false claim, and `unproved` if the solver gave up. */
function faultOf({ status, objective, bound, reason }, trueStatus, optimum, costUnit) {
  if (status === "unknown" && bound === null) return `unproved: ${reason}`;
  if (!["feasible", "unknown", trueStatus].includes(status)) return `wrong: ${status}, not ${trueStatus}`;
  if (trueStatus === "optimal") {
    const slack = 1e-5 * Math.max(costUnit, Math.abs(optimum));
    if (bound !== null && bound > optimum + slack) return `wrong: the bound ${bound} cuts off ${optimum}`;
    if (objective !== null && objective < optimum - 10 * slack) return `wrong: ${objective} beats ${optimum}`;
    if (status === "optimal" && objective > optimum + slack) return `wrong: ${objective} is not ${optimum}`;
  }
  if (trueStatus === "unbounded" && bound !== null) return `wrong: the bound ${bound} is on an unbounded model`;
  if (trueStatus === "infeasible" && objective !== null) return "wrong: an answer to an infeasible model";
  return status === trueStatus ? undefined : `unproved: ${status} at ${objective}, bound ${bound}, for ${optimum}`;
}
