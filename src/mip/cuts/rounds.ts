/**
 * Rounds of cutting: ask each separator for cuts, add the pool's best, solve again.
 *
 * At the root the rounds go on until the bound stalls: first with the separators whose cuts are short, then with all.
 * In the tree there is one round now and then, more often while it pays. A round's gain is shared among the families whose
 * new cuts end up tight, and a family that keeps earning nothing is asked less and less often.
 */
import type { Steps } from "../../base/steps.js";
import { GAP_ROUNDING } from "../../base/tolerances.js";
import type { NodeTask, SearchContext, Separator } from "../plugins.js";
import { relaxInSlices } from "../search/relax.js";
import { type Cut, type CutAudit, CutPool } from "./pool.js";

interface CutSettings {
  readonly rootRounds: number;
  readonly cutsPerRound: number;
  /** The fewest nodes between rounds in the tree. Infinity cuts at the root only. */
  readonly treeInterval: number;
  /** Separators whose cuts are dear to find and to carry. They are asked only once the others stall. */
  readonly reserves?: readonly Separator[];
  /** The most entries that a cut may have. */
  readonly longest?: number;
  /** The most entries that a round may add. */
  readonly entriesPerRound?: number;
  readonly audit?: CutAudit;
}

/** A root round stalls if it adds less than this share to the gain so far. This many in a row end the rounds. */
const STALL_SHARE = 0.02;
const STALLS = 2;
/** A stalled round counts for this much if it leaves fewer columns fractional, which often comes before a gain. */
const PART_STALL = 0.5;
/** The reserves join after the first round that adds less than this share. */
const RESERVE_SHARE = 0.005;
/** A round pays in any case if it closes this share of the node's distance to the cutoff. */
const PAYING_SHARE = 0.05;
/** Barren rounds in a row before a family starts to sit rounds out. */
const PATIENCE = 2;
/** Solves for which a row may stay slack at the root. */
const SLACK_AGE = 2;

interface Family {
  readonly separator: Separator;
  readonly inReserve: boolean;
  barrenRounds: number;
  nextRound: number;
}

export class CutRounds implements NodeTask {
  private readonly families: Family[];
  private pool: CutPool | undefined = undefined;
  private rounds = 0;
  /** Whether the reserves are still left out. */
  private holdingBack: boolean;
  private rootRoundsLeft: number;
  private interval: number;
  private nextNode: number;

  /** Serves one search. */
  constructor(
    separators: readonly Separator[],
    private readonly settings: CutSettings,
  ) {
    this.families = [...separators, ...(settings.reserves ?? [])].map((separator, k) => ({
      separator,
      inReserve: k >= separators.length,
      barrenRounds: 0,
      nextRound: 0,
    }));
    this.holdingBack = this.families.length > separators.length;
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
      const gain = lp.objective - before - GAP_ROUNDING * Math.abs(start);
      const share = this.holdingBack ? RESERVE_SHARE : STALL_SHARE;
      const gained = gain > share * (lp.objective - start) || gain > PAYING_SHARE * (search.cutoff - lp.objective);
      if (this.holdingBack) this.holdingBack = gained;
      else stalls = gained ? 0 : stalls + (search.fractionalCount < fractional ? PART_STALL : 1);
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
    const asked = this.families.filter(
      (family) =>
        !(family.inReserve && this.holdingBack) && family.nextRound <= this.rounds && run.uses(family.separator.name),
    );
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
    if (search.depth === 0 && added.length === 0 && !this.holdingBack) this.rootRoundsLeft = 0;
    return status === "optimal" && search.fractionalCount > 0;
  }

  private judge(asked: readonly Family[], useful: readonly Cut[]): void {
    for (const family of asked) {
      family.barrenRounds = useful.some((cut) => cut.family === family.separator.name) ? 0 : family.barrenRounds + 1;
      family.nextRound = this.rounds + 2 ** Math.max(0, family.barrenRounds - PATIENCE);
    }
  }
}
