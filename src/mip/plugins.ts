/** The interfaces through which techniques join the one search. The search imports no technique. */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import type { Technique } from "../base/techniques.js";
import type { LinearModel, Row } from "../lp/model.js";
import type { LpStatus, Relaxation } from "../lp/relaxation.js";
import type { Pseudocosts } from "./branching/pseudocosts.js";
import type { Domain } from "./propagation/domain.js";

/** What a technique sees of the search, at the present node. */
export interface SearchContext {
  readonly run: Run;
  readonly model: LinearModel;
  readonly lp: Relaxation;
  readonly domain: Domain;
  readonly pseudocosts: Pseudocosts;
  /** Branchings above the present node. Bounds tightened at depth 0 hold for the whole search. */
  readonly depth: number;
  /** Whether a task is at work, so that the present bounds may be those of its trials and not the node's own. */
  readonly inTask: boolean;
  /** The bounds at depth 0, as of the latest task or branching there. A cut must hold within these. */
  readonly rootLower: Float64Array;
  readonly rootUpper: Float64Array;
  /** Nodes that this search has opened. */
  readonly nodes: number;
  /** A node whose bound reaches this is closed. */
  readonly cutoff: number;
  /** No solution is better. */
  readonly bound: number;
  /** The incumbent that this search has found or been given, and its value (Infinity if none). */
  readonly best: Float64Array | undefined;
  readonly bestObjective: number;
  /** After `optimal`: the integer columns whose values are fractional are the first `fractionalCount` entries. */
  readonly fractional: Int32Array;
  readonly fractionalCount: number;

  /** Runs the propagators over the bounds changed since they last ran. False if no wanted solution is left. */
  propagate(): boolean;
  /** Solves the relaxation up to the cutoff, with lazy rows if its point is integral, and lists the fractional columns. */
  relax(pivotLimit: number): LpStatus;
  /** Rounds a copy's integer columns, checks it against every row and keeps it if it is the best. True if kept. */
  offer(values: Float64Array, source: Technique | "relaxation" | "start"): boolean;
  /** Records that a region was discarded for having this bound, which the final bound must not exceed. */
  discard(bound: number): void;
  /** Makes `solve` return after this step, unfinished and with a true bound, as a restart needs. */
  suspend(): void;
}

/** Rows too many to list, which join the relaxation only when violated. */
export interface LazyRows {
  /** Adds rows that the relaxation's point violates, and returns how many. */
  separate(search: SearchContext): number;
  /** Given integral values of the integer columns, sets every other column to its best value. False if a lazy row breaks. */
  complete(values: Float64Array): boolean;
  /** Set if `complete` only judges the values as they are, so that its refusal says nothing of other continuous values. */
  readonly judgesOnly?: boolean;
  /** Whether to call `separate` at this node although its point is fractional. */
  wanted(search: SearchContext): boolean;
}

/** Tightens bounds by reasoning about rows. */
export interface Propagator {
  /** False if the node holds no solution below the cutoff. Reasoning from the cutoff must be recorded with `discard`. */
  propagate(search: SearchContext): boolean;
}

/** Finds inequalities that the relaxation's point violates and every solution within the root's bounds satisfies. */
export interface Separator {
  readonly name: Technique;
  separate(search: SearchContext, cuts: CutSink): void;
}

export interface CutSink {
  /** How many of the cuts offered so far were fit to keep. */
  readonly kept?: number;
  /** Offers a cut. Copies it, so the buffer can be reused. `cover` lists the columns of the cover behind it, for traces. */
  offer(cut: Row, cover?: ArrayLike<number>): void;
}

/** Work done at a node whose relaxation is optimal and fractional: a heuristic, or rounds of cuts. */
export interface NodeTask {
  /** Asked at every such node, so it must be cheap, and decide by counts of work, never by time. */
  due(search: SearchContext): boolean;
  /** Must close every checkpoint that it opens. The search solves the node again afterwards. */
  run(search: SearchContext): Steps<void>;
}

export interface Brancher {
  /** One of the fractional columns. */
  choose(search: SearchContext): number;
  /** The name of the user's plug-in that made the last choice, if one did, for traces. */
  readonly source?: string;
  /** An unfixed integer column to split when the point is integral and yet settles nothing, or −1 if all are fixed. */
  chooseIntegral?(search: SearchContext): number;
  /** Whether to explore the upper child first. By default the nearer one goes first. */
  upFirst?(search: SearchContext, column: number, value: number): boolean;
}

export interface Strategy {
  readonly lazy?: LazyRows;
  readonly propagators: readonly Propagator[];
  /** Told whenever a relaxation proves that its bounds hold nothing wanted, while its duals still say why. */
  readonly onRefuted?: (search: SearchContext, status: "infeasible" | "cutoff") => void;
  /** Tried in order. */
  readonly tasks: readonly NodeTask[];
  /** Asked after every step of the search, even one that leaves a long relaxation unsolved. It must not touch the node. */
  readonly background?: NodeTask | undefined;
  readonly brancher: Brancher;
  /**
   * A child is explored at once while its bound lies within this share of the way from the best open bound to the
   * cutoff; otherwise it is queued for best-bound order. Infinity is pure depth-first search.
   */
  readonly plunge: number;
  /** Every solution's value is the offset plus a multiple of this. By default it is read off the integer columns' costs. */
  readonly objectiveStep?: number;
  /**
   * Asked where the relaxation settles nothing: it failed, or its point is integral but no solution as good. May offer
   * solutions, and returns a bound on the node found by other means: −Infinity for none, Infinity if the node is empty.
   */
  readonly secondOpinion?: (search: SearchContext) => Steps<number>;
}

/**
 * Adds a user's techniques to a strategy. They speak of the model's own columns, and may know rows that it does not list.
 * So an extended solve keeps the columns, stays on one thread, and never argues that a solution has an equal or better
 * one elsewhere, as presolve and symmetry do: a row that is not listed could forbid that other one.
 */
export type Extension = (strategy: Strategy) => Strategy;
