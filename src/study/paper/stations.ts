/** The paper's experiments on the transit-monitoring stations: its Figures 5 to 8. */
import { refuseUnknownOptions } from "../../base/run.js";
import { finish, type Steps } from "../../base/steps.js";
import { type LjiSettings, ljiProblem, type Station } from "../../cases/lji.js";
import { syntheticResources } from "../../cases/synthetic.js";
import { evaluate } from "../../dtrap/evaluate.js";
import type { Resource } from "../../dtrap/problem.js";
import { type Box, boxOf } from "../statistics.js";
import {
  type Experiment,
  Experiments,
  type Measures,
  type Outcome,
  overScenarios,
  type StudyOptions,
  type StudyRecord,
} from "./experiments.js";

interface LjiStudyOptions extends StudyOptions {
  /** K. Default 60, as in the paper. L is 6 K. The experiment on resources has 55/60 of this K, and L = 5 K. */
  readonly minDetected?: number;
  /** By default, one for each of today's staff, with a viability drawn evenly from 0.5 to 1. */
  readonly resources?: readonly Resource[];
}

/** An outcome with its spread over the scenarios, which is null without an answer. */
export interface SpreadOutcome extends Outcome {
  readonly spread: Measures<Box> | null;
}

/** One rate's allocation, where another rate is the true one. */
interface Misjudgement {
  readonly assumed: number;
  readonly actual: number;
  /** Its errors in each scenario, and those of the actual rate's own allocation. */
  readonly errors: Box;
  readonly bestErrors: Box;
  /** Whether it still meets K and L. */
  readonly feasible: boolean;
}

export interface LjiStudy extends StudyRecord {
  readonly study: "lji";
  readonly minDetected: number;
  readonly budget: number;
  /** `fixed` is the staff of a station that Figure 7 fixes. */
  readonly stations: readonly {
    id: string;
    population: number;
    proportion: number;
    staff: number;
    fixed: number | null;
  }[];
  /** Figure 5. The first is the base case of Figures 7 and 8 too. */
  readonly rates: readonly (SpreadOutcome & { readonly tnr: number })[];
  /** Figure 6, (a) and (b). */
  readonly misjudgements: readonly Misjudgement[];
  /** Figure 6 (c). */
  readonly differing: Outcome & { readonly resources: readonly Resource[]; readonly drawn: boolean };
  /** Figure 7. */
  readonly fixed: SpreadOutcome;
  /** Figure 8. */
  readonly victimShares: readonly (SpreadOutcome & { readonly victimShare: number })[];
}

const RATES = [0.5, 0.55, 0.6, 0.65, 0.7];
const VICTIM_SHARES = [0.6, 0.7, 0.8, 0.9];
const UNCERTAIN_STATIONS = 4;
/** The paper lowers K from 60 to 55 for differing resources, and sets L = 5 K. */
const RESOURCE_DETECTED = [55, 60] as const;
const RESOURCE_CLEARED_PER_DETECTED = 5;

/** Reruns the paper's station experiments. */
export function studyLji(stations: readonly Station[], options: LjiStudyOptions = {}): LjiStudy {
  refuseUnknownOptions(options, ["onStage", "scenarios", "seed", "minDetected", "resources"]);
  return finish(studyLjiSteps(stations, options));
}

export function* studyLjiSteps(stations: readonly Station[], options: LjiStudyOptions): Steps<LjiStudy> {
  const { scenarios, seed } = options;
  const plan = (name: string, settings: LjiSettings): Experiment => ({
    name,
    build: () => ljiProblem(stations, { scenarios, seed, minDetected: options.minDetected, ...settings }),
  });
  const atRate = (tnr: number) => plan(`true-negative rate ${tnr}`, { tnr });
  const atShare = (victimShare: number) => plan(`victim share ${victimShare}`, { victimShare });
  const base = atRate(RATES[0]).build();
  const minDetected = Number(base.minDetected);
  const budget = base.budget ?? 0;
  const resources = options.resources ?? syntheticResources(budget, seed);
  const lowered = (minDetected * RESOURCE_DETECTED[0]) / RESOURCE_DETECTED[1];
  const differing = {
    ...plan("differing resources", {
      resources,
      minDetected: lowered,
      maxCleared: RESOURCE_CLEARED_PER_DETECTED * lowered,
    }),
    hard: true,
  };
  const fixed = plan("fixed stations", { fixUncertain: Math.min(UNCERTAIN_STATIONS, stations.length) });
  const experiments = new Experiments(options);
  yield* experiments.solve([...RATES.map(atRate), fixed, ...VICTIM_SHARES.map(atShare), differing]);

  const withSpread = (experiment: Experiment): SpreadOutcome => {
    const outcome = experiments.outcome(experiment);
    return { ...outcome, spread: outcome.figures && overScenarios(experiment.build(), outcome.allocation, boxOf) };
  };
  const rates = RATES.map((tnr) => ({ tnr, ...withSpread(atRate(tnr)) }));
  const answered = rates.filter(({ figures }) => figures);
  const ends = answered.length > 1 ? [answered[0], answered[answered.length - 1]] : [];
  const misjudgements = ends.map((actual, end): Misjudgement => {
    const assumed = ends[1 - end];
    const problem = atRate(actual.tnr).build();
    return {
      assumed: assumed.tnr,
      actual: actual.tnr,
      errors: overScenarios(problem, assumed.allocation, boxOf).errors,
      bestErrors: overScenarios(problem, actual.allocation, boxOf).errors,
      feasible: evaluate(problem, assumed.allocation).broken.length === 0,
    };
  });
  return {
    ...experiments.record(base),
    study: "lji",
    minDetected,
    budget,
    stations: fixed.build().sites.map(({ id, population, proportion = 0, min = 0, max }, index) => ({
      id,
      population,
      proportion,
      staff: stations[index].staff,
      fixed: min === max ? min : null,
    })),
    rates,
    misjudgements,
    differing: { ...experiments.outcome(differing), resources, drawn: options.resources === undefined },
    fixed: withSpread(fixed),
    victimShares: VICTIM_SHARES.map((victimShare) => ({ victimShare, ...withSpread(atShare(victimShare)) })),
  };
}
