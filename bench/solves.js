/** Times whole solves as users meet them: the built command in a process of its own, from its start to its exit. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CUT_FAMILIES } from "../dist/base/techniques.js";
import { CASES, CUT_CASES } from "./cases.js";
import { inputText } from "./inputs.js";
import { summarise } from "./record.js";

const COMMAND = fileURLToPath(new URL("../dist/dtrap.cjs", import.meta.url));
const PEAK_MEMORY = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));
/** A case is repeated while another sample fits in these seconds. Without a limit of its own it gets `limit`. */
const FULL = { seconds: 1.2, mostSamples: 9, limit: 6 };
const CUTS = { seconds: 0.5, mostSamples: 3, limit: 3 };
const THREADS = { seconds: 30, mostSamples: 3, limit: 40 };
const QUICK = { seconds: 0, mostSamples: 1, limit: 1.5, overridesLimits: true };
/** Exit statuses of a solve that worked: with an answer, infeasible, unknown. */
const WORKED = [0, 3, 4];

function runNode(folder, args) {
  const start = performance.now();
  // Loading extra certificates would add tens of milliseconds to Node's start, and the command makes no connection.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const options = {
    env,
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 120_000,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  };
  const { status, stdout, stderr, output } = spawnSync(process.execPath, args, options);
  if (!WORKED.includes(status)) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, megabytes: Number(output[3]) / 1024 };
}

/** The first run also measures memory, and stands as a sample only if there is no time for another. */
function sampleRuns(folder, args, budget) {
  const first = runNode(folder, ["--require", PEAK_MEMORY, ...args]);
  const count = Math.min(budget.mostSamples, Math.floor(budget.seconds / first.seconds));
  const samples = Array.from({ length: count }, () => runNode(folder, args).seconds);
  return { stdout: first.stdout, ...summarise(count > 0 ? samples : [first.seconds]), megabytes: first.megabytes };
}

function timeSolve(folder, name, line, budget) {
  const words = (budget.overridesLimits ? line.replace(/--time-limit \S+/, "") : line).trim().split(/ +/);
  for (const input of words.filter((word) => /\.(csv|json|lp)$/.test(word))) {
    if (!existsSync(join(folder, input))) writeFileSync(join(folder, input), inputText(input));
  }
  if (!words.includes("--time-limit")) words.push("--time-limit", String(budget.limit));
  const { stdout, ...measured } = sampleRuns(folder, [COMMAND, ...words, "--json", "--quiet"], budget);
  const { status, objective, gap, statistics } = JSON.parse(stdout);
  const { nodes, pivots, threads, techniques } = statistics;
  const stopped = status === "feasible" || status === "unknown";
  return {
    name,
    line: words.join(" "),
    status,
    stopped,
    objective,
    gap,
    ...measured,
    nodes,
    pivots,
    threads,
    techniques,
  };
}

function* timeStart(folder, wanted, budget) {
  writeFileSync(join(folder, "empty.cjs"), "");
  for (const [name, args] of [
    ["start/Node alone", ["empty.cjs"]],
    ["start/dtrap --help", [COMMAND, "--help"]],
  ]) {
    if (!wanted(name)) continue;
    const { stdout: _, ...measured } = sampleRuns(folder, args, budget);
    yield { name, status: "done", ...measured };
  }
}

function* timeCuts(folder, wanted, budget) {
  for (const [label, line] of Object.entries(CUT_CASES)) {
    const families = CUT_FAMILIES.filter((family) => wanted(`cuts/${label}/no ${family}`));
    if (families.length === 0) continue;
    const all = timeSolve(folder, `cuts/${label}/all`, line, budget);
    yield all;
    for (const family of families) {
      if (all.techniques[family]?.count > 0)
        yield timeSolve(folder, `cuts/${label}/no ${family}`, `${line} --disable ${family}`, budget);
    }
  }
}

/** Entries for the solves whose names `wanted` accepts. */
export function* timeSolves(wanted, quick) {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-bench-"));
  try {
    yield* timeStart(folder, wanted, quick ? QUICK : FULL);
    for (const [group, cases] of Object.entries(CASES)) {
      const budget = quick ? QUICK : group === "threads" ? THREADS : FULL;
      for (const [label, line] of Object.entries(cases)) {
        if (wanted(`${group}/${label}`)) yield timeSolve(folder, `${group}/${label}`, line, budget);
      }
    }
    yield* timeCuts(folder, wanted, quick ? QUICK : CUTS);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
