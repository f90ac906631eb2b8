/**
 * Clique cuts (Padberg, 1973): a literal is a binary or its complement, and two conflict if they cannot both be 1.
 * Of literals that all conflict in pairs, at most one is 1. So x + y ≤ 1, y + z ≤ 1 and x + z ≤ 1 give x + y + z ≤ 1.
 *
 * From each fractional literal a clique is grown greedily, by the literal of greatest value that conflicts with all
 * so far. If the values add up to more than 1, literals at 0 are added too, which makes the cut stronger.
 */
import { Row } from "../../lp/model.js";
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import type { Implications } from "./implications.js";

/** A clique that is violated by less does not move the bound. */
const LEAST_VIOLATION = 1e-3;
/** Entries of conflict lists that one call may read. */
const MOST_WORK = 2e6;
/** In set partitioning thousands of literals could join a clique, and each has to be probed first. */
const MOST_ADDED = 100;

export class CliqueCuts implements Separator {
  readonly name = "clique";
  private readonly cut: Row;
  /** By literal: its value if it is fractional, or else 0. */
  private readonly weight: Float64Array;
  private readonly stamp: Int32Array;
  private readonly found: Int32Array;
  private time = 0;
  private work = 0;

  constructor(
    private readonly implications: Implications,
    columnCount: number,
  ) {
    this.cut = new Row(columnCount);
    this.weight = new Float64Array(2 * columnCount);
    this.found = new Int32Array(2 * columnCount);
    this.stamp = new Int32Array(2 * columnCount);
  }

  separate(search: SearchContext, cuts: CutSink): void {
    const { weight } = this;
    const { conflicts } = this.implications;
    this.implications.update(search);
    const literals: number[] = [];
    for (const column of search.fractional.subarray(0, search.fractionalCount)) {
      if (!conflicts[2 * column]) continue;
      weight[2 * column] = search.lp.values[column];
      weight[2 * column + 1] = 1 - search.lp.values[column];
      literals.push(2 * column, 2 * column + 1);
    }
    literals.sort((first, second) => weight[second] - weight[first] || first - second);
    const order = Int32Array.from(literals);
    const neighbours = new Map<number, Int32Array>();
    for (const literal of literals) {
      neighbours.set(literal, this.common(order, conflicts[literal] as Int32Array));
    }
    const covered = new Set<number>();
    this.work = 0;
    for (const literal of literals) {
      if (this.work > MOST_WORK) break;
      if (conflicts[literal]?.[0] === literal) this.offer([literal], 0, cuts);
      else if (!covered.has(literal)) {
        const clique = this.grow(literal, neighbours);
        if (clique.reduce((sum, member) => sum + weight[member], 0) < 1 + LEAST_VIOLATION) continue;
        for (const member of clique) covered.add(member);
        this.extend(clique, search);
        this.offer(clique, 1, cuts);
      }
    }
    for (const literal of literals) weight[literal] = 0;
  }

  private grow(first: number, neighbours: Map<number, Int32Array>): number[] {
    const clique = [first];
    let candidates = neighbours.get(first) as Int32Array;
    while (candidates.length > 0) {
      const next = candidates[0];
      clique.push(next);
      candidates = this.common(candidates.subarray(1), neighbours.get(next) as Int32Array);
    }
    return clique;
  }

  /** Adds literals that are not fractional: those of least reduced cost, since the next point is likeliest to use them. */
  private extend(clique: number[], { lp }: SearchContext): void {
    const { implications } = this;
    let candidates = implications.conflictsOf(clique[0]);
    for (let k = 1; k < clique.length; k++) candidates = this.common(candidates, implications.conflictsOf(clique[k]));
    const price = (literal: number) => Math.abs(lp.reducedCost(literal >> 1));
    candidates = candidates.filter((literal) => lp.lower[literal >> 1] < lp.upper[literal >> 1]);
    if (candidates.length > MOST_ADDED) {
      const limit = Float64Array.from(candidates, price).sort()[MOST_ADDED - 1];
      candidates = candidates.filter((literal) => price(literal) <= limit).subarray(0, MOST_ADDED);
    }
    candidates.sort((first, second) => price(first) - price(second));
    while (candidates.length > 0 && this.work < MOST_WORK) {
      clique.push(candidates[0]);
      candidates = this.common(candidates.subarray(1), implications.conflictsOf(candidates[0]));
    }
  }

  /** Those of `candidates` that are in `others`, in order. */
  private common(candidates: Int32Array, others: Int32Array): Int32Array {
    const { stamp } = this;
    const time = ++this.time;
    for (let k = 0; k < others.length; k++) stamp[others[k]] = time;
    this.work += others.length + candidates.length;
    const { found } = this;
    let count = 0;
    for (let k = 0; k < candidates.length; k++) if (stamp[candidates[k]] === time) found[count++] = candidates[k];
    return found.slice(0, count);
  }

  private offer(literals: number[], most: number, cuts: CutSink): void {
    const { cut } = this;
    const members = new Set(literals);
    cut.reset(-Infinity, most);
    for (const literal of members) {
      cut.upper -= literal & 1;
      if (!members.has(literal ^ 1)) cut.push(literal >> 1, literal & 1 ? -1 : 1);
    }
    cuts.offer(cut);
  }
}
