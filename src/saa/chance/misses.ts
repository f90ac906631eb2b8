/**
 * Branching on which scenarios to miss. While the relaxation's point misses more than is allowed, the search splits on
 * its worst scenario: that one is either met, and its row is hard, or missed, and uses up some of the allowance. Once no
 * allowance is left every row is hard, and the node is of the quick kind.
 *
 * Invariant: a solution lies in the node whose indicators are its true misses, and every row made there holds for it.
 */
import { PROBABILITY_TOLERANCE, VIOLATED_SHARE } from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import type { Brancher, LazyRows, Propagator, SearchContext } from "../../mip/plugins.js";
import type { SampledProgram } from "../model/program.js";
import type { Margins } from "../rows/margins.js";
import { selectSmallest } from "../rows/select.js";
import type { ScenarioRows } from "../rows/separation.js";
import { MixingRows } from "./mixing.js";

const PLAIN_ROWS_PER_SCAN = 4;
/** A mixing row compares its scenario with this many of the worst for each one that may be missed. */
const COMPARED_PER_MISS = 2;
/** Once the allowance is spent, fractional points are scanned for this many more levels. */
const SCAN_DEPTH = 3;

export class Misses implements LazyRows, Propagator, Brancher {
  private readonly families: readonly Margins[];
  private readonly mixing: MixingRows;
  private readonly order: Int32Array;
  private readonly keys: Float64Array;
  /** By scenario: its least margin at the last point scanned. */
  private readonly least: Float64Array;
  private readonly lightest: number;
  /** The probability of the undecided scenarios that the last point missed, and whether that was too much. */
  private missed = 0;
  private broken = false;
  /** The trail's length and the depth at which the allowance ran out, if it has. */
  private spentAt = Infinity;
  private spentDepth = 0;
  private watching = false;

  /** Whatever is not a matter of indicators goes to `rows` and `brancher`. */
  constructor(
    private readonly program: SampledProgram,
    private readonly first: number,
    private readonly rows: ScenarioRows,
    private readonly brancher: Required<Pick<Brancher, "choose" | "chooseIntegral">>,
    private readonly arena: Arena,
  ) {
    const { probability } = program;
    this.families = rows.margins.filter(({ family }) => family.kind === "chance");
    this.mixing = new MixingRows(program, first, arena);
    this.order = new Int32Array(probability.length);
    this.keys = new Float64Array(probability.length);
    this.least = new Float64Array(probability.length);
    this.lightest = probability.reduce((a, b) => Math.min(a, b));
  }

  /** A scenario that weighs more than the allowance left must be met. */
  propagate(search: SearchContext): boolean {
    if (this.isSpent(search)) return true;
    const { probability } = this.program;
    const { lower, upper } = search.lp;
    const left = this.allowanceAt(search);
    if (left < 0) return false;
    for (let scenario = 0, column = this.first; scenario < probability.length; scenario++, column++) {
      if (probability[scenario] > left && lower[column] < upper[column]) search.domain.tighten(column, 0, 0);
    }
    this.spentAt = left < this.lightest ? search.domain.length : Infinity;
    this.spentDepth = search.depth;
    return true;
  }

  /** Whether every indicator is fixed, as it stays until the trail is cut back. */
  private isSpent({ domain }: SearchContext): boolean {
    if (!this.watching) {
      this.watching = true;
      domain.beforeUndo.push((length) => {
        if (length < this.spentAt) this.spentAt = Infinity;
      });
    }
    return this.spentAt < Infinity;
  }

  /** The probability that the node may still miss. */
  private allowanceAt({ lp: { lower } }: SearchContext): number {
    const { probability, missAllowance } = this.program;
    let left = missAllowance + PROBABILITY_TOLERANCE;
    for (let scenario = 0; scenario < probability.length; scenario++) {
      left -= probability[scenario] * lower[this.first + scenario];
    }
    return left;
  }

  wanted(search: SearchContext): boolean {
    return !this.isSpent(search) || search.depth <= this.spentDepth + SCAN_DEPTH;
  }

  complete(values: Float64Array): boolean {
    return this.rows.complete(values);
  }

  separate(search: SearchContext): number {
    const { families } = this;
    this.least.fill(0);
    this.missed = 0;
    this.broken = false;
    let added = this.rows.addViolated(search.lp, false);
    let worst = -1;
    for (let k = 0; k < families.length; k++) {
      const before = this.missed;
      added += this.scan(search, families[k]);
      if (this.missed - before > before) worst = k;
    }
    if (added > 0 || worst < 0) return added;
    const allowance = this.allowanceAt(search);
    this.broken = this.missed > allowance;
    if (!this.broken) return 0;
    if (search.depth === 0 && this.rows.separate(search) > 0) return 1;
    return this.worstFractional(search) >= 0 ? 0 : Number(this.mix(search, families[worst], allowance));
  }

  /** Notes the undecided scenarios that the point misses, and adds rows for the worst of those that it must meet. */
  private scan(search: SearchContext, margins: Margins): number {
    const floor = -VIOLATED_SHARE * margins.family.tolerance;
    if (margins.compute(search.lp.values, floor) >= floor) return 0;
    const { order, keys, least, first } = this;
    const { lower, upper } = search.lp;
    const { f64 } = this.arena;
    const { varying, constant } = margins;
    let count = 0;
    for (let scenario = 0; scenario < order.length; scenario++) {
      const margin = f64[varying + scenario] + constant;
      if (margin >= floor || lower[first + scenario] > 0) continue;
      if (upper[first + scenario] === 0) {
        order[count] = scenario;
        keys[count++] = margin;
      } else if (margin < least[scenario]) {
        if (least[scenario] === 0) this.missed += this.program.probability[scenario];
        least[scenario] = margin;
      }
    }
    const most = Math.min(count, PLAIN_ROWS_PER_SCAN);
    selectSmallest(keys, order, count, most);
    for (let at = 0; at < most; at++) this.mixing.addPlain(search, margins, order[at]);
    return most;
  }

  /** Adds a row for the family's worst undecided scenario, if one is violated. */
  private mix(search: SearchContext, margins: Margins, allowance: number): boolean {
    const { order, keys, first } = this;
    const { lower } = search.lp;
    const { f64 } = this.arena;
    // The root's quantile rows leave the margins of another point.
    if (search.depth === 0) margins.compute(search.lp.values, Infinity);
    let count = 0;
    for (let scenario = 0; scenario < order.length; scenario++) {
      if (lower[first + scenario] > 0) continue;
      order[count] = scenario;
      keys[count++] = f64[margins.varying + scenario];
    }
    const compared = Math.min(count, 1 + Math.ceil(COMPARED_PER_MISS * (1 + allowance * order.length)));
    selectSmallest(keys, order, count, compared);
    selectSmallest(keys, order, compared, 1);
    return this.mixing.addMixed(search, margins, order[0], order, compared, allowance);
  }

  /** The fractional indicator of the scenario that the point misses most, or −1. */
  private worstFractional({ fractional, fractionalCount }: SearchContext): number {
    const { least, first } = this;
    let chosen = -1;
    let margin = 0;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      if (column < first || least[column - first] >= margin) continue;
      margin = least[column - first];
      chosen = column;
    }
    return chosen;
  }

  choose(search: SearchContext): number {
    const column = this.broken ? this.worstFractional(search) : -1;
    return column < 0 ? this.brancher.choose(search) : column;
  }

  chooseIntegral(search: SearchContext): number {
    return this.brancher.chooseIntegral(search);
  }
}
