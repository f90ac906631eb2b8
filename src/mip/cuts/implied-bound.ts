/** Implied-bound cuts: the variable bounds that probing found (see implications.ts), where the point breaks them. */
import { Row } from "../../lp/model.js";
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import { type Implications, slackOf } from "./implications.js";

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
