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
 * credited with their own best cases. G is the scenarios worst at the corner. A small G nearly gives the corner's
 * α-quantile, but flatters the moves; a large G does the opposite. The largest that cuts off the point is used.
 *
 * A move is flattered less if it must share its best cases with part of A. A solution that beats the cutoff has
 * Σ θⱼ Δⱼ ≤ 1, where θⱼ is the move's reduced cost over the room left below the cutoff. So each unit can take θⱼ A along:
 *
 *     0 ≤ (1 − Σ θⱼ Δⱼ) φ(A) + Σ Δⱼ φ(θⱼ A + Bⱼ).
 *
 * No sorting is needed: φ(v) ≤ t + Σ p (v − t)⁺ / κ for every t (Rockafellar and Uryasev, 2000), so a guess at
 * the quantile t can only loosen the row. Scenarios already lost, to a branching or to another family, use up α.
 *
 * Invariant: each row holds for every solution below the cutoff within the bounds of the node that made it.
 */
import type { Run } from "../../base/run.js";
import { DERIVED_ROW_SHARE, PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import { type Arena, padded } from "../../kernels/arena.js";
import { TAIL_KERNELS, type TailKernels } from "../../kernels/tail.js";
import { Row } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import type { SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { selectSmallest } from "../rows/select.js";
import { normalQuantile } from "../sampling/normal.js";

/** The sizes of G to try, as multiples of the number of scenarios that may be missed. */
const SIZES = [4, 2, 1];
/** Rounds of rows at a node whose point is fractional. More cost more than the nodes that they save. */
const ROUNDS = 3;
const ROOT_ROUNDS = 20;
/** A root over this many columns ends sooner, once so many rounds together close less than this share of its gap. */
const MANY_COLUMNS = 1000;
const TAIL_ROUNDS = 2;
const TAIL_GAIN = 0.03;
/** At a fractional point, a row must be violated by this share of a typical column's deviation. */
const LEAST_VIOLATION = 0.3;
/** Sorting every scenario is slow, so G is chosen from a shortlist about this many times its size, cut off at the last bar. */
const SHORTLIST = 1.5;
/** Dividing by a κ below this share of P(G) would magnify rounding. */
const LEAST_KEPT = 1e-6;

export class QuantileRows {
  /** Nanoseconds' worth of work, by count. */
  work = 0;
  private readonly row: Row;
  private readonly corner: Float64Array;
  /** The scenarios, the worst at the corner first, and their margins. */
  private readonly order: Int32Array;
  private readonly keys: Float64Array;
  private readonly lost: Uint8Array;
  private readonly sizes = new Int32Array(SIZES.length);
  /** By family: a typical column's deviation, and the margin below which the last shortlist lay. */
  private readonly typicalDeviation: number[];
  private readonly shortlistBar: Float64Array;
  private readonly kernels: TailKernels;
  /** In the arena, for the scenarios of G: their numbers, probabilities and margins at the corner, and scratch space. */
  private readonly tail: { list: number; weights: number; margins: number; scratch: number };
  /** Of the present G: its size, P(G), κ, where a normal variable's quantile t would be, and φ(A). */
  private size = 0;
  private mass = 0;
  private kept = 0;
  private guess = 0;
  private atCorner = 0;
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
    this.order = new Int32Array(scenarioCount);
    this.keys = new Float64Array(scenarioCount);
    this.lost = new Uint8Array(scenarioCount);
    this.typicalDeviation = families.map((margins) =>
      margins.deviations().reduce((sum, own) => sum + own / columnCount, 0),
    );
    this.shortlistBar = new Float64Array(families.length).fill(Infinity);
    this.kernels = arena.load(TAIL_KERNELS);
    const vector = () => arena.allocate(padded(scenarioCount));
    this.tail = { list: 2 * vector(), weights: vector(), margins: vector(), scratch: vector() };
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
    const { lower, upper, values } = search.lp;
    const { corner, keys, order, sizes } = this;
    const { probability } = this.program;
    const margins = this.families[index];
    const allowance = this.program.missAllowance + PROBABILITY_TOLERANCE - this.countLost(search, index);
    if (allowance < 0) return this.refute(search);
    for (let j = 0; j < corner.length; j++)
      corner[j] = values[j] - lower[j] <= upper[j] - values[j] ? lower[j] : upper[j];
    margins.compute(corner, Infinity);
    this.work += 6 * keys.length + 4 * corner.length;
    const missable = Math.floor(allowance * probability.length);
    const count = this.shortlist(index, Math.ceil(SIZES[0] * missable) + 1);
    if (count === 0) return false;
    for (let k = 0, within = count; k < SIZES.length; k++) {
      sizes[k] = Math.min(within, Math.ceil(SIZES[k] * missable) + 1);
      selectSmallest(keys, order, within, sizes[k]);
      within = sizes[k];
    }
    const quantile = keys[sizes[SIZES.length - 1] - 1];
    for (let k = 0; k < SIZES.length; k++) {
      if (!this.chooseSet(sizes[k], allowance, quantile)) break;
      const violation = -this.atCorner - this.creditForMoves(search, margins);
      if (violation <= leastViolation) continue;
      this.addRow(search, margins, violation);
      return true;
    }
    return false;
  }

  /** Lists at least the `wanted` worst scenarios that are not lost, if there are so many, and returns how many it listed. */
  private shortlist(index: number, wanted: number): number {
    const { keys, order, lost, shortlistBar } = this;
    const { varying, constant } = this.families[index];
    const { f64 } = this.arena;
    for (;;) {
      const bar = shortlistBar[index];
      let count = 0;
      for (let scenario = 0; scenario < keys.length; scenario++) {
        const margin = f64[varying + scenario] + constant;
        order[count] = scenario;
        keys[count] = margin;
        count += +(margin < bar) & (lost[scenario] ^ 1);
      }
      if (count < wanted && bar < Infinity) {
        shortlistBar[index] = Infinity;
        continue;
      }
      const next = Math.ceil(SHORTLIST * wanted);
      if (count <= 2 * next) return count;
      selectSmallest(keys, order, count, next);
      shortlistBar[index] = keys[next - 1];
      return next;
    }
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

  /** G is the first `size` scenarios in order. `quantile` is A's. False if all of G may be missed. */
  private chooseSet(size: number, allowance: number, quantile: number): boolean {
    const { order, keys } = this;
    const { probability } = this.program;
    const { f64, i32 } = this.arena;
    const { list, weights, margins } = this.tail;
    let [mass, excess] = [0, 0];
    // The kernel's spare lane repeats a scenario, with no weight.
    for (let at = 0; at < size + (size & 1); at++) {
      const own = Math.min(at, size - 1);
      const weight = at < size ? probability[order[at]] : 0;
      i32[list + at] = order[own];
      f64[weights + at] = weight;
      f64[margins + at] = keys[own];
      mass += weight;
      excess += weight * Math.max(0, keys[own] - quantile);
    }
    this.size = size;
    this.mass = mass;
    this.kept = mass - allowance;
    if (this.kept < LEAST_KEPT * mass) return false;
    this.guess = normalQuantile(Math.max(LEAST_KEPT, allowance / mass));
    this.atCorner = quantile + excess / this.kept;
    return true;
  }

  /** An upper bound on φ(θ A + B) − θ φ(A), for a move of one column in `direction`. */
  private creditFor(margins: Margins, column: number, direction: number, theta: number): number {
    const { size, mass, kept, guess } = this;
    const slope = direction * margins.family.slope[column];
    const base = direction * margins.family.base[column];
    if (slope === 0) return base;
    this.work += 30 + size;
    const { list, weights, margins: corner, scratch } = this.tail;
    const draws = this.program.vector[column];
    const best = this.kernels.bestMean(
      scratch,
      draws,
      list,
      slope,
      corner,
      theta,
      weights,
      size + (size & 1),
      mass,
      kept,
      guess,
    );
    return base + best - theta * this.atCorner;
  }

  /** What the moves from the corner to the relaxation's point are credited. They are of basic columns, so have no θ. */
  private creditForMoves(search: SearchContext, margins: Margins): number {
    const { liveColumns, liveCount, values } = search.lp;
    let credit = 0;
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      const move = values[column] - this.corner[column];
      if (move !== 0) credit += Math.abs(move) * this.creditFor(margins, column, Math.sign(move), 0);
    }
    return credit;
  }

  private addRow(search: SearchContext, margins: Margins, violation: number): void {
    const { lp, cutoff } = search;
    const { liveColumns, liveCount, lower, upper, values } = lp;
    const { row, corner } = this;
    const room = cutoff - lp.objective;
    row.reset(-this.atCorner - DERIVED_ROW_SHARE * margins.family.tolerance, Infinity);
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (lower[column] === upper[column]) continue;
      const direction = corner[column] === lower[column] ? 1 : -1;
      const rate = values[column] === corner[column] ? Math.max(0, direction * lp.reducedCost(column)) : 0;
      const coefficient = direction * this.creditFor(margins, column, direction, Math.min(1, rate / room));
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
