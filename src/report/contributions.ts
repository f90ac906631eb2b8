/** What each monitored site adds, over the problem's own scenarios, so that a table of them adds up to its headline. */
import type { Instance, Quantity } from "../dtrap/instance.js";
import type { Allocation, Placement, Site } from "../dtrap/problem.js";
import { readAllocation } from "../dtrap/validation/allocation.js";
import { Sample } from "../saa/sampling/sample.js";
import { restrictSource } from "../saa/sampling/source.js";

const MOST_TAGS = 3;
const LONGEST_TAG = 30;
const LONGEST_VALUE = 60;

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

/** A few of the sites' tags for a table: labels before figures, and no remarks, years or parts of the id. */
export function tagsToShow(sites: readonly Site[]): string[] {
  const tags = [...new Set(sites.flatMap((site) => Object.keys(site.tags ?? {})))];
  const fitting = tags.filter(
    (tag) =>
      tag.length <= LONGEST_TAG &&
      /\p{L}/u.test(tag) &&
      sites.every((site) => tagOf(site, tag).length <= LONGEST_VALUE),
  );
  const repeatsId = (tag: string) => sites.every((site) => `/${site.id}/`.includes(`/${tagOf(site, tag)}/`));
  const shown = fitting.filter((tag) => !repeatsId(tag));
  const isLabel = (tag: string) => sites.some((site) => /\p{L}/u.test(tagOf(site, tag)));
  return [...shown.filter(isLabel), ...shown.filter((tag) => !isLabel(tag))].slice(0, MOST_TAGS);
}

export function tagOf({ tags = {} }: Site, tag: string): string {
  return Object.hasOwn(tags, tag) ? tags[tag] : "";
}
