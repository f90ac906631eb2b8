/** How the engine gets other threads, where the platform has them. Only Node's entry points provide any. */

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

type Spawn = <Out, In>() => Link<Out, In>;

const platform: { spawn?: Spawn } = {};

export function provideWorkers(spawn: Spawn): void {
  platform.spawn = spawn;
}

/** Starts a worker, or returns undefined if none can be had. */
export function spawnWorker<Out, In>(): Link<Out, In> | undefined {
  try {
    return platform.spawn?.<Out, In>();
  } catch {
    return undefined;
  }
}
