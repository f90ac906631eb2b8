/**
 * What an optimal tableau says about nearby models.
 *
 * Its objective line is the objective plus multiples of the constraints, and those multiples are the shadow prices. A
 * change δ in a limit adds δ times a known number to each line's value, and a change in a cost does the same to each entry
 * of the objective line. The basis stays optimal while none of these changes sign, which gives the ranges.
 */
import { dot, type Fraction, sum, ZERO } from "./fraction.js";
import { type Constraint, unitVector } from "./program.js";
import type { Tableau } from "./tableau.js";

/** Undefined is no end. */
export type Interval = readonly [least: Fraction | undefined, most: Fraction | undefined];

interface RowReport {
  readonly total: Fraction;
  /** Of a row with two limits, the one that binds, or else the nearer. A row with none has no range either. */
  readonly constraint: Constraint | undefined;
  readonly price: Fraction;
  readonly range: Interval;
}

interface VariableReport {
  readonly reducedCost: Fraction;
  readonly range: Interval;
}

/** The values of `centre + δ` for which every `level + δ × rate` stays at least 0. */
function rangeAround(centre: Fraction, conditions: readonly (readonly [level: Fraction, rate: Fraction])[]): Interval {
  const ends = (side: number) =>
    conditions
      .filter(([, rate]) => rate.sign === side)
      .map(([level, rate]) => centre.minus(level.over(rate)))
      .sort((a, b) => a.compare(b));
  return [ends(1).at(-1), ends(-1).at(0)];
}

export function sensitivityOf(tableau: Tableau): { rows: RowReport[]; variables: VariableReport[] } {
  const { program, point, columns, basis, lines, candidates } = tableau;
  const prices = tableau.multipliers(tableau.objective);
  const shares = lines.map((line) => tableau.multipliers(line));
  const totalOf = (multipliers: ReadonlyMap<Constraint, Fraction>, group: readonly Constraint[]) =>
    sum(group.map((constraint) => multipliers.get(constraint) ?? ZERO));

  const rows = program.rowNames.map((_, row): RowReport => {
    const own = program.constraints.filter((constraint) => constraint.row === row);
    if (own.length === 0) return { total: ZERO, constraint: undefined, price: ZERO, range: [undefined, undefined] };
    const total = dot(own[0].terms, point);
    const [constraint] = own.sort((a, b) => a.limit.minus(total).abs().compare(b.limit.minus(total).abs()));
    // The dual method holds an equation as two inequalities, which move together.
    const group = [...prices.keys()].filter((held) => held.row === row && held.limit === constraint.limit);
    const conditions = lines.flatMap(({ value }, index) => {
      const { kind } = columns[basis[index]];
      const rate = totalOf(shares[index], group);
      // A free variable may pass through 0, and a redundant constraint's artificial may not move at all.
      const rates = kind === "part" ? [] : kind === "artificial" ? [rate, rate.times(-1)] : [rate];
      return rates.map((one) => [value, one] as const);
    });
    return { total, constraint, price: totalOf(prices, group), range: rangeAround(constraint.limit, conditions) };
  });

  const variables = program.cost.map((cost, variable): VariableReport => {
    const priced = sum(rows.map(({ constraint, price }) => price.times(constraint?.terms[variable] ?? ZERO)));
    const alone = tableau.withGoal(tableau.modelGoal(unitVector(point.length, variable)));
    const conditions = candidates.map(
      (column) => [tableau.gain(column).times(-1), alone.gain(column).times(-1)] as const,
    );
    return { reducedCost: cost.minus(priced), range: rangeAround(cost, conditions) };
  });
  return { rows, variables };
}
