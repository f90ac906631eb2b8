/** Node's worker threads, offered to the engine. */
import { createRequire } from "node:module";
import { Coordinator } from "../mip/parallel/coordinator.js";
import type { Link, Order, Report } from "../mip/parallel/messages.js";
import { provideWorkers } from "../mip/parallel/workers.js";
import { type LineEnd, linkOver } from "./link.js";

const newBell = () => new Int32Array(new SharedArrayBuffer(4));

/** Lets solves use the `threads` option. Nothing is loaded or started until one needs a worker. */
export function enableThreads(): void {
  let ownBell: Int32Array | undefined;
  const spawn = (): Link<Order, Report> => {
    const threads: typeof import("node:worker_threads") = createRequire(import.meta.url)("node:worker_threads");
    const { port1, port2 } = new threads.MessageChannel();
    const otherBell = newBell();
    ownBell ??= newBell();
    const workerData: LineEnd = { port: port2, ownBell: otherBell, otherBell: ownBell };
    const worker = new threads.Worker(new URL("./worker.cjs", import.meta.url), {
      workerData,
      transferList: [port2],
      execArgv: [],
    });
    // The search notices a dead worker by its silence, and does its work instead.
    worker.on("error", () => {});
    worker.unref();
    return linkOver({ port: port1, ownBell, otherBell }, threads.receiveMessageOnPort, () => {
      port1.close();
      void worker.terminate();
    });
  };
  const trySpawn = () => {
    try {
      return spawn();
    } catch {
      return undefined;
    }
  };
  provideWorkers((run) => new Coordinator(run, trySpawn));
}
