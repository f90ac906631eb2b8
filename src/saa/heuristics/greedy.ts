/**
 * A first solution at once. Sites are ranked by what they cost, the rows' prices included, for each case that they
 * detect. Then units are placed in that order: first those that rules insist on, then more until every floor is met in
 * every scenario, and last any that must be spent. Units that turn out not to be needed are taken back, worst first.
 *
 * The worst of S scenarios lies about z = √(2 ln S) deviations below the mean, and variances add. So beside a total of
 * deviation σ, a site of deviation σ[j] is worth z σ[j]² / 2σ less than its mean, which favours small sites among ties.
 *
 * Invariant: beyond those that it starts with, no unit is placed that would break a rule's maximum or a hard ceiling, and the result is checked exactly.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import { objectiveValue } from "../../lp/model.js";
import { Completion } from "../model/completion.js";
import { type Point, pointOf, type Solution } from "../model/problem.js";
import { leastCoefficient, NONE, penaltyOf, type SampledProgram } from "../model/program.js";
import { averageViability, levelColumn, withResourceColumns } from "../model/resources.js";
import { subprogram } from "../model/subprogram.js";
import type { Screen } from "../root/screening.js";
import { Margins } from "../rows/margins.js";
import { Activities } from "./activities.js";

/** The worst scenario may need more of a site than its mean suggests, so the sites get this many turns at the floors. */
const MOST_TURNS = 3;
/** A site is not tried if its mean is more than this many times what a ceiling has left. The weakest resource may still fit. */
const ROOMINESS = 1.5;
/** If the floors are not met, it tries again with the cost counting for less, and what a site uses up for more. */
const THRIFTS = [0, 0.3, 1];

/**
 * The sites must be drawn, and the screen's prices only steer. It starts from the whole units of `start`, if that is
 * given. A point that fails its check has an infinite value.
 */
export function* greedyPoint(
  screen: Screen,
  sites: readonly number[],
  run: Run,
  start?: Point,
): Steps<Solution | undefined> {
  const { problem, sample } = screen;
  const mark = sample.arena.used;
  const columns = withResourceColumns(problem, sites);
  const program = subprogram(problem, sample, columns, false);
  let best: Solution | undefined;
  try {
    const greedy = new Greedy(screen, sites, program);
    for (const thrift of THRIFTS) {
      for (const phase of greedy.phases(thrift, thrift === 0 ? start : undefined)) {
        for (const site of phase.sites) {
          if (!phase.visit(site)) break;
          if (run.clock.due()) yield;
          if (run.clock.stopped) return best;
        }
      }
      const { point, ranOut } = greedy;
      const objective = greedy.completion.complete(point) ? objectiveValue(program.model, point) : Infinity;
      if (best === undefined || objective < best.objective) best = { point: pointOf(columns, point), objective };
      if (objective < Infinity && !ranOut) break;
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
  /** Whether the resources ran out with a floor still short. */
  ranOut = false;
  private readonly margins: Margins[];
  private readonly means: Float64Array[];
  /** By family: its least margin, or less its expected shortfall. */
  private readonly least: Float64Array;
  private readonly rules: Activities;
  /** By site: the column with its draws, which is its own unless resources differ. */
  private readonly level: Int32Array;
  /** By grade: how many resources are left. */
  private supply: number[] = [];
  /** By site: its cost with the prices of all but the floors, and what it adds to the floors. */
  private readonly spend: Float64Array;
  private readonly gain: Float64Array;

  constructor(
    private readonly screen: Screen,
    private readonly columns: readonly number[],
    private readonly program: SampledProgram,
  ) {
    const { problem, sample } = screen;
    const grades = problem.resources?.grades ?? [];
    this.point = new Float64Array(program.model.columnCount);
    this.margins = program.families.map((family) => new Margins(program, family, sample.arena));
    this.means = this.margins.map((margins) => margins.means());
    this.least = new Float64Array(this.margins.length);
    this.completion = new Completion(program, this.margins, sample.arena);
    this.rules = new Activities(program.model, problem.rows.length);
    this.level = Int32Array.from(columns.keys());
    for (let k = 0, next = columns.length; problem.resources && k < columns.length; k++) {
      if (columns[k] >= sample.siteCount) continue;
      this.level[k] = next;
      next += 1 + grades.length;
    }
    this.spend = new Float64Array(columns.length);
    this.gain = new Float64Array(columns.length);
  }

  *phases(thrift: number, start: Point | undefined): Generator<Phase> {
    const { point, spend, gain, rules, columns } = this;
    const { lower, upper, rowStart, rowColumn, rowValue, rowLower, rowUpper } = this.program.model;
    const { problem } = this.screen;
    const { rows, resources } = problem;
    point.fill(0);
    rules.measure(point);
    for (const margins of this.margins) margins.compute(point, Infinity);
    this.measure();
    this.supply = resources?.grades.map(({ count }) => count) ?? [];
    const { sites, price } = this.rank(thrift);
    const loss = (site: number) => spend[site] - price * gain[site];
    const most = (site: number) => Math.min(upper[site] - point[site], rules.room(site, 1));
    const first = (site: number) => Math.max(lower[site], Math.floor((start?.get(columns[site]) ?? 0) + INTEGRALITY));
    const viability = (site: number) => (start?.get(levelColumn(problem, columns[site])) ?? 0) / first(site);
    const begun = sites.filter(first).sort((a, b) => viability(b) - viability(a));
    yield { sites: begun, visit: (site) => Number.isFinite(this.move(site, first(site))) };
    /** Brings a row within its limits by adding units, the least loss first. */
    const fill = (row: number): Phase => {
      const sign = rules.activity[row] < rowLower[row] ? 1 : -1;
      const short = () => (sign > 0 ? rowLower[row] - rules.activity[row] : rules.activity[row] - rowUpper[row]);
      const weights = new Map<number, number>();
      for (let k = rowStart[row]; k < rowStart[row + 1] && short() > 0; k++)
        if (sign * rowValue[k] > 0) weights.set(rowColumn[k], sign * rowValue[k]);
      const weight = (site: number) => weights.get(site) ?? 1;
      return {
        sites: [...weights.keys()].sort((a, b) => loss(a) / weight(a) - loss(b) / weight(b)),
        visit: (site) =>
          this.tryMove(site, Math.min(most(site), Math.ceil(short() / weight(site))), true) && short() > 0,
      };
    };
    const isWide = (row: number) => typeof rows[row].columns === "number";
    for (let row = 0; row < rows.length && rules.broken > 0; row++) if (!isWide(row)) yield fill(row);
    for (let turn = 0; turn < MOST_TURNS && this.isShort(); turn++)
      yield {
        sites,
        visit: (site) =>
          this.enable(site) && this.tryMove(site, Math.min(most(site), this.needed(site)), false) && this.isShort(),
      };
    this.ranOut = resources !== undefined && !this.supply.some(Boolean) && this.isShort();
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

  /** The sites by cost for each case, and the ratio of the one at which their means reach the floors. */
  private rank(thrift: number): { sites: number[]; price: number } {
    const { screen, columns, level, spend, gain } = this;
    const { cost, upper } = this.program.model;
    const { problem, sample, rowCharge, rowPrices } = screen;
    const unranked = [...columns.keys()].filter((k) => columns[k] < sample.siteCount && upper[k] > 0);
    const priced = screen.prices.some(({ family, total }) => family.sense > 0 && total > 0);
    const variance = new Float64Array(columns.length);
    let floor = 0;
    const supplyPrice = -(rowPrices[problem.rows.length + (this.supply.length >> 1)] ?? 0);
    const viability = averageViability(problem.resources);
    for (const k of unranked)
      spend[k] = cost[level[k]] + ((level[k] === k ? 0 : cost[k]) + rowCharge[columns[k]] + supplyPrice) / viability;
    gain.fill(0);
    this.margins.forEach((margins, f) => {
      const means = this.means[f];
      const { total, family } = screen.prices[f];
      if (family.sense < 0) {
        for (const k of unranked) spend[k] -= total * means[level[k]];
        return;
      }
      const weight = priced ? total : 1;
      const deviations = weight > 0 && thrift === 0 && family.kind !== "expected" ? margins.deviations() : undefined;
      floor += weight * margins.miss();
      for (const k of unranked) {
        gain[k] += weight * means[level[k]];
        variance[k] += (weight * (deviations?.[level[k]] ?? 0)) ** 2;
      }
    });
    if (thrift > 0) this.chargeForUse(unranked, thrift);
    const ratio = new Float64Array(columns.length);
    const byRatio = () => {
      for (const k of unranked) ratio[k] = gain[k] > 0 ? spend[k] / gain[k] : Number.MAX_VALUE;
      return unranked.sort((a, b) => ratio[a] - ratio[b] || gain[b] - gain[a]);
    };
    let [price, spread] = [0, 0];
    for (const k of byRatio()) {
      if (floor <= 0 || gain[k] <= 0) break;
      const units = Math.min(upper[k], Math.ceil(floor / gain[k]));
      spread += units * units * variance[k];
      floor -= units * gain[k];
      price = ratio[k];
    }
    const reach = Math.sqrt(2 * Math.log(Math.min(sample.scenarioCount, 0.5 / (problem.missAllowance || 1e-9)))) || 0;
    for (const k of spread > 0 ? unranked : [])
      gain[k] -= Math.min(gain[k] / 2, (reach * variance[k]) / 2 / Math.sqrt(Math.max(spread, variance[k])));
    return { sites: byRatio(), price };
  }

  /** Replaces a share of each site's spending by how much it uses of the budget, the ceilings, the rules' maxima and the supply. */
  private chargeForUse(sites: readonly number[], thrift: number): void {
    const { spend, level } = this;
    const { rowStart, rowColumn, rowValue, rowUpper } = this.program.model;
    const supply = this.supply.reduce((sum, count) => sum + count, 0);
    const use = new Float64Array(spend.length).fill(supply > 0 ? 1 / supply : 0);
    for (let row = 0; row < this.screen.problem.rows.length; row++) {
      const share = (rowStart[row + 1] - rowStart[row]) / sites.length / Math.max(1, rowUpper[row]);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) use[rowColumn[k]] += share * Math.max(0, rowValue[k]);
    }
    this.margins.forEach(({ family }, f) => {
      if (family.sense < 0) for (const k of sites) use[k] += this.means[f][level[k]] / Math.min(-1e-9, family.limit[0]);
    });
    const total = (values: Float64Array) => sites.reduce((sum, k) => sum + Math.abs(values[k]), 0) || 1;
    const scale = total(spend) / total(use);
    for (const k of sites) spend[k] += thrift * (scale * use[k] - spend[k]);
  }

  /** If a site is wanted but requires another, places a unit at that one. Always true, so that a phase goes on. */
  private enable(site: number): true {
    const { upper, rowStart, rowColumn, rowValue } = this.program.model;
    const { point, rules } = this;
    const row = point[site] < upper[site] && this.needed(site) > 0 ? rules.blocking(site) : NONE;
    for (let k = rowStart[row]; row !== NONE && k < rowStart[row + 1]; k++) {
      const other = rowColumn[k];
      if (rowValue[k] < 0 && point[other] < upper[other] && rules.room(other, 1) > 0)
        return this.tryMove(other, 1, true);
    }
    return true;
  }

  private isShort(): boolean {
    return this.margins.some(({ family }, f) => family.sense > 0 && this.least[f] < 0);
  }

  /** Whether a unit of the site, even at its lowest draw and weakest resource, gives more than a hard floor has to spare. */
  private isVital(site: number): boolean {
    const weakest = this.screen.problem.resources?.grades.at(-1)?.viability ?? 1;
    return this.margins.some(
      ({ family }, f) =>
        family.slack === NONE &&
        weakest * leastCoefficient(this.program, family, this.level[site]) > Math.max(0, this.least[f]),
    );
  }

  /** The units of a site that would meet the floors, as far as it can help and the ceilings may allow. */
  private needed(site: number): number {
    let units = 0;
    let fitting = Infinity;
    this.margins.forEach(({ family }, f) => {
      const mean = this.means[f][this.level[site]];
      if (mean > 0) units = Math.max(units, Math.ceil(-this.least[f] / mean));
      if (mean < 0 && family.slack === NONE)
        fitting = Math.min(fitting, Math.floor((ROOMINESS * this.least[f]) / -mean));
    });
    return Math.max(0, Math.min(units, fitting));
  }

  /** The penalties, and by how much the hard floors and the hard ceilings are missed. */
  private misses(): [penalty: number, floors: number, ceilings: number] {
    const sums: [number, number, number] = [0, 0, 0];
    this.margins.forEach(({ family }, f) => {
      const miss = Math.max(0, -this.least[f]);
      if (family.slack === NONE) sums[family.sense > 0 ? 1 : 2] += miss;
      else sums[0] += miss * penaltyOf(family, this.program.model.cost);
    });
    return sums;
  }

  private measure(): void {
    this.margins.forEach((margins, f) => {
      this.least[f] = margins.judged();
    });
  }

  /**
   * Moves by as many of `units` as helps, halving them after each failure. A move helps if it worsens no hard family,
   * and is `forced`, or brings a hard floor nearer, or lowers the objective. Always true, so that a phase goes on.
   */
  private tryMove(site: number, units: number, forced: boolean): true {
    for (let tried = units; tried !== 0; tried = Math.trunc(tried / 2)) {
      const [penalty, floors, ceilings] = this.misses();
      const before = this.point[site];
      const cost = this.move(site, tried);
      const [newPenalty, newFloors, newCeilings] = this.misses();
      const harmless = newFloors <= floors && newCeilings <= ceilings;
      if (harmless && (forced || newFloors < floors || cost + newPenalty < penalty)) {
        const left = units - tried;
        if (left === 0 || this.point[site] === before) break;
        units = left;
      } else this.move(site, before - this.point[site]);
    }
    return true;
  }

  /** Returns the change in cost. Resources are placed best first while any are left, and taken back worst first. */
  private move(site: number, units: number): number {
    if (units === 0 || (units > 0 && this.supply.length > 0 && !this.supply.some(Boolean))) return 0;
    const { point, supply } = this;
    const { cost } = this.program.model;
    const level = this.level[site];
    const grades = this.screen.problem.resources?.grades;
    let [moved, rise] = grades ? [0, 0] : [units, units];
    for (let k = 0; grades && k < grades.length && moved !== units; k++) {
      const grade = units > 0 ? k : grades.length - 1 - k;
      const count = Math.max(-point[level + 1 + grade], Math.min(supply[grade], units - moved));
      point[level + 1 + grade] += count;
      supply[grade] -= count;
      moved += count;
      rise += count * grades[grade].viability;
    }
    point[site] += moved;
    this.rules.add(site, moved);
    for (const margins of this.margins) margins.add(level, rise);
    this.measure();
    return rise * cost[level] + (grades ? moved * cost[site] : 0);
  }
}
