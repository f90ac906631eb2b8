/**
 * Runs that have many points, which shards can share and a rerun can finish: sweeps and replications.
 * Invariant: a row's `key` names everything that could change its answer, so rows with one key belong together.
 */
import type { Steps } from "../base/steps.js";
import type { Problem } from "../dtrap/problem.js";
import { ASSESS_OPTIONS, type Assessment, type AssessOptions, assessSteps } from "./assess.js";
import type { BoundRule } from "./bounds.js";
import { fingerprint } from "./fingerprint.js";
import { type Axes, describeSettings, pointsOfShard, type Settings, type Shard } from "./grid.js";
import { withSeries } from "./series.js";

/** Where a row belongs. */
export interface Part {
  /** The version of the rows' format. */
  readonly version: 1;
  readonly key: string;
  /** Its number, from 1, and how many there are in all. */
  readonly point: number;
  readonly points: number;
  readonly shard?: Shard;
}

/** What the whole run is, which each row repeats so that any of them can tell `merge`. */
type Design = { readonly name?: string } & (
  | { readonly kind: "sweep"; readonly axes: Axes }
  /** An answer is known to be truly feasible if its miss rate is within `missAllowance`. Null: its value is unknown. */
  | { readonly kind: "replications"; readonly rule: BoundRule; readonly missAllowance: number | null }
);

export type Row = Assessment & {
  readonly settings: Settings;
  readonly synthetic?: boolean;
  readonly assumptions?: readonly string[];
  readonly part: Part & Design;
};

export interface BatchOptions extends AssessOptions {
  /** Run only this share of the points. */
  readonly shard?: Shard;
  /** Rows of an earlier run. Those that belong to this one are kept, and not solved again. */
  readonly finished?: readonly Row[];
  /** Called as each point is solved. */
  readonly onRow?: (row: Row) => void;
}

export const BATCH_OPTIONS = [...ASSESS_OPTIONS, "shard", "finished", "onRow"];

/** One point's problem, and the options that it overrides. */
export interface Point {
  readonly problem: Problem;
  readonly options?: AssessOptions;
}

export interface Batch {
  readonly design: Design;
  readonly key: string;
  readonly points: number;
  settingsOf(point: number): Settings;
  build(point: number): Point;
}

/** What a key takes from a point. The threads, the kernels and the listeners change no answer. */
export function pointKey({ problem, options }: Point, shared: AssessOptions): string {
  const { gap, timeLimit, nodeLimit, validate, baseline, targetMissRate, targetMethod } = { ...shared, ...options };
  // The usual validation comes and goes with the form of the output, which must not part two shards.
  const asked = typeof validate === "number" ? validate : undefined;
  // Nor must the fields that only reports read.
  const solved = { ...problem, assumptions: undefined, weighted: undefined, current: undefined };
  return fingerprint([solved, { gap, timeLimit, nodeLimit, asked, baseline, targetMissRate, targetMethod }]);
}

/** The shard's rows, in order. After an abort it holds those that were finished. */
export function* batchSteps(batch: Batch, options: BatchOptions): Steps<Row[]> {
  const mine = pointsOfShard(batch.points, options.shard);
  const earlier = (options.finished ?? []).filter(({ part }) => part?.key === batch.key);
  const rowOfPoint = new Map(earlier.map((row) => [row.part.point, row]));
  const wanted = mine.filter((point) => !rowOfPoint.has(point));
  for (const row of yield* solvePoints(batch, wanted, options)) rowOfPoint.set(row.part.point, row);
  return mine.flatMap((point) => rowOfPoint.get(point) ?? []);
}

export function solvePoints(batch: Batch, wanted: readonly number[], options: BatchOptions): Steps<Row[]> {
  const { key, points, design } = batch;
  const { shard, signal, onStage, onRow } = options;
  return withSeries(function* (series) {
    const rows: Row[] = [];
    for (const [index, point] of wanted.entries()) {
      const settings = batch.settingsOf(point);
      const stage = `${describeSettings(settings)} (${index + 1} of ${wanted.length})`;
      onStage?.(stage);
      yield;
      if (signal?.aborted) break;
      const { problem, options: own } = batch.build(point);
      const within = onStage && ((inner: string) => onStage(`${stage}, ${inner}`));
      const result = yield* assessSteps(problem, { ...options, ...own, onStage: within }, series);
      if (signal?.aborted) break;
      const row: Row = {
        settings,
        ...result,
        ...(problem.synthetic && { synthetic: true }),
        ...(problem.assumptions && { assumptions: problem.assumptions }),
        part: { version: 1, key, point, points, ...(shard && { shard }), ...design },
      };
      rows.push(row);
      onRow?.(row);
    }
    return rows;
  });
}
