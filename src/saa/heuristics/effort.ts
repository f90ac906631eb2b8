/**
 * How much effort local search gets. It earns a share of the tree search's work, and spends it on ever longer runs.
 * Work is counted in rough multiplications, never in time, so a solve is repeatable. One effort lasts through all rounds.
 */
import type { SearchContext } from "../../mip/plugins.js";

const PIVOT_OVERHEAD = 1800;
const FIRST_STEPS = 2000;
const FIRST_WORK = 3e7;
const SHARE = 0.1;
/** With this many fractional columns the tree is hopeless, and the gap can close only from above. */
const MANY_FRACTIONAL = 40;
const SHARE_IF_HOPELESS = 3;
/** A run that only finds the incumbent again suggests that there is no better one. */
const DISCOURAGEMENT = 0.4;

export class Effort {
  steps = FIRST_STEPS;
  runs = 0;
  /** The tree search's work so far. */
  searched = 0;
  private spent = 0;
  private next = FIRST_WORK;
  private hope = 1;

  /** Different threads must walk differently. */
  constructor(readonly seed: string) {}

  count(search: SearchContext, pivots: number): void {
    this.searched +=
      pivots * (PIVOT_OVERHEAD + (search.fractionalCount * (search.lp.liveCount + search.lp.rowCount)) / 3);
  }

  allows(search: SearchContext): boolean {
    const hopeless = search.fractionalCount >= MANY_FRACTIONAL;
    if (hopeless && this.runs === 0) return true;
    return this.spent + this.next <= this.hope * (hopeless ? SHARE_IF_HOPELESS : SHARE) * this.searched;
  }

  record(work: number, repeated: boolean): void {
    this.runs++;
    this.spent += work;
    this.next = 1.5 * work;
    this.steps *= 1.5;
    if (repeated) this.hope *= DISCOURAGEMENT;
  }
}
