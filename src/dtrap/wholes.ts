/**
 * What a share is taken of: in each scenario, the sum of a quantity over all the sites, monitored or not.
 *
 * The cases need every site's draws, which on a large fleet is most of a solve's work. They are part of the problem,
 * and no answer changes them, so they are summed once for the search and for all its checks.
 */
import { checkLimit } from "../base/limits.js";
import type { Steps } from "../base/steps.js";
import type { KernelChoice } from "../kernels/arena.js";
import { Sample } from "../saa/sampling/sample.js";
import type { ScenarioSource } from "../saa/sampling/source.js";
import type { Instance, Quantity } from "./instance.js";

/** About five milliseconds of work. */
export const DRAWS_BETWEEN_PAUSES = 1 << 20;

const summed = new WeakMap<ScenarioSource, WeakMap<Quantity, Float64Array>>();

/**
 * By threshold: its whole in each scenario, if it is a share. The arrays must not be changed. Given the instance's
 * sample, it draws there, so that the sample learns each site's mean and range.
 */
export function* wholesOf(
  { thresholds, source, siteCount }: Instance,
  drawing: Sample | KernelChoice | undefined,
): Steps<(Float64Array | undefined)[]> {
  const known = summed.get(source) ?? new WeakMap<Quantity, Float64Array>();
  summed.set(source, known);
  const wanted = thresholds.flatMap(({ shareOf }) => (shareOf && !known.has(shareOf) ? [shareOf] : []));
  const varying = wanted.filter(({ slope }) => slope.some((value) => value !== 0));
  if (varying.length > 0) checkLimit("siteScenarios", siteCount * source.scenarioCount, { field: "scenarios" });
  const sums = varying.length > 0 ? yield* sumDraws(varying, source, drawing) : [];
  for (const quantity of wanted) {
    const constant = quantity.base.reduce((sum, value) => sum + value, 0);
    const drawn = sums[varying.indexOf(quantity)] ?? new Float64Array(source.scenarioCount);
    known.set(
      quantity,
      drawn.map((sum) => sum + constant),
    );
  }
  return thresholds.map(({ shareOf }) => shareOf && known.get(shareOf));
}

/** For each quantity, Σ slope × draws over all the sites. No column is kept. */
function* sumDraws(
  quantities: readonly Quantity[],
  source: ScenarioSource,
  drawing: Sample | KernelChoice | undefined,
): Steps<Float64Array[]> {
  const sample = drawing instanceof Sample ? drawing : new Sample(source, drawing);
  const { arena, stride, siteCount, scenarioCount } = sample;
  const mark = arena.used;
  try {
    const sums = quantities.map(() => arena.allocate(stride));
    const sitesBetweenPauses = Math.ceil(DRAWS_BETWEEN_PAUSES / stride);
    for (let site = 0; site < siteCount; site++) {
      const column = sample.column(site);
      for (let k = 0; k < sums.length; k++) arena.vector.axpy(sums[k], quantities[k].slope[site], column, stride);
      if ((site + 1) % sitesBetweenPauses === 0) yield;
    }
    return sums.map((first) => arena.f64.slice(first, first + scenarioCount));
  } finally {
    if (sample === drawing) arena.rewind(mark);
    else sample.release();
  }
}
