/**
 * The scenarios, stored by site: a site's column holds its proportion in each scenario.
 *
 * Each site has its own random stream, so a column can be drawn when it is first needed, and drawn again instead of
 * kept. Invariant: every proportion of a site lies in [low, high]. Before the site is drawn that range comes from its
 * distribution; afterwards it is exact.
 */
import { aleaWords } from "../../base/random.js";
import { Arena, type KernelChoice, padded } from "../../kernels/arena.js";
import { SAMPLING_KERNELS } from "../../kernels/sampling.js";
import { NORMAL_REACH, normalQuantile } from "./normal.js";
import { NORMAL, type SampledSource, type ScenarioSource, SKEWED, TRIANGULAR } from "./source.js";

/** The longest seed text that the seeding kernel is given. */
const SEED_CAPACITY = 120;

export class Sample {
  readonly arena: Arena;
  readonly siteCount: number;
  readonly scenarioCount: number;
  /** The length of a column. The lanes past `scenarioCount` repeat the last scenario. */
  readonly stride: number;
  /** By scenario, without padding. */
  readonly probability: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** Weighted by probability. NaN until the site is drawn or measured; given scenarios are measured from the start. */
  readonly mean: Float64Array;
  /** The index in `arena.f64` of each site's kept column, or −1. Rewinding the arena must not free one. */
  readonly address: Int32Array;
  /** How many sites have a mean. */
  measuredCount = 0;
  /** What a solve holds for each scenario besides the kept columns, in all. It counts against the memory limit. */
  workingBytes = 0;
  /** Room for a column that is not kept, and for the kernels' sum, least and greatest, three words and seed text. */
  private readonly spare: number;
  private readonly summary: number;
  private readonly words: number;
  private readonly text: number;

  /** `shared` lets workers read the columns, where the platform shares memory. */
  constructor(
    readonly source: ScenarioSource,
    kernels: KernelChoice = "auto",
    { shared }: { shared?: boolean } = {},
  ) {
    const { scenarioCount } = source;
    const sampled = source.kind === "sampled";
    const siteCount = sampled ? source.ids.length : source.proportions.length / scenarioCount;
    this.siteCount = siteCount;
    this.scenarioCount = scenarioCount;
    this.stride = padded(scenarioCount);
    this.probability = sampled ? new Float64Array(scenarioCount).fill(1 / scenarioCount) : source.probability;
    this.arena = Arena.acquire(kernels, { shared: shared && typeof SharedArrayBuffer === "function" });
    this.spare = this.arena.allocate(this.stride);
    this.summary = this.arena.allocate(3);
    this.words = 2 * this.arena.allocate(2);
    this.text = 2 * this.arena.allocate(SEED_CAPACITY / 2);
    this.low = new Float64Array(siteCount);
    this.high = new Float64Array(siteCount);
    this.mean = new Float64Array(siteCount).fill(Number.NaN);
    this.address = new Int32Array(siteCount).fill(-1);
    if (sampled) boundProportions(source, this.low, this.high);
    else for (let site = 0; site < siteCount; site++) this.summarise(site, source.proportions, site * scenarioCount);
  }

  /** Keeps the columns of the first `count` of `sites`. The arena's views may be replaced. */
  draw(sites: Int32Array, count: number): void {
    for (let k = 0; k < count; k++) {
      const site = sites[k];
      if (this.address[site] >= 0) continue;
      const column = this.arena.allocate(this.stride);
      this.fill(site, column);
      this.address[site] = column;
    }
  }

  /** Makes `mean`, `low` and `high` exact for these sites, and keeps nothing. */
  measure(sites: Int32Array, count: number): void {
    for (let k = 0; k < count; k++) if (Number.isNaN(this.mean[sites[k]])) this.fill(sites[k], this.spare);
  }

  /** Where a site's column is. One that is not kept is measured, and lasts until the next call on this sample. */
  column(site: number): number {
    if (this.address[site] >= 0) return this.address[site];
    this.fill(site, this.spare);
    return this.spare;
  }

  /** Whether `other` gives the same columns. */
  matches(other: ScenarioSource): boolean {
    const { source } = this;
    if (source === other) return true;
    if (source.scenarioCount !== other.scenarioCount) return false;
    if (source.kind === "given") {
      return (
        other.kind === "given" &&
        same(source.probability, other.probability) &&
        same(source.proportions, other.proportions)
      );
    }
    return (
      other.kind === "sampled" &&
      source.seed === other.seed &&
      same(source.ids, other.ids) &&
      same(source.centre, other.centre) &&
      same(source.spread, other.spread) &&
      same(source.shape, other.shape) &&
      same(source.corners, other.corners)
    );
  }

  release(): void {
    this.arena.release();
  }

  private fill(site: number, column: number): void {
    const { source, scenarioCount } = this;
    const values = this.arena.f64;
    if (source.kind === "sampled") this.sampleInto(source, site, column);
    else values.set(source.proportions.subarray(site * scenarioCount, (site + 1) * scenarioCount), column);
    for (let lane = scenarioCount; lane < this.stride; lane++) values[column + lane] = values[column + lane - 1];
  }

  private sampleInto(source: SampledSource, site: number, column: number): void {
    const { scenarioCount, words, summary, text } = this;
    const { f64: values, i32: integers } = this.arena;
    const kernels = this.arena.load(SAMPLING_KERNELS);
    const seed = `${source.seed}/${source.ids[site]}`;
    if (seed.length > SEED_CAPACITY) integers.set(aleaWords(seed), words);
    else {
      for (let at = 0; at < seed.length; at++) integers[text + at] = seed.charCodeAt(at);
      kernels.seed(words, text, seed.length);
    }
    const centre = source.centre[site];
    const spread = source.spread[site];
    const shape = source.shape[site];
    if (shape === SKEWED || (shape === NORMAL && spread > 0)) {
      // A uniform proportion of 0.5 ± 0.5 is the draw itself.
      kernels.draw(column, scenarioCount, words, 0.5, 0.5, 0, summary);
      if (shape === SKEWED) toSkewed(values, column, column + scenarioCount, source.corners, 3 * site);
      else toNormal(values, column, column + scenarioCount, centre, spread);
      this.summarise(site, values, column);
      return;
    }
    kernels.draw(column, scenarioCount, words, centre, spread, shape === TRIANGULAR ? 1 : 0, summary);
    const repeated = scenarioCount % 2 === 1 ? values[column + scenarioCount] : 0;
    this.record(site, (values[summary] - repeated) / scenarioCount, values[summary + 1], values[summary + 2]);
  }

  private summarise(site: number, values: Float64Array, start: number): void {
    const { probability } = this;
    let mean = 0;
    let least = 1;
    let greatest = 0;
    for (let scenario = 0; scenario < probability.length; scenario++) {
      const value = values[start + scenario];
      mean += probability[scenario] * value;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
    this.record(site, mean, least, greatest);
  }

  private record(site: number, mean: number, least: number, greatest: number): void {
    if (Number.isNaN(this.mean[site])) this.measuredCount++;
    // Rounding can put the mean of equal numbers just outside them.
    this.mean[site] = Math.min(greatest, Math.max(least, mean));
    this.low[site] = least;
    this.high[site] = greatest;
  }
}

/** Turns uniform draws into proportions, in place, by the inverse of the distribution function. */
function toNormal(values: Float64Array, start: number, end: number, mean: number, deviation: number): void {
  for (let at = start; at < end; at++)
    values[at] = Math.min(1, Math.max(0, mean + deviation * normalQuantile(values[at])));
}

/** The same for a triangle. Rounding must not take a proportion past its ends, which screening relies on. */
function toSkewed(values: Float64Array, start: number, end: number, corners: Float64Array, first: number): void {
  const low = corners[first];
  const mode = corners[first + 1];
  const high = corners[first + 2];
  const width = high - low;
  for (let at = start; at < end; at++) {
    const u = values[at];
    values[at] =
      u * width < mode - low
        ? Math.min(high, low + Math.sqrt(u * width * (mode - low)))
        : Math.max(low, high - Math.sqrt((1 - u) * width * (high - mode)));
  }
}

function boundProportions(
  { centre, spread, shape, corners }: SampledSource,
  low: Float64Array,
  high: Float64Array,
): void {
  for (let site = 0; site < centre.length; site++) {
    const middle = centre[site];
    const width = spread[site];
    const normal = shape[site] === NORMAL && width > 0;
    // A normal draw of exactly 0 lies infinitely far below the mean.
    const least = normal ? 0 : middle - width;
    const greatest = middle + (normal ? NORMAL_REACH * width : width);
    low[site] = shape[site] === SKEWED ? corners[3 * site] : Math.max(least, 0);
    high[site] = shape[site] === SKEWED ? corners[3 * site + 2] : Math.min(greatest, 1);
  }
}

function same<T>(a: ArrayLike<T>, b: ArrayLike<T>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
