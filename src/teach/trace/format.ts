/**
 * A trace as JSON Lines: a header, the engine's events in order, and a summary. It holds no times,
 * so a solve that ends by itself always writes the same bytes.
 */
import type { Statistics, Status } from "../../base/run.js";
import type { TraceDetail, TraceEvent } from "../../base/trace.js";
import { type PivotListener, PivotTracer } from "../../lp/dense/pivot-trace.js";

export const TRACE_FORMAT = "dtrap-trace";
/** Version 2 only adds kinds of event and a reason to close, so one reader serves both. */
export const TRACE_VERSION = 2;

export interface TraceHeader {
  readonly format: typeof TRACE_FORMAT;
  readonly version: 1 | 2;
  readonly detail: TraceDetail;
  /** The problem's or the model's own name. */
  readonly name: string;
  readonly synthetic: boolean;
  /** If set, objectives and bounds in the events have their signs turned. Those in the summary do not. */
  readonly maximize: boolean;
}

/** The result's own figures. A file without them has been cut off. */
export interface TraceSummary {
  readonly type: "summary";
  readonly status: Status;
  readonly objective: number | null;
  readonly bound: number | null;
  readonly nodes: number;
  readonly events: number;
}

export interface Trace {
  readonly header: TraceHeader;
  readonly events: readonly TraceEvent[];
  readonly summary: TraceSummary;
}

/** What the results of problems and of general models have in common. */
interface Ending extends Pick<TraceSummary, "status" | "objective" | "bound"> {
  readonly statistics: Statistics;
}

export type TraceSubject = Partial<Pick<TraceHeader, "name" | "synthetic" | "maximize">>;

/** Where a trace goes. `commit` is called once the text is whole. */
interface TraceSink {
  write(text: string): void;
  commit(): void;
}

const CHUNK_LENGTH = 1 << 16;

/** Writes as the solve goes, so that a long trace is never held. A sink that fails does not stop the solve. */
export class TraceWriter implements PivotListener {
  readonly pivotTracer = PivotTracer;
  private events = 0;
  private chunk: string;
  private failure: unknown = undefined;

  constructor(
    private readonly sink: TraceSink,
    readonly detail: TraceDetail,
    { name = "", synthetic = false, maximize = false }: TraceSubject,
  ) {
    this.chunk = lineOf({ format: TRACE_FORMAT, version: TRACE_VERSION, detail, name, synthetic, maximize });
  }

  emit(event: TraceEvent): void {
    if (this.failure !== undefined) return;
    this.events++;
    this.chunk += lineOf(event);
    if (this.chunk.length < CHUNK_LENGTH) return;
    try {
      this.sink.write(this.chunk);
    } catch (error) {
      this.failure = error;
    }
    this.chunk = "";
  }

  /** Ends the trace with its summary, or throws what the sink threw. */
  close({ status, objective, bound, statistics: { nodes } }: Ending): void {
    if (this.failure !== undefined) throw this.failure;
    this.sink.write(this.chunk + lineOf({ type: "summary", status, objective, bound, nodes, events: this.events }));
    this.sink.commit();
  }
}

function lineOf(record: TraceHeader | TraceEvent | TraceSummary): string {
  return `${JSON.stringify(record)}\n`;
}
