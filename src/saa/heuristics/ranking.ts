/**
 * The order in which the greedy method takes sites: by what they cost, the rows' prices included, for each case that
 * they detect.
 *
 * The worst of S scenarios lies about z = √(2 ln S) deviations below the mean, and variances add. So beside a total of
 * deviation σ, a site of deviation σ[j] is worth z σ[j]² / 2σ less than its mean, which favours small sites among ties.
 * Units at one site share its draws, so x of them lose x² times as much, and the k-th loses 2k − 1 times. A site's quota
 * is the units that still pay after that loss, as in a mean-variance portfolio (Markowitz, 1952).
 *
 * Invariant: the order and the quotas only steer. Nothing here is a bound.
 */
import { NONE, type SampledProgram } from "../model/program.js";
import { averageViability, totalSupply } from "../model/resources.js";
import type { Screen } from "../root/screening.js";
import type { Margins } from "../rows/margins.js";

/** The quotas and the total's deviation depend on each other. They settle within this many turns. */
const QUOTA_TURNS = 4;
/** The price at which the quotas meet the floor is doubled until it is enough, and then bisected, so many times each. */
const DOUBLINGS = 8;
const BISECTIONS = 16;

/** A site is known by its column in the program. */
export class Ranking {
  sites: number[] = [];
  /** The cost for each case of the site at which the means reach the floors. */
  price = 0;
  /** The gain that the floors ask for. */
  floor = 0;
  /** By site: its cost with the prices of all but the floors, and what it adds to the floors. */
  readonly spend: Float64Array;
  readonly gain: Float64Array;
  /** By site: the most units that it is worth at first, if they are to be spread. */
  quota: Float64Array | undefined = undefined;
  /** By family: the mean of each column's coefficients. */
  readonly means: Float64Array[];
  /** By column: the mean of its draws. By site: their variance, once it is asked for. */
  private readonly drawMeans: Float64Array;
  private drawVariances: Float64Array | undefined = undefined;
  /** How many deviations from the mean the worst scenario that counts lies. */
  private readonly reach: number;

  /** `level` gives each site's column with its draws. If resources differ it is the best grade's, which a unit is taken to be. */
  constructor(
    private readonly screen: Screen,
    private readonly columns: readonly number[],
    private readonly program: SampledProgram,
    private readonly margins: readonly Margins[],
    private readonly level: Int32Array,
  ) {
    const { problem, sample } = screen;
    this.drawMeans = new Float64Array(program.vector.length);
    columns.forEach((site, k) => {
      if (site < sample.siteCount) this.drawMeans[level[k]] = sample.mean[site];
    });
    this.means = margins.map(({ family: { base, slope } }) => base.map((own, j) => own + slope[j] * this.drawMeans[j]));
    this.spend = new Float64Array(columns.length);
    this.gain = new Float64Array(columns.length);
    this.reach = Math.sqrt(2 * Math.log(Math.min(sample.scenarioCount, 0.5 / (problem.missAllowance || 1e-9)))) || 0;
  }

  /** The margins must be those of the empty plan. `thrift` is the share of the cost that gives way to what a site uses up. */
  rank(thrift: number, spreads: boolean): void {
    const { screen, columns, level, spend, gain, reach } = this;
    const { upper } = this.program.model;
    const sites = [...columns.keys()].filter((k) => columns[k] < screen.sample.siteCount && upper[k] > 0);
    const weights = this.weigh(sites, thrift);
    let floor = 0;
    gain.fill(0);
    this.margins.forEach((margins, f) => {
      if (margins.family.sense < 0) return;
      floor += weights[f] * margins.miss();
      for (const k of sites) gain[k] += weights[f] * this.means[f][level[k]];
    });
    const variance = this.variances(sites, thrift === 0 || spreads ? weights : [], 1);
    const ratio = new Float64Array(columns.length);
    const byRatio = () => {
      for (const k of sites) ratio[k] = gain[k] > 0 ? spend[k] / gain[k] : Number.MAX_VALUE;
      return sites.sort((a, b) => ratio[a] - ratio[b] || gain[b] - gain[a]);
    };
    let [short, spread] = [floor, 0];
    this.floor = floor;
    this.price = 0;
    for (const k of byRatio()) {
      if (short <= 0 || gain[k] <= 0) break;
      const units = Math.min(upper[k], Math.ceil(short / gain[k]));
      spread += units * units * variance[k];
      short -= units * gain[k];
      this.price = ratio[k];
    }
    this.quota = undefined;
    if (spreads && spread > 0 && this.price > 0)
      this.quota = this.quotas(sites, floor, variance, this.variances(sites, weights, -1), spread);
    for (const k of spread > 0 && thrift === 0 ? sites : [])
      gain[k] -= Math.min(gain[k] / 2, (reach * variance[k]) / 2 / Math.sqrt(Math.max(spread, variance[k])));
    this.sites = byRatio();
  }

  /** Sets each site's spending. Returns what a unit of each family counts for: in gain if a floor, in spending if a ceiling. */
  private weigh(sites: readonly number[], thrift: number): number[] {
    const { columns, level, spend, means } = this;
    const { cost } = this.program.model;
    const { problem, prices, rowCharge, rowPrices } = this.screen;
    const priced = prices.some(({ family, total }) => family.sense > 0 && total > 0);
    const weights = prices.map(({ family, total }) => (priced || family.sense < 0 ? total : 1));
    const supplyPrice = -(rowPrices[problem.rows.length + ((problem.resources?.grades.length ?? 0) >> 1)] ?? 0);
    const share = averageViability(problem.resources) / (problem.resources?.grades[0].viability ?? 1);
    for (const k of sites) spend[k] = cost[level[k]] + (rowCharge[columns[k]] + supplyPrice) / share;
    const ceilings = [...prices.keys()].filter((f) => prices[f].family.sense < 0);
    for (const f of ceilings) for (const k of sites) spend[k] -= weights[f] * means[f][level[k]];
    if (thrift === 0) return weights;

    const use = this.useOfRows(sites.length);
    const room = (f: number) => Math.max(1e-9, -this.margins[f].family.limit[0]);
    for (const f of ceilings) for (const k of sites) use[k] -= means[f][level[k]] / room(f);
    const total = (values: Float64Array) => sites.reduce((sum, k) => sum + Math.abs(values[k]), 0) || 1;
    const scale = total(spend) / total(use);
    for (const k of sites) spend[k] += thrift * (scale * use[k] - spend[k]);
    for (const f of ceilings) weights[f] += thrift * (scale / room(f) - weights[f]);
    return weights;
  }

  /** By site: the share that a unit uses of the budget, the rules' maxima and the supply. */
  private useOfRows(siteCount: number): Float64Array {
    const { rowStart, rowColumn, rowValue, rowUpper } = this.program.model;
    const { rows, resources } = this.screen.problem;
    const supply = totalSupply(resources);
    const use = new Float64Array(this.spend.length).fill(supply > 0 ? 1 / supply : 0);
    for (let row = 0; row < rows.length; row++) {
      const share = (rowStart[row + 1] - rowStart[row]) / siteCount / Math.max(1, rowUpper[row]);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) use[rowColumn[k]] += share * Math.max(0, rowValue[k]);
    }
    return use;
  }

  /** By site: the variance of what a unit adds to the weighted floors (`sense` 1) or ceilings (−1). */
  private variances(sites: readonly number[], weights: readonly number[], sense: number): Float64Array {
    const { level } = this;
    const variance = new Float64Array(this.spend.length);
    weights.forEach((weight, f) => {
      const { family } = this.margins[f];
      if (!(weight > 0) || family.sense !== sense || family.kind === "expected") return;
      this.drawVariances ??= this.measureVariances();
      for (const k of sites) variance[k] += (weight * family.slope[level[k]]) ** 2 * this.drawVariances[k];
    });
    return variance;
  }

  /** With the scenarios taken as equally likely, and their padding counted. */
  private measureVariances(): Float64Array {
    const { arena, stride } = this.screen.sample;
    const mark = arena.used;
    const shares = arena.allocate(stride);
    arena.f64.fill(1 / stride, shares, shares + stride);
    const { vector } = arena;
    const variances = Float64Array.from(this.level, (column) => {
      const draws = this.program.vector[column];
      if (draws === NONE) return 0;
      return Math.max(0, vector.dot(draws, draws, stride) / stride - vector.dot(shares, draws, stride) ** 2);
    });
    arena.rewind(mark);
    return variances;
  }

  /** The units that pay at the least price for which they meet the floor in its worst scenario. `spread` is a first guess at its variance. */
  private quotas(
    sites: readonly number[],
    floor: number,
    floorVariance: Float64Array,
    ceilingVariance: Float64Array,
    spread: number,
  ): Float64Array {
    const { spend, gain, reach } = this;
    const { upper } = this.program.model;
    const quota = new Float64Array(spend.length);
    let floorDeviation = Math.sqrt(spread);
    let ceilingDeviation = Infinity;
    /** Sets the quotas for a price. Returns the deviations that they lead to, and whether they meet the floor. */
    const fill = (price: number) => {
      let [mean, below, above] = [0, 0, 0];
      for (const k of sites) {
        const risk = (price * floorVariance[k]) / floorDeviation + ceilingVariance[k] / ceilingDeviation;
        const profit = price * gain[k] - spend[k];
        const units = profit > 0 ? Math.min(upper[k], Math.floor(profit / (reach * risk) + 0.5)) : 0;
        quota[k] = gain[k] > 0 ? Math.min(units, Math.ceil((2 * floor) / gain[k])) : 0;
        mean += quota[k] * gain[k];
        below += quota[k] ** 2 * floorVariance[k];
        above += quota[k] ** 2 * ceilingVariance[k];
      }
      return { below, above, enough: mean - reach * Math.sqrt(below) >= floor };
    };
    for (let turn = 0; turn < QUOTA_TURNS; turn++) {
      let [low, high] = [this.price, 2 * this.price];
      for (let k = 0; k < DOUBLINGS && !fill(high).enough; k++) [low, high] = [high, 2 * high];
      for (let k = 0; k < BISECTIONS; k++) {
        const middle = (low + high) / 2;
        if (fill(middle).enough) high = middle;
        else low = middle;
      }
      const { below, above } = fill(high);
      floorDeviation = Math.sqrt(below) || floorDeviation;
      ceilingDeviation = Math.sqrt(above) || Infinity;
    }
    return quota;
  }
}
