/**
 * Where a cover cut is found and lifted. Items of weight 4, 5 and 6 cannot all go into a knapsack of 12, so at most two
 * do: they are a cover. An item of 11 leaves room for none of them, so it can be lifted into the cut as two.
 *
 * In general the row is Σ a·z ≤ b + s, where each z is binary, complemented so that a > 0, and s ≥ 0 gathers the rest.
 *
 * A cover C weighs more than b, by an excess λ, so its members cannot all be 1 unless s pays for it. Lifting gives
 * the other binaries coefficients too. Both lifting functions below are superadditive, so one pass lifts them all.
 *
 * Without s: Σ_C z ≤ |C| − 1, and a binary of weight a counts for as many members as it is sure to displace
 * (Letchford and Souli, 2019). With s: Σ_C min(a, λ)·(1 − z) + s ≥ λ (Marchand and Wolsey, 1999).
 */
import { countBelow } from "../../base/sorted.js";
import { FEASIBILITY, LEAST_COVER_EXCESS, LIFTING_MARGIN } from "../../base/tolerances.js";
import { AT_BOUND, type Knapsack } from "./knapsack.js";

/** A solution may break a row by a tolerance, so an excess must be clearly more than that. */
const LEAST_ABSOLUTE_EXCESS = 10 * FEASIBILITY;

export class CoverCuts {
  /** `heaviest[h]` is the weight that the lifting function gives to the h + 1 heaviest members. */
  private readonly heaviest: Float64Array;
  private readonly key: Float64Array;
  private readonly sorted: Float64Array;
  private size = 0;
  private capacity = Number.NaN;
  private excess = 0;

  constructor(private readonly knapsack: Knapsack) {
    this.heaviest = new Float64Array(knapsack.weight.length);
    this.sorted = new Float64Array(knapsack.weight.length);
    this.key = new Float64Array(knapsack.weight.length);
  }

  /** Proposes cuts to the knapsack. True if one became its best. */
  generate(): boolean {
    if (!this.chooseCover()) return false;
    const { weight, count } = this.knapsack;
    let hasSlack = false;
    for (let k = 0; k < count && !hasSlack; k++) hasSlack = weight[k] < 0 && !this.isBinary(k);
    const counted = !hasSlack && this.liftByCount();
    return this.liftByExcess() || counted;
  }

  private isBinary(k: number): boolean {
    return this.knapsack.integral[k] === 1 && this.knapsack.range[k] === 1;
  }

  /** Takes the binaries at 1, then those that load the row most. Leaves the members in `order`. */
  private chooseCover(): boolean {
    const { weight, value, order, count } = this.knapsack;
    const { key } = this;
    let capacity = this.knapsack.capacity;
    let size = 0;
    let load = 0;
    // Fractional binaries wait at the far end of `order`.
    let waiting = count;
    let waitingLoad = 0;
    for (let k = 0; k < count; k++) {
      if (!this.isBinary(k)) continue;
      if (weight[k] < 0) capacity -= weight[k];
      const z = weight[k] < 0 ? 1 - value[k] : value[k];
      if (z <= AT_BOUND) continue;
      const a = Math.abs(weight[k]);
      key[k] = z * a;
      if (z >= 1 - AT_BOUND) {
        order[size++] = k;
        load += a;
      } else {
        order[--waiting] = k;
        waitingLoad += a;
      }
    }
    const leastExcess = Math.max(LEAST_ABSOLUTE_EXCESS, LEAST_COVER_EXCESS * capacity);
    if (capacity <= leastExcess || load + waitingLoad <= capacity + leastExcess) return false;
    while (waiting < count && load <= capacity + leastExcess) {
      let best = waiting;
      for (let at = waiting + 1; at < count; at++) if (key[order[at]] > key[order[best]]) best = at;
      const k = order[best];
      order[best] = order[waiting++];
      order[size++] = k;
      load += Math.abs(weight[k]);
    }
    this.size = size;
    this.capacity = capacity;
    this.excess = load - capacity;
    return load > capacity + leastExcess;
  }

  /** Lists the members' weights above `least`, lightest first, and returns how many there are. */
  private sortMembers(least: number): number {
    const { weight, order } = this.knapsack;
    const { sorted } = this;
    let count = 0;
    for (let h = 0; h < this.size; h++) {
      if (Math.abs(weight[order[h]]) > least) sorted[count++] = Math.abs(weight[order[h]]);
    }
    if (count > 1) sorted.subarray(0, count).sort();
    return count;
  }

  /** Lifts the cover of a row of binaries alone. */
  private liftByCount(): boolean {
    const { weight, draft, order, count } = this.knapsack;
    const { heaviest, size, sorted } = this;
    this.sortMembers(0);
    // Cap the members' weights at the level where they fill the capacity exactly.
    let level = 0;
    let cappedWeight = 0;
    for (let capped = 1; capped <= size; capped++) {
      cappedWeight += sorted[size - capped];
      level = (cappedWeight - this.excess) / capped;
      if (capped < size && level >= sorted[size - capped - 1]) break;
    }
    let sum = 0;
    for (let h = 0; h < size; h++) {
      sum += Math.min(level, sorted[size - 1 - h]);
      heaviest[h] = sum;
    }
    const margin = LIFTING_MARGIN * this.capacity + FEASIBILITY;
    for (let k = 0; k < count; k++) {
      draft[k] = this.isBinary(k) ? countBelow(heaviest, size, Math.abs(weight[k]) - margin) : 0;
    }
    for (let h = 0; h < size; h++) if (Math.abs(weight[order[h]]) <= level + margin) draft[order[h]] = 1;
    return this.propose(size - 1);
  }

  /** Lifts the cover of a row in which s may make room. */
  private liftByExcess(): boolean {
    const { weight, draft, order, count } = this.knapsack;
    const { heaviest, size, sorted, excess } = this;
    const heavy = this.sortMembers(excess);
    for (let h = 0, sum = 0; h < heavy; h++) {
      sum += sorted[heavy - 1 - h];
      heaviest[h] = sum;
    }
    if (heavy === 0) return false;
    // Everything is divided by the excess, so that a heavy member has coefficient 1.
    for (let k = 0; k < count; k++) {
      if (!this.isBinary(k)) {
        draft[k] = Math.min(0, weight[k]) / excess;
        continue;
      }
      const a = Math.abs(weight[k]);
      const h = countBelow(heaviest, heavy - 1, a);
      draft[k] = h + Math.max(0, (a - heaviest[h]) / excess + 1);
    }
    let limit = -1;
    for (let h = 0; h < size; h++) {
      draft[order[h]] = Math.min(1, Math.abs(weight[order[h]]) / excess);
      limit += draft[order[h]];
    }
    return this.propose(limit);
  }

  /** Undoes the complementing of binaries in the draft. */
  private propose(limit: number): boolean {
    const { weight, draft, count } = this.knapsack;
    let shiftedLimit = limit;
    for (let k = 0; k < count; k++) {
      if (weight[k] >= 0 || !this.isBinary(k)) continue;
      shiftedLimit -= draft[k];
      draft[k] = -draft[k];
    }
    return this.knapsack.propose(shiftedLimit, this.size);
  }
}
