/** Solving the relaxation from within a technique, in slices short enough to pause between. */
import type { Steps } from "../../base/steps.js";
import type { LpStatus } from "../../lp/relaxation.js";
import { solveInSlices } from "../../lp/slices.js";
import type { SearchContext } from "../plugins.js";

/** Few enough for the clock to be read every few milliseconds on a large model. */
const PIVOTS_PER_SLICE = 50;

/** Ends `paused` if the pivots allowed are spent or the clock has stopped. */
export function relaxInSlices(search: SearchContext, pivotLimit = Infinity): Steps<LpStatus> {
  const last = search.lp.pivots + pivotLimit;
  const slice = () => search.relax(Math.min(last - search.lp.pivots, PIVOTS_PER_SLICE));
  return solveInSlices(search.run.clock, slice, Math.ceil(pivotLimit / PIVOTS_PER_SLICE));
}
