/**
 * Where the gap is tested. The incumbent is the best solution so far, and a bound is a value that no solution beats.
 * The gap between them is closed when they differ by at most a given share of the incumbent's value.
 *
 * The search applies that test to every node through one number, the cutoff: a node whose bound reaches it cannot
 * improve on the incumbent by more than the gap, and is pruned. If every solution's value is a whole number of steps,
 * as with integer costs on integer variables, a better solution is better by a step. The cutoff then lies almost a step
 * below the incumbent, and any bound may be rounded up to the next step.
 *
 * Invariant: the allowances for rounding grow with the numbers, so a step too fine for them to resolve is not used.
 */
import { GAP_ROUNDING, LEAST_OBJECTIVE, STEP_SLACK, SUM_ROUNDING, VISIBLE_GAIN } from "../../base/tolerances.js";

/** The cutoff stays just inside the gap, so that a bound at the cutoff passes the test however that is rounded. */
const GAP_USED = 1 - 1e-6;

function rounding(objective: number): number {
  return GAP_ROUNDING * Math.max(LEAST_OBJECTIVE, Math.abs(objective));
}

/** The least bound that proves `objective` optimal within the gap. */
export function cutoffFor(objective: number, gap: number): number {
  if (objective === Infinity) return Infinity;
  const size = Math.abs(objective);
  const leastGain = Math.min(0.5 * rounding(objective), Math.max(VISIBLE_GAIN, SUM_ROUNDING * size));
  return objective - Math.max(gap * GAP_USED * size, leastGain);
}

/** The bound to report beside a solution: never above it, and equal to it if only rounding parts them. */
export function reportedBound(objective: number, bound: number): number {
  return objective !== Infinity && objective - bound <= rounding(objective) ? objective : bound;
}

/** Whether a reported bound proves a solution optimal within the gap. */
export function gapClosed(objective: number, bound: number, gap: number): boolean {
  return objective !== Infinity && objective - reportedBound(objective, bound) <= gap * Math.abs(objective);
}

/** By how much rounding may have put a value past the step that it belongs to. */
function overshoot(value: number, offset: number, step: number): number {
  return STEP_SLACK * step + SUM_ROUNDING * (Math.abs(value) + Math.abs(offset));
}

/** The least bound that rules out the next step below `objective`. */
export function cutoffByStep(objective: number, offset: number, step: number): number {
  return step > 0 ? objective - step + 2 * overshoot(objective, offset, step) : Infinity;
}

export function roundUpToStep(bound: number, offset: number, step: number): number {
  if (step === 0 || !Number.isFinite(bound)) return bound;
  return Math.max(bound, offset + step * Math.ceil((bound - offset - overshoot(bound, offset, step)) / step));
}
