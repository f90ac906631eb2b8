/**
 * A program's own rows as lazy rows, and the choice of simplex that goes with them. There may be thousands of rules,
 * of which few bind. The dense simplex prices every row that it holds at each pivot, so it starts with only those that
 * are sure to matter and is given the others once they are broken. Where hundreds do bind, the sparse simplex takes all.
 */
import type { Run } from "../../base/run.js";
import { rowTolerance, VIOLATED_SHARE } from "../../base/tolerances.js";
import { createRelaxation } from "../../lp/create.js";
import { type LinearModel, Row, RowList } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";

/** So few rows cost less to hold than to look for. */
const FEW_ROWS = 24;
/** The dense method's work grows as the square of its tight rows, and passes the sparse one's at about this many. */
const MOST_TIGHT_RULES = 150;

export class RuleRows {
  readonly lp: Relaxation;
  private readonly waiting: number[] = [];
  private readonly row: Row;

  /** `binding` is how many rows are known to bind. `origins` is as in `ScenarioRows.relaxation`. */
  constructor(
    private readonly model: LinearModel,
    private readonly run: Run,
    binding: number,
    private readonly origins?: unknown[],
  ) {
    const { rowCount, rowLower, rowUpper } = model;
    this.row = new Row(model.columnCount);
    const isSure = (row: number) => rowLower[row] === rowUpper[row] || this.violation(row, model.lower) > 0;
    const sure = rowCount <= FEW_ROWS ? [] : [...rowLower.keys()].filter(isSure);
    const sparse = Math.max(binding, sure.length) > MOST_TIGHT_RULES;
    if (sparse || rowCount <= FEW_ROWS || run.options.simplex === "sparse") {
      for (const row of rowLower.keys()) origins?.push(row);
      this.lp = createRelaxation(model, run, sparse ? "sparse" : "dense");
      return;
    }
    const rows = new RowList();
    for (const row of sure) rows.add(this.write(row));
    origins?.push(...sure);
    this.waiting = [...rowLower.keys()].filter((row) => !isSure(row));
    this.lp = createRelaxation({ ...model, ...rows.build() }, run, "dense");
  }

  /** Adds the waiting rows that the relaxation's point breaks, and returns how many. */
  addViolated(): number {
    const { waiting, lp, model } = this;
    let added = 0;
    for (let k = 0; k < waiting.length; k++) {
      const number = waiting[k];
      const violation = this.violation(number, lp.values);
      if (violation <= 0) continue;
      const limit = Math.min(Math.abs(model.rowLower[number]), Math.abs(model.rowUpper[number]));
      if (violation <= VIOLATED_SHARE * rowTolerance(limit)) continue;
      const row = this.write(number);
      row.tag = this.origins?.push(number) ?? 0;
      lp.addRow(row, "removable");
      this.run.tracer?.emit({ type: "row-enters", row: row.name, violation });
      added++;
    }
    return added;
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
    for (let k = model.rowStart[number]; k < model.rowStart[number + 1]; k++)
      row.push(model.rowColumn[k], model.rowValue[k]);
    return row;
  }
}
