/**
 * Conflict analysis (Achterberg, 2007): when a node turns out empty, find the few bounds that are to blame, so that the
 * search never tries them together again.
 *
 * It starts from a row Σ a·v ≤ b that the node's floors break, and keeps only as many of the raised floors as it takes
 * to break it. A floor that was deduced is then replaced by those it was deduced from, latest first, until only one is
 * left of those that followed from the last branching (the first unique implication point), and none is continuous.
 *
 * Invariant: at every step, no wanted solution within the root's bounds meets all the floors that are blamed.
 */
import { ACTIVITY_ROUNDING, FEASIBILITY } from "../../base/tolerances.js";
import { ASSUMED, BY_CONFLICT, type Tightener } from "../propagation/bound-tightening.js";
import type { Conflict, ConflictStore } from "./store.js";

/** Σ coefficient[k] × signed variable[k] ≤ limit over first ≤ k < end, with every coefficient positive. */
export interface SignedRow {
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
  readonly first: number;
  readonly end: number;
  readonly limit: number;
}

/** A longer conflict is seldom met again. An analysis is given up once it blames twice as many. */
const LONGEST = 30;

export class ConflictAnalysis {
  /** The length of the trail that holds everywhere. */
  rootLength = 0;
  /** By column: how often it has been blamed, with recent conflicts counting for more. */
  readonly activity: Float64Array;
  /** The places on the trail of the floors that are blamed. */
  private readonly blamed: number[] = [];
  private readonly candidates: number[] = [];
  private readonly rises: number[] = [];

  constructor(
    private readonly tightener: Tightener,
    private readonly store: ConflictStore,
    private readonly integer: Uint8Array,
  ) {
    this.activity = new Float64Array(integer.length);
  }

  /** Learns from a valid row that the floors break. `branching` is where on the trail the last branching is. */
  learnFromRow(row: SignedRow, branching: number): boolean {
    this.blamed.length = 0;
    return this.blameRow(row, this.tightener.length, -1, 0) && this.resolve(branching);
  }

  learnFromConflict(conflict: Conflict, branching: number): boolean {
    this.blamed.length = 0;
    this.blameConflict(conflict, -1);
    return this.resolve(branching);
  }

  private resolve(branching: number): boolean {
    const { blamed, tightener, integer } = this;
    const { trailVariable, trailReason } = tightener;
    const kept: number[] = [];
    while (blamed.length > 0) {
      if (blamed.length + kept.length > 2 * LONGEST) return false;
      const at = blamed.pop() as number;
      const v = trailVariable[at];
      const reason = trailReason[at];
      const isNeedless = kept.some((later) => trailVariable[later] === v);
      const hasCompany = blamed.length > 0 && blamed[blamed.length - 1] >= branching;
      if (isNeedless) continue;
      if (integer[v >> 1] && (reason === ASSUMED || !hasCompany)) kept.push(at);
      else if (reason === BY_CONFLICT) this.blameConflict(this.store.reasons[at], v ^ 1);
      else if (reason === ASSUMED || !this.blameDeduction(at)) return false;
    }
    if (kept.length === 0 || kept.length > LONGEST) return false;
    const variables = new Int32Array(kept.length);
    const bounds = new Float64Array(kept.length);
    for (let k = 0; k < kept.length; k++) {
      variables[k] = trailVariable[kept[k]];
      bounds[k] = tightener.trailBound[kept[k]];
      this.activity[variables[k] >> 1] += 1 / kept.length;
    }
    this.store.add(variables, bounds);
    return true;
  }

  /** A row capped a variable because anything above the cap would have broken it. */
  private blameDeduction(at: number): boolean {
    const { tightener } = this;
    const capped = tightener.trailVariable[at] ^ 1;
    const beyond = this.integer[capped >> 1] - tightener.trailBound[at];
    return this.blameRow(tightener.side(tightener.trailReason[at]), at, capped, beyond);
  }

  /** Blames enough of the floors from before place `before` to break the row, with `assumed` taken to be `value`. */
  private blameRow(row: SignedRow, before: number, assumed: number, value: number): boolean {
    const { tightener, candidates, rises, rootLength } = this;
    const { variable, coefficient } = row;
    let excess = -row.limit;
    let size = 0;
    let count = 0;
    for (let k = row.first; k < row.end; k++) {
      const v = variable[k];
      let least = value;
      if (v !== assumed) {
        least = tightener.floorBefore(v, before);
        const at = tightener.changeBefore(v, before);
        if (at >= rootLength) {
          candidates[count] = at;
          rises[count++] = coefficient[k] * (least - tightener.floorBefore(v, rootLength));
        }
      }
      excess += coefficient[k] * least;
      size += Math.abs(coefficient[k] * least);
    }
    // A continuous cap is just where the row becomes tight, so it needs every floor that it was deduced from.
    let spare = excess - FEASIBILITY - ACTIVITY_ROUNDING * size;
    if (!(spare > 0) && (assumed < 0 || excess === -Infinity)) return false;
    const order: number[] = [];
    for (let k = 0; k < count; k++) {
      if (rises[k] < spare) order.push(k);
      else this.blame(candidates[k]);
    }
    order.sort((first, second) => rises[first] - rises[second] || candidates[second] - candidates[first]);
    for (const k of order) {
      if (rises[k] < spare) spare -= rises[k];
      else this.blame(candidates[k]);
    }
    return true;
  }

  private blameConflict({ variables, bounds }: Conflict, except: number): void {
    for (let k = 0; k < variables.length; k++) {
      if (variables[k] !== except) this.blame(this.tightener.changeReaching(variables[k], bounds[k]));
    }
  }

  /** Keeps `blamed` in rising order, without repeats. */
  private blame(at: number): void {
    const { blamed } = this;
    if (at < this.rootLength) return;
    let place = blamed.length;
    while (place > 0 && blamed[place - 1] > at) place--;
    if (blamed[place - 1] !== at) blamed.splice(place, 0, at);
  }
}
