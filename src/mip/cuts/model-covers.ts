/** Lifted covers of the model's own rows, with variable bounds put in for continuous columns (flow covers). */
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import type { Combination } from "./combination.js";

export class ModelCovers implements Separator {
  readonly name = "cover";

  constructor(private readonly combination: Combination) {}

  separate(search: SearchContext, cuts: CutSink): void {
    const { combination } = this;
    const { snapshot } = combination;
    snapshot.refresh(search);
    for (let index = 0; index < search.model.rowCount; index++) {
      const { lower, upper, activity, integral, largest, columns, fractional } = snapshot.rows[index];
      // A row of integral unit coefficients is its own best cover.
      if (!fractional || (integral && largest === 1) || columns.length < 2) continue;
      combination.clear();
      combination.add(index, 1);
      if (upper - activity <= activity - lower) combination.separate(search, 1, "cover", cuts);
      if (activity - lower <= upper - activity || lower === upper) combination.separate(search, -1, "cover", cuts);
    }
  }
}
