/**
 * The margin by which the greedy method judges a family, as its point moves. To find the worst scenario, or a quantile,
 * after each of many thousands of moves would take most of the method's time. But a unit moves no scenario by more than
 * its largest coefficient. So until the moves since the last scan could add up to half the way to the limit, their
 * means stand in for a scan.
 *
 * Invariant: `value` has the sign that a scan would give, and near the limit it is what a scan gives.
 */
import type { SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";

export class Gauge {
  /** The least margin, or less the expected shortfall. */
  value = 0;
  /** How far the scenarios may still move before the next scan. */
  private leeway = 0;
  private isEstimate = false;

  constructor(
    private readonly program: SampledProgram,
    readonly margins: Margins,
    readonly means: Float64Array,
  ) {}

  scan(): void {
    const { margins } = this;
    this.value = margins.judged();
    this.leeway = (margins.family.kind === "expected" ? margins.clearance() : Math.abs(this.value)) / 2;
    this.isEstimate = false;
  }

  /** Before a move that will be judged by the change in `value`: an estimate must not be compared with a scan. */
  prepare(column: number, units: number): void {
    if (this.isEstimate && this.span(column, units) > this.leeway) this.scan();
  }

  add(column: number, units: number): void {
    this.margins.add(column, units);
    this.leeway -= this.span(column, units);
    this.isEstimate = this.leeway >= 0;
    if (!this.isEstimate) this.scan();
    // An expected shortfall of 0 stays 0 while every scenario is clear.
    else if (this.value !== 0) this.value += units * this.means[column];
  }

  /** The most that some units of a column move any scenario. */
  private span(column: number, units: number): number {
    const { base, slope } = this.margins.family;
    const { low, high } = this.program;
    const atLow = base[column] + slope[column] * low[column];
    const atHigh = base[column] + slope[column] * high[column];
    return Math.abs(units) * Math.max(Math.abs(atLow), Math.abs(atHigh));
  }
}
