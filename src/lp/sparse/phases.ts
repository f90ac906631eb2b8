/**
 * The course of one solve, as a state machine that can pause after any pivot.
 *
 * 1. *Phase 1*, if the basis is not dual feasible. Every variable is boxed: [0, 1] if it has only a lower bound,
 *    [−1, 0] if only an upper one, [0, 0] if both, and wide if neither. Any basis can then be made dual feasible by
 *    flips, and the objective is minus the sum of the true dual infeasibilities, so the dual method drives that sum
 *    to its least. Whatever is left of it is shifted away. A warm start skips this and shifts it all, since phase 1
 *    would wander far from the basis given.
 * 2. *Phase 2*: the dual method on the true bounds, to a feasible point or a proof that there is none.
 * 3. *Clean-up*: with the true costs back, the primal method removes any reduced cost of the wrong sign, or finds the
 *    ray of an unbounded program. If it had to bend bounds, phase 2 follows again, with gentler perturbations.
 *
 * 4. *Proof*: the prices must bound the optimum as tightly as rounding allows (`proofs.ts`). If they do not, they and the
 *    point are refined, and then pivots remove the cause: a faint reduced cost, or a huge cost that need not be basic.
 *
 * Invariant: `optimal` is said only with true costs and true bounds, and `bound` is always one that was proved.
 */
import { NEGLIGIBLE_MOVE, SUM_ROUNDING, TIGHT_BOUND } from "../../base/tolerances.js";
import type { LpStatus } from "../relaxation.js";
import { type Basis, NONE } from "./basis/basis.js";
import { DualSimplex } from "./pivoting/dual.js";
import { shiftWrongCosts } from "./pivoting/perturbation.js";
import { PivotRow } from "./pivoting/pivot-row.js";
import { PrimalSimplex } from "./pivoting/primal.js";
import { isAccurate, meetsEquations, Proof } from "./proofs.js";
import { refinePoint } from "./refinement.js";
import type { PivotTrace } from "./trace.js";

/** `start`: nothing but the basis itself is known. `ready`: values and reduced costs are known and dual feasible. */
type Phase = "start" | "ready" | "one" | "two" | "clean-up";

/** In phase 1 a free variable has this much more room than others, so that it enters the basis early. */
const FREE_BOX = 1000;
/** A dual infeasibility below this is shifted away without a phase 1. */
const SHIFTABLE = 1e-4;
/** A feasible start could go straight to the primal method. From this many rows on, the dual's better pricing wins. */
const DUAL_FROM_ROWS = 200;
/** Returns to phase 2 after which faint reduced costs are left alone, and after which the solve is given up. */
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
/** Each return to phase 2 multiplies the perturbations by this. */
const GENTLER = 0.3;
/** A cost is huge at this many times the least. */
const HUGE_COST = 1e4;
/** The least step past the cutoff between two attempts at a proof, as a share of it. */
const LEAST_OVERSHOOT = 1e-9;
/** A solve that takes this many pivots for each variable is going round in circles. */
const MOST_PIVOTS_EACH = 200;

export class Phases {
  phase: Phase = "start";
  /** After `optimal` and `cutoff`: the bound proved, in the program's units. */
  bound = Number.NaN;
  readonly dual: DualSimplex;
  readonly primal: PrimalSimplex;
  readonly proof: Proof;
  private rounds = 0;
  private idleCleanUps = 0;
  private startedAt = 0;
  /** How far the bent objective must pass the cutoff before the next attempt at a proof. */
  private overshoot = Number.NaN;

  constructor(
    private readonly basis: Basis,
    trace: PivotTrace,
  ) {
    const pivotRow = new PivotRow(basis);
    this.proof = new Proof(basis);
    this.dual = new DualSimplex(basis, pivotRow, this.proof, trace);
    this.primal = new PrimalSimplex(basis, pivotRow, trace);
  }

  run(cutoff: number, pivotLimit: number): LpStatus {
    const { basis } = this;
    if (this.phase === "start" || this.phase === "ready") this.begin();
    const giveUpAt = this.startedAt + MOST_PIVOTS_EACH * (basis.program.variableCount + 100);
    const lastPivot = Math.min(basis.pivots + pivotLimit, giveUpAt);
    let status: LpStatus | undefined;
    while (status === undefined) {
      if (this.phase === "one") status = this.runPhaseOne(lastPivot);
      else if (this.phase === "two") status = this.runPhaseTwo(cutoff, lastPivot);
      else status = this.runCleanUp(lastPivot);
    }
    if (status === "paused" && basis.pivots < giveUpAt) return status;
    if (status === "paused") status = "failed";
    this.phase = status === "failed" || status === "unbounded" || basis.costsBent ? "start" : "ready";
    return status;
  }

  /** Ends a paused solve, because the program is about to change. */
  interrupt(): void {
    if (this.phase === "two" && !this.basis.costsBent) this.phase = "ready";
    if (this.phase !== "ready") this.phase = "start";
  }

  private begin(): void {
    const { basis, dual } = this;
    this.rounds = this.idleCleanUps = 0;
    this.overshoot = 0;
    this.startedAt = basis.pivots;
    this.proof.lenient = false;
    if (basis.program.tolerancesBent) basis.program.restoreTolerances();
    dual.strength = 1;
    dual.begin();
    if (this.phase === "ready") {
      dual.edges.reviewAll();
      this.phase = "two";
      return;
    }
    if (basis.costsBent) basis.restoreCosts();
    if (basis.boundsBent) basis.restoreBounds();
    if (basis.factorStale) basis.refactor();
    basis.computeReducedCosts();
    const cold = basis.isCold;
    const needsPhaseOne = basis.worstUnflippable() > SHIFTABLE;
    // Flips would cost a warm basis its near feasibility, and leave it no nearer to being dual feasible.
    dual.settle(cold || !needsPhaseOne);
    basis.fresh = basis.factor.updates === 0;
    this.phase = "two";
    const prefersDual = cold && needsPhaseOne && basis.program.rowCount >= DUAL_FROM_ROWS;
    if (dual.edges.choose() === NONE && !prefersDual) return;
    if (cold && needsPhaseOne) this.beginPhaseOne();
    else {
      shiftWrongCosts(basis);
      if (cold) dual.perturb();
    }
  }

  private beginPhaseOne(): void {
    const { basis, dual } = this;
    const { lower, upper } = basis;
    dual.perturb();
    for (let variable = 0; variable < basis.program.variableCount; variable++) {
      const width = lower[variable] === -Infinity && upper[variable] === Infinity ? FREE_BOX : 1;
      lower[variable] = lower[variable] === -Infinity ? -width : 0;
      upper[variable] = upper[variable] === Infinity ? width : 0;
    }
    basis.boundsBent = true;
    dual.settle(true);
    this.phase = "one";
  }

  private runPhaseOne(lastPivot: number): LpStatus | undefined {
    if (this.dual.iterate(Infinity, lastPivot) === "paused") return "paused";
    this.basis.restoreBounds();
    this.dual.renew();
    this.phase = "two";
    return undefined;
  }

  private runPhaseTwo(cutoff: number, lastPivot: number): LpStatus | undefined {
    const outcome = this.dual.iterate(cutoff + this.overshoot, lastPivot);
    if (outcome === "feasible") return this.conclude();
    if (outcome === "limit") return this.proveCutoff(cutoff);
    return outcome === "stuck" ? "failed" : outcome;
  }

  private proveCutoff(cutoff: number): LpStatus | undefined {
    const { basis } = this;
    this.proof.ofCutoff();
    this.bound = this.proof.bound;
    if (this.bound >= cutoff) return "cutoff";
    const shortfall = Number.isFinite(this.bound) ? basis.objective - this.bound : 0;
    const least = LEAST_OVERSHOOT * (1 + Math.abs(cutoff));
    this.overshoot = Math.max(shortfall, 2 * (basis.objective - cutoff), 2 * this.overshoot, least);
    // No objective reaches a limit that is not a number, so a proof that fails for ever is tried only once.
    if (!Number.isFinite(this.overshoot)) this.overshoot = Number.NaN;
    return undefined;
  }

  /** At a feasible point: says `optimal`, or starts whatever must come first. */
  private conclude(): LpStatus | undefined {
    const { basis, proof } = this;
    if (++this.rounds > MOST_ROUNDS) return "failed";
    proof.lenient ||= this.rounds > PATIENT_ROUNDS;
    basis.measureResiduals();
    const narrowed = this.rounds <= NARROWING_ROUNDS && basis.narrowLooseTolerances();
    const accurate = !narrowed && isAccurate(basis);
    if (!accurate) {
      if (!this.refineValues()) return undefined;
      if (!meetsEquations(basis)) return basis.fresh ? "failed" : this.renew();
    }
    proof.ofOptimum(false);
    if (basis.costsBent) {
      basis.restoreCosts();
      basis.measureResiduals();
    }
    if (proof.explained && this.hasAttraction()) return this.beginCleanUp();
    if (this.isTight() && !this.hasAttraction()) return "optimal";
    if (accurate && !this.refineValues()) return undefined;
    proof.ofOptimum(true);
    if (this.hasAttraction()) return this.beginCleanUp();
    if (this.isTight()) return "optimal";
    if (proof.attractiveCount > 0) {
      this.heedFaintCosts();
      return this.beginCleanUp();
    }
    if (this.rounds <= EVICTING_ROUNDS && this.evictHugeCosts()) return this.renew();
    if (this.bound > -Infinity) return "optimal";
    if (proof.lenient) return basis.fresh ? "failed" : this.renew();
    proof.lenient = true;
    return undefined;
  }

  private renew(): undefined {
    this.dual.renew();
    return undefined;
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

  private beginCleanUp(): undefined {
    this.primal.begin(this.dual.strength);
    this.phase = "clean-up";
    return undefined;
  }

  private runCleanUp(lastPivot: number): LpStatus | undefined {
    const { basis, dual } = this;
    const outcome = this.primal.iterate(lastPivot);
    if (outcome !== "optimal") return outcome === "stuck" ? "failed" : outcome;
    if (this.primal.moves === 0 && ++this.idleCleanUps >= IDLE_CLEAN_UPS) this.proof.lenient = true;
    if (basis.boundsBent) {
      basis.restoreBounds();
      basis.computeReducedCosts();
      dual.settle(true);
    } else dual.edges.reviewAll();
    dual.strength *= GENTLER;
    dual.begin();
    this.phase = "two";
    return undefined;
  }
}
