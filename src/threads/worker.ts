/** A worker thread's entry point. */
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { serve } from "../mip/parallel/worker.js";
import { jobOpener } from "./jobs.js";
import { linkOver } from "./link.js";

serve(
  linkOver(workerData, receiveMessageOnPort, () => {}),
  jobOpener(),
);
