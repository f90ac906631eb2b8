/** Why a problem has no allocation, and what would give it one, in plain words. */
import type { Problem } from "../dtrap/problem.js";
import type { Diagnosis, Remedy } from "../dtrap/result.js";
import { levelBound, thresholdText } from "./decision.js";
import { listed } from "./format.js";

const LIMITS: Readonly<Record<Remedy["field"], { readonly name: string; readonly floor: boolean }>> = {
  minDetected: { name: "the detection floor K", floor: true },
  maxCleared: { name: "the ceiling L on cleared cases", floor: false },
  budget: { name: "the budget B", floor: false },
  minVictims: { name: "the floor on victims", floor: true },
  minTraffickers: { name: "the floor on traffickers", floor: true },
};

const OTHER_FIELDS: Readonly<Record<string, string>> = {
  spendAll: "spending the whole budget or placing every resource",
  min: "the sites' least units",
};

/** Follows the verdict of an infeasible problem that has a warning of clamping. */
export const CLAMPING_CAUSE =
  "The likely cause is clamping, as the warning says: in some scenarios the sites have next to no cases. Try --relative-spread before changing any limit.";

/** The conflict, then a sentence for each remedy. */
export function diagnosisSentences(problem: Problem, { conflict, minimal, remedies }: Diagnosis): string[] {
  const names = conflict.map((field) => describe(problem, field));
  const several = `These cannot all hold: ${listed(names)}.${minimal ? " Without any one of them, the rest can." : ""}`;
  const alone = `Whatever the other limits, no allocation meets ${names[0] ?? "the sites' own least and most units"}.`;
  return [names.length > 1 ? several : alone, ...remedies.map((remedy) => remedySentence(problem, remedy))];
}

function describe(problem: Problem, field: string): string {
  if (Object.hasOwn(LIMITS, field)) {
    const limit = field as Remedy["field"];
    return `${LIMITS[limit].name} (${thresholdText(problem[limit] ?? 0)})`;
  }
  const index = /^rules\[(\d+)\]$/.exec(field)?.[1];
  if (index === undefined) return OTHER_FIELDS[field] ?? field;
  const name = problem.rules?.[Number(index)]?.name;
  return name === undefined ? `rule ${Number(index) + 1}` : `the rule "${name}"`;
}

function remedySentence(problem: Problem, { field, value, bound, proved, bindingScenario }: Remedy): string {
  const { name, floor } = LIMITS[field];
  const isShare = typeof problem[field] === "object";
  const shown = (level: number, down: boolean) =>
    isShare ? `${levelBound(100 * level, down)}%` : levelBound(level, down);
  const ruledOut =
    bound === null ? "" : ` Nothing ${floor ? "above" : "below"} ${shown(bound, !floor)} can work (a proved bound).`;
  if (value === null) {
    return proved
      ? `No change to ${name} alone is enough (proved).`
      : `No value of ${name} was found to work.${ruledOut}`;
  }
  const binding = bindingScenario === undefined ? "" : ` Scenario ${bindingScenario} binds there.`;
  const change = `${floor ? "Lowering" : "Changing"} ${name} to ${shown(value, floor)} would work`;
  return `${change}${proved ? `, and that is the ${floor ? "largest" : "smallest"} that does (proved).` : `.${ruledOut}`}${binding}`;
}
