/** Checks the thresholds and their penalties. */
import { InputError } from "../../base/errors.js";
import {
  AMOUNT,
  type Fields,
  FRACTION,
  isObject,
  type Range,
  readChoice,
  readFields,
  readNumber,
} from "../../base/values.js";
import type { Quantity, ThresholdRow } from "../instance.js";
import type { ThresholdName } from "../problem.js";
import type { SiteTable } from "./sites.js";

export const THRESHOLD_NAMES: readonly ThresholdName[] = ["minDetected", "maxCleared", "minVictims", "minTraffickers"];

const LEVEL: Range = { ...AMOUNT, wanted: `${AMOUNT.wanted}, or a share such as { "share": 0.1 }` };
const FLOOR: Range = { ...LEVEL, wanted: `${LEVEL.wanted}, or "max"` };
const PENALTY: Range = { ...AMOUNT, wanted: `${AMOUNT.wanted}, or one for each threshold, as { "minDetected": 20 }` };

export function readThresholds(problem: Fields, table: SiteTable): ThresholdRow[] {
  const penalties = readPenalties(problem);
  const { detected, cleared, victims, traffickers } = table;
  const quantities = { minDetected: detected, maxCleared: cleared, minVictims: victims, minTraffickers: traffickers };
  const rows: ThresholdRow[] = [];
  for (const name of THRESHOLD_NAMES) {
    const value = problem[name];
    const sense = name === "maxCleared" ? -1 : 1;
    if (value === undefined ? name !== "minDetected" : value === Infinity && sense < 0) continue;
    const quantity = quantities[name];
    if (!quantity) throw new InputError("needs a victimShare, for the problem or for every site", { field: name });
    const row = { name, sense, quantity, penalty: penalties[name] } as const;
    if (name === "minDetected" && value === "max") rows.push(mostRow(row, problem));
    else if (isObject(value)) {
      const { share, of = "cases" } = readFields(value, ["share", "of"], { field: name });
      const total = readChoice(of, ["cases", "population"], { field: `${name}.of` });
      const shareOf = total === "cases" ? casesOf(name, table) : { base: table.population, slope: detected.base };
      rows.push({ ...row, level: readNumber(share, FRACTION, { field: `${name}.share` }), shareOf });
    } else rows.push({ ...row, level: readNumber(value, name === "minDetected" ? FLOOR : LEVEL, { field: name }) });
  }
  return rows;
}

/** K is whatever is reached, so it is never missed. A single penalty may still soften the ceiling. */
function mostRow(row: Omit<ThresholdRow, "level">, { penalty, maxCleared = Infinity }: Fields): ThresholdRow {
  if (row.penalty !== undefined && (isObject(penalty) || maxCleared === Infinity)) {
    const reason = "has no meaning where K is max: K is then whatever can be reached, and is never missed";
    throw new InputError(reason, { field: isObject(penalty) ? "penalty.minDetected" : "penalty" });
  }
  return { ...row, level: 0, penalty: undefined, maximize: true };
}

function readPenalties(problem: Fields): Partial<Record<ThresholdName, number>> {
  const { penalty } = problem;
  if (penalty === undefined) return {};
  if (!isObject(penalty)) {
    const price = readNumber(penalty, PENALTY, { field: "penalty" });
    return { minDetected: price, maxCleared: price };
  }
  readFields(penalty, THRESHOLD_NAMES, { field: "penalty" });
  for (const name of THRESHOLD_NAMES) {
    if (penalty[name] === undefined) continue;
    const place = { field: `penalty.${name}` };
    readNumber(penalty[name], AMOUNT, place);
    if (problem[name] === undefined) throw new InputError(`has no threshold to soften; give ${name} too`, place);
  }
  return penalty;
}

/** The cases that a threshold counts, whether monitored or not. */
function casesOf(name: ThresholdName, { sites, population, victimShare, detected }: SiteTable): Quantity {
  if (name === "maxCleared") return { base: population, slope: population.map((people) => -people) };
  if (name === "minDetected") return { base: detected.base, slope: population };
  const slope = population.map((people, site) => {
    const share = sites[site].victimShare ?? victimShare ?? 0;
    return people * (name === "minVictims" ? share : 1 - share);
  });
  return { base: detected.base, slope };
}
