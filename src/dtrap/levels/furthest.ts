/**
 * How far one threshold can go while everything else holds: the largest floor, or the least ceiling. It answers both
 * `minDetected: "max"` and the diagnosis of an infeasible problem. This is told for a floor; a ceiling turns the signs.
 *
 * In scenario ω an allocation has a value v(ω), and a level t asks for t × w(ω), where w is 1, or the total that a share
 * is taken of. Its margin at t is the least of v(ω) − t × w(ω). The engine minimises a worst miss, so to maximise the
 * margin it is given a limit that is out of reach, by a headroom C: the miss is then C less the margin.
 *
 * If no margin at t exceeds M, no level exceeds t + M / w. For a plain number one solve therefore settles it. For a share,
 * each solve starts from the level that the last one reached, which converges in a few steps (Dinkelbach's method).
 * Under a reliability the worst scenario may be given up, so that solve only gives a start, and bisection does the rest.
 *
 * Invariant: `best` has passed the evaluator at its level, and `bound` is proved.
 * Reference: Crouzeix, Ferland and Schaible, "An algorithm for generalized fractional programs", 1985.
 */
import type { Steps } from "../../base/steps.js";
import { GAP_ROUNDING, rowTolerance } from "../../base/tolerances.js";
import { greatestOf } from "../../saa/model/program.js";
import { evaluationOf, levelKept } from "../evaluate.js";
import { type Instance, type ThresholdRow, withRow } from "../instance.js";
import type { Allocation } from "../problem.js";
import { sumScenarios } from "../totals.js";
import { readAllocation } from "../validation/allocation.js";
import type { Prober } from "./probe.js";

/** A level that an allocation keeps. */
interface Kept {
  readonly allocation: Allocation;
  readonly level: number;
  /** The number of the scenario that stops it from keeping a further one. */
  readonly scenario: number;
  /** v and w, by scenario. */
  readonly values: Float64Array;
  readonly wholes: Float64Array;
}

/** The headroom, as a multiple of the bound on the value. The miss is then about as large as the level, and so are their gaps. */
const HEADROOM = 2;
/** Before any level is known, it is taken to be this share of the miss. */
const LIKELY_SHARE = 0.5;
/** Bisection first tries this far beyond the best level, which is usually within a few percent of the furthest. */
const FIRST_STEP = 0.04;
/** Levels this many row tolerances apart count as one: each end may be off by one. */
const TOLERANCES = 4;

export class LevelSearch {
  best: Kept | undefined = undefined;
  /** No level beyond this works. */
  bound: number;
  /** Whether it is proved that no level at all works. */
  hopeless = false;

  /** Unless the row is to be maximised, its own level must be known not to work. */
  constructor(
    private readonly instance: Instance,
    private readonly row: ThresholdRow,
  ) {
    this.bound = row.maximize ? Infinity : row.level;
  }

  /** Whether `best` is proved within this share of the furthest level. */
  isClosed(gap: number): boolean {
    return this.hopeless || this.isNear(this.bound, gap);
  }

  /** It may be called again, with more effort, and goes on from what it knows. */
  *search(prober: Prober): Steps<void> {
    const { row, instance } = this;
    const { gap, solves } = prober.effort;
    const most = row.sense > 0 ? mostThereIs(instance, row, prober.sample.high) : Infinity;
    if (!row.shareOf && row.sense > 0) this.bound = Math.min(this.bound, most);
    let used = 0;
    for (let progress = true; progress && used < solves && !this.isClosed(gap); used++) {
      if (instance.missAllowance > 0 && this.best) break;
      progress = yield* this.maximiseMargin(prober, most);
    }
    if (instance.missAllowance > 0) yield* this.bisect(prober, solves - used);
  }

  /** Takes the allocation as `best` if it keeps every rule, and a further level. */
  *offer(allocation: Allocation | undefined, { run }: Prober): Steps<boolean> {
    if (!allocation) return false;
    const { row } = this;
    const index = this.instance.thresholds.indexOf(row);
    const measured = withRow(this.instance, row, { level: 1, penalty: 0, maximize: false });
    const placed = readAllocation(allocation, measured);
    const totals = yield* sumScenarios(measured, placed, run.options.kernels);
    const { value: values, limit: wholes } = totals.thresholds[index];
    const { level, scenario } = levelKept(measured, totals, index, wholes);
    if (level === Infinity || (this.best && row.sense * (level - this.best.level) <= 0)) return false;
    const atLevel = withRow(this.instance, row, { level, maximize: false });
    const kept = { row: atLevel.thresholds[index], value: values, limit: wholes.map((whole) => level * whole) };
    const thresholds = totals.thresholds.with(index, kept);
    if (evaluationOf(atLevel, placed, { ...totals, thresholds }).broken.length > 0) return false;
    this.best = { allocation, level, scenario, values, wholes };
    return true;
  }

  /** False if another such solve would learn nothing new. */
  private *maximiseMargin(prober: Prober, most: number): Steps<boolean> {
    const { row, best, bound } = this;
    const { sense, shareOf } = row;
    const { gap } = prober.effort;
    // A share of a ceiling starts from the level stated. That does not work, so no margin there is positive.
    const level = shareOf ? (best?.level ?? (sense > 0 ? 0 : row.level)) : 0;
    const greatestWhole = best ? greatestOf(best.wholes) : 1;
    const floorMargin = shareOf && !best ? most : Math.min(most, bound * greatestWhole);
    const headroom = HEADROOM * (sense > 0 ? floorMargin : best ? level * greatestWhole : 0);
    const miss = best ? headroom - leastMargin(best, sense, level) : Infinity;
    const share = best && miss > 0 ? Math.min(1, (best.level * leastOf(best.wholes)) / miss) : LIKELY_SHARE;
    const soft = withRow(this.instance, row, { level, headroom, penalty: 1, maximize: false });
    const start = best && { allocation: best.allocation, objective: miss };
    const optimum = yield* prober.minimise({ ...soft, shortfall: "worst" }, "none", gap * share, start);
    this.hopeless = optimum.bound === Infinity;
    const improved = yield* this.offer(optimum.allocation, prober);
    const wholes = this.best?.wholes ?? (shareOf ? undefined : Float64Array.of(1));
    if (this.instance.missAllowance > 0 || !(optimum.bound > 0) || this.hopeless || !wholes) return improved;
    // The engine ignores gains below a share of the miss, which matters where the miss dwarfs the level.
    const dwarfed = optimum.bound > 2 * HEADROOM * (this.best?.level ?? 0) * greatestOf(wholes);
    const margin = headroom - optimum.bound * (dwarfed ? 1 - GAP_ROUNDING : 1);
    const further = margin === 0 ? 0 : margin / (margin > 0 ? leastOf(wholes) : greatestOf(wholes));
    this.tighten(Math.max(0, level + sense * further));
    // A plain number is worth another solve only if the engine closed its own gap, and that was too wide for the level.
    const finished = optimum.objective - optimum.bound <= (gap * share + GAP_ROUNDING) * optimum.objective;
    return shareOf ? improved : finished && this.bound !== bound;
  }

  private *bisect(prober: Prober, solves: number): Steps<void> {
    const { row } = this;
    const { gap } = prober.effort;
    let untried = this.bound;
    let step = FIRST_STEP;
    for (let used = 0; this.best && used < solves && !this.isNear(untried, gap); used++) {
      const { level: reached } = this.best;
      const half = Math.abs(untried - reached) / 2;
      // An exact search now and then asks whether anything at all beats the best, and so need not halve down to the tolerance.
      const last = gap === 0 && used % 3 === 2;
      const distance = last ? this.leeway(gap) * 0.9 : Math.min(half, step * reached || half);
      const level = reached + row.sense * distance;
      const probe = yield* prober.find(withRow(this.instance, row, { level, maximize: false }));
      if (probe.bound === Infinity) this.tighten(level);
      if (!(yield* this.offer(probe.allocation, prober))) untried = level;
      step *= 2;
    }
  }

  private tighten(bound: number): void {
    if (this.row.sense * (this.bound - bound) > 0) this.bound = bound;
  }

  private isNear(level: number, gap: number): boolean {
    return !!this.best && this.row.sense * (level - this.best.level) <= this.leeway(gap);
  }

  private leeway(gap: number): number {
    const { level = 0, wholes = Float64Array.of(1) } = this.best ?? {};
    const whole = greatestOf(wholes);
    return gap * level + (TOLERANCES * rowTolerance(level * whole)) / whole;
  }
}

function leastOf(values: Float64Array): number {
  return values.reduce((least, value) => Math.min(least, value), Infinity);
}

function leastMargin({ values, wholes }: Kept, sense: number, level: number): number {
  return values.reduce((least, value, k) => Math.min(least, sense * (value - level * wholes[k])), Infinity);
}

/**
 * More than any allocation within the budget adds to a floor, each proportion being at its highest. For any price λ of
 * money, that is at most λ × budget plus each unit's surplus over λ × its cost. The best λ is where the budget runs out.
 */
function mostThereIs(
  { max, cost, budget, resources }: Instance,
  { quantity }: ThresholdRow,
  high: Float64Array,
): number {
  const worth = high.map((proportion, site) => quantity.slope[site] * proportion);
  const units = (site: number) => Math.min(max[site], resources?.ids.length ?? Infinity);
  const paid = budget < Infinity ? [...cost.keys()].filter((site) => cost[site] > 0) : [];
  let left = budget;
  const marginal = paid
    .sort((a, b) => worth[b] / cost[b] - worth[a] / cost[a])
    .find((site) => {
      left -= units(site) * cost[site];
      return left < 0;
    });
  const price = marginal === undefined ? 0 : worth[marginal] / cost[marginal];
  const surplus = worth.reduce((sum, value, site) => sum + units(site) * Math.max(0, value - price * cost[site]), 0);
  return surplus + (price > 0 ? price * (budget + rowTolerance(budget)) : 0);
}
