/**
 * The bound-flipping ratio test (Fourer, 1994; Koberstein, 2005).
 *
 * Putting a price θ on the leaving variable's violation raises the bound at a rate, the slope, equal to
 * that violation. Each nonbasic variable that could mend it has a breakpoint θ = |reduced cost| / |rate|
 * where its reduced cost changes sign. The test may pass a breakpoint by flipping that variable to its
 * other bound, which mends |rate| × range of the violation and flattens the slope by as much. The
 * variable at which the slope would turn negative enters the basis. If the slope never does, the bound
 * rises for ever and the row proves infeasibility.
 *
 * Invariant: at the chosen θ, with the flips made, every reduced cost has the sign that its bound needs,
 * within the dual tolerance (Harris, 1973), which is spent on getting a larger pivot.
 */

/** The slope never turned. */
export const NO_CANDIDATE = -1;
/** The bound reached the cutoff first. */
export const REACHED_CUTOFF = -2;

/** A rate below this is taken for zero. */
export const LEAST_RATE = 1e-11;
/** A pivot below this is used only if there is no other. */
const SMALL_PIVOT = 1e-7;

export class RatioTest {
  count = 0;
  /** By candidate: who it is, its breakpoint, its |rate|, and how far it can move. */
  variable = new Int32Array(0);
  ratio = new Float64Array(0);
  rate = new Float64Array(0);
  range = new Float64Array(0);
  /** The outcome: the candidates to flip, θ, and the rise of the bound. */
  flips = new Int32Array(0);
  flipCount = 0;
  step = 0;
  gain = 0;
  private heap = new Int32Array(0);

  constructor(private readonly dualTolerance: number) {}

  reset(most: number): void {
    this.count = 0;
    if (most <= this.variable.length) return;
    const room = most + 32;
    this.variable = new Int32Array(room);
    this.ratio = new Float64Array(room);
    this.rate = new Float64Array(room);
    this.range = new Float64Array(room);
    this.flips = new Int32Array(room);
    this.heap = new Int32Array(room);
  }

  /** `room` is the reduced cost, signed so that it is positive when dual feasible. */
  add(variable: number, room: number, rate: number, range: number): void {
    const k = this.count++;
    this.variable[k] = variable;
    this.ratio[k] = room > 0 ? room / rate : 0;
    this.rate[k] = rate;
    this.range[k] = range;
  }

  /** The entering candidate. The bound may rise by `headroom` before it reaches the cutoff. */
  choose(violation: number, tolerance: number, headroom: number): number {
    const { ratio, rate, range, flips, heap } = this;
    let size = this.count;
    for (let k = 0; k < size; k++) heap[k] = k;
    for (let at = (size >> 1) - 1; at >= 0; at--) this.sink(at, heap[at], size);
    let slope = violation;
    let step = 0;
    let gain = 0;
    this.flipCount = 0;
    while (size > 0) {
      const next = heap[0];
      gain += slope * (ratio[next] - step);
      step = ratio[next];
      this.step = step;
      this.gain = gain;
      if (gain >= headroom) return REACHED_CUTOFF;
      slope -= rate[next] * range[next];
      this.sink(0, heap[--size], size);
      if (!(slope > tolerance)) return this.largestPivot(next, size, slope + rate[next] * range[next]);
      flips[this.flipCount++] = next;
    }
    return NO_CANDIDATE;
  }

  /** Looks just past `first` for a larger pivot, and failing that, back to the last flip. */
  private largestPivot(first: number, heapSize: number, slope: number): number {
    const { ratio, rate, heap, dualTolerance } = this;
    let chosen = first;
    let farthest = ratio[first] + dualTolerance / rate[first];
    for (let size = heapSize; size > 0 && ratio[heap[0]] <= farthest; ) {
      const next = heap[0];
      if (rate[next] > rate[chosen]) chosen = next;
      farthest = Math.min(farthest, ratio[next] + dualTolerance / rate[next]);
      this.sink(0, heap[--size], size);
    }
    if (rate[chosen] < SMALL_PIVOT && this.flipCount > 0 && rate[this.flips[this.flipCount - 1]] > SMALL_PIVOT) {
      chosen = this.flips[--this.flipCount];
      // An infinite range leaves the slope undefined, and the running objective is only an estimate.
      if (slope < Infinity) this.gain -= slope * (this.step - ratio[chosen]);
    }
    this.step = ratio[chosen];
    return chosen;
  }

  /** Bland's rule, which cannot cycle: no flips, and among equal breakpoints the first in a fixed `order`. */
  chooseFirst(violation: number, order: (variable: number) => number): number {
    const { ratio, variable } = this;
    let chosen = NO_CANDIDATE;
    for (let k = 0; k < this.count; k++) {
      const lead = chosen < 0 ? Infinity : ratio[chosen] - ratio[k];
      const tied = Math.abs(lead) <= this.dualTolerance;
      if (tied ? order(variable[k]) < order(variable[chosen]) : lead > 0) chosen = k;
    }
    this.flipCount = 0;
    this.step = chosen < 0 ? 0 : ratio[chosen];
    this.gain = this.step * violation;
    return chosen;
  }

  private sink(from: number, item: number, size: number): void {
    const { heap, ratio } = this;
    const key = ratio[item];
    let at = from;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && ratio[heap[child + 1]] < ratio[heap[child]]) child++;
      if (ratio[heap[child]] >= key) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = item;
  }
}
