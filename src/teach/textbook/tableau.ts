/**
 * A simplex tableau: equations over columns that must all be at least 0, and the objective as one more equation,
 * z − Σ cost × column = constant.
 *
 * Invariant: each line has a basic column, with 1 in that line and 0 in every other, the objective's included. With the
 * nonbasic columns at 0, each basic one equals its line's value and z equals the objective line's. Row operations keep
 * the set of solutions the same, so every tableau states the same model from another vertex.
 *
 * A tableau never changes: a pivot makes a new one, and a node of the search shares lines with its parent.
 */
import { dot, type Fraction, ONE, sum, ZERO } from "./fraction.js";
import { Line } from "./line.js";
import { type Constraint, originOf, type Program, unitVector } from "./program.js";

export interface Column {
  readonly name: string;
  /** A `part` is one of the two of a free variable. A `retired` slack has lost its line. */
  readonly kind: "variable" | "part" | "slack" | "artificial" | "retired";
  /** Whether it is an integer at every solution of the model. */
  readonly integral: boolean;
  /** For a variable or a part: a rise of 1 moves that variable of the model by `sign`. */
  readonly variable?: number;
  readonly sign: number;
  /** For a slack or an artificial: its constraint's equation, as the model writes it, holds `sign` times this column. */
  readonly constraint?: Constraint;
}

/** Σ costs[j] × column j + constant. `sense` is 1 to maximise and −1 to minimise. */
export interface Goal {
  readonly name: string;
  readonly sense: number;
  readonly costs: readonly Fraction[];
  readonly constant: Fraction;
}

export class Tableau {
  private constructor(
    readonly program: Program,
    readonly columns: readonly Column[],
    readonly lines: readonly Line[],
    /** Each line's basic column. */
    readonly basis: readonly number[],
    readonly goal: Goal,
    readonly objective: Line,
  ) {}

  /**
   * The slack form, with no objective yet. With `artificials`, every value is at least 0, and a line whose slack cannot
   * start in the basis gets an artificial column instead. Without, an equation is two inequalities, and the slacks are
   * the basis whatever their values.
   */
  static start(program: Program, artificials: boolean): Tableau {
    const columns = program.variables.flatMap(({ name, integer, lower, upper }, variable): Column[] => {
      const column = (suffix: string, kind: Column["kind"], sign: number) => {
        return { name: suffix ? unusedName(program, name + suffix) : name, kind, integral: integer, variable, sign };
      };
      if (lower) return [column(lower.sign === 0 ? "" : "'", "variable", 1)];
      return upper ? [column("'", "variable", -1)] : [column("⁺", "part", 1), column("⁻", "part", -1)];
    });
    const constraints = program.constraints.flatMap((constraint): Constraint[] =>
      constraint.sense === "=" && !artificials
        ? (["≥", "≤"] as const).map((sense) => ({ ...constraint, sense }))
        : [constraint],
    );
    const slacks = constraints.map((constraint, index) =>
      constraint.sense === "=" ? -1 : columns.push(slackOf(program, constraint, index + 1)) - 1,
    );
    const basis = constraints.map((constraint, index) => {
      const { sign } = shiftedLimit(program, constraint);
      if (slacks[index] >= 0 && (!artificials || sign * columns[slacks[index]].sign >= 0)) return slacks[index];
      const name = unusedName(program, `a${index + 1}`);
      return columns.push({ name, kind: "artificial", integral: false, sign: sign || 1, constraint }) - 1;
    });
    const lines = constraints.map((constraint, index) => equationOf(program, columns, constraint, basis[index]));
    const goal = { name: unusedName(program, "z"), sense: program.sense, costs: [], constant: ZERO };
    return new Tableau(program, columns, lines, basis, goal, Line.of([], ZERO));
  }

  /** The model's own objective, or another in its variables. */
  modelGoal(cost = this.program.cost): Goal {
    const { program } = this;
    return {
      name: unusedName(program, "z"),
      sense: program.sense,
      costs: this.columns.map(({ variable, sign }) => (variable === undefined ? ZERO : cost[variable].times(sign))),
      constant: program.constant.plus(dot(cost, program.variables.map(originOf))),
    };
  }

  withGoal(goal: Goal): Tableau {
    const negated = goal.costs.map((cost) => cost.times(-1));
    const objective = this.inNonbasics(Line.of(negated, goal.constant));
    return new Tableau(this.program, this.columns, this.lines, this.basis, goal, objective);
  }

  /** Adds an inequality, whose slack joins the basis. The objective line stays as it is. */
  withConstraint(constraint: Constraint): Tableau {
    const { program } = this;
    const number = 1 + new Set(this.columns.flatMap((column) => column.constraint ?? [])).size;
    const columns = [...this.columns, slackOf(program, constraint, number)];
    const slack = this.columns.length;
    const line = this.inNonbasics(equationOf(program, columns, constraint, slack));
    return new Tableau(program, columns, [...this.lines, line], [...this.basis, slack], this.goal, this.objective);
  }

  /** Drops a constraint whose slack is basic. */
  without(constraint: Constraint): Tableau {
    const slack = this.columns.findIndex((column) => column.constraint === constraint);
    const row = this.basis.indexOf(slack);
    if (row < 0) return this;
    const columns = this.columns.with(slack, { ...this.columns[slack], kind: "retired" });
    const [lines, basis] = [this.lines.toSpliced(row, 1), this.basis.toSpliced(row, 1)];
    return new Tableau(this.program, columns, lines, basis, this.goal, this.objective);
  }

  /** Divides a line by its entry in `column`, and clears that column from every other line. */
  pivot(row: number, column: number): Tableau {
    const pivotLine = this.lines[row].times(ONE.over(this.lines[row].at(column)));
    const lines = this.lines.map((line, index) => (index === row ? pivotLine : line.eliminate(column, pivotLine)));
    const objective = this.objective.eliminate(column, pivotLine);
    return new Tableau(this.program, this.columns, lines, this.basis.with(row, column), this.goal, objective);
  }

  /** The nonbasic columns that may enter. An artificial that has left is never wanted back. */
  get candidates(): number[] {
    const usable = ({ kind }: Column) => kind !== "artificial" && kind !== "retired";
    return [...this.columns.keys()].filter((column) => usable(this.columns[column]) && !this.basis.includes(column));
  }

  /** How much the objective improves as a column rises by 1. */
  gain(column: number): Fraction {
    return this.objective.at(column).times(-this.goal.sense);
  }

  /** The model's variables at this tableau's vertex. */
  get point(): Fraction[] {
    const moves = this.inVariables(this.basis.map((column, row) => [column, this.lines[row].value]));
    return moves.map((move, variable) => move.plus(originOf(this.program.variables[variable])));
  }

  /** How the model's variables move as a nonbasic column rises by 1. */
  direction(column: number): Fraction[] {
    const basics = this.basis.map((basic, row) => [basic, this.lines[row].at(column).times(-1)] as const);
    return this.inVariables([[column, ONE], ...basics]);
  }

  /**
   * Every line is a sum of multiples of the constraints. A slack or an artificial stood in one constraint alone, so its
   * entry in the line tells that constraint's multiplier.
   */
  multipliers(line: Line): Map<Constraint, Fraction> {
    const multipliers = new Map<Constraint, Fraction>();
    for (const [column, { constraint, sign }] of this.columns.entries()) {
      if (constraint && !multipliers.has(constraint)) multipliers.set(constraint, line.at(column).times(sign));
    }
    return multipliers;
  }

  /** A column as terms in the model's variables, plus a constant. A part or an artificial has no such form. */
  meaningOf(column: number): { terms: Fraction[]; constant: Fraction } | undefined {
    const { kind, variable, sign, constraint } = this.columns[column];
    if (kind === "slack" && constraint) {
      return { terms: constraint.terms.map((term) => term.times(-sign)), constant: constraint.limit.times(sign) };
    }
    if (kind !== "variable" || variable === undefined) return undefined;
    const { variables } = this.program;
    const terms = unitVector(variables.length, variable).map((term) => term.times(sign));
    return { terms, constant: originOf(variables[variable]).times(-sign) };
  }

  private inNonbasics(line: Line): Line {
    return this.basis.reduce((reduced, column, row) => reduced.eliminate(column, this.lines[row]), line);
  }

  private inVariables(moves: readonly (readonly [column: number, move: Fraction])[]): Fraction[] {
    return this.program.variables.map((_, variable) => {
      const own = moves.filter(([column]) => this.columns[column].variable === variable);
      return sum(own.map(([column, move]) => move.times(this.columns[column].sign)));
    });
  }
}

/** Primes are added to a name until it is none of the model's own. */
export function unusedName(program: Program, name: string): string {
  return program.variables.some((variable) => variable.name === name) ? unusedName(program, `${name}'`) : name;
}

function shiftedLimit({ variables }: Program, { terms, limit }: Constraint): Fraction {
  return limit.minus(dot(terms, variables.map(originOf)));
}

function slackOf(program: Program, constraint: Constraint, number: number): Column {
  const { terms, limit, sense } = constraint;
  const integral = terms.every((term, j) => term.sign === 0 || (term.isIntegral && program.variables[j].integer));
  const name = unusedName(program, `s${number}`);
  return { name, kind: "slack", integral: integral && limit.isIntegral, sign: sense === "≤" ? 1 : -1, constraint };
}

/** A constraint over the columns, with the sign that gives the column `basic` the entry 1. */
function equationOf(program: Program, columns: readonly Column[], constraint: Constraint, basic: number): Line {
  const entries = columns.map((column) => {
    if (column.variable !== undefined) return constraint.terms[column.variable].times(column.sign);
    return ONE.times(column.constraint === constraint ? column.sign : 0);
  });
  return Line.of(entries, shiftedLimit(program, constraint)).times(entries[basic]);
}
