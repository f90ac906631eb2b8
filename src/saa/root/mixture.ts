/**
 * Whole units from the mixture of plans that decomposition ends with. The mixture meets every row, which no one plan
 * need do: prices that are a hair out, or tied sites, leave each plan some percent from the limits.
 *
 * Sites that small rules link form a cluster, and each cluster follows one plan, so those rules stay met. The clusters
 * choose in turn. Let d be how far the wide rows' totals so far have drifted from the mixture's. The plans' steps from
 * there average to zero, so one of them points back against d, and taking the best keeps d to the size of a few clusters.
 *
 * Invariant: the units are within their bounds. They only steer, and may miss any row by a little.
 */
import { INTEGRALITY } from "../../base/tolerances.js";
import type { Point, ProblemRow } from "../model/problem.js";
import { gradeColumn, type Numbering } from "../model/resources.js";
import { dot, smallestFirst } from "./passes.js";

/** One plan of a mixture, with its units by site. The shares sum to 1. */
export interface Part {
  readonly share: number;
  readonly units: Float64Array;
}

/** A rule over more sites than this links none. It would make one coarse choice of them all, and has room for some drift. */
const MOST_LINKED = 64;

/** `wide` has the weights of the rows whose totals are to be kept. */
export function roundMixture(
  parts: readonly Part[],
  wide: readonly Float64Array[],
  rules: readonly ProblemRow[],
): Float64Array {
  const rounded = parts[0].units.slice();
  const scales = wide.map((weights) => 1 / (Math.abs(dot(weights, rounded)) || 1));
  const drift = new Float64Array(wide.length);
  const steps = parts.map(() => new Float64Array(wide.length));
  for (const cluster of disputedClusters(parts, rules)) {
    for (let k = 0; k < parts.length; k++) {
      const { share, units } = parts[k];
      for (let row = 0; row < wide.length; row++) {
        let total = 0;
        for (const site of cluster) total += wide[row][site] * units[site];
        steps[k][row] = scales[row] * total;
        drift[row] -= share * steps[k][row];
      }
    }
    const chosen = nearestToZero(drift, steps);
    for (let row = 0; row < wide.length; row++) drift[row] += steps[chosen][row];
    for (const site of cluster) rounded[site] = parts[chosen].units[site];
  }
  for (let site = 0; site < rounded.length; site++) rounded[site] = Math.floor(rounded[site] + INTEGRALITY);
  return rounded;
}

/**
 * The point with these whole units. Differing resources are dealt out while they last: the best to the sites with the
 * least `perLevel`, and the weakest to those where a level costs more than it earns.
 */
export function dealResources(problem: Numbering, units: Float64Array, perLevel: Float64Array): Point {
  const point = new Map<number, number>();
  if (problem.resources === undefined) {
    for (let site = 0; site < units.length; site++) if (units[site] > 0) point.set(site, units[site]);
    return point;
  }
  const left = problem.resources.grades.map(({ count }) => count);
  const deal = (sites: readonly number[], first: number, step: number) => {
    let grade = first;
    for (const site of sites) {
      for (let placed = 0; placed < units[site] && grade in left; ) {
        const taken = Math.min(units[site] - placed, left[grade]);
        placed += taken;
        left[grade] -= taken;
        if (taken > 0) point.set(site, placed).set(gradeColumn(problem, site, grade), taken);
        if (left[grade] === 0) grade += step;
      }
    }
  };
  const order = [...smallestFirst(perLevel.map((own, site) => (units[site] > 0 ? own : Infinity)))];
  deal(order.filter((site) => perLevel[site] > 0).reverse(), left.length - 1, -1);
  deal(
    order.filter((site) => perLevel[site] <= 0),
    0,
    1,
  );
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
  const first = parts[0].units;
  /** By site: the next towards its cluster's root, or −1 if the plans agree. */
  const parent = new Int32Array(first.length).fill(-1);
  for (const { units } of parts.slice(1))
    for (let site = 0; site < first.length; site++) if (units[site] !== first[site]) parent[site] = site;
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
