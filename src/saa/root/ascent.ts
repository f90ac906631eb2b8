/**
 * Prices for thousands of rules or resources without a simplex, by dual ascent.
 *
 * With every other price fixed, the Lagrangian bound is a concave, piecewise linear function of one rule's price. It
 * bends where a member's reduced cost passes zero, and is highest where the members that pay just meet the rule's
 * limit. So a weighted median of the members is the best price, and rules that share no site do not disturb each other.
 *
 * Resources are priced by sorting. The best goes to the site whose level pays most, and so on down, and each grade's
 * price is the next one's plus what the site between them would give for the difference in viability.
 *
 * Invariant: each price has a sign that its limits allow, so the screen's bound stays true.
 */
import { INTEGRALITY } from "../../base/tolerances.js";
import type { Resources, SampledProblem } from "../model/problem.js";
import { totalSupply } from "../model/resources.js";
import { smallestFirst } from "./passes.js";

/** The rules that list their sites, end to end. A pass over thousands of them then reads its memory in order. */
export class RuleAscent {
  /** By rule: its row in the problem, where its members start, and the limits less what their lower bounds give. */
  private readonly row: Int32Array;
  private readonly start: Int32Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** By member: its site, its weight, and how far it moves the total by going from its lower bound to its upper. */
  private readonly site: Int32Array;
  private readonly weight: Float64Array;
  private readonly span: Float64Array;
  private readonly bends: Bends;

  constructor(private readonly problem: Pick<SampledProblem, "rows" | "lower" | "upper">) {
    const { rows, lower, upper } = problem;
    let [ruleCount, memberCount, longest] = [0, 0, 0];
    for (const { columns } of rows) {
      if (typeof columns === "number") continue;
      ruleCount++;
      memberCount += columns.length;
      longest = Math.max(longest, columns.length);
    }
    this.row = new Int32Array(ruleCount);
    this.start = new Int32Array(ruleCount + 1);
    this.least = new Float64Array(ruleCount);
    this.most = new Float64Array(ruleCount);
    this.site = new Int32Array(memberCount);
    this.weight = new Float64Array(memberCount);
    this.span = new Float64Array(memberCount);
    this.bends = new Bends(longest);
    for (let row = 0, rule = 0, at = 0; row < rows.length; row++) {
      const { columns, weights } = rows[row];
      if (typeof columns === "number") continue;
      let forced = 0;
      for (let k = 0; k < columns.length; k++, at++) {
        const site = columns[k];
        this.site[at] = site;
        this.weight[at] = weights[k];
        this.span[at] = weights[k] * (upper[site] - lower[site]);
        forced += weights[k] * lower[site];
      }
      this.row[rule] = row;
      this.least[rule] = rows[row].lower - forced;
      this.most[rule] = rows[row].upper - forced;
      this.start[++rule] = at;
    }
  }

  /**
   * One pass. It changes `prices`, which go by row, and the `reduced` costs with them. If `units` holds what each site
   * wants at the reduced costs given, it is kept so, and tied sites get just enough to meet their rule.
   */
  price(prices: Float64Array | number[], reduced: Float64Array, units?: Float64Array): void {
    const { row, start, least, most, site, weight, span } = this;
    for (let rule = 0; rule < row.length; rule++) {
      const before = prices[row[rule]];
      let activity = 0;
      for (let at = start[rule]; at < start[rule + 1]; at++) {
        reduced[site[at]] += before * weight[at];
        activity += +(reduced[site[at]] < 0) * span[at];
      }
      const miss = activity < least[rule] ? least[rule] - activity : Math.min(0, most[rule] - activity);
      prices[row[rule]] = miss === 0 ? 0 : this.mend(rule, miss, reduced, units);
    }
  }

  /** Where cutting the `wanted` units down to `units` has broken a rule, gives its sites theirs back, at some `viability`. */
  restore(wanted: Float64Array, units: Float64Array, levels: Float64Array, viability: number): void {
    const { start, least, most, site, weight } = this;
    const { lower } = this.problem;
    for (let rule = 0; rule < least.length; rule++) {
      let activity = 0;
      for (let at = start[rule]; at < start[rule + 1]; at++)
        activity += weight[at] * (units[site[at]] - lower[site[at]]);
      if (activity + INTEGRALITY >= least[rule] && activity - INTEGRALITY <= most[rule]) continue;
      for (let at = start[rule]; at < start[rule + 1]; at++) {
        levels[site[at]] += viability * (wanted[site[at]] - units[site[at]]);
        units[site[at]] = wanted[site[at]];
      }
    }
  }

  /** The price that moves a rule's total by `miss`. */
  private mend(rule: number, miss: number, reduced: Float64Array, units: Float64Array | undefined): number {
    const { site, weight, span, bends } = this;
    const { lower, upper } = this.problem;
    const first = this.start[rule];
    const end = this.start[rule + 1];
    const sign = Math.sign(miss);
    bends.count = 0;
    for (let at = first; at < end; at++) {
      const bend = Math.abs(reduced[site[at]] / weight[at]);
      // The price can switch on a site that helps the rule, or switch off one that hurts it.
      if (sign * weight[at] > 0 === reduced[site[at]] >= 0 && bend < Infinity)
        bends.add(at - first, bend, Math.abs(span[at]));
    }
    const price = sign * bends.cross(sign * miss);
    for (let k = 0; units && k < Math.min(bends.passed + 1, bends.count); k++) {
      const at = first + bends.members[k];
      const own = site[at];
      const moved = k < bends.passed ? upper[own] - lower[own] : bends.short / Math.abs(weight[at]);
      units[own] = reduced[own] < 0 ? upper[own] - moved : lower[own] + moved;
    }
    for (let at = first; at < end; at++) reduced[site[at]] -= price * weight[at];
    return price;
  }
}

/** The prices at which one rule's members switch, and how far each then moves the rule's total. */
class Bends {
  count = 0;
  /** After `cross`, the first `passed` of them have switched, and the next has `short` left to make up. */
  readonly members: Int32Array;
  passed = 0;
  short = 0;
  /** By member. */
  private readonly price: Float64Array;
  private readonly span: Float64Array;

  constructor(most: number) {
    this.members = new Int32Array(most);
    this.price = new Float64Array(most);
    this.span = new Float64Array(most);
  }

  add(member: number, price: number, span: number): void {
    this.members[this.count++] = member;
    this.price[member] = price;
    this.span[member] = span;
  }

  /** The price at which the spans add up to `wanted`: a weighted median, found by partitioning (Balas and Zemel, 1980). */
  cross(wanted: number): number {
    const { members, price, span, count } = this;
    let short = wanted;
    let reached = 0;
    let first = 0;
    for (let end = count; first < end; ) {
      const pivot = price[members[(first + end) >> 1]];
      let below = first;
      let above = end;
      let moved = 0;
      let highest = reached;
      for (let at = first; at < above; ) {
        const member = members[at];
        if (price[member] < pivot) {
          moved += span[member];
          highest = Math.max(highest, price[member]);
          members[at++] = members[below];
          members[below++] = member;
        } else if (price[member] > pivot) {
          members[at] = members[--above];
          members[above] = member;
        } else at++;
      }
      if (moved > short) {
        end = below;
        continue;
      }
      short -= moved;
      reached = highest;
      for (first = below; first < above && span[members[first]] <= short; first++) {
        short -= span[members[first]];
        reached = pivot;
      }
      if (first < above) break;
    }
    this.passed = first;
    this.short = short;
    if (first === count) return reached;
    // On a level stretch the middle is best: it leaves no member undecided.
    return short === 0 ? (reached + price[members[first]]) / 2 : price[members[first]];
  }
}

/**
 * Cuts the `units` that these `sites` want down to the supply, in order of `reduced`, their reduced costs for a resource
 * of some `viability`. Returns the weakest grade's price: what the first site left wanting would give for it.
 */
export function priceSupply(
  { resources, lower }: SampledProblem,
  sites: Int32Array,
  perLevel: Float64Array,
  reduced: Float64Array,
  viability: number,
  units: Float64Array,
): number {
  const [worth, wanted] = [new Float64Array(sites.length), new Float64Array(sites.length)];
  for (let k = 0; k < sites.length; k++) {
    worth[k] = lower[sites[k]] > 0 ? -Number.MAX_VALUE : reduced[sites[k]];
    wanted[k] = units[sites[k]];
    units[sites[k]] = 0;
  }
  const weakest = resources?.grades.at(-1)?.viability ?? 1;
  let left = totalSupply(resources);
  for (const k of smallestFirst(worth)) {
    units[sites[k]] = Math.min(left, wanted[k]);
    left -= wanted[k];
    if (left < 0) return reduced[sites[k]] + (weakest - viability) * perLevel[sites[k]];
  }
  return 0;
}

/**
 * Gives the better grades to the `units` at these `sites` with the lower `perLevel`, and the weakest to all the rest,
 * however many. Sets `levels` to each site's sum of viabilities, and returns by how much each grade's price differs from
 * the weakest's. A unit is taken back if `pays` says that it is not worth the viability that it would get.
 */
export function priceGrades(
  { grades, placeAll }: Resources,
  sites: Int32Array,
  perLevel: Float64Array,
  pays: (site: number, viability: number) => boolean,
  units: Float64Array,
  levels: Float64Array,
): number[] {
  const last = grades.length - 1;
  const weakest = grades[last].viability;
  const keys = new Float64Array(sites.length);
  for (let k = 0; k < sites.length; k++) {
    // Where a level costs more than it earns, a better grade would only do harm.
    keys[k] = units[sites[k]] > 0 && (placeAll || perLevel[sites[k]] < 0) ? perLevel[sites[k]] : Infinity;
  }
  const prices = grades.map(() => 0);
  const graded = new Float64Array(sites.length);
  levels.fill(0);
  let grade = 0;
  let left = grades[0].count;
  for (const k of smallestFirst(keys)) {
    const site = sites[k];
    for (let wanted = units[site]; wanted > 0 && grade < last && pays(site, grades[grade].viability); ) {
      const taken = Math.min(wanted, left);
      levels[site] += taken * (grades[grade].viability - weakest);
      graded[k] += taken;
      wanted -= taken;
      left -= taken;
      if (wanted === 0) break;
      prices[grade] = (grades[grade].viability - grades[grade + 1].viability) * perLevel[site];
      left = grades[++grade].count;
    }
    if (grade === last) break;
  }
  for (let k = 0; k < sites.length; k++) {
    const site = sites[k];
    if (units[site] > graded[k] && !pays(site, weakest)) units[site] = graded[k];
    levels[site] += weakest * units[site];
  }
  for (grade = last - 1; grade >= 0; grade--) prices[grade] += prices[grade + 1];
  return prices;
}
