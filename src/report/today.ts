/** A plan beside what is in place today, where the problem says what that is. */
import { evaluateInstance } from "../dtrap/evaluate.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation, Problem } from "../dtrap/problem.js";
import type { Evaluation } from "../dtrap/result.js";
import { errorsOf } from "./decision.js";
import { figure, percent } from "./figures.js";
import { counted } from "./format.js";

export interface Today {
  readonly allocation: Allocation;
  readonly evaluation: Evaluation;
  /** Each site that has units today or in the plan. */
  readonly sites: readonly { readonly id: string; readonly today: number; readonly plan: number }[];
  readonly sentences: readonly string[];
}

export function todayOf(
  { current }: Problem,
  instance: Instance,
  plan: Allocation,
  planned: Evaluation,
): Today | undefined {
  const unitsOf = (placements: Allocation) => new Map(placements.map(({ id, units }) => [id, units]));
  const [before, after] = [unitsOf(current ?? []), unitsOf(plan)];
  const sites = instance.ids
    .filter((id) => before.has(id) || after.has(id))
    .map((id) => ({ id, today: before.get(id) ?? 0, plan: after.get(id) ?? 0 }));
  const allocation = sites.filter(({ today }) => today > 0).map(({ id, today }) => ({ id, units: today }));
  if (allocation.length === 0) return undefined;
  // Nobody has said which resource is where today.
  const evaluation = evaluateInstance({ ...instance, resources: undefined }, allocation);
  const [errors, ours] = [errorsOf(evaluation), errorsOf(planned)];
  const difference =
    errors > 0 ? `${percent(Math.abs(ours / errors - 1))} ${ours > errors ? "more" : "fewer"}` : figure(ours);
  const missed = Math.max(...Object.values(evaluation.thresholds).map(({ missProbability }) => missProbability));
  const changed = sites.filter(({ today, plan }) => today !== plan).length;
  const sentences = [
    `Today's staffing detects ${figure(evaluation.detected.mean)} and makes ${figure(errors)} errors, and ${missed > 0 ? `misses a threshold in ${percent(missed)} of the scenarios` : "meets the thresholds"}${instance.resources ? ", if each of today's staff is fully viable" : ""}.`,
    changed === 0
      ? "The plan keeps it."
      : `The plan changes ${counted(changed, "site")}, detects ${figure(planned.detected.mean)} and makes ${difference} errors.`,
  ];
  return { allocation, evaluation, sites, sentences };
}
