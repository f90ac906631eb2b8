import { readFileSync } from "node:fs";

export const LIBRARY_GUIDE = readFileSync(new URL("../../docs/library.md", import.meta.url), "utf8");

const blocksOf = (page) => [...page.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
const blocks = blocksOf(LIBRARY_GUIDE);
const isWorker = (code) => code.startsWith("// worker.js");

export const WORKER_EXAMPLE = blocks.find(isWorker);
/** The library guide's other examples, as one module. */
export const NODE_EXAMPLES = blocks.filter((code) => !isWorker(code)).join("\n");
export const README_EXAMPLES = blocksOf(readFileSync(new URL("../../README.md", import.meta.url), "utf8")).join("\n");
