/**
 * Looks for better solutions away from the tree. It anneals over the columns that the root prices nearest to zero, and
 * then searches the neighbourhood of the incumbent exactly: a few dozen of those columns are freed and the rest held
 * as they are (after Danna, Rothberg and Le Pape, 2005). Under a chance constraint that search also chooses afresh which
 * scenarios to give up.
 */
import { alea } from "../../base/random.js";
import type { Steps } from "../../base/steps.js";
import { untraced } from "../../base/trace.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";
import type { CoreSearch } from "../core/search.js";
import { type Guide, guideWithin } from "../root/guide.js";
import { Annealing } from "./annealing.js";
import type { Effort } from "./effort.js";

/** Annealing takes this many columns, and this many more for each fractional one, within a table of this many entries. */
const LEAST_COLUMNS = 90;
const COLUMNS_PER_FRACTIONAL = 4;
const MOST_ENTRIES = 1 << 22;
const NEIGHBOURS = 36;
/** The neighbourhood gets a node for this many of annealing's steps. */
const STEPS_PER_NODE = 8;
const WORK_PER_PIVOT = 2500;

export class Improvement implements NodeTask {
  /** What the effort has been told of already. */
  private pivots = 0;
  private separating = 0;

  constructor(
    private readonly core: CoreSearch,
    private readonly guide: Guide,
    private readonly effort: Effort,
  ) {}

  due(search: SearchContext): boolean {
    this.effort.count(search, search.lp.pivots - this.pivots);
    this.pivots = search.lp.pivots;
    this.effort.searched += this.core.rows.work - this.separating;
    this.separating = this.core.rows.work;
    return this.effort.allows(search);
  }

  *run(search: SearchContext): Steps<void> {
    const { run } = search;
    const before = search.bestObjective;
    let work = 0;
    let repeated = false;
    if (run.uses("local-search")) {
      const annealed = yield* untraced(run, this.anneal(search));
      work += annealed.work;
      repeated = !(
        annealed.reached !== before && Math.abs(annealed.reached - before) > 1e-9 * Math.abs(annealed.reached)
      );
    }
    if (run.uses("neighbourhood") && search.best) work += yield* untraced(run, this.searchAround(search, search.best));
    this.effort.record(Math.max(work, this.effort.steps * WORK_PER_PIVOT), repeated || work === 0);
  }

  /** The bounds that free the `count` integer columns with the least keys, and hold the others at `point`. */
  private free(count: number, key: (column: number) => number, point: Float64Array) {
    const { model, firstIndicator } = this.core.program;
    const keys = model.cost.slice(0, firstIndicator).map((_, column) => (model.integer[column] ? key(column) : -1));
    const last = keys.slice().sort()[Math.min(count, keys.length) - 1];
    const hold = (bound: number, column: number) =>
      column < keys.length && keys[column] <= last
        ? bound
        : Math.min(model.upper[column], Math.max(model.lower[column], Math.round(point[column])));
    return [model.lower.map(hold), model.upper.map(hold)] as const;
  }

  private *anneal(search: SearchContext): Steps<{ work: number; reached: number }> {
    const { guide, effort } = this;
    const { program } = this.core;
    // Differing resources have a local search of their own.
    if (program.priority.includes(1)) return { work: 0, reached: Infinity };
    const fractional = guide.point.filter((value) => value !== Math.round(value)).length;
    const count = Math.min(
      LEAST_COLUMNS + COLUMNS_PER_FRACTIONAL * fractional,
      Math.ceil(MOST_ENTRIES / program.probability.length),
    );
    const bounds = this.free(Math.max(count, fractional), (column) => Math.abs(guide.reducedCost[column]), guide.point);
    const { core, restriction } = this.core.part(...bounds, "local-search");
    const priceOf = (name: string) => guide.prices[name] ?? 0;
    const [leading] = core.rows.margins
      .filter(({ family }) => family.kind !== "expected" && priceOf(family.name) > 0)
      .sort((a, b) => priceOf(b.family.name) - priceOf(a.family.name));
    const start = guideWithin(restriction, guide).point;
    const annealing =
      leading && new Annealing(core, leading, priceOf(leading.family.name), start, `${effort.seed}/${effort.runs}`);
    try {
      if (annealing) yield* annealing.cool(effort.steps);
      return annealing ?? { work: 0, reached: search.bestObjective };
    } finally {
      annealing?.release();
      core.release();
    }
  }

  /** Columns on which the incumbent and the root disagree are the likeliest to be freed, then the cheapest to move. */
  private *searchAround(search: SearchContext, best: Float64Array): Steps<number> {
    const { guide, effort } = this;
    const random = alea(`${effort.seed}/${effort.runs}/neighbours`);
    const room = Math.abs(search.bestObjective - search.lp.objective);
    const key = (column: number) =>
      random() *
      (Math.abs(best[column] - guide.point[column]) > 0.5
        ? 1e-3 * room
        : 0.01 * room + Math.abs(guide.reducedCost[column]));
    const { core } = this.core.part(
      ...this.free(NEIGHBOURS, key, best),
      "neighbourhood",
      effort.steps / STEPS_PER_NODE,
    );
    try {
      yield* core.search.solve();
      return WORK_PER_PIVOT * core.search.lp.pivots;
    } finally {
      core.release();
    }
  }
}
