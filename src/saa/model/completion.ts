/** The exact judgement of an integral point. Once the integer columns are set, each slack follows from the miss that it must cover. */

import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import type { Margins } from "../rows/margins.js";
import { NONE, type SampledProgram } from "./program.js";

export class Completion {
  private readonly missed: Uint8Array;

  constructor(
    private readonly program: SampledProgram,
    private readonly margins: readonly Margins[],
    private readonly arena: Arena,
  ) {
    this.missed = new Uint8Array(program.probability.length);
  }

  /** Sets the slacks. False if a row or a hard family is broken, by however little. */
  complete(values: Float64Array): boolean {
    if (!this.meetsRules(values)) return false;
    let missedProbability = 0;
    for (const margins of this.margins) {
      const { kind, slack, slackScale } = margins.family;
      const least = margins.compute(values, 0);
      if (slack !== NONE) {
        const miss = least >= 0 ? 0 : kind === "expected" ? margins.expectedShortfall() : -least;
        values[slack] = miss / slackScale;
      } else if (least < 0) {
        if (kind !== "chance") return false;
        if (missedProbability === 0) this.missed.fill(0);
        missedProbability += this.markMisses(margins);
      }
    }
    return missedProbability <= this.program.missAllowance + PROBABILITY_TOLERANCE;
  }

  private meetsRules(values: Float64Array): boolean {
    const { lower, upper, integer } = this.program.model;
    for (let j = 0; j < lower.length; j++)
      if (integer[j] && (values[j] < lower[j] || values[j] > upper[j])) return false;
    const { rowStart, rowColumn, rowValue, rowLower, rowUpper, rowCount } = this.program.model;
    for (let row = 0; row < rowCount; row++) {
      let activity = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) activity += rowValue[k] * values[rowColumn[k]];
      if (activity < rowLower[row] || activity > rowUpper[row]) return false;
    }
    return true;
  }

  /** The probability of the scenarios that this family is the first to miss. */
  private markMisses({ varying, constant }: Margins): number {
    const { f64 } = this.arena;
    const { missed } = this;
    const { probability } = this.program;
    let sum = 0;
    for (let scenario = 0; scenario < missed.length; scenario++) {
      if (f64[varying + scenario] + constant >= 0 || missed[scenario]) continue;
      missed[scenario] = 1;
      sum += probability[scenario];
    }
    return sum;
  }
}
