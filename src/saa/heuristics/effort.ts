/**
 * How the work is shared between the tree, which raises the bound, and local search, which improves the incumbent.
 * Local search earns a share of the tree's work, and spends it on ever longer runs. The share is larger where the tree
 * can do little, and leans towards whichever of the two has lately closed more of the gap.
 *
 * Work is counted, in rough nanoseconds, and never timed, so a solve is repeatable. One effort lasts through all rounds.
 */

/** With this few sites the tree usually ends sooner than one run of local search would. */
export const TINY_SITES = 40;
/** Most searches end sooner than this, and lose nothing to local search. A gap wider than `FAR_GAP` waits only for the second. */
const FIRST_WORK = 1.5e8;
const FIRST_WORK_IF_FAR = 3e7;
const FAR_GAP = 0.05;
/** Once the rounds have done this share of the first, the next will probably reach it. */
const WARNING_SHARE = 0.1;
/** The first run is this long, and each is this many times as long as the last: more if the tree is hopeless and none has found a solution. */
const FIRST_STEPS = 1500;
const GROWTH = 1.5;
const GROWTH_IF_BARREN = 2.5;
/** Local search's work for each unit of the tree's: as a rule, and while the gap is wider than `WIDE_GAP`. */
const SHARE = 0.08;
const SHARE_IF_WIDE = 0.6;
export const WIDE_GAP = 0.01;
/** With this many fractional columns, the tree will not close a wide gap before local search has earned its first run. */
const SEVERAL_FRACTIONAL = 20;
/** With this many fractional columns the tree is hopeless, and the gap can close only from above. */
const MANY_FRACTIONAL = 40;
const SHARE_IF_HOPELESS = 2;
/** What each has closed of the gap fades to this share at every run. Both count as having closed this much besides. */
const MEMORY = 0.6;
const PRIOR = 0.03;
/** The ratio of the two multiplies the share, within these limits. */
const LEAST_FAVOUR = 0.125;
const MOST_FAVOUR = 4;

/** The share of a gap that was closed. */
const closed = (from: number, to: number) => (from > 0 && from < Infinity ? Math.max(0, 1 - to / from) : 0);

export class Effort {
  steps = FIRST_STEPS;
  runs = 0;
  /** The tree's work so far, and what it has proved. */
  searched = 0;
  bound = -Infinity;
  private spent = 0;
  /** The gap after the last run, and the shares of it that the tree and the runs have closed lately. */
  private lastGap = Infinity;
  private byTree = 0;
  private byRuns = 0;

  /** Different threads must walk differently, so each has its `seed`. `fractional` is the root's count of such columns. */
  constructor(
    readonly seed: string,
    readonly fractional = 0,
  ) {}

  get isHopeless(): boolean {
    return this.fractional >= MANY_FRACTIONAL;
  }

  /** Whether the first run should come before any round. `gap` is as for `allows`. */
  goesFirst(gap: number): boolean {
    return this.isHopeless || (this.fractional >= SEVERAL_FRACTIONAL && gap > WIDE_GAP);
  }

  get isComing(): boolean {
    return this.searched >= WARNING_SHARE * FIRST_WORK;
  }

  /** Whether a run is due. `gap` is the solve's, as a share of its bound, and infinite without a solution. */
  allows(gap: number): boolean {
    const ratio = (this.byRuns + PRIOR) / (this.byTree + PRIOR);
    const favour = Math.max(LEAST_FAVOUR, Math.min(MOST_FAVOUR, ratio));
    if (this.isHopeless)
      return this.spent <= (gap < Infinity ? favour : MOST_FAVOUR) * SHARE_IF_HOPELESS * this.searched;
    if (gap <= WIDE_GAP) return this.spent <= Math.min(1, favour) * SHARE * (this.searched - FIRST_WORK);
    const wait = this.runs > 0 ? 0 : gap > FAR_GAP ? FIRST_WORK_IF_FAR : FIRST_WORK;
    return this.spent <= favour * SHARE_IF_WIDE * (this.searched - wait);
  }

  /** After a run, which took the incumbent from `before` to `after`. */
  record(work: number, before: number, after: number): void {
    this.runs++;
    this.spent += work;
    this.steps *= this.isHopeless && after === Infinity ? GROWTH_IF_BARREN : GROWTH;
    this.byTree = MEMORY * this.byTree + closed(this.lastGap, before - this.bound);
    this.byRuns = MEMORY * this.byRuns + closed(before - this.bound, after - this.bound);
    this.lastGap = after - this.bound;
  }
}
