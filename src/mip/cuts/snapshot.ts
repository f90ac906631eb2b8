/**
 * What the separators of one round share, so that it is read once: the relaxation's rows with their activities, and for each
 * column the variable bound (such as x ≤ 40·y) that the point is nearest to.
 */
import { WIDEST_CUT_SOURCE } from "../../base/tolerances.js";
import { type LinearModel, Row } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";
import { magnitudeOf } from "./clean.js";
import { type Implications, slackOf, type VariableBound } from "./implications.js";
import { AT_BOUND } from "./knapsack.js";

interface SnapshotRow {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly lower: number;
  readonly upper: number;
  /** Whether its activity is integral at every solution. */
  readonly integral: boolean;
  /** Its largest coefficient's size. */
  readonly largest: number;
  /** Whether its coefficients span too much for a cut to be made from it. */
  readonly wide: boolean;
  activity: number;
  /** Whether it has a fractional column, or one whose nearest bound hangs on such. Without one, no cut from it is violated. */
  fractional: boolean;
}

export class Snapshot {
  /** In the relaxation's order. */
  readonly rows: SnapshotRow[] = [];
  /** By signed variable: the variable bound nearest to the point, unless the plain floor is nearer. */
  readonly nearest: (VariableBound | undefined)[];
  /** By signed variable: the distance to the nearer of those. */
  readonly distance: Float64Array;
  /** By column: see `magnitudeOf`. */
  readonly magnitude: Float64Array;
  private readonly buffer: Row;
  private takenAt = "";

  constructor(
    private readonly model: LinearModel,
    private readonly implications: Implications,
  ) {
    this.nearest = new Array(2 * model.columnCount).fill(undefined);
    this.distance = new Float64Array(2 * model.columnCount);
    this.magnitude = new Float64Array(model.columnCount);
    this.buffer = new Row(model.columnCount);
  }

  /** Does nothing if the relaxation has not moved since the last call. */
  refresh(search: SearchContext): void {
    const { lp } = search;
    const { rows, buffer, model } = this;
    const now = `${search.nodes} ${lp.pivots} ${lp.rowCount} ${lp.objective}`;
    if (now === this.takenAt) return;
    this.takenAt = now;
    rows.length = Math.min(rows.length, model.rowCount);
    while (rows.length < lp.rowCount) {
      lp.readRow(rows.length, buffer);
      rows.push(this.copy(buffer));
    }
    this.implications.update(search);
    this.findNearestBounds(search);
    const touched = this.markFractions(search);
    const point = lp.values;
    for (const row of rows) {
      const { columns, values } = row;
      let activity = 0;
      let fractions = 0;
      for (let k = 0; k < columns.length; k++) {
        activity += values[k] * point[columns[k]];
        fractions |= touched[columns[k]];
      }
      row.activity = activity;
      row.fractional = fractions > 0;
    }
  }

  private markFractions({ fractional, fractionalCount }: SearchContext): Uint8Array {
    const { nearest } = this;
    const own = new Uint8Array(this.model.columnCount);
    for (let k = 0; k < fractionalCount; k++) own[fractional[k]] = 1;
    const touched = own.slice();
    for (let v = 0; v < nearest.length; v++) {
      const bound = nearest[v];
      if (bound !== undefined) touched[v >> 1] |= own[bound.integer];
    }
    return touched;
  }

  isTight({ activity, lower, upper, largest }: SnapshotRow): boolean {
    return Math.min(upper - activity, activity - lower) <= AT_BOUND * Math.max(1, largest);
  }

  /** How far a column is from any bound, plain or variable. */
  freedom(column: number): number {
    return Math.min(this.distance[2 * column], this.distance[2 * column + 1]);
  }

  private copy(row: Row): SnapshotRow {
    const columns = row.columns.slice(0, row.count);
    const values = row.values.slice(0, row.count);
    let largest = 0;
    let smallest = Infinity;
    let integral = true;
    for (let k = 0; k < row.count; k++) {
      largest = Math.max(largest, Math.abs(values[k]));
      smallest = Math.min(smallest, Math.abs(values[k]));
      integral &&= this.model.integer[columns[k]] === 1 && Number.isInteger(values[k]);
    }
    integral &&= Math.floor(row.lower) === row.lower && Math.floor(row.upper) === row.upper;
    const wide = largest > WIDEST_CUT_SOURCE * smallest;
    return {
      columns,
      values,
      lower: row.lower,
      upper: row.upper,
      integral,
      largest,
      wide,
      activity: 0,
      fractional: false,
    };
  }

  private findNearestBounds({ lp, rootLower, rootUpper }: SearchContext): void {
    const { nearest, distance } = this;
    const point = lp.values;
    nearest.fill(undefined);
    for (let column = 0; column < point.length; column++) {
      distance[2 * column] = point[column] - rootLower[column];
      distance[2 * column + 1] = rootUpper[column] - point[column];
      this.magnitude[column] = magnitudeOf(rootLower[column], rootUpper[column], point[column]);
    }
    for (const bound of this.implications.bounds) {
      const { variable, integer } = bound;
      const slack = Math.max(0, slackOf(bound, point));
      if (slack > distance[variable] + AT_BOUND || rootLower[integer] === rootUpper[integer]) continue;
      const rival = nearest[variable];
      if (rival && slack > distance[variable] - AT_BOUND && Math.abs(bound.slope) <= Math.abs(rival.slope)) continue;
      nearest[variable] = bound;
      distance[variable] = slack;
    }
  }
}
