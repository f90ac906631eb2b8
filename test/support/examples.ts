import { readFileSync } from "node:fs";

export const LIBRARY_GUIDE = readFileSync(new URL("../../docs/library.md", import.meta.url), "utf8");

const blocks = [...LIBRARY_GUIDE.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
const isWorker = (code) => code.startsWith("// worker.js");

export const WORKER_EXAMPLE = blocks.find(isWorker);
/** The library guide's other examples, as one module. */
export const NODE_EXAMPLES = blocks.filter((code) => !isWorker(code)).join("\n");
