/** What each monitored site adds, over the problem's own scenarios, so that a table of them adds up to its headline. */
import type { Instance, Quantity } from "../dtrap/instance.js";
import type { Allocation, Placement } from "../dtrap/problem.js";
import { readAllocation } from "../dtrap/validation/allocation.js";
import { Sample } from "../saa/sampling/sample.js";
import { restrictSource } from "../saa/sampling/source.js";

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
