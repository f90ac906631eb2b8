/**
 * Branch and bound in exact fractions. Cuts, if asked for, tighten the root. Then the waiting node with the best bound is
 * split on its most fractional variable, and the dual simplex solves both children from their parent's tableau.
 *
 * Invariant: every integer solution that beats the incumbent lies in a waiting node. So when none waits, the incumbent
 * is optimal, and if there is no incumbent the model is infeasible.
 */
import { coverCut, gomoryCut } from "./cuts.js";
import { commonDivisor, Fraction, ONE, placeOfLeast, ZERO } from "./fraction.js";
import { boundOn } from "./program.js";
import type { LpOutcome, Simplex } from "./simplex.js";
import type { CutFamily, Limit, SearchNode, TextbookSteps, Verdict } from "./steps.js";
import type { Tableau } from "./tableau.js";

/** Each Gomory cut is made from those before it, and past about this many their fractions are too long to read. */
const MOST_CUTS = 8;
const HALF = new Fraction(1n, 2n);

interface Waiting {
  readonly node: SearchNode;
  readonly tableau: Tableau;
}

/** The integer variable that is furthest from an integer, or −1. */
function mostFractional({ program, point }: Tableau): number {
  const fromHalf = (value: Fraction) => value.fractionalPart().minus(HALF).abs();
  return placeOfLeast(
    point.map((value, j) => (program.variables[j].integer && !value.isIntegral ? fromHalf(value) : undefined)),
  );
}

export class Search {
  nodes = 1;
  /** The tableau whose vertex is the best integer solution so far. */
  incumbent: Tableau | undefined = undefined;
  private readonly waiting: Waiting[] = [];

  constructor(
    private readonly simplex: Simplex,
    private readonly cuts: readonly CutFamily[],
    private readonly nodeLimit: number,
  ) {}

  /** With rational data, one integer solution and a ray of the relaxation make a model unbounded (Meyer, 1974). */
  *solve(root: SearchNode, relaxation: LpOutcome): TextbookSteps<Verdict> {
    if (relaxation.status !== "unbounded") return yield* this.branchAndBound(root, relaxation);
    const { goal, program } = relaxation.tableau;
    const tableau = relaxation.tableau.withGoal({ ...goal, costs: [], constant: ZERO });
    yield { type: "seek", tableau };
    const found = yield* this.branchAndBound(root, { status: "optimal", tableau });
    if (found.status === "stopped") return { status: "stopped", limit: found.limit };
    if (found.status !== "optimal") return found;
    const stride = commonDivisor([ONE, ...relaxation.ray.filter((_, j) => program.variables[j].integer)]);
    return { status: "unbounded", point: found.point, ray: relaxation.ray.map((move) => move.over(stride)) };
  }

  private *branchAndBound(root: SearchNode, relaxation: LpOutcome): TextbookSteps<Verdict> {
    if (relaxation.status === "optimal" && (yield* this.isIndivisible(root, relaxation.tableau))) {
      return { status: "infeasible" };
    }
    const tightened = yield* this.cut(relaxation);
    if (tightened.status === "stopped") return { status: "stopped", limit: this.simplex.limit };
    yield* this.settle(root, tightened);
    if (relaxation.status === "infeasible") return { status: "infeasible", contradiction: relaxation.contradiction };
    const { waiting } = this;
    while (waiting.length > 0) {
      const best = placeOfLeast(waiting.map(({ tableau }) => tableau.objective.value.times(-tableau.goal.sense)));
      const [{ node, tableau }] = waiting.splice(best, 1);
      if (!this.improves(tableau)) {
        yield { type: "close", tableau, node, reason: "bound", incumbent: this.incumbent?.objective.value };
        continue;
      }
      const limit = this.nodes + 2 > this.nodeLimit ? "nodes" : yield* this.branch(node, tableau);
      if (limit) return { status: "stopped", limit, point: this.incumbent?.point, bound: tableau.objective.value };
    }
    return this.incumbent ? { status: "optimal", point: this.incumbent.point } : { status: "infeasible" };
  }

  /** Branching on unbounded integers would never finish with 2x − 2y = 1, but divisibility refutes it at once. */
  private *isIndivisible(root: SearchNode, tableau: Tableau): TextbookSteps<boolean> {
    const { constraints, variables } = tableau.program;
    for (const constraint of constraints) {
      const { sense, terms, limit } = constraint;
      if (sense !== "=" || terms.some(({ sign }, j) => sign !== 0 && !variables[j].integer)) continue;
      const divisor = commonDivisor(terms);
      if (divisor.sign === 0 || limit.over(divisor).isIntegral) continue;
      yield { type: "indivisible", tableau, constraint, divisor };
      yield { type: "close", tableau, node: root, reason: "infeasible", incumbent: undefined };
      return true;
    }
    return false;
  }

  private *cut(relaxation: LpOutcome): TextbookSteps<LpOutcome> {
    let outcome = relaxation;
    for (let count = 1; count <= MOST_CUTS && outcome.status === "optimal"; count++) {
      const { tableau } = outcome;
      const name = `cut ${count}`;
      const cover = this.cuts.includes("cover") ? coverCut(tableau, name) : undefined;
      const cut = cover ?? (this.cuts.includes("gomory") ? gomoryCut(tableau, name) : undefined);
      if (cut === undefined) break;
      yield { type: "cut", tableau, cut };
      outcome = yield* this.simplex.iterate("dual", tableau.withConstraint(cut.constraint));
    }
    return outcome;
  }

  private *branch(parent: SearchNode, solved: Tableau): TextbookSteps<Limit | undefined> {
    const variable = mostFractional(solved);
    const value = solved.point[variable];
    yield { type: "branch", tableau: solved, node: parent, variable, rivals: this.waiting.length };
    for (const sense of ["≤", "≥"] as const) {
      const branch = boundOn(solved.program.variables, variable, sense, sense === "≤" ? value.floor() : value.ceil());
      const node = { number: ++this.nodes, parent, branch };
      const start = solved.withConstraint(branch);
      yield { type: "node", tableau: start, node };
      const outcome = yield* this.simplex.iterate("dual", start);
      if (outcome.status === "stopped") return this.simplex.limit;
      // An earlier branch on the same side of this variable now says nothing, and would only make the tableau grow.
      let earlier: SearchNode | undefined = parent;
      while (earlier && (earlier.branch?.variable !== variable || earlier.branch.sense !== sense))
        earlier = earlier.parent;
      const idle = outcome.status === "optimal" && earlier?.branch;
      yield* this.settle(node, idle ? { ...outcome, tableau: outcome.tableau.without(idle) } : outcome);
    }
    return undefined;
  }

  /** Closes a solved node, or leaves it to wait. */
  private *settle(node: SearchNode, { status, tableau }: LpOutcome): TextbookSteps<void> {
    const reason = status === "infeasible" ? "infeasible" : this.improves(tableau) ? "integer" : "bound";
    if (reason === "integer" && mostFractional(tableau) >= 0) {
      this.waiting.push({ node, tableau });
      if (node.parent) yield { type: "wait", tableau, node };
      return;
    }
    if (reason === "integer") this.incumbent = tableau;
    yield { type: "close", tableau, node, reason, incumbent: this.incumbent?.objective.value };
  }

  private improves({ objective, goal }: Tableau): boolean {
    return this.incumbent === undefined || objective.value.compare(this.incumbent.objective.value) === goal.sense;
  }
}
