/**
 * Probing (Savelsbergh, 1994): set a binary to 0 and to 1 in turn, and propagate. If one way is a contradiction, the
 * other holds. A bound that both ways imply holds. A column that both ways fix is a linear function of the binary.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { type LinearModel, RowList } from "../../lp/model.js";
import { withRows } from "../cuts/append.js";
import { countLocks } from "../heuristics/locks.js";
import { Tightener } from "../propagation/bound-tightening.js";

/** Entries that probing may read for each entry of the matrix: at first, and again after each finding. */
const FIRST_PASSES = 30;
const LEAST_WORK = 200_000;
const PASSES_PER_FINDING = 2;
const MOST_WORK = 3e7;
/** A column is tied to a binary only if its two values differ by this much; a smaller slope may be rounding. */
const LEAST_SLOPE = 1e-3;

/** The model with tighter bounds and the equations found: itself if nothing was found, undefined if it has no solution. */
export function* probe(model: LinearModel, run: Run): Steps<LinearModel | undefined> {
  const { columnCount, integer } = model;
  const tightener = new Tightener(model);
  if (!tightener.propagate()) return undefined;
  const { down, up } = countLocks(model);
  const binaries: number[] = [];
  for (let j = 0; j < columnCount; j++) if (integer[j] && model.upper[j] - model.lower[j] === 1) binaries.push(j);
  binaries.sort((first, second) => down[second] + up[second] - down[first] - up[first]);
  const prober = new Prober(tightener, model);
  const entries = model.rowStart[model.rowCount];
  for (const column of binaries) {
    const allowed = LEAST_WORK + entries * (FIRST_PASSES + PASSES_PER_FINDING * prober.findings);
    if (tightener.work > Math.min(allowed, MOST_WORK)) break;
    if (run.clock.due()) {
      yield;
      if (run.clock.stopped) break;
    }
    if (!prober.probe(column)) return undefined;
  }
  if (prober.findings === 0) return model;
  const lower = model.lower.slice();
  const upper = model.upper.slice();
  for (let column = 0; column < columnCount; column++) {
    if (!integer[column] && tightener.lower(column) < tightener.upper(column)) continue;
    lower[column] = tightener.lower(column);
    upper[column] = tightener.upper(column);
  }
  return withRows({ ...model, lower, upper }, prober.equations);
}

class Prober {
  readonly equations = new RowList();
  findings = 0;
  /** Each signed variable's floor with the binary low, where `probedBy` names that binary. */
  private readonly floorIfLow: Float64Array;
  private readonly probedBy: Int32Array;
  private readonly tied: Uint8Array;

  constructor(
    private readonly tightener: Tightener,
    private readonly model: LinearModel,
  ) {
    this.floorIfLow = new Float64Array(2 * model.columnCount);
    this.probedBy = new Int32Array(2 * model.columnCount).fill(-1);
    this.tied = new Uint8Array(model.columnCount);
  }

  /** False if neither value is possible. */
  probe(binary: number): boolean {
    const { tightener, floorIfLow, probedBy, tied } = this;
    const { floor, trailVariable } = tightener;
    const low = tightener.lower(binary);
    if (tied[binary] || low === tightener.upper(binary)) return true;
    const mark = tightener.length;
    if (!this.assume(binary, low)) return this.settle(mark, binary, low + 1);
    for (let k = mark; k < tightener.length; k++) {
      floorIfLow[trailVariable[k]] = floor[trailVariable[k]];
      probedBy[trailVariable[k]] = binary;
    }
    tightener.undo(mark);
    if (!this.assume(binary, low + 1)) return this.settle(mark, binary, low);
    const ifHigh: [variable: number, floor: number, fixed: boolean][] = [];
    for (let k = mark; k < tightener.length; k++) {
      const v = trailVariable[k];
      if (v >> 1 === binary || (probedBy[v] !== binary && probedBy[v ^ 1] !== binary)) continue;
      ifHigh.push([v, floor[v], floor[v] === -floor[v ^ 1]]);
    }
    tightener.undo(mark);
    const ifLow = (v: number) => (probedBy[v] === binary ? floorIfLow[v] : floor[v]);
    for (const [v, high, fixed] of ifHigh) {
      const column = v >> 1;
      if (fixed && !tied[column] && ifLow(v) === -ifLow(v ^ 1) && Math.abs(high - ifLow(v)) > LEAST_SLOPE) {
        const slope = high - ifLow(v);
        this.equations.push(column, v & 1 ? -1 : 1);
        this.equations.push(binary, -slope);
        this.equations.close(ifLow(v) - slope * low, ifLow(v) - slope * low, "probing");
        tied[column] = 1;
        this.findings++;
      } else if (Math.min(high, ifLow(v)) > floor[v]) {
        tightener.raise(v, Math.min(high, ifLow(v)));
        this.findings += this.model.integer[column];
      }
    }
    return tightener.propagate();
  }

  private assume(binary: number, value: number): boolean {
    return this.tightener.narrow(binary, value, value) && this.tightener.propagate();
  }

  private settle(mark: number, binary: number, value: number): boolean {
    this.tightener.undo(mark);
    this.findings++;
    return this.assume(binary, value);
  }
}
