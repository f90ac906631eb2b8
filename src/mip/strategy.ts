/** The one list of the techniques that serve a general model. */
import { alea } from "../base/random.js";
import { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { createRelaxation } from "../lp/create.js";
import type { LinearModel } from "../lp/model.js";
import { ReliabilityBranching } from "./branching/reliability.js";
import { CliqueCuts } from "./cuts/clique.js";
import { Combination } from "./cuts/combination.js";
import { GomoryCuts } from "./cuts/gomory.js";
import { Implications } from "./cuts/implications.js";
import { ImpliedBoundCuts } from "./cuts/implied-bound.js";
import { ModelCovers } from "./cuts/model-covers.js";
import { PathCuts } from "./cuts/paths.js";
import type { CutAudit } from "./cuts/pool.js";
import { CutRounds } from "./cuts/rounds.js";
import { Snapshot } from "./cuts/snapshot.js";
import { Diving } from "./heuristics/diving.js";
import { FeasibilityJump } from "./heuristics/jump.js";
import { Neighbourhood, type PartResult } from "./heuristics/neighbourhood.js";
import { Rounding } from "./heuristics/rounding.js";
import type { NodeTask, SearchContext, Strategy } from "./plugins.js";
import { isIntegral } from "./presolve/integrality.js";
import { presolve } from "./presolve/presolve.js";
import { Propagation } from "./propagation/propagation.js";
import { completeNode } from "./search/completion.js";
import { objectiveStep } from "./search/cutoff.js";
import { Search } from "./search/search.js";

interface StrategyOptions {
  /** `part` is a heuristic's short search. `careful` trusts nothing but the simplex. */
  readonly role?: "main" | "part" | "careful";
  /** A good solution from before a restart, in these columns. */
  readonly guide?: Float64Array;
  /** Decides whether to suspend the search. It is asked before strong branching and after. */
  readonly watch?: NodeTask;
  readonly audit?: CutAudit;
}

const RELIABILITY = 4;
const PART_RELIABILITY = 1;
const ROOT_ROUNDS = 60;
const RESTART_ROUNDS = 10;
const ENTRY_SHARE = 0.5;
const LONGEST_BASE = 100;
const ROOT_DIVES = 2;
const PART_ROUNDS = 5;
const TREE_INTERVAL = 20;
const CUTS_PER_ROUND = 200;
const LONGEST_SHARE = 0.15;
const PLUNGE = 0.25;
const PART_NODES = 300;
/** Presolving a part costs about a pivot for this many entries. */
const ENTRIES_PER_PIVOT = 20;
/** Costs that are multiples of the inverse of one of these have a step. */
const COST_SCALES = [1, 100, 630_000];
const LARGEST_SCALED_COST = 1e9;

/** Serves one search. */
export function generalStrategy(model: LinearModel, run: Run, options: StrategyOptions = {}): Strategy {
  const { role = "main", guide, watch, audit } = options;
  const random = alea("search");
  const tasks: NodeTask[] = [new Rounding(model)];
  if (role !== "careful") {
    const implications = new Implications(model);
    const combination = new Combination(model, new Snapshot(model, implications));
    const separators = [
      new ImpliedBoundCuts(implications),
      new CliqueCuts(implications, model.columnCount),
      new ModelCovers(combination),
      new PathCuts(combination, random),
      new GomoryCuts(combination),
    ];
    const settings =
      role === "main"
        ? { rootRounds: guide ? RESTART_ROUNDS : ROOT_ROUNDS, treeInterval: TREE_INTERVAL }
        : { rootRounds: PART_ROUNDS, treeInterval: Infinity };
    const longest = LONGEST_BASE + LONGEST_SHARE * model.columnCount;
    tasks.push(
      new CutRounds(separators, {
        ...settings,
        cutsPerRound: CUTS_PER_ROUND,
        longest,
        entriesPerRound: ENTRY_SHARE * model.rowStart[model.rowCount] + 200,
        audit,
      }),
    );
  }
  tasks.push(new Diving(model, { rootDives: role === "part" || guide ? 1 : ROOT_DIVES }), new FeasibilityJump(random));
  if (role === "main") tasks.push(new Neighbourhood(solvePart, random, guide));
  if (watch) tasks.push(watch);
  const brancher = new ReliabilityBranching(model, role === "part" ? PART_RELIABILITY : RELIABILITY);
  if (run.uses("strong-branching")) tasks.push(brancher);
  if (watch) tasks.push(watch);
  return {
    propagators: role !== "careful" && run.uses("propagation") ? [new Propagation(model)] : [],
    tasks,
    brancher,
    plunge: PLUNGE,
    objectiveStep: fractionalStep(model),
    secondOpinion: completeNode,
  };
}

/** As `objectiveStep`, for costs such as 0.25 too. */
function fractionalStep(model: LinearModel): number {
  for (const scale of COST_SCALES) {
    const fits = (cost: number) => isIntegral(cost * scale) && Math.abs(cost * scale) <= LARGEST_SCALED_COST;
    if (!model.cost.every(fits)) continue;
    return objectiveStep({ ...model, cost: model.cost.map((cost) => Math.round(cost * scale)) }) / scale;
  }
  return 0;
}

function* solvePart(part: LinearModel, outer: SearchContext, pivotLimit: number): Steps<PartResult> {
  // A run of its own keeps the part's cuts and solutions out of the statistics and the trace.
  const run = new Run(outer.run.options, outer.run.clock);
  const presolved = yield* presolve(part, run);
  const work = part.rowStart[part.rowCount] / ENTRIES_PER_PIVOT;
  if (presolved === undefined) return { values: undefined, finished: true, work };
  const { model, origin, restore } = presolved;
  if (model.columnCount === 0) return { values: restore(model.cost).values, finished: true, work };
  const lp = createRelaxation(model, run);
  try {
    const watch: NodeTask = {
      due(search) {
        if (lp.pivots > pivotLimit) search.suspend();
        return false;
      },
      *run() {},
    };
    const search = new Search(model, lp, generalStrategy(model, run, { role: "part", watch }), run, {
      nested: true,
      nodeLimit: PART_NODES,
      cutoff: outer.cutoff,
      pseudocosts: outer.pseudocosts.select(origin),
    });
    yield* search.solve();
    outer.run.statistics.pivots += lp.pivots;
    return { values: search.best && restore(search.best).values, finished: search.finished, work: work + lp.pivots };
  } finally {
    lp.release();
  }
}
