/** Solving independent samples of one problem: how far the answer depends on the sample, and where the true optimum lies. */

import { InputError } from "../base/errors.js";
import { withCommas } from "../base/limits.js";
import { refuseUnknownOptions } from "../base/run.js";
import { finish } from "../base/steps.js";
import { maximizes } from "../dtrap/instance.js";
import { plainProblem } from "../dtrap/plain.js";
import type { Problem } from "../dtrap/problem.js";
import { type Assessment, type AssessOptions, checkAssessment } from "./assess.js";
import { BATCH_OPTIONS, type Batch, type BatchOptions, batchSteps, pointKey, type Row } from "./batch.js";
import { type BoundRule, boundRuleOf, type LowerBound, lowerBoundOf } from "./bounds.js";
import { fingerprint } from "./fingerprint.js";
import { derivedSeed, sampledSource } from "./fresh.js";
import { MOST_POINTS } from "./grid.js";
import { mergeRows } from "./merge.js";

export interface Replications extends LowerBound {
  readonly count: number;
  /** How the lower bound is made. It holds with 95% confidence. */
  readonly method: BoundRule["method"];
  /** The first answer's true value at most, with 95% confidence, where it is known to be feasible in the true problem. */
  readonly upperBound: number | null;
  readonly runs: readonly (Pick<Assessment, "status" | "objective" | "bound"> & { readonly missRate: number | null })[];
  /** Each site that was ever chosen, the most often first: its share of the answers, and its mean units in them all. */
  readonly sites: readonly { readonly id: string; readonly share: number; readonly meanUnits: number }[];
}

/** The first replication's result, which is the problem's own, with the summary of all. */
type Replicated = Assessment & {
  readonly synthetic?: boolean;
  readonly replications: Replications;
};

/** Solves `count` independent samples, the first being the problem's own. `summarizeReplications` takes all the rows. */
export function replicate(problem: Problem, count: number, options: BatchOptions = {}): Row[] {
  refuseUnknownOptions(options, BATCH_OPTIONS);
  return finish(batchSteps(replicationBatch(plainProblem(problem), count, options), options));
}

export function replicationBatch(problem: Problem, count: number, options: AssessOptions): Batch {
  const place = { field: "replications" };
  if (!Number.isInteger(count) || count < 2 || count > MOST_POINTS) {
    throw new InputError(`must be a whole number from 2 to ${withCommas(MOST_POINTS)}, not ${count}`, place);
  }
  if (options.targetMissRate !== undefined) {
    throw new InputError("cannot go with a target miss rate, which changes the problem in each sample", place);
  }
  const instance = checkAssessment(problem, options);
  const source = sampledSource(instance, place.field);
  const hard = instance.thresholds.some(({ penalty }) => penalty === undefined);
  const worstShortfall =
    instance.shortfall === "worst" && instance.thresholds.some(({ penalty }) => penalty !== undefined);
  const build = (point: number) => ({
    problem: point === 1 ? problem : { ...problem, seed: derivedSeed(source.seed, `replication ${point}`) },
    options: { validate: options.validate || true, ...(point > 1 && { baseline: false, diagnose: false }) },
  });
  return {
    design: {
      kind: "replications",
      name: problem.name,
      rule: boundRuleOf(instance, source),
      missAllowance: worstShortfall || maximizes(instance) ? null : hard ? instance.missAllowance : 1,
    },
    key: fingerprint([count, pointKey(build(1), options)]),
    points: count,
    settingsOf: (replication) => ({ replication }),
    build,
  };
}

/** Needs every row of the run: dropping those that were slow to finish would bias the bound. */
export function summarizeReplications(all: readonly Row[]): Replicated {
  const { rows, missing } = mergeRows(all);
  const design = rows[0].part;
  if (design.kind !== "replications" || missing.length > 0 || rows.length < all.length) {
    throw new InputError("must be all the rows of one run of replications, each once", { field: "rows" });
  }
  const { settings: _settings, part: _part, ...first } = rows[0];
  const bounds = rows.map(({ status, bound }) => (status === "infeasible" ? Infinity : (bound ?? 0)));
  const { validation } = first;
  const feasible =
    validation && design.missAllowance !== null && validation.missRateInterval[1] <= design.missAllowance;
  const replications = {
    count: rows.length,
    method: design.rule.method,
    ...lowerBoundOf(design.rule, bounds),
    upperBound: feasible ? (validation.objectiveInterval ?? validation.errorsInterval)[1] : null,
    runs: rows.map(({ status, objective, bound, validation }) => ({
      status,
      objective,
      bound,
      missRate: validation?.missRate ?? null,
    })),
    sites: tallySites(rows.filter(({ evaluation }) => evaluation)),
  };
  return { ...first, replications };
}

function tallySites(answers: readonly Row[]): Replications["sites"] {
  const tallies = new Map<string, { times: number; units: number }>();
  for (const { id, units } of answers.flatMap(({ allocation }) => allocation)) {
    const before = tallies.get(id) ?? { times: 0, units: 0 };
    tallies.set(id, { times: before.times + 1, units: before.units + units });
  }
  return [...tallies]
    .map(([id, { times, units }]) => ({ id, share: times / answers.length, meanUnits: units / answers.length }))
    .sort((a, b) => b.share - a.share || b.meanUnits - a.meanUnits);
}
