/**
 * How wide each round's core is. The width δ is how far above the root bound the round looks. The tree grows so fast
 * with δ that one round too wide costs more than all the rounds before it, and one too narrow costs little. So δ grows
 * by whatever factor would multiply the nodes by about four, judging by the last two rounds.
 */

/** The first δ frees about this many columns besides the basic ones. */
const FIRST_CORE = 12;
/** A reduced cost below this share of the bound is that of a basic column, but for rounding. */
const BASIC_SHARE = 1e-9;
/** With this growth in nodes, the rounds before the last add a third to it. */
const NODE_GROWTH = 4;
/** δ grows by a factor between these. */
const LEAST_GROWTH = 1.02;
const MOST_GROWTH = 2;
/** A smaller round says nothing about how the tree grows. */
const TELLING_NODES = 50;
/**
 * Under a weak root bound most of δ only reaches the true one, so a small step in δ is a large step in the tree.
 * With no incumbent the problem may have no solution, which only a round of every width proves, so that does not slow δ.
 */
const WEAK_ROOT_GROWTH = 1.15;

/**
 * A round proves nothing until it ends. So while the gap is wider than this share of the bound, a round that takes far
 * more nodes than the last is given up for a narrower one, and the bound keeps rising.
 */
const WIDE_GAP = 0.01;
const OVERRUN = 8;
const LEAST_PATIENCE = 5000;
/** With no incumbent, a core this many times as wide as the bound and every reduced cost holds the whole problem in effect. */
const BOUNDLESS = 1000;

export class WidthSchedule {
  /** Twice the gap that the solve may end with. Even the first core, which may be far narrower, is searched this far up. */
  readonly least: number;
  private readonly widest: number;
  private delta: number;
  private growth = MOST_GROWTH;
  private proved = 0;
  private previous = { delta: 0, nodes: 0 };

  /** `weakRoot` says that the root bound falls far short of a core's own. */
  constructor(
    reducedCosts: Float64Array,
    private readonly rootBound: number,
    gap: number,
    private readonly weakRoot: boolean,
  ) {
    this.least = 2 * gap * Math.abs(rootBound);
    const rates = reducedCosts.map(Math.abs).filter((rate) => rate > BASIC_SHARE * Math.abs(rootBound));
    this.widest = BOUNDLESS * rates.reduce((most, rate) => Math.max(most, rate), Math.abs(rootBound));
    this.delta = rates.length > FIRST_CORE ? rates.sort()[FIRST_CORE] : Infinity;
  }

  /** Settles the next width, given how far above the root bound a better solution can lie. Infinity means all the way. */
  next(room: number): number {
    // Going straight to the incumbent's cutoff saves a round that would end just short of it.
    if (room <= this.delta * Math.sqrt(this.growth) || (room === Infinity && this.delta > this.widest))
      this.delta = Infinity;
    return this.delta;
  }

  /** How many nodes the next round may take. */
  patience(room: number): number {
    const { delta, nodes } = this.previous;
    const isWide = delta > 0 && room < Infinity && room - this.proved > WIDE_GAP * Math.abs(this.rootBound);
    return isWide ? LEAST_PATIENCE + OVERRUN * nodes : Infinity;
  }

  /** After a round that ran out of patience: halves the step, and lets the next round take longer. */
  retreat(room: number): void {
    this.delta = (this.proved + Math.min(this.delta, room)) / 2;
    this.growth = LEAST_GROWTH;
    this.previous.nodes *= 2;
  }

  /** After a round that found nothing within its width, and proved `proved` above the root bound. */
  record(nodes: number, proved: number, room: number): void {
    const { delta, previous } = this;
    const power = Math.log(nodes / previous.nodes) / Math.log(delta / previous.delta);
    const fitting = Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, NODE_GROWTH ** (1 / power)));
    this.growth = nodes > TELLING_NODES && power > 0 ? fitting : MOST_GROWTH;
    if (this.weakRoot && room < Infinity && (nodes > 1 || delta > room / 4))
      this.growth = Math.min(this.growth, WEAK_ROOT_GROWTH);
    this.previous = { delta, nodes };
    this.proved = Math.max(delta, proved);
    this.delta = Math.max(delta * this.growth, LEAST_GROWTH * proved, this.least);
  }
}
