/**
 * The dual simplex method.
 *
 * Invariant (dual feasibility, within tolerance): a nonbasic variable has d ≥ 0 at its lower bound, d ≤ 0 at its upper
 * bound and d = 0 if it is free. No move off a bound can help, so the objective is a lower bound on the optimum.
 *
 * Basic variables may lie outside their bounds. Each pivot sends one to the bound that it violates, and the ratio test
 * picks a replacement that keeps the invariant. No violation left means optimal. No replacement means that the row
 * proves the program infeasible. New bounds and new rows leave d as it is, so a re-solve starts where the last ended.
 * Reference: Koberstein, PhD thesis on the dual simplex method, Paderborn, 2005.
 */
import type { Heap } from "../../../kernels/heap.js";
import { AT_LOWER, AT_UPPER, BASIC, type Basis, FIXED, FREE, NONE } from "../basis/basis.js";
import type { Proof } from "../proofs.js";
import type { PivotTrace } from "../trace.js";
import { SparseVector } from "../vector.js";
import { perturbCosts, shiftCost, shiftWrongCosts } from "./perturbation.js";
import { FRESH_DISAGREEMENT, LAST_RESORT_PIVOT, type PivotRow, WORN_DISAGREEMENT } from "./pivot-row.js";
import { RatioTest } from "./ratio-test.js";
import { SteepestEdge } from "./steepest-edge.js";

/** `limit`: the objective reached the limit given. `stuck`: violations are left, and none has a usable pivot. */
type DualOutcome = "feasible" | "infeasible" | "limit" | "paused" | "stuck";

/** The least pivot on a fresh factor, and on a worn one. */
const FRESH_PIVOT = 1e-9;
const WORN_PIVOT = 1e-7;
/** A position is chosen again if its true weight is this many times its recorded one, up to a number of times. */
const WEIGHT_SURPRISE = 4;
const CHOICES = 8;
/** A wrong reduced cost this small is rounding noise, and needs no shift. */
const NEGLIGIBLE_COST = 1e-11;
/** Steps of length 0 in a row after which the costs are perturbed: for the first time, and again. */
const STALL = 10;
const LONG_STALL = 500;
/** Trouble within this many updates of a fresh factor is blamed on the factor itself. */
const FEW_UPDATES = 10;
/** An accepted violation may grow this many times before it counts again. */
const TOLERATED = 1.5;

export class DualSimplex {
  readonly heap: Heap;
  readonly edges: SteepestEdge;
  private readonly inverseRow: SparseVector;
  /** How hard to perturb the costs at a stall. */
  strength = Number.NaN;
  private readonly ratioTest: RatioTest;
  private readonly column: SparseVector;
  private perturbed = false;
  private stalled = 0;
  /** Whether a violated position has been passed over, and the pivot count when all were last tried again. */
  private skipped = false;
  private retriedAt = NONE;

  constructor(
    private readonly basis: Basis,
    private readonly pivotRow: PivotRow,
    private readonly proof: Proof,
    private readonly trace: PivotTrace,
  ) {
    this.heap = basis.heap;
    this.edges = new SteepestEdge(basis);
    this.ratioTest = new RatioTest(basis);
    this.inverseRow = new SparseVector(this.heap, basis.program.rowCapacity);
    this.column = new SparseVector(this.heap, basis.program.rowCapacity);
  }

  /** Forgets the troubles of earlier solves. */
  begin(): void {
    this.perturbed = false;
    this.stalled = 0;
    this.retriedAt = NONE;
  }

  perturb(): void {
    perturbCosts(this.basis, this.strength);
    this.perturbed = true;
    this.stalled = 0;
  }

  /** Rests each nonbasic variable on a bound, with `flips` the one that suits its reduced cost, and computes the values. */
  settle(flips: boolean): void {
    this.basis.restAll(flips);
    this.basis.computeValues();
    this.edges.reviewAll();
  }

  /** Computes everything afresh, and restores the invariant where rounding errors had hidden a breach. */
  renew(): void {
    const { basis } = this;
    if ((basis.factorStale || basis.factor.updates > 0) && !basis.refactor()) basis.steady();
    basis.computeReducedCosts();
    this.settle(true);
    shiftWrongCosts(basis);
    basis.fresh = true;
  }

  /** Follows a change in the bounds of these columns. False if that breaks the invariant. */
  followBounds(columns: Int32Array, count: number): boolean {
    const { basis, column: change } = this;
    const { state, value, reducedCost, program } = basis;
    let feasible = true;
    change.clear();
    for (let k = 0; k < count; k++) {
      const column = columns[k];
      if (state[column] === BASIC) continue;
      const old = value[column];
      if (state[column] === FIXED) {
        if (basis.lower[column] === old && basis.upper[column] === old) continue;
        reducedCost[column] = basis.priceColumn(column);
      }
      basis.rest(column, program.dualTolerance[column]);
      if (basis.attraction(column) > program.dualTolerance[column]) feasible = false;
      if (value[column] === old) continue;
      change.addLine(program.columns, column, value[column] - old);
      basis.objective += reducedCost[column] * (value[column] - old);
    }
    if (change.count > 0) {
      basis.factor.solve(change, false);
      basis.moveBasicValues(change, 1);
      basis.fresh = false;
    }
    return feasible;
  }

  /** Pivots until the objective reaches `limit` or the pivot count `lastPivot`, unless the program is settled first. */
  iterate(limit: number, lastPivot: number): DualOutcome {
    const { basis, edges } = this;
    for (;;) {
      if (basis.objective >= limit) return "limit";
      if (basis.isWorn(1)) this.renew();
      if (this.stalled > (this.perturbed ? LONG_STALL : STALL)) this.perturb();
      const position = edges.choose();
      if (position === NONE) {
        if (!this.skipped) return "feasible";
        if (this.retriedAt === basis.pivots) return "stuck";
        this.retriedAt = basis.pivots;
        this.skipped = false;
        edges.reviewAll();
      } else if (basis.pivots >= lastPivot) return "paused";
      else if (!this.repair(this.confirm(position))) return "infeasible";
    }
  }

  /** Computes the chosen position's row of B⁻¹, and chooses again if that shows its edge to be much less steep. */
  private confirm(first: number): number {
    const { basis, inverseRow } = this;
    for (let position = first, choices = 1; ; choices++) {
      basis.solveRow(position, inverseRow);
      const recorded = Math.abs(basis.weight[position]);
      basis.weight[position] = inverseRow.squaredNorm();
      if (choices === CHOICES || basis.weight[position] <= WEIGHT_SURPRISE * recorded) return position;
      const next = this.edges.choose();
      if (next === position || next === NONE) return position;
      position = next;
    }
  }

  /** Tries to pivot a violated position's variable out. False if its row proves the program infeasible. */
  private repair(position: number): boolean {
    const { basis, pivotRow, ratioTest, inverseRow } = this;
    const { program } = basis;
    const leaving = basis.basic[position];
    const value = basis.basicValue[position];
    const sign = value > basis.upper[leaving] ? 1 : -1;
    const violation = sign > 0 ? value - basis.upper[leaving] : basis.lower[leaving] - value;
    const tolerance = program.primalTolerance[leaving];
    pivotRow.compute(inverseRow);
    let entering = ratioTest.choose(pivotRow, sign, violation - tolerance, basis.fresh ? FRESH_PIVOT : WORN_PIVOT);
    if (ratioTest.exhausted) {
      const { proof } = this;
      if (!basis.boundsBent && proof.ofInfeasibility(inverseRow, sign, position, tolerance)) return false;
      if (entering === NONE && basis.fresh) {
        if (this.tolerate(position, violation, !basis.boundsBent && proof.withinRounding)) return true;
        entering = ratioTest.choose(pivotRow, sign, violation - tolerance, LAST_RESORT_PIVOT);
      }
    }
    if (entering !== NONE) {
      const disagreement = this.solveEntering(position, entering, sign);
      if (disagreement <= (basis.fresh ? FRESH_DISAGREEMENT : WORN_DISAGREEMENT)) {
        this.pivot(position, entering, sign, violation);
        if (disagreement > WORN_DISAGREEMENT) this.renew();
        return true;
      }
      if (basis.factor.updates < FEW_UPDATES) basis.steady();
    }
    if (!basis.fresh) this.renew();
    else if (!this.tolerate(position, violation, false)) {
      this.edges.skip(position);
      this.skipped = true;
    }
    return true;
  }

  /** Computes the entering column, and returns the share by which its pivot differs from the row's. */
  private solveEntering(position: number, entering: number, sign: number): number {
    const { basis, column } = this;
    const { pivotSize } = this.ratioTest;
    basis.solveColumn(entering, column);
    const pivot = column.values[position];
    const direction = basis.state[entering] === FREE ? Math.sign(pivot) : sign * basis.state[entering];
    return Math.abs(pivot - direction * pivotSize) / pivotSize;
  }

  /** Accepts a violation that can be neither repaired nor proved, if it is only rounding or a solution may have it. */
  private tolerate(position: number, violation: number, onlyRounding: boolean): boolean {
    const { program, basic, basicValue } = this.basis;
    if (!onlyRounding && 2 * violation > program.slackAllowed(basic[position], basicValue[position])) return false;
    program.primalTolerance[basic[position]] = TOLERATED * violation;
    program.tolerancesBent = true;
    this.edges.review(position);
    return true;
  }

  /**
   * Pivots out a basic variable that sits on a bound: its upper if `sign` is 1, its lower if −1. The point stays where
   * it is, but the variable's cost no longer sets the prices. False if no pivot will do.
   */
  evict(position: number, sign: number): boolean {
    const { basis, pivotRow, inverseRow } = this;
    if (basis.isWorn(1)) return false;
    basis.solveRow(position, inverseRow);
    basis.weight[position] = inverseRow.squaredNorm();
    pivotRow.compute(inverseRow);
    const entering = this.ratioTest.choose(pivotRow, sign, 0, WORN_PIVOT);
    if (entering === NONE || this.solveEntering(position, entering, sign) > WORN_DISAGREEMENT) return false;
    this.pivot(position, entering, sign, 0);
    return true;
  }

  private pivot(position: number, entering: number, sign: number, violation: number): void {
    const { basis, edges, column, inverseRow } = this;
    const { reducedCost } = basis;
    const leaving = basis.basic[position];
    const pivot = column.values[position];
    if (this.ratioTest.flipCount > 0) this.flip();
    // Harris's test may pick a reduced cost just beyond 0. A step from there would go backwards.
    if (sign * reducedCost[entering] * pivot < 0) {
      if (Math.abs(reducedCost[entering]) > NEGLIGIBLE_COST) shiftCost(basis, entering, -reducedCost[entering]);
      reducedCost[entering] = 0;
    }
    const bound = sign > 0 ? basis.upper[leaving] : basis.lower[leaving];
    const primalStep = (basis.basicValue[position] - bound) / pivot;
    const dualStep = reducedCost[entering] / pivot;
    this.stalled = Math.abs(reducedCost[entering]) > NEGLIGIBLE_COST ? 0 : this.stalled + 1;
    basis.objective += reducedCost[entering] * primalStep;
    this.pivotRow.updateReducedCosts(dualStep, entering, leaving);
    basis.factor.solve(inverseRow, false);
    edges.updateWeights(position, column, inverseRow.values);
    edges.move(column, primalStep);
    basis.exchange(position, entering, primalStep, pivot, sign > 0 ? AT_UPPER : AT_LOWER);
    edges.review(position);
    if (this.trace.active) this.trace.pivot(leaving, entering, violation, dualStep);
  }

  private flip(): void {
    const { basis, ratioTest } = this;
    this.changeSides();
    for (let k = 0; this.trace.active && k < ratioTest.flipCount; k++) this.trace.flip(ratioTest.variables[k]);
    basis.factor.solve(basis.vector, false);
    this.edges.move(basis.vector, 1);
  }

  /** Sends the ratio test's flips to their other bounds, and leaves what that does to the rows in `basis.vector`. @compiled */
  private changeSides(): void {
    const { basis } = this;
    const { state, value, vector } = basis;
    const { columns } = basis.program;
    const { variables, flipCount } = this.ratioTest;
    vector.clear();
    for (let k = 0; k < flipCount; k++) {
      const variable = variables[k];
      const target = state[variable] === AT_LOWER ? basis.upper[variable] : basis.lower[variable];
      vector.addLine(columns, variable, target - value[variable]);
      basis.objective += basis.reducedCost[variable] * (target - value[variable]);
      state[variable] = -state[variable];
      value[variable] = target;
    }
  }
}
