/**
 * A program within tighter bounds, less its fixed columns. What they add moves into the limits and the
 * objective's offset, and rows and families that can no longer be broken are left out.
 *
 * Invariant: the restricted program's solutions are the parent's solutions within those bounds, at the same values.
 */
import { MOVED_ROUNDING } from "../../base/tolerances.js";
import { type Arena, padded } from "../../kernels/arena.js";
import { type LinearModel, RowList } from "../../lp/model.js";
import { type Assignment, type Family, greatestOf, leastCoefficient, NONE, type SampledProgram } from "./program.js";

export class Restriction {
  readonly program: SampledProgram;
  /** By column: its number in the parent. */
  readonly origin: Int32Array;
  /** By the parent's column: its number here, or `NONE`. */
  readonly position: Int32Array;
  /** By row: its number in the parent. */
  readonly rowOrigin: number[] = [];
  /** The parent's columns that are fixed at a value other than zero. */
  private readonly fixed: number[] = [];

  /** Every column with a slope must have its draws, unless it is fixed at zero. A slack may be fixed only at zero. */
  constructor(
    parent: SampledProgram,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
    arena: Arena,
  ) {
    const { model } = parent;
    const kept: number[] = [];
    this.position = new Int32Array(model.columnCount).fill(NONE);
    for (let column = 0; column < model.columnCount; column++) {
      if (lower[column] < upper[column]) this.position[column] = kept.push(column) - 1;
      else if (lower[column] !== 0) this.fixed.push(column);
    }
    this.origin = Int32Array.from(kept);
    const families = parent.families.map((family) => this.restrictFamily(parent, family, arena));
    const program = {
      ...parent,
      firstIndicator: undefined,
      model: this.restrictModel(model),
      vector: this.pick(parent.vector, Int32Array),
      low: this.pick(parent.low, Float64Array),
      high: this.pick(parent.high, Float64Array),
      assignment: parent.assignment && this.restrictAssignment(parent.assignment),
    };
    this.program = { ...program, families: families.filter((family) => canBreak(program, family)) };
  }

  /** The parent's point for a point here. */
  expand(values: Float64Array): Float64Array {
    const whole = this.lower.slice();
    for (let column = 0; column < values.length; column++) whole[this.origin[column]] = values[column];
    return whole;
  }

  private pick<T extends Float64Array | Int32Array | Uint8Array>(whole: T, Kind: new (length: number) => T): T {
    const { origin } = this;
    const part = new Kind(origin.length);
    for (let column = 0; column < origin.length; column++) part[column] = whole[origin[column]];
    return part;
  }

  private restrictModel(model: LinearModel): LinearModel {
    const { lower, upper, position } = this;
    const { rowStart, rowColumn, rowValue, columnNames } = model;
    const rows = new RowList();
    for (let row = 0; row < model.rowCount; row++) {
      const free: number[] = [];
      let moved = 0;
      let size = 0;
      let least = 0;
      let greatest = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const column = rowColumn[k];
        const value = rowValue[k];
        if (position[column] !== NONE) {
          free.push(k);
          least += value * (value > 0 ? lower[column] : upper[column]);
          greatest += value * (value > 0 ? upper[column] : lower[column]);
        } else if (lower[column] !== 0) {
          moved += value * lower[column];
          if (!Number.isInteger(value * lower[column])) size += Math.abs(value * lower[column]);
        }
      }
      const rowLower = model.rowLower[row] - moved - MOVED_ROUNDING * size;
      const rowUpper = model.rowUpper[row] - moved + MOVED_ROUNDING * size;
      if (least >= rowLower && greatest <= rowUpper) continue;
      this.rowOrigin.push(row);
      for (const k of free) rows.push(position[rowColumn[k]], rowValue[k]);
      rows.close(rowLower, rowUpper, model.rowNames?.[row]);
    }
    return {
      columnCount: this.origin.length,
      cost: this.pick(model.cost, Float64Array),
      offset: this.fixed.reduce((sum, column) => sum + model.cost[column] * lower[column], model.offset),
      lower: this.pick(lower, Float64Array),
      upper: this.pick(upper, Float64Array),
      integer: this.pick(model.integer, Uint8Array),
      ...rows.build(),
      limitShare: model.limitShare,
      held: columnNames && [
        ...(model.held ?? []),
        ...this.fixed.map((column) => [columnNames[column], lower[column]] as const),
      ],
      columnNames: columnNames && Array.from(this.origin, (column) => columnNames[column]),
    };
  }

  /** The rows must have been restricted. */
  private restrictAssignment({ site, grade, viability, firstHeadsRow }: Assignment): Assignment {
    return {
      site: this.pick(site, Int32Array),
      grade: this.pick(grade, Int32Array),
      viability,
      firstHeadsRow: this.rowOrigin.filter((row) => row < firstHeadsRow).length,
    };
  }

  private restrictFamily(parent: SampledProgram, family: Family, arena: Arena): Family {
    const { base, slope, slack } = family;
    let { limit } = family;
    if (this.fixed.length > 0) {
      const mark = arena.used;
      const length = padded(limit.length);
      const sum = arena.allocate(length);
      let constant = 0;
      let size = 0;
      for (const column of this.fixed) {
        const units = this.lower[column];
        constant += units * base[column];
        size += units * (Math.abs(base[column]) + Math.abs(slope[column]) * parent.high[column]);
        if (slope[column] !== 0) arena.vector.axpy(sum, units * slope[column], parent.vector[column], length);
      }
      if (slack === NONE) constant += MOVED_ROUNDING * size;
      limit = limit.slice();
      const { f64 } = arena;
      for (let scenario = 0; scenario < limit.length; scenario++) limit[scenario] -= constant + f64[sum + scenario];
      arena.rewind(mark);
    }
    return {
      ...family,
      base: this.pick(base, Float64Array),
      slope: this.pick(slope, Float64Array),
      limit,
      slack: slack === NONE ? NONE : this.position[slack],
    };
  }
}

function canBreak(program: SampledProgram, family: Family): boolean {
  const { lower, upper, columnCount } = program.model;
  let least = 0;
  for (let column = 0; column < columnCount; column++) {
    const coefficient = leastCoefficient(program, family, column);
    least += coefficient * (coefficient > 0 ? lower[column] : upper[column]);
  }
  return family.slack !== NONE || least < greatestOf(family.limit);
}
