/** The library as Node loads it: the same, with worker threads. */
import { enableThreads } from "./threads/spawn.js";

export * from "./index.js";

enableThreads();
