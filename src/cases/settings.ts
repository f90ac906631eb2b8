/** Settings laid over a problem: any field but its sites, and sites to fix. */
import { InputError } from "../base/errors.js";
import { nearestName } from "../base/spelling.js";
import type { Problem } from "../dtrap/problem.js";

/** A field that is given replaces the problem's own, but `rules` are added. Infinity removes `budget` or `maxCleared`. */
export interface ProblemSettings extends Partial<Omit<Problem, "sites">> {
  /** The units at which to fix sites, by id. */
  readonly fix?: Readonly<Record<string, number>>;
}

export function withSettings(problem: Problem, { fix, rules, ...fields }: ProblemSettings): Problem {
  const merged: Record<string, unknown> = { ...problem };
  // Either kind of spread replaces the other.
  if (fields.spread !== undefined) delete merged.relativeSpread;
  if (fields.relativeSpread !== undefined) delete merged.spread;
  for (const [field, value] of Object.entries(fields)) {
    if (value === Infinity && (field === "budget" || field === "maxCleared")) delete merged[field];
    else if (value !== undefined) merged[field] = value;
  }
  if (rules !== undefined) merged.rules = [problem.rules ?? [], rules].flat();
  if (fix !== undefined) merged.sites = fixSites(problem, fix);
  return merged as unknown as Problem;
}

function fixSites({ sites }: Problem, fix: Readonly<Record<string, number>>): Problem["sites"] {
  const ids = new Set(sites.map(({ id }) => String(id)));
  for (const id of Object.keys(fix)) {
    if (ids.has(id)) continue;
    const near = nearestName(id, ids);
    throw new InputError(`no site has the id "${id}"${near ? `. Did you mean "${near}"?` : ""}`, { field: "fix" });
  }
  return sites.map((site) => (Object.hasOwn(fix, site.id) ? { ...site, min: fix[site.id], max: fix[site.id] } : site));
}

/** Refuses a case study's own setting if it is out of range. */
export function checkSetting(field: string, value: number, min: number, max: number): void {
  if (typeof value === "number" && Number.isFinite(value) && value >= min && value <= max) return;
  throw new InputError(`must be a number from ${min} ${max === Infinity ? "up" : `to ${max}`}, not ${value}`, {
    field,
  });
}
