/** Loaded before the command, to report its peak resident memory, in kilobytes, on descriptor 3. */
const { existsSync, readFileSync, writeSync } = require("node:fs");

// On Linux, maxRSS also counts what the parent held when it forked.
const STATUS = "/proc/self/status";
const peak = () =>
  (existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1]) || process.resourceUsage().maxRSS;

if (require("node:worker_threads").isMainThread) process.on("exit", () => writeSync(3, String(peak())));
