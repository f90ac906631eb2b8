/**
 * Joins the parts of conflict analysis to a search, and decides when it is worth its cost.
 *
 * On some models each conflict closes many later nodes, and on others none is ever met again. So an analysis is paid for
 * out of credit, which conflicts earn by being used.
 */
import type { LinearModel } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";
import type { Tightener } from "../propagation/bound-tightening.js";
import { ConflictAnalysis } from "./analysis.js";
import { DualProof } from "./dual-proof.js";
import { ConflictStore } from "./store.js";

/** Analyses allowed at first, for each use of a conflict, and for each dead end in any case. */
const FIRST_CREDIT = 50;
const CREDIT_PER_USE = 1;
const CREDIT_PER_DEAD_END = 0.05;

export class ConflictLearning {
  readonly analysis: ConflictAnalysis;
  private readonly store: ConflictStore;
  private readonly proof: DualProof;
  private deadEnds = 0;
  private analyses = 0;

  constructor(
    model: LinearModel,
    private readonly tightener: Tightener,
  ) {
    this.store = new ConflictStore(tightener);
    this.analysis = new ConflictAnalysis(tightener, this.store, model.integer);
    this.proof = new DualProof(model);
  }

  /** Propagates rows and conflicts from the last branching on, and learns from a contradiction, which gives false. */
  propagate({ run }: SearchContext, branching: number): boolean {
    const { tightener, store, analysis } = this;
    for (let next = branching; ; ) {
      if (!tightener.propagate()) {
        if (this.canAfford() && analysis.learnFromRow(tightener.side(tightener.brokenSide), branching))
          run.credit("conflict", 1);
        return false;
      }
      const { length } = tightener;
      if (!store.propagate(next)) {
        if (store.violated && this.canAfford() && analysis.learnFromConflict(store.violated, branching))
          run.credit("conflict", 1);
        return false;
      }
      if (tightener.length === length) return true;
      next = tightener.length;
    }
  }

  learnFromRelaxation(search: SearchContext, status: "infeasible" | "cutoff", branching: number): void {
    if (!this.canAfford() || !this.analysis.learnFromRow(this.proof.read(search, status), branching)) return;
    // The conflict will remove regions that are known only to reach the cutoff.
    if (status === "cutoff") search.discard(search.cutoff);
    search.run.credit("conflict", 1);
  }

  private canAfford(): boolean {
    const credit = FIRST_CREDIT + CREDIT_PER_USE * this.store.uses + CREDIT_PER_DEAD_END * ++this.deadEnds;
    if (this.analyses >= credit) return false;
    this.analyses++;
    return true;
  }
}
