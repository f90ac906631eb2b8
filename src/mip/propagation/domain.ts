/**
 * The variables' bounds at the present node, with a trail of changes so that backtracking can undo them.
 *
 * Invariant: undoing the trail from its end to any earlier length gives the bounds as they were at that length.
 */
import type { Relaxation } from "../../lp/relaxation.js";

/** The trail doubles from this length as it needs to. */
const FIRST_ROOM = 64;

export class Domain {
  /** The present bounds: the relaxation's own arrays. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Change k < length moved `trailColumn[k]`, whose bounds were `trailLower[k]` and `trailUpper[k]` before it. */
  trailColumn = new Int32Array(FIRST_ROOM);
  trailLower = new Float64Array(FIRST_ROOM);
  trailUpper = new Float64Array(FIRST_ROOM);
  length = 0;
  /** Called before the trail is cut back to a length, for whoever keeps sums over the bounds. */
  readonly beforeUndo: ((length: number) => void)[] = [];

  constructor(private readonly lp: Relaxation) {
    this.lower = lp.lower;
    this.upper = lp.upper;
  }

  /** Narrows a column to its overlap with [lower, upper]. Returns false, changing nothing, if there is none. */
  tighten(column: number, lower: number, upper: number): boolean {
    const oldLower = this.lower[column];
    const oldUpper = this.upper[column];
    const newLower = Math.max(lower, oldLower);
    const newUpper = Math.min(upper, oldUpper);
    if (newLower > newUpper) return false;
    if (newLower === oldLower && newUpper === oldUpper) return true;
    if (this.length === this.trailColumn.length) this.grow();
    this.trailColumn[this.length] = column;
    this.trailLower[this.length] = oldLower;
    this.trailUpper[this.length++] = oldUpper;
    this.lp.setBounds(column, newLower, newUpper);
    return true;
  }

  /** Opens a checkpoint of the bounds and the basis, and returns the mark that `pop` needs. */
  push(): number {
    this.lp.push();
    return this.length;
  }

  /** Returns to the innermost checkpoint and closes it. */
  pop(mark: number): void {
    this.undo(mark);
    this.lp.pop();
  }

  /** Undoes the changes after `mark`, and leaves the basis alone. */
  undo(mark: number): void {
    const { lp, trailColumn, trailLower, trailUpper, beforeUndo } = this;
    for (let k = 0; k < beforeUndo.length; k++) beforeUndo[k](mark);
    for (let k = this.length - 1; k >= mark; k--) lp.setBounds(trailColumn[k], trailLower[k], trailUpper[k]);
    this.length = mark;
  }

  private grow(): void {
    const { trailColumn, trailLower, trailUpper, length } = this;
    this.trailColumn = new Int32Array(2 * length);
    this.trailLower = new Float64Array(2 * length);
    this.trailUpper = new Float64Array(2 * length);
    this.trailColumn.set(trailColumn);
    this.trailLower.set(trailLower);
    this.trailUpper.set(trailUpper);
  }
}
