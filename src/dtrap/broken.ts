/** The rules that an allocation breaks whatever the scenario: units, resources, the budget and users' own. */
import { rowTolerance } from "../base/tolerances.js";
import { greatestOf } from "../saa/model/program.js";
import type { Instance } from "./instance.js";
import type { BrokenRule } from "./result.js";
import type { Placed } from "./validation/allocation.js";

/** Whether `value` is below a floor (sense 1) or above a ceiling (sense −1) by more than rounding. */
export function misses(sense: 1 | -1, value: number, limit: number): boolean {
  return sense * (limit - value) > rowTolerance(limit);
}

/** A number for a message: enough digits to show any miss, without the noise of the last few. */
export function shown(value: number): number {
  return Number(value.toPrecision(11));
}

export function brokenRules(instance: Instance, placed: readonly Placed[], cost: number): BrokenRule[] {
  const units = new Float64Array(instance.siteCount);
  for (const entry of placed) units[entry.site] = entry.units;
  return [
    ...brokenSiteLimits(instance, placed, units),
    ...brokenResources(instance, placed),
    ...brokenBudget(instance, cost),
    ...brokenOwnRules(instance, units),
  ];
}

function brokenSiteLimits({ ids, min, max }: Instance, placed: readonly Placed[], units: Float64Array): BrokenRule[] {
  const broken: BrokenRule[] = [];
  const report = (field: string, site: number, fault: string) =>
    broken.push({
      field,
      site: ids[site],
      message: `the number of units at "${ids[site]}" is ${units[site]}, ${fault}`,
    });
  for (const { site } of placed) {
    if (!Number.isInteger(units[site])) report("units", site, "not a whole number");
    if (units[site] > max[site]) report("max", site, `above its max of ${max[site]}`);
  }
  for (let site = greatestOf(min) > 0 ? 0 : min.length; site < min.length; site++) {
    if (units[site] < min[site]) report("min", site, `below its min of ${min[site]}`);
  }
  return broken;
}

function brokenResources({ ids, resources: stock, spendAll }: Instance, placed: readonly Placed[]): BrokenRule[] {
  if (!stock) return [];
  const broken: BrokenRule[] = [];
  const uses = new Int32Array(stock.ids.length);
  for (const { site, units, resources } of placed) {
    for (const resource of resources) uses[resource]++;
    if (resources.length === units) continue;
    const message = `the number of units at "${ids[site]}" is ${units}, but of resources ${resources.length}`;
    broken.push({ field: "resources", site: ids[site], message });
  }
  stock.ids.forEach((id, resource) => {
    const count = uses[resource];
    if (count > 1) broken.push({ field: "resources", message: `resource "${id}" is placed ${count} times` });
    if (count === 0 && spendAll) broken.push({ field: "spendAll", message: `resource "${id}" is not placed` });
  });
  return broken;
}

function brokenBudget({ budget, spendAll }: Instance, cost: number): BrokenRule[] {
  if (misses(-1, cost, budget)) {
    return [{ field: "budget", message: `the cost is ${shown(cost)}, above the budget of ${budget}` }];
  }
  if (spendAll && budget < Infinity && misses(1, cost, budget)) {
    return [
      { field: "spendAll", message: `the cost is ${shown(cost)}, but all of the budget of ${budget} must be spent` },
    ];
  }
  return [];
}

function brokenOwnRules({ rules }: Instance, units: Float64Array): BrokenRule[] {
  return rules.flatMap(({ field, name, sites, weights, lower, upper }) => {
    const total = sites.reduce((sum, site, k) => sum + weights[k] * units[site], 0);
    if (misses(1, total, lower)) return { field, message: `${name}: ${shown(total)} is below the min of ${lower}` };
    if (misses(-1, total, upper)) return { field, message: `${name}: ${shown(total)} is above the max of ${upper}` };
    return [];
  });
}
