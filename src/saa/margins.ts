/**
 * One family's margins at a point, in every scenario at once: Σ xⱼ (base + slope × draws) − limit.
 * Only the columns that are not zero take part, so a scan costs a few dozen vector operations.
 */
import { type Arena, padded } from "../kernels/arena.js";
import { type Family, greatestOf, leastCoefficient, NONE, type SampledProgram } from "./program.js";
import { selectSmallest } from "./select.js";
import { PROBABILITY_TOLERANCE } from "./source.js";

export class Margins {
  /** After `compute`, scenario ω's margin is f64[varying + ω] + constant. Relief is not counted. */
  readonly varying: number;
  constant = 0;
  readonly length: number;
  private readonly negatedLimit: number;
  private readonly greatestLimit: number;
  private readonly least: Float64Array;
  /** How many scenarios a chance constraint may miss, if all are equally likely. */
  private readonly givenUp: number;
  private keys: Float64Array | undefined = undefined;
  private items: Int32Array | undefined = undefined;
  private readonly list: number;
  private readonly weights: number;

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
    this.weights = arena.allocate(columnCount);
    this.list = 2 * arena.allocate(columnCount / 2);
    const { f64 } = arena;
    for (let lane = 0; lane < this.length; lane++)
      f64[this.negatedLimit + lane] = -limit[Math.min(lane, limit.length - 1)];
    const missable = Math.floor((program.missAllowance + PROBABILITY_TOLERANCE) * limit.length);
    this.givenUp = family.kind === "chance" ? Math.min(missable, limit.length - 1) : 0;
    this.greatestLimit = greatestOf(limit);
    this.least = new Float64Array(columnCount);
    for (let column = 0; column < columnCount; column++) this.least[column] = leastCoefficient(program, family, column);
  }

  /** The least margin. If the ranges of the draws alone show it to be `enough`, returns that bound and computes nothing. */
  compute(values: Float64Array, enough: number): number {
    const { f64, i32, vector: kernels } = this.arena;
    const { base, slope } = this.family;
    const { vector } = this.program;
    const { list, weights, least } = this;
    let count = 0;
    let constant = 0;
    let bound = -this.greatestLimit;
    for (let column = 0; column < values.length; column++) {
      const value = values[column];
      if (value === 0) continue;
      constant += value * base[column];
      bound += value * least[column];
      if (slope[column] === 0) continue;
      i32[list + count] = vector[column];
      f64[weights + count++] = value * slope[column];
    }
    if (bound >= enough) return bound;
    this.constant = constant;
    kernels.combine(this.varying, this.negatedLimit, list, weights, count, this.length);
    return constant + kernels.minimum(this.varying, this.length);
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
    const { arena, varying, givenUp } = this;
    if (givenUp === 0) return arena.vector.minimum(varying, this.length);
    this.keys ??= new Float64Array(this.family.limit.length);
    this.items ??= new Int32Array(this.keys.length);
    const { keys } = this;
    for (let scenario = 0; scenario < keys.length; scenario++) keys[scenario] = arena.f64[varying + scenario];
    selectSmallest(keys, this.items, keys.length, givenUp + 1);
    return keys[givenUp];
  }

  /** After `compute`: by how much the point misses the family, as heuristics judge it. */
  miss(): number {
    return this.family.kind === "expected"
      ? this.expectedShortfall()
      : Math.max(0, -this.leastVarying() - this.constant);
  }

  /** By column: the mean of its coefficients over the scenarios, all counting alike. */
  means(): Float64Array {
    const { arena, length } = this;
    const { base, slope } = this.family;
    const mark = arena.used;
    const shares = arena.allocate(length);
    arena.f64.fill(1 / length, shares, shares + length);
    arena.rewind(mark);
    return base.map((own, j) =>
      slope[j] === 0 ? own : own + slope[j] * arena.vector.dot(shares, this.program.vector[j], length),
    );
  }

  /** By column: the standard deviation of its coefficients, likewise. */
  deviations(): Float64Array {
    const { arena, length } = this;
    const { base, slope } = this.family;
    return this.means().map((mean, j) => {
      if (slope[j] === 0) return 0;
      const draws = this.program.vector[j];
      return Math.sqrt(
        Math.max(0, (slope[j] ** 2 * arena.vector.dot(draws, draws, length)) / length - (mean - base[j]) ** 2),
      );
    });
  }

  /** What the point's relief column adds to each margin. */
  relief(values: Float64Array): number {
    const { relief, reliefScale } = this.family;
    return relief === NONE ? 0 : reliefScale * values[relief];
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
