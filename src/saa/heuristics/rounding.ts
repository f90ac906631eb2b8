/**
 * Rounds a core's root, which is often near its optimum. More monitoring never detects less, so
 * rounding up keeps every floor. If that breaks a ceiling or the budget, the nearest integral point and rounding down are tried.
 */
import type { Steps } from "../../base/steps.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";

export class RootRounding implements NodeTask {
  due(search: SearchContext): boolean {
    return search.depth === 0;
  }

  *run(search: SearchContext): Steps<void> {
    const { values } = search.lp;
    for (const lift of [1 - INTEGRALITY, 0.5, INTEGRALITY]) {
      search.offer(
        values.map((value) => Math.floor(value + lift)),
        "rounding",
      );
      if (search.run.clock.due()) yield;
    }
  }
}
