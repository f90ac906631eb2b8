/**
 * What an allocation adds up to in each scenario. Columns are drawn one at a time and never kept, so memory follows
 * the number of scenarios alone.
 *
 * An allocation's base + slope × s is summed as base × (1 − s) + (base + slope) × s. Both terms are never negative, so
 * nothing cancels, even where a population of a billion has a proportion near 1.
 */
import { checkLimit } from "../base/limits.js";
import type { Steps } from "../base/steps.js";
import type { KernelChoice } from "../kernels/arena.js";
import { Sample } from "../saa/sampling/sample.js";
import { restrictSource } from "../saa/sampling/source.js";
import { DRAWS_BETWEEN_PAUSES } from "../saa/sampling/sums.js";
import type { Instance, Quantity, ThresholdRow } from "./instance.js";
import type { Placed } from "./validation/allocation.js";
import { wholesOf } from "./wholes.js";

export interface ThresholdTotals {
  readonly row: ThresholdRow;
  readonly value: Float64Array;
  readonly limit: Float64Array;
}

/** Each array is by scenario. */
export interface Totals {
  readonly probabilities: Float64Array;
  readonly falsePositives: Float64Array;
  readonly falseNegatives: Float64Array;
  readonly detected: Float64Array;
  readonly cleared: Float64Array;
  readonly victims?: Float64Array;
  readonly traffickers?: Float64Array;
  /** In the order of the instance's thresholds. */
  readonly thresholds: readonly ThresholdTotals[];
  /** The expected value of one of the instance's quantities. */
  expected(quantity: Quantity): number;
}

export function* sumScenarios(instance: Instance, placed: readonly Placed[], kernels?: KernelChoice): Steps<Totals> {
  const { falsePositives, falseNegatives, detected, cleared, victims, traffickers, thresholds, source } = instance;
  const sites = placed.filter(({ level }) => level > 0);
  const quantities = [falsePositives, falseNegatives, detected, cleared, victims, traffickers];
  const distinct = new Set([...quantities, ...thresholds.map((row) => row.quantity)]);
  const monitored = [...distinct].filter((quantity) => quantity !== undefined);
  checkLimit("siteScenarios", sites.length * source.scenarioCount, { field: "scenarios" });

  const wholes = yield* wholesOf(instance, kernels);
  const sample = new Sample(
    restrictSource(
      source,
      sites.map(({ site }) => site),
    ),
    kernels,
  );
  try {
    const sums = new Sums(sample, monitored);
    const sitesBetweenPauses = Math.ceil(DRAWS_BETWEEN_PAUSES / sample.stride);
    for (let k = 0; k < sites.length; k++) {
      sums.add(sites[k].site, sites[k].level, sample.column(k));
      if ((k + 1) % sitesBetweenPauses === 0) yield;
    }
    const means = sums.means();
    const limitOf = ({ level }: ThresholdRow, k: number) =>
      wholes[k]?.map((whole) => level * whole) ?? new Float64Array(sample.scenarioCount).fill(level);
    return {
      probabilities: sample.probability,
      falsePositives: sums.of(falsePositives),
      falseNegatives: sums.of(falseNegatives),
      detected: sums.of(detected),
      cleared: sums.of(cleared),
      victims: victims && sums.of(victims),
      traffickers: traffickers && sums.of(traffickers),
      thresholds: thresholds.map((row, k) => ({ row, value: sums.of(row.quantity), limit: limitOf(row, k) })),
      expected: (quantity) => means[monitored.indexOf(quantity)],
    };
  } finally {
    sample.release();
  }
}

/** A running total in each scenario for each of some quantities. */
class Sums {
  private readonly totals: number;
  private readonly ones: number;
  /** 1 − s, and the one-term list and weight that make it. */
  private readonly complement: number;
  private readonly list: number;
  private readonly minusOne: number;
  private readonly copies = new Map<Quantity, Float64Array>();

  constructor(
    private readonly sample: Sample,
    private readonly quantities: readonly Quantity[],
  ) {
    const { arena, stride } = sample;
    this.totals = arena.allocate(quantities.length * stride);
    this.ones = arena.allocate(stride);
    this.complement = arena.allocate(stride);
    this.list = 2 * arena.allocate(1);
    this.minusOne = arena.allocate(1);
    arena.f64.fill(1, this.ones, this.ones + stride);
    arena.f64[this.minusOne] = -1;
  }

  add(site: number, level: number, column: number): void {
    const { quantities, complement } = this;
    const { arena, stride } = this.sample;
    arena.i32[this.list] = column;
    arena.vector.combine(complement, this.ones, this.list, this.minusOne, 1, stride);
    for (let k = 0; k < quantities.length; k++) {
      const atZero = quantities[k].base[site];
      const atOne = atZero + quantities[k].slope[site];
      if (atZero !== 0) arena.vector.axpy(this.totals + k * stride, level * atZero, complement, stride);
      if (atOne !== 0) arena.vector.axpy(this.totals + k * stride, level * atOne, column, stride);
    }
  }

  means(): number[] {
    const { arena, stride, probability } = this.sample;
    const weights = arena.allocate(stride);
    arena.f64.set(probability, weights);
    return this.quantities.map((_, k) => arena.vector.dot(weights, this.totals + k * stride, stride));
  }

  of(quantity: Quantity): Float64Array {
    const { arena, stride, scenarioCount } = this.sample;
    const start = this.totals + this.quantities.indexOf(quantity) * stride;
    const copy = this.copies.get(quantity) ?? arena.f64.slice(start, start + scenarioCount);
    this.copies.set(quantity, copy);
    return copy;
  }
}
