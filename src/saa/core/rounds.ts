/**
 * One round: the branch-and-cut search of a core, for a solution below a target. Local search takes turns with it, and
 * workers share it once it runs long.
 *
 * Invariant: at every pause the incumbent's bound covers the whole problem: the least of the search's own bound and the
 * bound on what lies outside the core.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { ArenaHandle } from "../../kernels/arena.js";
import { type WorkerPool, workersFor } from "../../mip/parallel/workers.js";
import { traceRound } from "../../mip/search/trace.js";
import { withIndicators } from "../chance/indicators.js";
import { withoutDominated } from "../cuts/dominance.js";
import { CutSchedule, cutGain } from "../cuts/schedule.js";
import { Effort } from "../heuristics/effort.js";
import { LocalSearch } from "../heuristics/local-search.js";
import { fractionalCount, holds, poolFor } from "../heuristics/pool.js";
import type { Incumbent } from "../incumbent.js";
import { hasChance, type Point } from "../model/problem.js";
import { setUpWork } from "../model/work.js";
import type { Root, RootPoint } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";
import {
  affordable,
  type Core,
  coreWithin,
  entriesOf,
  expand,
  fixedWithin,
  resourceEntries,
  sitesWithin,
  tightened,
} from "./core.js";
import { type Finding, type SampledJob, scratchFor } from "./job.js";
import { CoreRestart } from "./restart.js";
import { WidthSchedule } from "./schedule.js";
import { CoreSearch } from "./search.js";
import { coreTasks, givingUpAfter, LocalSearchTurns } from "./strategy.js";

/** What ends one search of a core: no solution below `target`, a new incumbent that leaves far less `room`, or the nodes. */
interface Limits {
  readonly target: number;
  readonly room: number;
  readonly nodeLimit: number;
  /** Whether it is only for the root's prices, which local search must then not interrupt. */
  readonly rootOnly: boolean;
  /** It is given up after this many nodes of the calling thread. */
  readonly patience: number;
}

/** Dominance compares scenarios over the whole box, so it needs a small core, and repays its copy only in a long search. */
const DOMINANCE_COLUMNS = 64;
const DOMINANCE_NODES = 20_000;
const FEW_SCENARIOS = 200;
/** A round over this many columns starts again, on a smaller core, once a new incumbent has cut its room to this share. */
const RESTART_COLUMNS = 100;
const RESTART_SHARE = 0.5;

/** The dense simplex holds each number about twice over, as its storage grows. */
const BYTES_PER_ENTRY = 16;
/** The root of a larger core would take seconds, which narrow rounds spend better. */
const STRENGTHENED_MEGABYTES = 128;
/** Once no wider core fits in memory, the solve ends after this many runs of local search that find nothing: more if there is no solution yet. */
const BARREN_RUNS = 3;
const BARREN_RUNS_IF_NONE = 7;

export class Rounds {
  readonly effort: Effort;
  private readonly hasChance: boolean;
  private readonly workers: WorkerPool | undefined;
  private local: LocalSearch | undefined = undefined;
  /** The incumbent when its pool was drawn. */
  private pooledFor: Point | undefined = undefined;
  /** Local search has earned a turn, and the search has made way for its pool to be drawn. */
  private poolWanted = false;
  private strengthened: { core: Core; bound: number; reducedCost: Float64Array } | undefined = undefined;
  private readonly cuts: CutSchedule;
  private readonly firstNode: number;
  /** Each worker's own part of the arena. It is never handed out again, as a worker given up for dead may yet write there. */
  private scratch: ArenaHandle[] = [];

  /** `poolSource` has the prices and the point that local search starts from. As a rule they are the root's. */
  constructor(
    private readonly screen: Screen,
    private readonly root: Root,
    private readonly incumbent: Incumbent,
    private readonly run: Run,
    private readonly poolSource: { readonly screen: Screen; readonly root: RootPoint },
  ) {
    this.hasChance = hasChance(screen.problem);
    this.firstNode = run.statistics.nodes;
    this.effort = new Effort("main", fractionalCount(screen, poolSource.root));
    this.cuts = new CutSchedule(screen.sample.siteCount, this.effort.isHopeless);
    this.workers = screen.sample.arena.shared ? workersFor(run) : undefined;
  }

  get nodes(): number {
    return this.run.statistics.nodes - this.firstNode;
  }

  /** The bound that the widths are measured from. */
  get rootBound(): number {
    return this.strengthened?.bound ?? this.root.bound;
  }

  /** Without fixing there is only one core, of every width. */
  schedule(): WidthSchedule {
    const { strengthened, root, screen, run } = this;
    const reducedCosts = strengthened?.reducedCost ?? Float64Array.from(root.working, (column) => screen.least[column]);
    const usable = run.uses("reduced-cost-fixing") ? reducedCosts : new Float64Array(0);
    return new WidthSchedule(usable, this.rootBound, run.gap, this.hasChance && !strengthened);
  }

  /** How far above the root bound a better solution can lie. */
  get room(): number {
    return this.incumbent.cutoff - this.rootBound;
  }

  /** One run of local search. */
  *improve(): Steps<void> {
    this.poolWanted = false;
    this.effort.bound = this.incumbent.bound;
    yield* this.drawPool();
    if (this.local) yield* this.local.improve();
  }

  /**
   * Draws the pool, or a new one if the incumbent has left it. What this takes from the arena is kept to the solve's end,
   * so it cannot be done within a search, which would free it.
   */
  private *drawPool(): Steps<void> {
    const { incumbent, effort, run } = this;
    const { screen, root } = this.poolSource;
    const point = incumbent.nearest;
    if (this.local && (point === this.pooledFor || !point || holds(this.local.pool, point))) return;
    this.pooledFor = point;
    const pool = yield* poolFor(screen, root, incumbent, run);
    if (pool === undefined) return;
    this.local?.release();
    this.local = new LocalSearch(pool, screen.sample.arena, incumbent, effort, run);
  }

  /**
   * Solves the root of the core that holds every better solution, with the rows that only a core can have. From then on,
   * cores are cut from that one by its prices, instead of by the screen's.
   */
  *strengthenRoot(): Steps<void> {
    if (!this.run.uses("reduced-cost-fixing")) return;
    const core = yield* this.coreWithin(this.room, Math.min(STRENGTHENED_MEGABYTES, this.run.memoryLimit) * 2 ** 20);
    if (core === undefined) return;
    const restart = new CoreRestart(core.program.model.columnCount, true);
    yield* this.searchCore(
      core,
      { target: Infinity, room: Infinity, nodeLimit: 1, rootOnly: true, patience: Infinity },
      restart,
    );
    if (restart.found === undefined) return;
    const { lower, upper, cutoff, bound, reducedCost } = restart.found;
    const free = tightened(core, lower, upper, cutoff, this.screen.sample.arena);
    this.strengthened = { core: free, bound, reducedCost: reducedCost.filter((_, k) => lower[k] < upper[k]) };
  }

  /**
   * Searches the core of width `delta` for a better solution below `target`. With a node limit, it ends at the first
   * that it finds. False if it stopped short: out of time or `patience`, or to draw the pool or start on a smaller core.
   */
  *search(delta: number, target: number, { nodeLimit = Infinity, patience = Infinity }): Steps<boolean> {
    const { run, incumbent } = this;
    const { arena } = this.screen.sample;
    const room = run.uses("reduced-cost-fixing") ? Math.min(delta, this.room) : Infinity;
    if (this.effort.isComing) yield* this.drawPool();
    let core = yield* this.coreWithin(room, run.memoryLimit * 2 ** 20);
    if (core === undefined) return yield* this.giveUp();
    this.reserveScratch(core);
    const mark = arena.used;
    let finished: boolean;
    try {
      for (;;) {
        const restart = new CoreRestart(core.program.model.columnCount, false);
        const searched = withIndicators(this.simplify(core), run);
        finished = yield* this.searchCore(searched, { target, room, nodeLimit, rootOnly: false, patience }, restart);
        if (restart.found === undefined || incumbent.isDone) break;
        run.credit("restart", 1);
        core = tightened(core, restart.found.lower, restart.found.upper, restart.found.cutoff, arena);
      }
    } finally {
      arena.rewind(mark);
    }
    if (this.poolWanted && !incumbent.isDone) yield* this.improve();
    return finished;
  }

  release(): void {
    this.workers?.dismiss();
    this.local?.release();
  }

  /** No wider core can be searched, so the bound is final. Local search goes on for as long as it finds something. */
  private *giveUp(): Steps<boolean> {
    const { incumbent } = this;
    for (
      let barren = 0;
      barren < (incumbent.point ? BARREN_RUNS : BARREN_RUNS_IF_NONE) && !incumbent.isDone;
      barren++
    ) {
      const before = incumbent.cutoff;
      yield* this.improve();
      if (incumbent.objective < before) barren = -1;
    }
    if (!incumbent.isProved) this.run.clock.stop("memory");
    return false;
  }

  /** Undefined if the clock stopped first, or if the core would take more than `mostBytes` to search. */
  private *coreWithin(room: number, mostBytes: number): Steps<Core | undefined> {
    const { screen, strengthened } = this;
    const { problem, sample } = screen;
    let core =
      strengthened && fixedWithin(room, strengthened.core, strengthened.bound, strengthened.reducedCost, sample.arena);
    if (core === undefined) {
      const sites = yield* sitesWithin(room, screen);
      if (
        !sites ||
        8 * sites.length * sample.stride + BYTES_PER_ENTRY * resourceEntries(problem, sites.length) > mostBytes
      )
        return undefined;
      core = yield* coreWithin(room, sites, screen, this.root, this.run);
    }
    core &&= affordable(this.rootBound + room, core, sample.arena);
    return core && BYTES_PER_ENTRY * entriesOf(core) <= mostBytes ? core : undefined;
  }

  private *searchCore(
    core: Core,
    { target, room, nodeLimit, rootOnly, patience }: Limits,
    restart: CoreRestart,
  ): Steps<boolean> {
    const { run, screen, workers, incumbent, effort, local } = this;
    const { program, outside } = core;
    const cutoff = Math.min(target, incumbent.cutoff);
    const cutting = this.cuts.areDue(
      this.nodes,
      program.model.columnCount,
      Math.min(room, this.room) / Math.abs(this.rootBound),
    );
    const gainBefore = cutGain(run);
    effort.searched += setUpWork(program);
    const settings = { cutting, seeking: incumbent.point === undefined };
    const mayRestart = run.uses("restart") && room < Infinity && program.model.columnCount > RESTART_COLUMNS;
    let seen = incumbent.objective;
    /** Passes a better solution either way, between the search and the incumbent, and the bound one way. */
    const onUpdate = () => {
      const before = seen;
      if (search.best && search.bestObjective < incumbent.objective)
        incumbent.offer({ point: expand(core, search.best), objective: search.bestObjective });
      seen = search.bestObjective = incumbent.objective;
      if (seen < before) {
        search.beat(seen);
        const narrower = mayRestart && this.room < RESTART_SHARE * room;
        if (narrower) run.credit("restart", 1);
        if (narrower || (nodeLimit < Infinity && !rootOnly)) search.suspend();
      }
      incumbent.raiseBound(Math.min(search.bound, outside));
      effort.bound = incumbent.bound;
      if (incumbent.isProved) search.suspend();
    };
    const turn = function* (this: Rounds): Steps<void> {
      if (local) yield* local.improve();
      else search.suspend();
      this.poolWanted = !local;
      onUpdate();
    };
    const turns = new LocalSearchTurns(effort, this.rootBound, () => searcher.rows.work, turn.bind(this));
    const kept = program.probability.length < screen.sample.scenarioCount ? program.scenarioNumber : undefined;
    if (run.tracer) traceRound(run.tracer, program.model, cutoff, outside, kept);
    const tasks = (own: CoreSearch) => [...coreTasks(core, own, run, settings), restart, givingUpAfter(patience)];
    const options = { cutoff, nodeLimit, onUpdate };
    const searcher: CoreSearch = new CoreSearch(
      program,
      screen.sample.arena,
      run,
      options,
      tasks,
      rootOnly ? undefined : turns,
    );
    const { search } = searcher;
    search.bestObjective = incumbent.objective;
    try {
      if (!(yield* screen.pause())) return false;
      const { fractional } = effort;
      const shared = {
        kind: "sampled",
        core,
        settings,
        pool: local?.pool,
        rootBound: this.rootBound,
        fractional,
        bound: incumbent.bound,
      } as const;
      const job = (worker: number): SampledJob => ({ ...shared, arena: this.scratch[worker] });
      const onFinding = (finding: unknown) => {
        incumbent.offer(finding as Finding, (finding as Finding).source);
        onUpdate();
      };
      yield* workers && nodeLimit === Infinity ? workers.solve(search, job, onFinding) : search.solve();
    } finally {
      searcher.release();
    }
    if (cutting) this.cuts.record(this.nodes, (cutGain(run) - gainBefore) / Math.min(room, this.room));
    incumbent.traceBound();
    return search.finished;
  }

  private simplify(core: Core): Core {
    const { run } = this;
    const { length } = core.program.probability;
    const worthTrying = length <= FEW_SCENARIOS || this.nodes >= DOMINANCE_NODES;
    if (!run.uses("dominance") || !worthTrying || core.program.model.columnCount > DOMINANCE_COLUMNS) return core;
    const program = withoutDominated(core.program, core.guide.point, this.screen.sample.arena);
    if (program !== core.program) run.credit("dominance", length - program.probability.length);
    return { ...core, program };
  }

  private reserveScratch(core: Core): void {
    const needed = scratchFor(core) + (this.local ? scratchFor(this.local.pool) : 0);
    const [held] = this.scratch;
    if (!this.workers || (held && held.scratchEnd - held.scratchStart >= needed)) return;
    // Later cores are larger, and each reservation is kept to the end.
    this.scratch = Array.from({ length: this.run.threads - 1 }, () => this.screen.sample.arena.share(4 * needed));
  }
}
