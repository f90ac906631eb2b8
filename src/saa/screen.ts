/**
 * Sampling on demand, and exact screening.
 *
 * Given prices on the rows, a column's reduced cost is linear in each of its draws. Taking every term at its
 * own best end of the draws' range therefore bounds the reduced cost from below before anything is drawn. A
 * column whose bound is too high to matter is never drawn, so time and memory follow the columns that can matter.
 *
 * Invariant: `least[j]` is at most column j's true reduced cost, and equals it where `exact[j]` is set.
 */

import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import type { LinearModel } from "../lp/model.js";
import { type Family, NONE, type SampledProgram } from "./program.js";
import type { Sample } from "./sample.js";

/** A program before anything is drawn. Its first columns are the sample's sites, in order. */
export interface SampledProblem extends Omit<SampledProgram, "vector" | "low" | "high" | "probability"> {
  /** By site: its cost is the model's, plus this times the mean of its draws. */
  readonly costSlope: Float64Array;
}

/** The sum of the priced blends of one family. See `Blend`. */
export interface FamilyPrices {
  readonly family: Family;
  /** In the arena: a weight for each scenario. */
  readonly weights: number;
  total: number;
  worstWeight: number;
}

const DRAWS_BETWEEN_PAUSES = 1 << 18;

export class Screen {
  /** The whole program. A column's cost and draws are filled in when it is drawn. */
  readonly program: SampledProgram;
  readonly least: Float64Array;
  /** The reduced cost if every draw were the site's mean or centre. It orders the columns, and proves nothing. */
  readonly likely: Float64Array;
  /** The cost on the same footing. */
  readonly likelyCost: Float64Array;
  readonly exact: Uint8Array;
  readonly prices: readonly FamilyPrices[];
  /** By column: what the model's own rows, at their prices, pay for a unit of it. */
  readonly rowWorth: Float64Array;
  /** 1, or 0 while the prices are a proof of infeasibility, in which costs play no part. */
  costWeight = 1;
  private readonly one = new Int32Array(1);
  private drawsSincePause = 0;

  constructor(
    private readonly problem: SampledProblem,
    readonly sample: Sample,
    private readonly run: Run,
  ) {
    const { model, families } = problem;
    const count = model.columnCount;
    const whole: LinearModel = { ...model, cost: model.cost.slice() };
    this.program = {
      model: whole,
      vector: new Int32Array(count).fill(NONE),
      low: new Float64Array(count),
      high: new Float64Array(count),
      priority: problem.priority,
      families,
      probability: sample.probability,
      scenarioNumber: problem.scenarioNumber,
      missAllowance: problem.missAllowance,
    };
    this.least = new Float64Array(count);
    this.likely = new Float64Array(count);
    this.likelyCost = model.cost.slice();
    this.exact = new Uint8Array(count);
    this.rowWorth = new Float64Array(count);
    this.prices = families.map((family) => ({
      family,
      weights: sample.arena.allocate(sample.stride),
      total: 0,
      worstWeight: 0,
    }));
  }

  /** Draws and keeps these columns. False if the clock stopped first. */
  *draw(columns: readonly number[]): Steps<boolean> {
    for (let next = 0; next < columns.length; ) {
      do this.keep(columns[next++]);
      while (next < columns.length && this.drawsSincePause < DRAWS_BETWEEN_PAUSES);
      if (!(yield* this.pause())) return false;
    }
    return true;
  }

  /** Sets every column's bound from the ranges of its draws, for new prices. */
  bound(): void {
    const { sample, least, likely, likelyCost, rowWorth, costWeight, prices } = this;
    const { cost } = this.problem.model;
    const { costSlope } = this.problem;
    const { siteCount, low, high, mean, source } = sample;
    const centre = source.kind === "sampled" ? source.centre : mean;
    for (let site = 0; site < siteCount; site++) {
      const slope = costWeight * costSlope[site];
      const measured = !Number.isNaN(mean[site]);
      const typical = measured ? mean[site] : centre[site];
      const fixed = costWeight * cost[site] - rowWorth[site];
      let bound = fixed + slope * (measured ? typical : slope > 0 ? low[site] : high[site]);
      let estimate = fixed + slope * typical;
      for (let k = 0; k < prices.length; k++) {
        const { family, total, worstWeight } = prices[k];
        if (total === 0) continue;
        const rate = family.slope[site];
        const base = family.base[site];
        const worst = worstWeight * (base + rate * (rate > 0 ? low[site] : high[site]));
        bound -= total * (base + rate * (rate > 0 ? high[site] : low[site])) - worst;
        estimate -= total * (base + rate * typical) - worst;
      }
      least[site] = bound;
      likely[site] = estimate;
      likelyCost[site] = cost[site] + costSlope[site] * typical;
    }
    this.exact.fill(0, 0, siteCount);
  }

  /**
   * Finds the exact reduced cost of every site whose bound is below `threshold`, and returns those whose exact one is
   * too; or undefined if the clock stopped first. Draws are kept only for the sites that came near.
   */
  *sharpen(threshold: number): Steps<number[] | undefined> {
    const below: number[] = [];
    for (let site = 0; site < this.sample.siteCount; ) {
      site = this.sharpenSome(site, threshold, below);
      if (!(yield* this.pause())) return undefined;
    }
    return below;
  }

  private sharpenSome(first: number, threshold: number, below: number[]): number {
    const { least, exact } = this;
    const { siteCount } = this.sample;
    let site = first;
    for (; site < siteCount && this.drawsSincePause < DRAWS_BETWEEN_PAUSES; site++) {
      if (least[site] >= threshold) continue;
      if (!exact[site]) least[site] = this.reducedCost(site);
      exact[site] = 1;
      if (least[site] < threshold) below.push(site);
    }
    return site;
  }

  private reducedCost(site: number): number {
    const { sample, prices, problem } = this;
    const column = sample.column(site);
    this.drawsSincePause += sample.stride;
    const cost = problem.model.cost[site] + problem.costSlope[site] * sample.mean[site];
    let reduced = this.costWeight * cost - this.rowWorth[site];
    for (let k = 0; k < prices.length; k++) {
      const { family, weights, total, worstWeight } = prices[k];
      if (total === 0) continue;
      const rate = family.slope[site];
      reduced -= total * family.base[site] + rate * sample.arena.vector.dot(weights, column, sample.stride);
      reduced += worstWeight * (family.base[site] + rate * (rate > 0 ? sample.low[site] : sample.high[site]));
    }
    return reduced;
  }

  private keep(column: number): void {
    const { sample, program, problem } = this;
    if (column >= sample.siteCount || program.vector[column] !== NONE) return;
    this.one[0] = column;
    sample.draw(this.one, 1);
    this.drawsSincePause += sample.stride;
    program.vector[column] = sample.address[column];
    program.low[column] = sample.low[column];
    program.high[column] = sample.high[column];
    program.model.cost[column] += problem.costSlope[column] * sample.mean[column];
  }

  private *pause(): Steps<boolean> {
    const { clock } = this.run;
    this.drawsSincePause = 0;
    if (clock.due()) yield;
    return clock.stopped === undefined;
  }
}
