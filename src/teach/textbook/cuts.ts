/** Two kinds of cutting plane: inequalities that every integer solution meets, and the tableau's vertex does not. */
import { commonDivisor, dot, Fraction, ONE, sum, ZERO } from "./fraction.js";
import type { Constraint } from "./program.js";
import type { Cut } from "./steps.js";
import type { Tableau } from "./tableau.js";

/**
 * Take a line x + Σ aⱼ yⱼ = b, where x is an integer and b has the fractional part f > 0. If every y is an integer too,
 * Σ frac(aⱼ) yⱼ differs from f by an integer and is not negative, so it is at least f (Gomory, 1958). At the vertex every
 * y is 0, which breaks that. If some y is continuous, the mixed-integer form of the cut (Gomory, 1960) takes its place.
 */
export function gomoryCut(tableau: Tableau, name: string): Cut | undefined {
  const { columns, lines, basis, candidates, program } = tableau;
  const partOf = (row: number) => lines[row].value.fractionalPart();
  const sources = [...basis.keys()]
    .filter((row) => columns[basis[row]].variable !== undefined && columns[basis[row]].integral && partOf(row).sign > 0)
    .sort((a, b) => partOf(b).compare(partOf(a)));
  for (const row of sources) {
    const least = partOf(row);
    const mixed = candidates.some((column) => !columns[column].integral && lines[row].at(column).sign !== 0);
    const odds = least.over(ONE.minus(least));
    const entries = columns.map(({ integral }, column) => {
      if (!candidates.includes(column)) return ZERO;
      const entry = lines[row].at(column);
      if (!integral) return entry.sign > 0 ? entry : entry.abs().times(odds);
      const part = entry.fractionalPart();
      return mixed && part.compare(least) > 0 ? ONE.minus(part).times(odds) : part;
    });
    const used = candidates.filter((column) => entries[column].sign !== 0);
    const meanings = used.flatMap((column) => tableau.meaningOf(column) ?? []);
    // A free variable that rests at 0 can move either way, so this line gives no cut in the model's variables.
    if (meanings.length < used.length) continue;
    const weights = used.map((column) => entries[column]);
    const terms = program.variables.map((_, j) => sum(meanings.map(({ terms }, k) => terms[j].times(weights[k]))));
    const limit = least.minus(sum(meanings.map(({ constant }, k) => constant.times(weights[k]))));
    return { family: "gomory", constraint: tidy(name, terms, limit), row, entries, least, mixed };
  }
  return undefined;
}

/** Σ terms ≥ limit in the least integers, and turned round if most of its terms are negative. */
function tidy(name: string, terms: readonly Fraction[], limit: Fraction): Constraint {
  const turned = terms.reduce((balance, { sign }) => balance + sign, 0) <= 0;
  const divisor = commonDivisor([...terms, limit]).times(turned ? -1 : 1);
  return {
    name,
    terms: terms.map((term) => term.over(divisor)),
    sense: turned ? "≤" : "≥",
    limit: limit.over(divisor),
  };
}

/**
 * A row over 0-1 variables is a knapsack, once each variable with a negative weight is replaced by 1 minus itself. A cover
 * is a set of k items that do not fit together, so at most k − 1 of them are taken. That stays true when the set is
 * extended by every item as heavy as its heaviest. The items that the vertex takes most fully are tried first.
 */
export function coverCut({ program, point }: Tableau, name: string): Cut | undefined {
  const binary = program.variables.map(({ integer, lower, upper }) => {
    return integer && lower?.sign === 0 && upper?.compare(ONE) === 0;
  });
  for (const knapsack of program.constraints) {
    if (knapsack.terms.some(({ sign }, variable) => sign !== 0 && !binary[variable])) continue;
    for (const side of { "≤": [1], "≥": [-1], "=": [1, -1] }[knapsack.sense]) {
      const items = knapsack.terms.flatMap((term, variable) => {
        const sign = side * term.sign;
        const taken = sign > 0 ? point[variable] : ONE.minus(point[variable]);
        return sign === 0 ? [] : { variable, sign, weight: term.abs(), taken };
      });
      const weigh = (some: typeof items) => sum(some.map(({ weight }) => weight));
      const capacity = knapsack.limit.times(side).plus(weigh(items.filter(({ sign }) => sign < 0)));
      const overflows = (some: typeof items) => weigh(some).compare(capacity) > 0;
      if (!overflows(items)) continue;
      // All the items are a cover. Dropping those least taken, while the rest still overflow, makes it minimal.
      let cover = items;
      for (const item of items.toSorted((a, b) => a.taken.compare(b.taken) || a.weight.compare(b.weight))) {
        const rest = cover.filter((other) => other !== item);
        if (overflows(rest)) cover = rest;
      }
      const extension = items.filter(
        (item) => !cover.includes(item) && cover.every(({ weight }) => item.weight.compare(weight) >= 0),
      );
      const members = [...cover, ...extension];
      const terms = point.map((_, j) => ONE.times(members.find(({ variable }) => variable === j)?.sign ?? 0));
      const limit = Fraction.of(cover.length - 1 - members.filter(({ sign }) => sign < 0).length);
      if (dot(terms, point).compare(limit) <= 0) continue;
      return {
        family: "cover",
        constraint: tidy(
          name,
          terms.map((term) => term.times(-1)),
          limit.times(-1),
        ),
        knapsack,
        cover: cover.map(({ variable, sign }) => [variable, Number(sign > 0)]),
        extension: extension.map(({ variable }) => variable),
      };
    }
  }
  return undefined;
}
