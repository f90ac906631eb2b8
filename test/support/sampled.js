/** Ways into the sampled-program layer, and problems of the size at which screening, rounds and threads come into play. */
import { alea } from "../../src/base/random.js";
import { Run } from "../../src/base/run.js";
import { finish } from "../../src/base/steps.js";
import { gfwProblem, readFleet } from "../../src/cases/gfw.js";
import { syntheticFleet } from "../../src/cases/synthetic.js";
import { encode } from "../../src/dtrap/encode.js";
import { Layout } from "../../src/dtrap/layout.js";
import { validateProblem } from "../../src/dtrap/validate.js";
import { coreWithin } from "../../src/saa/core/core.js";
import { supplyLimits } from "../../src/saa/model/resources.js";
import { Screen } from "../../src/saa/root/screening.js";
import { Sample } from "../../src/saa/sampling/sample.js";

/** A problem as the engine sees it, before anything is drawn. */
export function screened(problem, options = {}) {
  const instance = validateProblem(problem);
  const run = new Run(options);
  const sample = new Sample(instance.source);
  const layout = new Layout(instance);
  return { run, layout, screen: new Screen(finish(encode(layout, sample, "errors", run)), sample, run) };
}

/** Gives the screen random prices, each of a sign that its row's limits allow. */
export function priceAtRandom(screen, seed) {
  const random = alea(`prices/${seed}`);
  const { rows, resources } = screen.problem;
  for (const prices of screen.prices) screen.priceMean(prices, (prices.family.sense > 0 ? 4 : 0.3) * random());
  const priceOf = ({ lower, upper }) =>
    random() * (Number(lower > -Infinity) * random() - Number(upper < Infinity) * random());
  screen.reprice([...rows, ...(resources ? supplyLimits(resources) : [])].map(priceOf), 1);
}

/** The whole problem as one core, and `valuesOf(allocation)` for a point in its columns. */
export function wholeCore(problem, options) {
  const { run, layout, screen } = screened(problem, options);
  const core = finish(
    coreWithin(Infinity, [...screen.sample.low.keys()], screen, { bound: -Infinity, point: new Map() }, run),
  );
  const valuesOf = (allocation) => {
    const point = layout.point(allocation);
    return Float64Array.from(core.columns, (column) => point.get(column) ?? 0);
  };
  return { run, core, arena: screen.sample.arena, valuesOf };
}

/** A small synthetic fleet. */
export function fleetProblem(settings, vessels = 600, seed = 1) {
  return gfwProblem(readFleet(syntheticFleet({ vessels, seed })).vessels(), { scenarios: 60, ...settings });
}

/** Whether a point lies beyond a row by more than rounding. */
export function breaks(row, values) {
  let activity = 0;
  let size = 1;
  for (let k = 0; k < row.count; k++) {
    activity += row.values[k] * values[row.columns[k]];
    size += Math.abs(row.values[k] * values[row.columns[k]]);
  }
  return Math.max(row.lower - activity, activity - row.upper) > 1e-6 * size;
}
