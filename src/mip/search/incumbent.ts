/** The incumbent: the best solution to the untouched model. Invariant: it is integral, and within tolerance of every row and bound. */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { createRelaxation } from "../../lp/create.js";
import { firstBrokenRow, type LinearModel, objectiveValue } from "../../lp/model.js";
import type { LpStatus } from "../../lp/relaxation.js";

const PIVOTS_PER_SLICE = 50;

export class Incumbent {
  values: Float64Array | undefined = undefined;
  objective = Infinity;

  constructor(readonly model: LinearModel) {}

  /** Rounds and clamps a copy, and keeps it if it is the best. False if it breaks a row. */
  consider(point: Float64Array): boolean {
    const values = this.tidied(point);
    if (!values.every(Number.isFinite) || firstBrokenRow(this.model, values) >= 0) return false;
    const objective = objectiveValue(this.model, values);
    if (objective < this.objective) {
      this.values = values;
      this.objective = objective;
    }
    return true;
  }

  /** As `consider`, but if a row breaks, holds the integer columns and solves for the others. */
  *repair(point: Float64Array, run: Run): Steps<void> {
    if (this.consider(point)) return;
    const { model } = this;
    const values = this.tidied(point);
    const held = (bound: number, j: number) => (model.integer[j] && Number.isFinite(values[j]) ? values[j] : bound);
    const lp = createRelaxation({ ...model, lower: model.lower.map(held), upper: model.upper.map(held) }, run);
    try {
      let status: LpStatus = "paused";
      while (status === "paused" && !run.clock.stopped) {
        status = lp.solve(Infinity, PIVOTS_PER_SLICE);
        if (run.clock.due()) yield;
      }
      if (status === "optimal") this.consider(lp.values);
      run.statistics.pivots += lp.pivots;
    } finally {
      lp.release();
    }
  }

  private tidied(point: Float64Array): Float64Array {
    const { integer, lower, upper } = this.model;
    return point.map((value, j) => Math.min(upper[j], Math.max(lower[j], integer[j] ? Math.round(value) : value)) + 0);
  }
}
