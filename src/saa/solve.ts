/**
 * Solves a sampled problem in rounds. The root's prices show that a solution within δ of the root bound leaves nearly
 * every column where the root put it. A round searches the few that remain, the core, for a solution below root bound + δ.
 * If it finds one, that is the optimum. If not, root bound + δ is proved, and the next round takes a larger δ.
 * The tree grows so fast with δ that the rounds before the last cost little, and no round waits for a lucky heuristic.
 *
 * Invariant: `bound` is true of the whole problem, and `best` is one of its solutions, between and during rounds.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { finiteOrNull, type TracedValues } from "../base/trace.js";
import type { ArenaHandle } from "../kernels/arena.js";
import { type WorkerPool, workersFor } from "../mip/parallel/workers.js";
import { INTEGRALITY } from "../mip/plugins.js";
import { cutoffFor, gapClosed, reportedBound } from "../mip/search/cutoff.js";
import { traceRound } from "../mip/search/trace.js";
import { withIndicators } from "./chance/indicators.js";
import { type Core, coreWithin, tightened } from "./core/core.js";
import { type SampledJob, scratchFor } from "./core/job.js";
import { CoreRestart } from "./core/restart.js";
import { CoreSearch, MOST_DENSE_ROWS } from "./core/search.js";
import { coreTasks } from "./core/strategy.js";
import { withoutDominated } from "./cuts/dominance.js";
import { discardScenarios } from "./heuristics/discard.js";
import { Effort } from "./heuristics/effort.js";
import type { Point, SampledProblem } from "./model/problem.js";
import type { SampledProgram } from "./model/program.js";
import { type Root, solveRoot } from "./root/relaxation.js";
import { Screen } from "./root/screening.js";
import type { Sample } from "./sampling/sample.js";

export interface Outcome {
  /** The incumbent. */
  readonly point: Point | undefined;
  /** Infinity without a solution. */
  readonly objective: number;
  /** Infinity proves that there is no solution. */
  readonly bound: number;
}

export interface Solution {
  readonly point: Point;
  readonly objective: number;
}

/** What ends one search of a core: no solution below `ceiling`, a new solution that leaves far less `room`, or either limit. */
interface Limits {
  readonly ceiling: number;
  readonly room: number;
  readonly nodeLimit: number;
  readonly shrink: CoreRestart;
}

/** The first δ frees about this many columns besides the basic ones. */
const FIRST_CORE = 12;
/** δ grows so that each round takes about this many times the nodes of the one before, and at most doubles. */
const NODE_GROWTH = 4;
/** Under a chance constraint most of δ only makes up for the weak root bound, and the tree grows with the rest. */
const CHANCE_GROWTH = 1.15;
/** Cuts and dominance cost more than they save in a short search of a large problem. */
const SMALL_PROBLEM = 300;
const LONG_SEARCH_NODES = 100_000;
const DOMINANCE_COLUMNS = 64;
const FEW_SCENARIOS = 200;
/** With no solution after this many nodes, and then four times as many, a core is searched for any solution at all. */
const PATIENCE_NODES = 2000;
/** A round starts again, on a smaller core, once a new solution has cut its room to this share. */
const RESTART_SHARE = 0.5;
const RESTART_COLUMNS = 100;
/** A solve with scenarios discarded stops at this gap, or after nodes that cost as the cube of its fractional columns. */
const DISCARD_GAP = 1e-3;
const DISCARD_WORK = 1e8;
const DISCARD_FRACTIONAL = 10;

export function* solveSampled(problem: SampledProblem, sample: Sample, run: Run, start?: Solution): Steps<Outcome> {
  const rounds = new Rounds(new Screen(problem, sample, run), run, start);
  try {
    yield* rounds.solve();
  } finally {
    rounds.workers?.dismiss();
  }
  const { best, objective } = rounds;
  return { point: best, objective, bound: reportedBound(objective, Math.min(rounds.bound, objective)) };
}

class Rounds {
  best: Point | undefined = undefined;
  objective = Infinity;
  bound = -Infinity;
  readonly workers: WorkerPool | undefined;
  private root: Root = { bound: -Infinity };
  private readonly effort = new Effort("main");
  private readonly firstNode: number;
  /** Each worker's own part of the arena. It is never handed out again, as a worker given up for dead may yet write there. */
  private scratch: ArenaHandle[] = [];

  constructor(
    private readonly screen: Screen,
    private readonly run: Run,
    start: Solution | undefined,
  ) {
    this.firstNode = run.statistics.nodes;
    this.workers = screen.sample.arena.shared ? workersFor(run) : undefined;
    if (start) this.adopt(start, "start");
  }

  private get done(): boolean {
    const { bound, objective, run } = this;
    return bound === Infinity || run.clock.stopped !== undefined || gapClosed(objective, bound, run.gap);
  }

  private get nodes(): number {
    return this.run.statistics.nodes - this.firstNode;
  }

  /** How far above the root bound a better solution can lie. */
  private get room(): number {
    return this.objective === Infinity ? Infinity : cutoffFor(this.objective, this.run.gap) - this.root.bound;
  }

  /** Twice what the gap forgives. Even the first core, which may be far narrower, is searched for a solution this near. */
  private get tolerated(): number {
    return 2 * this.run.gap * Math.abs(this.root.bound);
  }

  *solve(): Steps<void> {
    const { run, screen } = this;
    if (screen.problem.rows.length <= MOST_DENSE_ROWS) this.root = yield* solveRoot(screen, run);
    this.raiseBound(this.root.bound);
    const { point } = this.root;
    if (point && run.tracer) {
      const isFractional = ([column, value]: [number, number]) =>
        screen.problem.integer[column] && Math.abs(value - Math.round(value)) > INTEGRALITY;
      run.tracer.emit({
        type: "root",
        bound: this.root.bound,
        fractional: [...point].filter(isFractional).length,
        values: this.named(point),
      });
    }
    if (point && this.mayDiscard) yield* this.discard(point);
    let delta = point && run.uses("reduced-cost-fixing") ? this.firstDelta() : Infinity;
    let growth = 2;
    let previous = { delta: 0, nodes: 0 };
    let patience = PATIENCE_NODES;
    while (!this.done) {
      // Going straight to the incumbent's cutoff saves a round that would end just short of it.
      if (this.room <= delta * Math.sqrt(growth)) delta = Infinity;
      const before = this.nodes;
      if (!(yield* this.round(delta))) continue;
      if (this.room <= delta) return;
      const nodes = this.nodes - before;
      const power = Math.log(nodes / previous.nodes) / Math.log(delta / previous.delta);
      growth = nodes > 50 && power > 0 ? Math.max(1.02, Math.min(2, NODE_GROWTH ** (1 / power))) : 2;
      if (this.hasChance && (nodes > 1 || delta > this.room / 4)) growth = Math.min(growth, CHANCE_GROWTH);
      previous = { delta, nodes };
      delta = Math.max(delta * growth, 1.01 * (this.bound - this.root.bound), this.tolerated);
      if (this.best || this.nodes < patience || this.done) continue;
      yield* this.round(2 * delta, this.nodes);
      patience = 4 * this.nodes;
    }
  }

  private get hasChance(): boolean {
    return this.screen.problem.families.some(({ kind }) => kind === "chance");
  }

  /** A small problem's own search is quick enough. */
  private get mayDiscard(): boolean {
    return (
      this.hasChance && this.screen.problem.columnCount > SMALL_PROBLEM && this.run.uses("neighbourhood") && !this.done
    );
  }

  /** Looks for a solution by a short solve with the scenarios to give up chosen in advance. */
  private *discard(start: Point): Steps<void> {
    const { problem, sample } = this.screen;
    const chosen = yield* this.run.subSolve({}, (run) => discardScenarios(problem, sample, start, run));
    if (chosen === undefined) return;
    const fractional = [...chosen.point.values()].filter((value) => !Number.isInteger(value)).length;
    const nodeLimit = Math.ceil(DISCARD_WORK / (DISCARD_FRACTIONAL + fractional) ** 3);
    const limits = { gap: Math.max(this.run.gap, DISCARD_GAP), nodeLimit };
    const { point, objective } = yield* this.run.subSolve(limits, (run) => solveSampled(chosen.problem, sample, run));
    if (point === undefined || objective >= this.objective) return;
    this.run.credit("neighbourhood", 1, this.best ? this.objective - objective : 0);
    this.adopt({ point, objective }, "neighbourhood");
    this.run.report(objective, this.bound);
  }

  private adopt({ point, objective }: Solution, source: "start" | "neighbourhood"): void {
    this.best = point;
    this.objective = objective;
    this.run.tracer?.emit({ type: "answer", objective, source, values: this.named(point) });
  }

  private firstDelta(): number {
    const { bound, working = [] } = this.root;
    const rates = Float64Array.from(working, (column) => Math.abs(this.screen.least[column])).filter(
      (rate) => rate > 0,
    );
    if (rates.length <= FIRST_CORE) return Infinity;
    return Math.max(rates.sort()[FIRST_CORE], 1e-9 * Math.abs(bound));
  }

  /**
   * Searches for a better solution below root bound + δ. With a node limit, it searches that core for any solution instead.
   * False if it stopped short.
   */
  private *round(delta: number, nodeLimit = Infinity): Steps<boolean> {
    const { run, screen, root } = this;
    const { arena } = screen.sample;
    const room = root.point && run.uses("reduced-cost-fixing") ? Math.min(delta, this.room) : Infinity;
    let core = yield* coreWithin(room, screen, root, run);
    if (core === undefined) return false;
    const ceiling =
      nodeLimit < Infinity || delta === Infinity ? Infinity : root.bound + Math.max(delta, this.tolerated);
    this.reserveScratch(core.program);
    const mark = arena.used;
    try {
      for (;;) {
        const shrink = new CoreRestart(core.program.model.columnCount);
        const finished = yield* this.search(withIndicators(this.simplify(core), run), {
          ceiling,
          room,
          nodeLimit,
          shrink,
        });
        if (!finished && nodeLimit === Infinity && !this.done) run.credit("restart", 1);
        if (shrink.found === undefined || this.done) return finished;
        core = tightened(core, shrink.found.lower, shrink.found.upper, shrink.found.cutoff, arena);
      }
    } finally {
      arena.rewind(mark);
    }
  }

  private *search(
    { program, guide, outside, expand }: Core,
    { ceiling, room, nodeLimit, shrink }: Limits,
  ): Steps<boolean> {
    const { run, screen, workers } = this;
    const cutoff = Math.min(ceiling, cutoffFor(this.objective, run.gap));
    const cutting = screen.problem.columnCount <= SMALL_PROBLEM || this.nodes >= LONG_SEARCH_NODES;
    const settings = { guide, cutting, unanswered: this.best === undefined };
    const mayRestart =
      run.uses("restart") && run.uses("reduced-cost-fixing") && program.model.columnCount > RESTART_COLUMNS;
    const onUpdate = () => {
      if (search.best && search.bestObjective < this.objective) {
        this.best = expand(search.best);
        this.objective = search.bestObjective;
        if (nodeLimit < Infinity || (mayRestart && this.room < RESTART_SHARE * room)) search.suspend();
      }
      this.bound = Math.max(this.bound, Math.min(search.bound, outside));
      run.report(this.objective, this.bound);
    };
    const kept = program.probability.length < screen.sample.scenarioCount ? program.scenarioNumber : undefined;
    if (run.tracer) traceRound(run.tracer, program.model, cutoff, outside, kept);
    const tasks = (core: CoreSearch) => [...coreTasks(core, run, settings, this.effort), shrink];
    const searcher = new CoreSearch(program, screen.sample.arena, run, { cutoff, nodeLimit, onUpdate }, tasks);
    const { search } = searcher;
    search.bestObjective = this.objective;
    try {
      if (!(yield* screen.pause())) return false;
      const job = (worker: number): SampledJob => ({ kind: "sampled", program, settings, arena: this.scratch[worker] });
      yield* workers && nodeLimit === Infinity ? workers.solve(search, job) : search.solve();
    } finally {
      searcher.release();
    }
    this.raiseBound(this.bound);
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

  private reserveScratch(program: SampledProgram): void {
    const needed = scratchFor(program);
    const [held] = this.scratch;
    if (!this.workers || (held && held.scratchEnd - held.scratchStart >= needed)) return;
    this.scratch = Array.from({ length: this.run.threads - 1 }, () => this.screen.sample.arena.share(4 * needed));
  }

  private named(point: Point): TracedValues {
    return [...point].map(([column, value]) => [this.screen.problem.columnName(column), value]);
  }

  private raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
    this.run.tracer?.emit({ type: "bound", bound: finiteOrNull(Math.min(this.bound, this.objective)) });
    this.run.report(this.objective, this.bound);
  }
}
