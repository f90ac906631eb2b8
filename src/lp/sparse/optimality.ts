/**
 * Decides whether a feasible point is optimal, and if that cannot yet be proved, what to do about it.
 *
 * The point is optimal when the bound that its prices prove (`proofs.ts`) meets its value. Usually the prices as they
 * stand do that. If not, each step below removes one cause, the cheapest first:
 *
 * 1. A reduced cost has the wrong sign: the primal method pivots it away.
 * 2. The point or the prices have lost digits: they are refined.
 * 3. A reduced cost is too faint for the tolerance, yet its variable can go far: the tolerance is lowered.
 * 4. A variable with a huge cost is basic though it sits on its bound: it is pivoted out.
 *
 * Invariant: `bound` is always proved. If no step helps, the point is called optimal with the weaker bound that it has.
 */
import { LAST_PLACE, NEGLIGIBLE_MOVE, SUM_ROUNDING, TIGHT_BOUND } from "../../base/tolerances.js";
import { type Basis, NONE } from "./basis/basis.js";
import type { DualSimplex } from "./pivoting/dual.js";
import { isAccurate, meetsEquations, type Proof } from "./proofs.js";
import { refinePoint } from "./refinement.js";

/** An end, or how to go on: by either method, or by the dual after computing everything afresh. */
type Next = "optimal" | "failed" | "primal" | "dual" | "renew";

/** Examinations after which faint reduced costs are left alone, and after which the solve is given up. */
const PATIENT_ROUNDS = 12;
const MOST_ROUNDS = 30;
/** After this many clean-ups that found nothing to do, the reduced costs that called for them are taken for noise. */
const IDLE_CLEAN_UPS = 2;
/** A violation that no pivot can repair is accepted again, so tolerances are narrowed only in the first rounds. */
const NARROWING_ROUNDS = 4;
/** One eviction may let another huge cost in, so it is tried again, but not for long. */
const EVICTING_ROUNDS = 6;
/** To remove a faint reduced cost, every dual tolerance is lowered to this share of it. */
const FAINT_SHARE = 1e-3;
/** A cost is huge at this many times the least. */
const HUGE_COST = 1e4;
/** The share of a solution's tolerance that a basic variable may use up, which leaves room for rounding. */
const TOLERANCE_SHARE = 0.25;

export class Optimality {
  /** In the program's units. */
  bound = Number.NaN;
  private rounds = 0;
  private idleCleanUps = 0;

  constructor(
    private readonly basis: Basis,
    private readonly dual: DualSimplex,
    private readonly proof: Proof,
  ) {}

  /** Forgets the troubles of earlier solves. */
  begin(): void {
    this.rounds = this.idleCleanUps = 0;
    this.proof.lenient = false;
  }

  /** The primal method was asked to pivot, and found nothing to gain. */
  noteIdleCleanUp(): void {
    if (++this.idleCleanUps >= IDLE_CLEAN_UPS) this.proof.lenient = true;
  }

  examine(): Next {
    const { basis, proof } = this;
    if (++this.rounds > MOST_ROUNDS) return "failed";
    proof.lenient ||= this.rounds > PATIENT_ROUNDS;
    basis.measureResiduals();
    const narrowed = this.rounds <= NARROWING_ROUNDS && narrowLooseTolerances(basis);
    const accurate = !narrowed && isAccurate(basis);
    if (!accurate) {
      if (!this.refineValues()) return "dual";
      if (!meetsEquations(basis)) return basis.fresh ? "failed" : "renew";
    }
    proof.ofOptimum(false);
    if (basis.costsBent) {
      basis.restoreCosts();
      basis.measureResiduals();
    }
    if (proof.explained && this.hasAttraction()) return "primal";
    if (this.isTight() && !this.hasAttraction()) return "optimal";
    if (accurate && !this.refineValues()) return "dual";
    proof.ofOptimum(true);
    if (this.hasAttraction()) return "primal";
    if (this.isTight()) return "optimal";
    if (proof.attractiveCount > 0) {
      this.heedFaintCosts();
      return "primal";
    }
    if (this.rounds <= EVICTING_ROUNDS && this.evictHugeCosts()) return "renew";
    if (this.bound > -Infinity) return "optimal";
    if (proof.lenient) return basis.fresh ? "failed" : "renew";
    proof.lenient = true;
    return "dual";
  }

  /** False if the refined values show a violation that rounding had hidden. */
  private refineValues(): boolean {
    const { basis } = this;
    const { basic, basicValue, value } = basis;
    refinePoint(basis, value);
    for (let position = 0; position < basis.basicCount; position++) basicValue[position] = value[basic[position]];
    basis.measureResiduals();
    this.dual.edges.reviewAll();
    return this.dual.edges.choose() === NONE;
  }

  /** Whether some reduced cost has the wrong sign by more than its tolerance. */
  private hasAttraction(): boolean {
    const { basis } = this;
    const { attractive, attractiveCount } = this.proof;
    for (let k = 0; k < attractiveCount; k++) {
      if (basis.attraction(attractive[k]) > basis.program.dualTolerance[attractive[k]]) return true;
    }
    return false;
  }

  /** Takes the proof's bound, and says whether it is as near to the point's value as can be hoped. */
  private isTight(): boolean {
    const { objective, value, program } = this.basis;
    const { cost, columnCount, leastCost, offset } = program;
    this.bound = this.proof.bound;
    const gap = objective - this.bound;
    if (leastCost === Infinity || (gap >= 0 && gap <= NEGLIGIBLE_MOVE * leastCost)) {
      this.bound = objective;
      return true;
    }
    if (Math.abs(gap) <= TIGHT_BOUND * Math.abs(objective + offset) + NEGLIGIBLE_MOVE * leastCost) {
      return !this.hasHugeCostAstray();
    }
    let size = 0;
    for (let column = 0; column < columnCount; column++) size += Math.abs(cost[column] * value[column]);
    return Math.abs(gap) <= SUM_ROUNDING * size && !this.hasHugeCostAstray();
  }

  /** A huge cost times a violation within tolerance can outweigh the rest of the objective. */
  private hasHugeCostAstray(): boolean {
    const { basic, basicValue, basicCount, cost, lower, upper, objective, program } = this.basis;
    let saving = 0;
    for (let position = 0; position < basicCount; position++) {
      const variable = basic[position];
      const violation = Math.max(lower[variable] - basicValue[position], basicValue[position] - upper[variable]);
      if (violation > 0) saving += violation * Math.abs(cost[variable]);
    }
    return (
      saving > TIGHT_BOUND * Math.abs(objective + program.offset) + HUGE_COST * NEGLIGIBLE_MOVE * program.leastCost
    );
  }

  /** A basic variable with a huge cost makes the prices huge, and their rounding errors hide the other costs. */
  private evictHugeCosts(): boolean {
    const { basis, dual } = this;
    const { basic, basicValue, cost, lower, upper, program } = basis;
    let evicted = false;
    for (let position = 0; position < basis.basicCount; position++) {
      const variable = basic[position];
      if (Math.abs(cost[variable]) < HUGE_COST * program.leastCost) continue;
      const sign = cost[variable] > 0 ? -1 : 1;
      const room = sign > 0 ? upper[variable] - basicValue[position] : basicValue[position] - lower[variable];
      if (room <= program.primalTolerance[variable] && dual.evict(position, sign)) evicted = true;
    }
    return evicted;
  }

  /** Lowers the dual tolerances, so that the primal method sees the reduced costs that spoil the proof. */
  private heedFaintCosts(): void {
    const { basis } = this;
    const { program } = basis;
    const { dualTolerance, variableCount } = program;
    const faint = this.proof.attractive.subarray(0, this.proof.attractiveCount);
    let steepest = 0;
    for (const variable of faint) {
      dualTolerance[variable] = basis.attraction(variable) / 2;
      steepest = Math.max(steepest, basis.attraction(variable));
    }
    for (let variable = 0; variable < variableCount; variable++) {
      dualTolerance[variable] = Math.min(dualTolerance[variable], FAINT_SHARE * steepest);
    }
    program.tolerancesBent = true;
  }
}

/**
 * Scaling can leave a tolerance wider than a solution may use. Narrows each one that a basic variable now takes such
 * advantage of, and says whether there was any.
 * @compiled
 */
function narrowLooseTolerances(basis: Basis): boolean {
  const { basic, basicValue, lower, upper, program } = basis;
  let narrowed = false;
  for (let position = 0; position < basis.basicCount; position++) {
    const variable = basic[position];
    const value = basicValue[position];
    if (value >= lower[variable] && value <= upper[variable]) continue;
    const allowed = TOLERANCE_SHARE * program.slackAllowed(variable, value) + LAST_PLACE * Math.abs(value);
    if (value >= lower[variable] - allowed && value <= upper[variable] + allowed) continue;
    program.primalTolerance[variable] = allowed;
    program.tolerancesBent = narrowed = true;
  }
  return narrowed;
}
