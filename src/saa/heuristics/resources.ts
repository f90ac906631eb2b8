/**
 * Local search for differing resources. Once the head counts are integral, the relaxation's levels can nearly always be
 * matched closely by real resources, but branching is a slow way to find out how. So round the relaxation's assignment,
 * and anneal over swaps of two resources between two sites. A swap keeps every head count and every supply, and moves
 * only the two sites' levels, by the difference in viability.
 */
import { alea } from "../../base/random.js";
import type { Steps } from "../../base/steps.js";
import { objectiveValue } from "../../lp/model.js";
import { INTEGRALITY, type NodeTask, type SearchContext } from "../../mip/plugins.js";
import type { CoreSearch } from "../core/search.js";
import { NONE } from "../model/program.js";
import type { Guide } from "../root/guide.js";

/** A level's column, and the column that counts its resources of each viability. */
interface Site {
  readonly level: number;
  readonly columns: Map<number, number>;
}

interface Placed {
  site: Site;
  readonly viability: number;
}

const SWAPS_PER_RESOURCE = 150;
const SWAPS_BETWEEN_PAUSES = 1000;
/** Temperatures, as shares of the objective. */
const HOT = 3e-5;
const COLD = 3e-7;
/** A miss costs this many times what the root pays for margin, and 1 more. */
const STRICTNESS = 1.5;

export class ResourceSwaps implements NodeTask {
  private readonly sites: Site[];
  private readonly random = alea("resources");
  private nextNode = 0;
  private wait = 2;

  constructor(
    private readonly core: CoreSearch,
    private readonly guide: Guide,
  ) {
    const { rowStart, rowColumn, rowValue } = core.program.model;
    this.sites = core.rows.completion.definitions.map(({ entry, row }) => {
      const columns = new Map<number, number>();
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (k !== entry) columns.set(rowValue[k], rowColumn[k]);
      return { level: rowColumn[entry], columns };
    });
  }

  due({ nodes, fractional, fractionalCount }: SearchContext): boolean {
    if (nodes < this.nextNode) return false;
    for (let k = 0; k < fractionalCount; k++) if (this.core.program.priority[fractional[k]]) return false;
    return true;
  }

  *run(search: SearchContext): Steps<void> {
    this.nextNode = search.nodes + this.wait;
    this.wait *= 1.5;
    const point = search.lp.values.slice();
    const placed = this.round(point);
    if (placed.length < 2) return;
    this.core.rows.complete(point);
    for (const margins of this.core.rows.margins) margins.compute(point, Infinity);
    const swaps = SWAPS_PER_RESOURCE * placed.length;
    const scale = Math.abs(search.lp.objective);
    for (let done = 0; done < swaps && !search.run.clock.stopped; done += SWAPS_BETWEEN_PAUSES) {
      this.walk(search, point, placed, scale * HOT * (COLD / HOT) ** (done / swaps));
      if (search.run.clock.due()) yield;
    }
  }

  /** Rounds the assignment down, and hands out what is left over to the largest remainders. Returns every resource placed. */
  private round(point: Float64Array): Placed[] {
    const wanted = new Map<Site | number, number>();
    const want = (key: Site | number, amount: number) => wanted.set(key, (wanted.get(key) ?? 0) + amount);
    const options = this.sites.flatMap((site) =>
      [...site.columns].map(([viability, column]) => {
        const remainder = point[column] - Math.floor(point[column] + INTEGRALITY);
        point[column] = Math.round(point[column] - remainder);
        want(site, remainder);
        want(viability, remainder);
        return { site, viability, column, remainder };
      }),
    );
    for (const { site, viability, column } of options.sort((a, b) => b.remainder - a.remainder)) {
      if ((wanted.get(site) ?? 0) < 0.5 || (wanted.get(viability) ?? 0) < 0.5) continue;
      point[column]++;
      want(site, -1);
      want(viability, -1);
    }
    return options.flatMap(({ site, viability, column }) =>
      Array.from({ length: point[column] }, () => ({ site, viability })),
    );
  }

  private walk(search: SearchContext, point: Float64Array, placed: readonly Placed[], temperature: number): void {
    const { model } = search;
    const { margins } = this.core.rows;
    for (const { family } of margins) if (family.slack !== NONE) point[family.slack] = 0;
    let cost = objectiveValue(model, point);
    let charge = this.charge();
    for (let swap = 0; swap < SWAPS_BETWEEN_PAUSES; swap++) {
      const first = placed[Math.floor(this.random() * placed.length)];
      const second = placed[Math.floor(this.random() * placed.length)];
      const [a, b] = [first.site, second.site];
      const rise = second.viability - first.viability;
      const change = rise * (model.cost[a.level] - model.cost[b.level]);
      const allowed = charge - change - temperature * Math.log(1 - this.random());
      if (a === b || rise === 0 || allowed < 0 || !a.columns.has(second.viability) || !b.columns.has(first.viability))
        continue;
      this.shift(point, a, b, rise);
      const after = this.charge();
      if (after > allowed) {
        this.shift(point, a, b, -rise);
        continue;
      }
      move(point, first, b);
      move(point, second, a);
      cost += change;
      charge = after;
      if (cost + charge >= search.bestObjective || !search.offer(point, "local-search")) continue;
      for (const each of margins) each.compute(point, Infinity);
    }
  }

  private shift(point: Float64Array, to: Site, from: Site, amount: number): void {
    const { margins } = this.core.rows;
    point[to.level] += amount;
    point[from.level] -= amount;
    for (let k = 0; k < margins.length; k++) {
      margins[k].add(to.level, amount);
      margins[k].add(from.level, -amount);
    }
  }

  /** What the present misses cost. */
  private charge(): number {
    const { margins } = this.core.rows;
    let charge = 0;
    for (let k = 0; k < margins.length; k++) {
      const { name, slack, slackScale } = margins[k].family;
      const rate =
        slack === NONE
          ? 1 + STRICTNESS * (this.guide.prices[name] ?? 0)
          : this.core.program.model.cost[slack] / slackScale;
      charge += rate * margins[k].miss();
    }
    return charge;
  }
}

function move(point: Float64Array, placed: Placed, to: Site): void {
  point[placed.site.columns.get(placed.viability) ?? 0]--;
  point[to.columns.get(placed.viability) ?? 0]++;
  placed.site = to;
}
