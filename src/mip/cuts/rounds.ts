/**
 * Rounds of cutting: ask each separator for cuts, add the pool's best, solve again.
 *
 * At the root the rounds go on until the bound stalls. In the tree there is one round now and then, more often while
 * it pays. A round's gain is shared among the families whose new cuts end up tight, and a family that keeps
 * earning nothing is asked less and less often.
 */
import type { Steps } from "../../base/steps.js";
import type { NodeTask, SearchContext, Separator } from "../plugins.js";
import { relaxInSlices } from "../search/relax.js";
import { type Cut, type CutAudit, CutPool } from "./pool.js";

interface CutSettings {
  readonly rootRounds: number;
  readonly cutsPerRound: number;
  /** The fewest nodes between rounds in the tree. Infinity cuts at the root only. */
  readonly treeInterval: number;
  /** The most entries that a cut may have. */
  readonly longest?: number;
  /** The most entries that a round may add. */
  readonly entriesPerRound?: number;
  readonly audit?: CutAudit;
}

/** A root round stalls if it adds less than this share to the gain so far. This many in a row end the rounds. */
const STALL_SHARE = 0.01;
const STALLS = 3;
/** A round in the tree pays if it closes this share of the node's distance to the cutoff. */
const PAYING_SHARE = 0.05;
/** Barren rounds in a row before a family starts to sit rounds out. */
const PATIENCE = 2;
/** Solves for which a row may stay slack at the root. */
const SLACK_AGE = 2;

interface Family {
  readonly separator: Separator;
  barrenRounds: number;
  nextRound: number;
}

export class CutRounds implements NodeTask {
  private readonly families: Family[];
  private pool: CutPool | undefined = undefined;
  private rounds = 0;
  private rootRoundsLeft: number;
  private interval: number;
  private nextNode: number;

  /** Serves one search. */
  constructor(
    separators: readonly Separator[],
    private readonly settings: CutSettings,
  ) {
    this.families = separators.map((separator) => ({ separator, barrenRounds: 0, nextRound: 0 }));
    this.rootRoundsLeft = settings.rootRounds;
    this.interval = settings.treeInterval;
    this.nextNode = settings.treeInterval;
  }

  due(search: SearchContext): boolean {
    return search.depth === 0 ? this.rootRoundsLeft > 0 : search.nodes >= this.nextNode;
  }

  *run(search: SearchContext): Steps<void> {
    const { lp } = search;
    const start = lp.objective;
    if (search.depth > 0) {
      const open = yield* this.round(search);
      const paid = !open || lp.objective - start > PAYING_SHARE * (search.cutoff - start);
      this.interval = Math.max(this.settings.treeInterval, paid ? this.interval / 2 : this.interval * 2);
      this.nextNode = search.nodes + this.interval;
      return;
    }
    for (let stalls = 0; stalls < STALLS && this.rootRoundsLeft-- > 0; ) {
      const before = lp.objective;
      const fractional = search.fractionalCount;
      if (!(yield* this.round(search))) break;
      const gained = lp.objective - before > STALL_SHARE * (lp.objective - start) + 1e-9 * Math.abs(start);
      stalls = gained ? 0 : stalls + (search.fractionalCount < fractional ? 0.5 : 1);
      lp.dropSlackRows(SLACK_AGE);
      if ((yield* relaxInSlices(search)) !== "optimal") break;
    }
    this.rootRoundsLeft = 0;
  }

  /** Returns whether the relaxation is still optimal and fractional. */
  private *round(search: SearchContext): Steps<boolean> {
    const { run, lp } = search;
    this.pool ??= new CutPool(search, this.settings.audit);
    const { pool } = this;
    pool.longest = this.settings.longest ?? Infinity;
    this.rounds++;
    const asked = this.families.filter((family) => family.nextRound <= this.rounds && run.uses(family.separator.name));
    for (const { separator } of asked) {
      pool.family = separator.name;
      separator.separate(search, pool);
      if (run.clock.due()) {
        yield;
        if (run.clock.stopped) return false;
      }
    }
    const before = lp.objective;
    const added = pool.moveBestIntoRelaxation(this.settings.cutsPerRound, this.settings.entriesPerRound ?? Infinity);
    const status = added.length > 0 ? yield* relaxInSlices(search) : "optimal";
    const useful = status === "optimal" ? added.filter((cut) => pool.isTight(cut)) : added;
    this.judge(asked, useful);
    if (search.depth === 0 && (status === "optimal" || status === "cutoff")) {
      for (const cut of useful) run.credit(cut.family, 0, Math.max(0, lp.objective - before) / useful.length);
    }
    if (search.depth === 0 && added.length === 0) this.rootRoundsLeft = 0;
    return status === "optimal" && search.fractionalCount > 0;
  }

  private judge(asked: readonly Family[], useful: readonly Cut[]): void {
    for (const family of asked) {
      family.barrenRounds = useful.some((cut) => cut.family === family.separator.name) ? 0 : family.barrenRounds + 1;
      family.nextRound = this.rounds + 2 ** Math.max(0, family.barrenRounds - PATIENCE);
    }
  }
}
