/**
 * Rows for a chance constraint, in the original variables alone: no indicator and no big M.
 *
 * At most probability α may be missed. So within any set G of scenarios, at least κ = P(G) − α is met, and
 * φ(margins) ≥ 0, where φ(v) is the mean of v over the best κ of G. Write a point of the node as a corner x° of its
 * box plus moves Δⱼ ≥ 0 into the box, in directions σⱼ = ±1. As φ is convex and grows in proportion,
 *
 *     0 ≤ φ(margins at x) ≤ φ(margins at x°) + Σ Δⱼ φ(σⱼ × column j),
 *
 * which is linear in x. The corner's total keeps its true spread over the scenarios; only the moves away from it are
 * credited with their own best cases. G is the scenarios worst at the corner. A small G nearly gives the corner's
 * α-quantile, but flatters the moves; a large G does the opposite. The largest that cuts off the point is used.
 *
 * No sorting is needed: φ(v) ≤ t + Σ p (v − t)⁺ / κ for every t (Rockafellar and Uryasev, 2000), so a guess at
 * the quantile t can only loosen the row. Scenarios that the box can no longer meet are counted, and use up α.
 *
 * Invariant: each row holds for every solution within the bounds of the node that made it.
 */
import type { Run } from "../../base/run.js";
import type { Arena } from "../../kernels/arena.js";
import { Row } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import { NONE, type SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { selectSmallest } from "../rows/select.js";
import { normalQuantile } from "../sampling/normal.js";
import { PROBABILITY_TOLERANCE } from "../sampling/source.js";

/** The sizes of G to try, as multiples of the number of scenarios that may be missed. */
const SIZES = [6, 3, 1.7, 1];
/** Rounds of rows at a node whose point is fractional. */
const ROUNDS = 2;
const ROOT_ROUNDS = 20;
/** At a fractional point, a row must be violated by this share of a typical column's deviation. */
const LEAST_VIOLATION = 0.05;

export class QuantileRows {
  /** Multiplications done, roughly. */
  work = 0;
  private readonly row: Row;
  private readonly corner: Float64Array;
  /** By column: the standard deviation of its draws. */
  private readonly deviation: Float64Array;
  /** The scenarios, the worst at the corner first, and their margins. */
  private readonly order: Int32Array;
  private readonly keys: Float64Array;
  private readonly lost: Uint8Array;
  private readonly sizes = new Int32Array(SIZES.length);
  private readonly typicalDeviation: number[];
  /** Of the present G: its size, κ, and where a normal variable's quantile t would be. */
  private size = 0;
  private kept = 0;
  private guess = 0;
  private node = -1;
  private rounds = 0;

  constructor(
    private readonly program: SampledProgram,
    private readonly families: readonly Margins[],
    private readonly arena: Arena,
    private readonly run: Run,
  ) {
    const { columnCount } = program.model;
    const scenarioCount = program.probability.length;
    this.row = new Row(columnCount);
    this.corner = new Float64Array(columnCount);
    this.order = new Int32Array(scenarioCount);
    this.keys = new Float64Array(scenarioCount);
    this.lost = new Uint8Array(scenarioCount);
    this.deviation = Float64Array.from(program.vector, (vector) => deviationOf(arena, vector, families[0].length));
    this.typicalDeviation = families.map(({ family }) =>
      family.slope.reduce((sum, slope, j) => sum + (Math.abs(slope) * this.deviation[j]) / columnCount, 0),
    );
  }

  separate(search: SearchContext): number {
    if (search.nodes !== this.node) this.rounds = 0;
    this.node = search.nodes;
    const integral = search.fractionalCount === 0;
    if (++this.rounds > (search.depth === 0 ? ROOT_ROUNDS : integral ? 2 * ROUNDS : ROUNDS)) return 0;
    let added = 0;
    for (let k = 0; k < this.families.length; k++) {
      const { tolerance } = this.families[k].family;
      if (this.separateFamily(search, k, tolerance + (integral ? 0 : LEAST_VIOLATION * this.typicalDeviation[k])))
        added++;
    }
    if (added > 0) this.run.credit("quantile", added);
    return added;
  }

  private separateFamily(search: SearchContext, index: number, leastViolation: number): boolean {
    const { lower, upper, values } = search.lp;
    const { corner, keys, order, lost, sizes } = this;
    const { probability } = this.program;
    const margins = this.families[index];
    const allowance = this.program.missAllowance + PROBABILITY_TOLERANCE - this.countLost(search, index);
    for (let j = 0; j < corner.length; j++)
      corner[j] = values[j] - lower[j] <= upper[j] - values[j] ? lower[j] : upper[j];
    margins.compute(corner, Infinity);
    this.work += 20 * lost.length + 4 * corner.length;
    const { f64 } = this.arena;
    let count = 0;
    for (let scenario = 0; scenario < lost.length; scenario++) {
      if (lost[scenario]) continue;
      order[count] = scenario;
      keys[count++] = f64[margins.varying + scenario] + margins.constant;
    }
    if (allowance < 0) return this.refute(search);
    const missable = Math.floor(allowance * probability.length);
    for (let k = 0, within = count; k < SIZES.length; k++) {
      sizes[k] = Math.min(within, Math.ceil(SIZES[k] * missable) + 1);
      selectSmallest(keys, order, within, sizes[k]);
      within = sizes[k];
    }
    if (count === 0) return false;
    const quantile = keys[sizes[SIZES.length - 1] - 1];
    for (let k = 0; k < SIZES.length; k++) {
      if (!this.chooseSet(sizes[k], allowance)) break;
      let excess = 0;
      for (let at = 0; at < this.size; at++) excess += probability[order[at]] * Math.max(0, keys[at] - quantile);
      const atCorner = quantile + excess / this.kept;
      const violation = -atCorner - this.creditForMoves(search, margins);
      if (violation <= leastViolation) continue;
      this.addRow(search, margins, atCorner, violation);
      return true;
    }
    return false;
  }

  /** Marks the scenarios that the node gave up, or that another family misses at its best corner. Returns their probability. */
  private countLost(search: SearchContext, except: number): number {
    const { families, corner, lost, program } = this;
    const { firstIndicator } = program;
    if (families.length === 1 && firstIndicator === undefined) return 0;
    const { lower, upper } = search.lp;
    const { f64 } = this.arena;
    let sum = 0;
    lost.fill(0);
    for (let scenario = 0; firstIndicator !== undefined && scenario < lost.length; scenario++) {
      lost[scenario] = lower[firstIndicator + scenario];
      sum += lost[scenario] * program.probability[scenario];
    }
    for (let k = 0; k < families.length; k++) {
      if (k === except) continue;
      const { family, varying } = families[k];
      // A floor's coefficients are never negative and a ceiling's never positive, so one corner is best in all scenarios.
      corner.set(family.sense > 0 ? upper : lower);
      if (families[k].compute(corner, -family.tolerance) >= -family.tolerance) continue;
      const floor = -family.tolerance - families[k].constant;
      for (let scenario = 0; scenario < lost.length; scenario++) {
        if (f64[varying + scenario] >= floor || lost[scenario]) continue;
        lost[scenario] = 1;
        sum += program.probability[scenario];
      }
    }
    return sum;
  }

  /** Too many scenarios are lost already: 0 ≥ 1. */
  private refute(search: SearchContext): boolean {
    this.row.reset(1, Infinity);
    this.row.name = "too many scenarios missed";
    search.lp.addRow(this.row, "local");
    return true;
  }

  /** G is the first `size` scenarios in order. False if all of it may be missed. */
  private chooseSet(size: number, allowance: number): boolean {
    const { probability } = this.program;
    let mass = 0;
    for (let at = 0; at < size; at++) mass += probability[this.order[at]];
    this.size = size;
    this.kept = mass - allowance;
    if (this.kept < 1e-6 * mass) return false;
    this.guess = normalQuantile(Math.max(1e-6, allowance / mass));
    return true;
  }

  /** An upper bound on φ(direction × column). */
  private bestMean(margins: Margins, column: number, direction: number): number {
    const { f64 } = this.arena;
    const { order, size } = this;
    const { probability, vector } = this.program;
    const slope = direction * margins.family.slope[column];
    const base = direction * margins.family.base[column];
    if (slope === 0) return base;
    this.work += 2 * size;
    const first = vector[column];
    const sign = Math.sign(slope);
    let sum = 0;
    let greatest = -Infinity;
    for (let at = 0; at < size; at++) {
      const value = sign * f64[first + order[at]];
      sum += value;
      if (value > greatest) greatest = value;
    }
    const threshold = sum / size + this.guess * this.deviation[column];
    let excess = 0;
    for (let at = 0; at < size; at++) {
      const above = sign * f64[first + order[at]] - threshold;
      excess += probability[order[at]] * (above + Math.abs(above));
    }
    return base + Math.abs(slope) * Math.min(greatest, threshold + excess / (2 * this.kept));
  }

  /** Σ Δⱼ φ(σⱼ × column j) at the relaxation's point. */
  private creditForMoves(search: SearchContext, margins: Margins): number {
    const { liveColumns, liveCount, values } = search.lp;
    let credit = 0;
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      const move = values[column] - this.corner[column];
      if (move !== 0) credit += Math.abs(move) * this.bestMean(margins, column, Math.sign(move));
    }
    return credit;
  }

  private addRow(search: SearchContext, margins: Margins, atCorner: number, violation: number): void {
    const { liveColumns, liveCount, lower, upper } = search.lp;
    const { row, corner } = this;
    row.reset(-atCorner - 0.1 * margins.family.tolerance, Infinity);
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (lower[column] === upper[column]) continue;
      const direction = corner[column] === lower[column] ? 1 : -1;
      const coefficient = direction * this.bestMean(margins, column, direction);
      row.push(column, coefficient);
      row.lower += coefficient * corner[column];
    }
    const { tracer } = this.run;
    if (tracer) {
      row.name = `${margins.family.name} (worst ${this.size} scenarios at node ${search.nodes})`;
      tracer.emit({ type: "row-enters", row: row.name, violation });
    }
    search.lp.addRow(row, "local");
  }
}

function deviationOf(arena: Arena, vector: number, length: number): number {
  if (vector === NONE) return 0;
  let sum = 0;
  for (let at = vector; at < vector + length; at++) sum += arena.f64[at];
  return Math.sqrt(Math.max(0, arena.vector.dot(vector, vector, length) / length - (sum / length) ** 2));
}
