/** Rows of totals, which would count their sites twice. A row is one if it says so and some column adds up to it. */

const TOTAL_WORDS =
  "(?:grand |sub-? ?)?(?:totals?|totale|totaal|totalt|sum|summe|(?:ins)?gesamt|итого|всего|合計|合计|总计)";
const PLACES =
  "areas|borders|countries|crossings|districts|nationalities|ports|provinces|regions|sites|states|stations";
const TOTAL = new RegExp(
  `^(?:${TOTAL_WORDS}(?:[ ,:(*].*)?|.*[ (]${TOTAL_WORDS}[):*]?|world(?:wide)?|global|overall|all(?: (?:${PLACES})\\b.*)?)$`,
  "i",
);
const COMPASS = "(?:north|south|east|west)(?:ern)?|central|middle|latin|sub-saharan|and|the|&";
const CONTINENTS = "africa|americas?|asia|europe|oceania|pacific|caribbean|middle east|baltics";
/** The groups that the World Bank, the UN and Eurostat list among their countries. */
const GROUPS = [
  `(?!south africa$)(?:(?:${COMPASS})[ -]*)*(?:${CONTINENTS})(?:[ ,-]+(?:${COMPASS}|${CONTINENTS}))*(?: \\(.*)?`,
  "(?:high|low|lower|upper|middle)\\b.*income(?: countries)?|.*(?:small states|demographic dividend)",
  "(?:arab world|european union|euro area|oecd|ida|ibrd|fragile and conflict|heavily indebted|least developed)\\b.*",
  "(?:.*,)?E[UA][ -]?(?:1[25-9]|2[0-8])(?:_\\d{4})?",
];
const GROUP = new RegExp(`^(?:${GROUPS.join("|")})$`, "i");
const LONGEST_GROUP = 80;
/** Published figures are rounded one by one, so they add up only nearly. */
const ROUNDING = 5e-3;
/** A spreadsheet's own sums are off only by floating point. */
const EXACT = 1e-12;

export function saysTotal(cell: string): boolean {
  return TOTAL.test(cell);
}

export function namesGroupOfCountries(cell: string): boolean {
  return cell.length <= LONGEST_GROUP && GROUP.test(cell);
}

/**
 * Those of the `labelled` rows, in order, that hold the sum of all the unlabelled ones, or of those between them and the
 * next labelled row above or below. NaN counts as 0.
 */
export function rowsThatAddUp(labelled: readonly number[], columns: readonly Float64Array[]): number[] {
  const adding = new Set<number>();
  for (const values of columns) {
    const blocks = [-1, ...labelled].map((after, k) =>
      values.subarray(after + 1, labelled[k]).reduce((sum, value) => sum + (value || 0), 0),
    );
    const all = blocks.reduce((sum, block) => sum + block, 0);
    labelled.forEach((row, k) => {
      if ([all, blocks[k], blocks[k + 1]].some((sum) => isNearly(values[row], sum))) adding.add(row);
    });
  }
  return labelled.filter((row) => adding.has(row));
}

/**
 * A pivot table's subtotals bear only their group's name. They are known by this: the whole column falls into two or more
 * groups, each headed (or each ended) by its exact sum. Rows with no size do not count.
 */
export function unlabelledSubtotals(sizes: Float64Array): number[] {
  const rows = [...sizes.keys()].filter((row) => sizes[row] > 0);
  for (const order of [rows, rows.toReversed()]) {
    const heads: number[] = [];
    let rest = 0;
    for (const row of order) {
      if (rest === 0) {
        heads.push(row);
        rest = sizes[row];
      } else rest = Math.abs(rest - sizes[row]) <= EXACT * sizes[heads[heads.length - 1]] ? 0 : rest - sizes[row];
      if (rest < 0) break;
    }
    // Groups of one are mere pairs of equal rows.
    if (rest === 0 && heads.length > 1 && rows.length >= 3 * heads.length) return heads;
  }
  return [];
}

export function isNearly(value: number, sum: number): boolean {
  return sum > 0 && Math.abs(sum - value) <= ROUNDING * sum;
}
