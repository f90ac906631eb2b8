/**
 * What local search pays for breaking the rows that it does not steer by: the model's own, and the other families.
 * Each counts as one linear row. A family's is its least margin, which a column is taken to move by its mean coefficient.
 */
import type { CoreSearch } from "../core/search.js";
import { NONE } from "../model/program.js";
import type { Margins } from "../rows/margins.js";

interface SideRow {
  readonly coefficients: Float64Array;
  readonly lower: number;
  readonly upper: number;
  /** For each unit beyond a limit. */
  readonly rate: number;
  readonly margins?: Margins;
  activity: number;
}

/** Breaking a row by a typical coefficient costs this share of a typical column's cost. */
const FIRMNESS = 0.5;
const SLACK = 1e-7;

export class SideRows {
  private readonly rows: SideRow[] = [];

  constructor({ program, rows }: CoreSearch, leading: Margins) {
    const { model } = program;
    const typical = (values: Float64Array) => {
      const sizes = values.filter((value, j) => value !== 0 && model.integer[j]).map(Math.abs);
      return sizes.sort()[sizes.length >> 1] ?? 1;
    };
    const rateOf = (coefficients: Float64Array) => (FIRMNESS * typical(model.cost)) / typical(coefficients);
    for (let row = 0; row < model.rowCount; row++) {
      const coefficients = new Float64Array(model.columnCount);
      for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++)
        coefficients[model.rowColumn[k]] = model.rowValue[k];
      this.rows.push({
        coefficients,
        lower: model.rowLower[row],
        upper: model.rowUpper[row],
        rate: rateOf(coefficients),
        activity: 0,
      });
    }
    for (const margins of rows.margins) {
      if (margins === leading) continue;
      const { slack, slackScale } = margins.family;
      const coefficients = margins.means();
      const rate = slack === NONE ? rateOf(coefficients) : model.cost[slack] / slackScale;
      this.rows.push({ coefficients, lower: 0, upper: Infinity, rate, margins, activity: 0 });
    }
  }

  measure(point: Float64Array): void {
    for (const row of this.rows) {
      row.margins?.compute(point, Infinity);
      row.activity = row.margins
        ? leastOf(row.margins)
        : point.reduce((sum, value, j) => sum + value * row.coefficients[j], 0);
    }
  }

  add(column: number, units: number): void {
    for (let k = 0; k < this.rows.length; k++) {
      const row = this.rows[k];
      row.margins?.add(column, units);
      row.activity = row.margins ? leastOf(row.margins) : row.activity + units * row.coefficients[column];
    }
  }

  /** The charge with one more unit of `column`, or as things are if it is negative. */
  charge(column: number): number {
    const { rows } = this;
    let charge = 0;
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      const activity = row.activity + (column < 0 ? 0 : row.coefficients[column]);
      const beyond = Math.max(row.lower - activity, activity - row.upper);
      if (beyond > SLACK) charge += row.rate * beyond;
    }
    return charge;
  }
}

function leastOf(margins: Margins): number {
  return margins.leastVarying() + margins.constant;
}
