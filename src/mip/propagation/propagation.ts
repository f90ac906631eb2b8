/**
 * Keeps a `Tightener` in step with the search's bounds, and hands back what it deduces about integer columns.
 * What it deduces about continuous ones stays with it, since the relaxation's rows imply those bounds already. The
 * exception is a column beside a big M: in x ≤ 1e9·y the simplex's tolerance on y = 0 leaves x far from 0.
 *
 * Invariant: the tightener has seen the first `seen` changes of the domain's trail, and none after them.
 */
import type { LinearModel } from "../../lp/model.js";
import { ConflictLearning } from "../conflicts/learning.js";
import type { Propagator, SearchContext } from "../plugins.js";
import { Tightener } from "./bound-tightening.js";
import type { Domain } from "./domain.js";

/** An integer column's coefficient is a big M if it is this many times a continuous column's in the same row. */
const BIG_M = 1e5;

export class Propagation implements Propagator {
  readonly learning: ConflictLearning | undefined;
  private readonly tightener: Tightener;
  /** 1 for the columns whose bounds are handed back. */
  private readonly shared: Uint8Array;
  private domain: Domain | undefined = undefined;
  private seen = 0;
  /** For each batch of changes taken in: the lengths of the domain's trail and of the tightener's before it. */
  private readonly batches: number[] = [];
  private contradictory = false;

  /** Serves one search. */
  constructor(model: LinearModel, learns: boolean) {
    this.tightener = new Tightener(model);
    this.learning = learns ? new ConflictLearning(model, this.tightener) : undefined;
    this.shared = integerOrBesideBigM(model);
  }

  propagate(search: SearchContext): boolean {
    const { tightener } = this;
    const { domain } = search;
    const mark = tightener.length;
    if (this.domain === undefined) {
      this.domain = domain;
      domain.beforeUndo.push((length) => this.forget(length));
      this.contradictory = !tightener.propagate() || !this.handBack(search, mark);
      return this.propagate(search);
    }
    if (this.contradictory) return false;
    const consistent = this.seen === domain.length || this.takeIn(search);
    if (consistent && this.learning && search.depth === 0 && !search.inTask)
      this.learning.analysis.rootLength = tightener.length;
    return consistent;
  }

  /** A strategy's `onRefuted`. */
  learn(search: SearchContext, status: "infeasible" | "cutoff"): void {
    const { batches } = this;
    if (batches.length > 0) this.learning?.learnFromRelaxation(search, status, batches[batches.length - 1]);
  }

  private takeIn(search: SearchContext): boolean {
    const { tightener, learning } = this;
    const { domain } = search;
    const mark = tightener.length;
    this.batches.push(this.seen, mark);
    let consistent = true;
    for (let k = this.seen; consistent && k < domain.length; k++) {
      const column = domain.trailColumn[k];
      consistent = tightener.narrow(column, domain.lower[column], domain.upper[column]);
    }
    consistent &&= (learning?.propagate(search, mark) ?? tightener.propagate()) && this.handBack(search, mark);
    this.seen = domain.length;
    if (!consistent) this.forget(this.seen - 1);
    return consistent;
  }

  private handBack({ domain, run, depth }: SearchContext, mark: number): boolean {
    const { tightener } = this;
    const before = domain.length;
    for (let k = mark; k < tightener.length; k++) {
      const column = tightener.trailVariable[k] >> 1;
      if (this.shared[column] && !domain.tighten(column, tightener.lower(column), tightener.upper(column)))
        return false;
    }
    if (depth > 0 && domain.length > before) run.credit("propagation", domain.length - before);
    return true;
  }

  /** Drops every batch that holds a change beyond this length of the domain's trail. */
  private forget(length: number): void {
    const { batches } = this;
    while (this.seen > length) {
      this.tightener.undo(batches[batches.length - 1]);
      this.seen = batches[batches.length - 2];
      batches.length -= 2;
    }
  }
}

/** Runs two propagators in turn, each on what the other has found. The first must leave itself nothing more to find. */
export function toFixpoint(first: Propagator, second: Propagator): Propagator {
  return {
    propagate(search) {
      while (first.propagate(search)) {
        const { length } = search.domain;
        if (!second.propagate(search)) return false;
        if (search.domain.length === length) return true;
      }
      return false;
    },
  };
}

function integerOrBesideBigM({ rowCount, rowStart, rowColumn, rowValue, integer }: LinearModel): Uint8Array {
  const flags = integer.slice();
  for (let row = 0; row < rowCount; row++) {
    let largest = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (integer[rowColumn[k]]) largest = Math.max(largest, Math.abs(rowValue[k]));
    }
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (BIG_M * Math.abs(rowValue[k]) <= largest) flags[rowColumn[k]] = 1;
    }
  }
  return flags;
}
