/**
 * How the work is shared between the tree, which raises the bound, and local search, which improves the incumbent.
 * Local search earns a share of the tree's work, and spends it on ever longer runs. Work is counted, in rough
 * nanoseconds, and never timed, so a solve is repeatable. One effort lasts through all rounds.
 */
import type { SearchContext } from "../../mip/plugins.js";

/** With this few sites the tree usually ends sooner than one run of local search would. */
export const TINY_SITES = 40;
/** A pivot with its part of a node, and what each tight row adds for each live column or row. The sparse method has its own. */
const PIVOT = 3500;
const PER_ENTRY = 0.4;
const SPARSE_PER_ROW = 150;
/** Most searches end sooner than this, and lose nothing to local search. */
const FIRST_WORK = 1.5e8;
/** Once the rounds have done this share of that, the next will probably reach it. */
const WARNING_SHARE = 0.1;
/** The first run is this long, and each is this many times as long as the last. */
const FIRST_STEPS = 1500;
const GROWTH = 1.5;
/** Local search's work for each unit of the tree's: as a rule, and while the gap is wider than `WIDE_GAP`. */
const SHARE = 0.08;
const SHARE_IF_WIDE = 0.6;
export const WIDE_GAP = 0.01;
/** With this many fractional columns, the tree will not close a wide gap before local search has earned its first run. */
const SEVERAL_FRACTIONAL = 20;
/** With this many fractional columns the tree is hopeless, and the gap can close only from above. */
const MANY_FRACTIONAL = 40;
const SHARE_IF_HOPELESS = 2;
/** A run that only finds the incumbent again suggests that there is no better one. */
const DISCOURAGEMENT = 0.4;

export class Effort {
  steps = FIRST_STEPS;
  runs = 0;
  /** The tree's work so far. */
  searched = 0;
  private spent = 0;
  private hope = 1;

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

  count({ lp: { tightCount, liveCount, rowCount } }: SearchContext, pivots: number): void {
    const rest = tightCount === undefined ? SPARSE_PER_ROW * rowCount : PER_ENTRY * tightCount * (liveCount + rowCount);
    this.searched += pivots * (PIVOT + rest);
  }

  /** Whether a run is due. `gap` is the solve's, as a share of its bound. */
  allows(gap: number): boolean {
    if (this.isHopeless) return this.spent <= this.hope * SHARE_IF_HOPELESS * this.searched;
    const isWide = gap > WIDE_GAP;
    const earning = this.searched - (isWide && this.runs > 0 ? 0 : FIRST_WORK);
    return this.spent <= this.hope * (isWide ? SHARE_IF_WIDE : SHARE) * earning;
  }

  record(work: number, repeated: boolean): void {
    this.runs++;
    this.spent += work;
    this.steps *= GROWTH;
    if (repeated) this.hope *= DISCOURAGEMENT;
  }
}
