/** Tells a listener of each pivot and flip, by name and in the model's units. */
import type { Run } from "../../base/run.js";
import type { LinearModel } from "../model.js";
import type { Basis } from "./basis/basis.js";

export class PivotTrace {
  active = false;

  constructor(
    private readonly model: LinearModel,
    private readonly run: Run,
    private readonly basis: Basis,
    private readonly rowName: (row: number) => string,
  ) {}

  /** Looks whether anybody listens. */
  begin(): void {
    this.active = this.run.tracer !== undefined && this.run.tracer.detail !== "search";
  }

  pivot(leaving: number, entering: number, violation: number, dualStep: number): void {
    const { boundsBent, costsBent, program } = this.basis;
    const { unit, costScale } = program;
    this.run.tracer?.emit({
      type: "pivot",
      leaving: this.name(leaving),
      entering: this.name(entering),
      violation: violation * unit[leaving],
      ratio: Math.abs(dualStep) / (unit[leaving] * costScale),
      objective: this.basis.objective / costScale + this.model.offset,
      ...((boundsBent || costsBent) && { provisional: boundsBent ? "bounds" : "costs" }),
    });
  }

  flip(variable: number): void {
    const value = this.basis.value[variable] * this.basis.program.unit[variable];
    const isColumn = variable < this.model.columnCount;
    this.run.tracer?.emit({ type: "flip", variable: this.name(variable), value: isColumn ? value : 0 - value });
  }

  private name(variable: number): string {
    const { columnCount, columnNames } = this.model;
    if (variable < columnCount) return columnNames?.[variable] ?? `x${variable}`;
    return this.rowName(variable - columnCount) || `row${variable - columnCount}`;
  }
}
