/** A trace cut into the steps that a reader takes in one at a time, each with how the solve stands after it. */
import type { TracedTableau, TracedValues, TraceEvent } from "../../base/trace.js";
import { type EventOf, Replay, type TreeNode } from "../trace/replay.js";

export interface Point {
  readonly values: TracedValues;
  /** The rows that it rests on. */
  readonly tight: readonly string[];
}

export interface Step {
  /** One event, a run of one kind, or a pivot after its flips. Never a tableau. Empty for a solve's ending. */
  readonly events: readonly TraceEvent[];
  /** Simplex work of heuristics and trial branchings, which the node's own relaxation does not keep. */
  readonly trial: boolean;
  /** The tableau that the step reads from. */
  readonly tableau: TracedTableau | undefined;
  /** The point last solved for on the way to this step, held variables included. */
  readonly point: Point;
  readonly node: TreeNode | undefined;
  /** Passes and rounds so far. */
  readonly passes: number;
  readonly rounds: number;
  readonly round: EventOf<"round"> | undefined;
  readonly bound: number;
  readonly objective: number;
  readonly answer: TracedValues;
}

interface Story {
  readonly steps: readonly Step[];
  readonly lastTableau: TracedTableau | undefined;
}

/** A relaxation that is solved again, and rises by less than this share, is no news. */
const SAME_BOUND = 1e-9;

type Kind = TraceEvent["type"];
const SIMPLEX_WORK: readonly Kind[] = ["tableau", "flip", "pivot", "proof", "row-enters", "row-leaves"];
const READ_A_TABLEAU: readonly Kind[] = ["relaxed", "root", "cut"];
const IN_RUNS: readonly Kind[] = ["row-enters", "row-leaves", "fix"];

export function storyOf(events: readonly TraceEvent[]): Story {
  const teller = new Teller();
  for (const event of events) teller.hear(event);
  return { steps: teller.steps, lastTableau: teller.heard };
}

/** Where the simplex stands at a step. A tableau leaves out the fixed variables, which are where they last were. */
export function pointAt({ point, tableau, events, trial }: Step): Point {
  if (tableau === undefined || trial || !SIMPLEX_WORK.includes(events[0]?.type)) return point;
  const values = new Map(point.values);
  for (const { name, row, value } of [...tableau.basic, ...tableau.nonbasic]) if (!row) values.set(name, value);
  return { values: [...values], tight: tightIn(tableau) };
}

/** Whether an event belongs to the same step as the one before it. */
function continues(previous: TraceEvent | undefined, event: TraceEvent): boolean {
  if (previous?.type === "flip") return SIMPLEX_WORK.includes(event.type);
  if (previous?.type === "reduction") return event.type === "reduction" && event.rule === previous.rule;
  return previous?.type === event.type && IN_RUNS.includes(event.type);
}

function tightIn({ nonbasic }: TracedTableau): string[] {
  return nonbasic.filter(({ row }) => row).map(({ name }) => name);
}

class Teller {
  readonly steps: Step[] = [];
  readonly replay = new Replay();
  private group: TraceEvent[] = [];
  private toldBound = -Infinity;
  private passes = 0;
  private rounds = 0;
  private point: Point = { values: [], tight: [] };
  private readonly pointOfNode = new Map<TreeNode | undefined, Point>();
  /** The tableau last heard, and the last that belongs to the node's own relaxation. */
  heard: TracedTableau | undefined = undefined;
  private tableau: TracedTableau | undefined = undefined;
  /** The node's relaxation while it stands solved. Simplex work from then on is a trial, until a cut reopens it. */
  private solved: EventOf<"relaxed"> | undefined = undefined;

  hear(event: TraceEvent): void {
    this.replay.apply(event);
    if (event.type === "side-search") return;
    const trial = this.solved !== undefined && SIMPLEX_WORK.includes(event.type);
    if (event.type === "tableau") {
      this.heard = event;
      return;
    }
    if (!this.note(event, trial)) return;
    const joins = trial ? this.steps.at(-1)?.trial : continues(this.group.at(-1), event);
    if (joins) this.steps.pop();
    else this.group = [];
    this.group.push(event);
    const { group, tableau, point, passes, rounds } = this;
    const { node, round, bound, objective, values: answer } = this.replay;
    const standing = { node, passes, rounds, round, bound, objective, answer };
    this.steps.push({ events: group, trial, tableau, point, ...standing });
  }

  /** Takes an event in, and says whether it is news. */
  private note(event: TraceEvent, trial: boolean): boolean {
    const { type } = event;
    // A linear program has no node, so its last tableau goes with its answer.
    const concludes =
      READ_A_TABLEAU.includes(type) ||
      (type === "answer" && this.rounds + this.passes === 0) ||
      (type === "close" && event.reason === "unbounded");
    if (!trial && (SIMPLEX_WORK.includes(type) || concludes)) {
      this.tableau = this.heard;
    }
    // A pivot spends its tableau, and the trace may not hold the next one.
    if (type === "pivot") this.heard = undefined;
    if (type === "pass") this.passes++;
    if (type === "round") this.rounds++;
    if (type === "pass" || type === "round" || type === "node" || type === "reduction" || type === "presolve") {
      const { node, round } = this.replay;
      this.heard = this.tableau = undefined;
      this.point = this.pointOfNode.get(node?.parent) ?? { values: round?.held ?? [], tight: [] };
    }
    if (type === "branch") this.pointOfNode.set(this.replay.node, this.point);
    if (type !== "relaxed" && type !== "fix" && type !== "answer" && !trial) this.solved = undefined;
    if (type === "root") {
      // The root tells its own bound.
      if (this.group.at(-1)?.type === "bound") this.steps.pop();
      this.toldBound = event.bound;
      this.point = { values: event.values, tight: this.tableau ? tightIn(this.tableau) : [] };
    } else if (type === "relaxed") {
      const again = this.solved !== undefined && event.bound - this.solved.bound <= SAME_BOUND * Math.abs(event.bound);
      this.solved = event;
      this.point = { values: [...(this.replay.round?.held ?? []), ...event.values], tight: event.tight };
      return !again;
    } else if (type === "bound") {
      const risen = event.bound !== null && event.bound > this.toldBound;
      this.toldBound = event.bound ?? this.toldBound;
      return risen;
    }
    return !trial || type === "pivot";
  }
}
