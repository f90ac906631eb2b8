/** What the two studies share: a list of solves run within one time limit, and the figures kept from each. */
import { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { scenarioTotals } from "../../dtrap/evaluate.js";
import type { Instance } from "../../dtrap/instance.js";
import type { Allocation, Problem } from "../../dtrap/problem.js";
import type { Evaluation, Result } from "../../dtrap/result.js";
import { validateProblem } from "../../dtrap/validate.js";
import { unitsOf } from "../baseline.js";
import { type SeriesOptions, withSeries } from "../series.js";
import { usualCount, validationSteps } from "../validation.js";

export interface StudyOptions extends Omit<SeriesOptions, "start" | "diagnose"> {
  /** Seconds for the whole study, shared among its solves. Default 120. */
  readonly timeLimit?: number;
  /** Default 1,000. */
  readonly scenarios?: number;
  readonly seed?: number | string;
}

/** An allocation's figures. Errors, detected and cleared are means over the scenarios. */
export interface Figures {
  readonly sites: number;
  readonly units: number;
  readonly errors: number;
  readonly detected: number;
  readonly leastDetected: number;
  readonly cleared: number;
  readonly cost: number;
  /** The share of fresh scenarios that miss a threshold. */
  readonly missRate: number;
}

export interface Outcome extends Pick<Result, "status" | "objective" | "bound" | "gap" | "allocation"> {
  /** Null without an answer. */
  readonly figures: Figures | null;
}

/** A solve that ended short of the usual gap of 0.01%, or with nothing settled. */
export interface OpenSolve extends Pick<Result, "status" | "gap"> {
  readonly name: string;
}

export interface StudyRecord {
  readonly version: 1;
  readonly synthetic: boolean;
  readonly scenarios: number;
  readonly seed: number | string;
  readonly solves: number;
  readonly seconds: number;
  readonly open: readonly OpenSolve[];
}

export interface Experiment {
  /** Experiments with one name are one solve. */
  readonly name: string;
  readonly build: () => Problem;
  /** Known to be slow. These come last, and share the time that is left. */
  readonly hard?: boolean;
  /** Where the paper stopped short, and the options name no gap. */
  readonly gap?: number;
}

const STUDY_SECONDS = 120;
/** A solve that ends with more than the default gap is listed as open. */
const USUAL_GAP = 1e-4;
/** Most solves need a small part of an even share of the time, so any one may take several. */
const SHARES_FOR_ONE = 5;
/** Unless the user sets the time, no solve takes longer: little is gained after this. */
const MOST_SECONDS = 20;

export class Experiments {
  private readonly outcomes = new Map<string, Outcome>();
  private readonly run: Run;

  constructor(private readonly options: StudyOptions) {
    this.run = new Run({ ...options, timeLimit: options.timeLimit ?? STUDY_SECONDS });
  }

  /** Solves them all. Once time is up or the signal has aborted, the rest end at once as `unknown`. */
  solve(experiments: readonly Experiment[]): Steps<void> {
    const { options, outcomes, run } = this;
    const distinct = [...new Map(experiments.map((experiment) => [experiment.name, experiment])).values()];
    distinct.sort((a, b) => Number(!!a.hard) - Number(!!b.hard));
    return withSeries(function* (series) {
      for (const [index, { name, build, hard, gap }] of distinct.entries()) {
        options.onStage?.(`${name} (${index + 1} of ${distinct.length})`);
        yield;
        const instance = validateProblem(build());
        const left = distinct.length - index;
        const share = hard ? 1 / left : SHARES_FOR_ONE / (left + SHARES_FOR_ONE - 1);
        const timeLimit = Math.min(share * run.clock.secondsLeft, options.timeLimit ?? MOST_SECONDS);
        const result = yield* series.solve(instance, {
          ...options,
          gap: options.gap ?? gap,
          timeLimit,
          diagnose: false,
        });
        const { status, objective, bound, allocation, evaluation } = result;
        const figures = evaluation && (yield* figuresOf(instance, allocation, evaluation));
        outcomes.set(name, { status, objective, bound, gap: result.gap, allocation, figures });
      }
    });
  }

  outcome({ name }: Experiment): Outcome {
    const outcome = this.outcomes.get(name);
    if (!outcome) throw new Error(`${name} was not solved`);
    return outcome;
  }

  record(problem: Problem): StudyRecord {
    const open = [...this.outcomes].filter(([, { status, gap }]) => status === "unknown" || (gap ?? 0) > USUAL_GAP);
    return {
      version: 1,
      synthetic: problem.synthetic === true,
      scenarios: validateProblem(problem).source.scenarioCount,
      seed: problem.seed ?? 1,
      solves: this.outcomes.size,
      seconds: this.run.clock.seconds,
      open: open.map(([name, { status, gap }]) => ({ name, status, gap })),
    };
  }
}

export function* figuresOf(instance: Instance, allocation: Allocation, evaluation: Evaluation): Steps<Figures> {
  const draw = { purpose: "validation", count: usualCount(instance, allocation) };
  return {
    sites: allocation.length,
    units: unitsOf(allocation),
    errors: evaluation.falsePositives + evaluation.falseNegatives,
    detected: evaluation.detected.mean,
    leastDetected: evaluation.detected.min,
    cleared: evaluation.cleared.mean,
    cost: evaluation.cost,
    missRate: (yield* validationSteps(instance, allocation, draw)).missRate,
  };
}

/** The three quantities that the paper plots. */
export type Measures<T> = Readonly<Record<"errors" | "detected" | "cleared", T>>;

/** What `summarise` makes of each quantity's values in the scenarios. */
export function overScenarios<T>(
  problem: Problem,
  allocation: Allocation,
  summarise: (values: Float64Array) => T,
): Measures<T> {
  const { errors, detected, cleared } = scenarioTotals(validateProblem(problem), allocation);
  return { errors: summarise(errors), detected: summarise(detected), cleared: summarise(cleared) };
}
