/**
 * The totals of a program's own rows as a heuristic moves its point, and what it is charged for breaking them. The rows
 * are held by column, so a move costs as many steps as its column has entries, however many rules there are.
 *
 * A broken row is charged at a rate for each unit beyond its limit. The rate rises while the row stays broken and falls
 * while all are met, so a walk keeps near the edge of what is allowed (as in Morris's breakout method, 1993).
 */
import type { LinearModel } from "../../lp/model.js";
import { selectSmallest } from "../rows/select.js";

/** At first, breaking a row by a typical coefficient costs this share of a typical column's cost. */
const FIRMNESS = 0.3;
/** With these factors a walk meets all the rows about two thirds of the time. */
const RISE = 1.2;
const FALL = 0.92;
/** A rate keeps within this factor of its first value, so that it can come back quickly. */
const RATE_RANGE = 1000;

/** The median size of the entries that are not zero, or 1. */
export function typicalSize(values: Float64Array): number {
  const [sizes, items] = [new Float64Array(values.length), new Int32Array(values.length)];
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) sizes[count++] = Math.abs(values[k]);
  if (count === 0) return 1;
  selectSmallest(sizes, items, count, (count >> 1) + 1);
  return sizes[count >> 1];
}

/** The next rate for a row that is broken, or is met along with every other. */
export function adaptedRate(rate: number, first: number, broken: boolean): number {
  return Math.min(first * RATE_RANGE, Math.max(first / RATE_RANGE, rate * (broken ? RISE : FALL)));
}

export class Activities {
  readonly activity: Float64Array;
  /** How many rows are broken, and the charge for them. */
  broken = 0;
  charge = 0;
  private readonly start: Int32Array;
  private readonly entryRow: Int32Array;
  private readonly entryValue: Float64Array;
  private readonly hasNegative: Uint8Array;
  private readonly firstRate: Float64Array;
  private readonly rate: Float64Array;

  /** It follows the first `rowCount` rows. `unitCost` is what a typical unit adds to the objective. */
  constructor(
    private readonly model: LinearModel,
    private readonly rowCount: number,
    unitCost = 1,
  ) {
    const { columnCount, rowStart, rowColumn, rowValue } = model;
    const entries = rowStart[rowCount];
    this.activity = new Float64Array(rowCount);
    this.hasNegative = new Uint8Array(rowCount);
    this.firstRate = new Float64Array(rowCount);
    this.start = new Int32Array(columnCount + 1);
    this.entryRow = new Int32Array(entries);
    this.entryValue = new Float64Array(entries);
    for (let k = 0; k < entries; k++) this.start[rowColumn[k] + 1]++;
    for (let column = 0; column < columnCount; column++) this.start[column + 1] += this.start[column];
    const next = this.start.slice();
    for (let row = 0; row < rowCount; row++) {
      let size = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        this.entryRow[next[rowColumn[k]]] = row;
        this.entryValue[next[rowColumn[k]]++] = rowValue[k];
        size += Math.abs(rowValue[k]);
        if (rowValue[k] < 0) this.hasNegative[row] = 1;
      }
      this.firstRate[row] = (FIRMNESS * unitCost) / (size / (rowStart[row + 1] - rowStart[row]) || 1);
    }
    this.rate = this.firstRate.slice();
  }

  /** Takes every sum afresh. */
  measure(point: Float64Array): void {
    const { rowStart, rowColumn, rowValue } = this.model;
    this.broken = this.charge = 0;
    for (let row = 0; row < this.rowCount; row++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sum += rowValue[k] * point[rowColumn[k]];
      this.activity[row] = sum;
      this.broken += +(this.excess(row, sum) > 0);
      this.charge += this.rate[row] * this.excess(row, sum);
    }
  }

  /** Changes the rates by what is broken now. `allMet` says that nothing is, here or elsewhere. */
  adapt(allMet: boolean): void {
    const { rate, firstRate, activity } = this;
    this.charge = 0;
    for (let row = 0; row < this.rowCount; row++) {
      const excess = this.excess(row, activity[row]);
      if (excess > 0 || allMet) rate[row] = adaptedRate(rate[row], firstRate[row], excess > 0);
      this.charge += rate[row] * excess;
    }
  }

  add(column: number, units: number): void {
    const { activity, entryRow, entryValue } = this;
    for (let k = this.start[column]; k < this.start[column + 1]; k++) {
      const row = entryRow[k];
      const before = this.excess(row, activity[row]);
      activity[row] += units * entryValue[k];
      const after = this.excess(row, activity[row]);
      this.broken += +(after > 0) - +(before > 0);
      this.charge += this.rate[row] * (after - before);
    }
  }

  /** The shares by which the rows are missed, as a mean over the first `count`. Each goes by its length, so a budget outweighs a small rule. */
  meanMiss(count: number): number {
    const { rowStart } = this.model;
    let sum = 0;
    for (let row = 0; row < this.rowCount && this.broken > 0; row++) {
      const excess = this.excess(row, this.activity[row]);
      if (excess > 0)
        sum += ((1 + rowStart[row + 1] - rowStart[row]) * excess) / (Math.abs(this.activity[row]) + excess);
    }
    return sum / (count + rowStart[count] || 1);
  }

  /** The charge with one more unit of a column. */
  chargeWith(column: number): number {
    const { activity, entryRow, entryValue } = this;
    let { charge } = this;
    for (let k = this.start[column]; k < this.start[column + 1]; k++) {
      const row = entryRow[k];
      charge += this.rate[row] * (this.excess(row, activity[row] + entryValue[k]) - this.excess(row, activity[row]));
    }
    return charge;
  }

  /** How many units a column can rise (`direction` 1) or fall (−1) before it takes some row past a limit. */
  room(column: number, direction: number): number {
    const { rowLower, rowUpper } = this.model;
    let room = Infinity;
    for (let k = this.start[column]; k < this.start[column + 1]; k++) {
      const row = this.entryRow[k];
      const rate = direction * this.entryValue[k];
      room = Math.min(room, ((rate > 0 ? rowUpper : rowLower)[row] - this.activity[row]) / rate);
    }
    return Math.max(0, Math.floor(room));
  }

  /** A row whose upper limit keeps a column from rising by a unit, and in which another column could make room. Or −1. */
  blocking(column: number): number {
    for (let k = this.start[column]; k < this.start[column + 1]; k++) {
      const row = this.entryRow[k];
      if (!this.hasNegative[row]) continue;
      if (this.entryValue[k] > 0 && this.activity[row] + this.entryValue[k] > this.model.rowUpper[row]) return row;
    }
    return -1;
  }

  private excess(row: number, activity: number): number {
    return Math.max(0, this.model.rowLower[row] - activity, activity - this.model.rowUpper[row]);
  }
}
