/**
 * When a bound is good enough to close a node. A solution is wanted only if it beats the best by
 * more than the gap. If every solution's value is an integer of steps, it must also beat it by a
 * step, and any bound may be rounded up to the next step.
 */
import type { LinearModel } from "../../lp/model.js";

/** Values this close, relative to their size, differ only by rounding. */
const ROUNDING = 1e-9;

function rounding(objective: number): number {
  return ROUNDING * Math.max(1e-3, Math.abs(objective));
}

/** The least bound that proves `objective` optimal within the gap. */
export function cutoffFor(objective: number, gap: number): number {
  if (objective === Infinity) return Infinity;
  return objective - Math.max(gap * (1 - 1e-6) * Math.abs(objective), 0.5 * rounding(objective));
}

/** The bound to report beside a solution: never above it, and equal to it if only rounding parts them. */
export function reportedBound(objective: number, bound: number): number {
  return objective !== Infinity && objective - bound <= rounding(objective) ? objective : bound;
}

/** Whether a reported bound proves a solution optimal within the gap. */
export function gapClosed(objective: number, bound: number, gap: number): boolean {
  return objective !== Infinity && objective - reportedBound(objective, bound) <= gap * Math.abs(objective);
}

/** The step by which the values of solutions differ, or 0 if none is known. */
export function objectiveStep(model: LinearModel): number {
  const { cost, integer, columnCount } = model;
  let step = 0;
  for (let column = 0; column < columnCount; column++) {
    let rest = Math.abs(cost[column]);
    if (rest === 0) continue;
    if (!integer[column] || !Number.isSafeInteger(rest)) return 0;
    while (step > 0) [rest, step] = [step, rest % step];
    step = rest;
  }
  return step;
}

/** The share of a step by which a computed bound may overshoot. */
export const STEP_SLACK = 1e-4;

export function roundUpToStep(bound: number, offset: number, step: number): number {
  if (step === 0 || !Number.isFinite(bound)) return bound;
  return Math.max(bound, offset + step * Math.ceil((bound - offset) / step - STEP_SLACK));
}
