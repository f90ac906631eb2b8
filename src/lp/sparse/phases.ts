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
 * 4. *Proof*: each feasible point that these reach is examined (`optimality.ts`), and may send the solve back to 2 or 3.
 *
 * Invariant: `optimal` is said only with true costs and true bounds, and `bound` is always one that was proved.
 */
import type { LpStatus } from "../relaxation.js";
import { type Basis, NONE } from "./basis/basis.js";
import { Optimality } from "./optimality.js";
import { DualSimplex } from "./pivoting/dual.js";
import { shiftWrongCosts } from "./pivoting/perturbation.js";
import { PivotRow } from "./pivoting/pivot-row.js";
import { PrimalSimplex } from "./pivoting/primal.js";
import { Proof } from "./proofs.js";
import type { PivotTrace } from "./trace.js";

/** `start`: nothing but the basis itself is known. `ready`: values and reduced costs are known and dual feasible. */
type Phase = "start" | "ready" | "one" | "two" | "clean-up";

/** In phase 1 a free variable has this much more room than others, so that it enters the basis early. */
const FREE_BOX = 1000;
/** A dual infeasibility below this is shifted away without a phase 1. */
const SHIFTABLE = 1e-4;
/** A feasible start could go straight to the primal method. From this many rows on, the dual's better pricing wins. */
const DUAL_FROM_ROWS = 200;
/** Each return to phase 2 multiplies the perturbations by this. */
const GENTLER = 0.3;
/** The least step past the cutoff between two attempts at a proof, as a share of it. */
const LEAST_OVERSHOOT = 1e-9;
/** A solve that takes this many pivots for each variable is going round in circles. */
const MOST_PIVOTS_EACH = 200;
/** Counted besides its own, so that a tiny model is not given up too soon. */
const EXTRA_VARIABLES = 100;

export class Phases {
  phase: Phase = "start";
  /** After `optimal` and `cutoff`: the bound proved, in the program's units. */
  bound = Number.NaN;
  readonly dual: DualSimplex;
  readonly primal: PrimalSimplex;
  readonly proof: Proof;
  private readonly optimality: Optimality;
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
    this.optimality = new Optimality(basis, this.dual, this.proof);
    this.primal = new PrimalSimplex(basis, pivotRow, trace);
  }

  run(cutoff: number, pivotLimit: number): LpStatus {
    const { basis } = this;
    if (this.phase === "start" || this.phase === "ready") this.begin();
    const giveUpAt = this.startedAt + MOST_PIVOTS_EACH * (basis.program.variableCount + EXTRA_VARIABLES);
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
    this.optimality.begin();
    this.overshoot = 0;
    this.startedAt = basis.pivots;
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
    const next = this.optimality.examine();
    this.bound = this.optimality.bound;
    if (next === "optimal" || next === "failed") return next;
    if (next === "renew") this.dual.renew();
    if (next === "primal") {
      this.primal.begin(this.dual.strength);
      this.phase = "clean-up";
    }
    return undefined;
  }

  private runCleanUp(lastPivot: number): LpStatus | undefined {
    const { basis, dual } = this;
    const outcome = this.primal.iterate(lastPivot);
    if (outcome !== "optimal") return outcome === "stuck" ? "failed" : outcome;
    if (this.primal.moves === 0) this.optimality.noteIdleCleanUp();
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
