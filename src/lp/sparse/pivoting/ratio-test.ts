/**
 * The dual ratio test, with bound flipping and Harris's tolerances: which variable should enter.
 *
 * As the prices move a step t along the chosen edge, the reduced cost of each variable that could repair the violation
 * shrinks, and reaches 0 at its *ratio* |d_j| ÷ |α_j|. The objective rises with a slope that starts as the violation.
 * A variable with two bounds need not stop the step: it can flip to its other bound, which takes |α_j| × its range off
 * the slope. The best step ends where the slope turns negative.
 *
 * Ratios that tie within the dual tolerance form a group, and the largest |α_j| of the last group enters, since small
 * pivots breed rounding errors. If even that one is small, an earlier group is used.
 * References: Harris, Mathematical Programming 5, 1973; Koberstein, PhD thesis, Paderborn, 2005.
 */

import { DUAL_TOLERANCE } from "../../../base/tolerances.js";
import type { Heap, int } from "../../../kernels/heap.js";
import { type Basis, FREE, NONE } from "../basis/basis.js";
import type { PivotRow } from "./pivot-row.js";

/** With more candidates left than this, they are passed by halves instead of group by group. */
const MANY = 16;
/** A pivot is good enough at this share of the largest one passed. */
const GOOD_SHARE = 0.1;

export class RatioTest {
  readonly heap: Heap;
  /** After `choose`: the variables to flip are the first `flipCount`. */
  readonly variables: Int32Array;
  flipCount: int = 0;
  /** After `choose`: the entering variable's entry in the pivot row, without its sign. */
  pivotSize = Number.NaN;
  /** After `choose`: flipping every candidate would still leave a violation, so no point may be feasible. */
  exhausted = false;
  /** By candidate: |α_j|, and how far its reduced cost is from 0. */
  private readonly sizes: Float64Array;
  private readonly rooms: Float64Array;
  private readonly groupEnds: Int32Array;
  private count: int = 0;
  private slope = Number.NaN;
  private readonly tolerance: number;

  constructor(private readonly basis: Basis) {
    this.heap = basis.heap;
    const { columnCount, rowCapacity, precision } = basis.program;
    const size = columnCount + rowCapacity;
    this.variables = this.heap.array(Int32Array, size);
    this.sizes = this.heap.array(Float64Array, size);
    this.rooms = this.heap.array(Float64Array, size);
    this.groupEnds = this.heap.array(Int32Array, size + 2);
    this.tolerance = 0.5 * DUAL_TOLERANCE * precision;
  }

  /** `sign` is 1 if the leaving variable is too high and −1 if too low. Returns the entering variable, or `NONE`. @compiled */
  choose(row: PivotRow, sign: number, violation: number, leastPivot: number): number {
    this.slope = violation;
    this.collect(row, sign, leastPivot);
    const { groupEnds } = this;
    let groups = 0;
    let passed = 0;
    while (passed < this.count && (this.slope > 0 || groups === 0)) {
      const from = passed;
      if (groups > 0 && this.count - passed > MANY) passed = this.passMany(passed);
      if (passed === from) passed = this.passGroup(passed);
      groupEnds[++groups] = passed;
    }
    this.exhausted = this.slope > 0 || groups === 0;
    return groups === 0 ? NONE : this.pick(groups);
  }

  /** Lists the variables that could repair the violation, but for those beyond one that surely ends the step. */
  private collect({ variables: all, entries, count: length }: PivotRow, sign: number, leastPivot: number): void {
    const { state, reducedCost, lower, upper } = this.basis;
    const { variables, sizes, rooms, tolerance, slope } = this;
    let count = 0;
    let longest = Infinity;
    for (let k = 0; k < length; k++) {
      const variable = all[k];
      const entry = sign * entries[k];
      let direction = state[variable];
      if (direction === FREE) direction = entry > 0 ? 1 : -1;
      const size = direction * entry * (direction & 1);
      const room = direction * reducedCost[variable];
      if ((+(size > leastPivot) & +(room <= longest * size)) === 0) continue;
      variables[count] = variable;
      sizes[count] = size;
      rooms[count++] = room;
      if (room + tolerance < longest * size && size * (upper[variable] - lower[variable]) >= slope) {
        longest = Math.max(0, room + tolerance) / size;
      }
    }
    this.count = count;
    if (longest < Infinity) this.count = this.moveForward(0, longest);
  }

  /** Passes the nearest candidates from `from` on, as far as a step can go with every error within tolerance. */
  private passGroup(from: number): number {
    const { sizes, rooms, count, tolerance } = this;
    let longest = Infinity;
    for (let k = from; k < count; k++) {
      if (rooms[k] + tolerance < longest * sizes[k]) longest = (rooms[k] + tolerance) / sizes[k];
    }
    // A reduced cost that is not a number would otherwise never be passed.
    const to = Math.max(from + 1, this.moveForward(from, Math.max(0, longest)));
    this.slope -= this.fall(from, to);
    return to;
  }

  /** As in quickselect: splits at some candidate's ratio, and passes the near side or discards the far one. */
  private passMany(from: number): number {
    while (this.count - from > MANY) {
      const middle = (from + this.count) >> 1;
      const to = this.moveForward(from, this.rooms[middle] / this.sizes[middle]);
      const fall = this.fall(from, to);
      if (fall < this.slope) {
        this.slope -= fall;
        return to;
      }
      if (to === this.count) break;
      this.count = to;
    }
    return from;
  }

  /** Gathers at `from` the later candidates whose ratios are at most `step`, and returns where they end. */
  private moveForward(from: number, step: number): number {
    const { variables, sizes, rooms, count } = this;
    const reach = step * (1 + 4 * Number.EPSILON);
    let to = from;
    for (let k = from; k < count; k++) {
      const size = sizes[k];
      const room = rooms[k];
      if (!(room <= reach * size)) continue;
      const variable = variables[k];
      variables[k] = variables[to];
      sizes[k] = sizes[to];
      rooms[k] = rooms[to];
      variables[to] = variable;
      sizes[to] = size;
      rooms[to++] = room;
    }
    return to;
  }

  /** What flipping these candidates takes off the slope. */
  private fall(from: number, to: number): number {
    const { variables, sizes } = this;
    const { lower, upper } = this.basis;
    let sum = 0;
    for (let k = from; k < to; k++) sum += sizes[k] * (upper[variables[k]] - lower[variables[k]]);
    return sum;
  }

  private pick(groups: number): number {
    const { variables, sizes, rooms, groupEnds, tolerance } = this;
    let largest = 0;
    for (let k = 0; k < groupEnds[groups]; k++) if (sizes[k] > largest) largest = sizes[k];
    const good = Math.min(1, GOOD_SHARE * largest);
    let group = groups;
    let best = 0;
    do {
      best = groupEnds[--group];
      for (let k = best + 1; k < groupEnds[group + 1]; k++) if (sizes[k] > sizes[best]) best = k;
    } while (sizes[best] < good);
    const entering = variables[best];
    const step = Math.max(0, rooms[best] / sizes[best]);
    this.pivotSize = sizes[best];
    this.flipCount = 0;
    if (step === 0) return entering;
    for (let k = 0; k < groupEnds[group + 1]; k++) {
      const left = rooms[k] - step * sizes[k];
      if (k < groupEnds[group] || (left < -2 * tolerance && this.hasRange(variables[k]))) {
        variables[this.flipCount++] = variables[k];
      }
    }
    return entering;
  }

  private hasRange(variable: number): boolean {
    return this.basis.upper[variable] - this.basis.lower[variable] < Infinity;
  }
}
