/**
 * The point and the prices that a basis stands for, and the bound that those prices prove.
 *
 * For any row prices y, with reduced costs d = c − Aᵀy, every feasible x has
 *
 *     c·x = y·(Ax) + d·x ≥ Σ min over its limits of yᵢ × (row i) + Σ min over its bounds of dⱼ xⱼ.
 *
 * The simplex reports that sum, not the objective of its own point. It holds whatever error the
 * inverse has gathered. The activities and reduced costs in it are updated rather than computed, and each update
 * leaves an error in proportion to its size. So the distances that the point and the prices have travelled are added
 * up, and `roundingError` is taken off the sum. Rounding can then weaken a bound but cannot make it false.
 */
import {
  CANCELLED_SHARE,
  COST_NOISE_SHARE,
  COST_NOISE_TOLERANCES,
  DENSE_DUAL_TOLERANCE,
  NEGLIGIBLE_MOVE,
  PROOF_ROUNDING,
  SUM_ROUNDING,
  TIGHT_BOUND,
} from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import { LIST_KERNELS, type ListKernels } from "../../kernels/lists.js";
import { SIMPLEX_KERNELS } from "../../kernels/simplex.js";
import type { SimplexKernels } from "../../kernels/simplex-plain.js";
import type { LinearModel } from "../model.js";
import { Basis, NOT_BASIC } from "./basis.js";
import { LiveColumns } from "./columns.js";
import { RowPool } from "./pool.js";

/** Where a variable waits if its cost pushes it towards a bound that it does not have. */
export const FIRST_REACH = 1e6;
/** A price of the wrong sign is set to 0 up to this many times that noise. Beyond it the basis is given up. */
const STRAY_PRICE = 1e3;

export class Vertex {
  readonly lists: ListKernels;
  readonly kernels: SimplexKernels;
  readonly pool: RowPool;
  readonly columns: LiveColumns;
  readonly basis: Basis;
  /** The point by column, as of the last `publish`. */
  readonly values: Float64Array;
  dualTolerance: number;
  /** A reduced cost this small is rounding noise, which matters only against an infinite bound. */
  costNoise: number;
  /** After `dualSurplus`: the largest reduced cost that passed for noise, points to no bound, and is real. */
  faintCost = 0;
  reach = FIRST_REACH;
  /** How far the point has moved since `place`, and the prices since `price`. */
  pointTravel = Number.NaN;
  priceTravel = Number.NaN;
  /** The sum of the finite bounds' sizes, which no point passes without travelling. */
  private readonly extent: number;
  /** An error in the objective below this is as good as none. */
  readonly negligibleCost: number;
  /** Whether any column has ever lacked a bound, and whether a nonbasic one lacks both, so can move either way. */
  hasOpenBounds: boolean;
  hasFree = false;
  /** Moves not yet applied to the rows' activities: a list of columns' vectors, and their amounts. */
  private readonly moveList: number;
  private readonly moveAmounts: number;
  private moveCount = 0;
  /** `values` again, in the arena. */
  readonly byColumn: number;
  /** A view of `byColumn`, and the view of the arena that it was cut from. */
  private byColumnView: Float64Array;
  private viewed: Float64Array;

  constructor(
    readonly arena: Arena,
    model: LinearModel,
  ) {
    const { columnCount, cost, lower, upper } = model;
    this.lists = arena.load(LIST_KERNELS);
    this.kernels = arena.load(SIMPLEX_KERNELS);
    this.columns = new LiveColumns(arena, this.lists, model);
    this.moveList = this.columns.newList();
    this.moveAmounts = this.columns.newVector();
    this.byColumn = this.columns.newVector();
    this.pool = new RowPool(arena, this.lists, columnCount, model.rowCount, model.limitShare ?? 0);
    this.basis = new Basis(arena, this.lists, this.pool, this.columns);
    this.values = new Float64Array(columnCount);
    this.byColumnView = this.viewed = this.values;
    this.hasOpenBounds = lower.includes(-Infinity) || upper.includes(Infinity);
    let largest = 0;
    let least = Infinity;
    let extent = 0;
    for (let column = 0; column < columnCount; column++) {
      const size = Math.abs(cost[column]);
      if (size > largest) largest = size;
      if (size < least && size > 0) least = size;
      if (upper[column] < Infinity) extent += Math.abs(upper[column]);
      if (lower[column] > -Infinity) extent += Math.abs(lower[column]);
    }
    this.extent = extent;
    this.negligibleCost = NEGLIGIBLE_MOVE * least;
    this.dualTolerance = DENSE_DUAL_TOLERANCE * Math.min(1, largest || 1);
    this.costNoise = Math.max(COST_NOISE_TOLERANCES * this.dualTolerance, COST_NOISE_SHARE * largest);
  }

  /** y = c_B B⁻¹ and d = c − Aᵀy. False if a price has the wrong sign by more than noise, so the basis is of no use. */
  price(): boolean {
    const { f64 } = this.arena;
    const { basis, columns } = this;
    const { size, duals, direction } = basis;
    this.lists.gather(basis.scratch, columns.cost, basis.basicPosition, 1, size, 1);
    basis.combineInverse(duals);
    this.priceTravel = this.lengthOf(duals);
    for (let t = 0; t < size; t++) {
      const wrong = -f64[direction + t] * f64[duals + t];
      if (wrong <= 0) continue;
      const row = this.pool.rows[basis.slotOf(t)];
      if (row.upper - row.lower < Infinity) basis.setSide(t, -f64[direction + t]);
      else if (wrong <= STRAY_PRICE * this.costNoise) f64[duals + t] = 0;
      else return false;
    }
    basis.subtractRows(columns.reducedCost, columns.cost, duals);
    return true;
  }

  /** Retires a column if it is live, fixed and not basic. */
  retireIfFixed(column: number): void {
    const { f64, i32 } = this.arena;
    const { basis, columns } = this;
    const position = columns.positionOf[column];
    if (position >= columns.count || basis.basicAt[column] !== NOT_BASIC) return;
    if (f64[columns.low + position] !== f64[columns.high + position]) return;
    f64[this.byColumn + column] = f64[columns.low + position];
    columns.retire(column, basis.tightVector, basis.size);
    const displaced = basis.basicAt[columns.columnAt[position]];
    if (displaced !== NOT_BASIC) i32[basis.basicPosition + displaced] = position;
  }

  /** Puts each nonbasic column on the bound that its reduced cost asks for, and solves for the basic ones. */
  place(): void {
    const { columns, pool, lists, moveList, moveAmounts } = this;
    const { value, low, high, count } = columns;
    this.pointTravel = 0;
    this.kernels.rest(
      value,
      columns.direction,
      columns.reducedCost,
      low,
      high,
      count + (count & 1),
      this.dualTolerance,
    );
    if (this.hasOpenBounds) this.placeUnbounded();
    const { matrix, capacity } = pool;
    const live = lists.sift(moveList, moveAmounts, columns.order, value, count, matrix, capacity, 1);
    const { retired, retiredValue, retiredCount } = columns;
    lists.sift(moveList + live, moveAmounts + live, retired, retiredValue, retiredCount, matrix, capacity, 1);
    this.moveCount = live + retiredCount;
    this.applyMoves(-1);
    this.settle();
  }

  /** A column sent to an infinite bound waits far out instead, or on its other bound if its cost hardly cares. */
  private placeUnbounded(): void {
    const { f64 } = this.arena;
    const { value, direction, low, high, reducedCost, count } = this.columns;
    this.hasFree = false;
    for (let position = 0; position < count; position++) {
      const way = f64[direction + position];
      // Basic values are found afresh, as they may have been far out too.
      if (way === 0) f64[value + position] = 0;
      if (Number.isFinite(f64[value + position])) continue;
      const other = f64[(way > 0 ? high : low) + position];
      const anchor = Number.isFinite(other) ? other : 0;
      const slight = way * f64[reducedCost + position] <= this.costNoise;
      f64[value + position] = slight ? anchor : anchor - way * this.reach;
      if (slight) f64[direction + position] = -way;
      else this.pointTravel += this.reach;
      if (slight && !Number.isFinite(other)) this.hasFree = true;
    }
  }

  /** Puts a nonbasic column on the bound from which it can move `way`. The activities follow at the next `settle`. */
  moveToBound(position: number, way: number): void {
    const { f64, i32 } = this.arena;
    const { columns, pool } = this;
    const bound = f64[(way > 0 ? columns.low : columns.high) + position];
    i32[this.moveList + this.moveCount] = pool.matrix + columns.columnAt[position] * pool.capacity;
    f64[this.moveAmounts + this.moveCount++] = bound - f64[columns.value + position];
    this.pointTravel += Math.abs(bound - f64[columns.value + position]);
    f64[columns.value + position] = bound;
    f64[columns.direction + position] = way;
  }

  /** Moves the basic columns so that every tight row sits on its limit, which also repairs what rounding has left. */
  settle(): void {
    const { basis, pool, lists } = this;
    const { size, column } = basis;
    if (this.moveCount > 0) this.applyMoves(pool.activity);
    this.findResiduals();
    this.kernels.multiply(column, basis.inverse, basis.capacity, size, basis.scratch);
    lists.scatter(this.columns.value, basis.basicPosition, column, size, 1);
    this.pointTravel += this.lengthOf(column);
    this.moveCount = lists.sift(
      this.moveList,
      this.moveAmounts,
      basis.basicColumn,
      column,
      size,
      pool.matrix,
      pool.capacity,
      1,
    );
    this.applyMoves(pool.activity);
  }

  /** Leaves each tight row's limit less its activity in `basis.scratch`. Its padding meets only zeros of the inverse. */
  private findResiduals(): void {
    const { basis } = this;
    this.lists.gather(basis.scratch, this.pool.activity, basis.tightSlot, 1, basis.size, -1);
    this.arena.vector.axpy(basis.scratch, 1, basis.target, basis.size);
  }

  private applyMoves(start: number): void {
    const { pool } = this;
    this.arena.vector.combine(pool.activity, start, this.moveList, this.moveAmounts, this.moveCount, pool.length);
    this.moveCount = 0;
  }

  /** Brings `values` up to date. */
  publish(): void {
    const { arena, columns, byColumn, values } = this;
    this.lists.scatter(byColumn, columns.order, columns.value, columns.count, 0);
    if (this.viewed !== arena.f64) this.byColumnView = arena.f64.subarray(byColumn, byColumn + values.length);
    this.viewed = arena.f64;
    values.set(this.byColumnView);
  }

  /** c·x at the present point. */
  pointObjective(): number {
    const { f64, vector } = this.arena;
    const { count, cost, value, retiredCost } = this.columns;
    const aligned = count & ~3;
    let sum = retiredCost + vector.dot(cost, value, aligned);
    for (let position = aligned; position < count; position++) sum += f64[cost + position] * f64[value + position];
    return sum;
  }

  /** What rounding can leave of a reduced cost that should be 0, given the column's own coefficients. */
  private noiseIn(position: number): number {
    const { f64 } = this.arena;
    const { columns, pool } = this;
    const coefficients = pool.matrix + columns.columnAt[position] * pool.capacity;
    let largest = 0;
    for (let slot = 0; slot < pool.rows.length; slot++) largest = Math.max(largest, Math.abs(f64[coefficients + slot]));
    return CANCELLED_SHARE * largest * this.priceTravel;
  }

  /** Lowers what counts as noise, so that the faint cost's column waits far out like any other. */
  heedFaintCost(): void {
    this.costNoise = this.faintCost / 2;
    this.dualTolerance = Math.min(this.dualTolerance, this.costNoise / COST_NOISE_TOLERANCES);
  }

  /** The length of a vector by tight row or by basic column. */
  lengthOf(vector: number): number {
    const { f64 } = this.arena;
    const { size } = this.basis;
    const aligned = size & ~3;
    let sum = this.arena.vector.dot(vector, vector, aligned);
    for (let k = aligned; k < size; k++) sum += f64[vector + k] * f64[vector + k];
    return Math.sqrt(sum);
  }

  /** The error in a bound of this value that is too small to be worth more work. */
  harmlessError(bound: number): number {
    return TIGHT_BOUND * Math.abs(bound) + this.negligibleCost;
  }

  /** What rounding may have added to the header's sum. A quick estimate serves if it is below `enough`. */
  roundingError(enough: number): number {
    // No coefficient is above 1, so no term of the sum is above a price times a value.
    const quick = PROOF_ROUNDING * this.priceTravel * (this.extent + this.pointTravel);
    if (quick <= enough) return quick;
    const { f64 } = this.arena;
    const { reducedCost, value, low, high, count, retiredValue, retiredCount } = this.columns;
    let size = this.pointTravel;
    for (let k = 0; k < retiredCount; k++) size += Math.abs(f64[retiredValue + k]);
    for (let at = 0; at < count; at++) {
      const favoured = f64[reducedCost + at] === 0 ? 0 : f64[(f64[reducedCost + at] > 0 ? low : high) + at];
      size += Math.max(Math.abs(f64[value + at]), Number.isFinite(favoured) ? Math.abs(favoured) : 0);
    }
    return PROOF_ROUNDING * this.priceTravel * size;
  }

  /**
   * The header's sum less c·x at the present point, for the prices in `basis.duals` and the reduced costs that go
   * with them. A price that no limit supports is first set to zero. `noise` is as `costNoise`.
   * Each limit is eased by its rounding error, and by `leniency` times its tolerance, which a large price magnifies.
   */
  dualSurplus(noise: number, leniency: number): number {
    const { f64, i32, vector } = this.arena;
    const { basis, columns, pool } = this;
    const { reducedCost, value, low, high, count } = columns;
    let sum = 0;
    for (let t = 0; t < basis.size; t++) {
      const dual = f64[basis.duals + t];
      const slot = i32[basis.tightSlot + t];
      const row = pool.rows[slot];
      const limit = dual > 0 ? row.lower : row.upper;
      if (Number.isFinite(limit)) {
        sum +=
          dual * (limit - f64[pool.activity + slot]) -
          Math.abs(dual) * (SUM_ROUNDING * Math.abs(limit) + leniency * row.tolerance);
      } else if (dual !== 0) {
        vector.axpy(reducedCost, dual, i32[basis.tightVector + t], columns.length);
        f64[basis.duals + t] = 0;
      }
    }
    this.faintCost = 0;
    for (let position = 0; this.hasOpenBounds && position < count; position++) {
      const cost = f64[reducedCost + position];
      if (cost === 0 || Math.abs(cost) > noise || Number.isFinite(f64[(cost > 0 ? low : high) + position])) continue;
      if (Math.abs(cost) <= this.noiseIn(position)) f64[reducedCost + position] = 0;
      else this.faintCost = Math.max(this.faintCost, Math.abs(cost));
    }
    // A last odd lane holds a retired column, which must add nothing whatever its stale reduced cost.
    f64[reducedCost + count] = 0;
    return sum + this.kernels.surplus(reducedCost, value, low, high, count + (count & 1));
  }
}
