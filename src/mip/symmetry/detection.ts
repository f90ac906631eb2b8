/**
 * Finds symmetries of a model: permutations of its columns and rows that leave every number as it was, such as swapping
 * two bins of one size. The method is individualisation and refinement (McKay and Piperno, 2014), without backtracking.
 *
 * Take a class of columns that colouring cannot tell apart, and its first member. To map that onto another member, single
 * out each in a colouring of its own, and pair off the vertices by colour. If that is no symmetry yet, single out a further
 * pair. Then the first member keeps its own colour, and the search goes on among the columns that are still alike.
 *
 * Invariant: every permutation returned has been checked against the model, or is a product of such. Some may be missed.
 */
import type { Clock, Steps } from "../../base/steps.js";
import type { LinearModel } from "../../lp/model.js";
import { Colourer } from "./colouring.js";

/** It takes column `from[k]` to `to[k]`. Only the integer columns that move are listed. */
export interface Symmetry {
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** Edges and vertices that may be read: at first, and again for each symmetry found, and at most. */
const FIRST_WORK = 1e6;
const WORK_PER_FINDING = 2e5;
const MOST_WORK = 2e7;
/** Every node reads the symmetries, so together they may move no more columns than this. */
const MOST_MOVES = 50_000;
/** Pairs that are singled out before a mapping is given up. */
const DEEPEST = 8;

export function* findSymmetries(model: LinearModel, clock: Clock): Steps<Symmetry[]> {
  const colourer = new Colourer(model);
  const found: Symmetry[] = [];
  let moves = 0;
  const affordable = () =>
    colourer.work < Math.min(MOST_WORK, FIRST_WORK + WORK_PER_FINDING * found.length) && moves < MOST_MOVES;
  /** By column: a symmetry that takes the first member of the column's last class to it. */
  const reaching = new Map<number, Int32Array>();
  let colours = colourer.first();
  for (let alike = smallestClass(model, colours); alike && affordable(); alike = smallestClass(model, colours)) {
    const [first, ...others] = alike;
    const refined = colourer.singleOut(colours, first);
    for (const other of others) {
      if (clock.due()) yield;
      if (clock.stopped || !affordable()) return found;
      colourer.work += colours.length;
      const image =
        conjugate(reaching.get(first), reaching.get(other), first, other) ??
        pairOff(model, colourer, refined, colourer.singleOut(colours, other));
      if (image === undefined) continue;
      reaching.set(other, image);
      // The columns that move are also the columns moved to.
      const from = image
        .subarray(0, model.columnCount)
        .filter((to, column) => to !== column && model.integer[column])
        .sort();
      found.push({ from, to: from.map((column) => image[column]) });
      moves += from.length;
    }
    colours = refined;
  }
  return found;
}

/** The smallest set of two or more integer columns of one colour. Small classes lead to symmetries that move little. */
function smallestClass({ columnCount, integer }: LinearModel, colours: Int32Array): number[] | undefined {
  const classes = new Map<number, number[]>();
  for (let column = 0; column < columnCount; column++) {
    if (!integer[column]) continue;
    const members = classes.get(colours[column]);
    if (members) members.push(column);
    else classes.set(colours[column], [column]);
  }
  let smallest: number[] | undefined;
  for (const members of classes.values()) {
    if (members.length > 1 && members.length < (smallest?.length ?? Infinity)) smallest = members;
  }
  return smallest;
}

/** Swapping 1 with 2, then 1 with 3, then 1 with 2 again swaps 2 with 3, which saves a search. */
function conjugate(outer: Int32Array | undefined, inner: Int32Array | undefined, from: number, to: number) {
  return outer && inner && outer[inner[outer[from]]] === to ? outer.map((vertex) => outer[inner[vertex]]) : undefined;
}

/** A symmetry that takes each vertex to one whose colour on the right is its own on the left. */
function pairOff(
  model: LinearModel,
  colourer: Colourer,
  first: Int32Array,
  second: Int32Array,
): Int32Array | undefined {
  let [left, right] = [first, second];
  for (let depth = 0; depth < DEEPEST; depth++) {
    const image = left.map((_, vertex) => vertex);
    const moved = image.filter((vertex) => left[vertex] !== right[vertex]);
    const sources = moved.slice().sort((a, b) => left[a] - left[b] || a - b);
    const targets = moved.sort((a, b) => right[a] - right[b] || a - b);
    for (let k = 0; k < sources.length; k++) {
      if (left[sources[k]] !== right[targets[k]]) return undefined;
      image[sources[k]] = targets[k];
    }
    if (isSymmetry(model, image)) return image;
    const sizes = new Map<number, number>();
    for (const colour of left) sizes.set(colour, (sizes.get(colour) ?? 0) + 1);
    const isUnsure = (vertex: number) => sizes.get(left[vertex]) !== 1;
    const next = sources.find(isUnsure) ?? image.findIndex((_, vertex) => isUnsure(vertex));
    if (next < 0) return undefined;
    left = colourer.singleOut(left, next);
    right = colourer.singleOut(right, image[next]);
  }
  return undefined;
}

function isSymmetry(model: LinearModel, image: Int32Array): boolean {
  const { columnCount, rowCount, rowStart, rowColumn, rowValue, cost, lower, upper, integer, rowLower, rowUpper } =
    model;
  for (let j = 0; j < columnCount; j++) {
    const k = image[j];
    if (cost[j] !== cost[k] || lower[j] !== lower[k] || upper[j] !== upper[k] || integer[j] !== integer[k])
      return false;
  }
  const dense = new Float64Array(columnCount);
  for (let row = 0; row < rowCount; row++) {
    const twin = image[columnCount + row] - columnCount;
    if (rowLower[row] !== rowLower[twin] || rowUpper[row] !== rowUpper[twin]) return false;
    if (rowStart[row + 1] - rowStart[row] !== rowStart[twin + 1] - rowStart[twin]) return false;
    for (let k = rowStart[twin]; k < rowStart[twin + 1]; k++) dense[rowColumn[k]] = rowValue[k];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      if (dense[image[rowColumn[k]]] !== rowValue[k]) return false;
    for (let k = rowStart[twin]; k < rowStart[twin + 1]; k++) dense[rowColumn[k]] = 0;
  }
  return true;
}
