/** The general fuzzer's cases: a seeded model in seeded units with seeded options, and the check of its result. */
import seedrandom from "seedrandom";
import { costOf, enumerate, isFeasible, modelOf, randomModel } from "../mip/models.js";
import { named, rescaled } from "../support/units.js";
import { randomOptions } from "./options.js";

/** Enough for every one of these models whose search can end. With free integers, some cannot. */
const MOST_NODES = 20_000;

/** `plain` is the model before its units were changed. A case that is not `large` has only bounded integers. */
export function modelCase(seed, techniques, large = false) {
  const random = seedrandom.alea(`model/${seed}`);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const shape = large
    ? { integers: pick([0, 0, 3, 8, 20, 35]), continuous: pick([2, 5, 15, 50]), open: random() < 0.5 }
    : { integers: pick([2, 4, 7, 10]) };
  const plain = randomModel(seed, shape);
  const decades = pick([0, 0, 1, 2, 3]);
  const options = { nodeLimit: MOST_NODES, ...randomOptions(random, techniques) };
  const scaled = rescaled(plain, random, decades);
  const costUnit = pick([1, 1, 1, 1e-8, 1e-4, 1e4, 1e8]);
  const model = named({
    ...scaled,
    cost: scaled.cost.map((cost) => cost * costUnit),
    offset: scaled.offset * costUnit,
  });
  return { plain, decades, costUnit, model, options };
}

/**
 * A small model whose whole coefficients run from 1 to 1e7 within a row, or differ only in their last digit. It is built
 * around a hidden point that often meets a row exactly. `truth` is the best answer with that point's continuous values.
 */
export function wideCase(seed, digits = 7) {
  const random = seedrandom.alea(`w${seed}`);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const pick = (items) => items[between(0, items.length - 1)];
  const integers = between(2, 8);
  const continuous = pick([0, 0, 1, 3]);
  const size = pick([
    () => Math.round(10 ** (random() * digits)),
    () => big * between(1, 3) + between(-2, 2),
    () => (random() < 0.3 ? big : between(1, 9)),
  ]);
  const big = 10 ** between(3, digits);
  const coefficient = () => (random() < 0.35 ? -1 : 1) * size();
  const hidden = [];
  const columns = Array.from({ length: integers + continuous }, (_, column) => {
    const upper = pick(column < integers ? [1, 1, 1, 3] : [1, 10, 1000, 1e6]);
    hidden.push(between(0, upper));
    return [random() < 0.5 ? coefficient() : between(-9, 9), 0, upper, column < integers];
  });
  const rows = Array.from({ length: between(1, 5) }, () => {
    const coefficients = columns.map(() => (random() < 0.6 ? coefficient() : 0));
    const reached = coefficients.reduce((sum, value, column) => sum + value * hidden[column], 0);
    const sense = random();
    const room = pick([0, 0, 1, Math.abs(coefficient())]);
    if (sense < 0.2) return [coefficients, reached, reached];
    return sense < 0.6 ? [coefficients, -Infinity, reached + room] : [coefficients, reached - room, Infinity];
  });
  const plain = modelOf(columns, rows);
  const truth = enumerated({ ...plain, lower: plain.lower.map((low, j) => (j < integers ? low : hidden[j])) });
  return {
    plain,
    costUnit: 1,
    model: named(plain),
    options: { gap: 0, nodeLimit: MOST_NODES },
    truth,
    mayGiveUp: true,
  };
}

/** "Meets a row", stated apart from the solver: integers' terms move across first, and the rest may miss by their rounding. */
function isAnswer(model, values) {
  for (let row = 0; row < model.rowCount; row++) {
    let [whole, rest, size] = [0, 0, 0];
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++) {
      const term = model.rowValue[k] * values[model.rowColumn[k]];
      if (model.integer[model.rowColumn[k]]) whole += term;
      else [rest, size] = [rest + term, size + Math.abs(term)];
    }
    const miss = Math.max(model.rowLower[row] - whole - rest, rest - (model.rowUpper[row] - whole));
    // This sum rounds too.
    if (!(miss <= Math.max(1e-6, 1e-14 * size) + 1e-15 * size)) return false;
  }
  return isFeasible({ ...model, rowCount: 0 }, values, 1e-14);
}

export function enumerated(model) {
  const { values } = enumerate(model);
  return { status: values ? "optimal" : "infeasible", values };
}

/** What is wrong with a result. `truth` is another method's status, and its best point of the plain model. */
export function modelFaults({ plain, model, costUnit, options, mayGiveUp }, result, truth) {
  const { status, objective, bound } = result;
  const faults = [];
  const known = truth.values && isFeasible(plain, truth.values) ? costUnit * costOf(plain, truth.values) : undefined;
  const slack = 1e-6 * Math.max(costUnit, Math.abs(known ?? objective));
  if (status === "infeasible" && known !== undefined) faults.push(`infeasible, but ${known} is attained`);
  if (status === "unbounded" && truth.status === "optimal") faults.push(`unbounded, but the optimum is ${known}`);
  if (bound !== null && bound > known + slack) faults.push(`the bound ${bound} cuts off ${known}`);
  if (bound !== null && truth.status === "unbounded") faults.push(`the bound ${bound} is on an unbounded model`);
  if (status === "optimal" && truth.status === "unboundedOrInfeasible") faults.push("optimal, but there is no optimum");
  if (objective !== null) {
    const values = model.columnNames.map((name) => result.variables[name]);
    if (!isAnswer(model, values)) faults.push("the answer is not feasible");
    if (Math.abs(costOf(model, values) - objective) > slack) faults.push("the objective is not the answer's");
    const closed = objective - bound <= options.gap * Math.abs(objective) + slack;
    if (status === "optimal" && !closed) faults.push("optimal, but the gap is open");
  }
  // No relative gap closes at an objective of 0, once huge costs leave a rounding error in the bound.
  const unproved = status === "unknown" || (status === "feasible" && !(objective === 0 && -bound < 1e-12 * costUnit));
  if (unproved && !mayGiveUp && result.statistics.stoppedBy === null) faults.push(`${status} with no limit reached`);
  return faults;
}
