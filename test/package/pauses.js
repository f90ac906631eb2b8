/**
 * Measures the longest time for which `solveAsync` holds the event loop, on the synthetic fleet. It asserts nothing.
 * Each problem gets a fresh process, so compiling is included. Where Linux counts the thread's time on a processor,
 * that is shown too, since other programs lengthen the wall time.
 */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { gfwProblem, readFleet, solveAsync, syntheticFleet } from "dtrap";

const SETTINGS = [
  ...["hpi", "lpi", "hpln", "hni", "lni", "hnlp"].map((bias) => ({ bias })),
  { bias: "lni", penalty: 20 },
  { bias: "hpi", reliability: 0.95 },
];
const SCHEDULE = "/proc/thread-self/schedstat";
const clocks = { wall: () => performance.now() };
if (existsSync(SCHEDULE)) clocks.processor = () => Number.parseFloat(readFileSync(SCHEDULE, "utf8")) / 1e6;

async function measure(settings) {
  const problem = gfwProblem(readFleet(syntheticFleet()).vessels(2014), settings);
  const watches = Object.entries(clocks).map(([name, read]) => ({ name, read, last: read(), longest: 0 }));
  let solving = true;
  const solved = solveAsync(problem, { timeLimit: 5 }).finally(() => {
    solving = false;
  });
  for (;;) {
    for (const watch of watches) {
      const now = watch.read();
      Object.assign(watch, { last: now, longest: Math.max(watch.longest, now - watch.last) });
    }
    if (!solving) break;
    await new Promise(setImmediate);
  }
  const longest = watches.map(({ name, longest }) => `${name} ${longest.toFixed(0)} ms`);
  console.log(JSON.stringify(settings).padEnd(36), (await solved).status.padEnd(11), longest.join(", "));
}

if (process.argv[2]) await measure(JSON.parse(process.argv[2]));
else {
  for (const settings of SETTINGS)
    execFileSync(process.execPath, [process.argv[1], JSON.stringify(settings)], { stdio: "inherit" });
}
