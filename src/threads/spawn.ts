/** Node's worker threads, offered to the engine. */
import { createRequire } from "node:module";
import { type Link, provideWorkers } from "../base/workers.js";
import { type LineEnd, linkOver } from "./link.js";

const newBell = () => new Int32Array(new SharedArrayBuffer(4));

/** Lets solves use the `threads` option. Nothing is loaded or started until one needs a worker. */
export function enableThreads(): void {
  let ownBell: Int32Array | undefined;
  provideWorkers(<Out, In>(): Link<Out, In> => {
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
  });
}
