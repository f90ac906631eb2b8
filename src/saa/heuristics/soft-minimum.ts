/**
 * Scores every swap against one family at once. The least margin over the scenarios is too jagged to steer by, so the
 * search steers by the soft minimum −ln Σ exp(−β × margin) / β. Adding column j multiplies scenario ω's term by
 * exp(−β × coefficient), which is tabulated once. The sums for all j are then one combination of the table's rows, and
 * only the scenarios near the least margin have weight enough to matter.
 *
 * Each column's mean coefficient is kept out of the table, so that its entries stay near 1.
 */
import { Arena, type KernelChoice } from "../../kernels/arena.js";
import { RANK_KERNELS, type RankKernels } from "../../kernels/ranks.js";
import { SWAP_BLOCK, SWAP_KERNELS, type SwapKernels } from "../../kernels/swaps.js";
import type { SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";

/** A scenario is ignored if β × its margin lies this far above the least. */
const REACH = 5;
const LARGEST_EXPONENT = 30;

export class SoftMinimum {
  /** After `score`: the sum for adding column j is f32[sums + j], and `alone` is the sum for adding nothing. */
  readonly arena: Arena;
  readonly sums: number;
  alone = 0;
  /** Rows of the table combined so far. */
  rowsRead = 0;
  private readonly kernels: SwapKernels;
  private readonly width: number;
  private readonly table: number;
  private readonly list: number;
  private readonly weights: number;
  /** Beside the draws: a list of the scenarios within reach. */
  private readonly near: number;
  private readonly ranks: RankKernels;

  constructor(
    private readonly program: SampledProgram,
    private readonly margins: Margins,
    private readonly draws: Arena,
    private readonly means: Float64Array,
    readonly sharpness: number,
    kernels: KernelChoice | undefined,
  ) {
    const scenarioCount = program.probability.length;
    this.arena = Arena.acquire(kernels, { user: "swaps" });
    this.kernels = this.arena.load(SWAP_KERNELS);
    this.ranks = draws.load(RANK_KERNELS);
    this.near = 2 * draws.allocate(scenarioCount / 2);
    this.width = SWAP_BLOCK * Math.ceil(means.length / SWAP_BLOCK);
    this.sums = 2 * this.arena.allocate(this.width / 2);
    this.list = 2 * this.arena.allocate(scenarioCount / 2);
    this.weights = 2 * this.arena.allocate(scenarioCount / 2);
    this.table = 2 * this.arena.allocate((scenarioCount * this.width) / 2);
  }

  /** Fills in one column of the table. */
  tabulate(column: number): void {
    const { base, slope } = this.margins.family;
    const { f64 } = this.draws;
    const { f32 } = this.arena;
    const { sharpness } = this;
    const first = this.program.vector[column];
    const constant = base[column] - this.means[column];
    const { length } = this.program.probability;
    const lane = column % SWAP_BLOCK;
    for (
      let scenario = 0, at = this.table + (column - lane) * length + lane;
      scenario < length;
      scenario++, at += SWAP_BLOCK
    ) {
      const noise = slope[column] === 0 ? 0 : constant + slope[column] * f64[first + scenario];
      f32[at] = Math.exp(Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, -sharpness * noise)));
    }
  }

  /** Scores additions to the present margins, relative to their varying part `least`. Scenarios below that are given up. */
  score(least: number): void {
    const { f64, i32: lists } = this.draws;
    const { f32, i32 } = this.arena;
    const { near, list, weights, table, width, sharpness } = this;
    const { varying } = this.margins;
    const scenarioCount = this.program.probability.length;
    const count = this.ranks.listBetween(near, varying, scenarioCount, least, least + REACH / sharpness);
    let alone = 0;
    for (let k = 0; k < count; k++) {
      const scenario = lists[near + k];
      const weight = decay(sharpness * (f64[varying + scenario] - least));
      i32[list + k] = table + scenario * SWAP_BLOCK;
      f32[weights + k] = weight;
      alone += weight;
    }
    this.alone = alone;
    this.rowsRead += count;
    this.kernels.combineSingles(this.sums, list, weights, count, width, scenarioCount);
  }
}

/** exp(−x) to three digits for x from 0 to 8, several times as fast. */
function decay(x: number): number {
  const y = x / 16;
  let power = 1 - y * (1 - y * (0.5 - y * (1 / 6 - y / 24)));
  power *= power;
  power *= power;
  power *= power;
  return power * power;
}
