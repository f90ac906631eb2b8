/** The paper's experiments on the fishing fleet: its Tables 5 and 6, and Figures 2 to 4. */

import { refuseUnknownOptions } from "../../base/run.js";
import { finish, type Steps } from "../../base/steps.js";
import { wrong } from "../../base/values.js";
import { BIASES, type Bias, DEFAULT_GAMMA, type Fleet, gfwProblem } from "../../cases/gfw.js";
import type { Allocation } from "../../dtrap/problem.js";
import { validateProblem } from "../../dtrap/validate.js";
import { isMissing } from "../../formats/table/numbers.js";
import { baselineSteps, PAPER_PENALTY } from "../baseline.js";
import { type Box, boxOf } from "../statistics.js";
import {
  type Experiment,
  Experiments,
  type Figures,
  figuresOf,
  type Measures,
  type Outcome,
  overScenarios,
  type StudyOptions,
  type StudyRecord,
} from "./experiments.js";

interface GfwStudyOptions extends StudyOptions {
  /** Study this year alone. By default the tables are of 2014, or the file's first year, and the figures of every year. */
  readonly year?: number;
}

export interface Comparison {
  readonly gamma: number;
  readonly minDetected: number;
  readonly bias: Bias;
  readonly hard: Outcome;
  readonly soft: Outcome;
  /** With as many vessels as `soft`, and how many of them are the same. */
  readonly baseline: (Figures & { readonly overlap: number; readonly allocation: Allocation }) | null;
}

/** Some vessels: those of a year, its high-risk ones, or those monitored under a bias. */
export interface VesselGroup {
  readonly year: number;
  readonly group: Bias | "fleet" | "high-risk";
  /** Null if there are none. */
  readonly crew: Box | null;
  /** How many have each of the study's `gears`. */
  readonly gearCounts: readonly number[];
}

export interface GfwStudy extends StudyRecord {
  readonly study: "gfw";
  readonly year: number;
  readonly years: readonly number[];
  readonly vessels: number;
  /** Table 5, at γ = 0.25 and 0.5. */
  readonly comparisons: readonly Comparison[];
  readonly gammas: readonly (Outcome & { readonly bias: Bias; readonly gamma: number })[];
  /** Table 6. */
  readonly penalties: readonly (Outcome & { readonly penalty: number })[];
  /** Figure 2: the value in each scenario. */
  readonly spreads: readonly {
    readonly bias: Bias;
    readonly dtrap: Measures<number[]>;
    readonly baseline: Measures<number[]>;
  }[];
  /** Figures 3 and 4. */
  readonly gears: readonly string[];
  readonly groups: readonly VesselGroup[];
}

const PAPER_YEAR = 2014;
const COMPARED_GAMMAS = [DEFAULT_GAMMA, 0.5];
const GAMMAS = [0.1, 0.2, DEFAULT_GAMMA, 0.3, 0.4, 0.5];
const PENALTIES = [15, PAPER_PENALTY, 25];
/** The biases of Figure 2, and those of Figures 3 and 4, which are all that the paper could solve with hard thresholds. */
const QUICK_BIASES: readonly Bias[] = ["hpi", "lpi", "hpln"];
const SOLVABLE_BIASES: readonly Bias[] = ["hpi", "lpi", "hni", "hpln"];
/** Where the paper stopped under hni. */
const HNI_GAP = 0.005;

/** Reruns the paper's fleet experiments. */
export function studyGfw(fleet: Fleet, options: GfwStudyOptions = {}): GfwStudy {
  refuseUnknownOptions(options, ["onStage", "scenarios", "seed", "year"]);
  if (typeof fleet?.vessels !== "function") throw wrong(fleet, "what readFleet gives", { field: "fleet" });
  return finish(studyGfwSteps(fleet, options));
}

export function* studyGfwSteps(fleet: Fleet, options: GfwStudyOptions): Steps<GfwStudy> {
  const { scenarios, seed } = options;
  const years = options.year === undefined ? fleet.years : [options.year];
  const year = years.includes(PAPER_YEAR) ? PAPER_YEAR : years[0];
  for (const each of years) fleet.vessels(each);
  const plan = (bias: Bias, gamma: number, penalty?: number, at = year): Experiment => ({
    name: `${at} ${bias}, γ = ${gamma}${penalty === undefined ? "" : `, ε = ${penalty}`}`,
    build: () => gfwProblem(fleet.vessels(at), { bias, gamma, penalty, scenarios, seed }),
    ...(bias === "hni" && { hard: true, gap: HNI_GAP }),
  });
  const pairs = COMPARED_GAMMAS.flatMap((gamma) => BIASES.map((bias) => ({ gamma, bias })));
  const curves = QUICK_BIASES.flatMap((bias) => GAMMAS.toReversed().map((gamma) => ({ bias, gamma })));
  const experiments = new Experiments(options);
  yield* experiments.solve([
    ...pairs.flatMap(({ bias, gamma }) => [plan(bias, gamma), plan(bias, gamma, PAPER_PENALTY)]),
    ...PENALTIES.map((penalty) => plan("lni", DEFAULT_GAMMA, penalty)),
    ...curves.map(({ bias, gamma }) => plan(bias, gamma)),
    ...years.flatMap((at) => SOLVABLE_BIASES.map((bias) => plan(bias, DEFAULT_GAMMA, undefined, at))),
  ]);

  options.onStage?.("baselines");
  const comparisons: Comparison[] = [];
  for (const { bias, gamma } of pairs) {
    const problem = plan(bias, gamma).build();
    const hard = experiments.outcome(plan(bias, gamma));
    const soft = experiments.outcome(plan(bias, gamma, PAPER_PENALTY));
    let baseline: Comparison["baseline"] = null;
    if (soft.figures) {
      const instance = validateProblem(problem);
      const { allocation, evaluation, overlap } = yield* baselineSteps(instance, soft.allocation, soft.figures.units);
      baseline = { ...(yield* figuresOf(instance, allocation, evaluation)), overlap, allocation };
    }
    comparisons.push({ gamma, minDetected: Number(problem.minDetected), bias, hard, soft, baseline });
  }
  const spreads = comparisons.flatMap(({ gamma, bias, hard, baseline }) => {
    if (gamma !== DEFAULT_GAMMA || !QUICK_BIASES.includes(bias) || !hard.figures || !baseline) return [];
    const problem = plan(bias, gamma).build();
    const valuesOf = (allocation: Allocation) =>
      overScenarios(problem, allocation, (values) => Array.from(values, (value) => Number(value.toPrecision(6))));
    return { bias, dtrap: valuesOf(hard.allocation), baseline: valuesOf(baseline.allocation) };
  });

  const gearOf = (name: string) => (isMissing(name) ? "unknown" : name);
  const gears = [...new Set(years.flatMap((at) => fleet.vessels(at).gear.map(gearOf)))].sort();
  const groups = years.flatMap((at) => {
    const { ids, crew, gear, highRisk } = fleet.vessels(at);
    const groupOf = (group: VesselGroup["group"], includes: (row: number) => boolean): VesselGroup => {
      const rows = [...ids.keys()].filter(includes);
      const gearCounts = gears.map((name) => rows.filter((row) => gearOf(gear[row]) === name).length);
      return { year: at, group, crew: rows.length > 0 ? boxOf(rows.map((row) => crew[row])) : null, gearCounts };
    };
    const monitored = SOLVABLE_BIASES.map((bias) => {
      const chosen = new Set(
        experiments.outcome(plan(bias, DEFAULT_GAMMA, undefined, at)).allocation.map(({ id }) => id),
      );
      return groupOf(bias, (row) => chosen.has(ids[row]));
    });
    return [groupOf("fleet", () => true), groupOf("high-risk", (row) => highRisk[row] === 1), ...monitored];
  });

  return {
    ...experiments.record(plan("hpi", DEFAULT_GAMMA).build()),
    study: "gfw",
    year,
    years,
    vessels: fleet.vessels(year).ids.length,
    comparisons,
    gammas: curves.toReversed().map((point) => ({ ...point, ...experiments.outcome(plan(point.bias, point.gamma)) })),
    penalties: PENALTIES.map((penalty) => ({ penalty, ...experiments.outcome(plan("lni", DEFAULT_GAMMA, penalty)) })),
    spreads,
    gears,
    groups,
  };
}
