/**
 * The dual simplex method for: minimise c·x with bounds on x and limits on each row of Ax.
 *
 * A basis fixes row prices y, and with them the reduced costs d = c − Aᵀy.
 *
 * Invariant (dual feasibility): a nonbasic column has d ≥ 0 at its lower bound and d ≤ 0 at its upper,
 * and a tight row's price has the sign of its side. No move off a bound can help, so the objective is a
 * lower bound on the optimum at every pivot, and never falls.
 *
 * Basic columns and slack rows may lie outside their limits. Each pivot sends one to the limit that it
 * violates, and the ratio test picks a replacement that keeps the invariant. No violation left means
 * optimal. No replacement means that its row of the tableau proves infeasibility.
 *
 * Only that one row is ever built. It holds the rate at which the leaving variable moves with each
 * tight row (`basis.row`) and each live column (`ratioTest.rates`). A variable is named by an integer: a column
 * by its number, a row by ~ its slot.
 */
import { DENSE_BOUND_TOLERANCE, FARKAS_LENIENCY } from "../../base/tolerances.js";
import { padded } from "../../kernels/arena.js";
import type { LpStatus } from "../relaxation.js";
import { NOT_BASIC } from "./basis.js";
import type { PivotTracer } from "./pivot-trace.js";
import { NOT_TIGHT } from "./pool.js";
import { LEAST_RATE, NO_CANDIDATE, RatioTest, REACHED_CUTOFF } from "./ratio-test.js";
import { hasImprovingRay } from "./ray.js";
import { FIRST_REACH, type Vertex } from "./vertex.js";

/** The inverse is computed afresh this often, before the errors of its updates add up. */
const UPDATES_PER_REFACTOR = 120;
/** The pivot as computed by row and by column may differ by this share before the inverse is distrusted. */
const PIVOT_AGREEMENT = 1e-7;
/**
 * After this many pivots without gain, and more for each column, Bland's rule takes over until there is one. It cannot cycle but is very
 * slow, and assigning resources has stretches of hundreds of such pivots that steepest edge gets through by itself.
 */
const LEAST_STALL = 60;
const STALL_PER_COLUMN = 2;
/** A pivot gains nothing if it raises the bound by less than this share. */
const LEAST_GAIN = 1e-12;
/** The solve fails after this many times as many pivots without gain, or this many fresh starts. */
const HOPELESS_STALLS = 30;
const MOST_REPAIRS = 6;
/** Columns without a bound wait this many times farther out at each try, up to a limit. */
const REACH_GROWTH = 1000;
const FARTHEST_REACH = 1e12;
/** An inverse that has been updated proves infeasibility only by this many tolerances. */
const CLEAR_MISS = 1e3;
const NO_VECTOR = -1;

export class DualSimplex {
  objective = -Infinity;
  pivots = 0;
  /** Whether the duals, and the point, belong to the present basis and bounds. */
  priced = false;
  placed = false;
  /** After `cutoff` or `infeasible`: the slack row that the proof also uses (or −1), and its price. */
  proofSlot = -1;
  proofPrice = 0;
  private readonly ratioTest: RatioTest;
  /** Pivots since the objective last passed its record. Gains that a fresh inverse takes back again are no progress. */
  private stalled = 0;
  private record = -Infinity;
  private readonly patience: number;
  private repairs = 0;
  private resettledAt = -1;
  private recomputedAt = -1;
  /** The leaving variable: 1 if it must rise and −1 if it must fall, by how much, and a row's coefficients. */
  private leaving = 0;
  private sense = 0;
  private violation = 0;
  private leavingVector = NO_VECTOR;

  constructor(
    private readonly vertex: Vertex,
    private readonly tracer: PivotTracer | undefined,
  ) {
    this.ratioTest = new RatioTest(vertex);
    this.patience = LEAST_STALL + STALL_PER_COLUMN * vertex.values.length;
  }

  /** Starts the counts of trouble afresh, for a problem that has changed. */
  forgive(): void {
    this.stalled = 0;
    this.record = -Infinity;
    this.repairs = 0;
    this.resettledAt = this.recomputedAt = -1;
    this.vertex.reach = FIRST_REACH;
  }

  solve(cutoff: number, pivotLimit: number): LpStatus {
    const { vertex } = this;
    const last = this.pivots + pivotLimit;
    this.proofSlot = -1;
    for (;;) {
      if (this.repairs > MOST_REPAIRS || this.stalled > HOPELESS_STALLS * this.patience) return "failed";
      if (vertex.basis.updates >= UPDATES_PER_REFACTOR) this.refactor();
      if (!this.placed) this.start();
      vertex.basis.reserve();
      this.tracer?.tableau(this.objective);
      let status: LpStatus | undefined;
      if (!this.chooseLeaving()) status = this.conclude();
      else if (this.pivots >= last) status = "paused";
      else status = this.iterate(cutoff);
      if (status !== undefined) return status;
    }
  }

  private start(): void {
    const { vertex } = this;
    if (!this.priced && !vertex.price()) {
      vertex.basis.clear();
      vertex.price();
      this.repairs++;
    }
    vertex.place();
    this.priced = this.placed = true;
    this.objective = vertex.pointObjective();
  }

  private refactor(): void {
    const { basis } = this.vertex;
    if (!basis.refactor()) {
      basis.clear();
      this.repairs++;
    }
    this.priced = this.placed = false;
  }

  /** Something did not add up: recompute everything from the rows, and try again. */
  private repair(): undefined {
    this.repairs++;
    this.refactor();
    return undefined;
  }

  /** A proof failed for want of a bound on some waiting column, so let those wait farther out. */
  private reachFarther(): LpStatus | undefined {
    if (this.vertex.reach >= FARTHEST_REACH) return "failed";
    this.record = -Infinity;
    this.vertex.reach *= REACH_GROWTH;
    this.refactor();
    return undefined;
  }

  private conclude(): LpStatus | undefined {
    const { vertex } = this;
    const surplus = vertex.dualSurplus(vertex.costNoise, 0);
    if (vertex.faintCost > 0) {
      vertex.heedFaintCost();
      return this.repair();
    }
    if (surplus === -Infinity) return hasImprovingRay(vertex) ? "unbounded" : this.reachFarther();
    if (Number.isNaN(surplus)) return this.repair();
    const bound = vertex.pointObjective() + surplus;
    const harmless = vertex.harmlessError(bound);
    const error = vertex.roundingError(harmless);
    if (error > harmless && this.recomputedAt !== this.pivots) {
      // Computing the point and the prices afresh forgets how far they have travelled.
      this.recomputedAt = this.pivots;
      this.priced = this.placed = false;
      return undefined;
    }
    this.objective = error <= vertex.negligibleCost ? bound : bound - error;
    return "optimal";
  }

  /**
   * Dual steepest edge: the greatest violation² / ‖its row of the inverse‖². That norm is at hand for a column.
   * For rows it is worked out only for the most violated one, whose row of the inverse is left in `basis.row`.
   */
  private chooseLeaving(): boolean {
    const { arena, basis, columns, pool, kernels } = this.vertex;
    const { f64 } = arena;
    const { size, scratch } = basis;
    const { value, low, high } = columns;
    const b = kernels.steepest(
      scratch,
      basis.basicPosition,
      size,
      value,
      low,
      high,
      basis.inverse,
      basis.capacity,
      DENSE_BOUND_TOLERANCE,
    );
    const score = f64[scratch];
    const slot = kernels.worstRow(pool.activity, pool.floor, pool.ceiling, pool.length);
    if (slot < 0 && b < 0) return false;
    if (this.stalled >= this.patience) return this.chooseFirstLeaving();
    if (slot >= 0) {
      this.select(~slot, f64[pool.activity + slot], pool.rows[slot].lower, pool.rows[slot].upper);
      const square = this.violation * this.violation;
      if (square >= score) {
        this.expressRow(slot);
        if (square >= score * (1 + arena.vector.dot(basis.row, basis.row, padded(size)))) return true;
      }
    }
    this.selectBasic(b);
    return true;
  }

  /** Bland's rule: the first violated variable, columns before rows. */
  private chooseFirstLeaving(): true {
    const { arena, basis, columns, pool } = this.vertex;
    const { f64 } = arena;
    for (let column = 0; column < basis.basicAt.length; column++) {
      if (basis.basicAt[column] === NOT_BASIC) continue;
      const at = columns.positionOf[column];
      this.select(column, f64[columns.value + at], f64[columns.low + at], f64[columns.high + at]);
      if (this.violation <= DENSE_BOUND_TOLERANCE) continue;
      this.selectBasic(basis.basicAt[column]);
      return true;
    }
    let slot = 0;
    while (f64[pool.activity + slot] >= f64[pool.floor + slot] && f64[pool.activity + slot] <= f64[pool.ceiling + slot])
      slot++;
    this.select(~slot, f64[pool.activity + slot], pool.rows[slot].lower, pool.rows[slot].upper);
    this.expressRow(slot);
    return true;
  }

  private selectBasic(b: number): void {
    const { arena, basis, columns, lists } = this.vertex;
    const { f64, i32 } = arena;
    const at = i32[basis.basicPosition + b];
    lists.copyStrided(basis.row, 1, basis.inverse + b * basis.capacity, 1, padded(basis.size), 1);
    this.select(i32[basis.basicColumn + b], f64[columns.value + at], f64[columns.low + at], f64[columns.high + at]);
  }

  /** A slack row's rates by tight row: its coefficients on the basic columns, times the inverse. */
  private expressRow(slot: number): void {
    const { basis, pool, lists } = this.vertex;
    lists.gather(basis.scratch, pool.matrix + slot, basis.basicColumn, pool.capacity, basis.size, 1);
    basis.combineInverse(basis.row);
  }

  private select(variable: number, value: number, lower: number, upper: number): void {
    this.leaving = variable;
    this.sense = value < lower ? 1 : -1;
    this.violation = value < lower ? lower - value : value - upper;
  }

  /** One pivot, or the end of the solve. */
  private iterate(cutoff: number): LpStatus | undefined {
    const { vertex, ratioTest, leaving } = this;
    const { basis } = vertex;
    const row = leaving < 0 ? vertex.pool.rows[~leaving] : undefined;
    // Only rounding can have moved a tight row off its limit.
    if (row !== undefined && row.tightAt !== NOT_TIGHT) return this.resettle();
    this.leavingVector = leaving < 0 ? basis.fetchRow(~leaving) : NO_VECTOR;
    basis.subtractRows(ratioTest.rates, this.leavingVector, basis.row);
    if (vertex.hasFree) this.aimFreeColumns();
    ratioTest.prepare(this.sense);
    const tolerance = row === undefined ? DENSE_BOUND_TOLERANCE : row.tolerance;
    // After a repair the cutoff is not trusted to end the solve, in case that was what failed.
    const headroom = this.repairs > 0 || vertex.reach > FIRST_REACH ? Infinity : cutoff - this.objective;
    const chosen =
      this.stalled >= this.patience
        ? ratioTest.chooseFirst(this.violation)
        : ratioTest.choose(this.violation, tolerance, headroom);
    let status: LpStatus | undefined;
    if (chosen === NO_CANDIDATE) status = this.proveInfeasible(tolerance);
    else if (chosen === REACHED_CUTOFF) status = this.proveCutoff(cutoff);
    else this.pivot(chosen);
    if (this.leavingVector !== NO_VECTOR) basis.recycle(this.leavingVector);
    this.tracer?.proof(leaving, this.violation, status);
    return status;
  }

  private resettle(): undefined {
    if (this.resettledAt === this.pivots) return this.repair();
    this.resettledAt = this.pivots;
    this.vertex.settle();
    return undefined;
  }

  private aimFreeColumns(): void {
    const { arena, columns } = this.vertex;
    const { f64 } = arena;
    const { direction, low, high, value } = columns;
    for (let at = 0; at < columns.count; at++) {
      const free = f64[low + at] === -Infinity && f64[high + at] === Infinity && f64[value + at] === 0;
      if (free && f64[direction + at] !== 0)
        f64[direction + at] = this.sense * f64[this.ratioTest.rates + at] > 0 ? 1 : -1;
    }
  }

  /** Raises the price on the leaving variable by `step`, and lets every other price follow. */
  private movePrices(step: number): void {
    const { arena, basis, columns } = this.vertex;
    arena.vector.axpy(columns.reducedCost, -step * this.sense, this.ratioTest.rates, columns.length);
    arena.vector.axpy(basis.duals, -step * this.sense, basis.row, padded(basis.size));
    this.vertex.priceTravel += step * (1 + this.vertex.lengthOf(basis.row));
  }

  /** The surplus of prices that the basis does not stand for, since the leaving variable has one of `step` too. */
  private proofSurplus(step: number, noise: number, leniency: number): number {
    this.movePrices(step);
    this.priced = this.placed = false;
    this.proofSlot = this.leaving < 0 ? ~this.leaving : -1;
    this.proofPrice = step * this.sense;
    return this.vertex.dualSurplus(noise, leniency) + (this.leaving < 0 ? step * this.violation : 0);
  }

  private proveCutoff(cutoff: number): LpStatus | undefined {
    const { vertex } = this;
    const bound = vertex.pointObjective() + this.proofSurplus(this.ratioTest.step, vertex.costNoise, 0);
    this.objective = bound - vertex.roundingError(Math.min(bound - cutoff, vertex.harmlessError(bound)));
    if (this.objective >= cutoff) return "cutoff";
    this.proofSlot = -1;
    return this.repair();
  }

  /** Farkas: with no costs at all, prices that prove a bound above zero prove that there is no point. */
  private proveInfeasible(tolerance: number): LpStatus | undefined {
    const { arena, basis, columns } = this.vertex;
    arena.f64.fill(0, columns.reducedCost, columns.reducedCost + columns.length);
    arena.f64.fill(0, basis.duals, basis.duals + basis.size);
    this.vertex.priceTravel = 0;
    const claimed = this.proofSurplus(1, LEAST_RATE, FARKAS_LENIENCY);
    const surplus = claimed - this.vertex.roundingError(claimed / 2);
    if (surplus > FARKAS_LENIENCY * tolerance && (basis.updates === 0 || surplus > CLEAR_MISS * tolerance))
      return "infeasible";
    this.proofSlot = -1;
    return surplus === -Infinity ? this.reachFarther() : this.repair();
  }

  private pivot(chosen: number): void {
    const { vertex, ratioTest, leaving, sense } = this;
    const { arena, basis, columns } = vertex;
    const { firstRow, step } = ratioTest;
    const pivot = ratioTest.rate(chosen);
    const agrees = Math.abs(this.enteringColumn(chosen) - pivot) <= PIVOT_AGREEMENT * Math.abs(pivot);
    if (!agrees && basis.updates > 0) {
      this.refactor();
      return;
    }
    const entering = chosen < firstRow ? columns.columnAt[chosen] : ~(chosen - firstRow);
    const enteringVariable = entering >= 0 ? entering : ~basis.slotOf(~entering);
    this.movePrices(step);
    for (let k = 0; k < ratioTest.flipCount; k++) this.flip(ratioTest.flips[k]);
    if (leaving >= 0) {
      vertex.moveToBound(columns.positionOf[leaving], sense);
    } else {
      basis.setTight(basis.size, ~leaving, sense, this.leavingVector, columns.count);
      arena.f64[basis.duals + basis.size] = step * sense;
      this.leavingVector = NO_VECTOR;
    }
    basis.exchange(leaving, entering, pivot);
    vertex.settle();
    if (leaving >= 0) vertex.retireIfFixed(leaving);
    this.objective += ratioTest.gain;
    const gained = this.objective - this.record > LEAST_GAIN * Math.abs(this.objective);
    if (gained) this.record = this.objective;
    this.stalled = gained ? 0 : this.stalled + 1;
    this.pivots++;
    this.tracer?.pivot(leaving, enteringVariable, this.violation, step, this.objective);
  }

  /** Fills `basis.column` with the basic columns' rates in a candidate, and returns the pivot as they imply it. */
  private enteringColumn(candidate: number): number {
    const { arena, basis, lists, kernels } = this.vertex;
    const { size, scratch, column, inverse, capacity } = basis;
    const { leaving, leavingVector } = this;
    const { firstRow } = this.ratioTest;
    if (candidate < firstRow) {
      lists.gather(scratch, candidate, basis.tightVector, 1, size, -1);
      kernels.multiply(column, inverse, capacity, size, scratch);
    } else {
      lists.copyStrided(column, 1, inverse + candidate - firstRow, capacity, size, 1);
    }
    if (leaving >= 0) return arena.f64[column + basis.basicAt[leaving]];
    lists.gather(scratch, leavingVector, basis.basicPosition, 1, size, 1);
    return (
      arena.vector.dot(scratch, column, padded(size)) +
      (candidate < firstRow ? arena.f64[leavingVector + candidate] : 0)
    );
  }

  private flip(candidate: number): void {
    const { vertex } = this;
    const { arena, basis, columns } = vertex;
    const t = candidate - this.ratioTest.firstRow;
    if (t >= 0) {
      basis.setSide(t, -arena.f64[basis.direction + t]);
      return;
    }
    vertex.moveToBound(candidate, -arena.f64[columns.direction + candidate]);
    this.tracer?.flip(columns.columnAt[candidate]);
  }
}
