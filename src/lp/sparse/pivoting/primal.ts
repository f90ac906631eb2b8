/**
 * The primal simplex method. It finishes a solve once the true costs are back, and re-solves after a change of costs.
 *
 * Invariant (primal feasibility, within tolerance): every variable lies between its working bounds. Each step moves a
 * nonbasic variable whose reduced cost has the wrong sign, until it or a basic variable meets a bound. None left means
 * optimal. No bound in the way means that the objective falls without end.
 *
 * The entering variable has the largest d² ÷ weight, where Devex weights estimate the squared lengths of the edges.
 * Reference: Harris, Mathematical Programming 5, 1973.
 */

import { CANCELLED_SHARE, DUAL_TOLERANCE, SUM_ROUNDING } from "../../../base/tolerances.js";
import type { Heap, int } from "../../../kernels/heap.js";
import { AT_LOWER, AT_UPPER, type Basis, NONE, UNKNOWN_WEIGHT } from "../basis/basis.js";
import { dropNoise, refinePoint } from "../refinement.js";
import type { PivotTrace } from "../trace.js";
import { SparseVector } from "../vector.js";
import { widenBounds } from "./perturbation.js";
import { FRESH_DISAGREEMENT, LAST_RESORT_PIVOT, type PivotRow, WORN_DISAGREEMENT } from "./pivot-row.js";

type PrimalOutcome = "optimal" | "unbounded" | "paused" | "stuck";

/** The least pivot, while there is another way on. */
const LEAST_PIVOT = 1e-9;
/** A smaller pivot is taken only from a fresh factor. */
const SAFE_PIVOT = 1e-6;
/** Steps of length 0 in a row after which the bounds are perturbed. */
const STALL = 30;
/** The weights start again from 1 when one has grown beyond this. */
const LARGEST_WEIGHT = 1e6;

export class PrimalSimplex {
  readonly heap: Heap;
  /** Pivots and flips since `begin`. */
  moves = 0;
  /** After `unbounded`: the variable that nothing stops. */
  private unstopped = NONE;
  private readonly weights: Float64Array;
  private readonly column: SparseVector;
  private readonly inverseRow: SparseVector;
  private strength = Number.NaN;
  private stalled = 0;
  /** Whether a variable has been passed over, by an infinite weight, since the last pivot. */
  private skipped = false;

  constructor(
    private readonly basis: Basis,
    private readonly pivotRow: PivotRow,
    private readonly trace: PivotTrace,
  ) {
    this.heap = basis.heap;
    const { columnCount, rowCapacity } = basis.program;
    this.weights = this.heap.array(Float64Array, columnCount + rowCapacity);
    this.column = new SparseVector(this.heap, rowCapacity);
    this.inverseRow = new SparseVector(this.heap, rowCapacity);
  }

  /** `strength` says how hard to perturb the bounds at a stall. */
  begin(strength: number): void {
    this.strength = strength;
    this.stalled = 0;
    this.moves = 0;
    this.resetWeights();
  }

  iterate(lastPivot: number): PrimalOutcome {
    const { basis } = this;
    for (;;) {
      if (basis.isWorn(1)) this.renew();
      if (this.stalled > STALL) {
        widenBounds(basis, this.strength);
        this.stalled = 0;
      }
      const entering = this.chooseEntering();
      if (entering === NONE) return this.skipped ? "stuck" : "optimal";
      if (basis.pivots >= lastPivot) return "paused";
      this.unstopped = entering;
      if (!this.advance(entering)) return "unbounded";
    }
  }

  /** After `unbounded`: each variable's change along the ray, refined, and without entries below `noise` of the largest. */
  readRay(noise: number): Float64Array {
    const { basis, unstopped } = this;
    const ray = this.heap.array(Float64Array, basis.program.variableCount);
    ray[unstopped] = -Math.sign(basis.reducedCost[unstopped]);
    refinePoint(basis, ray);
    refinePoint(basis, ray);
    dropNoise(ray, ray.length, noise);
    return ray;
  }

  private resetWeights(): void {
    this.weights.fill(1);
    this.skipped = false;
  }

  private renew(): void {
    const { basis } = this;
    if (basis.factor.updates > 0 && !basis.refactor()) basis.steady();
    basis.computeReducedCosts();
    basis.computeValues();
    widenBounds(basis, 0);
    basis.fresh = true;
  }

  /** @compiled */
  private chooseEntering(): number {
    const { basis, weights } = this;
    const { variableCount, dualTolerance } = basis.program;
    let best = NONE;
    let bestScore = 0;
    for (let variable = 0; variable < variableCount; variable++) {
      const attraction = basis.attraction(variable);
      if (attraction <= dualTolerance[variable]) continue;
      const score = (attraction * attraction) / weights[variable];
      if (score > bestScore) {
        bestScore = score;
        best = variable;
      }
    }
    return best;
  }

  /** Moves a variable as far as it can go. False if that is without end. */
  private advance(entering: number): boolean {
    const { basis, column } = this;
    const direction = basis.reducedCost[entering] < 0 ? 1 : -1;
    const range = basis.upper[entering] - basis.lower[entering];
    basis.solveColumn(entering, column);
    if (!this.gains(entering, direction, 0, SUM_ROUNDING)) return this.dismiss(entering);
    let position = this.chooseLeaving(direction, range, LEAST_PIVOT);
    if (position === NONE && range < Infinity) {
      this.move(entering, direction * range);
      basis.state[entering] = -direction;
      basis.value[entering] = direction > 0 ? basis.upper[entering] : basis.lower[entering];
      basis.fresh = false;
      if (this.trace.active) this.trace.flip(entering);
      return true;
    }
    if (!basis.fresh && (position === NONE || Math.abs(column.values[position]) < SAFE_PIVOT)) {
      this.renew();
      return true;
    }
    if (position === NONE) {
      position = this.chooseLeaving(direction, range, LAST_RESORT_PIVOT);
      if (position === NONE) {
        return !this.gains(entering, direction, LAST_RESORT_PIVOT, CANCELLED_SHARE) && this.dismiss(entering);
      }
    }
    basis.solveRow(position, this.inverseRow);
    this.pivotRow.compute(this.inverseRow);
    const disagreement = Math.abs(this.pivotRow.entryOf(entering) / column.values[position] - 1);
    if (disagreement <= (basis.fresh ? FRESH_DISAGREEMENT : WORN_DISAGREEMENT))
      this.pivot(position, entering, direction);
    else if (!basis.fresh) this.renew();
    else if (basis.attraction(entering) <= DUAL_TOLERANCE) this.dismiss(entering);
    else {
      this.weights[entering] = Infinity;
      this.skipped = true;
    }
    return true;
  }

  /**
   * A second opinion on a reduced cost, from the entering column's entries above `noise`: whether the move lowers the
   * objective by more than `share` of the costs that it trades.
   */
  private gains(entering: number, direction: number, noise: number, share: number): boolean {
    const { cost, basic } = this.basis;
    const { indices, values, count } = this.column;
    let change = cost[entering];
    let size = Math.abs(change);
    for (let k = 0; k < count; k++) {
      if (Math.abs(values[indices[k]]) <= noise) continue;
      const term = cost[basic[indices[k]]] * values[indices[k]];
      change -= term;
      size += Math.abs(term);
    }
    return -direction * change > share * size;
  }

  /** Takes a variable's reduced cost for noise, for the rest of this solve. */
  private dismiss(variable: number): true {
    const { program } = this.basis;
    program.dualTolerance[variable] = 2 * this.basis.attraction(variable);
    program.tolerancesBent = true;
    return true;
  }

  /** Harris's test: the largest pivot among the bounds met within the longest step that the tolerances allow. @compiled */
  private chooseLeaving(direction: number, range: number, leastPivot: number): number {
    const { indices, values, count } = this.column;
    const { basic, program } = this.basis;
    let longest = Infinity;
    for (let k = 0; k < count; k++) {
      const size = Math.abs(values[indices[k]]);
      if (size <= leastPivot) continue;
      const room = this.room(indices[k], direction) + 0.5 * program.primalTolerance[basic[indices[k]]];
      if (room < longest * size) longest = Math.max(0, room) / size;
    }
    if (range <= longest) return NONE;
    let best = NONE;
    let bestSize = leastPivot;
    for (let k = 0; k < count; k++) {
      const size = Math.abs(values[indices[k]]);
      if (size <= bestSize || this.room(indices[k], direction) / size > longest) continue;
      best = indices[k];
      bestSize = size;
    }
    return best;
  }

  /** How far a basic variable is from the bound that it moves towards. */
  private room(position: number, direction: number): number {
    const { basic, basicValue, lower, upper } = this.basis;
    const falls = direction * this.column.values[position] > 0;
    return falls ? basicValue[position] - lower[basic[position]] : upper[basic[position]] - basicValue[position];
  }

  private move(entering: number, step: number): void {
    const { basis } = this;
    basis.moveBasicValues(this.column, step);
    basis.objective += step * basis.reducedCost[entering];
    this.moves++;
  }

  private pivot(position: number, entering: number, direction: number): void {
    const { basis, column } = this;
    const leaving = basis.basic[position];
    const pivot = column.values[position];
    const side = direction * pivot > 0 ? AT_LOWER : AT_UPPER;
    const room = this.room(position, direction);
    if (room < 0) {
      // The variable is just beyond its bound. The bound comes to it, so that the step does not go backwards.
      (side === AT_LOWER ? basis.lower : basis.upper)[leaving] = basis.basicValue[position];
      basis.boundsBent = true;
    }
    const step = (direction * Math.max(0, room)) / Math.abs(pivot);
    const dualStep = basis.reducedCost[entering] / pivot;
    this.stalled = room > basis.program.primalTolerance[leaving] ? 0 : this.stalled + 1;
    this.move(entering, step);
    if (this.skipped || this.weights[entering] > LARGEST_WEIGHT) this.resetWeights();
    this.updateWeights(entering, leaving, pivot);
    this.pivotRow.updateReducedCosts(dualStep, entering, leaving);
    for (let k = 0; k < column.count; k++) basis.weight[column.indices[k]] = UNKNOWN_WEIGHT;
    basis.exchange(position, entering, step, pivot, side);
    if (this.trace.active) this.trace.pivot(leaving, entering, 0, dualStep);
  }

  /** @compiled */
  private updateWeights(entering: int, leaving: int, pivot: number): void {
    const { weights } = this;
    const { variables, entries, count } = this.pivotRow;
    const pivotWeight = weights[entering] / (pivot * pivot);
    for (let k = 0; k < count; k++) {
      const estimate = entries[k] * entries[k] * pivotWeight;
      if (estimate > weights[variables[k]]) weights[variables[k]] = estimate;
    }
    weights[leaving] = Math.max(1, pivotWeight);
  }
}
