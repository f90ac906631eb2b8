/**
 * Sampling on demand, and exact screening.
 *
 * Given prices on the rows, a site's reduced cost is linear in each of its draws. Taking every term at its
 * own best end of the draws' range therefore bounds the reduced cost from below before anything is drawn. A
 * site whose bound is too high to matter is never drawn, so time and memory follow the sites that can matter.
 *
 * Invariant: `least[j]` is at most column j's true reduced cost, and equals it where `exact[j]` is set.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { SampledProblem } from "../model/problem.js";
import type { Family } from "../model/program.js";
import type { Sample } from "../sampling/sample.js";
import { addAtEnd, addMultiple, indicesBelow } from "./passes.js";

/** The sum of the priced aggregates of one family. See `Aggregate`. */
export interface FamilyPrices {
  readonly family: Family;
  /** In the arena: a weight for each scenario. */
  readonly weights: number;
  total: number;
  worstWeight: number;
}

const DRAWS_BETWEEN_PAUSES = 1 << 18;

export class Screen {
  readonly least: Float64Array;
  readonly exact: Uint8Array;
  /** By site: a typical draw, known before any is made. */
  readonly centres: Float64Array;
  readonly prices: readonly FamilyPrices[];
  /** 1, or 0 while the prices are a proof of infeasibility, in which costs play no part. */
  private costWeight = 1;
  /** By column: less what the problem's own rows, at their prices, pay for a unit of it. */
  private readonly rowCharge: Float64Array;
  private readonly batch: number;

  constructor(
    readonly problem: SampledProblem,
    readonly sample: Sample,
    private readonly run: Run,
  ) {
    const { columnCount, families } = problem;
    this.least = new Float64Array(columnCount);
    this.exact = new Uint8Array(columnCount);
    this.centres = sample.source.kind === "sampled" ? sample.source.centre : sample.mean;
    this.rowCharge = new Float64Array(columnCount);
    this.prices = families.map((family) => ({
      family,
      weights: sample.arena.allocate(sample.stride),
      total: 0,
      worstWeight: 0,
    }));
    this.batch = Math.ceil(DRAWS_BETWEEN_PAUSES / sample.stride);
  }

  /** Draws and keeps the sites among these columns. False if the clock stopped first, as it does if they would not fit. */
  *draw(columns: readonly number[]): Steps<boolean> {
    const { sample, batch } = this;
    const sites = Int32Array.from(columns.filter((column) => column < sample.siteCount && sample.address[column] < 0));
    if (8 * (sample.arena.used + sites.length * sample.stride) > this.run.memoryLimit * 2 ** 20) {
      this.run.clock.stop("memory");
      return false;
    }
    for (let first = 0; first < sites.length; first += batch) {
      sample.draw(sites.subarray(first), Math.min(batch, sites.length - first));
      if (!(yield* this.pause())) return false;
    }
    return true;
  }

  /** Takes new prices, those of the families being already in `prices`, and bounds every site from its range. */
  reprice(rowPrices: readonly number[], costWeight: number): void {
    const { least, rowCharge, problem } = this;
    const { low, high } = this.sample;
    this.costWeight = costWeight;
    rowCharge.fill(0);
    problem.rows.forEach(({ columns, weights }, row) => {
      if (rowPrices[row] === 0) return;
      if (typeof columns === "number") addMultiple(rowCharge, columns, -rowPrices[row], weights);
      else for (let k = 0; k < columns.length; k++) rowCharge[columns[k]] -= rowPrices[row] * weights[k];
    });
    least.set(rowCharge);
    if (costWeight > 0) addAtEnd(least, costWeight, problem.cost, problem.costSlope, low, high);
    for (const { family, total, worstWeight } of this.prices) {
      const { sense, base, slope } = family;
      const [best, worst] = sense > 0 ? [high, low] : [low, high];
      if (total > 0) addAtEnd(least, -sense * total, base, slope, best, worst);
      if (worstWeight > 0) addAtEnd(least, sense * worstWeight, base, slope, worst, best);
    }
    this.exact.fill(0);
  }

  /** What a unit of a site would be paid if every draw were its centre. This guides, and proves nothing. */
  likelyWorth(site: number, centre: number): number {
    const { prices } = this;
    let worth = -this.rowCharge[site];
    for (let k = 0; k < prices.length; k++) {
      const { family, total, worstWeight } = prices[k];
      if (total > 0) worth += (total - worstWeight) * family.sense * (family.base[site] + family.slope[site] * centre);
    }
    return worth;
  }

  /** The sites whose bound is below `threshold`. */
  suspects(threshold: number): number[] {
    return indicesBelow(this.least, this.sample.siteCount, threshold);
  }

  /**
   * Those of `suspects` whose exact reduced cost is below `threshold`, or undefined if the clock stopped first.
   * It draws them and keeps nothing, since drawing a site again is quicker than finding memory for it.
   */
  *sharpen(suspects: readonly number[], threshold: number): Steps<number[] | undefined> {
    const { least, exact, batch } = this;
    const unknown = suspects.filter((site) => !exact[site]);
    for (let first = 0; first < unknown.length; first += batch) {
      for (const site of unknown.slice(first, first + batch)) {
        least[site] = this.reducedCost(site);
        exact[site] = 1;
      }
      if (!(yield* this.pause())) return undefined;
    }
    return suspects.filter((site) => least[site] < threshold);
  }

  private reducedCost(site: number): number {
    const { sample, prices, problem } = this;
    const column = sample.column(site);
    let reduced =
      this.costWeight * (problem.cost[site] + problem.costSlope[site] * sample.mean[site]) + this.rowCharge[site];
    for (let k = 0; k < prices.length; k++) {
      const { family, weights, total, worstWeight } = prices[k];
      if (total === 0) continue;
      const base = family.sense * family.base[site];
      const slope = family.sense * family.slope[site];
      reduced -= total * base + slope * sample.arena.vector.dot(weights, column, sample.stride);
      reduced += worstWeight * (base + slope * (slope > 0 ? sample.low[site] : sample.high[site]));
    }
    return reduced;
  }

  /** False if the clock has stopped. */
  *pause(): Steps<boolean> {
    const { clock } = this.run;
    if (clock.due()) yield;
    return clock.stopped === undefined;
  }
}
