/** Long work as the command runs it: with progress on standard error, and stopped cleanly by Ctrl-C. */
import { fstatSync } from "node:fs";
import type { EngineOptions, Progress } from "../../base/run.js";
import { finishAsync, type Steps } from "../../base/steps.js";
import { EXIT, note, onInterrupt } from "./terminal.js";

/** Shorter work shows no progress. */
const QUIET_MILLISECONDS = 1000;
/** A terminal's line is redrawn often. A log gets a new line, so it gets few. */
const TERMINAL_MILLISECONDS = 250;
const LOG_MILLISECONDS = 2000;
/** npm passes a terminal's Ctrl-C on, so one press can arrive twice. */
const ECHO_MILLISECONDS = 500;
const ADVICE_MILLISECONDS = 10_000;
const CLEAR_LINE = "\r\x1b[K";

/** Pass each solve's options through `over`, and its steps to `run`. */
export class Watch {
  readonly signal = { aborted: false };
  /** Shown before the figures, such as "point 3 of 10". */
  label = "";
  /** Called once, if the work lasts long enough to show progress. */
  onLongWork: (() => void) | undefined;
  /** Said once, if there is an answer and the work goes on for long. */
  advice: string | undefined;
  private progress: Progress | undefined;
  private nextAt = performance.now() + QUIET_MILLISECONDS;
  private abortedAt = 0;
  private lineShown = false;

  constructor(private readonly quiet = false) {}

  readonly onProgress = (progress: Progress): void => {
    this.progress = progress;
  };

  /** The options, with this watch to follow and stop the solve. */
  over<Options extends EngineOptions>(options: Options): Options {
    return { ...options, signal: this.signal, onProgress: this.onProgress };
  }

  async run<Result>(steps: Steps<Result>): Promise<Result> {
    const stopListening = onInterrupt(() => this.interrupt());
    try {
      return await finishAsync(this.showing(steps));
    } finally {
      stopListening();
      this.progress = undefined;
      this.clear();
    }
  }

  /** Removes the progress line, so that something else can be printed. */
  clear(): void {
    if (this.lineShown) note(CLEAR_LINE);
    this.lineShown = false;
  }

  private *showing<Result>(steps: Steps<Result>): Steps<Result> {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (!this.quiet && performance.now() >= this.nextAt) this.show();
      yield;
    }
  }

  private show(): void {
    this.onLongWork?.();
    this.onLongWork = undefined;
    if (this.advice && this.progress?.objective && performance.now() > ADVICE_MILLISECONDS) {
      this.clear();
      note(`${this.advice}\n`);
      this.advice = undefined;
    }
    const { objective = null, bound = null, gap = null, nodes = 0 } = this.progress ?? {};
    const figures = [
      `${(performance.now() / 1000).toFixed(1)} s`,
      this.label,
      this.progress && (objective === null ? "no answer yet" : `best ${Number(objective.toPrecision(7))}`),
      bound !== null && `bound ${Number(bound.toPrecision(7))}`,
      gap !== null && `gap ${(100 * gap).toFixed(3)}%`,
      nodes > 0 && `${nodes} nodes`,
    ];
    const line = figures.filter(Boolean).join("  ") + (this.progress || this.label ? "" : "  working");
    this.lineShown = fstatSync(2).isCharacterDevice() && process.env.TERM !== "dumb";
    // A line that wraps could not be redrawn.
    note(this.lineShown ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`);
    this.nextAt = performance.now() + (this.lineShown ? TERMINAL_MILLISECONDS : LOG_MILLISECONDS);
  }

  /** The first Ctrl-C asks for the best answer so far, and a second ends the process. */
  private interrupt(): void {
    if (!this.signal.aborted) this.abortedAt = performance.now();
    else if (performance.now() > this.abortedAt + ECHO_MILLISECONDS) process.exit(EXIT.interrupted);
    this.signal.aborted = true;
  }
}
