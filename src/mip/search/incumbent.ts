/** The incumbent: the best solution to the untouched model. Invariant: it is integral, and within tolerance of every row and bound. */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { firstBrokenRow, type LinearModel, objectiveValue, roundAndClamp } from "../../lp/model.js";
import { complete } from "./completion.js";

export class Incumbent {
  values: Float64Array | undefined = undefined;
  objective = Infinity;

  constructor(readonly model: LinearModel) {}

  /** Rounds and clamps a copy, and keeps it if it is the best. False if it breaks a row. */
  consider(point: Float64Array): boolean {
    const values = roundAndClamp(this.model, point, new Float64Array(point.length));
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
    const { values } = yield* complete(this.model, point, run);
    if (values) this.consider(values);
  }
}
