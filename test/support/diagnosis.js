/** Checks each claim of a diagnosis by enumeration. */
import { enumerate, THRESHOLDS } from "./oracle.js";

/** With the whole tolerance, or with next to none: a claim is held to whichever is kinder to it. */
const possible = (problem) => enumerate(problem, 1.01).length > 0;
const impossible = (problem) => enumerate(problem).length === 0;

/** The problem with only these of its requirements. */
function keeping(problem, fields) {
  const kept = { ...problem, rules: problem.rules?.filter((_, k) => fields.includes(`rules[${k}]`)) };
  for (const field of [...THRESHOLDS, "budget", "spendAll"]) if (!fields.includes(field)) kept[field] = undefined;
  if (!fields.includes("min")) kept.sites = problem.sites.map((site) => ({ ...site, min: 0 }));
  return kept;
}

function remedyFaults(problem, { field, value, bound }) {
  const isShare = typeof problem[field] === "object";
  const at = (level) => ({ ...problem, [field]: isShare ? { ...problem[field], share: level } : level });
  const isFloor = field.startsWith("min");
  const faults = [];
  if (value !== null && !possible(at(value))) faults.push(`${field} ${value} does not work`);
  if (bound === null) {
    const loosest = isFloor ? 0 : isShare ? 1 : Infinity;
    if (!impossible(at(loosest))) faults.push(`some ${field} works`);
  } else {
    const beyond = bound + (isFloor ? 1 : -1) * (1e-5 + 1e-7 * bound);
    if (beyond >= 0 && !impossible(at(beyond))) faults.push(`${field} works beyond its bound ${bound}`);
  }
  return faults;
}

/** What is wrong with a diagnosis, as a list of sentences. */
export function diagnosisFaults(problem, { conflict, minimal, remedies }) {
  const faults = remedies.flatMap((remedy) => remedyFaults(problem, remedy));
  if (!impossible(keeping(problem, conflict))) faults.push(`${conflict} can all hold`);
  const isNeeded = (field) =>
    possible(
      keeping(
        problem,
        conflict.filter((other) => other !== field),
      ),
    );
  if (minimal && !conflict.every(isNeeded)) faults.push(`${conflict} is not minimal`);
  return faults;
}
