/** The longest time for which `solveAsync` holds the event loop. Each problem gets a fresh process, so compiling is included. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gfwProblem, readFleet, solveAsync, syntheticFleet } from "dtrap";

const THIS_FILE = fileURLToPath(import.meta.url);
const SETTINGS = {
  hpi: { bias: "hpi" },
  lpi: { bias: "lpi" },
  hni: { bias: "hni" },
  "lni (infeasible)": { bias: "lni" },
  "hpi, reliability 0.95": { bias: "hpi", reliability: 0.95 },
};

async function longestPause(settings, timeLimit) {
  const problem = gfwProblem(readFleet(syntheticFleet()).vessels(2014), settings);
  let [last, longest, solving] = [performance.now(), 0, true];
  solveAsync(problem, { timeLimit }).finally(() => {
    solving = false;
  });
  for (;;) {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
    if (!solving) return longest / 1000;
    await new Promise(setImmediate);
  }
}

/** Entries for the fleets whose names `wanted` accepts. */
export function* timePauses(wanted, quick) {
  for (const label in SETTINGS) {
    const name = `pauses/${label}`;
    if (wanted(name))
      yield { name, pause: Number(execFileSync(process.execPath, [THIS_FILE, label, quick ? "0.2" : "2"])) };
  }
}

if (process.argv[1] === THIS_FILE)
  process.stdout.write(`${await longestPause(SETTINGS[process.argv[2]], Number(process.argv[3]))}`);
