/** What the threads of one search say to each other. */
import type { EngineOptions } from "../../base/run.js";
import type { Subtree } from "../search/queue.js";

/** One end of a line to another thread. It needs no event loop, so a blocking solve can use it. */
export interface Link<Out, In> {
  post(message: Out): void;
  /** The next message, if one has come. */
  receive(): In | undefined;
  /** Sleeps until any message comes to this thread, or the time is up. */
  wait(milliseconds: number): void;
  /** Stops the other thread. */
  close(): void;
}

export type Order =
  /** Set up a search, in place of any earlier one. `job` is whatever the model's layer needs for that. */
  | {
      readonly type: "job";
      readonly id: number;
      readonly worker: number;
      readonly job: unknown;
      readonly options: EngineOptions;
      readonly cutoff: number;
    }
  | { readonly type: "explore"; readonly subtrees: readonly Subtree[] }
  /** A solution of this value is known. */
  | { readonly type: "beat"; readonly objective: number }
  /** Give back part of what is left. */
  | { readonly type: "split" }
  | { readonly type: "rest" };

/** A worker's news. It also shows that the worker is alive. */
export interface Report {
  readonly id: number;
  /** Whether it has nothing left to explore. */
  readonly idle: boolean;
  /** On all that it was given in this job and has not given back. */
  readonly bound: number;
  /** Since its last report. */
  readonly nodes: number;
  readonly pivots: number;
  readonly solution?: Float64Array | undefined;
  /** What a heuristic has found outside the search, in a form that only the layer above knows. */
  readonly finding?: unknown;
  readonly givenBack: readonly Subtree[];
}

/** A worker's last word: the error that has ended it. */
export interface Failure {
  readonly error: string;
}

/** While threads work together, each looks at its messages this often. */
export const POLL_MILLISECONDS = 1;
