/**
 * Which rounds make cuts at their roots. Where sites are alike in size, or a budget is tight, a few cuts can end a round
 * at once. Elsewhere they only slow each pivot. So they are tried early, kept while they raise the root's bound, and
 * otherwise tried again only once the search has grown several times longer.
 */
import type { Run } from "../../base/run.js";
import { CUT_FAMILIES } from "../../base/techniques.js";

/** A problem this small has cuts from its first node. A larger one waits for this many, as most of those end sooner. */
const FEW_SITES = 300;
const FEW_COLUMNS = 1000;
const FIRST_NODES = 2000;
/** Cuts close wide gaps that come from a part of a site. A round narrower than this waits this many times as long. */
const WIDE = 0.01;
const NARROW_WAIT = 25;
/** Cuts pay if they raise a root's bound by this share of the round's width. */
const PAYING_SHARE = 0.03;
const PATIENCE = 4;
/** Lifting a cover takes time as the square of the columns. */
const MOST_COLUMNS = 5000;

/** How much the cuts of a solve have raised its roots' bounds so far. */
export function cutGain({ statistics }: Run): number {
  return CUT_FAMILIES.reduce((sum, family) => sum + (statistics.techniques[family]?.gain ?? 0), 0);
}

export class CutSchedule {
  private nextNode: number;

  /** `slowNodes` says that a node costs far more than a round of cuts. */
  constructor(
    private readonly siteCount: number,
    slowNodes: boolean,
  ) {
    this.nextNode = slowNodes ? 0 : FIRST_NODES;
  }

  /** `width` is the round's, as a share of the bound. */
  areDue(nodes: number, columnCount: number, width: number): boolean {
    const wait = width > WIDE ? 1 : NARROW_WAIT;
    const isSmall = this.siteCount <= FEW_SITES && columnCount <= FEW_COLUMNS;
    return isSmall || (nodes >= wait * this.nextNode && columnCount <= MOST_COLUMNS);
  }

  /** After a round with cuts, which gained this share of its width. */
  record(nodes: number, share: number): void {
    if (!(share >= PAYING_SHARE)) this.nextNode = PATIENCE * nodes;
  }
}
