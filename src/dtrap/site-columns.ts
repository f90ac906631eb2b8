/**
 * Sites as a list for each field. Making a fleet's sites into objects, only for validation to take them apart again,
 * takes longer than a short solve. A reader that has checked its columns can hand them over as they are.
 *
 * Invariant: the columns stand for a problem's sites only until anything has seen those sites, and so may have changed them.
 */
import type { Problem, Site } from "./problem.js";

/** Every value is within its field's range, and no id is empty. Other fields have their defaults. */
export interface SiteColumns {
  readonly ids: readonly string[];
  readonly population: Float64Array;
  readonly cost: Float64Array;
  readonly proportion: Float64Array;
  readonly tpr: Float64Array;
  readonly tnr: Float64Array;
}

const unseen = new WeakMap<object, SiteColumns>();

/** A copy of the problem whose sites are made, by `make`, only if they are asked for. */
export function withSiteColumns(problem: Problem, columns: SiteColumns, make: () => readonly Site[]): Problem {
  let sites: readonly Site[] | undefined;
  const deferred = {
    ...problem,
    get sites() {
      unseen.delete(deferred);
      sites ??= make();
      return sites;
    },
  };
  unseen.set(deferred, columns);
  return deferred;
}

export function siteColumnsOf(problem: object): SiteColumns | undefined {
  return unseen.get(problem);
}
