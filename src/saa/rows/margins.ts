/**
 * One family's margins at a point, in every scenario at once: Σ xⱼ (base + slope × draws) − limit.
 * Only the columns that are not zero take part, so a scan costs a few dozen vector operations.
 */

import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import { type Arena, padded } from "../../kernels/arena.js";
import { LIST_KERNELS, type ListKernels } from "../../kernels/lists.js";
import type { Row } from "../../lp/model.js";
import { type Family, leastCoefficient, NONE, type SampledProgram } from "../model/program.js";
import { Quantiles } from "./quantiles.js";

export class Margins {
  /** After `compute`, scenario ω's margin is f64[varying + ω] + constant. Slack is not counted. */
  readonly varying: number;
  constant = 0;
  readonly length: number;
  private readonly negatedLimit: number;
  private readonly greatestLimit: number;
  /** Under a chance constraint. The probabilities are in the arena. */
  private readonly quantiles: Quantiles | undefined = undefined;
  readonly probability: number = NONE;
  private readonly lists: ListKernels;
  /** In the arena, by column: the family's base and slope, the least coefficient, and scratch space. */
  private readonly width: number;
  private readonly base: number;
  private readonly slope: number;
  private readonly least: number;
  private readonly weights: number;
  /** Lists by column: its draws, its own number, and scratch space. */
  private readonly draws: number;
  private readonly numbers: number;
  private readonly list: number;

  constructor(
    private readonly program: SampledProgram,
    readonly family: Family,
    private readonly arena: Arena,
  ) {
    const { columnCount } = program.model;
    const { limit } = family;
    this.length = padded(limit.length);
    this.varying = arena.allocate(this.length);
    this.negatedLimit = arena.allocate(this.length);
    this.lists = arena.load(LIST_KERNELS);
    this.width = padded(columnCount);
    this.base = arena.allocate(this.width);
    this.slope = arena.allocate(this.width);
    this.least = arena.allocate(this.width);
    this.weights = arena.allocate(this.width);
    this.draws = 2 * arena.allocate(this.width / 2);
    this.numbers = 2 * arena.allocate(this.width / 2);
    this.list = 2 * arena.allocate(this.width / 2);
    if (family.kind === "chance") {
      this.quantiles = new Quantiles(arena, limit.length);
      this.probability = arena.allocate(this.length);
      arena.f64.set(program.probability, this.probability);
    }
    const { f64, i32 } = arena;
    f64.set(limit, this.negatedLimit);
    f64.fill(limit[limit.length - 1], this.negatedLimit + limit.length, this.negatedLimit + this.length);
    this.lists.copyStrided(this.negatedLimit, 1, this.negatedLimit, 1, this.length, -1);
    this.greatestLimit = -arena.vector.minimum(this.negatedLimit, this.length);
    f64.set(family.base, this.base);
    f64.set(family.slope, this.slope);
    for (let column = 0; column < columnCount; column++) {
      f64[this.least + column] = leastCoefficient(program, family, column);
      // A column without draws has no slope, so any finite vector serves.
      i32[this.draws + column] = program.vector[column] === NONE ? this.negatedLimit : program.vector[column];
      i32[this.numbers + column] = column;
    }
  }

  /** The least margin. If the ranges of the draws alone show it to be `enough`, returns that bound and computes nothing. */
  compute(values: Float64Array, enough: number): number {
    const { f64, vector } = this.arena;
    const { list, weights, width } = this;
    f64.set(values, weights);
    const bound = vector.dot(weights, this.least, width) - this.greatestLimit;
    if (bound >= enough) return bound;
    this.constant = vector.dot(weights, this.base, width);
    vector.product(weights, weights, this.slope, width);
    let count = this.lists.sift(list, weights, this.draws, weights, values.length, 0, 1, 1);
    if (this.program.assignment) count = this.mergeGrades(count);
    vector.combine(this.varying, this.negatedLimit, list, weights, count, this.length);
    return this.constant + vector.minimum(this.varying, this.length);
  }

  /** Adds up the weights of the listed columns that share their draws. Returns how long the list then is. */
  private mergeGrades(count: number): number {
    const { f64, i32 } = this.arena;
    const { list, weights } = this;
    let last = Math.min(count, 1) - 1;
    for (let k = 1; k < count; k++) {
      if (i32[list + k] === i32[list + last]) f64[weights + last] += f64[weights + k];
      else {
        i32[list + ++last] = i32[list + k];
        f64[weights + last] = f64[weights + k];
      }
    }
    return last + 1;
  }

  /** Sets `out` to each column's coefficients added up over the scenarios, with `weights` in the arena that sum to `total`. */
  weigh(weights: number, total: number, out: Float64Array): Float64Array {
    const { base, slope } = this.family;
    const { vector } = this.program;
    let draws = NONE;
    let sum = 0;
    for (let j = 0; j < base.length; j++) {
      if (slope[j] !== 0 && vector[j] !== draws) {
        draws = vector[j];
        sum = this.arena.vector.dot(weights, draws, this.length);
      }
      out[j] = total * base[j] + slope[j] * sum;
    }
    return out;
  }

  /** Gives `row` the coefficients of one scenario, its slack's too, the way round that the user states them. */
  writeScenario(scenario: number, row: Row): void {
    const { f64, i32, vector } = this.arena;
    const { list, weights, width, lists } = this;
    const { sense, slack, slackScale, slope } = this.family;
    lists.gather(weights, scenario, this.draws, 1, slope.length, 1);
    vector.product(weights, weights, this.slope, width);
    vector.axpy(weights, 1, this.base, width);
    if (slack !== NONE) f64[weights + slack] = slackScale;
    row.count = lists.sift(list, weights, this.numbers, weights, slope.length, 0, 1, sense);
    row.columns.set(i32.subarray(list, list + row.count));
    row.values.set(f64.subarray(weights, weights + row.count));
  }

  /** After `compute`: moves the margins by some units of a column. */
  add(column: number, units: number): void {
    const { base, slope } = this.family;
    this.constant += units * base[column];
    if (slope[column] !== 0)
      this.arena.vector.axpy(this.varying, units * slope[column], this.program.vector[column], this.length);
  }

  /** After `compute`: the varying part of the least margin, once the worst scenarios that may be missed are given up. */
  leastVarying(): number {
    return this.leastKept(this.varying);
  }

  /** The least of a vector by scenario in the arena, once the least that the family may miss are given up. */
  leastKept(values: number): number {
    if (this.quantiles === undefined) return this.arena.vector.minimum(values, this.length);
    const { missAllowance, probability } = this.program;
    return this.quantiles.at(missAllowance + PROBABILITY_TOLERANCE, values, this.probability, probability.length, 1);
  }

  /** After `compute`: the margin that heuristics judge the point by. It is the least, or less the expected shortfall. */
  judged(): number {
    return this.family.kind === "expected" ? -this.expectedShortfall() : this.leastVarying() + this.constant;
  }

  miss(): number {
    return Math.max(0, -this.judged());
  }

  /** By column: the mean of its coefficients over the draws, unweighted and with their padding. It only steers. */
  means(): Float64Array {
    const { arena, length } = this;
    const mark = arena.used;
    const shares = arena.allocate(length);
    arena.f64.fill(1 / length, shares, shares + length);
    const means = this.weigh(shares, 1, new Float64Array(this.family.base.length));
    arena.rewind(mark);
    return means;
  }

  /** By column: the standard deviation of its coefficients about those means. */
  deviations(means = this.means()): Float64Array {
    const { arena, length } = this;
    const { base, slope } = this.family;
    const { vector } = this.program;
    let [draws, squares] = [NONE, 0];
    return means.map((mean, j) => {
      if (slope[j] === 0) return 0;
      if (vector[j] !== draws) [draws, squares] = [vector[j], arena.vector.dot(vector[j], vector[j], length)];
      return Math.sqrt(Math.max(0, (slope[j] ** 2 * squares) / length - (mean - base[j]) ** 2));
    });
  }

  /** What the point's slack column adds to each margin. */
  slack(values: Float64Array): number {
    const { slack, slackScale } = this.family;
    return slack === NONE ? 0 : slackScale * values[slack];
  }

  /** After `compute`: if every margin is on one side of zero, how near the nearest comes to it. Otherwise 0. */
  clearance(): number {
    const { f64 } = this.arena;
    const { varying, constant } = this;
    const side = Math.sign(f64[varying] + constant);
    let nearest = Infinity;
    for (let scenario = 0; scenario < this.family.limit.length && nearest > 0; scenario++)
      nearest = Math.min(nearest, side * (f64[varying + scenario] + constant));
    return Math.max(0, nearest);
  }

  /** After `compute`: the expected negative margin. */
  expectedShortfall(): number {
    const { f64 } = this.arena;
    const { probability } = this.program;
    const { varying, constant } = this;
    let sum = 0;
    for (let scenario = 0; scenario < probability.length; scenario++) {
      const margin = f64[varying + scenario] + constant;
      if (margin < 0) sum -= probability[scenario] * margin;
    }
    return sum;
  }
}
