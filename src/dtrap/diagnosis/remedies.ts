/**
 * The nearest value of one limit that makes the problem feasible, the others staying as they are.
 *
 * The least budget is a solve with cost as its goal. For a threshold, a solve that minimises its worst miss and
 * nothing else gives an allocation, and so a level that works. If every allocation misses by at least m somewhere, no
 * level within m of the stated one works (m ÷ the greatest total, for a share). Bisection closes what is left, which
 * under a reliability below 1 is everything, since there the worst scenario may be one that is given up.
 *
 * Invariant: `value` has passed the evaluator, and `bound` is proved.
 */
import type { Steps } from "../../base/steps.js";
import { rowTolerance } from "../../lp/model.js";
import { greatestOf } from "../../saa/model/program.js";
import { PROBABILITY_TOLERANCE } from "../../saa/sampling/source.js";
import { evaluateSteps, hardMisses } from "../evaluate.js";
import type { Instance, ThresholdRow } from "../instance.js";
import type { Remedy } from "../result.js";
import { sumScenarios } from "../totals.js";
import { readAllocation } from "../validation/allocation.js";
import type { Found } from "./mean-relaxation.js";
import type { Prober } from "./prober.js";

/** The first allocation is usually within this share of the nearest level, and a large problem gets few probes. */
const FIRST_STEP = 0.04;

function hopeless(field: Remedy["field"]): Remedy {
  return { field, value: null, bound: null, proved: true };
}

export function* leastBudget(instance: Instance, prober: Prober): Steps<Remedy> {
  const { gap } = prober.run;
  const { found, bound: least } = yield* prober.minimise({ ...instance, budget: Infinity }, "cost", gap);
  if (least === Infinity) return hopeless("budget");
  // A budget that must all be spent can be too large as well as too small.
  const bound = Math.max(least, instance.spendAll ? 0 : instance.budget);
  if (!found) return { field: "budget", value: null, bound, proved: false };
  const check = found.evaluation;
  const room = ({ value, limit }: { value: number; limit: number }) => Math.abs(value - limit) / (value + limit);
  const [tightest] = Object.values(check.thresholds)
    .filter(({ limit, missProbability }) => limit > 0 && missProbability === 0)
    .sort((a, b) => room(a) - room(b));
  return {
    field: "budget",
    value: check.cost,
    bound: Math.min(bound, check.cost),
    proved: check.cost - bound <= gap * check.cost + rowTolerance(check.cost),
    ...(tightest && { bindingScenario: tightest.worstScenario }),
  };
}

/** A level that an allocation keeps, and the number of the scenario that stops it from keeping a nearer one. */
interface Attained {
  readonly level: number;
  readonly scenario: number;
  /** The greatest total that a share is taken of; 1 for a plain number. */
  readonly scale: number;
}

export function* nearestLevel(instance: Instance, row: ThresholdRow, prober: Prober): Steps<Remedy> {
  const { name: field, sense } = row;
  const strict = instance.missAllowance === 0;
  let bound = sense > 0 && !row.shareOf ? Math.min(row.level, mostThereIs(instance, row)) : row.level;
  const softened = { ...withRow(instance, row, { level: bound, penalty: 1 }), shortfall: "worst" } as const;
  const nearest = yield* prober.minimise(softened, "none", 0);
  if (nearest.bound === Infinity) return hopeless(field);
  let best = nearest.found && (yield* attained(instance, row, nearest.found, prober));
  const scale = best?.scale ?? (row.shareOf ? Infinity : 1);
  if (strict) bound = Math.max(0, bound - (sense * Math.max(0, nearest.bound)) / scale);
  const isClose = (a: number, b: number) => sense * (b - a) <= prober.run.gap * a + rowTolerance(a * scale) / scale;

  // For a plain number in every scenario, that solve asked the very question, and these could do no better.
  let untried = bound;
  for (let solves = 1; best && (row.shareOf || !strict) && solves < prober.solveLimit; solves++) {
    if (isClose(best.level, untried)) break;
    const half = Math.abs(untried - best.level) / 2;
    const level: number = best.level + sense * (solves === 1 ? Math.min(half, FIRST_STEP * best.level) : half);
    const probe = yield* prober.find(withRow(instance, row, { level }));
    const better = probe.found && (yield* attained(instance, row, probe.found, prober));
    if (better && sense * (better.level - best.level) > 0) best = better;
    else untried = level;
    if (probe.bound === Infinity) bound = level;
  }

  // Several units at a site can clear more cases than there are, but no share above 1 can be stated.
  if (row.shareOf && bound > 1) return hopeless(field);
  if (!best || (row.shareOf && best.level > 1)) return { field, value: null, bound, proved: false };
  const { level: value, scenario } = best;
  return {
    field,
    value,
    bound: sense > 0 ? Math.max(value, bound) : Math.min(value, bound),
    proved: isClose(value, bound),
    bindingScenario: scenario,
  };
}

function withRow(instance: Instance, row: ThresholdRow, change: Partial<ThresholdRow>): Instance {
  return {
    ...instance,
    thresholds: instance.thresholds.map((other) => (other === row ? { ...row, ...change } : other)),
  };
}

/** More than any allocation detects. A miss measured from a level far above this would lose its digits. */
function mostThereIs({ max }: Instance, { quantity }: ThresholdRow): number {
  return quantity.slope.reduce((sum, slope, site) => sum + slope * max[site], 0);
}

/** Gives up the allocation's worst scenarios for as long as the reliability allows. Undefined if no level will do. */
function* attained(
  instance: Instance,
  row: ThresholdRow,
  { allocation, evaluation }: Found,
  prober: Prober,
): Steps<Attained | undefined> {
  const report = evaluation.thresholds[row.name];
  if (report && !row.shareOf && instance.missAllowance === 0) {
    return { level: report.value, scenario: report.worstScenario, scale: 1 };
  }
  const { kernels } = prober.run.options;
  const measured = withRow(instance, row, { level: 1, penalty: 0 });
  const totals = yield* sumScenarios(measured, readAllocation(allocation, instance), kernels);
  const { probabilities } = totals;
  const { value, limit: whole } = totals.thresholds[instance.thresholds.indexOf(row)];
  // Turned so that the worst comes first. Any share of nothing is met.
  const levels = value.map((amount, scenario) =>
    whole[scenario] > 0 ? (row.sense * amount) / whole[scenario] : Infinity,
  );
  let scenario = levels.reduce((worst, level, other) => (level < levels[worst] ? other : worst), 0);
  if (instance.missAllowance > 0) {
    const lost = hardMisses(totals);
    let allowance = lost.reduce((left, missed, other) => left - missed * probabilities[other], instance.missAllowance);
    for (scenario of [...levels.keys()].filter((other) => !lost[other]).sort((a, b) => levels[a] - levels[b] || 0)) {
      allowance -= probabilities[scenario];
      if (allowance < -PROBABILITY_TOLERANCE) break;
    }
  }
  const level = Math.abs(levels[scenario]);
  if (level === Infinity) return undefined;
  const { broken } = yield* evaluateSteps(withRow(instance, row, { level }), allocation, kernels);
  if (broken.length > 0) return undefined;
  return { level, scenario: instance.scenarioNumbers?.[scenario] ?? scenario + 1, scale: greatestOf(whole) };
}
