/**
 * A program's own rows as lazy rows. There may be thousands of rules, of which few bind. The dense simplex prices every
 * row that it holds at each pivot, so it starts with only those that are sure to matter, and is given the others once
 * its point breaks them.
 *
 * With differing resources, a rule on a site's units is written on its grades instead. The site's heads row can then wait
 * too, until a resource goes there.
 */
import type { Run } from "../../base/run.js";
import { MOVED_ROUNDING, rowTolerance, VIOLATED_SHARE } from "../../base/tolerances.js";
import { DenseSimplex } from "../../lp/dense/simplex.js";
import { type LinearModel, Row, RowList } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";
import { NONE, type SampledProgram, unitsOf } from "../model/program.js";

/** So few rows cost less to hold than to look for. */
const FEW_ROWS = 24;

let Sparse: (new (model: LinearModel, run: Run) => Relaxation) | undefined;

/** Lets `simplex: "sparse"` apply to sampled programs, as a cross-check. No solve needs it, so a page goes without. */
export function provideSparseSimplex(method: typeof Sparse): void {
  Sparse = method;
}

export class RuleRows {
  readonly lp: Relaxation;
  private readonly waiting: number[] = [];
  private equations = 0;
  private readonly row: Row;
  private readonly model: LinearModel;
  private readonly firstHeadsRow: number;
  /** With differing resources, by column: the heads row that defines it, or `NONE`. */
  private readonly headsRowOf: Int32Array | undefined = undefined;

  /** `origins` is as in `ScenarioRows.relaxation`. */
  constructor(
    { model, assignment }: SampledProgram,
    private readonly run: Run,
    private readonly origins?: unknown[],
  ) {
    const { rowCount, rowLower, rowUpper } = model;
    this.model = model;
    this.firstHeadsRow = assignment?.firstHeadsRow ?? rowCount;
    this.headsRowOf = assignment?.site.map(() => NONE);
    for (let row = this.firstHeadsRow; this.headsRowOf && row < rowCount; row++) {
      const units = unitsOf(model, row);
      if (units !== NONE) this.headsRowOf[units] = row;
    }
    this.row = new Row(model.columnCount);
    const rows = new RowList();
    const isMet = (row: number) => this.violation(row, model.lower) <= 0;
    const isEquation = (row: number) => rowLower[row] === rowUpper[row];
    for (let row = 0; row < rowCount; row++) {
      if (rowCount > FEW_ROWS && isMet(row)) this.waiting.push(row);
      else {
        rows.add(this.write(row));
        origins?.push(row);
      }
    }
    this.equations = this.waiting.filter(isEquation).length;
    const Method = (run.options.simplex === "sparse" && Sparse) || DenseSimplex;
    this.lp = new Method({ ...model, ...rows.build() }, run);
    run.statistics.simplex = this.lp.kind;
  }

  /** Whether an equation is waiting. Without its heads row, a site could take any number of resources. */
  get hasWaitingEquations(): boolean {
    return this.equations > 0;
  }

  /** Adds the waiting rows that the relaxation's point breaks, and returns how many. */
  addViolated(): number {
    const { waiting, lp, model } = this;
    const before = waiting.length;
    for (let k = before - 1; k >= 0; k--) {
      const number = waiting[k];
      const violation = this.violation(number, lp.values);
      if (violation <= 0) continue;
      const limit = Math.min(Math.abs(model.rowLower[number]), Math.abs(model.rowUpper[number]));
      if (violation <= VIOLATED_SHARE * rowTolerance(limit)) continue;
      const row = this.write(number);
      row.tag = this.origins?.push(number) ?? 0;
      lp.addRow(row, "permanent");
      this.run.tracer?.emit({ type: "row-enters", row: row.name, violation });
      if (model.rowLower[number] === model.rowUpper[number]) this.equations--;
      waiting[k] = waiting[waiting.length - 1];
      waiting.pop();
    }
    return before - waiting.length;
  }

  private violation(row: number, values: Float64Array): number {
    const { rowStart, rowColumn, rowValue, rowLower, rowUpper } = this.model;
    let activity = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) activity += rowValue[k] * values[rowColumn[k]];
    return Math.max(rowLower[row] - activity, activity - rowUpper[row]);
  }

  private write(number: number): Row {
    const { row, model } = this;
    row.reset(model.rowLower[number], model.rowUpper[number]);
    row.name = model.rowNames?.[number] ?? "";
    const { rowStart, rowColumn, rowValue, rowLower } = model;
    for (let k = rowStart[number]; k < rowStart[number + 1]; k++) {
      const heads = number < this.firstHeadsRow ? (this.headsRowOf?.[rowColumn[k]] ?? NONE) : NONE;
      if (heads === NONE) {
        row.push(rowColumn[k], rowValue[k]);
        continue;
      }
      for (let at = rowStart[heads] + 1; at < rowStart[heads + 1]; at++) row.push(rowColumn[at], rowValue[k]);
      // The grades that are fixed have moved into the heads row's limit.
      const moved = rowValue[k] * rowLower[heads];
      row.lower += moved - MOVED_ROUNDING * Math.abs(moved);
      row.upper += moved + MOVED_ROUNDING * Math.abs(moved);
    }
    return row;
  }
}
