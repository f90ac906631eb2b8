/** Stands in for team.ts in a browser bundle, which has one thread, by the `browser` field of package.json. */
import type { Steps } from "../base/steps.js";
import type { Search } from "./search.js";
import type * as full from "./team.js";

export class Team implements Pick<full.Team, keyof full.Team> {
  solve(search: Search): Steps<void> {
    return search.solve();
  }

  dismiss(): void {}
}
