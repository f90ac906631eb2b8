/**
 * The simplex method as a first course teaches it.
 *
 * The primal method keeps every line's value at least 0, so that the tableau's point is a vertex of the feasible region,
 * and pivots until no column improves the objective. The dual method keeps every column from improving the objective,
 * so that the tableau's objective is a bound, and pivots until no value is negative. Both end on a tableau with both
 * properties, which is optimal.
 *
 * A pivot that leaves the objective unchanged is degenerate, and Dantzig's rule can go round such pivots for ever.
 * Bland's rule cannot (Bland, 1977), so it takes over when a basis comes back.
 */
import type { Clock } from "../../base/steps.js";
import { type Fraction, ONE, placeOfLeast, ZERO } from "./fraction.js";
import type { Line } from "./line.js";
import { boundOn } from "./program.js";
import type { Contradiction, Limit, Method, PivotRule, TextbookStep, TextbookSteps } from "./steps.js";
import { type Tableau, unusedName } from "./tableau.js";

/** Dantzig's rule can need 2ⁿ pivots on n variables (Klee and Minty, 1972), so a whole solve stops after this many. */
export const MOST_PIVOTS = 10_000;

export type LpOutcome = { readonly tableau: Tableau } & (
  | { readonly status: "optimal" | "stopped" }
  | { readonly status: "unbounded"; readonly ray: readonly Fraction[] }
  | { readonly status: "infeasible"; readonly contradiction: Contradiction }
);

type Choice = Extract<TextbookStep, { type: "pivot" | "ray" | "dead-end" }> | undefined;

export class Simplex {
  pivots = 0;
  cycled = false;

  constructor(
    private readonly rule: PivotRule,
    private readonly clock: Clock,
  ) {}

  /** The limit that a stopped solve has reached. */
  get limit(): Limit {
    return this.clock.stopped ? "time" : "pivots";
  }

  /** Phase 1 minimises the sum of the artificials. If that reaches 0, the vertex is one of the model's own. */
  *twoPhases(start: Tableau): TextbookSteps<LpOutcome> {
    const method = "primal";
    const costs = start.columns.map(({ kind }) => (kind === "artificial" ? ONE : ZERO));
    if (!costs.includes(ONE)) return yield* this.phase("only", method, start.withGoal(start.modelGoal()));
    const goal = { name: unusedName(start.program, "w"), sense: -1, costs, constant: ZERO };
    const first = yield* this.phase("feasibility", method, start.withGoal(goal));
    if (first.status !== "optimal") return first;
    let { tableau } = first;
    const left = [...tableau.basis.keys()].filter((row) => costs[tableau.basis[row]] === ONE);
    if (tableau.objective.value.sign > 0) {
      const total = left.map((row) => tableau.lines[row]).reduce((sum, line) => sum.plus(line, ONE));
      return { status: "infeasible", tableau, contradiction: contradictionIn(tableau, total.times(ONE.times(-1))) };
    }
    for (const row of left) {
      const column = tableau.candidates.find((column) => tableau.lines[row].at(column).sign !== 0);
      yield { type: "drive-out", tableau, row, column };
      if (column === undefined) continue;
      tableau = tableau.pivot(row, column);
      this.pivots++;
    }
    return yield* this.phase("objective", method, tableau.withGoal(tableau.modelGoal()));
  }

  /** The dual method can start only where no column improves the objective. So phase 1 sets such costs to 0. */
  *dualFirst(start: Tableau): TextbookSteps<LpOutcome> {
    const goal = start.modelGoal();
    const costs = goal.costs.map((cost) => (cost.sign === goal.sense ? ZERO : cost));
    if (costs.every((cost, column) => cost === goal.costs[column])) {
      return yield* this.phase("only", "dual", start.withGoal(goal));
    }
    const name = unusedName(start.program, "w");
    const first = yield* this.phase("feasibility", "dual", start.withGoal({ ...goal, name, costs }));
    return first.status === "optimal" ? yield* this.phase("objective", "primal", first.tableau.withGoal(goal)) : first;
  }

  private *phase(phase: "feasibility" | "objective" | "only", method: Method, tableau: Tableau) {
    yield { type: "phase", phase, method, tableau } as const;
    return yield* this.iterate(method, tableau, phase === "feasibility");
  }

  *iterate(method: Method, start: Tableau, feasibility = false): TextbookSteps<LpOutcome> {
    let { rule } = this;
    let tableau = start;
    /** The tableaux since the objective last moved, by basis. */
    const seen = new Map<string, Tableau>();
    for (;;) {
      const basis = tableau.basis.toSorted((a, b) => a - b).join();
      const first = seen.get(basis);
      if (first) {
        yield { type: "cycle", tableau, first, length: seen.size - [...seen.keys()].indexOf(basis) };
        [rule, this.cycled] = ["bland", true];
        seen.clear();
      }
      seen.set(basis, tableau);
      const step = method === "primal" ? primalChoice(tableau, rule) : dualChoice(tableau, rule);
      const spent = this.pivots >= MOST_PIVOTS || (this.clock.due() && this.clock.stopped);
      if (step?.type === "pivot" && spent) return { status: "stopped", tableau };
      yield step ?? { type: "optimum", tableau, method, feasibility };
      if (step === undefined) return { status: "optimal", tableau };
      if (step.type === "ray") return { status: "unbounded", tableau, ray: tableau.direction(step.column) };
      if (step.type === "dead-end") {
        return { status: "infeasible", tableau, contradiction: contradictionIn(tableau, tableau.lines[step.row]) };
      }
      const next = tableau.pivot(step.row, step.column);
      if (next.objective.value.compare(tableau.objective.value) !== 0) seen.clear();
      tableau = next;
      this.pivots++;
    }
  }
}

/** A column that improves the objective enters, and the line that it first drives to 0 leaves. */
function primalChoice(tableau: Tableau, rule: PivotRule): Choice {
  const improving = tableau.candidates.filter((column) => tableau.gain(column).sign > 0);
  if (improving.length === 0) return undefined;
  const column = improving[rule === "bland" ? 0 : placeOfLeast(improving.map((j) => tableau.gain(j).times(-1)))];
  const ratios = tableau.lines.map((line) => (line.at(column).sign > 0 ? line.value.over(line.at(column)) : undefined));
  const rows = inColumnOrder(tableau);
  const least = placeOfLeast(rows.map((row) => ratios[row]));
  if (least < 0) return { type: "ray", tableau, column };
  return { type: "pivot", method: "primal", tableau, rule, row: rows[least], column, ratios };
}

/** A line with a negative value leaves, and the column that raises it at the least loss for a unit enters. */
function dualChoice(tableau: Tableau, rule: PivotRule): Choice {
  const { lines, candidates } = tableau;
  const negative = inColumnOrder(tableau).filter((row) => lines[row].value.sign < 0);
  if (negative.length === 0) return undefined;
  const row = negative[rule === "bland" ? 0 : placeOfLeast(negative.map((index) => lines[index].value))];
  const ratios = tableau.columns.map((_, column) => {
    const entry = lines[row].at(column);
    return entry.sign < 0 && candidates.includes(column) ? tableau.gain(column).over(entry) : undefined;
  });
  const column = placeOfLeast(ratios);
  if (column < 0) return { type: "dead-end", tableau, row };
  return { type: "pivot", method: "dual", tableau, rule, row, column, ratios };
}

/** Ties go to the line whose basic column is the leftmost, as Bland's rule requires. */
function inColumnOrder({ basis }: Tableau): number[] {
  return [...basis.keys()].sort((a, b) => basis[a] - basis[b]);
}

/**
 * Farkas's lemma, read off a line with a negative value and no negative entry: the constraints that add up to it, and
 * the bounds that cancel the terms that are left.
 */
function contradictionIn(tableau: Tableau, line: Line): Contradiction {
  const { variables } = tableau.program;
  const used = [...tableau.multipliers(line)].filter(([, multiplier]) => multiplier.sign !== 0);
  const bounds = variables.flatMap(({ lower, upper }, variable): Contradiction => {
    const left = used.reduce((total, [{ terms }, multiplier]) => total.plus(terms[variable].times(multiplier)), ZERO);
    const limit = left.sign > 0 ? lower : upper;
    if (left.sign === 0 || limit === undefined) return [];
    return [[boundOn(variables, variable, left.sign > 0 ? "≥" : "≤", limit), left.times(-1)]];
  });
  return [...used, ...bounds];
}
