/**
 * Local search on the scenario totals, by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).
 *
 * A step takes one unit out, or none, and then puts one in, or none: so it can add, drop or swap. It rates every choice
 * of the unit to put in, and picks one with probability ∝ exp(−energy / temperature). The energy is
 *
 *     cost − price × m + stiffness × m² + a charge for each other row that is broken,
 *
 * where m is the soft minimum of the leading family's margins, the family that the relaxation prices highest, shifted to
 * track their true minimum. So margin is bought and sold at its price, and held near zero. Under a chance constraint the
 * scenarios given up at each step are the worst that the allowance covers.
 *
 * Invariant: the walk may break any row, and only points that pass the search's own check become solutions.
 */
import { alea } from "../../base/random.js";
import type { Steps } from "../../base/steps.js";
import type { CoreSearch } from "../core/search.js";
import { NONE } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { SideRows } from "./side-rows.js";
import { SoftMinimum } from "./soft-minimum.js";

/** In units of a typical chosen column's deviation over the scenarios, and of that times the price. */
const SHARPNESS = 1;
const STIFFNESS = 0.01;
const FIRST_TEMPERATURE = 0.04;
/** The right temperature differs tenfold between problems, so it is steered to make this share of the steps move. */
const HOT_MOVES = 0.5;
const COLD_MOVES = 0.1;
const STEERING = 0.3;
/** A choice this many temperatures worse than undoing the step is not rated. */
const NEGLIGIBLE = 5;
const STEPS_BETWEEN_PAUSES = 64;
const NO_COLUMN = -1;

export class Annealing {
  /** Multiplications done, roughly. */
  work = 0;
  /** The value of the incumbent that it came across. */
  reached = Infinity;
  private readonly point: Float64Array;
  private readonly means: Float64Array;
  /** By column: cost − price × mean, as the factor that it would make in the soft minimum's sum. */
  private readonly handicap: Float64Array;
  private readonly deviation: number;
  private readonly soft: SoftMinimum;
  private readonly sides: SideRows;
  private readonly random: () => number;
  private cost = 0;
  /** The true minimum less the soft one, on average lately. */
  private shift = 0;
  private softMargin = 0;

  /** `start` is the relaxation's point, and `price` what it pays for a unit of margin in the leading family. */
  constructor(
    private readonly core: CoreSearch,
    private readonly margins: Margins,
    private price: number,
    private readonly start: Float64Array,
    seed: string,
  ) {
    const { program, arena, search } = core;
    const { model } = program;
    this.point = new Float64Array(model.columnCount);
    this.means = margins.means();
    const squares = margins.deviations().map((deviation) => deviation ** 2);
    const sumOver = (weigh: (square: number) => number) =>
      squares.reduce((sum, square, j) => sum + (0.02 + Math.min(1, start[j] - model.lower[j])) * weigh(square), 0);
    this.deviation = Math.sqrt(sumOver((square) => square ** 2) / sumOver((square) => square)) || 1;
    const sharpness = SHARPNESS / this.deviation;
    this.soft = new SoftMinimum(program, margins, arena, this.means, sharpness, search.run.options.kernels);
    this.handicap = new Float64Array(model.columnCount);
    this.sides = new SideRows(core, margins);
    this.random = alea(seed);
  }

  /** One cooling, from a random rounding of the start. */
  *cool(steps: number): Steps<void> {
    const { point, start, soft } = this;
    const { model, run } = this.core.search;
    for (let column = 0; column < point.length && !run.clock.stopped; column++) {
      soft.tabulate(column);
      point[column] = model.integer[column] ? Math.floor(start[column] + this.random()) : 0;
      if (run.clock.due()) yield;
    }
    let temperature = FIRST_TEMPERATURE * this.price * this.deviation;
    for (let step = 0; step < steps && !run.clock.stopped; step += STEPS_BETWEEN_PAUSES) {
      const moved = this.walk(temperature) / STEPS_BETWEEN_PAUSES;
      temperature *= Math.exp(STEERING * (HOT_MOVES + ((COLD_MOVES - HOT_MOVES) * step) / steps - moved));
      if (run.clock.due()) yield;
    }
    const { length } = this.margins;
    this.work = (soft.rowsRead * point.length) / 4 + 4 * steps * (length + point.length) + 20 * length * point.length;
  }

  release(): void {
    this.soft.arena.release();
  }

  /** Returns how many of its steps changed the point. */
  private walk(temperature: number): number {
    const { point, margins, sides, handicap, means } = this;
    const { model } = this.core.search;
    // Sums are taken afresh now and then, so that rounding does not build up.
    margins.compute(point, Infinity);
    sides.measure(point);
    this.cost = point.reduce((sum, value, j) => sum + value * model.cost[j], model.offset);
    // A margin that stays on one side of zero shows that the price is wrong.
    const drift = (STIFFNESS * (margins.leastVarying() + margins.constant)) / this.deviation;
    this.price *= 1 - 0.2 * Math.max(-0.1, Math.min(0.1, drift));
    const { slack, slackScale } = margins.family;
    if (slack !== NONE) this.price = Math.min(this.price, model.cost[slack] / slackScale);
    for (let j = 0; j < point.length; j++) {
      handicap[j] = Math.exp(
        Math.max(-200, Math.min(200, this.soft.sharpness * (model.cost[j] / this.price - means[j]))),
      );
    }
    let moves = 0;
    for (let step = 0; step < STEPS_BETWEEN_PAUSES; step++) {
      const out = this.chooseOut();
      this.move(out, -1);
      const into = this.chooseIn(out, margins.leastVarying(), temperature);
      this.move(into, 1);
      if (into === out) continue;
      moves++;
      this.visit();
    }
    return moves;
  }

  private chooseOut(): number {
    const { point } = this;
    const { lower, integer } = this.core.search.model;
    // One draw in every few is left to mean that nothing is taken out.
    for (let tries = 0; tries < 4 * point.length; tries++) {
      const column = Math.floor(this.random() * (point.length + 3));
      if (column >= point.length) break;
      if (point[column] > lower[column] && integer[column]) return column;
    }
    return NO_COLUMN;
  }

  /** The choice with the least energy after adding Gumbel noise, which samples exp(−energy / temperature). */
  private chooseIn(out: number, least: number, temperature: number): number {
    const { soft, point, handicap, price } = this;
    const { upper, integer } = this.core.search.model;
    soft.score(least);
    const { f32 } = soft.arena;
    const { sums, sharpness } = soft;
    const margin = least + this.margins.constant;
    const stay = this.energy(out, margin);
    const bar = Math.exp(sharpness * ((stay + NEGLIGIBLE * temperature) / price + margin + this.shift));
    let chosen = NO_COLUMN;
    let best = this.energy(NO_COLUMN, margin) + temperature * this.noise();
    for (let column = 0; column < point.length; column++) {
      // The energy's linear part alone, as a product, rules out nearly every column without a logarithm.
      if (f32[sums + column] * handicap[column] > bar && column !== out) continue;
      if (point[column] >= upper[column] || !integer[column]) continue;
      const energy = this.energy(column, margin);
      if (energy > stay + NEGLIGIBLE * temperature) continue;
      const noisy = energy + temperature * this.noise();
      if (noisy < best) {
        best = noisy;
        chosen = column;
      }
    }
    this.softMargin = this.marginWith(chosen, margin);
    return chosen;
  }

  private noise(): number {
    return Math.log(-Math.log(1 - this.random()));
  }

  private marginWith(column: number, margin: number): number {
    const { soft } = this;
    if (column === NO_COLUMN) return margin - Math.log(soft.alone) / soft.sharpness;
    return margin + this.means[column] - Math.log(soft.arena.f32[soft.sums + column]) / soft.sharpness;
  }

  /** Less the cost of what is in place. */
  private energy(column: number, margin: number): number {
    const { price } = this;
    const m = this.marginWith(column, margin) + this.shift;
    const cost = column === NO_COLUMN ? 0 : this.core.search.model.cost[column];
    return cost - price * m + ((STIFFNESS * price) / this.deviation) * m * m + this.sides.charge(column);
  }

  private move(column: number, units: number): void {
    if (column === NO_COLUMN) return;
    this.point[column] += units;
    this.cost += units * this.core.search.model.cost[column];
    this.margins.add(column, units);
    this.sides.add(column, units);
  }

  /** Offers the present point if it looks like a better solution. */
  private visit(): void {
    const { margins, point } = this;
    const { search } = this.core;
    const { slack, slackScale } = margins.family;
    const margin = margins.leastVarying() + margins.constant;
    this.shift += 0.02 * (margin - this.softMargin - this.shift);
    const penalty = margin >= 0 ? 0 : slack === NONE ? Infinity : (-margin * search.model.cost[slack]) / slackScale;
    if (!(this.cost + penalty < this.reached) || this.sides.charge(NO_COLUMN) > 0) return;
    this.reached = this.cost + penalty;
    if (this.reached >= search.bestObjective) return;
    search.offer(point, "local-search");
    margins.compute(point, Infinity);
    this.sides.measure(point);
  }
}
