/**
 * The branchings between the subtree being explored and the present node.
 *
 * Invariant: level i's bound is at most level i + 1's, since a child's region lies within its parent's.
 */
import { PATH_STEP, type Subtree } from "./queue.js";

/** One branching: column ≤ split on one side, column ≥ split + 1 on the other. */
class Level {
  column = 0;
  split = 0;
  /** The column's value in the parent's relaxation, or NaN if that was not fractional. */
  value = 0;
  /** The side being explored. */
  up = false;
  /** Whether the other side is still to be explored. */
  pending = false;
  /** The parent's bound and its number in the trace. */
  bound = 0;
  node = 0;
  /** The trail's length at the parent, or −1 until the side `up` is entered. */
  mark = 0;

  move(up: boolean): number {
    return Number.isNaN(this.value) ? 0 : this.split + (up ? 1 : 0) - this.value;
  }
}

export class Dive {
  /** The path to the subtree's own root. */
  prefix: Float64Array = new Float64Array(0);
  length = 0;
  /** Levels are reused, so a dive allocates only when it goes deeper than any before it. */
  private readonly levels: Level[] = [];

  get depth(): number {
    return this.prefix.length / PATH_STEP + this.length;
  }

  get top(): Level {
    return this.levels[this.length - 1];
  }

  push(): Level {
    if (this.length === this.levels.length) this.levels.push(new Level());
    return this.levels[this.length++];
  }

  /** The shallowest level with a side still to explore, or −1. It has the least bound, and usually the most work. */
  firstPending(): number {
    for (let index = 0; index < this.length; index++) if (this.levels[index].pending) return index;
    return -1;
  }

  /** The least bound of the sides not yet entered. */
  get pendingBound(): number {
    const index = this.firstPending();
    if (index >= 0) return this.levels[index].bound;
    return this.length > 0 && this.top.mark < 0 ? this.top.bound : Infinity;
  }

  /** Takes a level's unexplored side out of the dive. */
  detach(index: number): Subtree {
    const level = this.levels[index];
    level.pending = false;
    return this.subtree(index, !level.up, undefined);
  }

  subtree(index: number, up: boolean, basis: Uint8Array | undefined): Subtree {
    const { prefix, levels } = this;
    const path = new Float64Array(prefix.length + PATH_STEP * (index + 1));
    path.set(prefix);
    for (let k = 0, at = prefix.length; k <= index; k++) {
      const { column, split } = levels[k];
      const isUp = k === index ? up : levels[k].up;
      path[at++] = column;
      path[at++] = isUp ? split + 1 : -Infinity;
      path[at++] = isUp ? Infinity : split;
    }
    const level = levels[index];
    return { bound: level.bound, path, move: level.move(up), parent: level.node, basis };
  }
}
