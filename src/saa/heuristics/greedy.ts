/**
 * A first solution at once. Units are placed in the order that ranking.ts gives: first those that rules insist on, then
 * more until every floor is met in every scenario, and last any that must be spent. Units that turn out not to be
 * needed are taken back, worst first.
 *
 * Invariant: beyond those that it starts with, no unit is placed that would break a rule's maximum or a hard ceiling, and the result is checked exactly.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import { objectiveValue } from "../../lp/model.js";
import { Completion } from "../model/completion.js";
import { type Attempt, type Point, pointOf } from "../model/problem.js";
import { leastCoefficient, NONE, penaltyOf, type SampledProgram } from "../model/program.js";
import { gradeColumn, levelAt, withResourceColumns } from "../model/resources.js";
import { subprogram } from "../model/subprogram.js";
import type { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import { Activities } from "./activities.js";
import { TINY_SITES } from "./effort.js";
import { Gauge } from "./gauge.js";
import { Ranking } from "./ranking.js";
import { missOf, repair } from "./repair.js";

/** The worst scenario may need more of a site than its mean suggests, so the sites get this many turns at the floors. */
const MOST_TURNS = 3;
/** A site is not tried if its mean is more than this many times what a ceiling has left. The weakest resource may still fit. */
const ROOMINESS = 1.5;
/** If the floors are not met, it tries again with the cost counting for less, and what a site uses up for more. */
const THRIFTS = [0, 0.3, 1];
/** A miss this small is mended before a thriftier order is tried, since that gives a dearer plan. */
const HAIR = 0.005;
/** A soft floor counts as not met if it is missed by this share. */
const FAR_SHORT = 0.05;
/** A unit that a rule insists on is credited with at most this many times an equal share of what the floors still need, less the thrift. */
const AMPLE_SHARE = 2;
/** Sites come in order of promise, so a phase ends once this many moves in a row have not helped: more while a hard floor is short. */
const PATIENCE = 40;
const PATIENCE_IF_SHORT = 500;

export interface GreedyOptions {
  /** It starts from the whole units of this point. */
  readonly start?: Point;
  /** The orders that start from nothing have been tried on these sites already. */
  readonly startOnly?: boolean;
  /** If no order gives a solution, the nearest point goes to repair.ts, provided that its `miss` is less than this. */
  readonly mends?: number;
}

/** The sites must be drawn, and the screen's prices only steer. If no point passes its check, the nearest has an infinite value. */
export function* greedyPoint(
  screen: Screen,
  sites: readonly number[],
  run: Run,
  { start, startOnly = false, mends = 0 }: GreedyOptions,
): Steps<Attempt | undefined> {
  const { problem, sample } = screen;
  const mark = sample.arena.used;
  const columns = withResourceColumns(problem, sites);
  const program = subprogram(problem, sample, columns, false);
  let best: Required<Attempt> | undefined;
  try {
    const greedy = new Greedy(screen, sites, program);
    const { point, completion } = greedy;
    // Where a site takes several units, they may go best to a few sites or to many.
    const takesSeveral = sites.some((site) => site < sample.siteCount && problem.upper[site] > 1);
    const ways = takesSeveral && !startOnly ? [false, true] : [false];
    const thrifts = startOnly ? [0] : THRIFTS;
    const keep = (miss: number) => {
      const passes = miss === 0 && completion.complete(point);
      const objective = passes ? objectiveValue(program.model, point) : Infinity;
      if (best === undefined || objective < best.objective || (objective === best.objective && miss < best.miss))
        best = { point: pointOf(columns, point), objective, miss };
      return passes;
    };
    let nearest = { point, miss: Infinity };
    let done = false;
    for (const thrift of thrifts) {
      for (const spreads of ways) {
        for (const phase of greedy.phases(thrift, spreads, thrift === 0 && !spreads ? start : undefined)) {
          greedy.failures = 0;
          for (const site of phase.sites) {
            if (!phase.visit(site) || greedy.isStuck) break;
            if (run.clock.due()) yield;
            if (run.clock.stopped) return best;
          }
        }
        const { miss } = greedy;
        const passes = keep(miss);
        if (!passes && miss < nearest.miss) nearest = { point: point.slice(), miss };
        done ||= passes && !greedy.ranOut;
      }
      const reach = thrift === thrifts.at(-1) ? mends : Math.min(mends, HAIR);
      if (best?.objective === Infinity && nearest.miss < reach && sample.siteCount > TINY_SITES) {
        point.set(nearest.point);
        done = keep(yield* repair(program, sample.arena, point, run));
        nearest = { point, miss: Infinity };
      }
      if (done) break;
    }
    return best;
  } finally {
    sample.arena.rewind(mark);
  }
}

/** Visits sites in order, until `visit` returns false. */
interface Phase {
  readonly sites: readonly number[];
  visit(site: number): boolean;
}

/** A site is known by its column in the program. */
class Greedy {
  readonly point: Float64Array;
  readonly completion: Completion;
  /** Whether the resources, or what some other limit allows, ran out with a floor still short. */
  ranOut = false;
  /** How many moves in a row have not helped. */
  failures = 0;
  /** The penalties, and by how much the hard floors and the hard ceilings are missed. */
  private penalty = 0;
  private floors = 0;
  private ceilings = 0;
  private readonly ranking: Ranking;
  /** By family. */
  private readonly gauges: Gauge[];
  private readonly rules: Activities;
  /** By site: a column with its draws. That is its own or, if resources differ, its best grade's, which the others follow. */
  private readonly level: Int32Array;
  /** By grade: how many resources are left. */
  private supply: number[] = [];

  constructor(
    private readonly screen: Screen,
    private readonly columns: readonly number[],
    private readonly program: SampledProgram,
  ) {
    const { problem, sample } = screen;
    const grades = problem.resources?.grades ?? [];
    this.point = new Float64Array(program.model.columnCount);
    const margins = program.families.map((family) => new Margins(program, family, sample.arena));
    this.completion = new Completion(program, margins, sample.arena);
    this.rules = new Activities(program.model, problem.rows.length);
    this.level = Int32Array.from(columns.keys());
    for (let k = 0, next = columns.length; problem.resources && k < columns.length; k++) {
      if (columns[k] >= sample.siteCount) continue;
      this.level[k] = next;
      next += grades.length;
    }
    this.ranking = new Ranking(screen, columns, program, margins, this.level);
    this.gauges = margins.map((own, f) => new Gauge(program, own, this.ranking.means[f]));
  }

  get miss(): number {
    return missOf(
      this.program,
      this.rules,
      this.gauges.map(({ value }) => value),
    );
  }

  get isStuck(): boolean {
    return this.failures > (this.floors > 0 || this.rules.broken > 0 ? PATIENCE_IF_SHORT : PATIENCE);
  }

  *phases(thrift: number, spreads: boolean, start: Point | undefined): Generator<Phase> {
    const { point, rules, columns } = this;
    const { lower, upper, rowStart, rowColumn, rowValue, rowLower, rowUpper } = this.program.model;
    const { problem } = this.screen;
    const { rows, resources } = problem;
    point.fill(0);
    rules.measure(point);
    for (const gauge of this.gauges) {
      gauge.margins.compute(point, Infinity);
      gauge.scan();
    }
    this.supply = resources?.grades.map(({ count }) => count) ?? [];
    this.ranking.rank(thrift, spreads);
    const { sites, price, floor, spend, gain, quota } = this.ranking;
    const firstShortfall = this.shortfall();
    const most = (site: number) => Math.min(upper[site] - point[site], rules.room(site, 1));
    const first = (site: number) => Math.max(lower[site], Math.floor((start?.get(columns[site]) ?? 0) + INTEGRALITY));
    const viability = (site: number) => (start ? levelAt(problem, start, columns[site]) : 0) / first(site);
    const begun = sites.filter(first).sort((a, b) => viability(b) - viability(a));
    if (start && resources) yield { sites: begun, visit: (site) => this.takeGrades(site, start) };
    yield { sites: begun, visit: (site) => Number.isFinite(this.move(site, Math.max(0, first(site) - point[site]))) };
    /** Brings a row within its limits by adding units, the least loss first. */
    const fill = (row: number): Phase => {
      const sign = rules.activity[row] < rowLower[row] ? 1 : -1;
      const short = () => (sign > 0 ? rowLower[row] - rules.activity[row] : rules.activity[row] - rowUpper[row]);
      const weights = new Map<number, number>();
      for (let k = rowStart[row]; k < rowStart[row + 1] && short() > 0; k++)
        if (sign * rowValue[k] > 0) weights.set(rowColumn[k], sign * rowValue[k]);
      const weight = (site: number) => weights.get(site) ?? 1;
      // Where rules insist on many units, large sites would detect far more than the floors ask for, which is no gain.
      const left = floor * (this.shortfall() / firstShortfall || 0);
      const ample = ((AMPLE_SHARE - thrift) * left) / (short() * rules.broken);
      const loss = (site: number) => spend[site] - price * Math.min(gain[site], ample * weight(site));
      return {
        sites: [...weights.keys()].sort((a, b) => loss(a) / weight(a) - loss(b) / weight(b)),
        visit: (site) =>
          this.tryMove(site, Math.min(most(site), Math.ceil(short() / weight(site))), true) && short() > 0,
      };
    };
    const isWide = (row: number) => typeof rows[row].columns === "number";
    for (let row = 0; row < rows.length && rules.broken > 0; row++) if (!isWide(row)) yield fill(row);
    const place = (site: number, units: number) =>
      this.enable(site) && this.tryMove(site, Math.min(most(site), this.needed(site), units), false) && this.isShort();
    if (quota && this.isShort())
      yield {
        sites: sites.filter((site) => quota[site] > point[site]),
        visit: (site) => place(site, Math.max(0, quota[site] - point[site])),
      };
    for (let turn = 0; turn < MOST_TURNS && this.isShort(); turn++)
      yield { sites, visit: (site) => place(site, Infinity) };
    this.ranOut = resources && !this.supply.some(Boolean) ? this.isShort() : this.isHeldBack();
    for (let row = 0; row < rows.length && rules.broken > 0; row++) yield fill(row);
    if (resources?.placeAll) {
      const cheapest = sites.slice().sort((a, b) => spend[a] - spend[b]);
      yield { sites: cheapest, visit: (site) => this.tryMove(site, most(site), true) && this.supply.some(Boolean) };
      return;
    }
    const placed = sites.filter((site) => point[site] > lower[site]).reverse();
    yield {
      sites: placed,
      visit: (site) =>
        this.isVital(site) || this.tryMove(site, -Math.min(point[site] - lower[site], rules.room(site, -1)), false),
    };
  }

  /** Gives a site the whole resources that it has at a point. Always true, so that a phase goes on. */
  private takeGrades(site: number, start: Point): true {
    for (let grade = 0; grade < this.supply.length; grade++) {
      const count = start.get(gradeColumn(this.screen.problem, this.columns[site], grade)) ?? 0;
      this.move(site, Math.floor(count + INTEGRALITY), grade);
    }
    return true;
  }

  /** If a site is wanted but requires another, places a unit at that one. Always true, so that a phase goes on. */
  private enable(site: number): true {
    const { upper, rowStart, rowColumn, rowValue } = this.program.model;
    const { point, rules } = this;
    const row = point[site] < upper[site] ? rules.blocking(site) : NONE;
    if (row === NONE || this.needed(site) === 0) return true;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const other = rowColumn[k];
      if (rowValue[k] < 0 && point[other] < upper[other] && rules.room(other, 1) > 0)
        return this.tryMove(other, 1, true);
    }
    return true;
  }

  /** By how much the floors are missed, in all. */
  private shortfall(): number {
    let sum = 0;
    for (const { margins, value } of this.gauges) if (margins.family.sense > 0 && value < 0) sum -= value;
    return sum;
  }

  private isShort(): boolean {
    return this.shortfall() > 0;
  }

  /** Whether some limit may have kept a soft floor far short, though its price says that meeting it would pay. */
  private isHeldBack(): boolean {
    const { problem, prices } = this.screen;
    if (problem.rows.length === 0 && problem.families.every(({ sense }) => sense > 0)) return false;
    return this.gauges.some(
      ({ margins: { family }, value }, f) =>
        family.sense > 0 &&
        -value > FAR_SHORT * family.limit[0] &&
        prices[f].total < penaltyOf(family, this.program.model.cost),
    );
  }

  /** Whether a unit of the site, even at its lowest draw and weakest resource, gives more than a hard floor has to spare. */
  private isVital(site: number): boolean {
    const weakest = this.level[site] + Math.max(0, this.supply.length - 1);
    return this.gauges.some(
      ({ margins: { family }, value }) =>
        family.slack === NONE && leastCoefficient(this.program, family, weakest) > Math.max(0, value),
    );
  }

  /** The units of a site that would meet the floors, as far as it can help and the ceilings may allow. */
  private needed(site: number): number {
    let units = 0;
    let fitting = Infinity;
    for (let f = 0; f < this.gauges.length; f++) {
      const { margins, means, value } = this.gauges[f];
      const mean = means[this.level[site]];
      if (mean > 0) units = Math.max(units, Math.ceil(-value / mean));
      if (mean < 0 && margins.family.slack === NONE)
        fitting = Math.min(fitting, Math.floor((ROOMINESS * value) / -mean));
    }
    return Math.max(0, Math.min(units, fitting));
  }

  /** Adds up the misses, as of now or just before a move. */
  private tally(column: number, units: number): void {
    this.penalty = this.floors = this.ceilings = 0;
    for (let f = 0; f < this.gauges.length; f++) {
      const gauge = this.gauges[f];
      const { family } = gauge.margins;
      gauge.prepare(column, units);
      if (gauge.value >= 0) continue;
      if (family.slack !== NONE) this.penalty -= gauge.value * penaltyOf(family, this.program.model.cost);
      else if (family.sense > 0) this.floors -= gauge.value;
      else this.ceilings -= gauge.value;
    }
  }

  /**
   * Moves by as many of `units` as helps, halving them after each failure. A move helps if it worsens no hard family,
   * and is `forced`, or brings a hard floor nearer, or lowers the objective. Always true, so that a phase goes on.
   */
  private tryMove(site: number, units: number, forced: boolean): true {
    for (let tried = units; tried !== 0; tried = Math.trunc(tried / 2)) {
      this.tally(this.level[site], tried);
      const { penalty, floors, ceilings } = this;
      const before = this.point[site];
      const cost = this.move(site, tried);
      this.tally(this.level[site], 0);
      const harmless = this.floors <= floors && this.ceilings <= ceilings;
      if (harmless && (forced || this.floors < floors || cost + this.penalty < penalty)) {
        const left = units - tried;
        this.failures = 0;
        if (left === 0 || this.point[site] === before) break;
        units = left;
      } else {
        this.move(site, before - this.point[site]);
        this.floors = floors;
        this.failures++;
      }
    }
    return true;
  }

  /**
   * Returns the change in cost. Unless `only` names a grade, resources are placed best first while a floor is short, and
   * otherwise moved worst first.
   */
  private move(site: number, units: number, only = NONE): number {
    if (units === 0 || (units > 0 && this.supply.length > 0 && !this.supply.some(Boolean))) return 0;
    const { point, supply } = this;
    const { cost } = this.program.model;
    const level = this.level[site];
    const grades = this.screen.problem.resources?.grades;
    let moved = grades ? 0 : units;
    /** In units of the column `level`. */
    let rise = moved;
    let change = moved * cost[level];
    const bestFirst = grades && units > 0 && this.isShort();
    for (let k = 0; grades && k < grades.length && moved !== units; k++) {
      const grade = bestFirst ? k : grades.length - 1 - k;
      if (only !== NONE && grade !== only) continue;
      const count = Math.max(-point[level + grade], Math.min(supply[grade], units - moved));
      point[level + grade] += count;
      supply[grade] -= count;
      moved += count;
      rise += (count * grades[grade].viability) / grades[0].viability;
      change += count * cost[level + grade];
    }
    point[site] += moved;
    this.rules.add(site, moved);
    for (let f = 0; f < this.gauges.length; f++) this.gauges[f].add(level, rise);
    return change;
  }
}
