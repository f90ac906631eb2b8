/** A problem's parts may be instances of a caller's classes, whose getters a copy or `JSON.stringify` would lose. */
import { type Fields, isObject } from "../base/values.js";
import type { Problem } from "./problem.js";
import { PROBLEM_FIELDS } from "./validate.js";
import { RULE_FIELDS } from "./validation/rules.js";
import { SITE_FIELDS } from "./validation/sites.js";
import { THRESHOLD_NAMES } from "./validation/thresholds.js";

const SCENARIO_FIELDS = ["probability", "proportions"];

/** The fields of whatever stands under each name, alone or in a list. */
const PARTS: Readonly<Record<string, readonly string[]>> = {
  sites: SITE_FIELDS,
  rules: RULE_FIELDS,
  resources: ["id", "viability"],
  current: ["id", "units"],
  penalty: THRESHOLD_NAMES,
  scenarios: [...SCENARIO_FIELDS, "nodes", "edges"],
  nodes: SCENARIO_FIELDS,
  edges: SCENARIO_FIELDS,
  ...Object.fromEntries(THRESHOLD_NAMES.map((name) => [name, ["share", "of"]])),
};

/** The same problem as plain data, for whatever copies, stores or fingerprints one. Faults are left for validation. */
export function plainProblem(problem: Problem): Problem {
  return plain(problem, PROBLEM_FIELDS) as Problem;
}

function plain(value: unknown, known: readonly string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => plain(item, known));
  if (!isObject(value)) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const name of known) {
    const field = (value as Fields)[name];
    if (field !== undefined) copy[name] = Object.hasOwn(PARTS, name) ? plain(field, PARTS[name]) : field;
  }
  return copy;
}
