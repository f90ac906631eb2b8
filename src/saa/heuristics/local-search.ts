/**
 * Looks for better solutions away from the tree, within the pool of pool.ts. A run anneals over the pool, and then searches
 * the incumbent's neighbourhood exactly: a few dozen sites are freed and the rest held as they are (after Danna, Rothberg
 * and Le Pape, 2005).
 *
 * Invariant: only points that pass the exact check are offered, and no bound rests on anything here.
 */
import { alea } from "../../base/random.js";
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import { untraced } from "../../base/trace.js";
import type { Arena } from "../../kernels/arena.js";
import { objectiveValue } from "../../lp/model.js";
import type { SearchOptions } from "../../mip/search/node.js";
import { type Core, expand } from "../core/core.js";
import { CoreSearch } from "../core/search.js";
import type { Attempt, Point } from "../model/problem.js";
import { countsHeads, type SampledProgram } from "../model/program.js";
import { Restriction } from "../model/restriction.js";
import { pivotWork, setUpWork } from "../model/work.js";
import type { RootPoint } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";
import { Annealing } from "./annealing.js";
import { Effort } from "./effort.js";
import { Exchange, FEW_PLACED } from "./exchange.js";
import { fractionalCount, poolFor } from "./pool.js";
import { repair } from "./repair.js";
import { type Keeper, Walk } from "./walk.js";

/** Whoever keeps the incumbent of the whole problem. */
export interface Holder {
  readonly point: Point | undefined;
  readonly objective: number;
  /** As in incumbent.ts. */
  readonly nearest?: Point | undefined;
  offer(attempt: Attempt, source: "local-search" | "neighbourhood"): void;
}

/** A search over this many columns takes a few hundred nodes. It gets a node for this many of annealing's steps. */
const NEIGHBOURS = 36;
const STEPS_PER_NODE = 8;
/** With differing resources it has fewer sites, down to so many, so that their grades make no more than this many columns. */
const LEAST_NEIGHBOURS = 12;
const MOST_GRADE_COLUMNS = 200;
/** Neighbourhoods get this much work for each unit of annealing's. They mostly polish what annealing has found. */
const NEIGHBOURHOOD_SHARE = 0.25;
/** In nanoseconds' worth: a pivot or a step of annealing at its quickest, and setting a neighbourhood up. */
const WORK_PER_PIVOT = 5000;
const WORK_PER_NEIGHBOURHOOD = 1e6;
/** A cooling lags if it ends this share above the incumbent. Each that does, or repeats it, halves the next, down to this share. */
const LAG = 0.01;
const LEAST_TRUST = 0.125;
/** Two solutions this near in value are taken to be the same one. */
const SAME_VALUE = 1e-9;
/** As shares of the gap: the reduced cost that a disputed column counts as having, and that every other has added. */
const DISPUTED = 1e-3;
const AGREED = 0.01;
/** Mending gets as much work as annealing did, or this share of it among tied sites, where a longer cooling does more. */
const MENDING_IF_TIED = 0.4;
/** One step of annealing takes as long as this many random moves. */
const MOVES_PER_STEP = 25;
/** The temperatures of random moves, as shares of what a site's noise is worth. */
const HOT = 0.2;
const COLD = 0.003;

/** One short run from a root that is not finished, so that the incumbent need not wait for it. */
export function* improveEarly(screen: Screen, root: RootPoint, holder: Holder, run: Run): Steps<void> {
  const { arena } = screen.sample;
  const effort = new Effort(`root/${run.statistics.pivots}`, fractionalCount(screen, root));
  const pool = yield* poolFor(screen, root, holder, run);
  if (pool === undefined) return;
  const mark = arena.used;
  const local = new LocalSearch(pool, arena, holder, effort, run);
  try {
    yield* local.improve();
  } finally {
    local.release();
    arena.rewind(mark);
  }
}

/** Tells the columns of the sites with the least keys. With differing resources, a site's key is that of its units. */
function freedBy(program: SampledProgram, keys: Float64Array): (column: number) => boolean {
  const { assignment } = program;
  const heads = [...keys.keys()].filter((column) => !assignment || countsHeads(program, column));
  const count = Math.max(
    LEAST_NEIGHBOURS,
    Math.min(NEIGHBOURS, MOST_GRADE_COLUMNS / (assignment?.viability.length ?? 1)),
  );
  const siteAt = (column: number) => assignment?.site[column] ?? column;
  const freed = new Set(
    heads
      .sort((a, b) => keys[a] - keys[b])
      .slice(0, count)
      .map(siteAt),
  );
  return (column) => keys[column] < 0 || freed.has(siteAt(column));
}

export class LocalSearch implements Keeper {
  /** The share of a run's steps that annealing gets. Neighbourhoods get the time saved. */
  private trust = 1;
  private readonly walk: Walk;
  /** The relaxation's, by family. */
  private readonly prices: readonly number[];
  /** Undefined where no family leads, or its moves cannot all be rated at once. */
  private readonly annealing: Annealing | undefined;
  private exchange: Exchange | undefined = undefined;

  /** What it takes from the arena lasts as long as it does. */
  constructor(
    readonly pool: Core,
    private readonly arena: Arena,
    private readonly holder: Holder,
    private readonly effort: Effort,
    private readonly run: Run,
  ) {
    const { program, guide } = pool;
    this.walk = new Walk(program, arena);
    const prices = program.families.map(({ name }) => guide.prices[name] ?? 0);
    this.prices = prices;
    const leading = prices.indexOf(Math.max(...prices));
    const rated = prices[leading] > 0 && program.families[leading].kind !== "expected" && !program.assignment;
    this.annealing = rated ? new Annealing(this.walk, leading, prices[leading], guide.point, run) : undefined;
  }

  get bestObjective(): number {
    return this.holder.objective;
  }

  offer(values: Float64Array, source: "local-search" | "neighbourhood"): void {
    const objective = objectiveValue(this.pool.program.model, values);
    this.holder.offer({ point: expand(this.pool, values), objective }, source);
  }

  /** One run, as long as the effort says. */
  *improve(): Steps<void> {
    const { run, effort, walk, holder } = this;
    const random = alea(`${effort.seed}/${effort.runs}`);
    const before = holder.objective;
    const { trust } = this;
    walk.reached = Infinity;
    walk.setLeniency(holder.point ? undefined : this.prices);
    let work = run.uses("local-search") ? yield* this.anneal(effort.steps * trust, random) : 0;
    if (holder.objective === Infinity && work > 0)
      work += yield* this.mend(effort.isHopeless ? MENDING_IF_TIED * work : work);
    // Annealing gets less time where the root's prices mislead it, as when a few sites dwarf the rest, or it finds nothing new.
    const lags = before < Infinity && !(walk.reached < before * (1 + LAG));
    const repeats = Math.abs(walk.reached / before - 1) <= SAME_VALUE;
    this.trust = lags || repeats ? Math.max(LEAST_TRUST, trust / 2) : 1;
    const end = Math.max(work / trust, effort.steps * WORK_PER_PIVOT) * (1 + NEIGHBOURHOOD_SHARE);
    while (run.uses("neighbourhood") && holder.point && work < end && !run.clock.stopped)
      work += yield* this.searchAround(holder.point, random);
    effort.record(Math.max(work, (effort.steps * WORK_PER_PIVOT) / 2), before, holder.objective);
  }

  release(): void {
    this.annealing?.release();
  }

  /** A point of the whole problem in the pool's columns. Whatever it has outside the pool is lost. */
  private project(point: Point): Float64Array {
    const { lower, upper } = this.pool.program.model;
    return Float64Array.from(this.pool.columns, (column, k) =>
      Math.max(lower[k], Math.min(upper[k], point.get(column) ?? 0)),
    );
  }

  /** Starts from a rounding of the relaxation. Returns the work done. */
  private *anneal(steps: number, random: () => number): Steps<number> {
    const { annealing, walk, run } = this;
    // A soft minimum misjudges a small plan, so every other run then tries random moves, which are judged exactly.
    if (annealing && !(walk.placedCount <= FEW_PLACED && this.effort.runs % 2 === 1)) {
      yield* annealing.cool(steps, random, this, run);
      return annealing.work;
    }
    this.exchange ??= new Exchange(walk, this.prices);
    const { exchange } = this;
    exchange.startNear(this.pool.guide.point);
    const [hot, cold] = [HOT * exchange.noiseWorth, COLD * exchange.noiseWorth];
    yield* exchange.cool({ moves: MOVES_PER_STEP * steps, hot, cold, gradesOnly: false }, random, this, run.clock);
    return exchange.work;
  }

  /**
   * With no solution yet, goes on with no care for the cost: from where the walk ended, and then from the nearest point so far.
   * Returns the work that it was given.
   */
  private *mend(work: number): Steps<number> {
    const { arena, walk, holder } = this;
    for (const point of [walk.point, holder.nearest && this.project(holder.nearest)]) {
      if (!point || holder.point) break;
      const miss = yield* repair(walk.program, arena, point, this.run, work / 2);
      if (miss === 0 && walk.completion.complete(point)) this.offer(point, "local-search");
      else holder.offer({ point: expand(this.pool, point), objective: Infinity, miss }, "local-search");
    }
    return work;
  }

  /** Columns on which the incumbent and the root disagree are the likeliest to be freed, then the cheapest to move. */
  private *searchAround(incumbent: Point, random: () => number): Steps<number> {
    const { arena, run } = this;
    const { program, guide } = this.pool;
    const { model } = program;
    const best = this.project(incumbent);
    const room = Math.abs(this.bestObjective - objectiveValue(model, guide.point));
    const nearness = (k: number) =>
      Math.abs(best[k] - guide.point[k]) > 0.5 ? DISPUTED * room : AGREED * room + Math.abs(guide.reducedCost[k]);
    const keys = best.map((_, k) => (model.integer[k] ? random() * nearness(k) : -1));
    const isFreed = freedBy(program, keys);
    const hold = (bound: number, k: number) => (isFreed(k) ? bound : best[k]);
    const restriction = new Restriction(program, model.lower.map(hold), model.upper.map(hold), arena);
    const options = { nested: true, nodeLimit: this.effort.steps / STEPS_PER_NODE };
    const { values, work } = yield* untraced(run, this.searchPart(restriction.program, options));
    if (values) this.offer(restriction.expand(values), "neighbourhood");
    return work + WORK_PER_NEIGHBOURHOOD + setUpWork(restriction.program);
  }

  private *searchPart(program: SampledProgram, options: SearchOptions): Steps<{ values?: Float64Array; work: number }> {
    const core = new CoreSearch(program, this.arena, this.run, options);
    const { search } = core;
    search.bestObjective = this.bestObjective;
    search.beat(this.bestObjective);
    try {
      yield* search.solve();
      return {
        values: search.best,
        work: Math.max(WORK_PER_PIVOT, pivotWork(search.lp)) * search.lp.pivots + core.rows.work,
      };
    } finally {
      core.release();
    }
  }
}
