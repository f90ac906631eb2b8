/**
 * Rebuilds a search from its events alone: the tree, the best answer, and what is proved at each moment.
 *
 * Invariant: every answer lies in the present node, below a node whose children still wait, outside the round, or in a
 * region given up for reaching the cutoff. The least of their bounds is therefore a bound on the whole problem.
 */

import { InputError } from "../../base/errors.js";
import { type CloseReason, finiteOrNull, type TracedValues, type TraceEvent } from "../../base/trace.js";
import { wrong } from "../../base/values.js";
import type { Trace } from "./format.js";

export type EventOf<Type extends TraceEvent["type"]> = Extract<TraceEvent, { type: Type }>;

export interface TreeNode {
  readonly opening: EventOf<"node">;
  readonly parent: TreeNode | undefined;
  readonly children: TreeNode[];
  /** Infinity if it holds no point. */
  bound: number;
  outcome: "open" | "branched" | CloseReason;
}

export class Replay {
  readonly nodes = new Map<number, TreeNode>();
  /** Nodes of side searches, which are in no tree. */
  sideNodes = 0;
  objective = Infinity;
  values: TracedValues = [];
  round: EventOf<"round"> | undefined = undefined;
  /** The node that the latest events speak of, until its round ends. */
  node: TreeNode | undefined = undefined;
  private proved = -Infinity;
  /** The least bound of whatever this round has left out or given up. */
  private discarded = Infinity;
  private readonly waiting = new Set<TreeNode>();

  /** No answer is better. */
  get bound(): number {
    if (this.node === undefined) return this.proved;
    let least = Math.min(this.objective, this.discarded, this.node.outcome === "open" ? this.node.bound : Infinity);
    for (const { bound } of this.waiting) least = Math.min(least, bound);
    return Math.max(this.proved, least);
  }

  apply(event: TraceEvent): void {
    switch (event.type) {
      case "round":
        this.round = event;
        this.node = undefined;
        break;
      case "bound":
        this.proved = event.bound ?? -Infinity;
        this.node = undefined;
        break;
      case "side-search":
        this.sideNodes += event.nodes;
        break;
      case "answer":
        this.objective = event.objective;
        this.values = event.values;
        break;
      case "node":
        this.open(event);
        break;
      case "relaxed":
        this.present(event.node).bound = event.bound;
        break;
      case "branch":
        this.waiting.add(this.end(event.node, "branched"));
        break;
      case "close": {
        const node = this.end(event.node, event.reason);
        node.bound =
          event.bound ?? (event.reason === "numerical" || event.reason === "unbounded" ? -Infinity : Infinity);
        this.discarded = Math.min(this.discarded, node.bound, event.cutoff ?? Infinity);
        break;
      }
      case "prune":
        this.waiting.delete(this.branched(event.parent));
        this.discarded = Math.min(this.discarded, event.cutoff);
    }
  }

  private open(opening: EventOf<"node">): void {
    if (this.nodes.has(opening.node)) throw new InputError(`node ${opening.node} opens twice`);
    const parent = opening.parent === null ? undefined : this.branched(opening.parent);
    const bound = parent?.bound ?? -Infinity;
    this.node = { opening, parent, children: [], bound, outcome: "open" };
    this.nodes.set(opening.node, this.node);
    if (parent === undefined) {
      this.waiting.clear();
      this.discarded = Math.min(this.round?.cutoff ?? Infinity, this.round?.outside ?? Infinity);
    } else if (parent.children.push(this.node) === 2) this.waiting.delete(parent);
  }

  private present(number: number): TreeNode {
    const node = this.nodes.get(number);
    if (node?.outcome !== "open") throw new InputError(`node ${number} is not open`);
    this.node = node;
    return node;
  }

  private branched(number: number): TreeNode {
    const node = this.nodes.get(number);
    if (node?.outcome !== "branched") throw new InputError(`node ${number} has not branched`);
    return node;
  }

  private end(number: number, outcome: TreeNode["outcome"]): TreeNode {
    return Object.assign(this.present(number), { outcome });
  }
}

/** Where a trace's events end up, in the user's own signs. */
interface Replayed {
  readonly nodes: number;
  readonly objective: number | null;
  readonly bound: number | null;
  /** The best answer's variables other than 0. A site's units go by its id. */
  readonly values: Readonly<Record<string, number>>;
}

/** Works a solve's outcome out from its events. The summary is not consulted. */
export function replayTrace(trace: Pick<Trace, "events"> & Partial<Trace>): Replayed {
  if (!trace?.events?.[Symbol.iterator]) throw wrong(trace, "what readTrace gives, or { events }", { field: "trace" });
  const { header, events } = trace;
  const replay = new Replay();
  for (const event of events) replay.apply(event);
  const signed = (value: number) => finiteOrNull(header?.maximize ? 0 - value : value);
  return {
    nodes: replay.nodes.size + replay.sideNodes,
    objective: signed(replay.objective),
    bound: signed(replay.bound),
    values: Object.fromEntries(replay.values),
  };
}
