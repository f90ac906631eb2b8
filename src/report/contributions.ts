/** What each monitored site adds, over the problem's own scenarios, so that a table of them adds up to its headline. */
import type { Instance, Quantity } from "../dtrap/instance.js";
import type { Allocation, Placement, Site } from "../dtrap/problem.js";
import { readAllocation } from "../dtrap/validation/allocation.js";
import { Sample } from "../saa/sampling/sample.js";
import { restrictSource } from "../saa/sampling/source.js";

const MOST_TAGS = 3;
const LONGEST_TAG = 30;

export interface Contribution extends Placement {
  /** The site's number in the problem. */
  readonly index: number;
  /** Of its proportion. */
  readonly mean: number;
  readonly detected: number;
  readonly errors: number;
}

/** In the order of the sites. */
export function contributionsOf(instance: Instance, allocation: Allocation): Contribution[] {
  const placed = readAllocation(allocation, instance);
  const placementOf = new Map(allocation.map((placement) => [placement.id, placement]));
  const sample = new Sample(
    restrictSource(
      instance.source,
      placed.map(({ site }) => site),
    ),
  );
  sample.measure(Int32Array.from(placed.keys()), placed.length);
  sample.release();
  return placed.map(({ site: index, units, level }, k) => {
    const id = instance.ids[index];
    const mean = sample.mean[k];
    const expected = ({ base, slope }: Quantity) => level * (base[index] + slope[index] * mean);
    const errors = expected(instance.falsePositives) + expected(instance.falseNegatives);
    return {
      id,
      units,
      resources: placementOf.get(id)?.resources,
      index,
      mean,
      detected: expected(instance.detected),
      errors,
    };
  });
}

/** A few of the sites' tags for a table. One with a long name is most likely a figure that the source table also had. */
export function tagsToShow(sites: readonly Site[]): string[] {
  const tags = [...new Set(sites.flatMap((site) => Object.keys(site.tags ?? {})))];
  return tags.filter((tag) => tag.length <= LONGEST_TAG).slice(0, MOST_TAGS);
}

export function tagOf({ tags = {} }: Site, tag: string): string {
  return Object.hasOwn(tags, tag) ? tags[tag] : "";
}
