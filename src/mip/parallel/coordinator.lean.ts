/** Stands in for coordinator.ts in a browser bundle, which has one thread, by the `browser` field of package.json. */
import type { Steps } from "../../base/steps.js";
import type { Search } from "../search/search.js";
import type * as full from "./coordinator.js";

export class WorkerPool implements Pick<full.WorkerPool, keyof full.WorkerPool> {
  solve(search: Search): Steps<void> {
    return search.solve();
  }

  dismiss(): void {}
}
