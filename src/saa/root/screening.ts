/**
 * Prices, the bound that they prove, and the sites that they screen out.
 *
 * Put any prices y on the rows, each of the sign that its limit allows, and let d = cost − Σ y × row be the reduced
 * costs. Every solution x then has a value of at least
 *
 *     Σ y × limit + Σ d[j] × x[j],
 *
 * and the least of that over the columns' bounds is the Lagrangian bound. It is true whoever chose the prices, so a
 * method that is stopped early, or only guesses, still proves something. A unit at a site with d > 0 adds d to it. So a
 * site is screened out when its d exceeds the room between the bound and the value to beat.
 *
 * A site's d is linear in each of its draws. Taking every term at its own best end of the draws' range therefore bounds
 * d from below before anything is drawn. A site whose bound is too high to matter is never drawn, so time and memory
 * follow the sites that can matter.
 *
 * Invariant: `least[j]` is at most column j's true reduced cost, and equals it where `exact[j]` is set.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import type { Point, SampledProblem } from "../model/problem.js";
import { type Family, greatestOf, NONE } from "../model/program.js";
import { gradeColumn, supplyLimits } from "../model/resources.js";
import type { Sample } from "../sampling/sample.js";
import { RuleAscent } from "./ascent.js";
import { addAtEnd, addMultiple, indicesBelow, RoundedSum } from "./passes.js";

/** The sum of one family's priced rows, each an `Aggregate` of rows/separation.ts. */
export interface FamilyPrices {
  readonly family: Family;
  /** In the arena: a weight for each scenario. `total` is their sum. */
  readonly weights: number;
  total: number;
  worstWeight: number;
  /** What a unit of margin from the family's slack is paid. */
  slackWeight: number;
  /** Whether the weights go as the probabilities, so that a site's mean is all that is needed of its draws. */
  onMean: boolean;
}

export interface Prices {
  readonly rows: readonly number[];
  readonly families: readonly (FamilyPrices & { readonly byScenario: Float64Array })[];
}

/** About half a millisecond's worth. */
const DRAWS_PER_BATCH = 1 << 18;

export class Screen {
  /** With differing resources, a site's entry is for its first unit, of the grade that suits it best. */
  readonly least: Float64Array;
  readonly exact: Uint8Array;
  /** By site: a typical draw, known before any is made. */
  readonly centres: Float64Array;
  readonly prices: readonly FamilyPrices[];
  /** The prices of the problem's own rows, and then of each grade's supply. */
  rowPrices: number[] = [];
  /** By column: less what the problem's own rows, at their prices, pay for a unit of it. */
  readonly rowCharge: Float64Array;
  /** 1, or 0 while the prices are a proof of infeasibility, in which costs play no part. */
  private costWeight = 1;
  /** By site: the part of `least` that goes by its level. Without differing resources it is `least` itself. */
  private readonly perLevel: Float64Array;
  private readonly batch: number;
  private ownAscent: RuleAscent | undefined = undefined;

  constructor(
    readonly problem: SampledProblem,
    readonly sample: Sample,
    private readonly run: Run,
  ) {
    const { columnCount, families, resources } = problem;
    this.least = new Float64Array(columnCount);
    this.perLevel = resources ? new Float64Array(columnCount) : this.least;
    this.exact = new Uint8Array(columnCount);
    this.centres = sample.source.kind === "sampled" ? sample.source.centre : sample.mean;
    this.rowCharge = new Float64Array(columnCount);
    this.prices = families.map((family) => ({
      family,
      weights: sample.arena.allocate(sample.stride),
      total: 0,
      worstWeight: 0,
      slackWeight: 0,
      onMean: true,
    }));
    this.batch = Math.ceil(DRAWS_PER_BATCH / sample.stride);
  }

  /** Draws and keeps the sites among these columns. False if the clock stopped first, as it does if they would not fit. */
  *draw(columns: readonly number[]): Steps<boolean> {
    const { sample, batch } = this;
    const sites = Int32Array.from(columns.filter((column) => column < sample.siteCount && sample.address[column] < 0));
    if (!this.hasMemoryFor(sites.length)) {
      this.run.clock.stop("memory");
      return false;
    }
    sample.arena.reserve(sites.length * sample.stride);
    for (let first = 0; first < sites.length; first += batch) {
      sample.draw(sites.subarray(first), Math.min(batch, sites.length - first));
      if (!(yield* this.pause())) return false;
    }
    return true;
  }

  /** Whether so many more sites can be kept within the memory limit. */
  hasMemoryFor(siteCount: number): boolean {
    const { arena, stride, workingBytes } = this.sample;
    return 8 * (arena.used + siteCount * stride) + workingBytes <= this.run.memoryLimit * 2 ** 20;
  }

  /** Puts a price on a family's mean over the scenarios, in place of whatever it had. `reprice` must follow. */
  priceMean(prices: FamilyPrices, price: number): void {
    const { arena, probability } = this.sample;
    const mayMiss = prices.family.kind === "chance" ? this.problem.missAllowance + PROBABILITY_TOLERANCE : 0;
    prices.total = prices.slackWeight = price;
    prices.worstWeight = price * mayMiss;
    prices.onMean = true;
    for (let scenario = 0; scenario < probability.length; scenario++)
      arena.f64[prices.weights + scenario] = price * probability[scenario];
  }

  /** Takes new prices, those of the families being already in `prices`, and bounds every site from its range. */
  reprice(rowPrices: readonly number[], costWeight: number): void {
    const { least, perLevel, rowCharge, problem } = this;
    const { low, high, siteCount } = this.sample;
    this.costWeight = costWeight;
    this.rowPrices = [...rowPrices];
    this.chargeRows();
    if (problem.resources) perLevel.fill(0);
    else least.set(rowCharge);
    if (this.levelCostWeight > 0) addAtEnd(perLevel, 1, problem.cost, problem.costSlope, low, high);
    for (const { family, total, worstWeight, slackWeight } of this.prices) {
      const { sense, base, slope, slack, slackScale } = family;
      const [best, worst] = sense > 0 ? [high, low] : [low, high];
      if (total > 0) addAtEnd(perLevel, -sense * total, base, slope, best, worst);
      if (worstWeight > 0) addAtEnd(perLevel, sense * worstWeight, base, slope, worst, best);
      if (slack !== NONE) least[slack] = costWeight * problem.cost[slack] - slackWeight * slackScale;
    }
    for (let site = 0; problem.resources && site < siteCount; site++) least[site] = this.ofBestGrade(site);
    this.exact.fill(0, 0, siteCount).fill(1, siteCount);
  }

  /** Gives each rule that lists its sites the best price for the others as they are, and keeps what is known of the draws. */
  priceRules(): void {
    const { problem, least, rowCharge, rowPrices } = this;
    if (problem.rows.every(({ columns }) => typeof columns === "number")) return;
    const likely = this.sample.low.map((_, site) => this.likelyReducedCost(site));
    for (const row of problem.rows.keys()) rowPrices[row] ??= 0;
    this.ascent.price(rowPrices, likely);
    addMultiple(least, 0, -1, rowCharge);
    this.chargeRows();
    addMultiple(least, 0, 1, rowCharge);
  }

  get ascent(): RuleAscent {
    this.ownAscent ??= new RuleAscent(this.problem);
    return this.ownAscent;
  }

  get isRefutation(): boolean {
    return this.costWeight === 0;
  }

  /** How many of the problem's own rows have a price. */
  get pricedRowCount(): number {
    return this.rowPrices.slice(0, this.problem.rows.length).filter(Boolean).length;
  }

  /** A copy of the prices. */
  save(): Prices {
    const { arena, scenarioCount } = this.sample;
    const families = this.prices.map((own) => ({
      ...own,
      byScenario: arena.f64.slice(own.weights, own.weights + scenarioCount),
    }));
    return { rows: [...this.rowPrices], families };
  }

  /** Moves the prices a `share` of the way to saved ones. Neither may be a proof of infeasibility, unless it is all the way. */
  moveTowards({ rows, families }: Prices, share: number): void {
    const { f64 } = this.sample.arena;
    const mix = (own: number, saved: number) => (1 - share) * own + share * saved;
    this.prices.forEach((own, k) => {
      const saved = families[k];
      for (const key of ["total", "worstWeight", "slackWeight"] as const) own[key] = mix(own[key], saved[key]);
      own.onMean = saved.onMean && (own.onMean || share === 1);
      saved.byScenario.forEach((weight, scenario) => {
        f64[own.weights + scenario] = mix(f64[own.weights + scenario], weight);
      });
    });
    const length = Math.max(rows.length, this.rowPrices.length);
    this.reprice(
      Array.from({ length }, (_, row) => mix(this.rowPrices[row] ?? 0, rows[row] ?? 0)),
      1,
    );
  }

  /** The Lagrangian bound as far as `least` knows it. With a cost weight of 0, a value above 0 proves infeasibility. */
  bound(): number {
    const { problem, least } = this;
    const sum = this.pricedLimits();
    for (const column of indicesBelow(least, problem.columnCount, 0)) sum.add(this.leastOfColumn(column));
    for (const column of problem.standing) if (least[column] >= 0) sum.add(this.leastOfColumn(column));
    return sum.atLeast;
  }

  /** Σ y × limit. */
  pricedLimits(): RoundedSum {
    const { problem, sample, rowPrices } = this;
    const sum = new RoundedSum();
    const limits = [...problem.rows, ...(problem.resources ? supplyLimits(problem.resources) : [])];
    limits.forEach(({ lower, upper }, row) => {
      if (rowPrices[row]) sum.add(rowPrices[row] * (rowPrices[row] > 0 ? lower : upper));
    });
    for (const { family, weights, total, worstWeight } of this.prices) {
      if (total === 0) continue;
      sum.add(family.limit.reduce((part, limit, scenario) => part + limit * sample.arena.f64[weights + scenario], 0));
      if (worstWeight > 0) sum.add(-worstWeight * greatestOf(family.limit));
    }
    return sum;
  }

  /** `bound`, once every site that adds to it is drawn. Undefined if the clock stopped first. */
  *exactBound(): Steps<number | undefined> {
    const forced = this.problem.standing.filter((column) => this.least[column] >= 0);
    return (yield* this.sharpen([...this.suspects(0), ...forced], 0)) && this.bound();
  }

  /** What a unit of a site would be paid if every draw were its centre. This guides, and proves nothing. */
  likelyWorth(site: number): number {
    const { prices } = this;
    let worth = 0;
    for (let k = 0; k < prices.length; k++) {
      const { family, total, worstWeight } = prices[k];
      if (total > 0)
        worth += (total - worstWeight) * family.sense * (family.base[site] + family.slope[site] * this.centres[site]);
    }
    return worth - this.rowCharge[site] + (this.rowPrices[this.problem.rows.length] ?? 0);
  }

  /** A site's reduced cost where it is known, and otherwise its centre's. */
  private likelyReducedCost(site: number): number {
    const { problem, sample, centres } = this;
    if (this.exact[site]) return this.least[site];
    let level = this.levelCostWeight * (problem.cost[site] + problem.costSlope[site] * centres[site]);
    for (let k = 0; k < this.prices.length; k++) {
      const { family, total, worstWeight } = this.prices[k];
      const { sense, base, slope } = family;
      const worst = (sense * slope[site] > 0 ? sample.low : sample.high)[site];
      level -=
        sense * ((total - worstWeight) * base[site] + slope[site] * (total * centres[site] - worstWeight * worst));
    }
    return problem.resources ? this.ofBestGrade(site, level) : level + this.rowCharge[site];
  }

  /** How much more a site adds at a point than the least that it could. */
  regret(site: number, point: Point): number {
    const { problem } = this;
    const units = point.get(site) ?? 0;
    let added = problem.resources ? 0 : units * this.least[site];
    for (let grade = 0; units > 0 && grade < (problem.resources?.grades.length ?? 0); grade++)
      added += (point.get(gradeColumn(problem, site, grade)) ?? 0) * this.ofGrade(site, grade, this.perLevel[site]);
    return added - this.leastOfColumn(site);
  }

  /**
   * Reduced costs for fixing with differing resources: of a site's units, and then of each grade there. A resource that
   * the site's cheapest choice lacks must join that choice or replace its dearest, and each further one costs no less.
   * Each figure bounds the loss by itself. They overlap, so they must not be added up.
   */
  resourceCosts(site: number): number[] {
    const { lower, upper } = this.problem;
    const { rates, units, dearest } = this.bestGrades(site);
    const replaced = units > 0 && units === upper[site] ? dearest : Math.max(0, dearest);
    const isLinear = upper[site] <= 1 || this.least[site] > 0;
    return [isLinear && lower[site] === 0 ? this.least[site] : 0, ...rates.map((rate) => Math.max(0, rate - replaced))];
  }

  /** Screening, first step: the sites whose bound is below `threshold`. The rest are screened out, undrawn. */
  suspects(threshold: number): number[] {
    return indicesBelow(this.least, this.sample.siteCount, threshold);
  }

  /**
   * Screening, second step: those of `suspects` whose exact reduced cost is below `threshold`, or undefined if the clock
   * stopped first. It draws them and keeps nothing, since drawing a site again is quicker than finding memory for it.
   */
  *sharpen(suspects: readonly number[], threshold: number): Steps<number[] | undefined> {
    const { least, perLevel, exact, batch, rowCharge, problem } = this;
    const unknown = suspects.filter((site) => !exact[site]);
    for (let first = 0; first < unknown.length; first += batch) {
      for (const site of unknown.slice(first, first + batch)) {
        perLevel[site] = this.reducedCostOfLevel(site);
        least[site] = problem.resources ? this.ofBestGrade(site) : perLevel[site] + rowCharge[site];
        exact[site] = 1;
      }
      if (!(yield* this.pause())) return undefined;
    }
    return suspects.filter((site) => least[site] < threshold);
  }

  /** False if the clock has stopped. */
  *pause(): Steps<boolean> {
    const { clock } = this.run;
    if (clock.due()) yield;
    return clock.stopped === undefined;
  }

  private chargeRows(): void {
    const { rowCharge, rowPrices } = this;
    rowCharge.fill(0);
    this.problem.rows.forEach(({ columns, weights }, row) => {
      const price = rowPrices[row] ?? 0;
      if (price === 0) return;
      if (typeof columns === "number") addMultiple(rowCharge, columns, -price, weights);
      else for (let k = 0; k < columns.length; k++) rowCharge[columns[k]] -= price * weights[k];
    });
  }

  private get levelCostWeight(): number {
    return this.problem.resources?.costPerUnit ? 0 : this.costWeight;
  }

  private reducedCostOfLevel(site: number): number {
    const { sample, prices, problem } = this;
    let column = Number.isNaN(sample.mean[site]) ? sample.column(site) : NONE;
    let reduced = this.levelCostWeight * (problem.cost[site] + problem.costSlope[site] * sample.mean[site]);
    for (let k = 0; k < prices.length; k++) {
      const { family, weights, total, worstWeight, onMean } = prices[k];
      if (total === 0) continue;
      if (!onMean && column === NONE) column = sample.column(site);
      const drawn = onMean ? total * sample.mean[site] : sample.arena.vector.dot(weights, column, sample.stride);
      const base = family.sense * family.base[site];
      const slope = family.sense * family.slope[site];
      reduced -= total * base + slope * drawn;
      reduced += worstWeight * (base + slope * (slope > 0 ? sample.low[site] : sample.high[site]));
    }
    return reduced;
  }

  /** The reduced cost of putting one resource of a grade at a site. */
  private ofGrade(site: number, grade: number, perLevel: number): number {
    const { problem } = this;
    const perUnit = (this.costWeight - this.levelCostWeight) * problem.cost[site] + this.rowCharge[site];
    return (
      (problem.resources?.grades[grade].viability ?? 1) * perLevel +
      perUnit -
      (this.rowPrices[problem.rows.length + grade] ?? 0)
    );
  }

  private ofBestGrade(site: number, perLevel = this.perLevel[site]): number {
    const grades = this.problem.resources?.grades ?? [];
    let best = Infinity;
    for (let grade = 0; grade < grades.length; grade++) best = Math.min(best, this.ofGrade(site, grade, perLevel));
    return best;
  }

  /** The least that a column adds to the bound: the units that it must have, and then all that pay. */
  private leastOfColumn(column: number): number {
    const { lower, upper, integer, resources } = this.problem;
    if (!resources || !integer[column] || upper[column] <= 1)
      return this.least[column] * (this.least[column] < 0 ? upper : lower)[column];
    return this.bestGrades(column).sum;
  }

  /** A site's cheapest choice of resources: each grade's reduced cost, their sum, how many there are and the dearest. */
  private bestGrades(site: number) {
    const { lower, upper, resources } = this.problem;
    const grades = resources?.grades ?? [];
    const rates = grades.map((_, grade) => this.ofGrade(site, grade, this.perLevel[site]));
    let [sum, units, dearest] = [0, 0, -Infinity];
    const wanted = [...rates.keys()].filter((grade) => rates[grade] < 0 || lower[site] > 0);
    for (const grade of wanted.sort((a, b) => rates[a] - rates[b])) {
      const taken = Math.min(grades[grade].count, (rates[grade] < 0 ? upper : lower)[site] - units);
      if (taken <= 0) break;
      sum += taken * rates[grade];
      units += taken;
      dearest = rates[grade];
    }
    return { rates, sum, units, dearest };
  }
}
