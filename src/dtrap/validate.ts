/** Checks a problem from any source and turns it into an `Instance`. The problem is only read. */
import { InputError } from "../base/errors.js";
import { checkLimit } from "../base/limits.js";
import {
  AMOUNT,
  type Fields,
  isObject,
  POSITIVE_FRACTION,
  readChoice,
  readFields,
  readFlag,
  readId,
  readList,
  readNumber,
  readObject,
  readText,
  wrong,
} from "../base/values.js";
import type { Instance } from "./instance.js";
import type { Problem } from "./problem.js";
import { siteColumnsOf } from "./site-columns.js";
import { readRules } from "./validation/rules.js";
import { isSampled, readScenarios } from "./validation/scenarios.js";
import { readSites } from "./validation/sites.js";
import { readThresholds } from "./validation/thresholds.js";

export const PROBLEM_FIELDS: readonly (keyof Problem)[] = [
  "$schema",
  "version",
  "name",
  "synthetic",
  "assumptions",
  "weighted",
  "current",
  "sites",
  "minDetected",
  "maxCleared",
  "budget",
  "spendAll",
  "victimShare",
  "minVictims",
  "minTraffickers",
  "resources",
  "penalty",
  "shortfall",
  "reliability",
  "scenarios",
  "seed",
  "spread",
  "relativeSpread",
  "distribution",
  "rules",
];

/** Throws an `InputError` that names the field, and the site if there is one. */
export function validateProblem(problem: unknown): Instance {
  const instance = validateForScoring(problem);
  checkLimit("siteScenarios", instance.siteCount * instance.source.scenarioCount, { field: "scenarios" });
  checkLimit("placements", instance.siteCount * new Set(instance.resources?.viability).size, { field: "resources" });
  return instance;
}

/** The same, without the limits on a solve's size: scoring an allocation looks only at its own sites. */
export function validateForScoring(problem: unknown): Instance {
  if (!isObject(problem)) throw new InputError("a problem must be an object with sites and minDetected");
  if (!siteColumnsOf(problem)) return readInstance(problem);
  const instance = validated.get(problem) ?? readInstance(problem);
  validated.set(problem, instance);
  return instance;
}

/** A problem with site columns never reaches a caller who could change it, so it is checked once. */
const validated = new WeakMap<object, Instance>();

function readInstance(problem: Fields): Instance {
  // A later version may have fields that this one does not know, so the version is the fault to name.
  const { version = 1 } = problem;
  if (version !== 1) throw wrong(version, "1, the version that this release reads", { field: "version" });
  readFields(problem, PROBLEM_FIELDS, {});
  checkDescription(problem);
  const { budget = Infinity, spendAll = false, shortfall = "worst", reliability = 1 } = problem;
  const table = readSites(problem, isSampled(problem));
  return {
    siteCount: table.siteCount,
    ids: table.ids,
    siteOfId: table.siteOfId,
    population: table.population,
    cost: table.cost,
    min: table.min,
    max: table.max,
    falsePositives: table.falsePositives,
    falseNegatives: table.falseNegatives,
    detected: table.detected,
    cleared: table.cleared,
    victims: table.victims,
    traffickers: table.traffickers,
    thresholds: readThresholds(problem, table),
    shortfall: readChoice(shortfall, ["worst", "expected"], { field: "shortfall" }),
    missAllowance: 1 - readNumber(reliability, POSITIVE_FRACTION, { field: "reliability" }),
    budget: budget === Infinity ? budget : readNumber(budget, AMOUNT, { field: "budget" }),
    spendAll: readFlag(spendAll, { field: "spendAll" }),
    resources: problem.resources === undefined ? undefined : readResources(problem.resources),
    rules: readRules(problem.rules, table),
    ...readScenarios(problem, table),
  };
}

/** The fields that only reports read. `current` may name sites that the problem has since lost. */
function checkDescription(problem: Fields): void {
  const { synthetic = false, weighted = false, assumptions = [], current = [] } = problem;
  for (const field of ["$schema", "name"]) if (problem[field] !== undefined) readText(problem[field], { field });
  readFlag(synthetic, { field: "synthetic" });
  readFlag(weighted, { field: "weighted" });
  if (!Array.isArray(assumptions)) throw wrong(assumptions, "a list of sentences", { field: "assumptions" });
  for (const [index, sentence] of assumptions.entries()) readText(sentence, { field: `assumptions[${index}]` });
  if (!Array.isArray(current)) throw wrong(current, "a list of { id, units }", { field: "current" });
  for (const [index, placement] of current.entries()) {
    const { id, units } = readObject(placement, "an object with id and units", { field: `current[${index}]` });
    readId(id, { field: `current[${index}].id` });
    readNumber(units, AMOUNT, { field: `current[${index}].units` });
  }
}

function readResources(value: unknown): Instance["resources"] {
  const list = readList(value, "resources", { field: "resources" });
  checkLimit("resources", list.length, { field: "resources" });
  const ids = new Set<string>();
  const viability = Float64Array.from(list, (entry, index) => {
    const field = `resources[${index}]`;
    const resource = readFields(entry, ["id", "viability"], { field });
    const id = readId(resource.id, { field: `${field}.id` });
    if (ids.has(id)) throw new InputError(`"${id}" is repeated; each resource needs its own`, { field: `${field}.id` });
    ids.add(id);
    return readNumber(resource.viability, POSITIVE_FRACTION, { field: `${field}.viability` });
  });
  return { ids: [...ids], viability };
}
