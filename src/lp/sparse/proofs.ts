/**
 * Proofs of what the simplex is about to claim. Each works from the program's own data, so that no error in the
 * factor or in the updated values can make a false claim pass.
 *
 * All rest on one fact. For any row prices y, every feasible point has yᵀ[A I]x = 0, and so
 * c·x = (c − [A I]ᵀy)·x, which is at least the sum of each term's least value between its variable's bounds.
 * That is a bound on the optimum; with c = 0, a positive bound proves that no point is feasible (Farkas).
 *
 * Rounding is allowed for as in `../certificates.ts`, which checks the final verdict once more in the model's units.
 */

import {
  CANCELLED_SHARE,
  DUAL_TOLERANCE,
  LAST_PLACE,
  PROOF_ROUNDING,
  REACH,
  SUM_ROUNDING,
} from "../../base/tolerances.js";
import type { Heap, int } from "../../kernels/heap.js";
import { CompensatedSum } from "../compensated.js";
import { BASIC, type Basis } from "./basis/basis.js";
import { dropNoise, refinePrices } from "./refinement.js";
import { dotEntries, type SparseVector } from "./vector.js";

/** A price below this share of the largest is first tried as 0: as it comes from the pivots, and once refined. */
const PRICE_NOISE = 1e-12;
const REFINED_PRICE_NOISE = 1e-14;

/** What is to be proved. */
const OPTIMAL = 0;
const CUTOFF = 1;
const INFEASIBLE = 2;

export class Proof {
  readonly heap: Heap;
  /** By row: the prices or weights last tried. */
  readonly prices: Float64Array;
  /** What they prove. −Infinity or NaN if nothing. */
  bound = Number.NaN;
  /** After a failed proof of infeasibility: whether the violation is no more than rounding may have made. */
  withinRounding = false;
  /** After a proof of an optimum: the nonbasic variables whose reduced costs have the wrong sign by more than noise. */
  readonly attractive: Int32Array;
  attractiveCount: int = 0;
  /** Whether a reduced cost within its tolerance counts as 0, because pivoting has failed to remove it. */
  lenient = false;
  /** Whether every basic variable's reduced cost cancelled. */
  explained = true;
  /** By position, what each basic column should be priced at; then by row, the refined prices. */
  private readonly refined: Float64Array;
  /** Whether the sums are compensated, so that a big M on an integer column adds no rounding error. */
  private precise = false;
  private readonly total = new CompensatedSum();
  private readonly term = new CompensatedSum();

  constructor(private readonly basis: Basis) {
    this.heap = basis.heap;
    const { columnCount, rowCapacity } = basis.program;
    this.prices = this.heap.array(Float64Array, rowCapacity);
    this.refined = this.heap.array(Float64Array, rowCapacity);
    this.attractive = this.heap.array(Int32Array, columnCount + rowCapacity);
  }

  /** Bounds the optimum at a feasible point, and leaves the reduced costs computed afresh. */
  ofOptimum(refining: boolean): void {
    const { basic, basicCount, program } = this.basis;
    this.loadPrices(refining);
    if (!refining) {
      this.weigh(OPTIMAL, PRICE_NOISE, 0);
      return;
    }
    for (let position = 0; position < basicCount; position++) this.refined[position] = program.cost[basic[position]];
    this.weighRefined(OPTIMAL, 0);
  }

  /** Bounds the optimum by the basis's prices for the true costs. */
  ofCutoff(): void {
    this.loadPrices(false);
    this.weigh(CUTOFF, PRICE_NOISE, 0);
  }

  /** Whether `sign` times the leaving variable's row of B⁻¹ combines the rows into one that misses by over `margin`. */
  ofInfeasibility(inverseRow: SparseVector, sign: number, position: number, margin: number): boolean {
    this.load(inverseRow.values, 0, sign);
    this.weigh(INFEASIBLE, PRICE_NOISE, margin);
    if (!(this.bound > margin) && this.basis.fresh) {
      this.load(inverseRow.values, 0, sign);
      this.refined.fill(0)[position] = sign;
      this.weighRefined(INFEASIBLE, margin);
    }
    return this.bound > margin;
  }

  /** A logical's reduced cost is minus its row's price, unless the costs are bent. */
  private loadPrices(afresh: boolean): void {
    const { basis } = this;
    if (basis.costsBent || afresh) this.load(basis.computePrices(basis.program.cost), 0, 1);
    else this.load(basis.reducedCost, basis.program.columnCount, -1);
  }

  /** @compiled */
  private load(source: Float64Array, first: int, sign: number): void {
    const { prices } = this;
    for (let row = this.basis.program.rowCount - 1; row >= 0; row--) prices[row] = sign * source[first + row];
  }

  /** Tiny prices are usually noise, but beside a huge cost they may be the real ones. So both readings are tried. */
  private weighRefined(claim: int, margin: number): void {
    const { basis, prices, refined } = this;
    refinePrices(basis, prices, refined);
    refined.set(prices);
    this.precise = true;
    this.weigh(claim, REFINED_PRICE_NOISE, margin);
    if (!(claim === OPTIMAL ? this.explained : this.bound > margin)) {
      prices.set(refined);
      this.weigh(claim, 0, margin);
    }
    this.precise = false;
  }

  /** @compiled */
  private weigh(claim: int, noise: number, margin: number): void {
    const { prices, attractive, lenient, precise, total, term } = this;
    const { state, value: point, reducedCost, program } = this.basis;
    const { columnCount, rowCount, variableCount, cost, lower, upper, dualTolerance } = program;
    const { start, index, value } = program.columns;
    const optimal = claim === OPTIMAL;
    const costShare = claim === INFEASIBLE ? 0 : 1;
    this.basis.completeValues();
    dropNoise(prices, rowCount, noise);
    for (let row = 0; row < rowCount; row++) {
      const logical = columnCount + row;
      // At an optimum a price of the wrong sign calls for a pivot. Otherwise the proof is better off without it.
      const unsupported = prices[row] > 0 ? upper[logical] === Infinity : lower[logical] === -Infinity;
      if (optimal ? state[logical] === BASIC : unsupported) prices[row] = 0;
    }
    total.start(0);
    let sum = 0;
    let doubt = 0;
    let termSizes = 0;
    let attractiveCount = 0;
    let explained = true;
    for (let variable = 0; variable < variableCount; variable++) {
      const low = lower[variable];
      const high = upper[variable];
      if (low === 0 && high === 0 && variable < columnCount) continue;
      const from = start[variable];
      const to = start[variable + 1];
      const rate = precise
        ? this.preciseRate(variable, costShare)
        : costShare * cost[variable] - dotEntries(prices, index, value, from, to);
      const isBasic = state[variable] === BASIC;
      if (optimal) reducedCost[variable] = isBasic ? 0 : rate;
      let at = rate > 0 ? low : high;
      if (at === 0 && point[variable] === 0) continue;
      let size = costShare * Math.abs(cost[variable]);
      for (let k = from; k < to; k++) size += Math.abs(value[k] * prices[index[k]]);
      if (size === 0) continue;
      const steepness = Math.abs(rate);
      const forgiven = lenient && costShare === 1 && steepness <= Math.max(DUAL_TOLERANCE, dualTolerance[variable]);
      if (optimal && !isBasic && at !== point[variable] && steepness > SUM_ROUNDING * size && !forgiven) {
        attractive[attractiveCount++] = variable;
      }
      const cancelled = forgiven || steepness <= CANCELLED_SHARE * size;
      if (cancelled) {
        const near = Math.max(low, Math.min(high, costShare * point[variable]));
        doubt += steepness * Math.min(Math.abs(at - near), REACH * Math.max(1, Math.abs(point[variable])));
        at = near;
      } else if (isBasic) explained = false;
      sum += rate * at;
      if (!precise) {
        termSizes += size * Math.abs(at);
        continue;
      }
      total.addProduct(term.rounded, at);
      total.add(term.lost * at);
      // Only the reading of decimals has rounded anything, and that counts wherever the variable may be.
      if (!this.isExact(variable))
        termSizes += size * Math.max(Math.abs(at), cancelled ? Math.abs(point[variable]) : 0);
    }
    if (precise && Number.isFinite(sum)) sum = total.rounded + total.lost;
    const rounding = (costShare === 0 ? SUM_ROUNDING : PROOF_ROUNDING) * termSizes + SUM_ROUNDING * Math.abs(sum);
    this.bound = sum - rounding - doubt;
    this.withinRounding = Number.isFinite(sum) && sum > -rounding && sum - rounding <= margin;
    this.attractiveCount = attractiveCount;
    this.explained = explained;
  }

  /** A variable's reduced cost, which is also left in `term` with all its digits. */
  private preciseRate(variable: number, costShare: number): number {
    const { term, prices } = this;
    const { columns, cost } = this.basis.program;
    const { start, index, value } = columns;
    term.start(costShare * cost[variable]);
    for (let k = start[variable]; k < start[variable + 1]; k++) term.addProduct(-value[k], prices[index[k]]);
    return term.rounded + term.lost;
  }

  /** Whether a variable is a row's logical, or is integer with integral coefficients: what "meets a row" moves across exactly. */
  private isExact(variable: number): boolean {
    const { columnCount, columns, unit, integer } = this.basis.program;
    const { start, index, value } = columns;
    if (variable >= columnCount) return true;
    for (let k = start[variable]; k < start[variable + 1]; k++) {
      if (!Number.isInteger((value[k] * unit[columnCount + index[k]]) / unit[variable])) return false;
    }
    return integer[variable] === 1;
  }
}

/** After `measureResiduals`: whether the updated values still meet the equations, and are small enough for plain arithmetic to show that. @compiled */
export function isAccurate(basis: Basis): boolean {
  const { columnCount, rowCount, primalTolerance } = basis.program;
  const { byRow, value } = basis;
  for (let row = 0; row < rowCount; row++) {
    const logical = columnCount + row;
    if (!(Math.abs(byRow[row]) + LAST_PLACE * Math.abs(value[logical]) <= primalTolerance[logical])) return false;
  }
  return true;
}

/** Whether the point meets each equation, but for the rounding of its sum. */
export function meetsEquations(basis: Basis): boolean {
  const { columnCount, rowCount, rows, primalTolerance } = basis.program;
  const { value } = basis;
  for (let row = 0; row < rowCount; row++) {
    let sum = value[columnCount + row];
    let size = 0;
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++) {
      const term = rows.value[k] * value[rows.index[k]];
      sum += term;
      size += Math.abs(term);
    }
    if (!(Math.abs(sum) <= primalTolerance[columnCount + row] + SUM_ROUNDING * size)) return false;
  }
  return true;
}
