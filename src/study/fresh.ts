/**
 * Scenarios that a solve has never seen.
 *
 * A solve draws site i from the stream `${seed}/${id}`. Every other use draws it from `${seed}\0${purpose}/${id}`.
 * The two differ in the character after the seed, whatever the ids, and no seed typed at a terminal can hold a NUL.
 */
import { InputError } from "../base/errors.js";
import type { Steps } from "../base/steps.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation } from "../dtrap/problem.js";
import type { SolveOptions } from "../dtrap/result.js";
import { sumScenarios, type Totals } from "../dtrap/totals.js";
import { readAllocation } from "../dtrap/validation/allocation.js";
import type { SampledSource } from "../saa/sampling/source.js";

/** Each batch has streams of its own, so memory does not grow with the count, and a larger count extends a smaller. */
const BATCH = 5000;

export function derivedSeed(seed: string, purpose: string): string {
  return `${seed}\0${purpose}`;
}

/** The instance's distribution. `field` names the option that needs one. */
export function sampledSource({ source }: Instance, field: string): SampledSource {
  if (source.kind === "sampled") return source;
  const reason = "needs sampled scenarios. These are given outright, so there are no others, and the result is exact";
  throw new InputError(reason, { field });
}

export interface FreshDraw extends Pick<SolveOptions, "kernels" | "signal"> {
  /** Samples with different purposes are independent. */
  readonly purpose: string;
  readonly count: number;
}

/** Hands `visit` an allocation's totals, a batch of scenarios at a time. An abort ends it after the batch under way. */
export function* scoreAfresh(
  instance: Instance,
  allocation: Allocation,
  { purpose, count, kernels, signal }: FreshDraw,
  visit: (totals: Totals) => void,
): Steps<void> {
  const source = sampledSource(instance, "validate");
  const placed = readAllocation(allocation, instance);
  for (let done = 0; done < count; done += BATCH) {
    const seed = derivedSeed(source.seed, `${purpose} ${done / BATCH}`);
    const batch = { ...source, seed, scenarioCount: Math.min(BATCH, count - done) };
    visit(yield* sumScenarios({ ...instance, source: batch }, placed, kernels));
    yield;
    if (signal?.aborted) return;
  }
}
