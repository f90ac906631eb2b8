/**
 * Solves a sampled problem in rounds. The root's prices show that an answer within δ of the root bound can move
 * each column only δ / |reduced cost| from where the root left it, which for a small δ fixes nearly all of them. A round
 * searches the few that remain, the core, for an answer below root bound + δ. If it finds one, that is the optimum. If
 * not, root bound + δ is proved, and the next round takes a larger δ.
 *
 * Invariant: `bound` is true of the whole problem, and `best` is one of its answers, between and during rounds.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { finiteOrNull } from "../base/trace.js";
import { objectiveValue } from "../lp/model.js";
import { cutoffFor, gapClosed, reportedBound } from "../mip/cutoff.js";
import { CoreSearch } from "./core.js";
import { Restriction } from "./restrict.js";
import { solveRoot } from "./root.js";
import type { Sample } from "./sample.js";
import { type SampledProblem, Screen } from "./screen.js";
import { coreTasks } from "./tasks.js";

export interface Outcome {
  /** The best answer, by column. */
  readonly values: Float64Array | undefined;
  /** Infinity without an answer. */
  readonly objective: number;
  /** Infinity proves that there is no answer. */
  readonly bound: number;
}

export interface Answer {
  readonly values: Float64Array;
  readonly objective: number;
}

const FIRST_CORE = Number(process.env.FC ?? 24);
const FIRST_NODES = Number(process.env.FN ?? 100);
/** δ grows so that each round takes about this many times the nodes of the one before. */
const NODE_GROWTH = Number(process.env.NG ?? 5);

export function* solveSampled(problem: SampledProblem, sample: Sample, run: Run, start?: Answer): Steps<Outcome> {
  const rounds = new Rounds(new Screen(problem, sample, run), run, start);
  yield* rounds.solve();
  const { best, objective } = rounds;
  return { values: best, objective, bound: reportedBound(objective, Math.min(rounds.bound, objective)) };
}

class Rounds {
  best: Float64Array | undefined;
  objective: number;
  bound = -Infinity;
  private rootBound = -Infinity;

  constructor(
    private readonly screen: Screen,
    private readonly run: Run,
    start: Answer | undefined,
  ) {
    this.best = start?.values;
    this.objective = start?.objective ?? Infinity;
  }

  private get done(): boolean {
    return (
      this.bound === Infinity ||
      this.run.clock.stopped !== undefined ||
      gapClosed(this.objective, this.bound, this.run.gap)
    );
  }

  *solve(): Steps<void> {
    const { run, screen } = this;
    const root = yield* solveRoot(screen, run);
    this.raiseBound(root.bound);
    if (process.env.DBG)
      console.error("root", root.bound, run.clock.seconds, run.statistics.pivots, screen.sample.drawnCount);
    if (root.values === undefined) {
      if (!this.done) yield* this.round(Infinity);
      return;
    }
    this.rootBound = root.bound;
    const { integer } = screen.program.model;
    const fractional = root.values.reduce(
      (count, value, j) => count + +(integer[j] && Math.abs(value - Math.round(value)) > 1e-6),
      0,
    );
    run.tracer?.emit({ type: "root", bound: root.bound, fractional });
    const scale = Math.max(Math.abs(root.bound), 1e-6);
    const rates = screen.least
      .filter((rate, j) => screen.exact[j] && rate !== 0)
      .map(Math.abs)
      .sort();
    const wide = rates.length > FIRST_CORE ? rates[FIRST_CORE] : Infinity;
    if (!this.done && FIRST_NODES > 0) yield* this.round(wide, FIRST_NODES);
    let delta = Math.max(2 * run.gap * scale, Math.min(wide / 4, 1e-3 * scale), 1e-9 * scale);
    let previous = { delta: 0, nodes: 0 };
    while (!this.done) {
      const needed = cutoffFor(this.objective, run.gap) - root.bound;
      const before = run.statistics.nodes;
      const last = needed <= delta * (previous.delta > 0 ? Math.sqrt(delta / previous.delta) : 1.4);
      yield* this.round(last ? Infinity : delta);
      if (last || cutoffFor(this.objective, run.gap) <= root.bound + delta) return;
      const nodes = run.statistics.nodes - before;
      const power = Math.log(nodes / previous.nodes) / Math.log(delta / previous.delta);
      const growth = nodes > 50 && power > 0 ? Math.min(2, NODE_GROWTH ** (1 / power)) : 2;
      previous = { delta, nodes };
      delta = Math.max(delta * growth, 1.01 * (this.bound - root.bound));
    }
  }

  /** Searches for a better answer below root bound + δ. With a node limit, the core is searched for any answer. */
  private *round(delta: number, nodeLimit = Infinity): Steps<void> {
    const { run, screen } = this;
    const { arena } = screen.sample;
    const wanted = cutoffFor(this.objective, run.gap);
    const ceiling = Math.min(wanted, delta < Infinity ? this.rootBound + delta : Infinity);
    const box = yield* this.narrow(ceiling - this.rootBound);
    if (box === undefined) return;
    const core = new Restriction(screen.program, box.lower, box.upper, arena);
    const cutoff = nodeLimit < Infinity ? wanted : ceiling;
    const update = () => {
      if (search.best && search.bestObjective < this.objective) {
        this.best = core.expand(search.best);
        this.objective = objectiveValue(screen.program.model, this.best);
      }
      this.bound = Math.max(this.bound, Math.min(search.bound, box.outside));
      run.report(this.objective, this.bound);
    };
    run.tracer?.emit({ type: "round", variables: core.origin.length, cutoff: finiteOrNull(cutoff) });
    const searcher = new CoreSearch(core.program, arena, run, { cutoff, nodeLimit, onUpdate: update }, coreTasks);
    const { search } = searcher;
    search.bestObjective = this.objective;
    const t0 = run.clock.seconds;
    try {
      yield* search.solve();
    } finally {
      searcher.release();
    }
    if (process.env.DBG)
      console.error(
        "round",
        (ceiling - this.rootBound).toFixed(4),
        "cols",
        core.origin.length,
        "fam",
        core.program.families.length,
        "nodes",
        search.nodes,
        "piv",
        search.lp.pivots,
        "rows",
        search.lp.rowCount,
        "obj",
        this.objective.toFixed(4),
        "bound",
        this.bound.toFixed(4),
        "ms",
        (1000 * t0).toFixed(0),
        (1000 * (run.clock.seconds - t0)).toFixed(0),
      );
    this.raiseBound(this.bound);
  }

  /** The bounds that hold for answers within `room` of the root bound, with their columns drawn, and a bound on the rest. */
  private *narrow(room: number): Steps<{ lower: Float64Array; upper: Float64Array; outside: number } | undefined> {
    const { screen, run } = this;
    const { model } = screen.program;
    const lower = model.lower.slice();
    const upper = model.upper.slice();
    let leastLoss = Infinity;
    if (room < Infinity && run.uses("reduced-cost-fixing")) {
      if ((yield* screen.sharpen(room)) === undefined) return undefined;
      const { least, exact } = screen;
      for (let column = 0; column < model.columnCount; column++) {
        const rate = Math.abs(least[column]);
        const firstBarred = Math.max(1, Math.ceil(room / rate));
        if (!model.integer[column] || !(firstBarred <= upper[column] - lower[column])) continue;
        if (least[column] > 0) upper[column] = lower[column] + firstBarred - 1;
        else if (exact[column]) lower[column] = upper[column] - firstBarred + 1;
        leastLoss = Math.min(leastLoss, rate * firstBarred);
      }
    }
    const needed: number[] = [];
    for (let column = 0; column < model.columnCount; column++) if (upper[column] > 0) needed.push(column);
    if (!(yield* screen.draw(needed))) return undefined;
    return { lower, upper, outside: leastLoss < Infinity ? this.rootBound + leastLoss : Infinity };
  }

  private raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
    this.run.tracer?.emit({ type: "bound", bound: finiteOrNull(Math.min(this.bound, this.objective)) });
    this.run.report(this.objective, this.bound);
  }
}
