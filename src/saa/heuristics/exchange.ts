/**
 * Local search that tries one random move at a time, and keeps it by Metropolis's rule. It is slower to find a good
 * move than annealing.ts, which rates them all at once, but it judges each exactly and so suits every program: differing
 * resources, an expected shortfall, or no family that leads.
 *
 * The moves are those of moves.ts. The energy is the cost, plus a charge for each miss. While the walk is hot, spare margin
 * is bought back at nearly its price, so that it can pass between sites of different sizes. By the end it earns nothing,
 * and the energy is the objective.
 *
 * Invariant: the walk's totals and `present` are those of its point after every move, kept or not.
 */
import type { Clock, Steps } from "../../base/steps.js";
import { NONE, unitsOf } from "../model/program.js";
import { typicalSize } from "./activities.js";
import { Moves } from "./moves.js";
import type { Keeper, Walk } from "./walk.js";

export interface Cooling {
  readonly moves: number;
  /** The first temperature and the last. */
  readonly hot: number;
  readonly cold: number;
  /** Whether to keep every site's units as they are. */
  readonly gradesOnly: boolean;
}

/** In a plan of this few sites, a plain move shifts each margin by too large a share to be kept often. */
export const FEW_PLACED = 20;
/** Between stretches the temperature and charges are adjusted. Less often the sums are taken afresh, lest rounding build up. */
const MOVES_PER_STRETCH = 512;
const MOVES_PER_MEASURE = 32 * MOVES_PER_STRETCH;
/** In nanoseconds: taking those sums, which an exact check does too. */
const WORK_PER_COLUMN = 10;
/** At first, spare margin earns this share less than its price, and a miss costs as much more. */
const FIRST_STRICTNESS = 0.03;
/** A move is not worked out if it fails even with its noise counted in its favour, by this many deviations. */
const OPTIMISM = 0.5;
/** A fitted move has up to four columns, whose noise mostly cancels, so each counts as this share of itself. */
const FITTED_SHARE = 0.3;

export class Exchange {
  /** Nanoseconds' worth of work in the last cooling, by count. */
  work = 0;
  /** What a typical site's noise is worth at the prices. It sets the scale of the temperatures. */
  readonly noiseWorth: number;
  private readonly moves: Moves;
  private readonly deviations: Float64Array[];
  /** By family: its least margin, or less its expected shortfall. */
  private readonly present: Float64Array;
  private readonly tried: Float64Array;
  private strictness = 1;

  /** `prices` are the relaxation's, by family. */
  constructor(
    private readonly walk: Walk,
    private readonly prices: readonly number[],
  ) {
    this.moves = new Moves(walk);
    this.deviations = walk.margins.map((margins, f) => margins.deviations(walk.means[f]));
    this.present = new Float64Array(walk.margins.length);
    this.tried = new Float64Array(walk.margins.length);
    const worths = this.deviations.map((deviations, k) => prices[k] * typicalSize(deviations));
    this.noiseWorth = Math.max(...worths, 0.01 * typicalSize(walk.program.model.cost));
  }

  /** Sets the walk at a rounding of `values`: down, and then up by largest remainders while site and grade both want more. */
  startNear(values: Float64Array): void {
    const { walk } = this;
    const { siteOf, gradeOf, units: sites, viability } = this.moves;
    const { lower, upper } = walk.program.model;
    const [bySite, byGrade] = [new Float64Array(sites.length), new Float64Array(viability.length)];
    const columns = [...siteOf.keys()].filter((column) => siteOf[column] !== NONE);
    const remainders = values.map((value) => value - Math.floor(value + 1e-6));
    const { point } = walk;
    point.set(values.map(Math.round));
    for (const column of columns) {
      point[column] = Math.max(lower[column], Math.round(values[column] - remainders[column]));
      bySite[siteOf[column]] += remainders[column];
      byGrade[gradeOf[column]] += remainders[column];
    }
    for (const column of columns.sort((a, b) => remainders[b] - remainders[a])) {
      if (bySite[siteOf[column]] < 0.5 || byGrade[gradeOf[column]] < 0.5 || point[column] >= upper[column]) continue;
      point[column]++;
      bySite[siteOf[column]]--;
      byGrade[gradeOf[column]]--;
    }
    const { rowCount, rowStart, rowColumn, rowValue, rowLower } = walk.program.model;
    for (let row = walk.program.assignment?.firstHeadsRow ?? rowCount; row < rowCount; row++) {
      let heads = -rowLower[row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (rowValue[k] > 0) heads += point[rowColumn[k]];
      const units = unitsOf(walk.program.model, row);
      if (units !== NONE) point[units] = heads;
    }
  }

  /** One cooling, from the walk's point. */
  *cool({ moves, hot, cold, gradesOnly }: Cooling, random: () => number, keeper: Keeper, clock: Clock): Steps<void> {
    const { walk, present } = this;
    this.work = 0;
    for (let done = 0; done < moves && !clock.stopped && this.moves.units.length > 0; done += MOVES_PER_STRETCH) {
      const temperature = hot && hot * (cold / hot) ** (done / moves);
      this.strictness = gradesOnly ? 1 : FIRST_STRICTNESS ** (1 - done / moves);
      if (done % MOVES_PER_MEASURE === 0) {
        walk.measure();
        this.work += WORK_PER_COLUMN * walk.point.length;
      }
      walk.adapt();
      this.measureInto(present);
      this.visit(keeper);
      const isSeeking = !gradesOnly && (keeper.bestObjective === Infinity || walk.placedCount <= FEW_PLACED);
      if (isSeeking) this.moves.remember();
      for (let k = 0; k < MOVES_PER_STRETCH; k++) {
        if (!(isSeeking ? this.moves.seek(random, present) : this.moves.propose(random, gradesOnly))) continue;
        if (this.tryMove(-temperature * Math.log(1 - random()))) this.visit(keeper);
      }
      this.work += 100 * MOVES_PER_STRETCH;
      if (clock.due()) yield;
    }
  }

  /** Makes the move, and keeps it if the energy rises by no more than `allowed`. */
  private tryMove(allowed: number): boolean {
    const { present, tried } = this;
    const limit = this.energy(present) + allowed;
    this.shift(1, false);
    for (let k = 0; k < tried.length; k++) tried[k] = present[k] + this.hopedChange(k);
    if (this.energy(tried) <= limit) {
      this.shift(1, true);
      this.measureInto(tried);
      if (this.energy(tried) <= limit) {
        present.set(tried);
        return true;
      }
      this.shift(-1, true);
    }
    this.shift(-1, false);
    return false;
  }

  /** Makes the move (`way` 1) or takes it back (−1), in the margins or in everything else. */
  private shift(way: number, inMargins: boolean): void {
    const { walk } = this;
    const { columns: move, siteOf } = this.moves;
    for (let k = 0; k < move.length; k++) {
      const column = move[k];
      if (column === NONE) continue;
      const change = k < 2 ? -way : way;
      const units = this.moves.units[siteOf[column]];
      if (inMargins) walk.shiftMargins(column, change);
      else walk.shift(column, change);
      if (!inMargins && units !== column && units !== NONE) walk.shift(units, change);
    }
  }

  private hopedChange(family: number): number {
    const { columns: move, viability, gradeOf, isFitted } = this.moves;
    const means = this.walk.means[family];
    let change = 0;
    for (let k = 0; k < move.length; k++) {
      const column = move[k];
      if (column === NONE) continue;
      change += k < 2 ? -means[column] : means[column];
      let moved = isFitted ? FITTED_SHARE : 1;
      // A swap of grades moves each site's level only by the difference.
      if (!isFitted && move[1] !== NONE)
        moved = Math.abs(1 - viability[gradeOf[move[k ^ 1]]] / viability[gradeOf[column]]) / 2;
      change += OPTIMISM * moved * this.deviations[family][column];
    }
    return change;
  }

  private measureInto(into: Float64Array): void {
    const { margins } = this.walk;
    into.set(this.walk.judge());
    for (let k = 0; k < margins.length; k++) {
      const { kind } = margins[k].family;
      this.work += (kind === "every" ? 1 : kind === "expected" ? 2 : 6) * margins[k].length;
    }
  }

  /** Of the walk's point, if these are its margins by family. */
  energy(margins: Float64Array): number {
    const { walk, prices, strictness } = this;
    let energy = walk.cost + walk.rules.charge;
    for (let k = 0; k < margins.length; k++) {
      const { slack, kind } = walk.margins[k].family;
      if (margins[k] >= 0) energy -= kind === "expected" ? 0 : (1 - strictness) * prices[k] * margins[k];
      else energy -= margins[k] * (slack === NONE ? prices[k] + strictness * walk.rates[k] : walk.rates[k]);
    }
    return energy;
  }

  /** Submits the present point if it looks like the best of this cooling. */
  private visit(keeper: Keeper): void {
    const { walk, present } = this;
    let value = walk.rules.broken > 0 ? Infinity : walk.cost;
    for (let k = 0; k < present.length; k++) {
      if (present[k] < 0) value -= walk.margins[k].family.slack === NONE ? -Infinity : walk.rates[k] * present[k];
    }
    if (!(value < walk.reached - 1e-12 * Math.abs(value))) return;
    walk.submit(keeper);
    this.work += WORK_PER_COLUMN * walk.point.length;
  }
}
