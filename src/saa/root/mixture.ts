/**
 * Whole units from the mixture of plans that decomposition ends with. The mixture meets every row, which no one plan
 * need do: prices that are a hair out, or tied sites, leave each plan some percent from the limits.
 *
 * Sites that small rules link form a cluster, and each cluster follows one plan, so those rules stay met. The clusters
 * choose in turn. Let d be how far the wide rows' totals so far have drifted from the mixture's. The plans' steps from
 * there average to zero, so one of them points back against d, and taking the best keeps d to the size of a few clusters.
 * A large rule is one more wide row. Differing resources are dealt out last, since the plans share one supply.
 *
 * Invariant: the units are within their bounds. They only steer, and may miss any row by a little.
 */
import { INTEGRALITY } from "../../base/tolerances.js";
import type { Point, ProblemRow, SampledProblem } from "../model/problem.js";
import { gradeColumn, totalSupply } from "../model/resources.js";
import { dot, smallestFirst } from "./passes.js";
import type { WideRow } from "./plans.js";

/** One plan of a mixture, by site. The shares sum to 1. Unless resources differ, the levels are the units. */
export interface Part {
  readonly share: number;
  readonly units: Float64Array;
  readonly levels: Float64Array;
}

/** A rule over more sites than this links none. It would make one coarse choice of them all. */
export const MOST_LINKED = 64;
/** Such rules are kept like the wide rows instead, as many as fit in this many numbers. */
const MOST_WEIGHTS = 2e6;

/** A row with a maximum aims this many typical units under the mixture, since the greedy method adds more easily than it drops. */
const SPARE_UNITS = 4;

type Kept = Pick<WideRow, "weights" | "perLevel" | "upper">;

/** It keeps the totals of `rows`, and of the large rules. */
export function roundMixture(problem: SampledProblem, parts: readonly Part[], rows: readonly Kept[]): Point {
  const wide = [...rows, ...largeRules(problem.rows, parts[0].units.length)];
  const [units, levels] = [parts[0].units.slice(), parts[0].levels.slice()];
  const mixed = (total: (part: Part) => number) => parts.reduce((sum, part) => sum + part.share * total(part), 0);
  const unitCount = mixed((part) => part.units.reduce((sum, count) => sum + count, 0));
  const scales = wide.map(({ weights }) => 1 / (Math.abs(mixed((part) => dot(weights, part.units))) || 1));
  const drift = Float64Array.from(wide, ({ upper }) => (upper > 0 && upper < Infinity ? SPARE_UNITS / unitCount : 0));
  const steps = parts.map(() => new Float64Array(wide.length));
  for (const cluster of disputedClusters(parts, problem.rows)) {
    for (let k = 0; k < parts.length; k++) {
      for (let row = 0; row < wide.length; row++) {
        const amounts = wide[row].perLevel ? parts[k].levels : parts[k].units;
        let total = 0;
        for (const site of cluster) total += wide[row].weights[site] * amounts[site];
        steps[k][row] = scales[row] * total;
        drift[row] -= parts[k].share * steps[k][row];
      }
    }
    const chosen = nearestToZero(drift, steps);
    for (let row = 0; row < wide.length; row++) drift[row] += steps[chosen][row];
    for (const site of cluster) {
      units[site] = parts[chosen].units[site];
      levels[site] = parts[chosen].levels[site];
    }
  }
  const point = new Map<number, number>();
  for (let site = 0; site < units.length; site++)
    if (units[site] + INTEGRALITY >= 1) point.set(site, Math.floor(units[site] + INTEGRALITY));
  return problem.resources ? dealResources(problem, point, (site) => levels[site] / units[site]) : point;
}

/** They keep no spare units, since they may have a minimum as well. */
function largeRules(rules: readonly ProblemRow[], siteCount: number): Kept[] {
  const large: Kept[] = [];
  for (const { columns, weights } of rules) {
    if (typeof columns === "number" || columns.length <= MOST_LINKED) continue;
    if ((large.length + 1) * siteCount > MOST_WEIGHTS) break;
    const bySite = new Float64Array(siteCount);
    for (let k = 0; k < columns.length; k++) bySite[columns[k]] = weights[k];
    large.push({ weights: bySite, perLevel: false, upper: Infinity });
  }
  return large;
}

/**
 * Gives these units their resources, the best first, while they last. A grade is passed over if the next is viable enough
 * for the site, and the weaker ones are enough for all that still wait.
 */
function dealResources(problem: SampledProblem, units: Point, viabilityOf: (site: number) => number): Point {
  const grades = problem.resources?.grades ?? [];
  const sites = [...units.keys()];
  const point = new Map<number, number>();
  let waiting = [...units.values()].reduce((sum, count) => sum + count, 0);
  let [grade, left, weaker] = [-1, 0, totalSupply(problem.resources)];
  for (const k of smallestFirst(Float64Array.from(sites, (site) => -viabilityOf(site)))) {
    const site = sites[k];
    for (let placed = 0, wanted = units.get(site) ?? 0; placed < wanted; ) {
      while (left === 0 || (weaker >= waiting && grades[grade + 1].viability + INTEGRALITY >= viabilityOf(site))) {
        if (++grade === grades.length) return point;
        left = grades[grade].count;
        weaker -= left;
      }
      const taken = Math.min(wanted - placed, left);
      placed += taken;
      left -= taken;
      waiting -= taken;
      point.set(site, placed).set(gradeColumn(problem, site, grade), taken);
    }
  }
  return point;
}

/** Which step leaves the least drift. */
function nearestToZero(drift: Float64Array, steps: readonly Float64Array[]): number {
  let chosen = 0;
  let least = Infinity;
  for (let k = 0; k < steps.length; k++) {
    let squares = 0;
    for (let row = 0; row < drift.length; row++) squares += (drift[row] + steps[k][row]) ** 2;
    if (squares < least) chosen = k;
    least = Math.min(least, squares);
  }
  return chosen;
}

/** The sites on which the plans differ, joined by union and find wherever a small rule has several of them. */
function disputedClusters(parts: readonly Part[], rules: readonly ProblemRow[]): Iterable<number[]> {
  const [{ units: first, levels: firstLevels }, ...others] = parts;
  /** By site: the next towards its cluster's root, or −1 if the plans agree. */
  const parent = new Int32Array(first.length).fill(-1);
  for (const { units, levels } of others)
    for (let site = 0; site < first.length; site++)
      if (units[site] !== first[site] || levels[site] !== firstLevels[site]) parent[site] = site;
  const rootOf = (site: number) => {
    let at = site;
    while (parent[at] !== at) at = parent[at] = parent[parent[at]];
    return at;
  };
  for (const { columns } of rules) {
    if (typeof columns === "number" || columns.length > MOST_LINKED) continue;
    let root = -1;
    for (let k = 0; k < columns.length; k++) {
      if (parent[columns[k]] < 0) continue;
      if (root < 0) root = rootOf(columns[k]);
      else parent[rootOf(columns[k])] = root;
    }
  }
  const clusters = new Map<number, number[]>();
  for (let site = 0; site < first.length; site++)
    if (parent[site] >= 0 && !clusters.get(rootOf(site))?.push(site)) clusters.set(rootOf(site), [site]);
  return clusters.values();
}
