/** Node's worker threads, offered to the engine. */
import { createRequire } from "node:module";
import { Coordinator } from "../mip/parallel/coordinator.js";
import type { Failure, Link, Order, Report } from "../mip/parallel/messages.js";
import { provideWorkers } from "../mip/parallel/workers.js";
import { type LineEnd, linkOver } from "./link.js";

const newBell = () => new Int32Array(new SharedArrayBuffer(4));

/** Lets solves use the `threads` option. Nothing is loaded or started until one needs a worker. */
export function enableThreads(): void {
  let ownBell: Int32Array | undefined;
  const spawn = (): Link<Order, Report | Failure> => {
    const require = createRequire(import.meta.url);
    const threads: typeof import("node:worker_threads") = require("node:worker_threads");
    const entry = new URL("./worker.cjs", import.meta.url);
    // A bundler may have left it behind.
    require("node:fs").accessSync(entry);
    const { port1, port2 } = new threads.MessageChannel();
    const otherBell = newBell();
    ownBell ??= newBell();
    const workerData: LineEnd = { port: port2, ownBell: otherBell, otherBell: ownBell };
    const worker = new threads.Worker(entry, {
      workerData,
      transferList: [port2],
      execArgv: [],
    });
    // What the worker cannot report itself, such as a full heap. It is heard only when the event loop turns.
    worker.on("error", (error) => process.emitWarning(`A worker thread of dtrap failed: ${error}`));
    worker.unref();
    return linkOver({ port: port1, ownBell, otherBell }, threads.receiveMessageOnPort, () => {
      port1.close();
      void worker.terminate();
    });
  };
  provideWorkers((run) => new Coordinator(run, spawn));
}
