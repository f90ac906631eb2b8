/** The one list of the techniques that serve a general model, and of how much each search of a solve spends on them. */
import { alea } from "../base/random.js";
import type { Run } from "../base/run.js";
import type { LinearModel } from "../lp/model.js";
import { ReliabilityBranching } from "./branching/reliability.js";
import { CliqueCuts } from "./cuts/clique.js";
import { Combination } from "./cuts/combination.js";
import { Dicuts } from "./cuts/dicut.js";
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
import { NeighbourhoodSearch } from "./heuristics/neighbourhood.js";
import { Rounding } from "./heuristics/rounding.js";
import type { NodeTask, Strategy } from "./plugins.js";
import { Propagation, toFixpoint } from "./propagation/propagation.js";
import { completeNode } from "./search/completion.js";
import { fractionalObjectiveStep } from "./search/objective-step.js";
import { OrbitalFixing } from "./symmetry/orbital-fixing.js";

/** Which of a solve's searches a strategy serves. */
export type Role =
  /** The first try: branch and bound with next to nothing, which ends an easy model before cuts could pay. */
  | "plain"
  | "main"
  /** After a restart of the main search, whose cuts are now rows. */
  | "restarted"
  /** A heuristic's short search with most integer columns fixed. */
  | "sub-mip"
  /** After numerical trouble. It trusts nothing but the simplex. */
  | "careful";

interface StrategyOptions {
  readonly role?: Role;
  /** A good solution from before a restart, in these columns. */
  readonly guide?: Float64Array;
  /** Decides whether to suspend the search. It is asked before strong branching and after. */
  readonly watch?: NodeTask;
  /** Set if solutions must also meet rows that the model does not list. */
  readonly hiddenRows?: boolean;
  readonly audit?: CutAudit;
}

interface Effort {
  /** The most rounds of cuts, and the dives, at the root. */
  readonly cutRounds: number;
  readonly rootDives: number;
  /** Strong branching samples a column until it has this many pseudocosts each way. */
  readonly reliability: number;
}

/** The main search needs few dives, since the plain one was a dive. A restart has most of its cuts and an incumbent. */
const EFFORT: Record<Role, Effort> = {
  plain: { cutRounds: 0, rootDives: 0, reliability: 0 },
  main: { cutRounds: 60, rootDives: 1, reliability: 2 },
  restarted: { cutRounds: 10, rootDives: 0, reliability: 2 },
  "sub-mip": { cutRounds: 3, rootDives: 1, reliability: 1 },
  careful: { cutRounds: 0, rootDives: 2, reliability: 2 },
};

/** The fewest nodes between rounds of cuts in the tree. */
const TREE_INTERVAL = 10;
/** The limits on entries below usually bind first. */
const CUTS_PER_ROUND = 200;
/** A long cut slows every later pivot. One may have this many entries, and this share of the columns more. */
const LONGEST_CUT = 30;
const LONGEST_CUT_SHARE = 0.1;
/** Likewise, a round may add this many entries, and this share of the model's more. */
const ROUND_ENTRIES = 200;
const ROUND_ENTRY_SHARE = 0.25;
/** See `Strategy.plunge`. A dive reuses its basis, but one that strays far explores what a better solution would prune. */
const PLUNGE = 0.25;

/** Serves one search. */
export function generalStrategy(model: LinearModel, run: Run, options: StrategyOptions = {}): Strategy {
  const { role = "main", guide, watch, audit, hiddenRows } = options;
  const { cutRounds, rootDives, reliability } = EFFORT[role];
  const isMain = role === "main" || role === "restarted";
  const random = alea("search");
  const learns = role !== "plain" && run.uses("conflict");
  const propagation = role !== "careful" && run.uses("propagation") ? new Propagation(model, learns) : undefined;
  const symmetry = isMain && !hiddenRows && run.uses("symmetry") ? new OrbitalFixing(model) : undefined;
  const brancher = new ReliabilityBranching(model, reliability, propagation?.learning?.analysis.activity);
  const tasks = [
    new Rounding(model),
    cutRounds > 0 && cutting(model, cutRounds, isMain, random, audit),
    role !== "plain" && new Diving(model, { rootDives }),
    role !== "plain" && new FeasibilityJump(random),
    isMain && new NeighbourhoodSearch(model, subMipStrategy, random, guide),
    watch,
    symmetry,
    reliability > 0 && run.uses("strong-branching") && brancher,
    reliability > 0 && watch,
  ].filter((task) => !!task);
  return {
    propagators:
      propagation && symmetry ? [toFixpoint(propagation, symmetry)] : [propagation, symmetry].filter((one) => !!one),
    onRefuted: propagation?.learn.bind(propagation),
    tasks,
    brancher,
    plunge: PLUNGE,
    objectiveStep: fractionalObjectiveStep(model),
    secondOpinion: completeNode,
  };
}

function subMipStrategy(model: LinearModel, run: Run, watch: NodeTask): Strategy {
  return generalStrategy(model, run, { role: "sub-mip", watch });
}

function cutting(
  model: LinearModel,
  rootRounds: number,
  isMain: boolean,
  random: () => number,
  audit?: CutAudit,
): NodeTask {
  const implications = new Implications(model);
  const combination = new Combination(model, new Snapshot(model, implications));
  const separators = [
    new ImpliedBoundCuts(implications),
    new Dicuts(model, implications),
    new CliqueCuts(implications, model.columnCount),
    new ModelCovers(combination),
  ];
  return new CutRounds(separators, {
    reserves: isMain ? [new PathCuts(combination, random), new GomoryCuts(combination)] : [],
    rootRounds,
    treeInterval: isMain ? TREE_INTERVAL : Infinity,
    cutsPerRound: CUTS_PER_ROUND,
    longest: LONGEST_CUT + LONGEST_CUT_SHARE * model.columnCount,
    entriesPerRound: ROUND_ENTRIES + ROUND_ENTRY_SHARE * model.rowStart[model.rowCount],
    audit,
  });
}
