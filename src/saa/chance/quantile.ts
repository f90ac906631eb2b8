/**
 * Rows for a chance constraint, over the sites alone, with no big M.
 *
 * At most probability α may be missed. So within any set G of scenarios, at least κ = P(G) − α is met, and
 * φ(margins) ≥ 0, where φ(v) is the mean of v over the best κ of G. Write a point of the node as a corner of its box,
 * whose margins are A, plus moves Δⱼ ≥ 0 into the box, a unit of which adds Bⱼ. As φ is convex and grows in proportion,
 *
 *     0 ≤ φ(A + Σ Δⱼ Bⱼ) ≤ φ(A) + Σ Δⱼ φ(Bⱼ),
 *
 * which is linear. The corner's total keeps its true spread over the scenarios; only the moves away from it are
 * credited with their own best cases. G is the scenarios worst at the relaxation's point, so a column that is far from its
 * corner there shows its spread as well. A small G nearly gives the point's α-quantile, but flatters the moves; a large G
 * does the opposite. The largest that cuts off the point is used.
 *
 * A move is flattered less if it must share its best cases with part of A. A solution that beats the cutoff has
 * Σ θⱼ Δⱼ ≤ 1, where θⱼ is the move's reduced cost over the room left below the cutoff. So each unit can take θⱼ A along:
 *
 *     0 ≤ (1 − Σ θⱼ Δⱼ) φ(A) + Σ Δⱼ φ(θⱼ A + Bⱼ).
 *
 * The moves that matter most cost next to nothing, and would get no θ. So small ones are raised, and all are then divided
 * by the most that Σ θⱼ Δⱼ could now be, which is 1 plus each rise times its column's range.
 *
 * No sorting is needed: φ(v) ≤ t + Σ p (v − t)⁺ / κ for every t (Rockafellar and Uryasev, 2000), so a guess at
 * the quantile t can only loosen the row. Scenarios already lost, to a branching or to another family, use up α.
 *
 * Invariant: each row holds for every solution below the cutoff within the bounds of the node that made it.
 */
import type { Run } from "../../base/run.js";
import { DERIVED_ROW_SHARE, PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import { type Arena, padded } from "../../kernels/arena.js";
import { LIST_KERNELS, type ListKernels } from "../../kernels/lists.js";
import { TAIL_KERNELS, type TailKernels } from "../../kernels/tail.js";
import { Row } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import { NONE, type SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { Quantiles } from "../rows/quantiles.js";
import { normalQuantile } from "../sampling/normal.js";

/** The sizes of G to try, as multiples of the probability that may be missed. The first is only for so many live columns. */
const SIZES = [6, 4, 2, 1.3, 1];
const MANY_MOVES = 60;
/** G need only be near its size, within this share of κ, and t near the corner's quantile, which saves finding either. */
const SIZE_LEEWAY = 0.15;
const QUANTILE_LEEWAY = 0.1;
/** A move's t is guessed from this many scenarios of G. The row loses only as the square of that guess's error. */
const SAMPLED = 48;
/** The least θ over a move's whole range, before they are scaled. A third of this does nearly as well. */
const LEAST_THETA = 0.35;
/** Rounds of rows at a node whose point is fractional. More cost more than the nodes that they save. */
const ROUNDS = 3;
const ROOT_ROUNDS = 20;
/** A root over this many columns ends sooner, once so many rounds together close less than this share of its gap. */
const MANY_COLUMNS = 1000;
const TAIL_ROUNDS = 2;
const TAIL_GAIN = 0.03;
/** At a fractional point, a row must be violated by this share of a typical column's deviation. */
const LEAST_VIOLATION = 0.3;
/** Dividing by a κ below this share of P(G) would magnify rounding. */
const LEAST_KEPT = 1e-6;

export class QuantileRows {
  /** Nanoseconds' worth of work, by count. */
  work = 0;
  private readonly row: Row;
  /** By live column. The point differs from it in the first `movedCount` columns of `moved`. */
  private readonly corner: Float64Array;
  private readonly moved: Int32Array;
  private movedCount = 0;
  /** By live column. */
  private readonly theta: Float64Array;
  private readonly lost: Uint8Array;
  /** By family: a typical column's deviation. */
  private readonly typicalDeviation: number[];
  private readonly kernels: TailKernels;
  private readonly lists: ListKernels;
  private readonly quantiles: Quantiles;
  /** In the arena, by scenario: its probability unless it is lost, and the varying part of its margin at the point. */
  private readonly probability: number;
  private readonly atPoint: number;
  /** In the arena, for the scenarios of G: their numbers, their probabilities, and their margins at the corner less t. */
  private readonly tail: { list: number; weights: number; margins: number };
  /** Of the present G: its size, κ, where a normal variable's quantile would be, φ(A), and φ(A) − t. */
  private size = 0;
  private kept = 0;
  private guess = 0;
  private atCorner = 0;
  private overQuantile = 0;
  /** By round. */
  private readonly rootBounds = new Float64Array(ROOT_ROUNDS + 1);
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
    this.theta = new Float64Array(columnCount);
    this.moved = new Int32Array(columnCount);
    this.lost = new Uint8Array(scenarioCount);
    this.typicalDeviation = families.map((margins) =>
      margins.deviations().reduce((sum, own) => sum + own / columnCount, 0),
    );
    this.lists = arena.load(LIST_KERNELS);
    this.quantiles = new Quantiles(arena, scenarioCount);
    this.kernels = arena.load(TAIL_KERNELS);
    const vector = () => arena.allocate(padded(scenarioCount));
    this.probability = vector();
    this.atPoint = vector();
    this.tail = { list: 2 * vector(), weights: vector(), margins: vector() };
  }

  separate(search: SearchContext): number {
    if (search.nodes !== this.node) this.rounds = 0;
    this.node = search.nodes;
    const integral = search.fractionalCount === 0;
    if (++this.rounds > (search.depth === 0 ? ROOT_ROUNDS : integral ? 2 * ROUNDS : ROUNDS)) return 0;
    if (search.depth === 0 && !integral && this.tailsOff(search)) return 0;
    let added = 0;
    for (let k = 0; k < this.families.length; k++) {
      const { tolerance } = this.families[k].family;
      if (this.separateFamily(search, k, tolerance + (integral ? 0 : LEAST_VIOLATION * this.typicalDeviation[k])))
        added++;
    }
    if (added > 0) this.run.credit("quantile", added);
    return added;
  }

  /** Notes the bound of this round of the root. Over many columns, rounds that hardly raise it are not worth their time. */
  private tailsOff({ lp, cutoff }: SearchContext): boolean {
    const { rootBounds, rounds } = this;
    rootBounds[rounds] = lp.objective;
    if (lp.liveCount <= MANY_COLUMNS || rounds <= TAIL_ROUNDS || cutoff === Infinity) return false;
    return lp.objective - rootBounds[rounds - TAIL_ROUNDS] < TAIL_GAIN * (cutoff - lp.objective);
  }

  private separateFamily(search: SearchContext, index: number, leastViolation: number): boolean {
    const { values } = search.lp;
    const { corner, quantiles, atPoint, lost } = this;
    const { f64 } = this.arena;
    const margins = this.families[index];
    const { varying, length } = margins;
    let allowance = this.program.missAllowance + PROBABILITY_TOLERANCE;
    let { probability } = margins;
    if (margins.compute(values, 0) >= 0) return false;
    this.work += 4 * length + 2 * corner.length;
    const lostMass = this.countLost(search, index);
    if (lostMass > allowance) return this.refute(search);
    f64.copyWithin(atPoint, varying, varying + length);
    if (lostMass > 0) {
      allowance -= lostMass;
      f64.copyWithin(this.probability, probability, probability + length);
      probability = this.probability;
      for (let scenario = 0; scenario < lost.length; scenario++) {
        if (!lost[scenario]) continue;
        f64[probability + scenario] = 0;
        f64[atPoint + scenario] = Infinity;
      }
    }
    // No row is violated by more than the point's own quantile is short.
    if (quantiles.kernels.massBelow(atPoint, probability, length, -margins.constant - leastViolation) <= allowance)
      return false;
    this.moveToCorner(search, margins);
    this.shareOut(search);
    for (let k = search.lp.liveCount >= MANY_MOVES ? 0 : 1; k < SIZES.length; k++) {
      const leeway = SIZE_LEEWAY * (SIZES[k] - 1) * allowance;
      const bar = quantiles.at(SIZES[k] * allowance, atPoint, probability, lost.length, 1 - lostMass, leeway);
      if (!this.chooseSet(margins, probability, Math.min(bar, Number.MAX_VALUE), allowance)) break;
      const violation = -this.atCorner - this.creditForMoves(search, margins);
      if (violation <= leastViolation) continue;
      this.addRow(search, margins, violation);
      return true;
    }
    return false;
  }

  /** Finds the corner nearest to the point and the columns in which they differ, and moves the point's margins there. */
  private moveToCorner({ lp }: SearchContext, margins: Margins): void {
    const { liveColumns, liveCount, lower, upper, values } = lp;
    const { corner, moved } = this;
    this.movedCount = 0;
    for (let k = 0; k < liveCount; k++) {
      const j = liveColumns[k];
      corner[j] = values[j] - lower[j] <= upper[j] - values[j] ? lower[j] : upper[j];
      if (corner[j] === values[j]) continue;
      margins.add(j, corner[j] - values[j]);
      moved[this.movedCount++] = j;
    }
  }

  /** Sets each live column's θ. A column that the point has off its corner is basic, so its reduced cost is 0. */
  private shareOut({ lp, cutoff }: SearchContext): void {
    const { liveColumns, liveCount, lower, upper, values } = lp;
    const { corner, theta } = this;
    const room = cutoff - lp.objective;
    let most = 1;
    for (let k = 0; k < liveCount; k++) {
      const j = liveColumns[k];
      const range = upper[j] - lower[j];
      const rate = values[j] === corner[j] ? (corner[j] === lower[j] ? 1 : -1) * lp.reducedCost(j) : 0;
      const own = rate > 0 ? Math.min(1, rate / room) : 0;
      theta[j] = range > 0 && this.program.vector[j] !== NONE ? Math.max(own, LEAST_THETA / range) : own;
      most += (theta[j] - own) * range;
    }
    for (let k = 0; k < liveCount; k++) theta[liveColumns[k]] /= most;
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

  /** G is the scenarios up to `bar` at the point, and `corner` has the corner's margins. False if all of G may be missed. */
  private chooseSet(corner: Margins, probability: number, bar: number, allowance: number): boolean {
    const { quantiles, lists } = this;
    const { f64, i32 } = this.arena;
    const { list, weights, margins } = this.tail;
    const size = quantiles.kernels.listBetween(list, this.atPoint, this.lost.length, -Infinity, bar);
    // This also gives the spare lanes no weight. Every weight is below an infinite bar, so `mass` is their sum.
    lists.gather(weights, probability, list, 1, size, 1);
    const mass = quantiles.kernels.massBelow(weights, weights, padded(size), Infinity);
    this.work += this.lost.length + 5 * size;
    this.size = size;
    this.kept = mass - allowance;
    if (!(this.kept > LEAST_KEPT * mass)) return false;
    // The kernel's spare lanes repeat a scenario, so that they change no greatest value.
    for (let at = size; at < padded(size); at++) i32[list + at] = i32[list + size - 1];
    lists.gather(margins, corner.varying, list, 1, padded(size), 1);
    const quantile = quantiles.at(
      allowance,
      margins,
      weights,
      size,
      mass,
      QUANTILE_LEEWAY * Math.min(allowance, this.kept),
    );
    let excess = 0;
    for (let at = 0; at < padded(size); at++) {
      f64[margins + at] -= quantile;
      // Twice the positive part, with no branch.
      excess += f64[weights + at] * (f64[margins + at] + Math.abs(f64[margins + at]));
    }
    this.guess = normalQuantile(Math.max(LEAST_KEPT, allowance / mass));
    this.overQuantile = excess / 2 / this.kept;
    this.atCorner = corner.constant + quantile + this.overQuantile;
    return true;
  }

  /** An upper bound on φ(θ A + B) − θ φ(A), for a move of one column in `direction`. */
  private creditFor(margins: Margins, column: number, direction: number, theta: number): number {
    const { size, kept, guess } = this;
    const slope = direction * margins.family.slope[column];
    const base = direction * margins.family.base[column];
    if (slope === 0) return base;
    this.work += 30 + size;
    const { list, weights, margins: corner } = this.tail;
    const draws = this.program.vector[column];
    const length = padded(size);
    const sampled = Math.min(length, SAMPLED);
    const best = this.kernels.bestMean(draws, list, slope, corner, theta, weights, length, sampled, kept, guess);
    return base + best - theta * this.overQuantile;
  }

  /** What the moves from the corner to the relaxation's point are credited. */
  private creditForMoves(search: SearchContext, margins: Margins): number {
    const { values } = search.lp;
    let credit = 0;
    for (let k = 0; k < this.movedCount; k++) {
      const column = this.moved[k];
      const move = values[column] - this.corner[column];
      credit += Math.abs(move) * this.creditFor(margins, column, Math.sign(move), this.theta[column]);
    }
    return credit;
  }

  private addRow(search: SearchContext, margins: Margins, violation: number): void {
    const { lp, cutoff } = search;
    const { liveColumns, liveCount, lower, upper } = lp;
    const { row, corner } = this;
    row.reset(-this.atCorner - DERIVED_ROW_SHARE * margins.family.tolerance, Infinity);
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (lower[column] === upper[column]) continue;
      const direction = corner[column] === lower[column] ? 1 : -1;
      const coefficient = direction * this.creditFor(margins, column, direction, this.theta[column]);
      row.push(column, coefficient);
      row.lower += coefficient * corner[column];
    }
    search.discard(cutoff);
    const { tracer } = this.run;
    if (tracer) {
      row.name = `${margins.family.name} (worst ${this.size} scenarios at node ${search.nodes})`;
      tracer.emit({ type: "row-enters", row: row.name, violation });
    }
    lp.addRow(row, "local");
  }
}
