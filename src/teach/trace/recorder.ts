/** Keeps a solve's events in bounded memory: all of a small solve, and of a large one its start and its milestones. */
import type { CloseReason, TraceDetail, TraceEvent } from "../../base/trace.js";
import { type PivotListener, PivotTracer } from "../../lp/dense/pivot-trace.js";

/** Events that tell how the whole solve stands. There are few of them, however long it runs. */
const MILESTONES: readonly TraceEvent["type"][] = ["presolve", "pass", "root", "round", "bound", "answer"];
/** The root and the search may each keep this many events, and this many numbers in tableaux. */
const MOST_EVENTS = 12_000;
const MOST_CELLS = 1_000_000;

export function isMilestone({ type }: TraceEvent): boolean {
  return MILESTONES.includes(type);
}

export class Recorder implements PivotListener {
  readonly pivotTracer = PivotTracer;
  readonly events: TraceEvent[] = [];
  /** The nodes that were heard of, over the whole solve. */
  opened = 0;
  /** Why nodes closed, over the whole solve. */
  readonly closed: Record<CloseReason, number> = { infeasible: 0, bound: 0, integer: 0, unbounded: 0, numerical: 0 };
  /** Whether anything was left out. */
  capped = false;
  detail: TraceDetail;
  private eventsLeft = MOST_EVENTS;
  private cellsLeft = MOST_CELLS;

  constructor(private readonly wanted: TraceDetail) {
    this.detail = wanted;
  }

  emit(event: TraceEvent): void {
    if (event.type === "node") this.opened++;
    if (event.type === "close") this.closed[event.reason]++;
    if (event.type === "tableau") this.cellsLeft -= event.nonbasic.length * (event.basic.length + 8);
    if (event.type === "root") [this.eventsLeft, this.cellsLeft, this.detail] = [MOST_EVENTS, MOST_CELLS, this.wanted];
    if (isMilestone(event) || this.eventsLeft-- > 0) this.events.push(event);
    else this.capped = true;
    // The engine looks at the detail before it builds a tableau, so lowering it saves the work too.
    if (this.eventsLeft <= 0) this.detail = "search";
    else if (this.cellsLeft <= 0) this.detail = "pivots";
  }
}
