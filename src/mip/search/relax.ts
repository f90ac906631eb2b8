/** Solving the relaxation from within a technique, in slices short enough to pause between. */
import type { Steps } from "../../base/steps.js";
import type { LpStatus } from "../../lp/relaxation.js";
import type { SearchContext } from "../plugins.js";

const PIVOTS_PER_SLICE = 50;

/** Ends `paused` if the pivots allowed are spent or the clock has stopped. */
export function* relaxInSlices(search: SearchContext, pivotLimit = Infinity): Steps<LpStatus> {
  const { clock } = search.run;
  for (let left = pivotLimit; left > 0; left -= PIVOTS_PER_SLICE) {
    if (clock.due()) {
      yield;
      if (clock.stopped) break;
    }
    const status = search.relax(Math.min(left, PIVOTS_PER_SLICE));
    if (status !== "paused") return status;
  }
  return "paused";
}
