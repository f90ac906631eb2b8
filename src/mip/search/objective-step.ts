/** The step between the values of solutions (see cutoff.ts), for costs such as 0.25 or 1/3 as well as integral ones. */
import { COST_ROUNDING } from "../../base/tolerances.js";
import type { LinearModel } from "../../lp/model.js";

/** Integral costs, cents, and fractions with small denominators or four decimals: 630,000 is 2⁴ · 3² · 5⁴ · 7. */
const COST_SCALES = [100, 630_000];
/** Above this, a scaled cost is too coarse to tell whether it is integral. */
const LARGEST_SCALED_COST = 1e9;

/** The step by which the values of solutions differ, which is the costs' greatest common divisor, or 0 if none is known. */
export function objectiveStep(model: LinearModel): number {
  const { cost, integer, columnCount } = model;
  let step = 0;
  for (let column = 0; column < columnCount; column++) {
    let rest = Math.abs(cost[column]);
    if (rest === 0) continue;
    if (!integer[column] || !Number.isSafeInteger(rest)) return 0;
    while (step > 0) {
      const remainder = rest % step;
      rest = step;
      step = remainder;
    }
    step = rest;
  }
  return step;
}

/** The same for costs that a scale makes integral. */
export function fractionalObjectiveStep(model: LinearModel): number {
  if (model.cost.every(Number.isInteger)) return objectiveStep(model);
  for (const scale of COST_SCALES) {
    const fits = (cost: number) => {
      const scaled = Math.abs(cost * scale);
      return scaled <= LARGEST_SCALED_COST && Math.abs(scaled - Math.round(scaled)) <= COST_ROUNDING * scaled;
    };
    if (!model.cost.every(fits)) continue;
    return objectiveStep({ ...model, cost: model.cost.map((cost) => Math.round(cost * scale)) }) / scale;
  }
  return 0;
}
