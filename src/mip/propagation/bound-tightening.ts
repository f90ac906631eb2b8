/**
 * Bound tightening by row activities, on bounds of its own, so that it can probe without touching the simplex.
 *
 * Every side of a row reads Σ a·v ≤ b with all a > 0, and every bound is a floor under some v (see signed-rows.ts). The
 * slack b − Σ a·floor(v) is the most that any one term can rise, so v ≤ floor(v) + slack / a. In 3x + 2y ≤ 7 with x ≥ 1 and
 * y ≥ 0 the slack is 4, so y ≤ 2. Negative slack is a contradiction. The trail keeps each change with its reason, for
 * backtracking and for conflict analysis.
 *
 * Invariant: no point that meets the rows and the bounds imposed is cut off. Running slacks only decide which rows to
 * look at; each deduction uses a fresh sum, so their drift is harmless.
 */
import {
  ACTIVITY_ROUNDING,
  CANCELLING_TERMS,
  FEASIBILITY,
  LAST_DIGITS,
  THRESHOLD_MARGIN,
} from "../../base/tolerances.js";
import { copyOf, zeros } from "../../kernels/heap.js";
import type { LinearModel } from "../../lp/model.js";
import { type SignedRows, signedRows } from "./signed-rows.js";

/** A continuous bound must gain this share of its range, and this much, or rows could trade tiny steps for ever. */
const LEAST_SHARE = 0.1;
const LEAST_STEP = 1e-4;
/** Bounds beyond this are not worth their rounding errors. */
export const LARGEST_BOUND = 1e8;
/** One call may read each entry about this many times, and this many entries more. */
const PASSES = 8;
const LEAST_WORK = 1000;

/** The reason for a change, where it is not the number of a side. */
export const ASSUMED = -1;
export const BY_CONFLICT = -2;

export class Tightener {
  readonly floor: Float64Array;
  /** Change k < length raised the floor of `trailVariable[k]` to `trailBound[k]`, for `trailReason[k]`. */
  readonly trailVariable: number[] = [];
  readonly trailBound: number[] = [];
  readonly trailReason: number[] = [];
  length = 0;
  /** After `propagate` fails: the side that is broken. */
  brokenSide = -1;
  /** Entries read so far. */
  work = 0;
  /** The floor before each change, and the place of the change that had set it, or −1. */
  private readonly trailFloor: number[] = [];
  private readonly trailPrevious: number[] = [];
  /** By signed variable: the place of its last change, or −1. */
  private readonly latest: Int32Array;
  private readonly integer: Uint8Array;

  private readonly rows: SignedRows;
  /** Over the finite floors; `unbounded` counts the others. */
  private readonly slack: Float64Array;
  private readonly unbounded: Int32Array;
  /** With this much slack a side tightens nothing. */
  private readonly reach: Float64Array;
  /** A ring of the sides to look at. */
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private head = 0;
  private waiting = 0;

  constructor(model: LinearModel) {
    const { columnCount, rowCount } = model;
    this.integer = model.integer;
    this.rows = signedRows(model);
    this.floor = zeros(2 * columnCount);
    for (let column = 0; column < columnCount; column++) {
      this.floor[2 * column] = model.lower[column];
      this.floor[2 * column + 1] = -model.upper[column];
    }
    this.latest = new Int32Array(2 * columnCount).fill(-1);
    this.slack = copyOf(this.rows.limit);
    this.unbounded = new Int32Array(2 * rowCount);
    this.reach = zeros(2 * rowCount);
    this.queue = new Int32Array(2 * rowCount);
    this.queued = new Uint8Array(2 * rowCount);
    this.measureSides();
  }

  private measureSides(): void {
    const { floor, reach, slack, unbounded } = this;
    const { start, variable, coefficient } = this.rows;
    for (let side = 0; side < reach.length; side++) {
      let widest = 0;
      for (let k = start[side]; k < start[side + 1]; k++) {
        const v = variable[k];
        if (floor[v] === -Infinity) unbounded[side]++;
        else slack[side] -= coefficient[k] * floor[v];
        const width = -coefficient[k] * (floor[v] + floor[v ^ 1]);
        if (width > widest) widest = width;
      }
      reach[side] = widest * (1 - THRESHOLD_MARGIN);
      if (slack[side] < reach[side]) this.enqueue(side);
    }
  }

  lower(column: number): number {
    return this.floor[2 * column];
  }

  upper(column: number): number {
    return 0 - this.floor[2 * column + 1];
  }

  /** One side of a row, in signed variables. */
  side(side: number) {
    const { variable, coefficient, start, limit } = this.rows;
    return { variable, coefficient, first: start[side], end: start[side + 1], limit: limit[side] };
  }

  /** The place of the last change to v before place `before`, or −1. */
  changeBefore(v: number, before: number): number {
    let at = this.latest[v];
    while (at >= before) at = this.trailPrevious[at];
    return at;
  }

  /** The floor of v when the trail had length `before`. */
  floorBefore(v: number, before: number): number {
    let floor = this.floor[v];
    for (let at = this.latest[v]; at >= before; at = this.trailPrevious[at]) floor = this.trailFloor[at];
    return floor;
  }

  /** The place of the change that first took v's floor to `bound`, which it has reached, or −1 if it began there. */
  changeReaching(v: number, bound: number): number {
    let at = this.latest[v];
    while (at >= 0 && this.trailFloor[at] >= bound) at = this.trailPrevious[at];
    return at;
  }

  /** Narrows a column to its overlap with [lower, upper]. False if there is none; the caller must then undo. */
  narrow(column: number, lower: number, upper: number): boolean {
    return this.raise(2 * column, lower) && this.raise(2 * column + 1, -upper);
  }

  /** Narrows every column, and propagates. */
  adopt(lower: Float64Array, upper: Float64Array): boolean {
    for (let j = 0; j < lower.length; j++) if (!this.narrow(j, lower[j], upper[j])) return false;
    return this.propagate();
  }

  /** As `narrow`, for one signed variable. */
  raise(v: number, bound: number, reason = ASSUMED): boolean {
    const { floor, slack, reach, unbounded } = this;
    const { watchStart, watchSide, watchCoefficient } = this.rows;
    const old = floor[v];
    if (bound <= old) return true;
    if (bound > -floor[v ^ 1]) return false;
    this.trailVariable[this.length] = v;
    this.trailBound[this.length] = bound;
    this.trailReason[this.length] = reason;
    this.trailFloor[this.length] = old;
    this.trailPrevious[this.length] = this.latest[v];
    this.latest[v] = this.length++;
    floor[v] = bound;
    const rise = old === -Infinity ? bound : bound - old;
    const end = watchStart[v + 1];
    for (let k = watchStart[v]; k < end; k++) {
      const side = watchSide[k];
      if (old === -Infinity) unbounded[side]--;
      slack[side] -= watchCoefficient[k] * rise;
      if (slack[side] < reach[side] && unbounded[side] <= 1) this.enqueue(side);
    }
    this.work += end - watchStart[v];
    return true;
  }

  /** Draws the consequences of the changes so far. False at a contradiction. */
  propagate(): boolean {
    const lastWork = this.work + PASSES * this.rows.variable.length + LEAST_WORK;
    let consistent = true;
    while (this.waiting > 0) {
      const side = this.dequeue();
      if (!consistent || this.work >= lastWork || this.tighten(side)) continue;
      consistent = false;
      this.brokenSide = side;
    }
    return consistent;
  }

  /** Goes back to when the trail had this length, and nothing was left to propagate. */
  undo(mark: number): void {
    const { floor, slack, unbounded } = this;
    const { watchStart, watchSide, watchCoefficient } = this.rows;
    while (this.waiting > 0) this.dequeue();
    while (this.length > mark) {
      const v = this.trailVariable[--this.length];
      const old = this.trailFloor[this.length];
      const rise = old === -Infinity ? floor[v] : floor[v] - old;
      floor[v] = old;
      this.latest[v] = this.trailPrevious[this.length];
      for (let k = watchStart[v]; k < watchStart[v + 1]; k++) {
        slack[watchSide[k]] += watchCoefficient[k] * rise;
        if (old === -Infinity) unbounded[watchSide[k]]++;
      }
    }
  }

  private tighten(side: number): boolean {
    const { floor } = this;
    const { start, variable, coefficient, limit } = this.rows;
    const first = start[side];
    const end = start[side + 1];
    this.work += end - first;
    let slack = limit[side];
    let size = 0;
    let loose = -1;
    let widest = 0;
    for (let k = first; k < end; k++) {
      const v = variable[k];
      const term = coefficient[k] * floor[v];
      if (term === -Infinity) {
        if (loose >= 0) return true;
        loose = k;
        continue;
      }
      slack -= term;
      size += Math.abs(term);
      const width = -term - coefficient[k] * floor[v ^ 1];
      if (width > widest) widest = width;
    }
    this.slack[side] = slack;
    const tolerance = FEASIBILITY + ACTIVITY_ROUNDING * size;
    if (loose < 0 && slack < -tolerance) return false;
    if (loose < 0 && widest <= slack) return true;
    const blur = this.rows.mixed[side] && !this.isExact(side, size) ? size : 0;
    if (loose >= 0) return this.cap(side, loose, slack / coefficient[loose], tolerance, blur);
    for (let k = first; k < end; k++) {
      const v = variable[k];
      const a = coefficient[k];
      if (!(-a * (floor[v] + floor[v ^ 1]) > slack)) continue;
      // The variable's own term goes back before the division, which would round away the digits that a far floor cancels.
      if (!this.cap(side, k, (slack + a * floor[v]) / a, tolerance, blur)) return false;
    }
    return true;
  }

  /** Whether a side's slack is free of rounding: it has nothing but integers, of a size that adds up exactly. */
  private isExact(side: number, size: number): boolean {
    const { floor } = this;
    const { start, variable, coefficient, limit } = this.rows;
    for (let k = start[side]; k < start[side + 1]; k++) {
      const least = floor[variable[k]];
      if (least !== 0 && least !== -Infinity && !(Number.isInteger(least) && Number.isInteger(coefficient[k])))
        return false;
    }
    return size === 0 || (size < Number.MAX_SAFE_INTEGER && Number.isSafeInteger(limit[side]));
  }

  /** Imposes v ≤ bound on entry k's variable, if that is worth it. `blur` is the size of its row's inexact terms. */
  private cap(side: number, k: number, bound: number, tolerance: number, blur: number): boolean {
    if (!(Math.abs(bound) < LARGEST_BOUND)) return true;
    const v = this.rows.variable[k];
    const a = this.rows.coefficient[k];
    const least = this.floor[v];
    if (this.integer[v >> 1])
      return this.raise(v ^ 1, -Math.max(least, Math.floor(bound + tolerance / a + THRESHOLD_MARGIN)), side);
    const most = blur > CANCELLING_TERMS * a * Math.abs(bound) ? bound + (LAST_DIGITS * blur) / a : bound;
    const old = -this.floor[v ^ 1];
    const range = least === -Infinity ? Math.abs(most) : old - least;
    const worthIt = old === Infinity || old - most > Math.max(LEAST_STEP, LEAST_SHARE * range);
    return !worthIt || this.raise(v ^ 1, -Math.max(least, most), side);
  }

  private enqueue(side: number): void {
    if (this.queued[side]) return;
    this.queued[side] = 1;
    const at = this.head + this.waiting++;
    this.queue[at < this.queue.length ? at : at - this.queue.length] = side;
  }

  private dequeue(): number {
    const side = this.queue[this.head++];
    if (this.head === this.queue.length) this.head = 0;
    this.waiting--;
    this.queued[side] = 0;
    return side;
  }
}
