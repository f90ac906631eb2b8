/**
 * Sites as a list for each field. Making a fleet's sites into objects, only for validation to take them apart again,
 * takes longer than a short solve. A reader that has checked its columns can hand them over as they are.
 *
 * Invariant: the columns stand for a problem's sites only until anything has seen those sites, and so may have changed them.
 */
import type { Problem, Site } from "./problem.js";

/** Every value is within its field's range, and the ids all differ and none is empty. Other fields have their defaults. */
export interface SiteColumns {
  readonly ids: readonly string[];
  readonly population: Float64Array;
  readonly cost: Float64Array;
  readonly proportion: Float64Array;
  readonly tpr: Float64Array;
  readonly tnr: Float64Array;
}

interface Deferred {
  readonly columns: SiteColumns;
  readonly siteAt: (index: number) => Site;
}

const unseen = new WeakMap<object, Deferred>();

/** A copy of the problem whose sites are made, by `siteAt`, only if they are asked for. */
export function withSiteColumns(problem: Problem, columns: SiteColumns, siteAt: Deferred["siteAt"]): Problem {
  let sites: readonly Site[] | undefined;
  const deferred = {
    ...problem,
    get sites() {
      unseen.delete(deferred);
      sites ??= columns.ids.map((_, index) => siteAt(index));
      return sites;
    },
  };
  unseen.set(deferred, { columns, siteAt });
  return deferred;
}

export function siteColumnsOf(problem: object): SiteColumns | undefined {
  return unseen.get(problem)?.columns;
}

/** One of a problem's sites, without making them all. */
export function siteAt(problem: Problem, index: number): Site {
  return unseen.get(problem)?.siteAt(index) ?? problem.sites[index];
}
