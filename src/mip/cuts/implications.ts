/**
 * What each value of a binary z implies, found by probing it when it first turns up fractional.
 *
 * If a signed variable v (see propagation/signed-rows.ts) is at least p when z is low and q when z is high, then
 * v ≥ p + (q − p)·(z − low): a variable bound. A row with two entries gives one directly, for any integer z.
 */
import { isBinary, type LinearModel } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";
import { LARGEST_BOUND, Tightener } from "../propagation/bound-tightening.js";

/** The signed variable is at least constant + slope·x[integer]. */
export interface VariableBound {
  readonly variable: number;
  readonly integer: number;
  readonly constant: number;
  readonly slope: number;
}

/** Entries that probing may read in all and in one round, and variable bounds that it may keep. */
const MOST_WORK = 2e7;
const ROUND_WORK = 1e6;
const MOST_BOUNDS = 50_000;

export class Implications {
  /** On columns that are not binary. */
  readonly bounds: VariableBound[] = [];
  /**
   * A binary's signed variable is a literal, true when at its ceiling. This lists, for a literal that has been
   * probed, those that cannot be true with it. It lists only itself if it can never be true.
   */
  readonly conflicts: (Int32Array | undefined)[];
  private readonly tightener: Tightener;
  private consistent = true;
  private lastWork = 0;

  constructor(private readonly model: LinearModel) {
    this.tightener = new Tightener(model);
    this.conflicts = new Array(2 * model.columnCount).fill(undefined);
    for (let row = 0; row < model.rowCount; row++) {
      const k = model.rowStart[row];
      if (model.rowStart[row + 1] - k !== 2) continue;
      this.readPair(row, k, k + 1);
      this.readPair(row, k + 1, k);
    }
  }

  /** Probes the fractional binaries that are new. */
  update(search: SearchContext): void {
    const { tightener, conflicts } = this;
    let synchronised = false;
    this.lastWork = Math.min(MOST_WORK, tightener.work + ROUND_WORK);
    for (let k = 0; k < search.fractionalCount && tightener.work < this.lastWork; k++) {
      const column = search.fractional[k];
      if (conflicts[2 * column] || !isBinary(this.model, column)) continue;
      if (!synchronised) this.consistent &&= tightener.adopt(search.rootLower, search.rootUpper);
      synchronised = true;
      if (this.consistent) this.probe(column);
    }
  }

  /** As `conflicts`, probing first if need be. Empty if the work allowed is spent. */
  conflictsOf(literal: number): Int32Array {
    const affordable = this.consistent && this.tightener.work < this.lastWork;
    if (!this.conflicts[literal] && affordable) this.probe(literal >> 1);
    return this.conflicts[literal] ?? new Int32Array(0);
  }

  private probe(binary: number): void {
    const { floor } = this.tightener;
    const ifLow = this.consequences(binary, 0);
    const ifHigh = this.consequences(binary, 1);
    if (this.bounds.length > MOST_BOUNDS) return;
    const keep = (variable: number, low: number, high: number) => {
      // The slope is rounded, so a huge value would blur the bound at its other end.
      if (low !== high && Math.max(Math.abs(low), Math.abs(high)) < LARGEST_BOUND) {
        this.bounds.push({ variable, integer: binary, constant: low, slope: high - low });
      }
    };
    for (const [v, bound] of ifHigh) keep(v, ifLow.get(v) ?? floor[v], bound);
    for (const [v, bound] of ifLow) if (!ifHigh.has(v)) keep(v, bound, floor[v]);
  }

  /** Records the literal's conflicts, and returns the floors that it gives to columns that are not binary. */
  private consequences(binary: number, value: number): Map<number, number> {
    const { tightener } = this;
    const literal = 2 * binary + 1 - value;
    const mark = tightener.length;
    const floors = new Map<number, number>();
    const conflicts: number[] = [];
    if (tightener.narrow(binary, value, value) && tightener.propagate()) {
      for (let k = mark; k < tightener.length; k++) {
        const v = tightener.trailVariable[k];
        if (!isBinary(this.model, v >> 1)) floors.set(v, tightener.floor[v]);
        else if (v !== literal) conflicts.push(v ^ 1);
      }
    } else conflicts.push(literal);
    tightener.undo(mark);
    this.conflicts[literal] = Int32Array.from(conflicts);
    return floors;
  }

  private readPair(row: number, own: number, other: number): void {
    const { rowColumn, rowValue, rowLower, rowUpper, integer } = this.model;
    const column = rowColumn[own];
    if (!integer[rowColumn[other]] || isBinary(this.model, column)) return;
    const size = Math.abs(rowValue[own]);
    const variable = 2 * column + (rowValue[own] < 0 ? 1 : 0);
    const slope = rowValue[other] / size;
    if (Math.abs(slope) >= LARGEST_BOUND) return;
    if (rowLower[row] > -Infinity) {
      this.bounds.push({ variable, integer: rowColumn[other], constant: rowLower[row] / size, slope: -slope });
    }
    if (rowUpper[row] < Infinity) {
      this.bounds.push({ variable: variable ^ 1, integer: rowColumn[other], constant: -rowUpper[row] / size, slope });
    }
  }
}

/** By how much a point meets a variable bound. */
export function slackOf({ variable, integer, constant, slope }: VariableBound, point: Float64Array): number {
  return (variable & 1 ? -1 : 1) * point[variable >> 1] - constant - slope * point[integer];
}
