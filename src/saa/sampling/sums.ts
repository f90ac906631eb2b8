/** Weighted sums of many sites' draws. Each site is drawn, added and forgotten, so no memory is taken. */
import type { Steps } from "../../base/steps.js";
import type { Sample } from "./sample.js";

/** About five milliseconds of work. */
export const DRAWS_BETWEEN_PAUSES = 1 << 20;

/** For each list of weights by site: Σ weight × draw, in each scenario. The sample learns the sites' means and ranges. */
export function* sumDraws(
  sample: Sample,
  sites: Iterable<number>,
  weights: readonly Float64Array[],
): Steps<Float64Array[]> {
  const { arena, stride, scenarioCount } = sample;
  const mark = arena.used;
  try {
    const sums = weights.map(() => arena.allocate(stride));
    const sitesBetweenPauses = Math.ceil(DRAWS_BETWEEN_PAUSES / stride);
    let count = 0;
    for (const site of sites) {
      const column = sample.column(site);
      for (let k = 0; k < sums.length; k++) arena.vector.axpy(sums[k], weights[k][site], column, stride);
      if (++count % sitesBetweenPauses === 0) yield;
    }
    return sums.map((first) => arena.f64.slice(first, first + scenarioCount));
  } finally {
    arena.rewind(mark);
  }
}
