/** Runs a simplex method a few pivots at a time, so that a long solve can pause, report and be stopped. */
import type { Clock, Steps } from "../base/steps.js";
import type { LpStatus } from "./relaxation.js";

/** Calls `slice` until it ends other than `paused`. The result is `paused` if the clock stops or the slices run out first. */
export function* solveInSlices(clock: Clock, slice: () => LpStatus, mostSlices = Infinity): Steps<LpStatus> {
  for (let done = 0; done < mostSlices; done++) {
    if (clock.due()) {
      yield;
      if (clock.stopped) break;
    }
    const status = slice();
    if (status !== "paused") return status;
  }
  return "paused";
}
