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
import { sumDraws } from "../saa/sampling/sums.js";
import type { Instance, Quantity } from "./instance.js";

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
  const sums = varying.length > 0 ? yield* sumSlopes(varying, source, drawing) : [];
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

/** For each quantity, Σ slope × draws over all the sites. */
function* sumSlopes(
  quantities: readonly Quantity[],
  source: ScenarioSource,
  drawing: Sample | KernelChoice | undefined,
): Steps<Float64Array[]> {
  const sample = drawing instanceof Sample ? drawing : new Sample(source, drawing);
  const slopes = quantities.map(({ slope }) => slope);
  try {
    return yield* sumDraws(sample, sample.mean.keys(), slopes);
  } finally {
    if (sample !== drawing) sample.release();
  }
}
