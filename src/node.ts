/** The library as Node loads it: the same, with worker threads, and the sparse simplex for a DTRAP solve that asks for it. */
import { SparseSimplex } from "./lp/sparse/simplex.js";
import { provideSparseSimplex } from "./saa/rows/rules.js";
import { enableThreads } from "./threads/spawn.js";

export * from "./index.js";

enableThreads();
provideSparseSimplex(SparseSimplex);
