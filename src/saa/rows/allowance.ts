/**
 * Which scenarios a chance constraint gives up: the worst, for as long as their probability fits its allowance. What
 * counts as worst is the caller's to say, by a key for each scenario.
 *
 * Invariant: one scenario at least is kept, and no scenario given up has a greater key than one that is kept.
 */
import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import type { SampledProgram } from "../model/program.js";
import { selectSmallest } from "./select.js";

export class Allowance {
  /** By scenario, for the caller to fill before each `giveUp`, which may reorder them. */
  readonly keys: Float64Array;
  /** After `giveUp`: those given up, then the worst that is kept, then the rest. */
  readonly scenarios: Int32Array;
  private readonly probability: Float64Array;
  private readonly room: number;
  private readonly areEquallyLikely: boolean;

  constructor({ probability, missAllowance }: Pick<SampledProgram, "probability" | "missAllowance">) {
    this.keys = new Float64Array(probability.length);
    this.scenarios = new Int32Array(probability.length);
    this.probability = probability;
    this.room = missAllowance + PROBABILITY_TOLERANCE;
    this.areEquallyLikely = probability.every((own) => own === probability[0]);
  }

  /** Returns how many it gives up. */
  giveUp(): number {
    const { keys, scenarios, probability } = this;
    const { length } = keys;
    for (let scenario = 0; scenario < length; scenario++) scenarios[scenario] = scenario;
    if (this.areEquallyLikely) {
      const count = Math.min(Math.floor(this.room * length), length - 1);
      selectSmallest(keys, scenarios, length, count + 1);
      return count;
    }
    scenarios.sort(this.byKey);
    let count = 0;
    for (let left = this.room; count < length - 1 && left >= probability[scenarios[count]]; count++)
      left -= probability[scenarios[count]];
    return count;
  }

  private readonly byKey = (a: number, b: number) => this.keys[a] - this.keys[b];
}
