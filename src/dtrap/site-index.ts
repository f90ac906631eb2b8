/**
 * Sites by id, for ids that are known to differ. A map of a million ids takes longer to build than their problem takes
 * to solve, and a solve asks only for its few monitored sites, in order. So each id is looked for from where the last
 * was found, and the whole map is built only if that has gone round the list several times.
 */
export interface SiteIndex {
  get(id: string): number | undefined;
  has(id: string): boolean;
  keys(): Iterable<string>;
}

/** About as many comparisons for each id as entering it in a map costs. */
const MOST_PASSES = 4;

export class LazySiteIndex implements SiteIndex {
  private readonly found = new Map<string, number>();
  private last = 0;
  private compared = 0;

  constructor(private readonly ids: readonly string[]) {}

  get(id: string): number | undefined {
    const { ids, found, last } = this;
    if (found.has(id) || found.size === ids.length) return found.get(id);
    if (this.compared > MOST_PASSES * ids.length) {
      for (let site = 0; site < ids.length; site++) found.set(ids[site], site);
      return found.get(id);
    }
    const ahead = ids.indexOf(id, last);
    const site = ahead >= 0 ? ahead : ids.lastIndexOf(id, last);
    this.compared += ahead >= 0 ? ahead - last : ids.length;
    if (site < 0) return undefined;
    found.set(id, site);
    this.last = site;
    return site;
  }

  has(id: string): boolean {
    return this.get(id) !== undefined;
  }

  keys(): Iterable<string> {
    return this.ids;
  }
}
