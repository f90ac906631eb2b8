/**
 * Long work is a generator that pauses now and then, so that one body of code serves the blocking
 * call, the asynchronous call and stepping through a trace. A long loop does this:
 *
 *     if (clock.due()) { yield; if (clock.stopped) break; }
 *
 * Invariant: the clock decides only when to pause or stop, never what to do next. A solve that
 * ends by itself is therefore exactly repeatable.
 */

/** Work that can pause, and ends with a `T`. */
export type Steps<T> = Generator<void, T, void>;

/** Why a solve ended before its proof did. */
export type StopReason = "time" | "nodes" | "memory" | "abort" | "noise";

/** For the reason why a solve has no answer. */
export const STOP_CAUSES: Readonly<Record<StopReason, string>> = {
  time: "the time limit came",
  nodes: "the node limit came",
  memory: "the memory limit came",
  abort: "the solve was stopped",
  noise: "the gap fell below the sample's noise",
};

const SLICE_MILLISECONDS = 10;

export class Clock {
  /** Set once, when work must wind up and report what it has. */
  stopped: StopReason | undefined = undefined;
  /** Milliseconds between pauses. */
  slice = SLICE_MILLISECONDS;
  private readonly start = performance.now();
  private readonly deadline: number;
  private sliceEnd = this.start + SLICE_MILLISECONDS;

  /** A clock with an `outer` one pauses and stops when that does. */
  constructor(
    timeLimit = Infinity,
    private readonly signal?: { readonly aborted: boolean },
    private readonly outer?: Clock,
  ) {
    this.stopped = outer?.stopped;
    this.deadline = this.start + 1000 * timeLimit;
  }

  get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  get secondsLeft(): number {
    return Math.min(Math.max(0, this.deadline - performance.now()) / 1000, this.outer?.secondsLeft ?? Infinity);
  }

  /** Whether the caller should pause now. Always true once stopped. */
  due(): boolean {
    const now = performance.now();
    if (now >= this.deadline) this.stop("time");
    if (this.signal?.aborted) this.stop("abort");
    if (this.outer) {
      const due = this.outer.due();
      this.stopped ??= this.outer.stopped;
      return due || this.stopped !== undefined;
    }
    if (now < this.sliceEnd) return this.stopped !== undefined;
    this.sliceEnd = now + this.slice;
    return true;
  }

  stop(reason: StopReason): void {
    this.stopped ??= reason;
  }
}

/** Runs work to its end without giving up the thread. */
export function finish<T>(steps: Generator<unknown, T, void>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs work to its end, letting the event loop turn at each pause. */
export async function finishAsync<T>(steps: Steps<T>): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await nextTurn();
  }
}

/** Browsers delay nested timers by 4 ms, which a message to oneself avoids. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") {
      setImmediate(resolve);
      return;
    }
    // Jest's jsdom has neither.
    if (typeof MessageChannel !== "function") {
      setTimeout(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Runs work that knows no clock. Undefined if the clock stopped first. */
export function* untilStopped<Value>(clock: Clock, steps: Steps<Value>): Steps<Value | undefined> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (clock.due()) yield;
    // Lets the work free what it holds.
    if (clock.stopped) return steps.return(undefined as Value).value as undefined;
  }
}
