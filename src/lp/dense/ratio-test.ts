/**
 * The bound-flipping ratio test (Fourer, 1994; Koberstein, 2005).
 *
 * Putting a price θ on the leaving variable's violation raises the bound at a rate, the slope, equal to
 * that violation. Each nonbasic variable that could repair it has a breakpoint θ = |reduced cost| / |rate|
 * where its reduced cost changes sign. The test may pass a breakpoint by flipping that variable to its
 * other bound, which repairs |rate| × range of the violation and flattens the slope by as much. The
 * variable at which the slope would turn negative enters the basis. If the slope never does, the bound
 * rises for ever and the row proves infeasibility.
 *
 * Invariant: at the chosen θ, with the flips made, every reduced cost has the sign that its bound needs,
 * within the dual tolerance (Harris, 1973), which is spent on getting a larger pivot.
 */
import { padded } from "../../kernels/arena.js";
import type { Vertex } from "./vertex.js";

/** The slope never turned. */
export const NO_CANDIDATE = -1;
/** The bound reached the cutoff first. */
export const REACHED_CUTOFF = -2;

/** A rate below this is taken for zero. */
export const LEAST_RATE = 1e-11;
/** A pivot above this is good enough, and one below this is used only if there is no other. */
const GOOD_PIVOT = 0.05;
const SMALL_PIVOT = 1e-7;

/** After this many flips among more than `BLOCK` × 4 candidates, each block's least breakpoint is kept. */
const FEW_FLIPS = 6;
const BLOCK = 64;
/** Over so few blocks, a plain scan is as quick as keeping each block's least ratio. */
const FEW_BLOCKS = 4;

/** A candidate is a column's position, or `firstRow` plus a tight row's place. */
export class RatioTest {
  /** By position: the rate at which the leaving variable moves with each live column. */
  readonly rates: number;
  firstRow = 0;
  /** The outcome: the candidates to flip, θ, and the rise of the bound. */
  readonly flips: Int32Array;
  flipCount = 0;
  step = 0;
  gain = 0;
  private readonly ratios: number;
  private length = 0;
  private readonly blockLeast: number;

  constructor(private readonly vertex: Vertex) {
    // There are never more tight rows than columns.
    const most = 2 * padded(vertex.columns.count + 1);
    this.rates = vertex.columns.newVector();
    this.ratios = vertex.arena.allocate(most);
    this.blockLeast = vertex.arena.allocate(padded(Math.ceil(most / BLOCK)));
    this.flips = new Int32Array(most);
  }

  /** Finds the breakpoints for a leaving variable that must rise (`sense` 1) or fall (−1). */
  prepare(sense: number): void {
    const { arena, basis, columns, kernels } = this.vertex;
    const { ratios } = this;
    const firstRow = columns.count;
    const end = firstRow + basis.size;
    kernels.breakpoints(ratios, this.rates, columns.reducedCost, columns.direction, firstRow, sense, LEAST_RATE);
    kernels.breakpoints(ratios + firstRow, basis.row, basis.duals, basis.direction, basis.size, sense, LEAST_RATE);
    this.firstRow = firstRow;
    this.length = padded(end);
    for (let k = end; k < this.length; k++) arena.f64[ratios + k] = Infinity;
    this.flipCount = 0;
  }

  /** The leaving variable's rate in a candidate. */
  rate(candidate: number): number {
    const { arena, basis } = this.vertex;
    return arena.f64[candidate < this.firstRow ? this.rates + candidate : basis.row + candidate - this.firstRow];
  }

  /** How far a candidate can move from where it is. */
  private range(candidate: number): number {
    const { arena, basis, columns, pool } = this.vertex;
    const { f64 } = arena;
    if (candidate >= this.firstRow) {
      const row = pool.rows[basis.slotOf(candidate - this.firstRow)];
      return row.upper - row.lower;
    }
    const end = f64[columns.direction + candidate] > 0 ? columns.high : columns.low;
    return Math.abs(f64[end + candidate] - f64[columns.value + candidate]);
  }

  /** The entering candidate. The bound may rise by `headroom` before it reaches the cutoff. */
  choose(violation: number, tolerance: number, headroom: number): number {
    const { arena, kernels } = this.vertex;
    const { f64 } = arena;
    const { ratios, length } = this;
    let slope = violation;
    this.step = this.gain = 0;
    for (;;) {
      const direct = this.flipCount < FEW_FLIPS || length <= FEW_BLOCKS * BLOCK;
      const next = direct ? kernels.leastAt(ratios, length) : this.leastByBlocks();
      if (next < 0) return NO_CANDIDATE;
      const rate = Math.abs(this.rate(next));
      const previous = this.step;
      const ratio = f64[ratios + next];
      this.gain += slope * (ratio - previous);
      this.step = ratio;
      if (this.gain >= headroom) return REACHED_CUTOFF;
      f64[ratios + next] = Infinity;
      const flattened = slope - rate * this.range(next);
      if (!(flattened > tolerance)) return rate >= GOOD_PIVOT ? next : this.largestPivot(next, previous, slope);
      slope = flattened;
      this.flips[this.flipCount++] = next;
    }
  }

  /** The next breakpoint of a long run of flips, which scans of every candidate would make quadratic. */
  private leastByBlocks(): number {
    const { arena, kernels } = this.vertex;
    const { ratios, length, blockLeast, flipCount } = this;
    const blocks = Math.ceil(length / BLOCK);
    // Only the block of the last flip has changed since the last call.
    const first = flipCount === FEW_FLIPS ? 0 : Math.floor(this.flips[flipCount - 1] / BLOCK);
    const end = flipCount === FEW_FLIPS ? padded(blocks) : first + 1;
    for (let block = first; block < end; block++) {
      const size = Math.max(0, Math.min(BLOCK, length - block * BLOCK));
      arena.f64[blockLeast + block] = arena.vector.minimum(ratios + block * BLOCK, size);
    }
    const start = BLOCK * kernels.leastAt(blockLeast, padded(blocks));
    return start < 0 ? -1 : start + kernels.leastAt(ratios + start, Math.min(BLOCK, length - start));
  }

  /** Looks just past `first` for a larger pivot, and failing that, back to the last flip, at θ = `previous`. */
  private largestPivot(first: number, previous: number, slope: number): number {
    const { arena, kernels, dualTolerance } = this.vertex;
    const { f64 } = arena;
    const { ratios, length } = this;
    let chosen = first;
    let largest = Math.abs(this.rate(first));
    let farthest = this.step + dualTolerance / largest;
    while (largest < GOOD_PIVOT) {
      const next = kernels.leastAt(ratios, length);
      if (next < 0 || f64[ratios + next] > farthest) break;
      const rate = Math.abs(this.rate(next));
      if (rate > largest) {
        chosen = next;
        largest = rate;
        this.step = f64[ratios + next];
      }
      farthest = Math.min(farthest, f64[ratios + next] + dualTolerance / rate);
      f64[ratios + next] = Infinity;
    }
    if (largest >= SMALL_PIVOT || this.flipCount === 0) return chosen;
    if (Math.abs(this.rate(this.flips[this.flipCount - 1])) < SMALL_PIVOT) return chosen;
    this.gain -= slope * (this.step - previous);
    this.step = previous;
    return this.flips[--this.flipCount];
  }

  /** Bland's rule, which cannot cycle: no flips, and among equal breakpoints the first, columns before rows. */
  chooseFirst(violation: number): number {
    const { arena, basis, columns, kernels, dualTolerance } = this.vertex;
    const { f64 } = arena;
    const { ratios, firstRow } = this;
    const least = kernels.leastAt(ratios, this.length);
    if (least < 0) return NO_CANDIDATE;
    let chosen = least;
    let first = Infinity;
    for (let k = 0; k < this.length; k++) {
      if (f64[ratios + k] > f64[ratios + least] + dualTolerance) continue;
      const order = k < firstRow ? columns.columnAt[k] : columns.columnAt.length + basis.slotOf(k - firstRow);
      if (order < first) {
        first = order;
        chosen = k;
      }
    }
    this.step = f64[ratios + chosen];
    this.gain = this.step * violation;
    return chosen;
  }
}
