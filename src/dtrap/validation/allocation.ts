/** Checks that an allocation can be read. Whether it keeps the problem's rules is the evaluator's question. */
import { InputError } from "../../base/errors.js";
import { AMOUNT, readId, readNumber, readObject, suggestion, wrong } from "../../base/values.js";
import type { Instance } from "../instance.js";
import { readSite } from "./sites.js";

export interface Placed {
  readonly site: number;
  readonly units: number;
  /** Numbers of resources. */
  readonly resources: readonly number[];
  /** The units' worth of monitoring: the units, or the total viability of the resources. */
  readonly level: number;
}

/** In the order of the sites. A placement may carry fields of the caller's own, as the rows of a report do. */
export function readAllocation(allocation: unknown, { siteOfId, resources: stock }: Instance): Placed[] {
  if (!Array.isArray(allocation)) throw wrong(allocation, "a list of { id, units }", { field: "allocation" });
  const resourceOfId = new Map(stock?.ids.map((id, resource) => [id, resource]));
  const seen = new Set<number>();
  const placed = Array.from(allocation, (entry, index): Placed => {
    const field = `allocation[${index}]`;
    const { id, units: count, resources: names = [] } = readObject(entry, "an object with id and units", { field });
    const site = readSite(id, siteOfId, { field: `${field}.id` });
    const place = { site: id as string, field: `${field}.resources` };
    if (seen.has(site)) throw new InputError("is listed twice; list it once", { ...place, field });
    seen.add(site);
    const units = readNumber(count, AMOUNT, { ...place, field: `${field}.units` });
    if (!Array.isArray(names)) throw wrong(names, "a list of resource ids", place);
    const resources = Array.from(names, (value) => {
      const name = readId(value, place);
      const resource = resourceOfId.get(name);
      if (resource !== undefined) return resource;
      throw new InputError(`the problem has no resource "${name}"${suggestion(name, resourceOfId.keys())}`, place);
    });
    const level = stock ? resources.reduce((sum, resource) => sum + stock.viability[resource], 0) : units;
    return { site, units, resources, level };
  });
  return placed.sort((a, b) => a.site - b.site);
}
