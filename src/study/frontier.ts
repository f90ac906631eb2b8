/**
 * Frontiers: the allocations that cannot be bettered in one measure without losing in the other.
 *
 * `detected` sets errors against K, by solving at evenly spaced K with everything else held. It goes from the top down,
 * so that each answer is a feasible start for the next and the errors cannot rise as K falls.
 *
 * `errors` sets false positives against false negatives, by minimising weighted sums (Aneja and Nair, 1979). The weights
 * that make two neighbouring points tie either find a point below the line between them, or prove that there is none.
 * This finds the corners of the frontier's convex hull: points in a hollow between two corners are not sought.
 */

import { InputError } from "../base/errors.js";
import { refuseUnknownOptions } from "../base/run.js";
import { finish, type Steps } from "../base/steps.js";
import { evaluateSteps, withReached } from "../dtrap/evaluate.js";
import { type Instance, maximizes, type Quantity } from "../dtrap/instance.js";
import type { Problem } from "../dtrap/problem.js";
import type { Evaluation, Result } from "../dtrap/result.js";
import { validateProblem } from "../dtrap/validate.js";
import type { Settings } from "./grid.js";
import { type Series, type SeriesOptions, withSeries } from "./series.js";

type FrontierKind = "detected" | "errors";

interface FrontierOptions extends SeriesOptions {
  /** How many solves to spend on it. Default 11. Each has 10 seconds, unless `timeLimit` says otherwise. */
  readonly points?: number;
}

/**
 * Its settings hold `minDetected`, or `falseNegativeWeight`: the w in (2 − w) × false positives + w × false negatives.
 * The objective and the bound are then of that sum, and the evaluation is unweighted.
 */
type FrontierPoint = Result & {
  readonly settings: Settings;
};

export interface Frontier {
  readonly kind: FrontierKind;
  /** By rising K, or by rising false positives. */
  readonly points: readonly FrontierPoint[];
  /** Which of them solves the problem as it was stated, if any does. */
  readonly stated: number | null;
}

const USUAL_POINTS = 11;
const MOST_POINTS = 1000;
const USUAL_SECONDS = 10;
/** The ends of the errors frontier keep this weight on the other error, so that ties go the better way. */
const LEAST_WEIGHT = 0.02;

export function frontier(problem: Problem, kind: FrontierKind, options: FrontierOptions = {}): Frontier {
  refuseUnknownOptions(options, ["onStage", "points"]);
  return finish(withSeries((series) => frontierSteps(problem, kind, options, series)));
}

export function* frontierSteps(
  problem: Problem,
  kind: FrontierKind,
  options: FrontierOptions,
  series: Series,
): Steps<Frontier> {
  const { points = USUAL_POINTS, timeLimit = USUAL_SECONDS } = options;
  if (kind !== "detected" && kind !== "errors") {
    throw new InputError(`must be detected or errors, not ${kind}`, { field: "frontier" });
  }
  if (!Number.isInteger(points) || points < 3 || points > MOST_POINTS) {
    throw new InputError(`must be a whole number from 3 to ${MOST_POINTS}, not ${points}`, { field: "points" });
  }
  const trace = kind === "detected" ? againstDetected : betweenErrors;
  const stated = validateProblem(problem);
  const most = maximizes(stated) ? yield* series.solve(stated, { ...options, timeLimit }) : undefined;
  if (most && !most.evaluation) return { kind, points: [{ settings: { minDetected: "max" }, ...most }], stated: 0 };
  const instance = most ? withReached(stated, most.allocation) : stated;
  return { kind, ...(yield* trace(instance, points, { ...options, timeLimit }, series, !!most)) };
}

/** From 0 to twice the stated K, or to the largest K that can be met if that is less. K is hard throughout. */
function* againstDetected(
  instance: Instance,
  count: number,
  options: SeriesOptions,
  series: Series,
  isLargest: boolean,
): Steps<Omit<Frontier, "kind">> {
  const floor = instance.thresholds.find(({ name }) => name === "minDetected");
  if (!floor || floor.level <= 0) {
    throw new InputError("must be above 0 for a frontier, which runs from 0 to twice it", { field: "minDetected" });
  }
  const solved = new Map<number, FrontierPoint>();
  const solveAt = function* (level: number, diagnose: boolean): Steps<Result> {
    options.onStage?.(`frontier at K = ${level} (${Math.min(count, solved.size + 1)} of ${count})`);
    const thresholds = instance.thresholds.map((row) => (row === floor ? { ...row, level, penalty: undefined } : row));
    const result = yield* series.solve({ ...instance, thresholds }, { ...options, start: undefined, diagnose });
    if (!options.signal?.aborted) solved.set(level, { settings: { minDetected: level }, ...result });
    return result;
  };

  let top = isLargest ? floor.level : floor.shareOf ? Math.min(1, 2 * floor.level) : 2 * floor.level;
  const highest = yield* solveAt(top, true);
  const reachable = highest.diagnosis?.remedies.find(({ field }) => field === "minDetected")?.value;
  if (reachable) {
    solved.delete(top);
    top = reachable;
  }
  const levels = Array.from({ length: count - 1 }, (_, step) => Number(((top * step) / (count - 1)).toPrecision(4)));
  // The stated K takes the place of the nearest level between the ends.
  if (floor.level < top)
    levels[Math.min(count - 2, Math.max(1, Math.round(((count - 1) * floor.level) / top)))] = floor.level;
  for (const level of [top, ...levels.reverse()]) {
    if (!solved.has(level) && !options.signal?.aborted) yield* solveAt(level, false);
  }
  const rising = [...solved].sort(([a], [b]) => a - b);
  const stated = floor.penalty === undefined ? rising.findIndex(([level]) => level === floor.level) : -1;
  return { points: rising.map(([, point]) => point), stated: stated < 0 ? null : stated };
}

type Corner = FrontierPoint & { readonly evaluation: Evaluation };

function* betweenErrors(
  instance: Instance,
  count: number,
  options: SeriesOptions,
  series: Series,
): Steps<Omit<Frontier, "kind">> {
  const tried = new Set([1]);
  const solveAt = function* (weight: number): Steps<FrontierPoint> {
    options.onStage?.(`frontier of the two errors (${tried.size} of ${count})`);
    const falsePositives = scaled(instance.falsePositives, 2 - weight);
    const falseNegatives = scaled(instance.falseNegatives, weight);
    const solving = weight === 1 ? options : { ...options, start: undefined, diagnose: false };
    const result = yield* series.solve({ ...instance, falsePositives, falseNegatives }, solving);
    const settings = { falseNegativeWeight: weight };
    if (!result.evaluation) return { settings, ...result };
    return { settings, ...result, evaluation: yield* evaluateSteps(instance, result.allocation, options.kernels) };
  };

  const even = yield* solveAt(1);
  if (!isCorner(even)) return { points: [even], stated: 0 };
  let corners = [even];
  while (tried.size < count && !options.signal?.aborted) {
    const weight = [LEAST_WEIGHT, 2 - LEAST_WEIGHT, ...tyingWeights(corners)].find((other) => !tried.has(other));
    if (weight === undefined) break;
    tried.add(weight);
    const point = yield* solveAt(weight);
    if (isCorner(point) && !corners.some((corner) => covers(corner, point))) {
      corners = [...corners.filter((corner) => !covers(point, corner)), point];
      corners.sort((a, b) => a.evaluation.falsePositives - b.evaluation.falsePositives);
    }
  }
  return { points: corners, stated: corners.includes(even) ? corners.indexOf(even) : null };
}

function isCorner(point: FrontierPoint): point is Corner {
  return point.evaluation !== null;
}

/** Whether `a` is as good as `b` in both errors and in penalties. */
function covers({ evaluation: a }: Corner, { evaluation: b }: Corner): boolean {
  return a.falsePositives <= b.falsePositives && a.falseNegatives <= b.falseNegatives && a.penalty <= b.penalty;
}

/** For each two neighbours, the weight at which their errors tie: those with the most room between them first. */
function tyingWeights(corners: readonly Corner[]): number[] {
  return corners
    .slice(1)
    .map(({ evaluation: right }, index) => {
      const left = corners[index].evaluation;
      return { across: right.falsePositives - left.falsePositives, down: left.falseNegatives - right.falseNegatives };
    })
    .filter(({ across, down }) => across > 0 && down > 0)
    .sort((a, b) => b.across * b.down - a.across * a.down)
    .map(({ across, down }) => (2 * across) / (across + down));
}

function scaled({ base, slope }: Quantity, weight: number): Quantity {
  return { base: base.map((value) => weight * value), slope: slope.map((value) => weight * value) };
}
