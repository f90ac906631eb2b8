/**
 * Implied-bound cuts. If a closed depot ships nothing, and one shipment is at most 20, then shipment ≤ 20 × open, which is
 * far stronger than the depot's capacity row. Probing finds such bounds (implications.ts); these are those that the point breaks.
 */
import { Row } from "../../lp/model.js";
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import { type Implications, slackOf } from "./implications.js";

/** There can be thousands, so those that are all but met are left out. */
const LEAST_VIOLATION = 1e-4;

export class ImpliedBoundCuts implements Separator {
  readonly name = "implied-bound";
  private readonly cut = new Row(2);

  constructor(private readonly implications: Implications) {}

  separate(search: SearchContext, cuts: CutSink): void {
    const { implications, cut } = this;
    implications.update(search);
    for (const bound of implications.bounds) {
      if (slackOf(bound, search.lp.values) > -LEAST_VIOLATION) continue;
      cut.reset(bound.constant, Infinity);
      cut.push(bound.variable >> 1, bound.variable & 1 ? -1 : 1);
      cut.push(bound.integer, -bound.slope);
      cuts.offer(cut);
    }
  }
}
