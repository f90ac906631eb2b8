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
 * A large site that gets in by luck would never leave, as no one step can replace it. So the stiffness starts slight, which
 * lets each site come or go on its own merit, and the cost at first pulls each towards its value in the relaxation.
 *
 * Invariant: the walk may break any row, and only points that pass the exact check become solutions.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { NONE } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { SoftMinimum } from "./soft-minimum.js";
import type { Keeper, Walk } from "./walk.js";

/** In units of a typical moving column's deviation, and of that times the price. Results are flat within a factor of 2. */
const SHARPNESS = 1.25;
const FIRST_STIFFNESS = 1e-4;
const LAST_STIFFNESS = 0.01;
const FIRST_TEMPERATURE = 0.04;
/** The right temperature differs tenfold between problems, so it is steered to make this share of the steps move. */
const HOT_MOVES = 0.4;
const COLD_MOVES = 0.01;
const STEERING = 0.3;
/** Each cooling draws its first pull, up to this share of what a column's deviation is worth. It fades over this share of the steps. */
const MOST_PULL = 0.8;
const PULLED_SHARE = 0.5;
/** How much a column that the relaxation leaves integral counts towards the typical deviation. */
const LEAST_DOUBT = 0.01;
/** A choice this many temperatures worse than undoing the step is not rated. */
const NEGLIGIBLE = 5;
/** The price follows the margin by at most this share a stretch, and the shift follows the true minimum by this a move. */
const PRICE_DRIFT = 0.02;
const SHIFT_DRIFT = 0.02;
/** The price drifts at its full rate once the margin is this many deviations from zero. */
const FULL_DRIFT = 10;
/** As if so many more columns were placed, whose turn means that nothing is taken out. */
const IDLE_TURNS = 3;
/** Keeps a product of exponentials within double precision. */
const LARGEST_EXPONENT = 200;
/** Between stretches the sums are taken afresh, and the temperature and prices adjusted. */
const STEPS_PER_STRETCH = 64;

export class Annealing {
  /** Nanoseconds' worth of work in the last cooling, by count. */
  work = 0;
  private readonly margins: Margins;
  private readonly means: Float64Array;
  /** By column: cost − price × mean, as the factor that it would make in the soft minimum's sum. */
  private readonly handicap: Float64Array;
  /** By family: its least margin, with the step's unit taken out. */
  private readonly leastMargins: Float64Array;
  /** By column, and of a typical moving one. */
  private readonly deviations: Float64Array;
  private readonly deviation: number;
  /** By column: the cost of its next unit, with the pull. */
  private readonly cost: Float64Array;
  private stiffness = 0;
  private pull = 0;
  private readonly soft: SoftMinimum;
  private tabulated = 0;
  private random: () => number = Math.random;
  /** The true minimum less the soft one, on average lately. */
  private shift = 0;
  private softMargin = 0;

  /** `relaxed` is the relaxation's point, and `price` what it pays for a unit of margin in the `leading` family. */
  constructor(
    private readonly walk: Walk,
    private readonly leading: number,
    private price: number,
    private readonly relaxed: Float64Array,
    run: Run,
  ) {
    const { program, arena } = walk;
    this.margins = walk.margins[leading];
    this.means = walk.means[leading];
    const deviations = this.margins.deviations(this.means);
    // The columns that the relaxation leaves in doubt are the ones that will move. All count a little, in case none is.
    const doubt = relaxed.map((value, j) =>
      deviations[j] > 0 ? LEAST_DOUBT + Math.abs(value - Math.round(value)) : 0,
    );
    const sumOf = (power: number) => doubt.reduce((sum, weight, j) => sum + weight * deviations[j] ** power, 0);
    this.deviation = sumOf(2) / sumOf(1) || 1;
    const sharpness = SHARPNESS / this.deviation;
    this.soft = new SoftMinimum(program, this.margins, arena, this.means, sharpness, run.options.kernels);
    this.deviations = deviations;
    this.cost = new Float64Array(relaxed.length);
    this.handicap = new Float64Array(relaxed.length);
    this.leastMargins = new Float64Array(walk.margins.length);
  }

  /** One cooling, from a random rounding of the relaxation. */
  *cool(steps: number, random: () => number, keeper: Keeper, { clock }: Run): Steps<void> {
    const { soft } = this;
    const width = this.walk.point.length;
    const { length } = this.margins;
    const rowsRead = soft.rowsRead;
    const { integer, upper } = this.walk.program.model;
    this.random = random;
    this.walk.point.set(
      this.relaxed.map((value, j) => (integer[j] ? Math.min(upper[j], Math.floor(value + random())) : 0)),
    );
    this.work = 10 * length * (width - this.tabulated);
    while (this.tabulated < width && !clock.stopped) {
      soft.tabulate(this.tabulated++);
      if (clock.due()) yield;
    }
    const pull = MOST_PULL * random();
    let temperature = FIRST_TEMPERATURE * this.price * this.deviation;
    for (let step = 0; step < steps && !clock.stopped; step += STEPS_PER_STRETCH) {
      this.stiffness = FIRST_STIFFNESS * (LAST_STIFFNESS / FIRST_STIFFNESS) ** (step / steps);
      this.pull = pull * Math.max(0, 1 - step / steps / PULLED_SHARE);
      const moved = this.stretch(temperature, keeper) / STEPS_PER_STRETCH;
      temperature *= Math.exp(STEERING * (HOT_MOVES + ((COLD_MOVES - HOT_MOVES) * step) / steps - moved));
      if (clock.due()) yield;
    }
    // Measured: a step scans the scenarios a few times, or sorts them under a chance constraint, and reads some table rows.
    const scans = this.margins.family.kind === "chance" ? 10 : 2 + this.leastMargins.length;
    this.work += (soft.rowsRead - rowsRead) * (5 + width / 12) + steps * (scans * length + 3 * width);
  }

  release(): void {
    this.soft.arena.release();
  }

  /** Some steps at one temperature. Returns how many of them changed the point. */
  private stretch(temperature: number, keeper: Keeper): number {
    const { walk, margins } = this;
    walk.adapt(this.leading);
    walk.measure();
    // A margin that stays on one side of zero shows that the price is wrong.
    const drift = (margins.leastVarying() + margins.constant) / (FULL_DRIFT * this.deviation);
    this.price *= 1 - PRICE_DRIFT * Math.max(-1, Math.min(1, drift));
    if (margins.family.slack !== NONE) this.price = Math.min(this.price, walk.rates[this.leading]);
    for (let column = 0; column < walk.point.length; column++) this.priceNextUnit(column);
    let moves = 0;
    for (let step = 0; step < STEPS_PER_STRETCH; step++) {
      const turn = Math.floor(this.random() * (walk.placedCount + IDLE_TURNS));
      const out = turn < walk.placedCount ? walk.placed[turn] : NONE;
      this.move(out, -1);
      const into = this.chooseIn(out, margins.leastVarying(), temperature);
      this.move(into, 1);
      if (into === out) continue;
      moves++;
      this.visit(keeper);
    }
    return moves;
  }

  private priceNextUnit(column: number): void {
    const { walk, price } = this;
    const wanted = Math.max(0, Math.min(1, this.relaxed[column] - walk.point[column]));
    const cost = walk.program.model.cost[column] + this.pull * price * this.deviations[column] * (1 - 2 * wanted);
    const exponent = this.soft.sharpness * (cost / price - this.means[column]);
    this.cost[column] = cost;
    this.handicap[column] = Math.exp(Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, exponent)));
  }

  /** The choice with the least energy after adding Gumbel noise, which samples exp(−energy / temperature). */
  private chooseIn(out: number, least: number, temperature: number): number {
    const { soft, handicap, price, walk, leastMargins } = this;
    const { point } = walk;
    const { upper, integer } = walk.program.model;
    soft.score(least);
    for (let k = 0; k < leastMargins.length; k++)
      leastMargins[k] = k === this.leading ? Infinity : walk.margins[k].leastVarying() + walk.margins[k].constant;
    const { f32 } = soft.arena;
    const { sums, sharpness } = soft;
    const margin = least + this.margins.constant;
    const stay = this.energy(out, margin);
    const bar = Math.exp(sharpness * ((stay + NEGLIGIBLE * temperature) / price + margin + this.shift));
    let chosen = NONE;
    let best = this.energy(NONE, margin) + temperature * this.noise();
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
    if (column === NONE) return margin - Math.log(soft.alone) / soft.sharpness;
    return margin + this.means[column] - Math.log(soft.arena.f32[soft.sums + column]) / soft.sharpness;
  }

  /** Less the cost of what is in place. A column is taken to move each other family by its mean coefficient. */
  private energy(column: number, margin: number): number {
    const { price, walk, leastMargins } = this;
    const m = this.marginWith(column, margin) + this.shift;
    let energy = -price * m + ((this.stiffness * price) / this.deviation) * m * m;
    energy += column === NONE ? walk.rules.charge : this.cost[column] + walk.rules.chargeWith(column);
    for (let k = 0; k < leastMargins.length; k++) {
      const other = leastMargins[k] + (column === NONE ? 0 : walk.means[k][column]);
      if (other < 0) energy -= walk.rates[k] * other;
    }
    return energy;
  }

  private move(column: number, units: number): void {
    if (column === NONE) return;
    this.walk.shift(column, units);
    this.walk.shiftMargins(column, units);
    this.priceNextUnit(column);
  }

  /** Submits the present point if it looks like the best of this cooling. */
  private visit(keeper: Keeper): void {
    const { margins, walk } = this;
    const margin = margins.leastVarying() + margins.constant;
    this.shift += SHIFT_DRIFT * (margin - this.softMargin - this.shift);
    let value = walk.rules.broken > 0 ? Infinity : walk.cost;
    for (let k = 0; k < walk.margins.length && value < walk.reached; k++) {
      const miss = k === this.leading ? -margin : walk.margins[k].miss();
      if (miss > 0) value += walk.margins[k].family.slack === NONE ? Infinity : walk.rates[k] * miss;
    }
    if (value < walk.reached) walk.submit(keeper);
  }
}
