/**
 * Prices for a relaxation in which hundreds of scenarios bind, as they do among nearly tied sites. The simplex needs
 * several pivots for each tight row, and each costs as the square of their number. The primal-dual hybrid gradient
 * method (Chambolle and Pock, 2011) instead needs a few hundred steps, each two passes over the draws. For
 * min c·x with Ax ≥ b and prices y ≥ 0, a step is
 *
 *     x′ = x − τ (c − Aᵀy), kept within its bounds;    y′ = y + σ (b − A (2x′ − x)), kept at 0 or above.
 *
 * It converges if τ σ ‖A‖² ≤ 1. Each step is reflected, and drawn back towards the point of the last restart by a share
 * that dwindles (Halpern's iteration: Lu and Yang, 2024). At a restart τ and σ are balanced by how far x and y have moved.
 *
 * A family's rows are all nearly its mean row, which would make ‖A‖ huge and the steps tiny. So the sum of a family's
 * prices takes a short step, sized by the mean row, and their differences a long one, sized by the noise alone.
 *
 * Invariant: the prices always have their right signs, so the screen can prove a bound from them after any step.
 */
import type { Clock, Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import { penaltyOf, type SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { addMultiple } from "./passes.js";

/** The shares of the budget ‖A‖² ≤ 1 that go to the families' noise, to their mean rows, and to the other rows. */
const NOISE_SHARE = 0.7;
const MEAN_SHARE = 0.15;
const ROW_SHARE = 0.15;
/** Power iteration finds the norm of the noise from below, so a little is added. */
const POWER_STEPS = 6;
const POWER_MARGIN = 1.25;
/** A column with next to no noise is scaled as if it had this share of a typical one's. */
const LEAST_SIZE = 0.05;
/** Short stretches at first let the balance of τ and σ settle. */
const FIRST_RESTART = 12;
const RESTART_GROWTH = 1.4;

/** One family's prices, by scenario, and its step sizes. */
interface Block {
  readonly margins: Margins;
  readonly means: Float64Array;
  readonly prices: Float64Array;
  noiseStep: number;
  meanStep: number;
  /** Under a penalty: the most that the prices may sum to. Under an expected shortfall each has its own share of it. */
  readonly penalty: number;
}

export class FirstOrder {
  /** The columns' values, then the rows' prices, then each family's: after the last step, before it, and at the restart. */
  private readonly next: Float64Array;
  private readonly present: Float64Array;
  private readonly anchor: Float64Array;
  /** In the same order: each entry's step size, before the balance. */
  private readonly scale: Float64Array;
  private readonly blocks: Block[];
  private readonly gradient: Float64Array;
  private readonly paid: Float64Array;
  private readonly extrapolated: Float64Array;
  private readonly weights: number;
  /** τ is divided by this, and σ multiplied. */
  private balance = 1;
  readonly point: Float64Array;
  readonly rowPrices: Float64Array;

  /** It solves for `families`, and leaves the program's others out. Fill `point` and the prices with a start. */
  constructor(
    private readonly program: SampledProgram,
    families: readonly Margins[],
    private readonly arena: Arena,
  ) {
    const { columnCount, rowCount, cost } = program.model;
    const scenarioCount = program.probability.length;
    const length = columnCount + rowCount + families.length * scenarioCount;
    [this.next, this.present, this.anchor, this.scale] = Array.from({ length: 4 }, () => new Float64Array(length));
    this.point = this.next.subarray(0, columnCount);
    this.rowPrices = this.next.subarray(columnCount, columnCount + rowCount);
    this.gradient = new Float64Array(columnCount);
    this.paid = new Float64Array(columnCount);
    this.extrapolated = new Float64Array(columnCount);
    this.weights = arena.allocate(families[0].length);
    this.blocks = families.map((margins, k) => {
      const first = columnCount + rowCount + k * scenarioCount;
      const penalty = penaltyOf(margins.family, cost);
      const prices = this.next.subarray(first, first + scenarioCount);
      return { margins, means: margins.means(), prices, noiseStep: 0, meanStep: 0, penalty };
    });
  }

  pricesOf(family: number): Float64Array {
    return this.blocks[family].prices;
  }

  *solve(steps: number, clock: Clock): Steps<void> {
    const { next, present, anchor } = this;
    this.chooseStepSizes();
    for (let done = 0, stretch = FIRST_RESTART; done < steps; stretch *= RESTART_GROWTH) {
      anchor.set(next);
      present.set(next);
      for (let k = 1; k <= stretch; k++, done++) {
        this.step();
        for (let at = 0; at < next.length; at++)
          present[at] = (k * (2 * next[at] - present[at]) + anchor[at]) / (k + 1);
        if (clock.due()) yield;
        if (clock.stopped) return;
      }
      const ratio = Math.sqrt(this.moved(this.point.length, next.length) / this.moved(0, this.point.length));
      if (ratio > 0 && ratio < Infinity) this.balance = Math.sqrt(this.balance * ratio);
    }
  }

  /** The squared distance from the anchor over some entries, each in units of its step size. */
  private moved(first: number, end: number): number {
    const { next, anchor, scale } = this;
    let sum = 0;
    for (let at = first; at < end; at++) if (scale[at] > 0) sum += (next[at] - anchor[at]) ** 2 / scale[at];
    return sum;
  }

  /** Scales each column by its noise, and each block of rows by its norm in those units. */
  private chooseStepSizes(): void {
    const { scale, blocks, point } = this;
    const { columnCount, rowCount, rowStart, rowColumn, rowValue } = this.program.model;
    const sizes = blocks[0].margins.deviations(blocks[0].means);
    const typical = Math.sqrt(sizes.reduce((sum, size) => sum + size * size, 0) / columnCount) || 1;
    for (let j = 0; j < columnCount; j++) scale[j] = 1 / Math.max(sizes[j] || typical, LEAST_SIZE * typical) ** 2;
    const rowsOfColumn = new Int32Array(columnCount);
    for (const column of rowColumn) rowsOfColumn[column]++;
    for (let row = 0; row < rowCount; row++) {
      let norm = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        norm += rowValue[k] ** 2 * scale[rowColumn[k]] * rowsOfColumn[rowColumn[k]];
      scale[columnCount + row] = norm > 0 ? ROW_SHARE / norm : 0;
    }
    let spread = 0;
    blocks.forEach((block, k) => {
      const { means, prices } = block;
      block.meanStep =
        MEAN_SHARE / blocks.length / (means.reduce((sum, mean, j) => sum + mean * mean * scale[j], 0) || 1);
      block.noiseStep = NOISE_SHARE / blocks.length / (POWER_MARGIN * this.noiseNorm(block) || 1);
      const first = columnCount + rowCount + k * prices.length;
      scale.fill(block.noiseStep, first, first + prices.length);
      // A first guess: the prices will end up spread over a quarter of the scenarios.
      spread += (4 * prices.reduce((sum, price) => sum + price, 0) ** 2) / prices.length / block.noiseStep;
    });
    this.balance = Math.sqrt(spread / point.reduce((sum, value, j) => sum + (value * value) / scale[j], 0)) || 1;
    if (this.balance === Infinity) this.balance = 1;
  }

  /** ‖the family's rows less their mean‖², by power iteration. */
  private noiseNorm({ margins }: Block): number {
    const { gradient, scale } = this;
    const { f64 } = this.arena;
    const { limit } = margins.family;
    const vector = limit.map((_, scenario) => Math.sin(scenario * scenario + 1));
    let norm = 0;
    for (let step = 0; step <= POWER_STEPS; step++) {
      const mean = vector.reduce((sum, value) => sum + value, 0) / vector.length;
      norm = Math.sqrt(vector.reduce((sum, value) => sum + (value - mean) ** 2, 0));
      if (norm === 0 || step === POWER_STEPS) break;
      for (let scenario = 0; scenario < vector.length; scenario++) vector[scenario] = (vector[scenario] - mean) / norm;
      gradient.fill(0);
      this.subtractRows(margins, vector, 0);
      for (let j = 0; j < gradient.length; j++) gradient[j] *= -scale[j];
      margins.compute(gradient, Infinity);
      for (let scenario = 0; scenario < vector.length; scenario++)
        vector[scenario] = f64[margins.varying + scenario] + limit[scenario];
    }
    return norm;
  }

  /** Takes a family's rows, at the prices that start at `prices[first]`, from the gradient. */
  private subtractRows(margins: Margins, prices: Float64Array, first: number): void {
    const { f64 } = this.arena;
    let total = 0;
    for (let scenario = 0; scenario < margins.family.limit.length; scenario++)
      total += f64[this.weights + scenario] = prices[first + scenario];
    addMultiple(this.gradient, 0, -1, margins.weigh(this.weights, total, this.paid));
  }

  private step(): void {
    const { next, present, scale, gradient, extrapolated, balance, blocks } = this;
    const { columnCount, rowCount, cost, lower, upper, rowStart, rowColumn, rowValue, rowLower, rowUpper } =
      this.program.model;
    const scenarioCount = this.program.probability.length;
    gradient.set(cost);
    for (let row = 0; row < rowCount; row++) {
      const price = present[columnCount + row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) gradient[rowColumn[k]] -= price * rowValue[k];
    }
    for (let k = 0; k < blocks.length; k++)
      this.subtractRows(blocks[k].margins, present, columnCount + rowCount + k * scenarioCount);
    for (let j = 0; j < columnCount; j++) {
      next[j] = Math.max(lower[j], Math.min(upper[j], present[j] - (scale[j] / balance) * gradient[j]));
      extrapolated[j] = 2 * next[j] - present[j];
    }
    for (let row = 0, at = columnCount; row < rowCount; row++, at++) {
      let activity = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) activity += rowValue[k] * extrapolated[rowColumn[k]];
      const size = scale[at] * balance;
      const pushed = (limit: number) => present[at] + size * (limit - activity);
      next[at] = size === 0 ? 0 : Math.max(0, pushed(rowLower[row])) + Math.min(0, pushed(rowUpper[row]));
    }
    for (let k = 0; k < blocks.length; k++) this.stepPrices(blocks[k], columnCount + rowCount + k * scenarioCount);
  }

  /**
   * Each price takes the long step, less a shift t that is the same for all. Their sum falls as t grows, and t is where
   * the sum has taken the short step, or has come down to the penalty. Newton's method finds it, within a bracket.
   */
  private stepPrices({ margins, prices, noiseStep, meanStep, penalty }: Block, first: number): void {
    const { present, balance } = this;
    const { f64 } = this.arena;
    const { probability } = this.program;
    const { varying, family } = margins;
    margins.compute(this.extrapolated, Infinity);
    const [long, short] = [noiseStep * balance, meanStep * balance];
    const eachCapped = family.kind === "expected";
    const mostSum = eachCapped ? Infinity : penalty;
    let before = 0;
    for (let scenario = 0; scenario < prices.length; scenario++) before += present[first + scenario];
    let [shift, below, above] = [0, -Infinity, Infinity];
    for (let tries = 0; tries < 50; tries++) {
      let sum = 0;
      let moving = 0;
      for (let scenario = 0; scenario < prices.length; scenario++) {
        const wanted = present[first + scenario] - long * (f64[varying + scenario] + margins.constant + shift);
        const price = Math.max(0, eachCapped ? Math.min(wanted, penalty * probability[scenario]) : wanted);
        prices[scenario] = price;
        sum += price;
        moving += +(price === wanted);
      }
      const target = before + short * shift;
      const excess = sum - Math.min(mostSum, target);
      if (Math.abs(excess) <= 1e-9 * sum) return;
      if (excess > 0) below = shift;
      else above = shift;
      shift += excess / (long * Math.max(1, moving) + (target < mostSum ? short : 0));
      if (!(shift > below && shift < above)) shift = (below + above) / 2;
    }
  }
}
