/**
 * One round: the branch-and-cut search of a core, for a solution below a ceiling. Local search takes turns with it, and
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
import { Effort } from "../heuristics/effort.js";
import { LocalSearch, poolFor } from "../heuristics/local-search.js";
import type { Incumbent } from "../incumbent.js";
import type { Root } from "../root/relaxation.js";
import type { Screen } from "../root/screening.js";
import { type Core, coreWithin, expand, tightened } from "./core.js";
import { type Finding, type SampledJob, scratchFor } from "./job.js";
import { CoreRestart } from "./restart.js";
import { CoreSearch } from "./search.js";
import { coreTasks, LocalSearchTurns } from "./strategy.js";

/** What ends one search of a core: no solution below `ceiling`, a new incumbent that leaves far less `room`, or the nodes. */
interface Limits {
  readonly ceiling: number;
  readonly room: number;
  readonly nodeLimit: number;
}

/** Cuts and dominance cost more than they save in a short search of a large problem. */
const SMALL_PROBLEM = 300;
const LONG_SEARCH_NODES = 100_000;
const DOMINANCE_COLUMNS = 64;
const FEW_SCENARIOS = 200;
/** A round over this many columns starts again, on a smaller core, once a new incumbent has cut its room to this share. */
const RESTART_COLUMNS = 100;
const RESTART_SHARE = 0.5;

export class Rounds {
  readonly effort: Effort;
  private readonly workers: WorkerPool | undefined;
  private local: LocalSearch | undefined = undefined;
  private readonly firstNode: number;
  /** Each worker's own part of the arena. It is never handed out again, as a worker given up for dead may yet write there. */
  private scratch: ArenaHandle[] = [];

  constructor(
    private readonly screen: Screen,
    private readonly root: Root,
    private readonly incumbent: Incumbent,
    private readonly run: Run,
    fractional: number,
  ) {
    this.firstNode = run.statistics.nodes;
    this.effort = new Effort("main", fractional);
    this.workers = screen.sample.arena.shared ? workersFor(run) : undefined;
  }

  get nodes(): number {
    return this.run.statistics.nodes - this.firstNode;
  }

  /** How far above the root bound a better solution can lie. */
  get room(): number {
    return this.incumbent.cutoff - this.root.bound;
  }

  /** One run of local search. The first makes its pool, which draws sites, and so cannot be done within a search. */
  *improve(): Steps<void> {
    const { screen, incumbent, effort, run } = this;
    const pool = this.local ? undefined : yield* poolFor(screen, this.root, effort.fractional, run);
    if (pool) this.local = new LocalSearch(pool, screen.sample.arena, incumbent, effort, run);
    if (this.local) yield* this.local.improve();
  }

  /**
   * Searches the core of width `delta` for a better solution below `ceiling`. With a node limit, it ends at the first
   * that it finds. False if it stopped short.
   */
  *search(delta: number, ceiling: number, nodeLimit = Infinity): Steps<boolean> {
    const { run, screen, incumbent } = this;
    const { arena } = screen.sample;
    const room = run.uses("reduced-cost-fixing") ? Math.min(delta, this.room) : Infinity;
    let core = yield* coreWithin(room, screen, this.root, run);
    if (core === undefined) return false;
    this.reserveScratch(core);
    const mark = arena.used;
    let finished: boolean;
    try {
      for (;;) {
        const restart = new CoreRestart(core.program.model.columnCount);
        finished = yield* this.searchCore(
          withIndicators(this.simplify(core), run),
          { ceiling, room, nodeLimit },
          restart,
        );
        if (restart.found === undefined || incumbent.isDone) break;
        run.credit("restart", 1);
        core = tightened(core, restart.found.lower, restart.found.upper, restart.found.cutoff, arena);
      }
    } finally {
      arena.rewind(mark);
    }
    if (this.poolWanted && !incumbent.isDone) yield* this.improve();
    this.poolWanted = false;
    return finished;
  }

  private poolWanted = false;

  release(): void {
    this.workers?.dismiss();
    this.local?.release();
  }

  private *searchCore(core: Core, { ceiling, room, nodeLimit }: Limits, restart: CoreRestart): Steps<boolean> {
    const { run, screen, workers, incumbent, effort, local } = this;
    const { program, outside } = core;
    const cutoff = Math.min(ceiling, incumbent.cutoff);
    const cutting = screen.problem.columnCount <= SMALL_PROBLEM || this.nodes >= LONG_SEARCH_NODES;
    const settings = { cutting, seeking: incumbent.point === undefined };
    const mayRestart = run.uses("restart") && room < Infinity && program.model.columnCount > RESTART_COLUMNS;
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
        if (narrower || nodeLimit < Infinity) search.suspend();
      }
      incumbent.raiseBound(Math.min(search.bound, outside));
      if (incumbent.isProved) search.suspend();
    };
    let seen = incumbent.objective;
    const turn = function* (this: Rounds): Steps<void> {
      if (local) yield* local.improve();
      else search.suspend();
      this.poolWanted = !local;
      onUpdate();
    };
    const turns = new LocalSearchTurns(effort, this.root.bound, () => searcher.rows.work, turn.bind(this));
    const kept = program.probability.length < screen.sample.scenarioCount ? program.scenarioNumber : undefined;
    if (run.tracer) traceRound(run.tracer, program.model, cutoff, outside, kept);
    const tasks = (own: CoreSearch) => [...coreTasks(core, own, run, settings), restart];
    const options = { cutoff, nodeLimit, onUpdate };
    const searcher: CoreSearch = new CoreSearch(program, screen.sample.arena, run, options, tasks, turns);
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
        rootBound: this.root.bound,
        fractional,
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
    incumbent.traceBound();
    return search.finished;
  }

  private simplify(core: Core): Core {
    const { run } = this;
    const { length } = core.program.probability;
    const worthTrying = length <= FEW_SCENARIOS || this.nodes >= LONG_SEARCH_NODES;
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
