/**
 * The point and the prices that a basis stands for, and the bound that those prices prove.
 *
 * For any row prices y, with reduced costs d = c − Aᵀy, every feasible x has
 *
 *     c·x = y·(Ax) + d·x ≥ Σ min over its limits of yᵢ × (row i) + Σ min over its bounds of dⱼ xⱼ.
 *
 * The simplex reports that sum, not the objective of its own point. It holds whatever error the
 * inverse has gathered, so rounding can weaken a bound but cannot make it false.
 */
import type { Arena } from "../../kernels/arena.js";
import type { LinearModel } from "../model.js";
import { Basis, NOT_BASIC } from "./basis.js";
import { LiveColumns } from "./columns.js";
import { RowPool } from "./pool.js";

/** Where a variable waits if its cost pushes it towards a bound that it does not have. */
export const FIRST_REACH = 1e6;

export class Vertex {
  readonly pool: RowPool;
  readonly columns: LiveColumns;
  readonly basis: Basis;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  readonly dualTolerance: number;
  /** A reduced cost this small is rounding noise, which matters only against an infinite bound. */
  readonly costNoise: number;
  reach = FIRST_REACH;
  /** Whether some nonbasic column has no bound at all, and so can move either way. */
  hasFree = false;
  /** Moves not yet applied to the rows' activities: a list of columns' vectors, and their amounts. */
  private readonly moveList: number;
  private readonly moveAmounts: number;
  private moveCount = 0;

  constructor(
    readonly arena: Arena,
    model: LinearModel,
  ) {
    const { columnCount, cost } = model;
    this.columns = new LiveColumns(arena, model);
    this.pool = new RowPool(arena, columnCount, model.rowCount);
    this.basis = new Basis(arena, this.pool, this.columns);
    this.lower = model.lower.slice();
    this.upper = model.upper.slice();
    this.values = new Float64Array(columnCount);
    this.moveList = 2 * arena.allocate(columnCount + 1);
    this.moveAmounts = arena.allocate(columnCount + 1);
    let largest = 0;
    for (let column = 0; column < columnCount; column++) largest = Math.max(largest, Math.abs(cost[column]));
    this.dualTolerance = 1e-9 * Math.min(1, largest || 1);
    this.costNoise = Math.max(10 * this.dualTolerance, 1e-13 * largest);
  }

  /** y = c_B B⁻¹ and d = c − Aᵀy. False if a price has the wrong sign by more than noise, so the basis is of no use. */
  price(): boolean {
    const { f64 } = this.arena;
    const { basis, columns } = this;
    const { size, scratch, duals, basicColumn, side } = basis;
    for (let b = 0; b < size; b++) f64[scratch + b] = f64[columns.cost + columns.positionOf[basicColumn[b]]];
    basis.combineInverse(duals, scratch);
    for (let t = 0; t < size; t++) {
      const wrong = -side[t] * f64[duals + t];
      if (wrong <= 0) continue;
      const row = this.pool.rows[basis.tightSlot[t]];
      if (row.upper - row.lower < Infinity) side[t] = -side[t];
      else if (wrong <= 1e3 * this.costNoise) f64[duals + t] = 0;
      else return false;
    }
    basis.subtractRows(columns.reducedCost, columns.cost, duals);
    return true;
  }

  /**
   * Retires the fixed columns, puts each other nonbasic one on the bound that its reduced cost asks for, and
   * solves for the basic ones. False if some column's bounds cross.
   */
  place(): boolean {
    const { f64 } = this.arena;
    const { basis, columns, lower, upper, values, dualTolerance } = this;
    const { columnAt, reducedCost, direction, retired } = columns;
    const { basicAt } = basis;
    this.hasFree = false;
    this.moveCount = 0;
    for (let position = columns.count - 1; position >= 0; position--) {
      const column = columnAt[position];
      const low = lower[column];
      const high = upper[column];
      if (low > high) return false;
      if (basicAt[column] !== NOT_BASIC) {
        values[column] = 0;
        f64[direction + position] = 0;
      } else if (low === high) {
        values[column] = low;
        columns.retire(position, low, basis.vector, basis.size);
      } else {
        const cost = f64[reducedCost + position];
        const tied = Math.abs(cost) <= dualTolerance;
        const atUpper = tied ? high - values[column] < values[column] - low : cost < 0;
        let value = atUpper ? high : low;
        let way = atUpper ? -1 : 1;
        if (!Number.isFinite(value)) {
          const other = atUpper ? low : high;
          const anchor = Number.isFinite(other) ? other : 0;
          const slight = Math.abs(cost) <= this.costNoise;
          value = slight ? anchor : anchor - way * this.reach;
          if (slight) way = -way;
          if (slight && !Number.isFinite(other)) this.hasFree = true;
        }
        values[column] = value;
        f64[direction + position] = way;
        if (value !== 0) this.noteMove(column, value);
      }
    }
    for (let k = 0; k < columns.retiredCount; k++) this.noteMove(retired[k], values[retired[k]]);
    this.applyMoves(-1);
    this.settle();
    return true;
  }

  /** Moves a column. The activities follow at the next `settle`. */
  moveTo(column: number, value: number): void {
    this.noteMove(column, value - this.values[column]);
    this.values[column] = value;
  }

  /** Moves the basic columns so that every tight row sits on its limit, which also mends what rounding has left. */
  settle(): void {
    const { f64 } = this.arena;
    const { basis, pool, values } = this;
    const { size, scratch, column, basicColumn } = basis;
    if (this.moveCount > 0) this.applyMoves(pool.activity);
    for (let t = 0; t < size; t++) f64[scratch + t] = this.residual(t);
    basis.solveScratch(column);
    for (let b = 0; b < size; b++) {
      values[basicColumn[b]] += f64[column + b];
      this.noteMove(basicColumn[b], f64[column + b]);
    }
    this.applyMoves(pool.activity);
  }

  /** Whether every tight row is on its limit within tolerance. */
  isSettled(): boolean {
    const { basis, pool } = this;
    for (let t = 0; t < basis.size; t++) {
      if (!(Math.abs(this.residual(t)) <= pool.rows[basis.tightSlot[t]].tolerance)) return false;
    }
    return true;
  }

  private residual(t: number): number {
    const slot = this.basis.tightSlot[t];
    const row = this.pool.rows[slot];
    return (this.basis.side[t] > 0 ? row.lower : row.upper) - this.arena.f64[this.pool.activity + slot];
  }

  private noteMove(column: number, amount: number): void {
    const { arena, pool } = this;
    arena.i32[this.moveList + this.moveCount] = pool.matrix + column * pool.capacity;
    arena.f64[this.moveAmounts + this.moveCount++] = amount;
  }

  private applyMoves(start: number): void {
    const { pool } = this;
    this.arena.vector.combine(pool.activity, start, this.moveList, this.moveAmounts, this.moveCount, pool.length);
    this.moveCount = 0;
  }

  /** c·x at the present point. */
  pointObjective(): number {
    const { f64 } = this.arena;
    const { columnAt, count, cost, retiredCost } = this.columns;
    const { values } = this;
    let sum = retiredCost;
    for (let position = 0; position < count; position++) sum += f64[cost + position] * values[columnAt[position]];
    return sum;
  }

  /**
   * The header's sum less c·x at the present point, for the prices in `basis.duals` and the reduced costs that go
   * with them. A price that no limit supports is first set to zero. `noise` is as `costNoise`.
   */
  dualSurplus(noise: number): number {
    const { f64, vector } = this.arena;
    const { basis, columns, pool, lower, upper, values } = this;
    const { columnAt, count, reducedCost } = columns;
    let sum = 0;
    for (let t = 0; t < basis.size; t++) {
      const dual = f64[basis.duals + t];
      const slot = basis.tightSlot[t];
      const limit = dual > 0 ? pool.rows[slot].lower : pool.rows[slot].upper;
      if (Number.isFinite(limit)) {
        sum += dual * (limit - f64[pool.activity + slot]);
      } else if (dual !== 0) {
        vector.axpy(reducedCost, dual, basis.vector[t], columns.length);
        f64[basis.duals + t] = 0;
      }
    }
    for (let position = 0; position < count; position++) {
      const cost = f64[reducedCost + position];
      const column = columnAt[position];
      const move = (cost > 0 ? lower[column] : upper[column]) - values[column];
      if (Number.isFinite(move)) sum += cost * move;
      else if (Math.abs(cost) > noise) return -Infinity;
    }
    return sum;
  }
}
