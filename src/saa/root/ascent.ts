/**
 * Prices for thousands of rules or resources without a simplex, by dual ascent.
 *
 * With every other price fixed, the Lagrangian bound is a concave, piecewise linear function of one rule's price. It
 * bends where a member's reduced cost passes zero, and is highest where the members that pay just meet the rule's
 * limit. So sorting the members finds the best price, and rules that share no site do not disturb each other.
 *
 * Resources are priced by sorting too. The best goes to the site whose level pays most, and so on down, and each grade's
 * price is the next one's plus what the site between them would give for the difference in viability.
 *
 * Invariant: each price has a sign that its limits allow, so the screen's bound stays true.
 */
import type { SampledProblem } from "../model/problem.js";
import { averageViability, totalSupply } from "../model/resources.js";
import { smallestFirst } from "./passes.js";

/** Most rules are settled by their first few members, which are picked one by one. Only then are the rest sorted. */
const FEW_PICKS = 4;

/**
 * One pass over the rules that list their sites. It changes `prices`, and the `reduced` costs with them. A site that a
 * rule leaves undecided, with a reduced cost of zero, gets in `between` the units that would just meet that rule.
 */
export function priceRules(
  { rows, lower, upper }: SampledProblem,
  prices: number[],
  reduced: Float64Array,
  between?: Map<number, number>,
): void {
  let bends = new Float64Array(0);
  const members: number[] = [];
  const byBend = (a: number, b: number) => bends[a] - bends[b];
  for (let row = 0; row < rows.length; row++) {
    const { columns, weights, lower: least, upper: most } = rows[row];
    if (typeof columns === "number") continue;
    let activity = 0;
    for (let k = 0; k < columns.length; k++) {
      reduced[columns[k]] += prices[row] * weights[k];
      activity += weights[k] * (reduced[columns[k]] < 0 ? upper : lower)[columns[k]];
    }
    prices[row] = 0;
    if (activity >= least && activity <= most) continue;
    const sign = activity < least ? 1 : -1;
    if (bends.length < columns.length) bends = new Float64Array(2 * columns.length);
    members.length = 0;
    for (let k = 0; k < columns.length; k++) {
      bends[k] = Math.abs(reduced[columns[k]] / weights[k]);
      // The price can switch on a site that helps the rule, or switch off one that hurts it.
      const [helps, isOff] = [sign * weights[k] > 0, reduced[columns[k]] >= 0];
      if (helps === isOff && bends[k] < Infinity) members.push(k);
    }
    let short = sign > 0 ? least - activity : activity - most;
    let price = 0;
    for (let at = 0; at < members.length; at++) {
      if (at < FEW_PICKS) pickLeast(members, at, bends);
      else if (at === FEW_PICKS) members.sort(byBend);
      const k = members[at];
      const site = columns[k];
      // On a level stretch the middle is best: it leaves no member undecided.
      price = short === 0 ? (price + bends[k]) / 2 : bends[k];
      const units = short / Math.abs(weights[k]);
      short -= Math.abs(weights[k]) * (upper[site] - lower[site]);
      if (short >= 0) continue;
      between?.set(site, reduced[site] < 0 ? upper[site] - units : lower[site] + units);
      break;
    }
    prices[row] = sign * price;
    for (let k = 0; k < columns.length; k++) reduced[columns[k]] -= prices[row] * weights[k];
  }
}

/** Brings to place `at` the member with the least key from there on, and keeps the order of the others. */
function pickLeast(members: number[], at: number, keys: Float64Array): void {
  let least = at;
  for (let k = at + 1; k < members.length; k++) if (keys[members[k]] < keys[members[least]]) least = k;
  const picked = members[least];
  for (let k = least; k > at; k--) members[k] = members[k - 1];
  members[at] = picked;
}

/**
 * Returns each grade's price. Sites get resources in order of `reduced`, their reduced cost for one of average viability,
 * and the better grades go to those with the lower `perLevel`. On entry `units` holds what each site wants. On return it
 * holds what each gets, and `levels` the sum of their viabilities.
 */
export function priceGrades(
  { resources, lower }: SampledProblem,
  perLevel: Float64Array,
  reduced: Float64Array,
  units: Float64Array,
  levels: Float64Array,
): number[] {
  const { grades = [], placeAll = false } = resources ?? {};
  const supply = totalSupply(resources);
  const worth = reduced.map((own, site) => (lower[site] > 0 ? -Number.MAX_VALUE : units[site] > 0 ? own : Infinity));
  const places: number[] = [];
  let next: number | undefined;
  for (const site of smallestFirst(worth)) {
    const wanted = Math.ceil(units[site]);
    if (places.length + wanted > supply) next = site;
    for (let unit = 0; unit < wanted && places.length < supply; unit++) places.push(site);
    if (next !== undefined) break;
  }
  places.sort((a, b) => perLevel[a] - perLevel[b]);
  units.fill(0);
  levels.fill(0);
  const prices = grades.map(() => 0);
  const last = grades.length - 1;
  if (next !== undefined && last >= 0)
    prices[last] = reduced[next] + (grades[last].viability - averageViability(resources)) * perLevel[next];
  for (let grade = last, end = supply; grade >= 0; end -= grades[grade--].count) {
    const { viability, count } = grades[grade];
    for (const site of places.slice(end - count, end)) {
      units[site]++;
      levels[site] += viability;
    }
    if (grade < last)
      prices[grade] =
        prices[grade + 1] +
        (end < places.length ? (viability - grades[grade + 1].viability) * perLevel[places[end]] : 0);
  }
  return placeAll ? prices : prices.map((price) => Math.min(0, price));
}
