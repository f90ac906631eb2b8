/** The general fuzzer's cases: a seeded model in seeded units with seeded options, and the check of its result. */
import seedrandom from "seedrandom";
import { costOf, enumerate, isFeasible, randomModel } from "../mip/models.js";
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
  return { plain, decades, model: named(rescaled(plain, random, decades)), options };
}

export function enumerated(model) {
  const { values } = enumerate(model);
  return { status: values ? "optimal" : "infeasible", values };
}

/** What is wrong with a result. `truth` is another method's status, and its best point of the plain model. */
export function modelFaults({ plain, model, options }, result, truth) {
  const { status, objective, bound } = result;
  const faults = [];
  const known = truth.values && isFeasible(plain, truth.values) ? costOf(plain, truth.values) : undefined;
  const slack = 1e-6 * Math.max(1, Math.abs(known ?? objective));
  if (status === "infeasible" && known !== undefined) faults.push(`infeasible, but ${known} is attained`);
  if (status === "unbounded" && truth.status === "optimal") faults.push(`unbounded, but the optimum is ${known}`);
  if (bound !== null && bound > known + slack) faults.push(`the bound ${bound} cuts off ${known}`);
  if (bound !== null && truth.status === "unbounded") faults.push(`the bound ${bound} is on an unbounded model`);
  if (objective !== null) {
    const values = model.columnNames.map((name) => result.variables[name]);
    if (!isFeasible(model, values)) faults.push("the answer is not feasible");
    if (Math.abs(costOf(model, values) - objective) > slack) faults.push("the objective is not the answer's");
    const closed = objective - bound <= options.gap * Math.abs(objective) + slack;
    if (status === "optimal" && !closed) faults.push("optimal, but the gap is open");
  }
  const unproved = status === "feasible" || status === "unknown";
  if (unproved && result.statistics.stoppedBy === null) faults.push(`${status} with no limit reached`);
  return faults;
}
