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
 * tight row (`basis.row`) and each live column (`rates`). A variable is named by an integer: a column
 * by its number, a row by ~ its slot.
 */
import { padded } from "../../kernels/arena.js";
import type { LpStatus } from "../relaxation.js";
import { NOT_BASIC } from "./basis.js";
import type { PivotTracer } from "./pivot-trace.js";
import { NOT_TIGHT } from "./pool.js";
import { LEAST_RATE, NO_CANDIDATE, RatioTest, REACHED_CUTOFF } from "./ratio-test.js";
import { hasImprovingRay } from "./ray.js";
import { FIRST_REACH, type Vertex } from "./vertex.js";

const BOUND_TOLERANCE = 1e-9;
const UPDATES_PER_REFACTOR = 120;
/** The pivot as computed by row and by column may differ by this share before the inverse is distrusted. */
const PIVOT_AGREEMENT = 1e-7;
/** After this many pivots without gain, Bland's rule takes over until there is one. */
const STALL = 60;
const HOPELESS_STALL = 20000;
const MOST_REPAIRS = 6;
const FARTHEST_REACH = 1e12;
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
  private readonly rates: number;
  private stalled = 0;
  private repairs = 0;
  /** The leaving variable: 1 if it must rise and −1 if it must fall, by how much, and a row's coefficients. */
  private leaving = 0;
  private sense = 0;
  private violation = 0;
  private leavingVector = NO_VECTOR;

  constructor(
    private readonly vertex: Vertex,
    private readonly tracer: PivotTracer | undefined,
  ) {
    this.ratioTest = new RatioTest(vertex.dualTolerance);
    this.rates = vertex.columns.newVector();
  }

  /** Starts the counts of trouble afresh, for a problem that has changed. */
  forgive(): void {
    this.stalled = 0;
    this.repairs = 0;
    this.vertex.reach = FIRST_REACH;
  }

  solve(cutoff: number, pivotLimit: number): LpStatus {
    const { vertex } = this;
    const last = this.pivots + pivotLimit;
    this.proofSlot = -1;
    for (;;) {
      if (this.repairs > MOST_REPAIRS || this.stalled > HOPELESS_STALL) return "failed";
      if (vertex.basis.updates >= UPDATES_PER_REFACTOR) this.refactor();
      if (!this.placed && !this.start()) return "infeasible";
      vertex.basis.reserve(vertex.basis.size);
      this.tracer?.tableau(this.objective);
      let status: LpStatus | undefined;
      if (!this.chooseLeaving()) status = this.conclude();
      else if (this.pivots >= last) status = "paused";
      else status = this.iterate(cutoff);
      if (status !== undefined) return status;
    }
  }

  private start(): boolean {
    const { vertex } = this;
    if (!this.priced && !vertex.price()) {
      vertex.basis.clear();
      vertex.price();
      this.repairs++;
    }
    this.priced = true;
    this.placed = vertex.place();
    this.objective = vertex.pointObjective();
    return this.placed;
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
    this.vertex.reach *= 1000;
    this.refactor();
    return undefined;
  }

  private conclude(): LpStatus | undefined {
    const { vertex } = this;
    const surplus = vertex.dualSurplus(vertex.costNoise);
    if (surplus === -Infinity) return hasImprovingRay(vertex) ? "unbounded" : this.reachFarther();
    if (!vertex.isSettled()) return this.repair();
    this.objective = vertex.pointObjective() + surplus;
    return "optimal";
  }

  /**
   * Dual steepest edge: the greatest violation² / ‖its row of the inverse‖². That norm is at hand for a column.
   * For rows it is worked out only for the most violated one, whose row of the inverse is left in `basis.row`.
   */
  private chooseLeaving(): boolean {
    if (this.stalled >= STALL) return this.chooseFirstLeaving();
    const { arena, basis, pool, lower, upper, values } = this.vertex;
    const { f64, vector } = arena;
    const { size, basicColumn, inverse, capacity } = basis;
    const { rows, activity, floor, ceiling } = pool;
    const length = padded(size);
    let worstSlot = -1;
    let worst = 0;
    for (let slot = 0; slot < rows.length; slot++) {
      const value = f64[activity + slot];
      const below = f64[floor + slot] - value;
      const above = value - f64[ceiling + slot];
      if ((below > worst || above > worst) && rows[slot].tightAt === NOT_TIGHT) {
        worst = Math.max(below, above);
        worstSlot = slot;
      }
    }
    let bestScore = 0;
    let chosen = NOT_BASIC;
    for (let b = 0; b < size; b++) {
      const column = basicColumn[b];
      const violation = Math.max(lower[column] - values[column], values[column] - upper[column]);
      if (violation <= BOUND_TOLERANCE) continue;
      const score = (violation * violation) / vector.dot(inverse + b * capacity, inverse + b * capacity, length);
      if (score > bestScore || chosen === NOT_BASIC) {
        bestScore = score;
        chosen = column;
      }
    }
    if (worstSlot >= 0 && worst * worst >= bestScore) {
      this.selectRow(worstSlot);
      if (worst * worst >= bestScore * (1 + vector.dot(basis.row, basis.row, length))) return true;
    }
    if (chosen !== NOT_BASIC) this.selectColumn(chosen);
    return chosen !== NOT_BASIC;
  }

  /** Bland's rule: the first violated variable, columns before rows. */
  private chooseFirstLeaving(): boolean {
    const { arena, basis, pool, lower, upper, values } = this.vertex;
    for (let column = 0; column < values.length; column++) {
      const violation = Math.max(lower[column] - values[column], values[column] - upper[column]);
      if (basis.basicAt[column] === NOT_BASIC || violation <= BOUND_TOLERANCE) continue;
      this.selectColumn(column);
      return true;
    }
    for (let slot = 0; slot < pool.rows.length; slot++) {
      const value = arena.f64[pool.activity + slot];
      const within = value >= arena.f64[pool.floor + slot] && value <= arena.f64[pool.ceiling + slot];
      if (within || pool.rows[slot].tightAt !== NOT_TIGHT) continue;
      this.selectRow(slot);
      return true;
    }
    return false;
  }

  private selectColumn(column: number): void {
    const { arena, basis, lower, upper, values } = this.vertex;
    const { f64 } = arena;
    const from = basis.inverse + basis.basicAt[column] * basis.capacity;
    for (let t = padded(basis.size) - 1; t >= 0; t--) f64[basis.row + t] = f64[from + t];
    this.select(column, values[column], lower[column], upper[column]);
  }

  private selectRow(slot: number): void {
    const { arena, basis, pool } = this.vertex;
    const { f64 } = arena;
    const { size, scratch, basicColumn } = basis;
    for (let b = 0; b < size; b++) f64[scratch + b] = f64[pool.matrix + basicColumn[b] * pool.capacity + slot];
    basis.combineInverse(basis.row, scratch);
    this.select(~slot, f64[pool.activity + slot], pool.rows[slot].lower, pool.rows[slot].upper);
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
    this.leavingVector = leaving < 0 ? basis.fetchRow(~leaving) : NO_VECTOR;
    basis.subtractRows(this.rates, this.leavingVector, basis.row);
    this.listCandidates();
    const tolerance = leaving < 0 ? vertex.pool.rows[~leaving].tolerance : BOUND_TOLERANCE;
    // After a repair the cutoff is not trusted to end the solve, in case that was what failed.
    const headroom = this.repairs > 0 || vertex.reach > FIRST_REACH ? Infinity : cutoff - this.objective;
    const chosen =
      this.stalled >= STALL
        ? ratioTest.chooseFirst(this.violation, this.blandOrder)
        : ratioTest.choose(this.violation, tolerance, headroom);
    let status: LpStatus | undefined;
    if (chosen === NO_CANDIDATE) status = this.proveInfeasible(tolerance);
    else if (chosen === REACHED_CUTOFF) status = this.proveCutoff(cutoff);
    else status = this.pivot(chosen);
    if (this.leavingVector !== NO_VECTOR) basis.recycle(this.leavingVector);
    return status;
  }

  /** Candidates are named by position, or by ~ their place among the tight rows. */
  private readonly blandOrder = (candidate: number): number => {
    const { columns, basis, values } = this.vertex;
    return candidate >= 0 ? columns.columnAt[candidate] : values.length + basis.tightSlot[~candidate];
  };

  /** The nonbasic variables whose move off their bound would mend the violation. */
  private listCandidates(): void {
    const { vertex, ratioTest, rates, sense } = this;
    const { arena, basis, columns, pool, lower, upper, values } = vertex;
    const { f64 } = arena;
    const { count, columnAt, direction, reducedCost } = columns;
    if (vertex.hasFree) this.aimFreeColumns();
    ratioTest.reset(count + basis.size);
    for (let position = 0; position < count; position++) {
      const way = f64[direction + position];
      const rate = sense * way * f64[rates + position];
      if (rate <= LEAST_RATE) continue;
      const column = columnAt[position];
      const range = way > 0 ? upper[column] - values[column] : values[column] - lower[column];
      ratioTest.add(position, way * f64[reducedCost + position], rate, range);
    }
    for (let t = 0; t < basis.size; t++) {
      const way = basis.side[t];
      const rate = sense * way * f64[basis.row + t];
      if (rate <= LEAST_RATE) continue;
      const row = pool.rows[basis.tightSlot[t]];
      if (row.lower < row.upper) ratioTest.add(~t, way * f64[basis.duals + t], rate, row.upper - row.lower);
    }
  }

  private aimFreeColumns(): void {
    const { arena, basis, columns, lower, upper, values } = this.vertex;
    for (let position = 0; position < columns.count; position++) {
      const column = columns.columnAt[position];
      const free = lower[column] === -Infinity && upper[column] === Infinity && values[column] === 0;
      if (!free || basis.basicAt[column] !== NOT_BASIC) continue;
      arena.f64[columns.direction + position] = this.sense * arena.f64[this.rates + position] > 0 ? 1 : -1;
    }
  }

  /** Raises the price on the leaving variable by `step`, and lets every other price follow. */
  private movePrices(step: number): void {
    const { arena, basis, columns } = this.vertex;
    arena.vector.axpy(columns.reducedCost, -step * this.sense, this.rates, columns.length);
    arena.vector.axpy(basis.duals, -step * this.sense, basis.row, padded(basis.size));
  }

  /** The surplus of prices that the basis does not stand for, since the leaving variable has one of `step` too. */
  private proofSurplus(step: number, noise: number): number {
    this.movePrices(step);
    this.priced = this.placed = false;
    this.proofSlot = this.leaving < 0 ? ~this.leaving : -1;
    this.proofPrice = step * this.sense;
    return this.vertex.dualSurplus(noise) + (this.leaving < 0 ? step * this.violation : 0);
  }

  private proveCutoff(cutoff: number): LpStatus | undefined {
    const { vertex } = this;
    this.objective = vertex.pointObjective() + this.proofSurplus(this.ratioTest.step, vertex.costNoise);
    if (this.objective >= cutoff) return "cutoff";
    this.proofSlot = -1;
    return this.repair();
  }

  /** Farkas: with no costs at all, prices that prove a bound above zero prove that there is no point. */
  private proveInfeasible(tolerance: number): LpStatus | undefined {
    const { arena, basis, columns } = this.vertex;
    arena.f64.fill(0, columns.reducedCost, columns.reducedCost + columns.length);
    arena.f64.fill(0, basis.duals, basis.duals + basis.size);
    const surplus = this.proofSurplus(1, LEAST_RATE);
    if (surplus > 0.5 * tolerance && (basis.updates === 0 || surplus > 1e3 * tolerance)) return "infeasible";
    this.proofSlot = -1;
    return surplus === -Infinity ? this.reachFarther() : this.repair();
  }

  private pivot(chosen: number): undefined {
    const { vertex, ratioTest, leaving, sense } = this;
    const { arena, basis, columns, lower, upper } = vertex;
    const { f64 } = arena;
    const candidate = ratioTest.variable[chosen];
    const pivot = candidate >= 0 ? f64[this.rates + candidate] : f64[basis.row + ~candidate];
    const agrees = Math.abs(this.enteringColumn(candidate) - pivot) <= PIVOT_AGREEMENT * Math.abs(pivot);
    if (!agrees && basis.updates > 0) {
      this.refactor();
      return undefined;
    }
    const entering = candidate >= 0 ? columns.columnAt[candidate] : candidate;
    const enteringVariable = candidate >= 0 ? entering : ~basis.tightSlot[~candidate];
    this.movePrices(ratioTest.step);
    for (let k = 0; k < ratioTest.flipCount; k++) this.flip(ratioTest.variable[ratioTest.flips[k]]);
    if (candidate >= 0) f64[columns.direction + candidate] = 0;
    if (leaving >= 0) {
      vertex.moveTo(leaving, sense > 0 ? lower[leaving] : upper[leaving]);
      f64[columns.direction + columns.positionOf[leaving]] = lower[leaving] < upper[leaving] ? sense : 0;
    }
    basis.exchange(leaving, entering, pivot, sense, this.leavingVector, ratioTest.step * sense);
    this.leavingVector = NO_VECTOR;
    vertex.settle();
    this.objective += ratioTest.gain;
    this.stalled = ratioTest.gain > 1e-12 * Math.abs(this.objective) ? 0 : this.stalled + 1;
    this.pivots++;
    this.tracer?.pivot(leaving, enteringVariable, this.violation, ratioTest.step, this.objective);
    return undefined;
  }

  /** Fills `basis.column` with the basic columns' rates in a candidate, and returns the pivot as they imply it. */
  private enteringColumn(candidate: number): number {
    const { arena, basis, columns } = this.vertex;
    const { f64 } = arena;
    const { size, scratch, column, basicColumn } = basis;
    const { leaving, leavingVector } = this;
    if (candidate >= 0) {
      for (let t = 0; t < size; t++) f64[scratch + t] = -f64[basis.vector[t] + candidate];
      basis.solveScratch(column);
    } else {
      for (let b = 0; b < size; b++) f64[column + b] = f64[basis.inverse + b * basis.capacity + ~candidate];
    }
    if (leaving >= 0) return f64[column + basis.basicAt[leaving]];
    let pivot = candidate >= 0 ? f64[leavingVector + candidate] : 0;
    for (let b = 0; b < size; b++) pivot += f64[leavingVector + columns.positionOf[basicColumn[b]]] * f64[column + b];
    return pivot;
  }

  private flip(candidate: number): void {
    const { vertex } = this;
    const { arena, basis, columns } = vertex;
    if (candidate < 0) {
      basis.side[~candidate] = -basis.side[~candidate];
      return;
    }
    const column = columns.columnAt[candidate];
    const way = arena.f64[columns.direction + candidate];
    vertex.moveTo(column, way > 0 ? vertex.upper[column] : vertex.lower[column]);
    arena.f64[columns.direction + candidate] = -way;
    this.tracer?.flip(column);
  }
}
