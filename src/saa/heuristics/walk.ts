/**
 * The point that a local search moves about, with every total that depends on it kept up to date: its cost, its own
 * rows, and its margins in every scenario.
 *
 * Invariant: the point may break any row. Only one that passes the exact check is handed on as a solution.
 */
import type { Arena } from "../../kernels/arena.js";
import { objectiveValue } from "../../lp/model.js";
import { Completion } from "../model/completion.js";
import { countsHeads, NONE, penaltyOf, type SampledProgram } from "../model/program.js";
import { Margins } from "../rows/margins.js";
import { Activities, adaptedRate, typicalSize } from "./activities.js";

/** Whoever keeps the incumbent. */
export interface Keeper {
  readonly bestObjective: number;
  offer(values: Float64Array, source: "local-search" | "neighbourhood"): unknown;
}

/** At first, missing a hard family by a typical coefficient costs this share of a typical column's cost. */
const FIRMNESS = 0.5;
/** A lenient walk charges at most this many times a family's price, and this share of that first charge. */
const LENIENT_PRICES = 2;
const LENIENT_SHARE = 0.03;

export class Walk {
  readonly point: Float64Array;
  /** Without the slacks. */
  cost = 0;
  readonly margins: readonly Margins[];
  /** By family: each column's mean coefficient, and what a unit of miss is charged. A soft family's is its penalty. */
  readonly means: readonly Float64Array[];
  readonly rates: Float64Array;
  readonly rules: Activities;
  readonly completion: Completion;
  /** The columns with units to give up are the first `placedCount` entries. */
  readonly placed: Int32Array;
  placedCount = 0;
  /** The value of the best solution that it has come across since this was last reset. */
  reached = Infinity;
  /** By family, after `judge`: its least margin in the scenarios that count, or less its expected shortfall. */
  readonly judged: Float64Array;
  /** The families that share the allowance of a chance constraint and, if there are several, a vector by scenario. */
  private readonly sharing: readonly number[];
  private readonly keys: number;
  private readonly placedAt: Int32Array;
  private readonly firstRates: Float64Array;
  private readonly mostRates: Float64Array;
  private readonly checked: Float64Array;
  private readonly unitCost: number;

  constructor(
    readonly program: SampledProgram,
    readonly arena: Arena,
  ) {
    const { model, families } = program;
    this.point = new Float64Array(model.columnCount);
    this.checked = new Float64Array(model.columnCount);
    this.placed = new Int32Array(model.columnCount);
    this.placedAt = new Int32Array(model.columnCount);
    this.margins = families.map((family) => new Margins(program, family, arena));
    this.means = this.margins.map((margins) => margins.means());
    this.completion = new Completion(program, this.margins, arena);
    this.judged = new Float64Array(families.length);
    this.sharing = [...families.keys()].filter((k) => families[k].kind === "chance");
    this.keys = this.sharing.length > 1 ? arena.allocate(this.margins[0].length) : NONE;
    // A unit's worth counts as well as its cost, since the sites may cost nothing when only a penalty is minimised.
    const worths = families.map((family, k) =>
      family.slack === NONE ? 0 : penaltyOf(family, model.cost) * typicalSize(this.means[k]),
    );
    const costs = model.cost.map((cost, column) => (families.some(({ slack }) => slack === column) ? 0 : cost));
    this.unitCost = costs.some((cost) => cost !== 0) ? typicalSize(costs) : Math.max(0, ...worths) || 1;
    // Every move keeps to the heads rows of differing resources.
    this.rules = new Activities(model, program.assignment?.firstHeadsRow ?? model.rowCount, this.unitCost);
    this.firstRates = Float64Array.from(families, (family, k) =>
      family.slack === NONE ? (FIRMNESS * this.unitCost) / typicalSize(this.means[k]) : penaltyOf(family, model.cost),
    );
    this.rates = this.firstRates.slice();
    this.mostRates = this.rates.map(() => Infinity);
  }

  /**
   * Given `prices`, keeps the charges slight on every hard family but the dearest. Without, lets them rise again.
   * A ceiling that only the best plans meet is broken all through a cooling, and a charge that kept rising would freeze the walk.
   */
  setLeniency(prices?: readonly number[]): void {
    const leading = prices?.indexOf(Math.max(...prices));
    this.program.families.forEach(({ slack }, k) => {
      const isLenient = prices && k !== leading && slack === NONE;
      this.mostRates[k] = isLenient ? LENIENT_PRICES * prices[k] + LENIENT_SHARE * this.firstRates[k] : Infinity;
    });
  }

  /** Sets the hard families' charges by the sites that the point uses, which may be far larger or smaller than the typical one. */
  fitRates(): void {
    this.measure();
    const placed = this.placed.subarray(0, this.placedCount);
    this.program.families.forEach(({ slack }, k) => {
      const size = placed.reduce((sum, column) => sum + Math.abs(this.means[k][column]), 0) / placed.length;
      if (slack === NONE && size > 0) this.rates[k] = this.firstRates[k] = (FIRMNESS * this.unitCost) / size;
    });
  }

  /** Takes every sum afresh: after `point` is set, and now and then so that rounding does not build up. */
  measure(): void {
    const { point, program } = this;
    for (const { slack } of program.families) if (slack !== NONE) point[slack] = 0;
    for (const margins of this.margins) margins.compute(point, Infinity);
    this.rules.measure(point);
    this.cost = objectiveValue(program.model, point);
    this.placedCount = 0;
    this.placedAt.fill(NONE);
    for (let column = 0; column < point.length; column++) this.list(column);
  }

  /**
   * Fills `judged`. Families that each miss few enough scenarios may between them miss too many, so they give up the
   * same ones: those in which some miss is charged most. None is then negative just if the chance constraint is met.
   */
  judge(): Float64Array {
    const { margins, judged, sharing, keys, rates } = this;
    for (let k = 0; k < margins.length; k++)
      if (keys === NONE || margins[k].family.kind !== "chance") judged[k] = margins[k].judged();
    if (keys === NONE) return judged;
    const { f64 } = this.arena;
    const { length } = this.program.probability;
    f64.fill(Infinity, keys, keys + length);
    for (const k of sharing) {
      const { varying, constant } = margins[k];
      const rate = rates[k];
      for (let scenario = 0; scenario < length; scenario++)
        f64[keys + scenario] = Math.min(f64[keys + scenario], rate * (f64[varying + scenario] + constant));
    }
    const leastKey = margins[sharing[0]].leastKept(keys);
    for (const k of sharing) {
      const { varying, constant } = margins[k];
      let least = Infinity;
      for (let scenario = 0; scenario < length; scenario++) {
        const value = f64[varying + scenario];
        if (value < least && f64[keys + scenario] >= leastKey) least = value;
      }
      judged[k] = least + constant;
    }
    return judged;
  }

  /** Raises the charge on whatever is broken, or lowers all if nothing is. `steered` is a family that is left out. */
  adapt(steered = NONE): void {
    const { margins, rates, rules } = this;
    const isCharged = (k: number) => k !== steered && margins[k].family.slack === NONE;
    const broken = Array.from(this.judge(), (margin, k) => isCharged(k) && margin < 0);
    const allMet = rules.broken === 0 && !broken.includes(true);
    rules.adapt(allMet);
    broken.forEach((own, k) => {
      if (own || (allMet && isCharged(k))) rates[k] = adaptedRate(rates[k], this.firstRates[k], own);
      rates[k] = Math.min(rates[k], this.mostRates[k]);
    });
  }

  /** Moves a column, all but its part in the margins, which costs far more and may prove needless. */
  shift(column: number, units: number): void {
    this.point[column] += units;
    this.cost += units * this.program.model.cost[column];
    this.rules.add(column, units);
    this.list(column);
  }

  shiftMargins(column: number, units: number): void {
    for (let k = 0; k < this.margins.length; k++) this.margins[k].add(column, units);
  }

  /** Checks the point exactly, and offers it if it is the best. Call it when the running totals say that it may be. */
  submit(keeper: Keeper): void {
    const { checked, program } = this;
    checked.set(this.point);
    const objective = this.completion.complete(checked) ? objectiveValue(program.model, checked) : Infinity;
    this.reached = Math.min(this.reached, objective);
    if (objective < keeper.bestObjective) keeper.offer(checked, "local-search");
    this.measure();
  }

  private list(column: number): void {
    const { placed, placedAt } = this;
    const { model } = this.program;
    const belongs =
      this.point[column] > model.lower[column] && model.integer[column] === 1 && !countsHeads(this.program, column);
    if (belongs === (placedAt[column] !== NONE)) return;
    const other = belongs ? column : placed[--this.placedCount];
    placedAt[other] = belongs ? this.placedCount++ : placedAt[column];
    placed[placedAt[other]] = other;
    if (!belongs) placedAt[column] = NONE;
  }
}
